"""The 1-D model's uncertainty, and every allowance for it that was set by judgement and not by a fit."""

import math
from typing import NamedTuple

import numpy as np

from trimsizer.case.given_trim import given_trim, listed, proportioned
from trimsizer.case.model import Case
from trimsizer_geometry.trims import Real, Trims, by_stage
from trimsizer_solvers.network.flow import ValveFlow

FULL_ERROR_MACH = 0.5  # below this, the error in a Mach number falls in proportion to it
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
# With flow to open, the jets between two sleeves that both have a quarter of the holes keep wavering in CFD, which then
# cannot confirm the design. This factor on its cost steers the search away from that pattern.
WAVERING_FACTOR, WAVERING_THINNING = 1.5, 4


def measurement_error(case: Case) -> float:
    """The model's error in the flow through one hole with the case's inlet shape, against published measurements."""
    section = case.given.trim
    holes = (section.last_bore or 1.0,) * max(len(listed(section.inlet_size)), 1)
    return case.calibration.error_against_measurement(given_trim(section) or proportioned(section, holes, 1, 1))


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
        of_cell = math.hypot(measurement_error(case), calibration.flow_error)
        # The flow through plates varies roughly as √(p² − p2²), so its error alters the pressure p after the valve.
        held = max(1 - (point.end_pressure / point.conditions.outlet_pressure) ** 2 for point in case.points)
        return cls(
            flow=min(multiple * math.hypot(of_cell, calibration.body.flow_error), 0.9),
            mach=multiple * calibration.mach_error,
            jet=multiple * calibration.choking_error / (1 - calibration.choking_error),
            outlet=multiple * math.hypot(calibration.body.outlet_error, held * of_cell),
            body=multiple * math.hypot(calibration.body.mach_error, held * of_cell),
        )

    @classmethod
    def for_sizing(cls, case: Case) -> "ModelError":
        multiple = case.given.limits.model_error
        return cls.of(case, 1.0 if multiple is None else multiple)

    def fastest(self, mach: Real, of_body: Real) -> Real:
        """The Mach number at the top of its uncertainty. `of_body` is the weight of the body's error in that stage."""
        return mach + np.hypot(self.mach, self.body * of_body) * np.minimum(mach / FULL_ERROR_MACH, 1.0)

    def jet_factor(self, of_body: Real) -> Real:
        return 1 + (self.jet**2 + (self.body * of_body) ** 2) ** 0.5


def body_error_weights(flow: ValveFlow, outlet_diameter: Real, has_cage: bool) -> Real:
    """The weight of the body's error in each stage.

    The body affects the last stage, and the early stages that the cross-flow in the cage bore or the gallery reaches.
    The last stage's weight grows with a fast cage bore, and with the drop in the body.
    """
    trims = flow.trims
    of_drop = np.log(np.maximum(flow.back_pressures[..., 1] / flow.outlet_pressure, 1)) / math.log(FITTED_BODY_RATIO)
    last = np.maximum(of_drop**2, 1.0)
    weights = np.zeros(trims.holes.shape)
    if has_cage and trims.direction == "outward":
        weights[..., :3] = OUTWARD_WEIGHTS[: trims.stages]
    elif has_cage:
        is_sparse = (trims.thinning != 1).any(axis=-1)
        weights[..., :3] = by_stage(is_sparse) * SPARSE_INWARD_WEIGHTS[: trims.stages]
        of_bore = (np.minimum(flow.bore_mach, 1) / FAST_BORE) ** 3
        widening = np.clip((outlet_diameter / trims.bore - 1) / (WIDE_OUTLET - 1), 0.0, 1.0)
        last = np.maximum(last, np.maximum(of_bore, SEAT_ROW_WEIGHT * widening * of_drop))
    weights[..., -1] = np.maximum(weights[..., -1], last)
    return weights


def wavering_cost(trims: Trims) -> Real:
    """The logarithm of `WAVERING_FACTOR` for a cage whose jets do not settle in CFD, and otherwise zero."""
    is_sparse = trims.thinning >= WAVERING_THINNING
    wavers = (is_sparse[..., 1:] & is_sparse[..., :-1]).any(axis=-1) & (trims.direction == "outward")
    return math.log(WAVERING_FACTOR) * wavers
