"""Estimates the wall that each stage needs from its approximate drop.

The strength constraints then check the actual drop.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from trimsizer.case.model import Case
from trimsizer.sizing.shutoff import ShutOff
from trimsizer.sizing.sleeves import COLLAPSE_FACTOR, Steel, collapse_pressure, plate_stress, steel

# The load on a wall over its stage's drop. It allows for the jets' low static pressure, and for model error.
LOAD_FACTOR = 1.3
MIN_EFFICIENCY = 0.1  # these two keep a wall finite while the search passes through hopeless trims
MIN_RESERVE = 0.2
COLLAPSE_POWER, COLLAPSE_STEPS = 2.8, 4  # about how the collapse pressure grows with the wall


class Loading(NamedTuple):
    """The pressures at shut-off, and the steel at its hottest."""

    shutoff: ShutOff
    steel: Steel

    @classmethod
    def of(cls, case: Case) -> "Loading":
        return cls(ShutOff.of(case), steel(case, case.exposure.hottest))

    def stage_drops(self, areas: Sequence[float], factor: float) -> list[float]:
        """The load on each stage as the valve opens against its shut-off drop."""
        stages = pairwise(self.shutoff.stage_pressures([area**-2 for area in areas]))
        return [factor * min(LOAD_FACTOR * (ahead - behind), ahead, self.shutoff.drop) for ahead, behind in stages]

    def sleeve_wall(self, drop: float, inner_diameter: float, efficiency: float) -> float:
        """The hoop stress, solved for the wall."""
        strength = self.steel.allowable_stress * max(efficiency, MIN_EFFICIENCY)
        return drop * inner_diameter / (2 * max(strength - drop, MIN_RESERVE * strength))

    def against_collapse(
        self, drop: float, inner_diameter: float, efficiency: float, length: float, wall: float
    ) -> float:
        """This wall, or a thicker one if it would buckle."""
        modulus = self.steel.modulus * max(efficiency, MIN_EFFICIENCY)
        for _ in range(COLLAPSE_STEPS):
            lack = COLLAPSE_FACTOR * drop / collapse_pressure(inner_diameter + wall, wall, length, modulus)
            if lack <= 1:
                break
            wall *= lack ** (1 / COLLAPSE_POWER)
        return wall

    def plate_thickness(self, drop: float, diameter: float, efficiency: float) -> float:
        stress = plate_stress(drop, diameter, 1.0, max(efficiency, MIN_EFFICIENCY))
        return math.sqrt(stress / self.steel.allowable_stress)
