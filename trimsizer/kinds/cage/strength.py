"""The strength of sleeves, as thin perforated shells with supported ends."""

from collections.abc import Callable, Iterator

import numpy as np

from trimsizer.case.model import Case
from trimsizer.design import SleeveRecord
from trimsizer.rating.constraint import Constraint, Value
from trimsizer.rating.evaluation import Evaluation
from trimsizer.rating.shutoff import ShutOff
from trimsizer.rating.strength import (
    POISSON,
    PROOF_FACTOR,
    Load,
    duty_loads,
    governing_load,
    ligament_efficiency,
    loads,
    must_hold,
    stress_limits,
)
from trimsizer_geometry.trims import Real, Trims, by_stage

COLLAPSE_FACTOR = 3.0  # collapse pressure over the drop, as is usual for shells under outside pressure
BUCKLING_KNOCKDOWN = 0.75  # a real shell buckles at about this fraction of a perfect one's pressure (NASA SP-8007)


def hoop_stress(drop: Real, outer_diameter: Real, wall: Real, efficiency: Real) -> Real:
    """σ = Δp Do/(2 t η), in the metal that is left between the holes (Barlow).

    >>> round(hoop_stress(1e6, 0.5, 0.005, 0.5) / 1e6)
    100
    """
    return drop * outer_diameter / (2 * wall * efficiency)


def collapse_pressure(diameter: Real, wall: Real, length: Real, modulus: Real) -> Real:
    """Elastic buckling of a shell of this mean diameter under outside pressure (Windenburg and Trilling, 1934).

    p = 2.42 E (t/D)^2.5 / ((1 − ν²)^0.75 (L/D − 0.45 √(t/D))), and at least the 2 E (t/D)³/(1 − ν²) of a long tube.
    The formula runs away for a very short shell, so its bracket is held to half of L/D.

    >>> round(collapse_pressure(1.0, 0.01, 1.0, 200e9) / 1e5)
    54
    """
    thinness = wall / diameter
    stiffening = 1 - POISSON**2
    span = np.maximum(length / diameter - 0.45 * thinness**0.5, length / diameter / 2)
    return modulus * np.maximum(2.42 / stiffening**0.75 * thinness**2.5 / span, 2 / stiffening * thinness**3)


def _unit_stress(trims: Trims) -> Real:
    efficiency = ligament_efficiency(trims.holes, trims.spacings)
    return hoop_stress(1.0, trims.diameters + 2 * trims.walls, trims.walls, efficiency)


def _unit_collapse(trims: Trims) -> Real:
    """The collapse pressure over the steel's modulus."""
    efficiency = ligament_efficiency(trims.holes, trims.spacings)
    return collapse_pressure(trims.diameters + trims.walls, trims.walls, by_stage(trims.length), efficiency)


def strength_limits(case: Case, sizing: bool) -> Iterator[Constraint]:
    enforced = must_hold(case, sizing)
    yield from stress_limits(case, sizing, "sleeve", lambda found: _unit_stress(found.trims))
    yield _against_buckling("collapse", loads, COLLAPSE_FACTOR, enforced)
    if not enforced:
        yield _against_buckling("buckling", duty_loads, 1 / BUCKLING_KNOCKDOWN, enforced=True)


def _against_buckling(
    name: str, among: Callable[[Evaluation], list[Load]], factor: float, enforced: bool
) -> Constraint:
    """It applies only to flow to close, which loads the sleeves from outside."""

    def values(found: Evaluation) -> list[Value]:
        if found.trims.direction == "outward":
            return []
        collapse = _unit_collapse(found.trims)
        return [Value(collapse * metal.modulus / drops, factor, point) for drops, metal, point in among(found)]

    return Constraint(
        name,
        f"sleeve {name}",
        "at least",
        values=values,
        explain=lambda _, safety: (
            f"Sleeve {safety.stage} would buckle at {safety.value:.2g} times its"
            f" {'pressure drop' if safety.point else 'drop at shut-off'}, but a factor of {factor:.3g} is"
            " required. It needs a thicker wall, or supports."
        ),
        enforced=enforced,
    )


def sleeve_records(found: Evaluation) -> Iterator[SleeveRecord]:
    trim = found.trims
    every_load = loads(found.nominal)
    *at_duties, at_shutoff = every_load
    is_inward = trim.direction == "inward"
    for stage, (stress, collapse) in enumerate(zip(_unit_stress(trim), _unit_collapse(trim), strict=True)):
        drops, metal, point = governing_load(at_duties, stage)
        least_factor = min(collapse * each.steel.modulus / each.drops[stage] for each in every_load)
        yield SleeveRecord(
            point=point or "",
            inner_diameter_m=trim.diameters[stage],
            outer_diameter_m=trim.diameters[stage] + 2 * trim.walls[stage],
            pressure_drop_pa=drops[stage],
            ligament_efficiency=ligament_efficiency(trim.holes[stage], trim.spacings[stage]),
            stress_pa=stress * drops[stage],
            allowable_stress_pa=metal.allowable_stress,
            yield_pressure_pa=PROOF_FACTOR * metal.allowable_stress / stress,
            blocked_stress_pa=stress * max(ShutOff.of(found.case).drop, drops[stage]),
            shutoff_stress_pa=stress * at_shutoff.drops[stage],
            collapse_pressure_pa=collapse * metal.modulus if is_inward else None,
            collapse_factor=least_factor if is_inward else None,
        )
