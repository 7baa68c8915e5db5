"""The errors that meshing can raise."""


class MeshError(RuntimeError):
    """The cell cannot be meshed well enough to solve, or gmsh failed."""


class MeshTooLargeError(ValueError):
    """The mesh would have more cells than are allowed."""


class BadMeshError(MeshError):
    """This trim's mesh is too distorted or too inaccurate to solve on."""
