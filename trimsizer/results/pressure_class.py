"""The pressure class of the body, and the ends that a body of that class and size can have."""

import re

from trimsizer.case.materials import BODY_MATERIALS
from trimsizer.case.materials.body import CLASS_OF_PN
from trimsizer.case.model import Case
from trimsizer.case.units import ATMOSPHERE
from trimsizer.design import Check
from trimsizer.results.checks import Finding, at_most
from trimsizer.results.draft import Draft
from trimsizer_solvers.messages import Template

ASME_CLASSES = ("150", "300", "600", "900", "1500", "2500", "4500")
PN_CLASSES = tuple(f"PN {number}" for number in (6, 10, 16, 25, 40, 63, 100, 160, 250, 320, 400))
# The largest NPS that has a flange, in ASME B16.1, B16.5 and B16.47, and as a weld neck in EN 1092-1. Classes 800 and
# 4500 have none. The PN sizes are recalled.
LARGEST_FLANGES = {
    **dict.fromkeys(("125", "150", "250", "300", "400", "600", "900", "PN 2.5", "PN 6", "PN 10", "PN 16"), 48),
    **{"1500": 24, "2500": 12},
    **{"PN 25": 40, "PN 40": 24, "PN 63": 16, "PN 64": 16, "PN 100": 14},
    **{"PN 160": 12, "PN 250": 10, "PN 320": 10, "PN 400": 8},
}
_FLANGED = re.compile(r"flange|flansch|(?<![a-z])(rf|ff|rtj|raised|ring.type)(?![a-z])", re.IGNORECASE)


def class_name(pressure_class: str) -> str:
    return pressure_class if pressure_class.startswith("PN") else f"Class {pressure_class}"


def add_pressure_class(draft: Draft) -> str | None:
    """Check the case's class, or else choose the lowest that holds. Returns None if there is none."""
    case, given = draft.case, draft.case.given.valve.pressure_class
    series = PN_CLASSES if given and given.startswith("PN") else ASME_CLASSES
    least = next((each for each in series if _pressure_check(case, each).passed), None)
    checked = given or least or series[-1]
    check = _pressure_check(case, checked)
    rating = f"is rated for {check.limit / 1e5:.1f} barg" if check.limit else "has no rating"
    remedy = f"{class_name(least)} is sufficient." if least else "No standard class in that material is sufficient."
    sentence = (
        f"{class_name(checked)} in {case.body_material} {rating} at this temperature, but must hold"
        f" {check.value / 1e5:.1f} barg. {remedy}"
    )
    draft.add_findings([Finding(check, sentence)])
    return given or least


def _pressure_check(case: Case, pressure_class: str) -> Check:
    """The worst check of the rating, over each duty's inlet, a given shut-off drop and the design conditions."""
    valve, exposure = case.given.valve, case.exposure
    states: list[tuple[float, float, str | None]] = [
        (point.conditions.inlet_pressure - point.units.atmosphere, point.conditions.inlet_temperature, point.name)
        for point in case.points
    ]
    if drop := case.given.limits.shutoff_drop:
        vacuum = min(0.0, *(point.end_pressure - point.units.atmosphere for point in case.points))
        states.append((drop + vacuum, exposure.hottest, None))
    if valve.design_pressure or valve.design_temperature:
        states.append((exposure.pressure - ATMOSPHERE, exposure.hottest, None))
    checks = []
    for gauge, temperature, name in states:
        rating = BODY_MATERIALS[case.body_material].rating(pressure_class, temperature)
        check = at_most("pressure_class", gauge, rating, name, "Pa", "pressure class")
        checks.append(check.model_copy(update={"passed": bool(rating) and gauge <= rating + 1e-3}))
    return max(checks, key=lambda check: (not check.passed, check.value / max(check.limit, 1.0)))


def add_ends(draft: Draft, pressure_class: str | None, size: float | None) -> str:
    """The body's ends. A data sheet that asks for flanges that do not exist fails."""
    largest = LARGEST_FLANGES.get(CLASS_OF_PN.get(pressure_class or "", pressure_class or ""), 0)
    if size and size <= largest:
        return "flanged"
    asked = (draft.case.given.data_sheet or {}).get("ends", "")
    if size and pressure_class and _FLANGED.search(asked):
        sentence = Template("{} has no standard flange in NPS {:g}. Use butt-welding ends[ (data_sheet.ends)].").format(
            class_name(pressure_class), size
        )
        draft.add_findings([Finding(at_most("flange_size", size, largest, title="flange size"), sentence)])
    return "butt-welding"
