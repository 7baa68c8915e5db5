"""Bring a stored result up to date, so that no other code needs to know what an earlier version wrote.

Keys are only ever added. A value that was stored is never changed, and a current result passes through as it is.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise
from string import ascii_uppercase
from typing import Any

from trimsizer.case.labels import LABELS
from trimsizer_geometry.trim import HOLE_PITCH
from trimsizer_solvers.messages import Part, stated

Tree = dict[str, Any]

# Of the checks that were stored without a title, by their names.
_TITLES = {
    "margin": "flow margin",
    "mach": "stage Mach number",
    "choked_stages": "choking",
    "last_stage_ratio": "last stage's pressure ratio, against the critical one",
    "cage_openness": "ratio of hole area to cage bore area",
    "cage_mach": "cage-bore Mach number",
    "outlet_mach": "outlet Mach number",
    "outlet_head": "fraction of the pressure drop taken by the outlet",
    "pipe_mach": "pipe Mach number",
    "inner_diameter": "inner diameter",
    "kinetic_energy": "exit kinetic energy",
    "ligament": "jet spacing",
    "stress": "sleeve stress",
    "collapse": "sleeve collapse",
    "cv": "flow coefficient",
}
# The sentences of a verdict that follow from its checks, in every wording that was released.
_FROM_CHECKS = re.compile(
    r"(?:^|(?<=\. ))(?:Every limit is met|The required limits are met|No limit was set|Limits not met:"
    r"|Advisory checks not passed:).*?\.(?: |$)"
)
# The stored keys that hold sentences, and what those were searched for before `messages` held their parts.
_SENTENCES = {"verdict", "design_verdict", "opening", "remedy", "advice", "warnings", "input_notes", "assumptions"}
_SENTENCES |= {"assumed", "label", "value", "reason"}
_KEY = "|".join(re.escape(key) for key in sorted(LABELS, key=len, reverse=True) if "." in key)
_OF_THE_DRILLING = re.compile(r"(?i)\b(holes?|rings|baffles?|sleeves?|stages?|rows?|ligaments?|calibration range)\b")
_NAMED_KEY = rf"`?(?<![\w./])(?P<key>{_KEY})\b`?(?P<setting>: )?"
_SECTION = "|".join(sorted({key.partition(".")[0] for key in LABELS if "." in key}))
_KEY_OR_FLAG = re.compile(rf"(?<![\w./])({_SECTION})\.[a-z]|--")
_BRACKET = r"( ?\((?:[^()]|\([^()]*\))*\))"
_FIGURE = (
    r"(?<![\w.])(?P<number>-?\d+(\.\d+)?(e[+-]?\d+)?) (?P<unit>mm|bar absolute|bar gauge|bar|MPa|kPa|°C|kg/s|kN)\b"
)
_DATUM = r"(?! ?\((a|abs|g|gauge)\)| (a|abs|g|gauge)\b)"  # a pressure in the user's own unit is left as it is
# For a stored value in SI: the unit that a user would type, its size and its zero.
_TYPED_UNITS = {
    "si": {"m": ("mm", 1e-3, 0.0), "Pa": ("bara", 1e5, 0.0), "K": ("°C", 1.0, 273.15)},
    "us": {"m": ("in", 0.0254, 0.0), "Pa": ("psia", 6894.757293168361, 0.0), "K": ("°F", 5 / 9, 459.67 * 5 / 9)},
}


def migrated(stored: Tree) -> Tree:
    """A copy of the contents of a design's `result.json`, with every key that the reports rely on."""
    result = deepcopy(stored)
    of_valves = _own_trim, _other_trims, _body, _alternatives, _ways
    for step in (_typed_case, *of_valves, _titles, _accuracy, _verdict, _messages, _maker_notes):
        with suppress(LookupError, TypeError, AttributeError, ValueError):  # it is damaged, and validation says where
            step(result)
    return result


def _fill(record: Tree, **values: Any) -> None:
    """Set the keys that are missing. A version that saved an older result again wrote them as null, or as empty."""
    for key, value in values.items():
        if record.get(key) in (None, []):
            record[key] = value


def _own_trim(result: Tree) -> None:
    if result.get("trim") and "source" not in result["trim"]:  # a standard trim has no dimensions
        _complete_trim(result["trim"])


def _other_trims(result: Tree) -> None:
    for valve in (*result.get("alternatives", []), *result.get("ways", [])):
        _complete_trim(valve["trim"])


def _complete_trim(trim: Tree) -> None:
    """Before a trim had a list for each dimension, its stages differed only in their hole diameters."""
    stages = len(trim["bores_m"])
    _fill(
        trim,
        stages=stages,
        stage_holes=[trim["holes_per_stage"]] * stages,
        total_holes=trim["holes_per_stage"] * stages,
        holes_per_row=[trim["cells_around"]] * stages,
        walls_m=[trim["wall_m"]] * stages,
        gaps_m=[trim["gap_m"]] * (stages - 1),
        inlet="rounded" if trim["fillet_ratio"] else "sharp",
        pitch_ratio=HOLE_PITCH,
    )


def _body(result: Tree) -> None:
    """Before a body had a style, every cage was rated in an axial one."""
    body = result.get("body")
    if body:
        _fill(body, style="axial", outlet_nps=body["size_nps"])


def _titles(result: Tree) -> None:
    verification = result.get("verification") or {}
    studies = [verification.get(name) or {} for name in ("grid_study", "sector", "plates")]
    for holder in (result, *studies):
        for check in (*holder.get("checks", []), *holder.get("screenings", [])):
            _fill(check, title=_TITLES.get(check["name"]))


