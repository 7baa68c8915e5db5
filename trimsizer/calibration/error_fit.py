"""Fit the error that is left in the body's model, as a function of the design."""

from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np
from scipy.optimize import minimize

from trimsizer.calibration.body_fit import CHOKING_MACH, SectorComparison
from trimsizer.rating.uncertainty import FULL_ERROR_MACH
from trimsizer_solvers.calibration import COVERAGE
from trimsizer_solvers.network.body_error import BodyError, measures

DEVIATIONS = NormalDist().inv_cdf((1 + COVERAGE) / 2)
SOLVER_NOISE = 0.005  # the standard deviation of a stage's speed between two solutions, whatever the body
MIN_STAGES = 20  # for each constant. With fewer that bear on it, it is no smaller than the shipped one


def stage_errors(comparison: SectorComparison) -> Iterator[tuple[int, float]]:
    """Each fast but unchoked stage that the sector reports, and how much faster its fastest row is than the model's."""
    sector, modelled = comparison.sector, comparison.model.highest("mach")
    last = len(modelled) - 1
    solved = dict(enumerate(sector.fastest_machs)) or {last: max(sector.row_machs)}
    for stage, mach in solved.items():
        is_choked = comparison.cell.machs and comparison.cell.machs[stage] >= CHOKING_MACH
        if modelled[stage] > FULL_ERROR_MACH and not is_choked:
            yield stage, float(np.log(mach / modelled[stage]))


def fitted_error(comparisons: Sequence[SectorComparison], shipped: BodyError) -> BodyError:
    """By maximum likelihood, for errors that are normal about zero, with the bounds' variance."""
    found = [
        (error, [float(measure[stage]) for measure in measures(each.model)])
        for each in comparisons
        for stage, error in stage_errors(each)
    ]
    errors = np.array([error for error, _ in found])
    squares = np.reshape([sizes for _, sizes in found], (-1, len(shipped))) ** 2

    def improbability(bounds: np.ndarray) -> float:
        variances = SOLVER_NOISE**2 + squares @ (bounds / DEVIATIONS) ** 2
        return float((np.log(variances) + errors**2 / variances).sum())

    bounds = np.abs(minimize(improbability, np.full(len(shipped), 0.1), method="Nelder-Mead").x)
    is_known = np.count_nonzero(squares, axis=0) >= MIN_STAGES
    return BodyError(*np.where(is_known, bounds, np.maximum(bounds, shipped)).clip(max=0.9).round(3).tolist())
