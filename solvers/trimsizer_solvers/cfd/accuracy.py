"""CFD's own errors, as bounds that hold 95 % of them. docs/cfd.md and docs/cfd-design.md say how each was measured."""

from typing import NamedTuple


class CfdError(NamedTuple):
    flow: float  # a fraction
    mach: float  # of the fastest stage
    jet: float  # a fraction of the highest choking ratio
    outlet: float = 0.0  # a fraction of the Mach numbers after the sleeves


# Of a periodic cell against the fine mesh, by workflows/campaign/grid_spread.py. Nothing is finer than that.
MESH_ERRORS = {"coarse": CfdError(0.057, 0.058, 0.119), "medium": CfdError(0.029, 0.046, 0.049)}
MESH_ERRORS["fine"] = MESH_ERRORS["medium"]
# Of a short sector against the full one, which workflows/campaign/cfd_designs.py checks.
SHORT_SECTOR_ERROR = CfdError(0.015, 0.015, 0.015, 0.07)
