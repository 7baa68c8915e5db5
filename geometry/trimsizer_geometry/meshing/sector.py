"""The mesh of a valve's thinnest symmetric sector. It lies about the plane z = 0, with y along the radius.

Near the sleeves it is the periodic cell's own mesh. Further off, the flow is the same all round the axis, and each
ring of hexahedra is merged: into one cell, or into several where the sector spans many holes.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trimsizer_geometry.cell import Floats
from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing.hexahedra import TURNED_OVER, Pairing, paired
from trimsizer_geometry.meshing.levels import Level
from trimsizer_geometry.meshing.merging import firsts, groups, merged_faces, welded
from trimsizer_geometry.meshing.mesh import TrimMesh, ZoneBox
from trimsizer_geometry.meshing.polyhedra import Flags, Ints
from trimsizer_geometry.meshing.sector_blocks import (
    BESIDE,
    INLET_DUCT,
    OUTLET_DUCT,
    TRIM,
    Blocks,
    drilled_span,
    sector_blocks,
    stacked_cell,
)
from trimsizer_geometry.meshing.tiling import CLOSE
from trimsizer_geometry.valve import Valve

BOUNDARIES = ["inlet", "outlet", "wall", "symmetry_side_a", "symmetry_side_b", "symmetry_body_a", "symmetry_body_b"]
# A short sector's permeable faces: gas leaves the feed through the first, and enters the collector through the second.
BOUNDARIES += ["sink", "source"]
# A cell that spans several tiles is at most this many times as wide as it is deep or long, and turns this far.
MAX_MERGED_ASPECT, MAX_MERGED_ANGLE = 3.0, math.radians(45)


@dataclass(frozen=True, eq=False)
class SectorMesh(TrimMesh):
    """A merged cell has the places of one of its hexahedra. Heights are distances from the seat."""

    valve: Valve
    parts: Ints  # by cell, as `sector_blocks` names them
    cells: Ints  # by hexahedron
    openings: Floats  # by row, the fraction of its holes that the plug leaves open; its face is on a mesh line
    baffle_volume: float  # of the cells that the baffles between two rows displace

    @property
    def open_share(self) -> float:
        return float(self.openings.mean())

    @cached_property
    def rows(self) -> Ints:
        """The row that each cell belongs to."""
        return _nearest_rows(self.valve, self.places[..., 2].mean(axis=1))

    @cached_property
    def downstream(self) -> Floats:
        radial = self.centres * [0, 1, 1]
        return np.asarray(self.cell.outwardness * radial / np.linalg.norm(radial, axis=1, keepdims=True))

    @property
    def periodic_cells(self) -> float:
        return self.open_share * self.valve.trim.rows * self.cell.tiles / 4

    @property
    def zone_boxes(self) -> list[ZoneBox]:
        trim = self.valve.trim
        radii = [diameter / 2 for stage in range(trim.stages) for diameter in trim.face_diameters(stage)]
        boxes = [
            ZoneBox(zone, high=(np.inf, radius)) if self.valve.is_inward else ZoneBox(zone, (-np.inf, radius))
            for zone, radius in enumerate(radii, 1)
        ]
        return [ZoneBox(0), *boxes, ZoneBox(2 * trim.stages, (trim.sleeve_length, -np.inf))]

    def by_hex(self, values: Floats) -> Floats:
        return values[self.cells]


def sector_mesh(valve: Valve, level: Level) -> SectorMesh:
    blocks, baffle_volume = sector_blocks(valve, level)
    pairing, middles = paired(blocks.hexes), blocks.places[blocks.hexes].mean(axis=1)
    in_piston, openings = _piston(valve, blocks, pairing, middles)
    volumes = _volumes(_in_space(valve, blocks.places)[blocks.hexes])
    blocks, middles = blocks.only(~in_piston), middles[~in_piston]

    hexes = blocks.hexes if volumes.sum() > 0 else blocks.hexes[:, TURNED_OVER]
    pairing, close = paired(hexes), CLOSE * valve.trim.last_bore
    points, nodes = welded(_in_space(valve, blocks.places), close)
    spans = _tiles_spanned(valve, blocks)
    cells = _cells(valve, blocks, pairing, middles, spans)
    patches = _patches(valve, blocks, pairing, spans)
    sides, is_merged = _sides(blocks, pairing, cells, close), blocks.parts != TRIM
    faces = merged_faces(pairing._replace(quads=nodes[pairing.quads]), cells, is_merged, patches, sides, BOUNDARIES)
    one = firsts(cells)
    return SectorMesh(
        points=points,
        faces=faces,
        cell=stacked_cell(valve),
        hexes=nodes[hexes],
        zones=blocks.zones[one],
        slabs=blocks.slabs[one],
        places=blocks.places[hexes[one]],
        valve=valve,
        parts=blocks.parts[one],
        cells=cells,
        openings=openings,
        baffle_volume=baffle_volume,
    )


def _nearest_rows(valve: Valve, positions: Floats) -> Ints:
    pitches = (positions - valve.trim.row_position(0)) / valve.trim.row_pitch
    return np.asarray(np.clip(np.rint(pitches), 0, valve.trim.rows - 1).astype(np.int64))


def _in_space(valve: Valve, places: Floats) -> Floats:
    """Away from the holes each tile's arc becomes the chord that keeps its area, so that merged cells are flat."""
    trim, cell = valve.trim, stacked_cell(valve)
    depth, fraction, position = np.moveaxis(places, -1, 0)
    flatness = np.maximum(
        np.interp(depth, [cell.inlet, 0, trim.thickness, cell.outlet], [1, 0, 0, 1]),
        np.interp(position, [0, *drilled_span(trim), trim.sleeve_length], [1, 0, 0, 1]),
    )
    turn, half = (fraction - 0.5) * valve.angle, cell.tile.angle / 2
    in_tile = (2 * (fraction * cell.tiles % 1) - 1) * half
    radius = cell.radius(depth) * (1 + flatness * (np.sqrt(half / np.tan(half)) / np.cos(in_tile) - 1))
    return np.stack([valve.along(position), radius * np.cos(turn), radius * np.sin(turn)], axis=-1)


