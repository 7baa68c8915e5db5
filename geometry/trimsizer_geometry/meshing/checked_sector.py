"""Build a sector's mesh, and check it against the valve's dimensions and its solid."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from trimsizer_geometry.errors import MeshTooLargeError
from trimsizer_geometry.meshing.checked import MeshReport, measured_mesh, nearest_places, refuse_crowded, spanning_faces
from trimsizer_geometry.meshing.levels import LEVELS
from trimsizer_geometry.meshing.sector import SectorMesh, sector_mesh
from trimsizer_geometry.meshing.sector_blocks import stacked_cell
from trimsizer_geometry.meshing.sweep import expected_cells
from trimsizer_geometry.solid import build_valve
from trimsizer_geometry.valve import Valve


@lru_cache(maxsize=2)
def planned_sector(valve: Valve, level: str) -> SectorMesh:
    """Build a sector's mesh without checks or gmsh."""
    return sector_mesh(valve, LEVELS[level])


def refuse_oversize_sector(valve: Valve, level: str, max_cells: int) -> None:
    refuse_crowded(valve.trim)
    cells = len(valve.meshed_rows) * expected_cells(stacked_cell(valve), LEVELS[level])
    if cells > max_cells or (cells := planned_sector(valve, level).count) > max_cells:
        raise MeshTooLargeError(
            f"The {level} sector would have {cells:,} cells or more, but the limit is {max_cells:,}."
        )


def checked_sector(valve: Valve, level: str, step: Path | None = None) -> MeshReport:
    """Mesh the sector, and write its solid to `step`. Raises MeshError if the mesh is inaccurate or too distorted."""
    with ThreadPoolExecutor(1) as meanwhile, np.errstate(invalid="ignore", divide="ignore"):
        building = meanwhile.submit(build_valve, valve, step)
        mesh = planned_sector(valve, level)
        return replace(measured_mesh(mesh, level, 1, _bore_area_errors(mesh), building.result()), quarters=0)


def _bore_area_errors(mesh: SectorMesh) -> tuple[float, ...]:
    """Return the error in hole area of each stage's worst row, which has half a hole in each drilled tile."""
    trim, errors = mesh.valve.trim, []
    for stage, bore in enumerate(trim.bores):
        faces = spanning_faces(mesh, stage)
        rows = mesh.rows[mesh.faces.owners[faces]]
        is_staggered = np.array([trim.stagger(stage, row) > 0 for row in range(trim.rows)])[rows]
        fractions = mesh.places[mesh.faces.owners[faces], :, 1].mean(axis=1)
        turns = (nearest_places(mesh.cell, fractions, is_staggered) - 0.5) * mesh.valve.angle
        drills = mesh.cell.outwardness * np.stack([0 * turns, np.cos(turns), np.sin(turns)], axis=1)
        areas = np.bincount(rows, np.einsum("ij,ij->i", mesh.face_measures[1][faces], drills))[mesh.valve.meshed_rows]
        drawn = math.pi / 8 * bore**2 * mesh.cell.tiles / trim.thinning_of(stage)
        errors.append(max((areas / drawn - 1).tolist(), key=abs))
    return tuple(errors)
