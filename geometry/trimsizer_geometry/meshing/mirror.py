"""The whole periodic cell, from its quarter."""

import numpy as np

from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing.hexahedra import TURNED_OVER, hex_faces
from trimsizer_geometry.meshing.mesh import Mesh


def whole_cell(quarter: Mesh) -> Mesh:
    if quarter.cell.bend:
        raise MeshError("This trim has so few holes in a row that its cell cannot be mirrored whole. Solve a quarter.")
    return _doubled(_doubled(quarter, "symmetry_side", axis=1), "symmetry_end", axis=2)


def _doubled(mesh: Mesh, planes: str, axis: int) -> Mesh:
    """Mirror a mesh in plane a, which becomes internal. The image of plane b is then named a."""
    count = len(mesh.points)
    copied = np.setdiff1d(np.arange(count), mesh.boundary_nodes[f"{planes}_a"])
    images = np.arange(count)
    images[copied] = count + np.arange(len(copied))
    nodes = {name: np.union1d(own, images[own]) for name, own in mesh.boundary_nodes.items()}
    outer = mesh.boundary_nodes[f"{planes}_b"]
    nodes |= {f"{planes}_a": images[outer], f"{planes}_b": outer}

    order = np.lexsort((np.tile(mesh.slabs, 2), np.tile(mesh.zones, 2)))
    sources = order % len(mesh.hexes)
    hexes = np.concatenate([mesh.hexes, images[mesh.hexes][:, TURNED_OVER]])[order]
    return Mesh(
        cell=mesh.cell,
        points=np.concatenate([mesh.points, mesh.points[copied] * np.where(np.arange(3) == axis, -1, 1)]),
        faces=hex_faces(hexes, nodes),
        hexes=hexes,
        boundary_nodes=nodes,
        zones=mesh.zones[sources],
        slabs=mesh.slabs[sources],
        places=mesh.places[sources],
        quarters=2 * mesh.quarters,
        baffle_volume=mesh.baffle_volume,
    )
