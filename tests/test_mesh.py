"""Expected values are exact: volumes and areas by geometry, and surfaces by their equations."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path

import meshio
import numpy as np
import pytest

from cfd_spread import drillable_trims
from support import CASES, one_stage, saved
from trimsizer_geometry import PlateStack, Trim
from trimsizer_geometry.cell import Cell
from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing import MeshPlan, checked, checked_mesh, planned_mesh
from trimsizer_geometry.meshing.levels import LEVELS
from trimsizer_geometry.meshing.polyhedra import Polyhedra
from trimsizer_geometry.meshing.quality import open_cells, quality
from trimsizer_geometry.meshing.sweep import expected_cells
from trimsizer_geometry.solid import build_solid

PLATES = PlateStack((0.005, 0.007, 0.010), 40, 6, wall=0.005, gap=0.004)
SMALL = Trim((0.005, 0.007, 0.010), 14, 4, wall=0.005, gap=0.004)
COARSE = MeshPlan("coarse")
BOUNDARIES = {"inlet", "outlet", "wall", "symmetry_side_a", "symmetry_side_b", "symmetry_end_a", "symmetry_end_b"}


def boundary_area(mesh, name):
    return np.linalg.norm(mesh.face_measures[1][mesh.faces.boundaries[name]], axis=1).sum()


def plates_volume(trim):
    """Of a quarter cell. Each rounding or chamfer takes a ring of metal away, by Pappus's theorem."""
    face = 1.25 * trim.last_bore * 1.25 * trim.last_bore / math.sqrt(3)
    volume = face * (3 * trim.bores[0] + (trim.stages - 1) * trim.gap + 10 * trim.last_bore)
    for bore in trim.bores:
        r = trim.fillet_ratio * bore
        ring = math.tau * (bore / 2 + r * (10 - 3 * math.pi) / (12 - 3 * math.pi)) * r * r * (1 - math.pi / 4)
        if trim.inlet == "chamfered":
            ring = math.tau * (bore / 2 + r / 3) * r * r / 2
        volume += (math.pi / 4 * bore**2 * trim.wall + ring) / 2
    return volume


@pytest.mark.parametrize(("inlet", "edge"), [("rounded", 0), ("rounded", 0.15), ("chamfered", 0.15)])
def test_solid_and_mesh_have_the_exact_volume(gmsh_loads, inlet, edge):
    trim = replace(PLATES, fillet_ratio=edge, inlet=inlet)
    assert build_solid(Cell(trim)).volume == pytest.approx(plates_volume(trim), rel=1e-6)
    assert planned_mesh(trim, COARSE).volumes.sum() == pytest.approx(plates_volume(trim), rel=1e-3)


@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_holes_in_a_tight_cylinder_are_round_and_radial(direction):
    """Bending a flat mesh would stretch the outer ones by half."""
    trim = replace(SMALL, direction=direction, cells_around=14 if direction == "inward" else 20)
    mesh, half_pitch = planned_mesh(trim, MeshPlan("medium")), math.pi / trim.cells_around
    x, y, z = mesh.points[mesh.boundary_nodes["wall"]].T
    first = trim.face_diameters(0)[0] / 2
    x = first - x if direction == "inward" else first + x
    radius = np.hypot(x, y)
    for stage, bore in enumerate(trim.bores):
        enters, leaves = (diameter / 2 for diameter in trim.face_diameters(stage))
        depth = (radius - enters) / (leaves - enters) * trim.wall
        straight = (depth > 0.15 * bore + 1e-9) & (depth < trim.wall - 1e-9)
        angles = (half_pitch, 0) if trim.stagger(stage, 0) else (0, half_pitch)
        distances = np.min(
            [
                np.hypot(y * math.cos(angle) - x * math.sin(angle), z - height)
                for angle, height in zip(angles, (0, trim.row_pitch), strict=True)
            ],
            axis=0,
        )
        assert straight.sum() > 20
        assert distances[straight] == pytest.approx(bore / 2, rel=0.003)


@pytest.mark.parametrize(
    "trim", [SMALL, replace(SMALL, cells_around=200, rows=30), replace(SMALL, direction="outward")]
)
def test_the_outlet_has_the_area_that_the_1d_model_gives_it(trim):
    assert 4 * boundary_area(planned_mesh(trim, COARSE), "outlet") == pytest.approx(trim.cell_outlet_area, rel=0.01)


