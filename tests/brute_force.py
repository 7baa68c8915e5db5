"""Every combination of drills and rows for a case that gives its other sizes.

It shares only the constraints and the objective with `size`.
"""

import math
from itertools import combinations_with_replacement

from trimsizer.design import PipingRecord
from trimsizer.sizing.constraints import constraints, flow_margin
from trimsizer.sizing.constraints.base import missed
from trimsizer.sizing.evaluate import PipedValve
from trimsizer.sizing.objective import trim_cost
from trimsizer.sizing.search import sizing_evaluator
from trimsizer_geometry import Trim, drilling_faults, with_shape

CHOKED_HARD = 1.12  # a cell's jet Mach number, beyond what any body could relieve


def least_cost(case, stage_counts, row_counts, pitch, below):
    """The least cost of a trim that meets every constraint, or `below` if none costs less than that.

    `pitch` is the case's, as a round cage bore has widened it.
    """
    given, (point,) = case.given, case.points
    section, evaluate, listed = given.trim, sizing_evaluator(case), constraints(case, sizing=True)
    sizes = {"outlet_diameter_m": given.valve.outlet_diameter, "pipe_inner_diameter_m": given.pipe.inner_diameter}
    piping, last = PipingRecord(**sizes, pipe_wall_m=given.pipe.wall), section.last_bore
    needed = point.flow * (1 + flow_margin(case, sizing=True)) / (1 - evaluate.error.flow)
    drills = [round(section.bore_step * n, 9) for n in range(1, round(last / section.bore_step) + 1)]
    drills = [each for each in drills if each > last / 4]

    def trim(holes, per_row, rows, shape="cylindrical"):
        sleeves = section.wall, section.gap, section.fillet_ratio
        pattern = {"pitch": pitch, "row_spacing": section.row_pitch}
        return with_shape(Trim((*holes, last), per_row, rows, *sleeves, direction=section.direction, **pattern), shape)

    for holes in (each for stages in stage_counts for each in combinations_with_replacement(drills, stages - 1)):
        cell = case.model.solve(trim(holes, 100, 1, "planar"), point.gas, point.conditions)
        if max(stage.jet_mach for stage in cell.stages[:-1] or cell.stages) > CHOKED_HARD:
            continue
        for rows in row_counts:
            about = 2 * needed / (cell.cell_mass_flow * rows)
            per_row = max(math.floor(0.95 * about), 6)
            while per_row <= 1.3 * about and trim_cost(trial := trim(holes, per_row, rows)) < below:
                if drilling_faults(trial):
                    per_row += 1
                    continue
                found = evaluate(PipedValve(trial, piping))
                if not (misses := missed(listed, found)):
                    below = trim_cost(trial)
                elif (short := needed / found.duties[0].opened.mass_flow) > 1:
                    per_row = max(per_row, math.floor(per_row * short**0.7) - 1)
                elif any(
                    each.violation(value) > 0.06
                    for each in misses
                    if each.name in ("choking_ratio", "mach")
                    for value in each.values(found)
                ):
                    break  # more holes in a row change a stage's speed by less than that
                per_row += 1
    return below
