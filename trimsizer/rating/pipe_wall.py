"""The wall that a straight pipe needs for its pressure, by ASME B31.3."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trimsizer.case.materials import PIPE_STEELS
from trimsizer.case.model import Case

MILL_TOLERANCE = 0.125  # of the nominal wall, for seamless pipe (ASTM A530 and A999)
COEFFICIENT_Y = 0.4  # table 304.1.1; it is higher, and asks for less wall, only in the creep range
MAX_THIN_LOAD = 0.385  # the pressure over the allowable stress, up to which equation 3a holds
MAX_WALL_FRACTION = 0.4  # of the outside diameter; it keeps the wall finite for a pressure that no pipe holds


def wall_fraction(gauge_pressure: float, allowable_stress: float) -> float:
    """The pressure design thickness of seamless pipe over its outside diameter.

    t/D = P/(2 (S + P Y)) by equation 3a, and t/D = (1 − exp(−1.155 P/S))/2 for a thick wall by equation 34a.

    >>> round(273.05 * wall_fraction(7.5e6, 90e6), 1)
    11.0
    """
    load = max(gauge_pressure, 0.0) / allowable_stress
    if load <= MAX_THIN_LOAD:
        return load / (2 * (1 + load * COEFFICIENT_Y))
    return min(-math.expm1(-1.155 * load) / 2, MAX_WALL_FRACTION)


class PipeLoad(NamedTuple):
    """The duty that needs the thickest wall in one length of pipe."""

    fraction: float  # the pressure design thickness over the outside diameter
    gauge_pressure: float
    temperature: float
    corrosion_allowance: float

    @classmethod
    def of(cls, case: Case, pressures: Sequence[float], is_given: bool = False) -> "PipeLoad":
        """`pressures` are the highest at each duty. A given wall has only the corrosion allowance that is given."""
        steel, allowance = PIPE_STEELS[case.pipe_material], case.given.pipe.corrosion_allowance
        if allowance is None:
            allowance = 0.0 if is_given else steel.corrosion_allowance
        loads = []
        for point, pressure in zip(case.points, pressures, strict=True):
            gauge, temperature = pressure - point.units.atmosphere, point.hottest_at(pressure)
            loads.append(cls(wall_fraction(gauge, steel.allowable_stress(temperature)), gauge, temperature, allowance))
        return max(loads)

    def nominal_wall(self, outer_diameter: float) -> float:
        """The least wall to order."""
        return (self.fraction * outer_diameter + self.corrosion_allowance) / (1 - MILL_TOLERANCE)

    def wall_for_bore(self, bore: float) -> float:
        """The same, where the outside diameter grows with the wall."""
        return (self.fraction * bore + self.corrosion_allowance) / (1 - MILL_TOLERANCE - 2 * self.fraction)
