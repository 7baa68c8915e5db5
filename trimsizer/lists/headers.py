"""Interpret the headers of a valve list or an instrument index."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from trimsizer.case.faults import Fault, KeyPath
from trimsizer.case.nominal import CLASSES, PN_RATINGS
from trimsizer.case.units import is_unit
from trimsizer.case.vocabulary import folded
from trimsizer.lists.keys import DUTY_FACTORS, is_in_a_section, key_named, likely_key
from trimsizer.tables import Column

DUTY_NAME: KeyPath = ("service", "name")
DUTY_WORD = re.compile(
    r"(?P<min>min(imum)?)|(?P<normal>nor(m|mal)?)|(?P<max>max(imum)?)|start ?-?up|turn ?-?down|rated|design|upset|trip",
    re.IGNORECASE,
)

_NOTE = re.compile(r"#|result\.|(note|comment|remark|description)s?$", re.IGNORECASE)
# Columns that identify the valve or record what was bought or calculated, and so cannot affect the design. The pattern
# applies to the output of `folded`.
_DESCRIPTION = re.compile(
    r"(service|servicedescription|application|function|location|area|plant|plantarea|unit|system|package|equipment"
    r"|p(and)?id|pi?fd|flow(sheet|diagram)|line|pipe(class|spec)|piping(class|spec)|line(class|spec)|loop|drawing|dwg"
    r"|datasheet|sheet|item|pos|position|no|nr|sno|slno|serial|po|purchaseorder|requisition|qty|quantity|date|status"
    r"|by|checked|approved|manufacturer|make|maker|vendor|supplier|model|type|(valve|instrument|io)type"
    r"|positioner|actuator(?=no|nr|number|ref|id)|endconnections?|(calc|calculated|required)[ck]v"
    r"|(predicted|calculated)(noise|spl))"
    r"(no|nr|number|ref|id)?"
)
_FIELDS = {
    "service": r"service|(service|valve)?description|application|function",
    "drawing": r"p(and)?id(no|nr|number|ref)?",
    "line": r"line(no|nr|number|ref|id)?",
    "purchase_order": r"(po|purchaseorder)(no|nr|number|ref)?",
}
_OXYGEN = re.compile(r"(oxygen|o2)(service|duty|clean|cleaned|cleaning)")
_BASIS = re.compile(
    r"(pressure|press|p)(basis|reference|ref|datum|type)|(gauge|g)(or)?(abs|absolute|a)|abs(olute)?(or)?gauge"
)
_UNIT_OF = re.compile(r"(.+?)[ _.-]*(units?|uom)", re.IGNORECASE)
_UNIT_WORDS = dict.fromkeys(("pressure", "press"), ("inlet_pressure", "outlet_pressure", "pressure_drop"))

# A text column with an unknown header is kept as a note, unless its header or its cells match these.
_DESIGN_HEADER = re.compile(
    r"pressure|\bflow|temperature|direction|basis|gauge|absolute|phase|fluid|medium|\bgas\b|composition|characteristic"
    r"|schedule|\bsize|noise|saturat|superheat|\buom\b"
    r"|\bdesign\b(?!.*\b(by|code|status))|material|\bmatl?\b|\bmoc\b|metallurgy|steel|alloy|\btrim\b|\bcage\b|\bclass\b"
    r"|rating|shut.?off|\bsour\b|\bnace\b|h2s|oxygen|\bo2\b|\bvent|atmospher|corrosion|insulation|lagging|cryogenic"
    r"|\btemp\b|\bwet\b|hydrate|inhibitor|silencer|diffuser|stages"
)
_DESIGN_CELLS = {
    "a pressure basis": "gauge gage abs absolute",
    "a flow direction": "inward outward flowtoopen flowtoclose fto ftc",
    "a characteristic": "linear equalpercentage equalpercent",
    "a gas": "air steam methane ethane propane butane ethylene propylene hydrogen nitrogen oxygen helium argon ammonia"
    " carbondioxide carbonmonoxide naturalgas h2 n2 o2 co2 ch4 nh3",
    "a phase or a state": "liquid twophase saturated superheated",
    "a material": "cs ltcs ss sst carbonsteel stainlesssteel wcb wcc lcb lcc wc6 wc9 c12a cf8 cf8m cf3m a216wcb a352lcb"
    " a352lcc a351cf8m 316ss ss316 316l 174ph f22 f91 monel inconel duplex",
    "a pressure class": " ".join(
        [f"{word}{number}" for word in ("cl", "class", "ansi", "asme") for number in CLASSES]
        + [f"{number}{word}" for word in ("lb", "rf", "rtj") for number in CLASSES]
        + [f"pn{number:g}" for number in PN_RATINGS]
    ),
}


class Meaning(NamedTuple):
    """The role of a column.

    A `basis` column says whether a row's pressures are gauge or absolute, a `unit` column gives the unit of other
    columns, and a `phase` column must say that the fluid is a gas. An `oxygen` column must agree with the gas.
    """

    role: Literal["key", "note", "basis", "unit", "phase", "oxygen", "unknown"]
    key: KeyPath = ()
    unit: str = ""  # where the header gives it without brackets
    duty: str = ""  # of a column such as `Max flow`
    unit_of: tuple[str, ...] = ()  # keys of `service`
    field: str = ""  # of the data sheet, which shows a note such as the P&ID's number


UNKNOWN = Meaning("unknown")
_ROLES = {"note": "note", "basis": "pressure basis", "phase": "phase", "oxygen": "oxygen service", "unknown": ""}


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning:
    """Interpret a header from which any bracketed unit has been removed.

    >>> meaning_of("P1, barg")[:3], meaning_of("P&ID No.").role, meaning_of("Flow (max)").duty
    (('key', ('service', 'inlet_pressure'), 'barg'), 'note', 'max')
    """
    word = "" if name.startswith("#") else folded(name[:200])
    if key := key_named(name):
        return Meaning("key", key)
    for field, pattern in _FIELDS.items():
        if re.fullmatch(pattern, word):
            return Meaning("note", field=field)
    if _NOTE.match(name) or _DESCRIPTION.fullmatch(word):
        return Meaning("note")
    if _BASIS.fullmatch(word):
        return Meaning("basis")
    if word in ("phase", "fluidphase", "fluidstate"):
        return Meaning("phase")
    if _OXYGEN.fullmatch(word):
        return Meaning("oxygen")
    if len(name) > 200:
        return UNKNOWN
    if match := _UNIT_OF.fullmatch(name):
        key = key_named(match[1]) or ()
        keys = _UNIT_WORDS.get(folded(match[1])) or tuple(map(str, key[1:] if key[:1] == ("service",) else ()))
        return Meaning("unit", unit_of=keys) if keys else UNKNOWN
    for gap in re.finditer(r",? in |,? | ?/ ?|_", name):
        head, unit = name[: gap.start()], name[gap.end() :]
        is_a_unit = len(unit) > 1 and not DUTY_WORD.fullmatch(unit) and is_unit(unit)  # `min` is a unit of time too
        meaning = _with_duty(head) if is_a_unit else UNKNOWN
        if meaning.role == "key":
            return meaning._replace(unit=unit)
    return _with_duty(name)


def _with_duty(name: str) -> Meaning:
    if key := key_named(name):
        return Meaning("key", key)
    words = re.findall(r"[^\s_(),]+", name)
    for word, rest in ((words[0], words[1:]), (words[-1], words[:-1])) if len(words) > 1 else ():
        duty, key = DUTY_WORD.fullmatch(word.rstrip(".")), key_named(" ".join(rest))
        key = key and DUTY_FACTORS.get(key, key)
        if duty and duty.lastgroup and key and key[0] == "service" and len(key) == 2 and key != DUTY_NAME:
            return Meaning("key", key, duty=duty.lastgroup)
    return UNKNOWN


def written_meaning(meaning: Meaning) -> str:
    """As a column map would say it, without the unit. It is empty for a column that is not recognised.

    >>> [written_meaning(meaning_of(name)) for name in ("P1", "Max flow", "P&ID", "Flow unit")]
    ['service.inlet_pressure', 'max flow', 'data_sheet.drawing', 'flow unit']
    """
    if meaning.role == "unit":
        return f"{meaning.unit_of[0] if len(meaning.unit_of) == 1 else 'pressure'} unit"
    if meaning.field:
        return f"data_sheet.{meaning.field}"
    if meaning.role != "key":
        return _ROLES[meaning.role]
    return f"{meaning.duty} {meaning.key[-1]}" if meaning.duty else Fault(meaning.key, "").dotted_key


def is_marked_as_a_note(column: Column) -> bool:
    return bool(_NOTE.match(column.name))


def design_words(cells: Sequence[str]) -> str | None:
    """Describe what a text column holds if the design could depend on it; otherwise return None."""
    words = {re.sub(r"(?<=\d) ?#", "lb", cell) for cell in cells if cell}
    for what, known in _DESIGN_CELLS.items():
        if words and 2 * sum(folded(word) in known.split() for word in words) >= len(words):
            return what
    is_all_units = words and all(
        len(word) > 2 and re.search(r"/|°|bar|psi|pa", word.lower()) and is_unit(word) for word in words
    )
    return "a unit" if is_all_units else None


def why_unknown(column: Column, cells: Sequence[str]) -> str | None:
    """Explain why an unknown column must be rejected, or return None if it is harmless text.

    Ignoring a column that holds design data could give a wrong design.
    """
    if meant := likely_key(column.name):
        return f"Did you mean {meant}?"
    if what := design_words(cells):
        return f"It seems to hold {what}, which would change the design."
    has_numbers = any(re.match(r"[-+−]?[.,]?\d", cell) for cell in cells)
    if has_numbers or column.unit or is_in_a_section(column.name) or _DESIGN_HEADER.search(column.name.lower()):
        return "It may hold something that the design needs."
    return None
