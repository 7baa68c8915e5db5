"""Changes to a case that may allow a trim to meet it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

from trimsizer.case.materials import TRIM_MATERIALS
from trimsizer.case.materials.service import suitable
from trimsizer.case.model import Case
from trimsizer.case.nominal import INCH
from trimsizer.case.schema import MAX_STAGES
from trimsizer.sizing.constraints.base import Constraint
from trimsizer.sizing.evaluate import Evaluator
from trimsizer.sizing.optimize import Optimum, relaxing
from trimsizer.sizing.problem import DesignProblem
from trimsizer.sizing.search import solved
from trimsizer.sizing.shop import smallest_hole
from trimsizer.sizing.sleeves import steel

AFTER_THE_TRIM = {
    "noise",
    "outlet_mach",
    "cage_mach",
    "flow",
    "margin",
}  # constraints that the outlet and the pipe affect
OF_THE_BODY = {
    "plug_diameter",
    "cage_diameter",
    "stroke",
    "cage_openness",
    "cage_mach",
    "outlet_mach",
    "flow",
    "margin",
}
OF_THE_STEEL = {"stress", "yield_stress", "hole_depth", "cage_diameter"}
OF_THE_TURNDOWN = {"min_travel", "open_rows"}
MUCH_STRONGER = 1.25
# How a limit is written: its unit, that unit in SI, and the step to which it is rounded up.
LIMIT_UNITS = {
    "limits.mach": ("", 1.0, 0.01),
    "limits.outlet_mach": ("", 1.0, 0.01),
    "limits.noise": (" dBA", 1.0, 0.5),
    "limits.inner_diameter": (" mm", 1e-3, 1.0),
    "limits.kinetic_energy": (" kPa", 1e3, 1.0),
    "limits.stress": (" MPa", 1e6, 1.0),
    "limits.hole_depth": ("", 1.0, 1.0),
    "valve.cage_diameter": (" mm", 1e-3, 1.0),
}
# Sizes that a case may give or leave to `size`. An outlet is as wide as its pipe, so the two are also freed together.
OUTLET, OUTLET_AND_PIPE = ("valve.outlet_diameter",), ("valve.outlet_diameter", "pipe.inner_diameter", "pipe.wall")
BODY = ("valve.size", "valve.plug_diameter", "valve.cage_diameter", "valve.stroke")
FIXED_SIZES = (
    ("trim.rows", "trim.length"),
    ("trim.wall",),
    ("trim.last_bore", "trim.bore_step"),
    ("trim.bore_step",),
    ("trim.stages", "trim.holes_per_row", "trim.pitch", "trim.row_pitch", "trim.gap", "trim.plate_diameter"),
)


# Case keys as advice names them.
NAMES = {
    "limits.mach": "Mach limit",
    "limits.outlet_mach": "outlet Mach limit",
    "limits.noise": "noise limit",
    "limits.inner_diameter": "limit on the cage bore",
    "limits.kinetic_energy": "kinetic energy limit",
    "limits.stress": "allowable stress",
    "limits.hole_depth": "limit on hole depth over diameter",
    "valve.size": "body size",
    "valve.plug_diameter": "plug diameter",
    "valve.cage_diameter": "cage outside diameter",
    "valve.stroke": "stroke",
    "valve.outlet_diameter": "outlet diameter",
    "pipe.inner_diameter": "pipe bore",
    "pipe.wall": "pipe wall",
    "trim.rows": "number of rows",
    "trim.length": "drilled length",
    "trim.wall": "wall thickness",
    "trim.last_bore": "last-stage hole diameter",
    "trim.bore_step": "drill size step",
    "trim.stages": "number of stages",
    "trim.holes_per_row": "holes per row",
    "trim.pitch": "hole pitch",
    "trim.row_pitch": "row pitch",
    "trim.gap": "gap between stages",
    "trim.plate_diameter": "plate diameter",
}


class Change(NamedTuple):
    words: str  # what to do; {stages} stands for the stage count of the resulting trim
    keys: dict[str, Any]  # in SI. None leaves a key out


def changed(case: Case, keys: dict[str, Any]) -> Case:
    """The case with other values, in SI, for keys such as `limits.mach`. None leaves a key out."""
    given = case.given
    for key, value in keys.items():
        section, name = key.split(".")
        given = given.model_copy(update={section: getattr(given, section).model_copy(update={name: value})})
    return replace(case, given=given)


def likely_changes(
    problem: DesignProblem, failure: Optimum, evaluator: Evaluator, misses: Sequence[Constraint]
) -> Iterator[Change]:
    """The changes worth trying, starting with those that give up least."""
    case, trim = problem.case, problem.case.given.trim
    blocking = {each.name: each for each in (*misses, *failure.active)}
    if blocking.keys() & OF_THE_TURNDOWN and trim.characteristic != "fitted" and case.points[1:]:
        yield Change(
            "drill the rows to suit the duties (set trim.characteristic to fitted)",
            {"trim.characteristic": "fitted", "trim.rangeability": None},
        )
    if case.part_loads:
        yield Change(
            "do not run the valve below its duties (set downstream.min_flow to 100 %)", {"downstream.min_flow": 1.0}
        )
    if case.given.limits.max_stages < MAX_STAGES:
        words = f"allow {{stages}} stages (raise limits.max_stages from {case.given.limits.max_stages} to {{stages}})"
        yield Change(words, {"limits.max_stages": MAX_STAGES})
    is_past_the_trim = bool(blocking.keys() & AFTER_THE_TRIM)
    if blocking.keys() & OF_THE_BODY or is_past_the_trim:
        yield from _left_out(case, BODY)
    if is_past_the_trim:
        yield from _left_out(case, OUTLET)
    if blocking.keys() & OF_THE_STEEL:
        yield from stronger_steel(case)
    for key in dict.fromkeys(each.key for each in blocking.values() if each.key in LIMIT_UNITS):
        assert key
        yield from _raised(key, problem, failure, evaluator)
    if is_past_the_trim and (case.given.pipe.inner_diameter or case.given.pipe.wall):
        yield from _left_out(case, OUTLET_AND_PIPE)
    for keys in FIXED_SIZES:
        yield from _left_out(case, keys)
    if trim.direction == "inward" and trim.shape == "cylindrical":
        yield Change("use flow to open (set trim.direction to outward)", {"trim.direction": "outward"})
    if min(failure.bound.valve.trim.bores) < 1.5 * smallest_hole(case):
        finer = round(smallest_hole(case) / 2, 5)
        yield Change(
            f"allow holes as small as {finer * 1e3:g} mm (set limits.min_hole to {finer * 1e3:g} mm)",
            {"limits.min_hole": finer},
        )


def _left_out(case: Case, keys: Sequence[str]) -> Iterator[Change]:
    """The change that leaves these keys unspecified.

    An outlet that merely follows from the body size goes with that size.
    """
    valve = case.given.valve
    follows = valve.size and valve.outlet_diameter in (round(valve.size * INCH, 6), case.given.pipe.inner_diameter)
    given = [key for key in keys if attrgetter(key)(case.given)]
    if given and not (follows and OUTLET[0] in keys):
        implied = OUTLET if follows and "valve.size" in given else ()
        *others, last = (NAMES[key] for key in given)
        names = f"{', '.join(others)} and {last}" if others else last
        yield Change(
            f"let the sizing choose the {names} (leave out {', '.join(given)})", dict.fromkeys((*given, *implied))
        )


def stronger_steel(case: Case) -> Iterator[Change]:
    temperature = case.exposure.hottest
    names = suitable(TRIM_MATERIALS, case.exposure)
    usable = {name: TRIM_MATERIALS[name].allowable_stress(temperature) for name in names}
    least = MUCH_STRONGER * steel(case, temperature).allowable_stress
    if not case.given.limits.stress and usable and usable[name := max(usable, key=usable.__getitem__)] > least:
        yield Change(f"make the trim of {name} (set trim.material to {name})", {"trim.material": name})


def _raised(key: str, problem: DesignProblem, failure: Optimum, evaluator: Evaluator) -> Iterator[Change]:
    under = [each for each in problem.constraints if each.key == key]
    loosened = relaxing(problem, [each.name for each in under], failure.stages)
    if valve := solved(loosened, evaluator, polish=False, start=failure.bound.place).valve:
        unit, in_si, step = LIMIT_UNITS[key]
        needed, limit = max(value[:2] for each in under for value in each.worst(evaluator(valve)))
        figure = round(step * math.ceil(1.001 * needed / in_si / step), 2)
        if figure <= 1 or "mach" not in key:
            yield Change(
                f"increase the {NAMES[key]} to {figure:g}{unit} (raise {key} to {figure:g}{unit})"
                if needed > limit
                else f"set the {NAMES[key]} to {figure:g}{unit} (set {key} to {figure:g}{unit})",
                {key: figure * in_si},
            )
