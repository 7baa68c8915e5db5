"""The hexahedra of a valve's sector: a stack of quarter cells, and the body's ducts extruded from its open faces.

A place is the periodic cell's depth and fraction of the width, and the distance from the seat.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trimsizer_geometry.cell import Cell, Floats
from trimsizer_geometry.meshing.baffles import with_baffles
from trimsizer_geometry.meshing.hexahedra import HEX_FACES, TURNED_OVER
from trimsizer_geometry.meshing.levels import SKIN, Level
from trimsizer_geometry.meshing.merging import firsts, welded
from trimsizer_geometry.meshing.mesh import Mesh
from trimsizer_geometry.meshing.polyhedra import Flags, Ints
from trimsizer_geometry.meshing.tiling import CLOSE, sweep_cell
from trimsizer_geometry.trim import Trim
from trimsizer_geometry.valve import Station, Valve

# Individual jets are resolved for this many hole diameters upstream and downstream of the trim.
REACH_AHEAD, REACH_AFTER = 2.0, 4.0
# Cells to a duct's radial depth, for each of the level's `across`: across it, along it, and along it at a corner.
ACROSS_DUCT, ALONG_DUCT, AT_CORNER = 7.0, 2.5, 7.0
DUCT_GROWTH = 0.45  # of the level's
# The first merged cells adjoin narrow ones, and are too skewed if shorter than this fraction of their own width.
FIRST_MERGED = 1 / 3
BRIDGE_CELL = 2.0  # the first length of the cells along undrilled rows, over that of a cell in a hole
# Turns a hexahedron that was extruded along the axis, so that its first two faces lie across the depth, as elsewhere.
DEPTH_FIRST = [0, 4, 5, 1, 3, 7, 6, 2]

TRIM, BESIDE, INLET_DUCT, OUTLET_DUCT = range(4)  # the parts: the stack, what lies round it and in it, and the rest


@dataclass(frozen=True)
class StackedCell(Cell):
    """A cell that ends close to the sleeves, and keeps the valve's own wedge shape."""

    room_ahead: float = math.inf  # radial depth of the duct
    room_after: float = math.inf

    @property
    def inlet(self) -> float:
        return -min(REACH_AHEAD * self.trim.bores[0], self.room_ahead / 2)

    @property
    def outlet(self) -> float:
        return self.trim.thickness + min(REACH_AFTER * self.trim.last_bore, self.room_after / 2)

    @cached_property
    def min_radius(self) -> float:
        return -math.inf

    def longest(self, across: int) -> float:
        return self.room_after / (ACROSS_DUCT * across)


def stacked_cell(valve: Valve) -> StackedCell:
    ahead, after = (duct[0].outer - duct[0].inner for duct in (valve.inlet_duct, valve.outlet_duct))
    return StackedCell(valve.trim, ahead, after)


def drilled_span(trim: Trim) -> tuple[float, float]:
    """From the first row's rim to the last one's."""
    rim = min(trim.widest_rim / 2, 0.9 * trim.row_pitch)
    return trim.row_position(0) - rim, trim.row_position(trim.rows - 1) + rim


class Blocks(NamedTuple):
    places: Floats  # by node
    hexes: Ints
    zones: Ints
    slabs: Ints
    parts: Ints

    def only(self, cells: Flags) -> "Blocks":
        used, hexes = np.unique(self.hexes[cells], return_inverse=True)
        return Blocks(self.places[used], hexes.reshape(-1, 8), self.zones[cells], self.slabs[cells], self.parts[cells])

    def faces_on(self, cells: Flags, axis: int, value: float, tolerance: float) -> Ints:
        is_on = np.abs(self.places[:, axis] - value) < tolerance
        quads = self.hexes[cells & is_on[self.hexes].any(axis=1)][:, HEX_FACES].reshape(-1, 4)
        return np.asarray(quads[is_on[quads].all(axis=1)])

    def extruded(self, quads: Ints, sheets: Floats, zone: int, part: int) -> "Blocks":
        """Extrude layers of cells from these faces. `sheets` has the places of each layer's nodes, in order."""
        corners = np.unique(quads, return_inverse=True)[1].reshape(quads.shape)
        layers = [quads, *(len(self.places) + n * sheets.shape[1] + corners for n in range(len(sheets)))]
        slabs = np.arange(len(sheets)).repeat(len(quads))
        hexes = np.concatenate([np.hstack(pair) for pair in pairwise(layers)])
        return _joined(self, Blocks(sheets.reshape(-1, 3), hexes, 0 * slabs + zone, slabs, 0 * slabs + part))


