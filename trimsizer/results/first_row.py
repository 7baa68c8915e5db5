"""Warns of a duty that opens less than one row.

The plug then throttles only the innermost holes, and baffles cannot help.
"""

import math

from scipy.optimize import brentq

from trimsizer.rating.capacity import MIN_OPEN_ROWS
from trimsizer.rating.evaluation import Evaluation, Evaluator
from trimsizer_geometry import Trim
from trimsizer_geometry.trims import Trims
from trimsizer_solvers.network.flow import ValveFlow

MIN_OPENING = 0.03  # fraction of the hole diameter; the model is not valid below it


def first_row_warning(trim: Trim, evaluation: Evaluation, evaluator: Evaluator) -> tuple[str, list[str]]:
    """The duty with the least opening, and a warning if that is under one row.

    Partly covered holes are modelled as smaller ones.
    """
    point, _, running = min(evaluation.duties, key=lambda duty: duty.running.open_rows)
    if running.open_rows >= MIN_OPEN_ROWS or trim.stages == 1:
        return point.name, []
    trims = Trims.of(trim)
    index = trims.stage_at_plug

    def solved(opening: float) -> ValveFlow:
        holes = trims.holes.copy()
        holes[:, index] *= opening
        path = evaluator.path(trims, evaluation.piping, holes)
        return evaluator.network(point).at_travel(path, trim.share_at(1 / trim.rows))[0]

    def excess(opening: float) -> float:
        return math.log(solved(opening).mass_flow / running.mass_flow)

    opening = MIN_OPENING if excess(MIN_OPENING) >= 0 else float(brentq(excess, MIN_OPENING, 1.0, rtol=1e-3))
    stage = solved(opening).mean.stages[index]
    behaviour = "chokes" if stage.choked else f"runs at Mach {stage.mach:.2f}"
    ratio = stage.inlet_pressure / stage.outlet_pressure
    return point.name, [
        "With less than one row of holes open, the stage next to the plug takes a pressure ratio of about"
        f" {ratio:.3g}, and {behaviour}."
    ]
