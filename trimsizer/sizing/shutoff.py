"""The pressures that a valve must shut against, and how its stages divide them as it starts to open."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import brentq

from trimsizer.case.model import Case, Point
from trimsizer.case.units import ATMOSPHERE

CHOKING_RATIO = 0.5  # about the pressure ratio of a stage below which its flow rises no further


class ShutOff(NamedTuple):
    inlet_pressure: float
    outlet_pressure: float

    @classmethod
    def of(cls, case: Case) -> "ShutOff":
        """By default the design pressure, or else the highest inlet pressure, against a vented outlet.

        A given drop is raised to the largest duty's, which the covered rows of the sleeve at the plug also carry.
        """
        vented = min(min(point.end_pressure, point.units.atmosphere) for point in case.points)
        if not (drop := case.given.limits.shutoff_drop):
            inlets = [point.conditions.inlet_pressure for point in case.points]
            design_gauge = (case.given.valve.design_pressure or 0.0) - ATMOSPHERE
            return cls(max(*inlets, design_gauge + case.points[0].units.atmosphere), vented)
        largest = max(case.points, key=whole_drop)
        drop = max(drop, whole_drop(largest))
        inlet = max(largest.conditions.inlet_pressure, vented + drop)
        return cls(inlet, inlet - drop)

    @property
    def drop(self) -> float:
        return self.inlet_pressure - self.outlet_pressure

    def stage_pressures(self, resistances: Sequence[float]) -> list[float]:
        """The pressure ahead of each stage, and last the outlet's. Plates take no drop at so small a flow.

        Each stage has p_ahead² − p_behind² = R m², with p_behind no lower than where it chokes. Two equal stages:

        >>> [round(each, 1) for each in ShutOff(100.0, 1.0).stage_pressures([1.0, 1.0])]
        [100.0, 75.6, 1.0]
        """
        total = sum(resistances)

        def pressures(flow_squared: float) -> list[float]:
            found = [self.outlet_pressure]
            for each in reversed(resistances):
                loss = each / total * flow_squared * self.inlet_pressure**2
                found.append(math.sqrt(max(found[-1] ** 2 + loss, loss / (1 - CHOKING_RATIO**2))))
            return found[::-1]

        flow_squared = brentq(lambda trial: pressures(trial)[0] - self.inlet_pressure, 0.0, 1.0, xtol=1e-14)
        return pressures(flow_squared)


def resistance(ahead: float, behind: float) -> float:
    """R m² of a stage that runs between these pressures."""
    return ahead**2 - max(behind, CHOKING_RATIO * ahead) ** 2


def whole_drop(point: Point) -> float:
    """Across the valve and any plates."""
    return point.conditions.inlet_pressure - point.end_pressure
