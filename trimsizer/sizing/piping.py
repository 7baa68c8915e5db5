"""The outlet and the pipe, and standard sizes for those that a case leaves out."""

import math
from collections.abc import Iterator, Sequence

from trimsizer.case.model import Case, Point
from trimsizer.design import Choice, PipingRecord
from trimsizer.sizing.noise_inputs import outlet_sound_speed
from trimsizer_noise.inputs import LOW_NOISE_EXPANDER_ONSET

USUAL_PIPE_HEAD = 0.05  # velocity head in a chosen pipe, over the pressure drop; our own choice

# ASME B36.10M, standard weight: nominal size in inches, outside diameter and wall in mm.
# fmt: off
STANDARD_PIPES = (
    (1, 33.4, 3.38), (1.5, 48.3, 3.68), (2, 60.3, 3.91), (3, 88.9, 5.49), (4, 114.3, 6.02), (6, 168.3, 7.11),
    (8, 219.1, 8.18), (10, 273.0, 9.27), (12, 323.8, 9.53), (14, 355.6, 9.53), (16, 406.4, 9.53),
    (18, 457, 9.53), (20, 508, 9.53), (24, 610, 9.53), (30, 762, 9.53), (36, 914, 9.53), (42, 1067, 9.53),
    (48, 1219, 9.53),
)
# fmt: on


def choose_piping(case: Case, flows: Sequence[float], cage_bore: float) -> tuple[PipingRecord, list[Choice]]:
    """`flows` has the mass flow at each of the case's points."""
    given = case.given
    outlet, bore, wall = given.valve.outlet_diameter, given.pipe.inner_diameter, given.pipe.wall
    chosen = []
    if bore is None:
        mach = min(LOW_NOISE_EXPANDER_ONSET, given.limits.outlet_mach or 1)
        area = max(_calm_area(point, flow, mach) for point, flow in zip(case.points, flows, strict=True))
        needed = max(math.sqrt(4 * area / math.pi), outlet or cage_bore)
        label, bore, _ = next(pipe for pipe in _pipes(needed) if pipe[1] >= needed)
        reason = f"{label}, the smallest that stays under Mach {mach:g}, takes little of the drop and fits the valve"
        chosen.append(Choice(key="pipe.inner_diameter", value=f"{bore * 1e3:.1f} mm", reason=reason))
    if wall is None:
        wall = min(_pipes(bore), key=lambda pipe: abs(pipe[1] - bore))[2]
        reason = "standard weight, for the noise level only: it is not checked against the pressure"
        chosen.append(Choice(key="pipe.wall", value=f"{wall * 1e3:g} mm", reason=reason))
    if outlet is None:
        outlet = bore
        chosen.append(Choice(key="valve.outlet_diameter", value=f"{bore * 1e3:.1f} mm", reason="the pipe's bore"))
    return PipingRecord(outlet_diameter_m=outlet, pipe_inner_diameter_m=bore, pipe_wall_m=wall), chosen


def _calm_area(point: Point, flow: float, mach: float) -> float:
    p1, p2 = point.conditions.inlet_pressure, point.conditions.outlet_pressure
    density = point.density(p2)
    speed = min(mach * outlet_sound_speed(point), math.sqrt(2 * USUAL_PIPE_HEAD * (p1 - p2) / density))
    return flow / (density * speed)


def _pipes(reach: float) -> Iterator[tuple[str, float, float]]:
    """Label, bore and wall in metres; last, a rolled pipe at least `reach` wide."""
    for size, outside, wall in STANDARD_PIPES:
        yield f"NPS {size:g}", round(outside - 2 * wall, 2) / 1e3, wall / 1e3
    yield "rolled pipe", max(math.floor(reach * 10) + 1, 13) / 10, STANDARD_PIPES[-1][2] / 1e3
