"""Fit the 1-D model's constants by least squares, and check them on held-out cells."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from trimsizer.calibration.body_fit import SectorComparison, compared_sector, fitted_body
from trimsizer.calibration.cells import SolvedCell
from trimsizer.calibration.error_fit import fitted_error
from trimsizer.calibration.measurements import LARGEST_EDGE, fitted_to_measurements, measurements, modelled_cd
from trimsizer.case.faults import CaseError, Fault
from trimsizer_geometry.trim import WELL_ROUNDED
from trimsizer_solvers.calibration import (
    COVERAGE,
    QUANTITIES,
    SHIPPED,
    BodyCalibration,
    Calibration,
    measured,
)
from trimsizer_solvers.network.coefficients import Body
from trimsizer_solvers.network.flow import excess_speed
from trimsizer_solvers.orifice.coefficients import MEANINGS, MEASURED, Coefficients
from trimsizer_solvers.orifice.solver import OrificeSolver, solve_cell
from trimsizer_solvers.protocol import FlowResult, SolverError

log = logging.getLogger("trimsizer")

HELD_OUT = 4  # every fourth cell is held out of the fit
SECTORS_HELD_OUT = 5  # every fifth sector; an odd number, since the shipped sectors alternate in direction
CHOKING_COVERAGE = 0.98  # higher than COVERAGE, since a design has several stages near choking
MIN_CHOKED_STAGES = 50  # with fewer choked stages, the shipped figure is kept
MIN_HELD_OUT = 10  # with fewer held-out cells, the stated error is no smaller than the shipped one
# Errors of these sizes have equal weight in the fit.
FLOW_SCALE, MACH_SCALE, CHOKED_MACH_SCALE = 0.008, 0.025, 0.04
JET_SCALE, SONIC_JET_SCALE, CHOKING_SCALE, PRESSURE_SCALE = 0.05, 0.08, 0.05, 0.1
PRIOR_SCALE = 0.15  # scale of a constant's distance from its shipped value, as a fraction of its allowed range
MAX_FLOW_RATIO = 2.0  # a flow that differs from the shipped model's by more than this factor is taken as a unit error


class Comparison(NamedTuple):
    cell: SolvedCell
    model: FlowResult
    held_out: bool = False

    @property
    def flow_error(self) -> float:
        return self.model.cell_mass_flow / self.cell.flow - 1

    def mach_errors(self, choked: bool) -> list[float]:
        """The errors in the stages that CFD found choked, or in the unchoked ones."""
        pairs = enumerate(zip(self.model.stages, self.cell.machs, strict=False))
        return [stage.mach - mach for index, (stage, mach) in pairs if self.cell.is_choked(index) == choked]


@dataclass(frozen=True)
class Fit:
    calibration: Calibration
    comparisons: Sequence[Comparison]
    sectors: Sequence[SectorComparison] = ()

    def group(self, held_out: bool) -> list[Comparison]:
        return [each for each in self.comparisons if each.held_out == held_out]


def calibrated(
    cells: Sequence[SolvedCell], start: Coefficients = SHIPPED.coefficients, measured_holes: bool = False
) -> Fit:
    """Fit the hole constants to the cells, and then the body constants to the sectors. Either set may be empty.

    With `measured_holes`, a single hole's constants are fitted to published measurements, and only the rest to the
    cells. Cells with sharp inlets are then excluded, since CFD is least reliable for a jet that separates at a corner.
    """
    sectors, cells = [cell for cell in cells if cell.sector], [cell for cell in cells if not cell.sector]
    if measured_holes:
        start, cells = fitted_to_measurements(start), well_rounded(cells)
    if cells or measured_holes or len(sectors) < SECTORS_HELD_OUT:
        _check_cells(cells)
    free = [name for name in Coefficients._fields if not (measured_holes and name in ("discharge", *MEASURED))]
    fit = judged(cells, _fitted_holes(cells, start, free)) if cells else Fit(SHIPPED, [])
    if measured_holes:
        fit = with_measurements(fit)
    if len(sectors) < SECTORS_HELD_OUT:
        if sectors:
            log.warning(
                "The body is not fitted: that needs %d sectors, but there are only %d.", SECTORS_HELD_OUT, len(sectors)
            )
        return fit
    training = [cell for number, cell in enumerate(sectors, 1) if number % SECTORS_HELD_OUT]
    return with_body(fit, sectors, fitted_body(training, fit.calibration.coefficients, SHIPPED.body.coefficients))


def well_rounded(cells: Sequence[SolvedCell]) -> list[SolvedCell]:
    return [cell for cell in cells if not cell.trim.is_sharp]


def with_measurements(fit: Fit) -> Fit:
    """Add the error bounds that cover 95 % of the measurements of trim-like holes, fitted or not."""
    known, errors = fit.calibration, {True: list[float](), False: list[float]()}
    for point in (point for point in measurements() if point.is_in_range):
        errors[point.edge >= WELL_ROUNDED].append(abs(modelled_cd(point, known.coefficients) / point.cd - 1))
    rounded, sharp = (
        _rounded_up(float(np.quantile(each, COVERAGE, method="inverted_cdf"))) for each in errors.values()
    )
    calibration = replace(
        known,
        source=f"published measurements of single holes, and {known.source}",
        ranges={**known.ranges, "rounding": (0.0, LARGEST_EDGE)},
        measurement_error=rounded,
        sharp_measurement_error=sharp,
    )
    return replace(fit, calibration=calibration)


def with_body(fit: Fit, sectors: Sequence[SolvedCell], body: Body) -> Fit:
    """Add the body, with error bounds that cover 95 % of the sectors. With few, the shipped bounds are the minimum."""
    both = [
        compared_sector(cell, fit.calibration.coefficients, body)._replace(held_out=not number % SECTORS_HELD_OUT)
        for number, cell in enumerate(sectors, 1)
    ]

    def band(errors: Sequence[float], shipped: float) -> float:
        width = float(np.quantile(np.abs(errors or [0.0]), COVERAGE, method="inverted_cdf"))
        return min(_rounded_up(max(width, shipped if len(errors) < 2 * MIN_HELD_OUT else 0.001)), 0.9)

    of_speeds = fitted_error(both, SHIPPED.body.of_speeds)
    calibration = BodyCalibration(
        source=f"{len(both)} solved sectors, {len(both) // SECTORS_HELD_OUT} of them left out of the fit",
        coefficients=body,
        flow_error=band([each.flow_error for each in both], SHIPPED.body.flow_error),
        mach_error=of_speeds.last_stage,
        outlet_error=band([each.speed_errors[1] for each in both], SHIPPED.body.outlet_error),
        collector_error=of_speeds.collector,
        cross_flow_error=of_speeds.cross_flow,
        sparse_error=of_speeds.sparse,
    )
    return Fit(replace(fit.calibration, body=calibration), fit.comparisons, both)


def _fitted_holes(cells: Sequence[SolvedCell], start: Coefficients, free: Sequence[str]) -> Coefficients:
    """Fit with a weak prior at `start`, so that a constant that the cells do not determine keeps its value."""
    training = [cell for number, cell in enumerate(cells, 1) if number % HELD_OUT]
    lowest, highest = (np.array([MEANINGS[name][end] for name in free]) for end in (0, 1))
    first = np.array([getattr(start, name) for name in free])

    def with_values(values: Iterable[float]) -> Coefficients:
        return start._replace(**dict(zip(free, map(float, values), strict=True)))

    def residuals(values: Iterable[float], /) -> list[float]:
        model = OrificeSolver(with_values(values))
        pulls = (np.array(values) - first) / (PRIOR_SCALE * (highest - lowest))
        return [*pulls, *(error for cell in training for error in _scaled_errors(compared(cell, model)))]

    log.info("Fitting to %d cells, with %d held out as a check.", len(training), len(cells) - len(training))
    steps = np.full(len(free), 1e-4)
    found = least_squares(
        residuals, first, bounds=(lowest, highest), diff_step=steps, loss="soft_l1", ftol=1e-6, x_scale=highest - lowest
    )
    if not found.success:
        raise SolverError(f"The fit did not converge: {found.message} Check the results for a wrong row.")
    return with_values(found.x.round(3))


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
        layouts=tuple(sorted({cell.trim.layout for cell in cells})),
        choking_error=_choking_error(cells, coefficients),
        jet_persistence=_jet_persistence(both),
    )
    return Fit(calibration, both)


def compared(cell: SolvedCell, model: OrificeSolver) -> Comparison:
    return Comparison(cell, model.solve(cell.trim, cell.point.gas, cell.point.conditions))


def _check_cells(cells: Sequence[SolvedCell]) -> None:
    if len(cells) < HELD_OUT:
        message = (
            f"contain {len(cells)} solved cells. A fit needs at least {HELD_OUT}, so that one can be held out as a "
            "check."
        )
        raise CaseError("The results", [Fault((), message)])
    for cell in cells:
        factor = 1 / (1 + compared(cell, OrificeSolver()).flow_error)
        if not 1 / MAX_FLOW_RATIO < factor < MAX_FLOW_RATIO:
            message = (
                f"{cell.name} passes {factor:.3g} times the 1-D model's flow. Check the unit, and that the flow is "
                "for a whole cell, which has two holes per stage; a quarter cell has half a hole."
            )
            raise cell.case.origin.error([Fault((), message)])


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
    """Return the bound that covers COVERAGE of both the fitted and the held-out errors, rounded up to 0.001."""
    widths = [float(np.quantile(np.abs(group), COVERAGE, method="inverted_cdf")) for group in errors if group]
    floor = shipped if len(errors[1]) < MIN_HELD_OUT else 0.001
    return _rounded_up(max([*widths, floor]))


def _rounded_up(width: float) -> float:
    return math.ceil(round(1000 * width, 6)) / 1000


def _jet_persistence(comparisons: Sequence[Comparison]) -> float:
    """Fit `jet_persistence` as a median over the cells whose last stage is notably slower than the one before it."""
    gains = []
    for cell, model, held_out in comparisons:
        *_, ahead, last = (stage.jet_mach for stage in model.stages * 2)
        if cell.jet_machs and not held_out and (excess := excess_speed(ahead, last)) > 0.15:
            gains.append((cell.jet_machs[-1] / last - 1) / excess)
    return round(float(np.clip(np.median(gains), 0, 1)), 3) if len(gains) >= MIN_HELD_OUT else SHIPPED.jet_persistence


def choking_ratios(cells: Sequence[SolvedCell], coefficients: Coefficients) -> list[float]:
    """Return the model's choking ratios in the stages that CFD found choked."""
    ratios = []
    for cell in (cell for cell in cells if cell.choked):
        ends = cell.point.conditions
        links = solve_cell(cell.trim, coefficients, cell.point.stream, ends.inlet_pressure, ends.outlet_pressure)[1]
        ratios += links.choking_ratio[np.array(cell.choked, dtype=bool)].tolist()
    return ratios


def _choking_error(cells: Sequence[SolvedCell], coefficients: Coefficients) -> float:
    """How far under 1 the model's choking ratio may be in a choked stage."""
    if len(ratios := choking_ratios(cells, coefficients)) < MIN_CHOKED_STAGES:
        return SHIPPED.choking_error
    return min(_rounded_up(max(1 - float(np.quantile(ratios, 1 - CHOKING_COVERAGE, method="inverted_cdf")), 0)), 0.9)


def _ranges(comparisons: Sequence[Comparison]) -> dict[str, tuple[float, float]]:
    seen: dict[str, list[float]] = {key: [] for key in QUANTITIES}
    for cell, model, _ in comparisons:
        gamma = cell.point.stream.at(cell.point.conditions.inlet_pressure).gamma
        for key, values in measured(
            cell.trim, cell.point.conditions, gamma, [s.reynolds for s in model.stages]
        ).items():
            seen[key] += values
    return {key: (float(f"{min(values):.3g}"), float(f"{max(values):.3g}")) for key, values in seen.items() if values}