def test_a_whole_cell_is_four_quarters(gmsh_loads):
    (quarter, _), (whole, report) = checked_mesh(SMALL, COARSE), checked_mesh(SMALL, MeshPlan("coarse", 4))
    assert whole.faces.boundaries.keys() == BOUNDARIES
    assert whole.volumes.min() > 0
    assert whole.volumes.sum() == pytest.approx(4 * quarter.volumes.sum()) == report.volume
    for name, times in {"inlet": 4, "wall": 4, "symmetry_side_b": 2}.items():
        assert boundary_area(whole, name) == pytest.approx(times * boundary_area(quarter, name))


def test_each_level_is_finer_by_enough_for_a_grid_study():
    counts = [len(planned_mesh(SMALL, MeshPlan(level)).hexes) for level in LEVELS]
    assert all(fine / coarse > 1.3**3 for coarse, fine in pairwise(counts))
    assert [expected_cells(Cell(SMALL), level) for level in LEVELS.values()] == pytest.approx(counts, rel=0.15)


def test_a_missing_face_is_found():
    mesh = planned_mesh(SMALL, COARSE)
    corners, starts, owners, *_ = mesh.faces
    without_last = mesh.faces._replace(corners=corners[: starts[-2]], starts=starts[:-1], owners=owners[:-1])
    assert (open_cells(mesh), open_cells(Polyhedra(mesh.points, without_last))) == (0, 1)


def test_a_spread_of_trims_gives_sound_meshes():
    for trim in islice(drillable_trims(seed=7), 30):
        mesh = planned_mesh(trim, COARSE)
        shape = quality(mesh)
        assert (shape.inverted, shape.non_orthogonality < 85, shape.skewness < 4) == (0, True, True), trim
        assert checked.bore_area_errors(mesh) == pytest.approx([0] * trim.stages, abs=1e-3), trim


@pytest.mark.parametrize(
    ("stretch", "message"),
    [((1.03, 1, 1), "volume differs"), ((1 / 1.03, 1.03, 1), "hole of stage 1"), ((-1, 1, 1), "too distorted")],
)
def test_the_checks_stop_a_wrong_mesh(gmsh_loads, monkeypatch, stretch, message):
    good = planned_mesh(PLATES, COARSE)
    monkeypatch.setattr(checked, "_quarter", lambda *_: replace(good, points=good.points * stretch))
    with pytest.raises(MeshError, match=message):
        checked_mesh(PLATES, COARSE)


def test_the_mesh_command(gmsh_loads, cli):
    result = cli("mesh", saved(one_stage()), "--out", "out", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout) == (record := json.loads(Path("out/mesh.json").read_text()))
    read = meshio.read("out/cell.msh", "gmsh")
    assert read.field_data.keys() == {*BOUNDARIES, "fluid"}
    assert len(read.cells_dict["hexahedron"]) == record["mesh"]["cells"]
    assert len(read.cells_dict["quad"]) == sum(record["boundary_faces"].values())

    script = (
        "import gmsh; gmsh.initialize(); gmsh.option.setNumber('General.Terminal', 0); occ = gmsh.model.occ;"
        "print(occ.getMass(*occ.importShapes('out/cell.step')[0]))"
    )
    cubic_mm = float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    assert cubic_mm / 1e9 == pytest.approx(plates_volume(Trim((0.008,), 20, 2, 0.008, 0.004)), rel=1e-6)


def test_mesh_sizes_a_duty_first(gmsh_loads, cli, letdown):
    result = cli("mesh", CASES / "letdown.yaml")
    assert "the 1-D model sized this trim" in result.stdout
    assert json.loads(Path("runs/letdown/mesh/mesh.json").read_text())["trim"]["bores_m"] == letdown.trim.bores_m


def test_a_mesh_past_the_limit_is_refused_at_once(cli):
    result = cli("mesh", saved(one_stage(cfd={"max_cells": 500})), "--out", "out")
    assert result.exit_code == 2
    assert "cfd.max_cells  The coarse mesh" in result.stderr
    assert "but the limit is 500" in result.stderr
    assert not Path("out").exists()


def test_without_gmsh_the_remedy_is_named_and_the_1d_job_finishes(cli, monkeypatch, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    result = cli("mesh", saved(one_stage()), "--out", "out")
    assert result.exit_code == 3
    assert "libGLU.so.1" in result.stderr
    assert "trimsizer install openfoam" in result.stderr
    assert list(Path("out").iterdir()) == []
    assert cli("rate", "case.yaml", "--formats", "json").exit_code == 0