def sector_blocks(valve: Valve, level: Level) -> tuple[Blocks, float]:
    """Build the sector's blocks, before the plug is removed. Also return the volume of the baffles between two rows."""
    cell, trim = stacked_cell(valve), valve.trim
    blocks, baffle_volume = _stack(valve, level)
    close = CLOSE * trim.last_bore
    for zone, duct in ((0, valve.inlet_duct), (2 * trim.stages, valve.outlet_duct)):
        quads = blocks.faces_on(blocks.zones == zone, 0, cell.outlet if zone else cell.inlet, close)
        depths = _depths_beside(cell, level, duct[0], after=zone > 0)
        sheets = np.tile(blocks.places[np.unique(quads)], (len(depths), 1, 1))
        sheets[..., 0] = depths[:, None]
        blocks = blocks.extruded(quads, sheets, zone, BESIDE)

        quads = blocks.faces_on(blocks.zones == zone, 2, float(valve.along(duct[0].x)), close)
        width = float(cell.tile.width(np.array([cell.outlet, trim.thickness] if zone else [cell.inlet, 0])).max())
        walls = _walls_along(duct, level, max(1.5 * level.size(trim.last_bore), FIRST_MERGED * width))
        sheets = np.tile(blocks.places[np.unique(quads)], (len(walls), 1, 1))
        across = (cell.radius(sheets[0, :, 0]) - duct[0].inner) / (duct[0].outer - duct[0].inner)
        x, inner, outer = walls.T[..., None]
        sheets[..., 0] = cell.outwardness * (inner + across * (outer - inner) - cell.first_radius)
        sheets[..., 2] = valve.along(x)
        blocks = blocks.extruded(quads, sheets, zone, OUTLET_DUCT if zone else INLET_DUCT)
    return blocks, baffle_volume


def _walls_along(duct: list[Station], level: Level, first: float) -> Floats:
    """x and both radii at the far end of each layer of a duct's cells."""
    found = []
    for start, end in pairwise(duct):
        depth = end.outer - end.inner
        last = depth / (AT_CORNER * level.across) if end is not duct[-1] else math.inf
        max_size = max(depth / (ALONG_DUCT * level.across), first if start is duct[0] else 0)
        fractions = level.spaced(abs(end.x - start.x), first, last, DUCT_GROWTH * level.growth, max_size)
        found.append(np.array(start) + fractions[1:, None] * (np.array(end) - np.array(start)))
        first = abs(end.x - start.x) * (1 - fractions[-2])
    return np.concatenate(found)


def _depths_beside(cell: StackedCell, level: Level, duct: Station, after: bool) -> Floats:
    """From the stack's open face to the axis, or to the annulus's outer wall."""
    trim, room = cell.trim, duct.outer - duct.inner
    start, end = (cell.outlet, trim.thickness + room) if after else (cell.inlet, -room)
    max_size = room / (ACROSS_DUCT * level.across) * (1 if after else 2)
    reach = start - trim.thickness if after else -start
    first = min(level.size(trim.bores[-1 if after else 0]) + 0.6 * level.growth * reach, max_size)
    first = max(first, FIRST_MERGED * float(cell.tile.width(start)))
    max_size = max(max_size, first)
    at_wall = SKIN * trim.last_bore * 3 / level.across if duct.inner else math.inf
    return start + (end - start) * level.spaced(abs(end - start), first, at_wall, level.growth, max_size)[1:]


