"""Least squares on the 1-D model's constants, judged on cells that it was not shown."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from trimsizer.calibration.cells import SolvedCell
from trimsizer.case.faults import CaseError, Fault
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.orifice.calibration import COVERAGE, QUANTITIES, SHIPPED, Calibration, layout_name, measured
from trimsizer_solvers.orifice.coefficients import MEANINGS, Coefficients
from trimsizer_solvers.protocol import FlowResult, SolverError

log = logging.getLogger("trimsizer")

HELD_OUT = 4  # every such cell is left out of the fit
ENOUGH_CHECKS = 10  # cells left out, below which the band is not taken to be narrower than the shipped one
# Errors of these sizes weigh the same in the fit.
FLOW_SCALE, MACH_SCALE, CHOKED_MACH_SCALE = 0.008, 0.025, 0.04
JET_SCALE, SONIC_JET_SCALE, CHOKING_SCALE, PRESSURE_SCALE = 0.05, 0.08, 0.05, 0.1
PRIOR_SCALE = 0.15  # of a constant's allowed range, as its distance from the shipped value
WILDEST_FLOW = 2.0  # the factor on the shipped model's flow past which a result is taken for a slip of unit


class Comparison(NamedTuple):
    cell: SolvedCell
    model: FlowResult
    held_out: bool = False

    @property
    def flow_error(self) -> float:
        return self.model.cell_mass_flow / self.cell.flow - 1

    def mach_errors(self, choked: bool) -> list[float]:
        """Of the stages that the other solver found choked, or of the rest."""
        pairs = enumerate(zip(self.model.stages, self.cell.machs, strict=False))
        return [stage.mach - mach for index, (stage, mach) in pairs if self.cell.is_choked(index) == choked]


@dataclass(frozen=True)
class Fit:
    calibration: Calibration
    comparisons: Sequence[Comparison]

    def group(self, held_out: bool) -> list[Comparison]:
        return [each for each in self.comparisons if each.held_out == held_out]


def calibrated(cells: Sequence[SolvedCell], start: Coefficients = SHIPPED.coefficients) -> Fit:
    """Each constant is drawn lightly towards `start`, so that one on which the cells say nothing keeps its value."""
    _refuse_unfit(cells)
    shown = [cell for number, cell in enumerate(cells, 1) if number % HELD_OUT]
    least, most = (np.array([MEANINGS[name][end] for name in Coefficients._fields]) for end in (0, 1))

    def residuals(values: Iterable[float], /) -> list[float]:
        model = OrificeSolver(trial := Coefficients(*map(float, values)))
        pulls = (np.array(trial) - start) / (PRIOR_SCALE * (most - least))
        return [*pulls, *(error for cell in shown for error in _scaled_errors(compared(cell, model)))]

    log.info("Fitting to %d cells, with %d left out as a check.", len(shown), len(cells) - len(shown))
    steps = np.full(len(start), 1e-4)
    found = least_squares(
        residuals, start, bounds=(least, most), diff_step=steps, loss="soft_l1", ftol=1e-6, x_scale=most - least
    )
    if not found.success:
        raise SolverError(f"The fit did not converge: {found.message} Look for a wrong row.")
    return judged(cells, Coefficients(*(round(float(value), 3) for value in found.x)))


def judged(cells: Sequence[SolvedCell], coefficients: Coefficients) -> Fit:
    model = OrificeSolver(coefficients)
    both = [compared(cell, model)._replace(held_out=not number % HELD_OUT) for number, cell in enumerate(cells, 1)]
    groups = [[each for each in both if each.held_out == held_out] for held_out in (False, True)]
    flows = [[each.flow_error for each in group] for group in groups]
    machs = [[error for each in group for error in each.mach_errors(choked=False)] for group in groups]
    calibration = Calibration(
        source=f"{len(cells)} solved cells, {len(groups[1])} of them left out of the fit",
        coefficients=coefficients,
        flow_error=min(_band(flows, SHIPPED.flow_error), 0.9),
        mach_error=min(_band(machs, SHIPPED.mach_error), 1.0),
        ranges=_ranges(both),
        layouts=tuple(sorted({layout_name(cell.trim) for cell in cells})),
    )
    return Fit(calibration, both)


def compared(cell: SolvedCell, model: OrificeSolver) -> Comparison:
    return Comparison(cell, model.solve(cell.trim, cell.point.gas, cell.point.conditions))


def _refuse_unfit(cells: Sequence[SolvedCell]) -> None:
    if len(cells) < HELD_OUT:
        message = f"hold {len(cells)} solved cells. A fit needs at least {HELD_OUT}, so that one can be left out."
        raise CaseError("The results", [Fault((), message)])
    for cell in cells:
        factor = 1 / (1 + compared(cell, OrificeSolver()).flow_error)
        if not 1 / WILDEST_FLOW < factor < WILDEST_FLOW:
            message = f"{cell.name} passes {factor:.3g} times the 1-D model's flow. A cell has two holes in each stage,"
            raise cell.case.origin.error([Fault((), f"{message} and a quarter cell half of one. Is the unit right?")])


def _scaled_errors(comparison: Comparison) -> Iterator[float]:
    cell = comparison.cell
    yield comparison.flow_error / FLOW_SCALE
    for index, stage in enumerate(comparison.model.stages):
        if cell.machs:
            yield (stage.mach - cell.machs[index]) / (CHOKED_MACH_SCALE if cell.is_choked(index) else MACH_SCALE)
        if cell.jet_machs:
            yield (stage.jet_mach - cell.jet_machs[index]) / (
                JET_SCALE if cell.jet_machs[index] < 1 else SONIC_JET_SCALE
            )
        if cell.choked:  # by how far the model is on the wrong side of choking
            # CFD also calls a last stage choked for its pressure ratio alone, which the model has as a separate check.
            by_its_jet = cell.jet_machs and index == cell.trim.stages - 1
            choked = cell.jet_machs[index] >= 1 if by_its_jet else cell.choked[index]
            yield (min if choked else max)(stage.jet_mach - 1, 0) / CHOKING_SCALE
        if cell.jet_pressures:
            yield (stage.inlet_pressure / cell.jet_pressures[index] - 1) / PRESSURE_SCALE


def _band(errors: Sequence[Sequence[float]], shipped: float) -> float:
    """It holds its share of the errors in the fit, and of those left out. It is rounded up to 0.001."""
    widths = [float(np.quantile(np.abs(group), COVERAGE, method="inverted_cdf")) for group in errors if group]
    floor = shipped if len(errors[1]) < ENOUGH_CHECKS else 0.001
    return math.ceil(round(1000 * max([*widths, floor]), 6)) / 1000


def _ranges(comparisons: Sequence[Comparison]) -> dict[str, tuple[float, float]]:
    seen: dict[str, list[float]] = {key: [] for key in QUANTITIES}
    for cell, model, _ in comparisons:
        gamma = cell.point.stream.at(cell.point.conditions.inlet_pressure).gamma
        for key, values in measured(
            cell.trim, cell.point.conditions, gamma, [s.reynolds for s in model.stages]
        ).items():
            seen[key] += values
    return {key: (float(f"{min(values):.3g}"), float(f"{max(values):.3g}")) for key, values in seen.items() if values}