def _volumes(corners: Floats) -> Floats:
    """The volumes of hexahedra, each approximated by the parallelepiped of its mean edges."""
    signs = np.array([[-1, 1, 1, -1] * 2, [-1, -1, 1, 1] * 2, [-1] * 4 + [1] * 4]) / 4
    return np.asarray(np.linalg.det(signs @ corners))


def _piston(valve: Valve, blocks: Blocks, pairing: Pairing, middles: Floats) -> tuple[Flags, Floats]:
    """Return the cells inside the plug, and the fraction of each row's area that it leaves open.

    Cells are removed in whole radial columns, up to the mesh line that leaves most nearly the right area.
    """
    trim, cell = valve.trim, stacked_cell(valve)
    zone, holes = (2 * trim.stages, 2 * trim.stages - 1) if valve.is_inward else (0, 1)
    in_cage = (blocks.zones == zone) & (blocks.parts <= BESIDE)
    one, other = pairing.first // 6, pairing.second // 6
    is_radial = in_cage[one] & in_cage[other] & (pairing.first % 6 < 2)
    columns = groups(len(in_cage), one[is_radial], other[is_radial])
    straight = in_cage & (blocks.parts == BESIDE)
    heights = np.zeros(len(in_cage))
    heights[columns[straight]] = middles[straight, 2]
    heights = heights[columns]

    is_mouth = (in_cage[one] & (blocks.zones[other] == holes)) | (in_cage[other] & (blocks.zones[one] == holes))
    outside = np.where(in_cage[one], one, other)[is_mouth]
    corners = blocks.places[pairing.quads[pairing.first[is_mouth]]]
    flat = np.stack([corners[..., 1] * cell.width(corners[..., 0]), corners[..., 2]], axis=-1)
    areas = np.abs(np.linalg.det(flat[:, 2:] - flat[:, :2]))

    lines = np.unique(heights[in_cage])
    lines = ((lines[1:] + lines[:-1]) / 2)[np.diff(lines) > CLOSE * trim.last_bore]
    fractions = np.array([areas[heights[outside] < line].sum() for line in lines]) / areas.sum()
    meshed = valve.meshed_rows
    misses = np.abs(fractions * len(meshed) - valve.row_openings[meshed].sum())
    misses += 0.01 * np.abs(lines - valve.piston) / trim.row_pitch
    if not fractions[best := misses.argmin()]:
        raise MeshError("The plug covers every hole.")
    rows = _nearest_rows(valve, middles[outside, 2])
    open_areas = np.bincount(rows, areas * (heights[outside] < lines[best]))
    openings = valve.row_openings.round()
    openings[meshed] = open_areas[meshed] / np.bincount(rows, areas)[meshed]
    return in_cage & (heights > lines[best]), openings