def _accuracy(result: Tree) -> None:
    """Before the body was modelled, the accuracy of the stages was stated for the whole valve."""
    calibration = result.get("calibration")
    if calibration:
        _fill(calibration, valve_flow_error=calibration["flow_error"], valve_mach_error=calibration["mach_error"])


def _typed_case(result: Tree) -> None:
    if not result.get("case_as_typed"):
        result["case_as_typed"] = _as_typed((), result["case"], result.get("report_units", "si"))


def _as_typed(key: tuple[str, ...], value: Any, system: str) -> Any:
    """The stored case in everyday units. Twelve digits keep all that was typed, and drop the conversion's noise."""
    if isinstance(value, dict):
        return {name: _as_typed((*key, name), each, system) for name, each in value.items()}
    if isinstance(value, list):
        return [_as_typed(key, each, system) for each in value]
    if isinstance(value, float):
        return repr(value)
    number, _, symbol = str(value).partition(" ")
    is_text = len(key) == 1 or key[0] in ("data_sheet", "calibration") or key[-1] == "name"
    if is_text or symbol not in _TYPED_UNITS[system] or key[-1] in ("superheat", "distance", "altitude"):
        return value
    unit, size, zero = _TYPED_UNITS[system][symbol]
    if symbol == "Pa" and (key[0] == "limits" or key[-1] == "pressure_drop"):
        unit = unit.removesuffix("a")  # a difference is neither gauge nor absolute
    return f"{(float(number) - zero) / size:.12g} {unit}"


def _alternatives(result: Tree) -> None:
    """Give each alternative its letter. Every alternative was rated with the design's own plates."""
    letters = iter(ascii_uppercase[1:])
    has_cage = (result.get("trim") or {}).get("shape") == "cylindrical"  # or else `plates` are the trim's own stages
    for option in result.get("alternatives", []):
        option.setdefault("label", "A" if option["chosen"] else next(letters, ""))
        option.setdefault("plates", result.get("plates", []) if has_cage else [])
        if option["chosen"] and result.get("body"):
            option.setdefault("body_nps", result["body"]["size_nps"])


def _ways(result: Tree) -> None:
    """Their letters go on from those of the alternatives."""
    letters = iter(ascii_uppercase[max(len(result.get("alternatives", [])), 1) :])
    for way in result.get("ways", []):
        way.setdefault("label", next(letters, ""))


def _verdict(result: Tree) -> None:
    """Recover the sentences that stand before and after those about the checks."""
    verdict = result["verdict"]
    verification = result.get("verification")
    if verification:
        _fill(verification, design_verdict=verdict)
        verdict = verification["design_verdict"]
    opening, *notes = (part.strip() for part in _FROM_CHECKS.split(verdict))
    result.setdefault("verdict_parts", {"opening": opening or None, "notes": [note for note in notes if note]})


def _messages(result: Tree) -> None:
    """Recover the quantities and case keys of each sentence. A duty's name is the user's, and holds neither."""
    if "messages" in result:
        return
    names = "".join(f"{re.escape(point['name'])}(?=[:,])|" for point in result["points"])
    pattern = re.compile(f"{names}{_NAMED_KEY}|{_FIGURE}{_DATUM}")
    messages = {text: list(_parts(text, pattern)) for text in _sentences(result)}
    for choice in result.get("chosen", []):
        if choice["key"] == "limits.shutoff_drop":
            messages[choice["value"]] = [stated(choice["value"].split()[0], "bar drop")]
    result["messages"] = {text: parts for text, parts in messages.items() if any(len(part) > 1 for part in parts)}
    result["direction_advice"] = [line for line in result["advice"] if "(trim.direction: " in line]


def _maker_notes(result: Tree) -> None:
    sentences = [*result["warnings"], *result["advice"]] if result.get("trim") else []
    result.setdefault("maker_notes", [each for each in sentences if _OF_THE_DRILLING.search(each)])


def _sentences(value: Any, key: str = "") -> list[str]:
    if isinstance(value, dict):
        return [text for name, each in value.items() for text in _sentences(each, name)]
    if isinstance(value, list):
        return [text for each in value for text in _sentences(each, key)]
    return [value] if isinstance(value, str) and key in _SENTENCES else []


def _parts(text: str, pattern: re.Pattern[str]) -> Iterator[Part]:
    """A customer sees no bracket that names a key or a flag, and any other key in words."""
    brackets = [each.span() for each in re.finditer(_BRACKET, text) if _KEY_OR_FLAG.search(each[0])]
    found = {each.span(): each for each in pattern.finditer(text)}
    edges = {0, len(text), *(edge for span in (*brackets, *found) for edge in span)}
    for start, end in pairwise(sorted(edges)):
        part, match = Part(text=text[start:end]), found.get((start, end))
        if match and match["unit"]:
            part = stated(match["number"], match["unit"])
        if any(first <= start < last for first, last in brackets):
            part["for_customer"] = ""
        elif match and match["key"]:
            part["for_customer"] = _in_words(match)
        yield part


def _in_words(found: re.Match[str]) -> str:
    label, before = LABELS[found["key"]], found.string[: found.start()]
    is_name = label[1:2].isupper() or label.startswith(("Mach", "Strouhal"))
    noun = label if is_name else label[0].lower() + label[1:]
    if before.endswith(("larger ", "smaller ", "finer ")):
        return noun
    article = "The" if not before or before.endswith(". ") else "the"
    return f"{article} {noun} set to " if found["setting"] else f"{article} {noun}"
