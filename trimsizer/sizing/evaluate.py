"""Evaluates a valve at each duty. The 1-D network, a CFD cell and a CFD sector all lead to the same `Evaluation`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from trimsizer.case.given_trim import given_trim, listed, proportioned
from trimsizer.case.model import Case, Point
from trimsizer.design import PipingRecord
from trimsizer_geometry import Trim
from trimsizer_geometry.valve import Valve, default_valve
from trimsizer_solvers.network import Adjustment, Network, ValveFlow

FAST_BORE = 0.4  # mean Mach number in the cage bore, above which the model's error grows quickly
FITTED_BODY_RATIO = 1.25  # the highest pressure behind the middle row of a fitted sector, over that in its pipe
# Uncertainty weights for the first three stages with flow to open. In sectors of small cages their fastest jets were up
# to 9, 23 and 13 % over the network's: the first jets lean with the flow along the bore, and strike the second sleeve
# unevenly.
OUTWARD_WEIGHTS = (2.0, 4.0, 1.5)
# The same with flow to close, if the first sleeve has fewer holes. Its jets lean with the flow along the gallery, and
# sectors ran up to 11, 18 and 11 % over their periodic cells.
SPARSE_INWARD_WEIGHTS = (1.5, 2.0, 1.5)
# Where an inward cage opens into a wider outlet, the network gives the rows at the seat too much back pressure. Their
# Mach number is then too low, in proportion to the logarithm of the body's pressure ratio.
SEAT_ROW_WEIGHT = 3.0  # of the last stage, at FITTED_BODY_RATIO
WIDE_OUTLET = 1.25  # over the cage bore; the weight is phased in up to this
FULL_ERROR_MACH = 0.5  # below this, the error in a Mach number falls in proportion to it


class PipedValve(NamedTuple):
    trim: Trim
    piping: PipingRecord

    @property
    def valve(self) -> Valve:
        return default_valve(self.trim, self.piping.outlet_diameter_m, self.piping.pipe_inner_diameter_m)


def measurement_error(case: Case) -> float:
    """The model's error in the flow through one hole with the case's inlet shape, against published measurements."""
    section = case.given.trim
    trim = given_trim(section) or proportioned(
        section, (section.last_bore or 1.0,) * len(listed(section.inlet_size) or [0]), 1, 1
    )
    return case.calibration.error_against_measurement(trim)


class ModelError(NamedTuple):
    """The model's uncertainty. Each constraint applies it in its own unfavourable direction."""

    flow: float = 0.0  # a fraction
    mach: float = 0.0  # of a stage
    jet: float = 0.0  # a fraction of a jet's speed
    outlet: float = 0.0  # a fraction of the Mach numbers after the sleeves
    body: float = 0.0  # what the body adds in the last stage, to both `mach` and `jet`

    @classmethod
    def of(cls, case: Case, multiple: float = 1.0) -> "ModelError":
        """Combine the errors against measurement, the CFD cell and the CFD sector as a root sum of squares."""
        calibration = case.calibration
        body, choking = calibration.body, calibration.choking_error
        flow = min(multiple * math.hypot(measurement_error(case), calibration.flow_error, body.flow_error), 0.9)
        # The flow through plates varies roughly as √(p² − p2²), so an error in that alters the pressure p after the
        # valve.
        held = max(1 - (point.end_pressure / point.conditions.outlet_pressure) ** 2 for point in case.points)
        of_plates = held * math.hypot(measurement_error(case), calibration.flow_error) if held else 0.0
        after_the_sleeves = (math.hypot(each, of_plates) for each in (body.outlet_error, body.mach_error))
        errors = calibration.mach_error, choking / (1 - choking), *after_the_sleeves
        return cls(flow, *(multiple * each for each in errors))

    def fastest(self, mach: float, of_body: float) -> float:
        """The Mach number at the top of its uncertainty. `of_body` is the weight of the body's error in that stage."""
        return mach + math.hypot(self.mach, self.body * of_body) * min(mach / FULL_ERROR_MACH, 1.0)

    def jet_factor(self, of_body: float) -> float:
        return 1 + math.hypot(self.jet, self.body * of_body)


