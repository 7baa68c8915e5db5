"""The baffles between a cell's two rows, which are made by taking whole mesh cells out of the gaps."""

from dataclasses import replace

import numpy as np

from trimsizer_geometry.meshing.hexahedra import hex_faces
from trimsizer_geometry.meshing.mesh import Mesh
from trimsizer_geometry.meshing.polyhedra import Flags

TRIAL_REACHES = np.linspace(0.1, 0.6, 11)  # from a baffle's middle plane, in its widths
MIN_OPEN_SIDES = 3  # a cell in a notch, with fewer, holds gas that a solver cannot move


def with_baffles(quarter: Mesh, blind: bool | None = None) -> Mesh:
    """The gaps of a `blind` row are taken out too, since the baffles seal them. True is the top row."""
    cell = quarter.cell
    in_gap = (quarter.zones % 2 == 0) & (quarter.zones > 0) & (quarter.zones < 2 * cell.trim.stages)
    trials = (_sealing_cells(quarter, in_gap, reach) for reach in TRIAL_REACHES)
    solid = min(trials, key=lambda cells: abs(quarter.volumes[cells].sum() - cell.baffle_volume))
    baffle_volume = float(quarter.volumes[solid].sum())
    if blind is not None:
        is_top = quarter.places[..., 2].mean(axis=1) > cell.height / 2
        solid = solid | (in_gap & (is_top == blind))
    return replace(_only(quarter, ~solid), baffle_volume=baffle_volume)


def _sealing_cells(quarter: Mesh, in_gap: Flags, reach: float) -> Flags:
    """The cells within `reach` of the middle plane, and any others that a tight baffle needs."""
    cell, neighbours = quarter.cell, quarter.faces.neighbours
    # Rounded, so that cells which mirror each other go together.
    offsets = ((quarter.places[..., 2].mean(axis=1) - cell.height / 2) / cell.trim.ring_width).round(6)
    distances, is_top = np.abs(offsets), offsets >= 0
    owners = quarter.faces.owners[: len(neighbours)]
    is_near = in_gap[owners] | in_gap[neighbours]
    one, other = owners[is_near], neighbours[is_near]

    solid: Flags = in_gap & (distances < reach)
    gas = in_gap & ~solid
    leaks = gas[one] & gas[other] & (is_top[one] != is_top[other])
    solid[np.where(distances[one] <= distances[other], one, other)[leaks]] = True
    while True:
        is_open = ~solid[one] & ~solid[other]
        open_sides = np.bincount(np.concatenate([one[is_open], other[is_open]]), minlength=len(solid))
        notched = in_gap & ~solid & (open_sides < MIN_OPEN_SIDES)
        if not notched.any():
            return solid
        solid |= notched


def _only(quarter: Mesh, kept: Flags) -> Mesh:
    used, corners = np.unique(quarter.hexes[kept], return_inverse=True)
    hexes = corners.reshape(-1, 8)
    named = quarter.boundary_nodes | {"wall": np.union1d(quarter.boundary_nodes["wall"], quarter.hexes[~kept])}
    nodes = {name: np.flatnonzero(np.isin(used, own)) for name, own in named.items()}
    return replace(
        quarter,
        points=quarter.points[used],
        faces=hex_faces(hexes, nodes),
        hexes=hexes,
        zones=quarter.zones[kept],
        slabs=quarter.slabs[kept],
        places=quarter.places[kept],
        boundary_nodes=nodes,
    )
