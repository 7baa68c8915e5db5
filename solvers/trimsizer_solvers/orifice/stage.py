"""One stage at a known flow: from the pressure after it to the pressure ahead of it."""

from math import pi, sqrt
from typing import NamedTuple

from trimsizer_geometry.trim import HOLES_PER_CELL
from trimsizer_solvers.gas import GasState
from trimsizer_solvers.orifice.hole import Hole
from trimsizer_solvers.protocol import SolverError


class Stage(NamedTuple):
    """All that does not depend on the flow."""

    bore: float
    hole: Hole
    widening: float  # 1/Cd − 1 falls with this power of p/p0, which is 1 for a free jet
    feed: float  # what cross-flow does to Cd
    skew: float  # and to the Mach numbers, since gas that enters from the side crowds against one wall
    kept: float  # shares of the jet's head, as `handover` gives them
    lost: float
    fading: float


class Link(NamedTuple):
    """A stage at one flow. From `exit_pressure` on, its fields are those of `StageFlow`."""

    bore: float
    inlet_pressure: float  # total
    exit_pressure: float  # static
    mach: float
    choked: bool
    jet_mach: float
    reynolds: float
    discharge_coefficient: float


def solve_stage(stage: Stage, gas: GasState, cell_flow: float, after: float, mixing: float) -> Link:
    """Find the jet's Mach number, by secants on its square.

    The jet's static pressure p obeys  after = p (p0/p)^(kept − lost) + mixing × its exit velocity.
    This is the inner loop of every rating and search, so the relations of `compressible` are written out.
    """
    bore, hole, widening, feed, skew, kept, lost, fading = stage
    _, flow_work, gamma, _, viscosity = gas
    flux = cell_flow / (HOLES_PER_CELL * pi / 4 * bore * bore)
    reynolds = flux * bore / viscosity
    contraction = 1 / hole.discharge_coefficient(reynolds) - 1
    half, power = (gamma - 1) / 2, gamma / (gamma - 1)
    load = (flux / after) ** 2 * flow_work / gamma  # M² (1 + half M²) of uniform flow at `after`

    # A narrow gap takes part of the drop. Hole and gap together choke at the critical ratio.
    carried = kept * (1 + half) ** (-power * fading) - lost
    choking = ((1 + half) ** (1 / (1 - carried)) - 1) / half if carried < 0 else 1.0

    before, error_before = 0.0, -load
    guess = load * ((1 + contraction) / feed) ** 2
    square = min(guess / (1 + half * guess * 0.8), choking)
    for _ in range(60):
        heating = 1 + half * square
        expansion = heating**power
        cd = feed / (1 + contraction * expansion**-widening)
        if mixing:
            speed = sqrt(square * gamma * flow_work / heating) * (1 - hole.filling * (1 - cd / feed))
            passing = cd * (1 - mixing * speed / after)
        else:
            passing = cd * expansion ** (lost - kept * expansion**-fading)
        error = square * heating * passing * passing - load
        choked = square == choking and error <= 0
        if choked or -1e-9 <= error / load <= 1e-9 or error == error_before:
            break
        before, error_before, square = square, error, square - error * (square - before) / (error - error_before)
        if not before / 4 <= square <= choking:
            square = choking if square > choking else before / 4
    else:
        raise SolverError(f"The 1-D model does not converge in a {bore * 1e3:g} mm hole. Please report the case.")

    static = flux / (cd * sqrt(square * gamma * heating / flow_work))
    uniform = square * heating * cd * cd
    mach = sqrt(2 * uniform / (1 + sqrt(1 + 4 * half * uniform)))
    return Link(bore, static * expansion, static, mach * skew, choked, sqrt(square) * skew, reynolds, cd)