def body_error_weights(flow: ValveFlow, outlet_diameter: float = 0.0) -> list[float]:
    """The weight of the body's error in each stage.

    The body affects the last stage, and the early stages that the cross-flow in the cage bore or the gallery reaches.
    The last stage's weight grows with a fast cage bore, and with the drop in the body.
    """
    trim = flow.trim
    direction = trim.direction if trim.shape == "cylindrical" else None
    of_bore = (min(flow.bore_mach, 1) / FAST_BORE) ** 3 if direction == "inward" else 0.0
    of_drop = math.log(max(flow.rows[1].back_pressure / flow.conditions.outlet_pressure, 1), FITTED_BODY_RATIO)
    widening = min(max((outlet_diameter / trim.inner_diameter - 1) / (WIDE_OUTLET - 1), 0.0), 1.0)
    at_the_seat = SEAT_ROW_WEIGHT * widening * of_drop if direction == "inward" else 0.0
    weights = list(OUTWARD_WEIGHTS[: trim.stages]) if direction == "outward" else []
    if direction == "inward" and trim.thinning:
        weights = list(SPARSE_INWARD_WEIGHTS[: trim.stages])
    weights += [0.0] * (trim.stages - len(weights))
    weights[-1] = max(weights[-1], of_bore, of_drop**2, at_the_seat, 1.0)
    return weights


class DutyFlow(NamedTuple):
    point: Point
    opened: ValveFlow  # fully open
    running: ValveFlow  # at the travel that passes the duty; or fully open, if none does or there is no plug

    @property
    def excess(self) -> float:
        """The fraction by which the fully open flow exceeds the duty."""
        return self.opened.mass_flow / self.point.flow - 1 if self.point.flow else math.inf


@dataclass(frozen=True)
class Evaluation:
    case: Case
    valve: PipedValve
    duties: Sequence[DutyFlow]
    error: ModelError

    @property
    def trim(self) -> Trim:
        return self.valve.trim

    @property
    def governing(self) -> DutyFlow:
        """The duty with the least flow to spare."""
        return min(self.duties, key=lambda duty: duty.excess)

    @cached_property
    def nominal(self) -> "Evaluation":
        return replace(self, error=ModelError())


def point_network(case: Case, point: Point, adjustment: Adjustment) -> Network:
    calibration = case.calibration
    constants = calibration.coefficients, calibration.body.coefficients
    return Network(point.stream, point.conditions, *constants, adjustment, calibration.jet_persistence, point.plates)


class Evaluator:
    """Rates valves by the 1-D network, which is adjusted at each point that CFD has solved."""

    def __init__(
        self,
        case: Case,
        error: ModelError,
        adjustments: Mapping[str, Adjustment] | None = None,
        points: Sequence[Point] = (),
    ) -> None:
        self.case, self.error, self.adjustments = case, error, dict(adjustments or {})
        self.points = points or case.checked_points
        self.networks = {point.name: point_network(case, point, self._adjustment(point)) for point in self.points}

    def _adjustment(self, point: Point) -> Adjustment:
        """A part load that CFD has not solved takes the adjustment of its duty."""
        return self.adjustments.get(point.name) or self.adjustments.get(point.part_of or "") or Adjustment()

    def __call__(self, valve: PipedValve, drilled: Sequence[float] = ()) -> Evaluation:
        """`drilled` replaces the holes' diameters, and leaves their pattern."""
        body, has_plug = valve.valve, not valve.trim.plate_diameter
        duties = [
            DutyFlow(point, *self.networks[point.name].at_duty(body, point.flow if has_plug else None, drilled))
            for point in self.points
        ]
        return Evaluation(self.case, valve, duties, self.error)

    def at(self, points: Sequence[Point]) -> "Evaluator":
        """A fresh evaluator for these duties only, which keeps no state from earlier valves."""
        return Evaluator(self.case, self.error, self.adjustments, points)
