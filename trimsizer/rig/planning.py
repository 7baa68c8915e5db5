"""Plan which formulas reduce a test's readings, or explain which inputs are missing."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from trimsizer.case.faults import Fault, Origin
from trimsizer.rig.accuracy import SHARED
from trimsizer.rig.definition import TestKind
from trimsizer.rig.formulas import COMMON, FLUIDS, LOSSES
from trimsizer.rig.inputs import Sheet, nearest, quantity_name
from trimsizer.rig.quantities import LABELS, OPENINGS, QUANTITIES
from trimsizer.rig.routes import Formula, lacking, route, sources
from trimsizer.rig.settings import SPECIAL_KEYS, Settings
from trimsizer.tables import Column

FLUID_PROPERTIES = {"density", "temperature", "viscosity", "kinematic_viscosity", "gravity", "ambient_pressure"}
LIKELY_MISSPELLING = 0.85  # difflib's ratio


@dataclass(frozen=True)
class Plan:
    steps: Sequence[Formula]
    required: Collection[str]  # a row that leaves one of these undefined is refused
    shown: Sequence[str]
    used: Sequence[str]  # the given inputs that are used
    series_keys: Sequence[str]


def formulas_for(kind: TestKind, settings: Settings, origin: Origin) -> Sequence[Formula]:
    if kind.formulas:
        return kind.formulas(settings, origin)
    return common_formulas(settings)


def common_formulas(settings: Settings) -> list[Formula]:
    return [*COMMON, *FLUIDS[settings.fluid], LOSSES[settings.loss]]


def usable_quantities(kind: TestKind, formulas: Sequence[Formula]) -> set[str]:
    names = {*kind.needs, *kind.extras}
    while more := {part for formula in formulas if formula.gives in names for part in formula.takes} - names:
        names |= more
    return names


def key_faults(kind: TestKind, settings: Settings) -> Iterator[Fault]:
    for key in SPECIAL_KEYS:
        if key in settings.model_fields_set and key not in kind.keys:
            yield Fault((key,), f"does not apply to a {settings.test} test. Remove it.")
    if settings.loss == "isothermal" and settings.fluid != "air":
        yield Fault(("loss",), "can be isothermal only for a gas. Add `fluid: air`, or remove it.")
    for key in settings.accuracy:
        if quantity_name(key) not in (*QUANTITIES, *SHARED):
            near = nearest(key, [*QUANTITIES, *SHARED])
            hint = f"Did you mean {near}?" if near else "Use the name of a column or a constant."
            yield Fault(("accuracy", key), f"is not a quantity. {hint}")


def make_plan(
    kind: TestKind,
    settings: Settings,
    origin: Origin,
    formulas: Sequence[Formula],
    constants: Collection[str],
    sheet: Sheet,
) -> Plan:
    """Choose the formulas that lead from the given inputs to the test's results. Raises CaseError."""
    given = {*constants, *sheet.places}
    problems = [
        (sheet.column(name).title, f"is also a constant of the rig in {origin.source}. Keep one.")
        for name in sheet.places
        if name in constants
    ]
    for title in sheet.unrecognised:
        absent = usable_quantities(kind, formulas) - given
        if near := nearest(quantity_name(Column.titled(title).name), absent, LIKELY_MISSPELLING):
            problems.append((title, f"is not a quantity. Did you mean {near}? If not, give it a less similar name."))
    if problems:
        raise sheet.table.header_error(problems)
    steps, reached = list[Formula](), list[str]()
    required: set[str] = set()
    for name in (*kind.needs, *kind.extras):
        more = route(name, given | {step.gives for step in steps}, formulas)
        if more is not None:
            steps += more
            reached.append(name)
        if name in kind.needs:
            required |= {step.gives for step in steps}
    if unmet := [name for name in kind.needs if name not in reached]:
        idle = given - FLUID_PROPERTIES - set(sources([name for name in reached if name in kind.needs], steps, given))
        lacks = {missing: name for name in reversed(unmet) for missing in lacking(name, given, idle, formulas)[0]}
        raise sheet.table.header_error([("", _lack(*pair, formulas, origin)) for pair in sorted(lacks.items())])
    keys = _series_keys(kind, settings, origin, sheet)
    used = list(dict.fromkeys([*sources(reached, steps, given), *keys]))
    varying = [name for name in reached if set(sources([name], steps, given)) & set(sheet.places)]
    shown = list(dict.fromkeys([*(name for name in sheet.places if name in used), *varying]))
    return Plan(steps, required, shown, used, keys)


def _lack(missing: str, needed: str, formulas: Sequence[Formula], origin: Origin) -> str:
    measure = QUANTITIES[missing].measure
    unit = measure.kind.example.split(" or ")[0].split(",")[0].partition(" ")[2] if measure.kind else ""
    why = f", which the {QUANTITIES[needed].words} needs" if needed != missing else ""
    ways = [" and ".join(each.takes) for each in formulas if each.gives == missing and each.takes]
    other = f" It can also be calculated from {'; or '.join(ways[:4])}." if ways else ""
    if missing.startswith(("element", "outlet")):
        other += " Or give pressure_drop itself."
    if missing in ("flow", "meter_constant", "venturi_constant"):
        other += " To use a calibrated meter, name its file under `meter`."
    return (
        f"has no column {missing}{why}. Add one headed `{missing}{f' [{unit}]' if unit else ''}`; or, in"
        f" {origin.source}, name its header under `columns` or give a constant under `rig`.{other}"
    )


def _series_keys(kind: TestKind, settings: Settings, origin: Origin, sheet: Sheet) -> list[str]:
    """Return the columns that define a series. Readings at different openings are never in one series."""
    keys = [name for name in LABELS if name in sheet.places] if settings.series is None else []
    for written in settings.series or ():
        name = quantity_name(written)
        found = [each for each in SHARED.get(name, (name,)) if each in sheet.places]
        if not found:
            message = f"'{written}' is not a column of {sheet.table.source}. It has {', '.join(sheet.places)}."
            raise origin.error([Fault(("series",), message)])
        keys += found
    openings = [name for name in OPENINGS if name in sheet.places and name in kind.extras]
    if kind.by_opening and not set(keys) & set(openings):
        keys += openings[:1]
    return list(dict.fromkeys(keys))
