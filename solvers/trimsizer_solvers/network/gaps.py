"""Part travel without baffles.

The plug covers the innermost sleeve alone. Gas still passes the other sleeves' holes in the covered rows, and runs
along the gaps to or from the open ones. Here each gap is two chambers, one over the open rows and one over the covered,
joined by the gap's cross-section. Every path passes a flow in proportion to its area and to √Δ(p²).
"""

import math

import numpy as np

from trimsizer_geometry.trims import Real, Trims
from trimsizer_solvers.protocol import SolverError

MAX_STEPS = 500


def open_row_fractions(trims: Trims, share: float, gap_discharge: float) -> Real:
    """Each stage's fraction of the flow that passes the open rows, in one trim with `share` of its holes uncovered.

    Each path is given the conductance that it had at the last step, and the linear network is solved again.
    """
    count = trims.stages
    if count == 1 or share >= 1:
        return np.ones(count)
    towards_plug = slice(None, None, 1 if trims.direction == "inward" else -1)
    holes = trims.hole_areas[0, towards_plug]
    gaps = trims.gaps[0, towards_plug]
    sections = math.pi * (trims.diameters[0, towards_plug][:-1] - gaps) * gaps

    # The nodes are the annulus, the open chambers, the cage bore, and then the covered chambers.
    opened = [*range(count + 1)]
    covered = [0, *range(count + 1, 2 * count)]
    nodes = np.eye(2 * count)
    incidence = nodes[opened[:-1] + covered[:-1] + covered[1:]] - nodes[opened[1:] + covered[1:] + opened[1:-1]]
    free = incidence[:, opened[1:-1] + covered[1:]]
    supply = incidence[:, 0]
    areas = np.concatenate([share * holes, (1 - share) * holes[:-1], gap_discharge * sections])
    conductances = areas
    for _ in range(MAX_STEPS):
        weighted = free.T * conductances
        drops = supply - free @ np.linalg.solve(weighted @ free, weighted @ supply)
        flows = conductances * drops
        conductances = areas / np.sqrt(np.abs(drops) + 1e-10)
        if np.abs(conductances * drops - flows).max() < 3e-7 * flows[count - 1]:
            return (flows[:count] / flows[count - 1])[towards_plug].copy()
    raise SolverError("The flow along the gaps does not converge. Please report the case.")