def _stack(valve: Valve, level: Level) -> tuple[Blocks, float]:
    """Stack the quarter cells, and return them with the volume of one quarter's baffles.

    Each quarter spans two rows, and mirrors the one before. Those at the ends of a run have one row. Where a short
    sector has no holes, only the gas on either side of the sleeves is meshed.
    """
    cell, trim = stacked_cell(valve), valve.trim

    @cache
    def quarter(blind: bool | None, has_baffles: bool) -> Mesh:
        mesh = sweep_cell(cell, level, blind)
        return with_baffles(mesh, blind) if has_baffles else mesh

    def placed(row: int, run: range) -> Blocks:
        """The quarter between this row and the next."""
        is_mirrored = row % 2 == 1
        is_inside = row in run and row + 1 in run
        blind = None if is_inside else (row in run) != is_mirrored
        mesh = quarter(blind, valve.has_baffles and 0 <= row < trim.rows - 1)
        places = np.empty_like(mesh.points)
        places[mesh.hexes] = mesh.places
        places[:, 2] = trim.row_position(row) + (cell.height - places[:, 2] if is_mirrored else places[:, 2])
        hexes = mesh.hexes[:, TURNED_OVER] if is_mirrored else mesh.hexes
        return Blocks(places, hexes, mesh.zones, mesh.slabs, np.full(len(hexes), TRIM))

    pieces = [placed(row, run) for run in valve.meshed_runs for row in range(run.start - 1, run.stop)]
    starts = np.cumsum([0, *(len(piece.places) for piece in pieces)])
    blocks = _joined(*(piece._replace(hexes=piece.hexes + n) for piece, n in zip(pieces, starts, strict=False)))
    if valve.skipped_rows:
        blocks = _bridged(blocks, valve, level, valve.skipped_rows[0], valve.skipped_rows[-1])
    if valve.meshed_runs[-1].stop < trim.rows:
        blocks = _bridged(blocks, valve, level, valve.meshed_runs[-1].stop, trim.rows)

    stacked = [trim.row_position(-1), *drilled_span(trim), trim.row_position(trim.rows)]
    blocks.places[:, 2] = np.interp(blocks.places[:, 2], stacked, [0, *drilled_span(trim), trim.sleeve_length])
    scale = np.array([1, trim.last_bore, 1])
    places, numbers = welded(blocks.places * scale, CLOSE * trim.last_bore)
    baffle_volume = quarter(None, True).baffle_volume if valve.has_baffles else 0.0
    return blocks._replace(places=places / scale, hexes=numbers[blocks.hexes]), baffle_volume


def _bridged(blocks: Blocks, valve: Valve, level: Level, first_row: int, last_row: int) -> Blocks:
    """Mesh the gas on either side of the sleeves, between the centre lines of two undrilled rows."""
    trim = valve.trim
    close = CLOSE * trim.last_bore
    start, end = trim.row_position(first_row), trim.row_position(last_row)
    size = BRIDGE_CELL * level.size(trim.last_bore)
    steps = level.spaced(end - start, size, size, level.growth)[1:, None, None]
    for zone in (0, 2 * trim.stages):
        quads, far_quads = (blocks.faces_on(blocks.zones == zone, 2, height, close) for height in (start, end))
        near = blocks.places[np.unique(quads)]
        far = near + np.array([0, 0, end - start])
        if len(far_quads):  # that grid has as many lines, but they may be mirrored
            met = blocks.places[np.unique(far_quads)]
            far[_grid_order(near, close)] = met[_grid_order(met, close)]
        count = len(blocks.hexes)
        blocks = blocks.extruded(_shallow_edge_first(quads, blocks.places), near + steps * (far - near), zone, TRIM)
        blocks.hexes[count:] = blocks.hexes[count:, DEPTH_FIRST]
    return blocks


def _grid_order(places: Floats, tolerance: float) -> Ints:
    """Sort the nodes of a plane by their layer of depth, and then across the width."""
    layers = welded(places[:, :1], tolerance)[1]
    return np.lexsort((places[:, 1], places[firsts(layers), 0][layers]))


def _shallow_edge_first(quads: Ints, places: Floats) -> Ints:
    depths = places[quads, 0]
    first = (depths + np.roll(depths, -1, axis=1)).argmin(axis=1)
    return np.take_along_axis(quads, (first[:, None] + np.arange(4)) % 4, axis=1)


def _joined(*pieces: Blocks) -> Blocks:
    return Blocks(*map(np.concatenate, zip(*pieces, strict=True)))
