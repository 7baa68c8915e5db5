"""Which faces of hexahedra meet, and which lie on the boundary."""

from typing import NamedTuple

import numpy as np

from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing.polyhedra import Faces, Ints

# Corners are numbered as in gmsh and VTK. Each face's right-hand normal points out of the cell.
HEX_FACES = np.array([[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
TURNED_OVER = [4, 5, 6, 7, 0, 1, 2, 3]  # a mirror image of a hexahedron is inside out


class Pairing(NamedTuple):
    """Face 6 c + n is row n of HEX_FACES in cell c."""

    quads: Ints
    first: Ints  # the lower-numbered of each matching pair of faces
    second: Ints
    outer: Ints  # the boundary faces, which have no match


def paired(hexes: Ints) -> Pairing:
    quads = hexes[:, HEX_FACES].reshape(-1, 4)
    keys = np.sort(quads, axis=1)
    order = np.lexsort(keys.T)
    same = np.flatnonzero((keys[order[1:]] == keys[order[:-1]]).all(axis=1))
    first, second = order[same], order[same + 1]
    alone = np.ones(len(quads), bool)
    alone[first] = alone[second] = False
    return Pairing(quads, first, second, np.flatnonzero(alone))


def hex_faces(hexes: Ints, boundary_nodes: dict[str, Ints]) -> Faces:
    quads, first, second, outer = paired(hexes)
    order = np.lexsort((second // 6, first // 6))
    first, second = first[order], second[order]
    groups, boundaries, start = [first], {}, len(first)
    is_on = {name: np.isin(quads[outer], nodes).all(axis=1) for name, nodes in boundary_nodes.items()}
    # Beside a baffle, a face on a plane of symmetry can have all its corners on the wall.
    is_on["wall"] &= ~np.any([faces for name, faces in is_on.items() if name != "wall"], axis=0)
    for name, faces in is_on.items():
        groups.append(outer[faces])
        boundaries[name] = slice(start, start + len(groups[-1]))
        start += len(groups[-1])
    if start != len(first) + len(outer):
        raise MeshError("The mesh's boundaries do not close it. Please report the case.")
    chosen = np.concatenate(groups)
    return Faces(quads[chosen].ravel(), 4 * np.arange(start + 1), chosen // 6, second // 6, boundaries)
