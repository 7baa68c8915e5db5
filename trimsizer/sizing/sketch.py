"""A rough trim, described by areas so that it carries over to other drills and stage counts.

The search starts from one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trimsizer.case.given_trim import holes_around, listed
from trimsizer.case.model import Case
from trimsizer.sizing.constraints import flow_margin
from trimsizer.sizing.constraints.velocity import DEFAULT_KINETIC_ENERGY
from trimsizer.sizing.duties import pressure_ratio, rough_last_area, turndown
from trimsizer.sizing.family import Family
from trimsizer.sizing.proportions import DEFAULT_AREA_RATIO
from trimsizer.sizing.shop import DEFAULT_HOLE_DEPTH
from trimsizer.sizing.variables import TAPER, WALL_FACTOR, Layout
from trimsizer_geometry import Trim
from trimsizer_geometry.characteristic import tapered_opening

THINNINGS = (1, 2, 4)  # the 1-D model is fitted no further
DRILL_ROOM = 1.03  # a stage is thinned unless its holes are this much over the smallest that they may be
# These only start the search.
ROWS_PER_ROOT_HOLE = 0.4
LINEAR_TURNDOWN, MAX_STARTING_ROWS = 7.0, 11
RIM_PITCH = 1.5  # of an outward trim's first holes, in their diameters


class Sketch(NamedTuple):
    areas: Sequence[float]  # of each stage's holes
    stroke: float
    bore: float = 0.0  # zero for plates
    taper: float = 1.0
    wall_factor: float = 1.0

    @classmethod
    def of(cls, trim: Trim, values: Sequence[float]) -> "Sketch":
        areas = [trim.hole_area(stage) for stage in range(trim.stages)]
        return cls(areas, trim.stroke, trim.cage_bore or 0.0, values[TAPER], values[WALL_FACTOR])

    def with_stages(self, stages: int) -> "Sketch":
        """A sketch with this many stages, the same last stage and about the same flow."""
        if (count := len(self.areas)) == stages:
            return self
        known = np.log(self.areas)
        areas = np.exp(np.interp(np.linspace(1, 0, stages)[::-1], np.linspace(1, 0, count)[::-1], known))
        if stages > 1:
            wanted = sum(area**-2 for area in self.areas) - areas[-1] ** -2
            areas[:-1] *= math.sqrt(sum(areas[:-1] ** -2) / max(wanted, areas[-1] ** -2 / 2))
        return self._replace(areas=np.minimum(areas, areas[-1]).tolist())


def last_area(case: Case, stages: int) -> float:
    """The approximate hole area of the last stage, including the flow margin."""
    default = math.inf if case.given.trim.shape == "planar" else DEFAULT_KINETIC_ENERGY
    area = rough_last_area(case, stages, case.given.limits.kinetic_energy or default)
    return area * (1 + flow_margin(case, sizing=True))


def first_sketch(family: Family, stages: int) -> Sketch:
    """A first guess, in which the stages take equal pressure ratios."""
    case, area = family.case, last_area(family.case, stages)
    ratio = max(map(pressure_ratio, case.checked_points)) ** (1 / stages)
    areas = [area * ratio**-ahead for ahead in range(stages - 1, -1, -1)]
    span = turndown(case)
    taper = max(span / LINEAR_TURNDOWN, 1.0) ** 1.2 if family.section.characteristic == "fitted" else 1.0
    rows = ROWS_PER_ROOT_HOLE * math.sqrt(area / (math.pi / 4 * family.last_hole**2))
    rows = max(rows / _fill(family, taper), min(1.2 * span, MAX_STARTING_ROWS))
    return Sketch(areas, rows * family.min_row_pitch, taper=taper)


def laid_out(family: Family, sketch: Sketch, thinning: tuple[float, ...] = ()) -> tuple[Layout, list[float]]:
    """The layout for a sketch, and the values of its variables.

    By default the thinning is the case's, or is chosen to suit.
    """
    stages, counts = len(sketch.areas), listed(family.section.holes_per_row)
    if counts[1:]:
        thinning = tuple(counts[-1] / count for count in counts)
    elif not thinning:
        full = Layout(family, (1,) * stages)
        thinning = thinning_for(full, _values(full, sketch), sketch)
    layout = Layout(family, thinning)
    return layout, _values(layout, sketch)


def thinning_for(layout: Layout, values: Sequence[float], sketch: Sketch) -> tuple[float, ...]:
    """For each stage, the smallest thinning that makes its holes large enough to drill through its wall.

    A thinning of 2 means half as many holes per row as the last stage has.
    """
    family, trim, chosen = layout.family, layout.trim(values, is_real=False), []
    if family.section.holes_per_row:
        return layout.thinning
    depth = math.inf if family.section.wall else family.case.given.limits.hole_depth or DEFAULT_HOLE_DEPTH
    for stage, area in enumerate(sketch.areas[:-1]):
        least = DRILL_ROOM * max(family.min_hole, trim.wall_of(stage) / depth)
        hole = family.last_hole * math.sqrt(area / sketch.areas[-1])
        fitting = [each for each in THINNINGS if hole * math.sqrt(each) <= 1.1 * family.last_hole] or [1]
        chosen.append(next((each for each in fitting if hole * math.sqrt(each) >= least), fitting[-1]))
    return (*chosen, 1)


def _fill(family: Family, taper: float) -> float:
    """The number of holes, as a fraction of the number that full rows would have."""
    return 1 / math.log(ratio) if (ratio := family.pattern.rangeability) else tapered_opening(taper, 1.0)


def _values(layout: Layout, sketch: Sketch) -> list[float]:
    family, last = layout.family, layout.family.last_hole
    least, most = np.array([each[:2] for each in layout.variables], float).T
    places = sketch.areas[-1] / (math.pi / 4 * last**2) / min(_fill(family, sketch.taper), 1.0)
    holes = [
        last * math.sqrt(k * area / sketch.areas[-1]) for k, area in zip(layout.thinning, sketch.areas, strict=True)
    ]
    given = holes_around(family.section)
    rows = float(np.clip(places / given if given else sketch.stroke / family.min_row_pitch, *family.row_range))
    per_row, spread = float(np.clip(places / rows, least[0], most[0])), 1.0
    if plug := family.case.given.valve.plug_diameter:
        per_row = min(per_row, math.pi * plug / (family.min_pitch * last) * 1.2)
    elif not family.is_planar:
        close = per_row * family.min_pitch * last / math.pi
        is_outward = family.direction == "outward"
        bore = sketch.bore or math.sqrt(4 / math.pi * sketch.areas[0 if is_outward else -1] / DEFAULT_AREA_RATIO)
        if is_outward:
            bore = max(bore, per_row * RIM_PITCH * holes[0] / math.pi, close - 2.2 * last * (layout.stages - 1))
        spread = max(bore, 3 * last) / close
    values = [per_row, rows, spread, sketch.wall_factor, min(sketch.taper, per_row / layout.group), *holes[:-1]]
    return [float(each) for each in np.clip(values, least, most)]
