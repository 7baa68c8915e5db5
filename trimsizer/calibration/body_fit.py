"""Fit the body's constants by least squares, and check them on held-out sectors.

To exclude the holes' own error, each network is first adjusted to the periodic cell that was solved on the sector's
mesh.
"""

import logging
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from trimsizer.calibration.cells import SolvedCell
from trimsizer.calibration.sectors import SolvedSector
from trimsizer_solvers.network.adjustment import Adjustment, StageFactors
from trimsizer_solvers.network.coefficients import BODY_MEANINGS, OWN_CONSTANTS, SHARED_CONSTANTS, Body
from trimsizer_solvers.network.ducts import axial_ducts
from trimsizer_solvers.network.flow import ValveFlow
from trimsizer_solvers.network.solve import FlowPath, Network
from trimsizer_solvers.orifice.coefficients import Coefficients
from trimsizer_solvers.orifice.solver import OrificeSolver
from trimsizer_solvers.protocol import SolverError

log = logging.getLogger("trimsizer")

# Errors of these sizes have equal weight in the fit.
FLOW_SCALE, ROW_FLOW_SCALE, ROW_MACH_SCALE, SPEED_SCALE = 0.005, 0.02, 0.02, 0.06
CHOKING_MACH = 0.9  # the mean Mach number in a last stage whose jets are about sonic
PRIOR_SCALE = 0.5  # scale of a constant's distance from its shipped value, as a fraction of its allowed range


class SectorComparison(NamedTuple):
    cell: SolvedCell
    model: ValveFlow
    held_out: bool = False

    @property
    def sector(self) -> SolvedSector:
        assert self.cell.sector
        return self.cell.sector

    @property
    def is_unchoked(self) -> bool:
        """Whether the cell's last stage is unchoked. Past choking, Mach numbers level off and transfer poorly."""
        return not self.cell.machs or self.cell.machs[-1] < CHOKING_MACH

    @property
    def flow_error(self) -> float:
        return float(self.model.mass_flow / self.sector.flow - 1)

    @property
    def mach_errors(self) -> list[float]:
        """The error in the last-stage Mach number of each row."""
        ours = self.model.by_row()[1].links.mach[self.sector.rows, -1]
        return list((ours - self.sector.row_machs).tolist())

    @property
    def speed_errors(self) -> list[float]:
        """Logarithmic errors in the Mach number after the sleeves, in the outlet and in the pipe."""
        return [math.log(ours / solved) for ours, solved in zip(self.model.speeds, self.sector.speeds, strict=True)]


def compared_sector(cell: SolvedCell, holes: Coefficients, body: Body) -> SectorComparison:
    return _compared(cell, *_adjusted(cell, holes), body)


def fitted_body(training: Sequence[SolvedCell], holes: Coefficients, start: Body) -> Body:
    """Fit with a weak prior at `start`, so that a constant that the sectors do not determine keeps its value.

    A direction with no sectors keeps all its constants.
    """
    log.info("Fitting the body to %d sectors.", len(training))
    directions = [way for way in Body._fields if any(cell.trim.direction == way for cell in training)]
    free = [(name, directions) for name in SHARED_CONSTANTS]
    free += [(name, [way]) for way in directions for name in OWN_CONSTANTS[way]]
    lowest, highest = (np.array([BODY_MEANINGS[name][end] for name, _ in free]) for end in (0, 1))
    networks = [(cell, *_adjusted(cell, holes)) for cell in training]

    def body_with(values: NDArray[np.float64]) -> Body:
        changes: dict[str, dict[str, float]] = {way: {} for way in Body._fields}
        for (name, ways), value in zip(free, values.tolist(), strict=True):
            for way in ways:
                changes[way][name] = value
        return Body(*(getattr(start, way)._replace(**changes[way]) for way in Body._fields))

    def residuals(fractions: NDArray[np.float64], /) -> list[float]:
        trial = body_with(lowest + (fractions - 1) * (highest - lowest))
        comparisons = (_compared(*each, trial) for each in networks)
        return [*(fractions - first) / PRIOR_SCALE, *(error for each in comparisons for error in _scaled_errors(each))]

    shipped = np.array([getattr(getattr(start, ways[0]), name) for name, ways in free])
    first = 1 + (shipped - lowest) / (highest - lowest)  # from 1 to 2, so that a relative step is never zero
    found = least_squares(
        residuals, first, bounds=(1, 2), diff_step=np.full(len(first), 1e-3), loss="soft_l1", ftol=1e-4
    )
    if not found.success:
        raise SolverError(f"The fit of the body did not converge: {found.message} Check the results for a wrong row.")
    return body_with(np.round(lowest + (found.x - 1) * (highest - lowest), 3))


def _adjusted(cell: SolvedCell, holes: Coefficients) -> tuple[Network, FlowPath]:
    assert cell.sector
    point = cell.point
    ours = OrificeSolver(holes).solve(cell.trim, point.gas, point.conditions)
    stages = tuple(StageFactors(mach / stage.mach) for mach, stage in zip(cell.machs, ours.stages, strict=False))
    adjustment = Adjustment(cell.flow / ours.cell_mass_flow, stages)
    return Network(point.stream, point.conditions, adjustment), FlowPath.of(cell.sector.valve, holes)


def _compared(cell: SolvedCell, network: Network, path: FlowPath, body: Body) -> SectorComparison:
    assert cell.sector
    valve = cell.sector.valve
    path = path._replace(ducts=axial_ducts(path.trims, valve.casing, body))
    return SectorComparison(cell, network.at_travel(path, valve.travel)[0])


def _scaled_errors(comparison: SectorComparison) -> Iterator[float]:
    """Yield the weighted residuals. Each sector has the same weight, whatever its number of rows."""
    sector, model = comparison.sector, comparison.model
    weight = math.sqrt(3 / len(sector.row_flows))
    yield comparison.flow_error / FLOW_SCALE
    yield from (weight * error / ROW_MACH_SCALE for error in comparison.mach_errors)
    rows = model.by_row()[1]
    yield from weight * (rows.cell_flow[sector.rows] / model.mean_cell_flow - sector.row_flows) / ROW_FLOW_SCALE
    gains = np.log(rows.links.jet_mach[sector.rows, 0] / rows.links.mach[sector.rows, 0] / sector.row_contractions)
    yield from weight * (gains - gains.mean()) / SPEED_SCALE
    if sector.fastest_machs:
        yield from (model.highest("mach") - sector.fastest_machs)[:-1] / ROW_MACH_SCALE
    cage, outlet, pipe = comparison.speed_errors
    yield from (cage / SPEED_SCALE, 2 * outlet / SPEED_SCALE, pipe / SPEED_SCALE / 2)
