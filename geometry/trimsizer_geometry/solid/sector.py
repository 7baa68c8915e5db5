"""A valve's sector in gmsh's OpenCASCADE kernel: the revolved body, minus the sleeves, baffles and plug."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trimsizer_geometry.meshing.sector_blocks import stacked_cell
from trimsizer_geometry.solid.fluid import MM, drilled_sleeve, occ
from trimsizer_geometry.valve import Valve

Corner = tuple[float, float]  # x and radius


def sector_fluid(valve: Valve) -> int:
    """Build the fluid in the same position as the mesh, and return the volume's tag."""
    trim = valve.trim
    seat, back = (float(valve.along(position)) for position in (0.0, trim.sleeve_length))
    face, cage, outside = float(valve.along(valve.piston)), trim.inner_diameter / 2, trim.outer_diameter / 2
    bore, annulus = (valve.outlet_duct, valve.inlet_duct) if valve.is_inward else (valve.inlet_duct, valve.outlet_duct)
    outline = [(face, cage), (face, 0.0), (bore[-1].x, 0.0), *((each.x, each.outer) for each in bore[::-1])]
    outline += [(seat, outside + valve.annulus), *((each.x, each.outer) for each in annulus)]
    outline += [*((each.x, each.inner) for each in annulus[::-1]), (back, cage)]

    fluid = [_turned(outline, valve.angle)]
    metal = [piece for stage in range(trim.stages) for piece in _sleeve(valve, stage)]
    fluid, _ = occ.cut(fluid, metal)
    rings = [_baffle(valve, gap, span) for gap in range(trim.stages - 1) for span in valve.closed_spans]
    if rings:
        fluid, _ = occ.cut(fluid, rings)
    if len(fluid) != 1:
        raise ValueError(f"the fluid is in {len(fluid)} pieces")
    return int(fluid[0][1])


def _turned(outline: Sequence[Corner], angle: float) -> tuple[int, int]:
    """Revolve an outline about the x axis, by half the angle to each side of the plane z = 0."""
    side = np.array([math.cos(angle / 2), -math.sin(angle / 2)])
    points = [occ.addPoint(MM * x, *MM * radius * side) for x, radius in outline]
    face = occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(*pair) for pair in pairwise([*points, points[0]])])])
    return next((3, int(tag)) for dim, tag in occ.revolve([(2, face)], 0, 0, 0, 1, 0, 0, angle) if dim == 3)


def _baffle(valve: Valve, gap: int, span: tuple[float, float]) -> tuple[int, int]:
    """Build a baffle that overlaps both sleeves and both sides, so that no faces coincide."""
    trim = valve.trim
    start, end = (float(valve.along(position)) for position in span)
    middle, reach = sum(trim.gap_diameters(gap)) / 4, trim.gap_after(gap) / 2 + min(trim.walls or [trim.wall]) / 100
    near, far = middle - reach, middle + reach
    return _turned([(start, near), (end, near), (end, far), (start, far)], 2 * valve.angle)


def _sleeve(valve: Valve, stage: int) -> list[tuple[int, int]]:
    """Build the cell's sleeve, and move it from the cell's frame, in which the axis runs along z."""
    cell, trim = stacked_cell(valve), valve.trim
    land = trim.sleeve_length - trim.row_position(valve.meshed_rows[-1]) + trim.row_pitch
    sleeve = drilled_sleeve(cell, stage, valve.meshed_rows, land)
    occ.translate(sleeve, MM * cell.outwardness * cell.first_radius, 0, MM * trim.row_position(0))
    if valve.is_inward:
        occ.rotate(sleeve, 0, 0, MM * trim.sleeve_length / 2, 0, 1, 0, math.pi)
    occ.rotate(sleeve, 0, 0, 0, 0, 0, 1, -valve.angle / 2)
    occ.rotate(sleeve, 0, 0, 0, 1, 1, 1, 2 * math.pi / 3)  # x to y, y to z and z to x
    return sleeve
