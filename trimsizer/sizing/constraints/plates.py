"""The limits on the plates downstream of a valve, which are those of a restriction plate."""

import math
from collections.abc import Iterator

from trimsizer.case.model import Case
from trimsizer.sizing.constraints.base import Constraint, Value
from trimsizer.sizing.downstream.evaluation import PlateEvaluation, stressed_part
from trimsizer.sizing.shop import DEFAULT_HOLE_DEPTH, DEFAULT_MIN_HOLE
from trimsizer.sizing.sleeves import steel
from trimsizer_solvers.orifice.stage import Link

PlateConstraint = Constraint[PlateEvaluation]


def plate_constraints(case: Case, designed: bool) -> list[PlateConstraint]:
    """A given plate's drilling is an advisory check, unless the case sets its limits."""
    limits = case.given.limits
    return [
        mach(at_most=limits.mach),
        choking(),
        stress(),
        min_hole(limits.min_hole or DEFAULT_MIN_HOLE, enforced=designed or bool(limits.min_hole)),
        hole_depth(limits.hole_depth or DEFAULT_HOLE_DEPTH, enforced=designed or bool(limits.hole_depth)),
    ]


def _links(found: PlateEvaluation) -> Iterator[tuple[Link, str, int]]:
    for duty in found.duties:
        yield from ((flow.link, duty.point.name, number) for number, flow in enumerate(duty.running, 1))


def mach(at_most: float) -> PlateConstraint:
    return PlateConstraint(
        *("plate_mach", "plate Mach number", "at most"),
        values=lambda found: (
            Value(found.error.fastest(link.mach, of_body=0.0), at_most, point, number)
            for link, point, number in _links(found)
        ),
        explain=lambda _, value: (
            f"The holes of plate {value.stage} run at Mach {value.value:.3f}, over the limit of {at_most:g}."
        ),
        key="limits.mach",
    )


def choking() -> PlateConstraint:
    return PlateConstraint(
        *("plate_choking", "plate choking", "at most"),
        values=lambda found: (
            Value(link.choking_ratio * found.error.jet_factor(of_body=0.0), 1.0, point, number)
            for link, point, number in _links(found)
        ),
        explain=lambda _, ratio: (
            f"Plate {ratio.stage} chokes: its jets need {ratio.value:.3f} times their choking speed. Give it more"
            " holes, or divide its pressure drop between two plates."
        ),
    )


def stress() -> PlateConstraint:
    def values(found: PlateEvaluation) -> Iterator[Value]:
        for duty in found.duties:
            allowed = steel(found.case, duty.point.conditions.inlet_temperature).allowable_stress
            for index, plate in enumerate(found.plates):
                yield Value(stressed_part(plate).stress(found.load(duty, index)), allowed, duty.point.name, index + 1)

    return PlateConstraint(
        *("plate_stress", "plate stress", "at most"),
        values=values,
        explain=lambda found, load: (
            f"With the valve fully open, plate {load.stage} carries {load.value / 1e6:.0f} MPa, where"
            f" {load.limit / 1e6:.0f} MPa is allowed. It needs to be about"
            f" {math.ceil(1e3 * found.plates[load.stage - 1].trim.wall * math.sqrt(load.value / load.limit))} mm thick."
        ),
        unit="Pa",
    )


def min_hole(at_least: float, enforced: bool) -> PlateConstraint:
    return PlateConstraint(
        *("plate_hole", "plate hole diameter", "at least"),
        values=lambda found: (Value(each.trim.last_bore, at_least, None, n) for n, each in enumerate(found.plates, 1)),
        explain=lambda _, hole: (
            f"Plate {hole.stage} has holes of {hole.value * 1e3:g} mm. Those under {at_least * 1e3:g} mm are slow to"
            " drill, and block easily."
        ),
        unit="m",
        enforced=enforced,
        is_exact=True,
    )


def hole_depth(at_most: float, enforced: bool) -> PlateConstraint:
    return PlateConstraint(
        *("plate_hole_depth", "plate hole depth", "at most"),
        values=lambda found: (
            Value(each.trim.wall / each.trim.last_bore, at_most, None, n) for n, each in enumerate(found.plates, 1)
        ),
        explain=lambda _, depth: (
            f"The holes of plate {depth.stage} are {depth.value:.3g} diameters deep, but the limit is {at_most:g}."
        ),
        enforced=enforced,
        is_exact=True,
    )
