"""The stress in sleeves and plates, and the buckling of sleeves."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trimsizer.sizing.constraints.base import Constraint, Value
from trimsizer.sizing.duties import pressure_drop
from trimsizer.sizing.evaluate import DutyFlow, Evaluation
from trimsizer.sizing.shutoff import ShutOff, resistance, whole_drop
from trimsizer.sizing.sleeves import (
    COLLAPSE_FACTOR,
    PROOF_FACTOR,
    Plate,
    Sleeve,
    Steel,
    plates,
    pressure_drops,
    sleeves,
    stage_at_plug,
    steel,
)

# A real shell buckles at about this fraction of the elastic pressure of a perfect one (NASA SP-8007).
BUCKLING_KNOCKDOWN = 0.75


class Load(NamedTuple):
    drops: list[float]  # by stage
    steel: Steel
    point: str | None  # None at shut-off


def loads(found: Evaluation) -> list[Load]:
    """The load cases: one for each duty, and last the shut-off case.

    At a duty, the uncertainty in a drop is that of the jet speed squared.
    """
    case, factor, found_loads = found.case, found.error.jet_factor(of_body=0.0) ** 2, []
    for point, _, running in found.duties:
        drops = [min(factor * drop, max(pressure_drop(point), drop)) for drop in pressure_drops(running)]
        found_loads.append(Load(drops, steel(case, point.conditions.inlet_temperature), point.name))
    duty, load = max(zip(found.duties, found_loads, strict=True), key=lambda pair: whole_drop(pair[0].point))
    shutoff = ShutOff.of(case)
    drops = _opening_loads(duty, load.drops, shutoff)
    if found.trim.shape == "cylindrical":  # no gas flows through the rows that the plug covers
        drops[stage_at_plug(found.trim)] = shutoff.drop
    return [*found_loads, Load(drops, steel(case, case.exposure.hottest), None)]


def _opening_loads(duty: DutyFlow, duty_loads: Sequence[float], shutoff: ShutOff) -> list[float]:
    """Each stage's load at a duty, scaled to its drop as the valve starts to open against the shut-off pressures."""
    row = duty.running.mean_row
    at_duty = list(pairwise([*(link.inlet_pressure for link in row.links), row.back_pressure]))
    at_duty = [(ahead, min(behind, ahead * (1 - 1e-9))) for ahead, behind in at_duty]
    opening = pairwise(shutoff.stage_pressures([resistance(*stage) for stage in at_duty]))
    found = []
    for load, (before, after), (ahead, behind) in zip(duty_loads, at_duty, opening, strict=True):
        scaled = load * (ahead - behind) / (before - after)
        found.append(min(scaled, ahead, shutoff.drop))
    return found


def parts(found: Evaluation) -> Sequence[Sleeve | Plate]:
    trim = found.trim
    return plates(trim, found.valve.piping.pipe_inner_diameter_m) if trim.shape == "planar" else sleeves(trim)


def duty_loads(found: Evaluation) -> list[Load]:
    """The loads that a wall must bear even if its steel is only assumed.

    In a given trim they include the rows that the plug covers at a duty, which take that duty's whole drop.
    """
    trim, at_duties = found.trim, loads(found)[:-1]
    if found.case.given.trim.bores and trim.shape == "cylindrical":
        for duty, load in zip(found.duties, at_duties, strict=True):
            if duty.running.open_rows <= trim.rows - 1:
                load.drops[stage_at_plug(trim)] = pressure_drop(duty.point)
    return at_duties


def _stresses(found: Evaluation, among: Sequence[Load], factor: float = 1.0) -> Iterator[Value]:
    stressed = parts(found)
    for drops, material, point in among:
        for stage, (part, drop) in enumerate(zip(stressed, drops, strict=True), 1):
            yield Value(part.stress(drop), factor * material.allowable_stress, point, stage)


def _overstressed(found: Evaluation, load: Value) -> str:
    fate = ", so it would yield" if load.value > PROOF_FACTOR * load.limit else ""
    return (
        f"{'Plate' if found.trim.shape == 'planar' else 'Sleeve'} {load.stage} carries {load.value / 1e6:.0f} MPa"
        f"{'' if load.point else ' at the shut-off drop'}, where {load.limit / 1e6:.0f} MPa is allowed{fate}. It"
        f" needs a thicker wall, or a steel that allows {math.ceil(load.value / 1e6)} MPa."
    )


def stress(title: str, is_given: bool, enforced: bool) -> Constraint:
    """The stress in each sleeve or plate. `is_given` is True if the case gives the allowable stress directly."""
    return Constraint(
        *("stress", title, "at most"),
        values=lambda found: _stresses(found, loads(found)),
        explain=_overstressed,
        key="limits.stress" if is_given else "trim.material" if enforced else None,
        unit="Pa",
        enforced=enforced,
    )


def yielding(title: str) -> Constraint:
    """The firm limit on a given wall whose steel is only assumed: it must not yield at a duty."""
    return Constraint(
        *("yield_stress", title, "at most"),
        values=lambda found: _stresses(found, duty_loads(found), PROOF_FACTOR),
        explain=lambda found, load: _overstressed(found, load._replace(limit=load.limit / PROOF_FACTOR)),
        key="trim.material",
        unit="Pa",
    )


def collapse(enforced: bool) -> Constraint:
    return _against_buckling("collapse", "sleeve collapse", loads, COLLAPSE_FACTOR, enforced)


def buckling() -> Constraint:
    """The firm limit that goes with `yielding`."""
    return _against_buckling("buckling", "sleeve buckling", duty_loads, 1 / BUCKLING_KNOCKDOWN, enforced=True)


def _against_buckling(
    name: str, title: str, among: Callable[[Evaluation], list[Load]], factor: float, enforced: bool
) -> Constraint:
    """It applies only to flow to close, which loads the sleeves from outside."""

    def values(found: Evaluation) -> Iterator[Value]:
        for drops, material, point in among(found) if found.trim.direction == "inward" else ():
            for stage, (sleeve, drop) in enumerate(zip(sleeves(found.trim), drops, strict=True), 1):
                yield Value(sleeve.collapse_pressure(material.modulus) / drop, factor, point, stage)

    return Constraint(
        *(name, title, "at least"),
        values=values,
        explain=lambda _, safety: (
            f"Sleeve {safety.stage} would buckle at {safety.value:.2g} times its"
            f" {'pressure drop' if safety.point else 'drop at shut-off'}, but a factor of {factor:.3g} is"
            " required. It needs a thicker wall, or supports."
        ),
        enforced=enforced,
    )
