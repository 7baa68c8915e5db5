"""The cell in gmsh's OpenCASCADE kernel: a wedge, less the drilled sleeves that cross it."""

import math
from collections.abc import Sequence
from itertools import pairwise

import gmsh
import numpy as np

from trimsizer_geometry.cell import Cell, is_drilled

MM = 1e3  # the kernel's tolerances suit millimetres, and STEP files are read as such
occ = gmsh.model.occ


def cell_fluid(cell: Cell, quarters: int, baffles: bool = False) -> int:
    """Returns the volume's tag."""
    fluid = [(3, _slice(cell, [cell.inlet, cell.outlet], (0, 1), (0, cell.height)))]
    for stage in range(cell.trim.stages):
        fluid, _ = occ.cut(fluid, drilled_sleeve(cell, stage))
    if baffles:
        fluid, _ = occ.cut(fluid, [_baffle(cell, gap) for gap in range(cell.trim.stages - 1)])
    for plane in ((0, 1, 0, 0), (0, 0, 1, 0)) if quarters == 4 else ():
        image = occ.copy(fluid)
        occ.mirror(image, *plane)
        fluid, _ = occ.fuse(fluid, image)
    if len(fluid) != 1:
        raise ValueError(f"the fluid is in {len(fluid)} pieces")
    return int(fluid[0][1])


def _baffle(cell: Cell, gap: int) -> tuple[int, int]:
    """Build a baffle that overlaps both sleeves and both sides, so that no faces coincide."""
    trim = cell.trim
    overlap = min(trim.walls or [trim.wall]) / 100
    depths = [cell.faces(gap)[1] - overlap, cell.faces(gap + 1)[0] + overlap]
    heights = (cell.height - trim.ring_width) / 2, (cell.height + trim.ring_width) / 2
    return 3, _slice(cell, depths, (-0.5 / cell.tiles, 1 + 0.5 / cell.tiles), heights)


def drilled_sleeve(cell: Cell, stage: int, rows: Sequence[int] = (0, 1), land: float = 0.0) -> list[tuple[int, int]]:
    """Build a piece of sleeve that holds each hole whole, so that its rim can be rounded, with `land` beyond."""
    trim, (start, end), tiles = cell.trim, cell.faces(stage), cell.tiles
    bore, height = trim.bores[stage], cell.height
    land, drills = max(1.25 * height, land), []
    piece = _slice(cell, [start, end], (-1.25 / tiles, 1 + 1.25 / tiles), (-land, rows[-1] * height + land))
    for row in rows:
        places = range(round(2 * trim.stagger(stage, row)), tiles + 1, 2)
        for fraction in (place / tiles for place in places if is_drilled(trim, stage, place)):
            axis = cell.downstream(np.array(fraction))
            entry = MM * (cell.in_space(np.array([start, fraction, row * height])) - bore / 2 * axis)
            drill = [(3, occ.addCylinder(*entry, *(MM * (end - start + bore) * axis), MM * bore / 2))]
            occ.rotate(drill, *entry, *axis, 0.7)  # keeps the cylinder's seam off the symmetry planes
            drills += drill
    sleeve, _ = occ.cut([(3, piece)], drills)
    if not trim.edge_ratio(stage):
        return list(sleeve)
    occ.synchronize()
    front = min(_faces(sleeve[0][1]), key=lambda face: _distance_from_depth(cell, face, start))
    loops = sorted(occ.getCurveLoops(front)[1], key=lambda curves: sum(occ.getMass(1, abs(tag)) for tag in curves))
    rims = [abs(tag) for curves in loops[:-1] for tag in curves]
    size = MM * trim.edge_ratio(stage) * bore
    if trim.inlet == "chamfered":
        return list(occ.chamfer([sleeve[0][1]], rims, [front] * len(rims), [size]))
    return list(occ.fillet([sleeve[0][1]], rims, [size]))


def _faces(volume: int) -> list[int]:
    return [tag for _, tag in gmsh.model.getBoundary([(3, volume)], oriented=False)]


def _distance_from_depth(cell: Cell, face: int, depth: float) -> float:
    middle = MM * cell.in_space(np.array([depth, 0.5 / cell.tiles, cell.height / 2]))
    return math.dist(gmsh.model.getClosestPoint(2, face, middle)[0], middle)


def _slice(cell: Cell, depths: list[float], fractions: tuple[float, float], heights: tuple[float, float]) -> int:
    """The solid between two depths, two fractions of the width and two heights."""
    start, end = depths
    if start + 1e-6 < cell.kink < end - 1e-6:
        depths = [start, cell.kink, end]

    def point(depth: float, fraction: float) -> int:
        return int(occ.addPoint(*MM * cell.in_space(np.array([depth, fraction, heights[0]]))))

    def across(depth: float, first: int, last: int) -> int:
        if not cell.angle:
            return int(occ.addLine(first, last))
        middle = point(depth, sum(fractions) / 2)
        arc = occ.addCircleArc(first, middle, last, center=False)
        occ.remove([(0, middle)])
        return int(arc)

    near, far = ([point(depth, fraction) for depth in depths] for fraction in fractions)
    outline = [occ.addLine(*pair) for pair in pairwise(near)] + [across(end, near[-1], far[-1])]
    outline += [occ.addLine(*pair) for pair in pairwise(far[::-1])]
    surface = occ.addPlaneSurface([occ.addCurveLoop([*outline, across(start, far[0], near[0])])])
    return next(int(tag) for dim, tag in occ.extrude([(2, surface)], 0, 0, MM * (heights[1] - heights[0])) if dim == 3)