def _tiles_spanned(valve: Valve, blocks: Blocks) -> Ints:
    """By hexahedron, how many tiles its merged cell is to span. Narrow cells near the axis would slow the solver."""
    cell, spans = stacked_cell(valve), np.ones(len(blocks.hexes), np.int64)
    body = np.flatnonzero(blocks.parts != TRIM)
    depths, positions = (blocks.places[blocks.hexes[body], axis] for axis in (0, 2))
    along_duct = np.minimum(np.ptp(depths.reshape(-1, 2, 4), axis=2).mean(axis=1), np.ptp(positions, axis=1))
    at_sleeves = cell.tile.width(np.where(blocks.zones[body], valve.trim.thickness, 0.0))  # as the ducts start
    size = np.where(blocks.parts[body] == BESIDE, np.minimum(np.ptp(depths, axis=1), at_sleeves), along_duct)
    max_tiles = (MAX_MERGED_ASPECT * size / cell.tile.width(depths.mean(axis=1))).round(4)
    for count in range(2, cell.tiles + 1):
        if cell.tiles % count == 0 and count * cell.tile.angle <= MAX_MERGED_ANGLE:
            spans[body[count <= max_tiles]] = count
    return spans


def _cells(valve: Valve, blocks: Blocks, pairing: Pairing, middles: Floats, spans: Ints) -> Ints:
    """Return each hexahedron's cell number. Cells are numbered along the flow, as a solver's sweeps run."""
    one, other, in_body = pairing.first // 6, pairing.second // 6, blocks.parts != TRIM
    is_round = np.abs(middles[one] - middles[other])[:, ::2].max(axis=1) < CLOSE * valve.trim.last_bore
    arcs = (middles[:, 1] * stacked_cell(valve).tiles).astype(np.int64) // spans
    is_round &= in_body[one] & in_body[other] & (arcs[one] == arcs[other])
    rings = groups(len(in_body), one[is_round], other[is_round])
    first = firsts(rings)
    parts, zones = blocks.parts[first], blocks.zones[first]
    stretch = np.where(parts == TRIM, 0, np.where(zones, 1, -1) * np.where(parts == BESIDE, 1, 2))
    x = valve.along(middles[first, 2])
    order = np.lexsort((middles[first, 0], np.where(parts == TRIM, blocks.slabs[first], x), zones, stretch))
    return np.asarray(np.argsort(order)[rings])


def _sides(blocks: Blocks, pairing: Pairing, cells: Ints, tolerance: float) -> Ints:
    """Number each outer face by the side of its cell that it is on.

    Mirrored tiles number their hexahedra's faces differently, so a merged cell's faces are matched by position.
    """
    owners, own = pairing.outer // 6, pairing.outer % 6
    middles = blocks.places[pairing.quads[pairing.outer]].mean(axis=1)
    same_side = welded(np.column_stack([cells[owners], middles[:, ::2]]), tolerance)[1]
    return np.where(blocks.parts[owners] == TRIM, own, own[firsts(same_side)][same_side])


def _patches(valve: Valve, blocks: Blocks, pairing: Pairing, spans: Ints) -> Ints:
    """Assign the outer faces to boundaries. The sides are `symmetry_body` where the sector is one cell thick."""
    corners, parts = blocks.places[pairing.quads[pairing.outer]], blocks.parts[pairing.outer // 6]

    def lies_at(axis: int, value: float | Floats) -> Flags:
        return np.asarray((np.abs(corners[..., axis] - value) < CLOSE * valve.trim.last_bore).all(axis=1))

    is_divided = (parts == TRIM) | (spans[pairing.outer // 6] < stacked_cell(valve).tiles)
    start, end = valve.permeable_span
    heights = corners[..., 2].mean(axis=1)
    is_permeable = (parts == TRIM) & (start < heights) & (heights < end)
    is_on = {
        "sink": is_permeable & lies_at(0, 0.0),
        "source": is_permeable & lies_at(0, valve.trim.thickness),
        "inlet": (parts == INLET_DUCT) & lies_at(2, valve.along(valve.inlet_duct[-1].x)),
        "outlet": (parts == OUTLET_DUCT) & lies_at(2, valve.along(valve.outlet_duct[-1].x)),
        "symmetry_side_a": is_divided & lies_at(1, 0),
        "symmetry_side_b": is_divided & lies_at(1, 1),
        "symmetry_body_a": lies_at(1, 0),
        "symmetry_body_b": lies_at(1, 1),
    }
    return np.select(list(is_on.values()), [BOUNDARIES.index(name) for name in is_on], BOUNDARIES.index("wall"))
