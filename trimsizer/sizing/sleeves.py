"""Strength of sleeves, as thin perforated shells with supported ends, and of round plates.

This is not a code calculation.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from trimsizer.case.materials import TRIM_MATERIALS
from trimsizer.case.model import Case
from trimsizer_geometry import Trim
from trimsizer_solvers.network import ValveFlow

POISSON = 0.3
PROOF_FACTOR = 1.5  # proof stress over the allowable one
COLLAPSE_FACTOR = 3.0  # collapse pressure over the drop, as is usual for shells under outside pressure
PLATE_FACTOR = 3 * (3 + POISSON) / 32  # of a simply supported round plate under an even load (Timoshenko)


def hoop_stress(drop: float, outer_diameter: float, wall: float, efficiency: float) -> float:
    """σ = Δp Do/(2 t η), in the metal that is left between the holes (Barlow).

    >>> round(hoop_stress(1e6, 0.5, 0.005, 0.5) / 1e6)
    100
    """
    return drop * outer_diameter / (2 * wall * efficiency)


def collapse_pressure(diameter: float, wall: float, length: float, modulus: float) -> float:
    """Elastic buckling of a shell of this mean diameter under outside pressure (Windenburg and Trilling, 1934).

    p = 2.42 E (t/D)^2.5 / ((1 − ν²)^0.75 (L/D − 0.45 √(t/D))), and at least the 2 E (t/D)³/(1 − ν²) of a long tube.
    The formula runs away for a very short shell, so its bracket is held to half of L/D.

    >>> round(collapse_pressure(1.0, 0.01, 1.0, 200e9) / 1e5)
    54
    """
    thinness, stiffening = wall / diameter, 1 - POISSON**2
    span = max(length / diameter - 0.45 * math.sqrt(thinness), length / diameter / 2)
    return float(modulus * max(2.42 * thinness**2.5 / (stiffening**0.75 * span), 2 * thinness**3 / stiffening))


def plate_stress(drop: float, diameter: float, thickness: float, efficiency: float) -> float:
    """σ = 0.309 Δp (D/t)²/η, by bending at the centre.

    >>> round(plate_stress(1e6, 0.2, 0.01, 0.5) / 1e6, 1)
    247.5
    """
    return PLATE_FACTOR * drop * (diameter / thickness) ** 2 / efficiency


class Steel(NamedTuple):
    allowable_stress: float
    modulus: float


def steel(case: Case, temperature: float) -> Steel:
    """The trim's material properties at this temperature. `limits.stress` overrides the allowable stress."""
    return _steel(case.trim_material, case.given.limits.stress, temperature)


@lru_cache(maxsize=256)
def _steel(name: str, stress: float | None, temperature: float) -> Steel:
    material = TRIM_MATERIALS[name]
    return Steel(stress or material.allowable_stress(temperature), material.modulus(temperature))


def ligament_efficiency(hole: float, spacing: float) -> float:
    return max(1 - hole / spacing, 1e-3)


class Sleeve(NamedTuple):
    inner_diameter: float
    outer_diameter: float
    wall: float
    length: float
    efficiency: float  # the least ligament over the holes' spacing

    def stress(self, drop: float) -> float:
        return hoop_stress(drop, self.outer_diameter, self.wall, self.efficiency)

    def collapse_pressure(self, modulus: float) -> float:
        return collapse_pressure(self.inner_diameter + self.wall, self.wall, self.length, self.efficiency * modulus)


class Plate(NamedTuple):
    diameter: float
    thickness: float
    efficiency: float

    def stress(self, drop: float) -> float:
        return plate_stress(drop, self.diameter, self.thickness, self.efficiency)


@lru_cache(maxsize=2)
def sleeves(trim: Trim) -> list[Sleeve]:
    found, length = [], trim.sleeve_length
    for stage, hole in enumerate(trim.bores):
        inner, outer = trim.sleeve_diameters(stage)
        efficiency = ligament_efficiency(hole, trim.hole_spacing(stage, inner))
        found.append(Sleeve(inner, outer, trim.wall_of(stage), length, efficiency))
    return found


def plates(trim: Trim, pipe_diameter: float) -> list[Plate]:
    """Plates without a diameter of their own are taken to span the pipe."""
    span = trim.plate_diameter or pipe_diameter
    return [
        Plate(span, trim.wall_of(stage), ligament_efficiency(hole, trim.hole_spacing(stage, span)))
        for stage, hole in enumerate(trim.bores)
    ]


def stage_at_plug(trim: Trim) -> int:
    return 0 if trim.direction == "outward" else trim.stages - 1


def pressure_drops(flow: ValveFlow) -> list[float]:
    """The largest drop across each sleeve in any row. The downstream face sees the static pressure of the jets."""
    by_row = []
    for row in flow.rows:
        behind = (*(link.inlet_pressure for link in row.links[1:]), row.back_pressure)
        pairs = zip(row.links, behind, strict=True)
        by_row.append([link.inlet_pressure - min(after, link.exit_pressure) for link, after in pairs])
    return [max(drops) for drops in zip(*by_row, strict=True)]
