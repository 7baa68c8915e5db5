"""A valve's sector, and what is read from it. Expected values are exact, or those of gmsh and OpenFOAM."""

import math
import re
import subprocess
from dataclasses import replace
from itertools import islice

import meshio
import numpy as np
import pytest

from sector_spread import valves
from trimsizer_geometry import Trim
from trimsizer_geometry.meshing import MeshPlan, checked_mesh
from trimsizer_geometry.meshing.checked_sector import checked_sector, planned_sector
from trimsizer_geometry.meshing.files import write_vtu
from trimsizer_geometry.meshing.fluent_file import write_fluent
from trimsizer_geometry.meshing.merging import groups
from trimsizer_geometry.meshing.quality import quality
from trimsizer_geometry.meshing.sector_blocks import OUTLET_DUCT
from trimsizer_geometry.valve import Valve, default_valve
from trimsizer_solvers.cfd.perfect_gas import PerfectGas
from trimsizer_solvers.cfd.problem import NO_FLOW, Fields, Problem
from trimsizer_solvers.cfd.sector_values import sector_reading
from trimsizer_solvers.cfd.start import sector_start
from trimsizer_solvers.openfoam.case import write_case
from trimsizer_solvers.openfoam.recipes import STANDALONE
from trimsizer_solvers.protocol import Conditions

TRIM = Trim((0.006, 0.008), 24, 4, wall=0.004, gap=0.004, fillet_ratio=0)
VALVE = Valve(TRIM, 0.09, 0.12, annulus=0.03, outlet_length=0.05, widening=math.radians(30), pipe_length=0.4)
OUTWARD = replace(VALVE, trim=replace(TRIM, direction="outward", rows=3, fillet_ratio=0.15))
AIR = PerfectGas(287.0, 1.4, 1.8e-5)


def frustum(length, one, other):
    return math.pi * length / 3 * (one**2 + one * other + other**2)


def test_solid_and_mesh_have_the_exact_volume(gmsh_loads, tmp_path):
    """Half way, the plug's face is midway between the second row and the third."""
    valve = replace(VALVE, travel=0.5)
    cage, outside, length = TRIM.inner_diameter / 2, TRIM.outer_diameter / 2, TRIM.sleeve_length
    slope = math.tan(math.radians(15))
    volume = math.pi * ((outside + 0.03) ** 2 - outside**2) * (length + 0.06)
    volume += math.pi * ((cage + 0.008) ** 2 - (cage + 0.004) ** 2) * (length - 3 * 0.0016)  # the gap, less its baffles
    volume += (TRIM.hole_area(0) + TRIM.hole_area(1)) * 0.004
    volume += math.pi * cage**2 * (length / 2 + cage / 5) + frustum(0.0045, cage, 0.045)
    volume += frustum(0.05, 0.045, 0.045) + frustum(0.015 / slope, 0.045, 0.06) + frustum(0.4, 0.06, 0.06)
    report = checked_sector(valve, "coarse", tmp_path / "sector.step")
    assert report.volume / (1 + report.volume_error) == pytest.approx(volume / 48, rel=2e-5)
    assert report.volume == pytest.approx(volume / 48, rel=1e-3)
    assert (tmp_path / "sector.step").read_text().startswith("ISO-10303-21")


@pytest.mark.parametrize("valve", [VALVE, OUTWARD], ids=["inward", "outward"])
def test_the_ends_have_their_areas_and_every_hole_its_place(valve):
    mesh, trim = planned_sector(valve, "coarse"), valve.trim
    outside = trim.outer_diameter / 2
    inlet = math.pi * ((outside + 0.03) ** 2 - outside**2) if valve.is_inward else trim.cage_area
    assert (48 * mesh.area_of("inlet"), 48 * mesh.area_of("outlet")) == pytest.approx((inlet, math.pi * 0.06**2))
    for stage in range(trim.stages):
        for row in range(trim.rows):
            hole = (mesh.zones == 2 * stage + 1) & (mesh.rows == row)
            x, _, z = np.average(mesh.centres[hole], axis=0, weights=mesh.volumes[hole])
            from_seat = trim.sleeve_length - x if valve.is_inward else x
            assert (from_seat, z > 0) == (pytest.approx(trim.row_position(row), abs=1e-5), trim.stagger(stage, row) > 0)


@pytest.mark.parametrize("valve", [VALVE, OUTWARD], ids=["inward", "outward"])
@pytest.mark.parametrize("travel", [0.125, 0.31, 0.5, 0.77, 1])
def test_the_plug_leaves_the_right_area_open(valve, travel):
    """Against a count of points in the holes; the mesh is within an eighth of one hole."""
    valve, trim = replace(valve, travel=travel), valve.trim
    radius = trim.bores[-1 if valve.is_inward else 0] / 2
    along, across = np.meshgrid(*[np.linspace(-radius, radius, 801)] * 2)
    hole = along[np.hypot(along, across) <= radius]
    exact = np.mean([(hole + (row + 0.5) * 0.01 < travel * trim.rows * 0.01).mean() for row in range(trim.rows)])
    assert valve.open_share == pytest.approx(exact, abs=1e-3)
    mesh = planned_sector(valve, "coarse")
    assert mesh.open_share == pytest.approx(exact, abs=0.125 / trim.rows)
    assert travel < 1 or mesh.open_share == 1


@pytest.mark.parametrize(("rings", "compartments"), [(True, 4), (False, 1)])
def test_baffles_are_tight(rings, compartments):
    mesh = planned_sector(valve := replace(VALVE, rings=rings), "coarse")
    ones, others = mesh.faces.owners[: len(mesh.faces.neighbours)], mesh.faces.neighbours
    in_gap = mesh.zones == 2
    joined = in_gap[ones] & in_gap[others]
    assert len(set(groups(mesh.count, ones[joined], others[joined])[in_gap])) == compartments
    drawn = rings * 0.0016 * math.pi * 0.004 * (valve.trim.inner_diameter + 0.012) / 48
    assert mesh.baffle_volume == pytest.approx(drawn, rel=0.25)  # they are one or two cells thick


def test_a_cells_baffles_are_tight_and_true_to_its_solid(gmsh_loads):
    mesh, report = checked_mesh(TRIM, MeshPlan("coarse", baffles=True))
    ones, others = mesh.faces.owners[: len(mesh.faces.neighbours)], mesh.faces.neighbours
    joined = (mesh.zones[ones] == 2) & (mesh.zones[others] == 2)
    assert len(set(groups(mesh.count, ones[joined], others[joined])[mesh.zones == 2])) == 2
    assert abs(report.volume_error) < 1e-3


@pytest.mark.parametrize(
    ("direction", "rows", "travel", "meshed"),
    [("inward", 9, 1, [0, 1, 7, 8]), ("outward", 12, 1, [0, 1, 10, 11]), ("outward", 12, 0.54, [0, 1, 4, 5, 6])],
)
def test_a_short_sector_has_its_end_rows_and_permeable_faces_between(gmsh_loads, direction, rows, travel, meshed):
    valve = replace(VALVE, trim=replace(TRIM, direction=direction, rows=rows), travel=travel, is_short=True)
    assert abs(checked_sector(valve, "coarse").volume_error) < 1e-3
    mesh, trim = planned_sector(valve, "coarse"), valve.trim
    assert np.unique(mesh.rows[mesh.zones % 2 == 1]).tolist() == meshed
    assert mesh.open_share == pytest.approx(valve.open_share, abs=0.125 / rows)
    diameters = trim.face_diameters(0)[0], trim.face_diameters(1)[1]
    faces = [math.pi * diameter / 48 * 0.01 * (meshed[2] - 2) for diameter in diameters]
    assert [mesh.area_of("sink"), mesh.area_of("source")] == pytest.approx(faces, rel=0.05)


def test_a_short_sectors_mesh_hardly_grows_with_the_rows():
    valves = (replace(VALVE, trim=replace(TRIM, rows=rows), is_short=True) for rows in (10, 40))
    few, many = (planned_sector(valve, "coarse").count for valve in valves)
    assert many < 1.15 * few


def thinned(direction, around, *thinning):
    trim = Trim((0.0026, 0.0025, 0.003), around, 3, 0.002, 0.002, direction=direction, thinning=thinning, pitch=2.4)
    return default_valve(trim, 0.05, 0.06)


WIDE = [thinned("inward", 16, 4, 2, 1), thinned("outward", 24, 4, 2, 1), thinned("outward", 64, 2, 1, 1)]


@pytest.mark.parametrize("valve", WIDE[:2], ids=["inward", "outward"])
def test_a_wedge_with_few_holes_in_a_row_is_true_to_its_solid(gmsh_loads, valve):
    """Of 90° and 60°. Each check raises an error if the mesh is distorted."""
    assert abs(checked_sector(valve, "coarse").volume_error) < 0.005
    assert abs(checked_mesh(valve.trim, MeshPlan("coarse"))[1].volume_error) < 0.005


@pytest.mark.parametrize("valve", [*islice(valves(3), 8), *WIDE], ids=range(11))
def test_a_spread_of_valves_gives_closed_and_sound_cells(valve):
    mesh = planned_sector(valve, "coarse")
    faces, areas = mesh.faces, mesh.face_measures[1]
    sums = np.zeros((mesh.count, 3))
    np.add.at(sums, faces.owners, areas)
    np.subtract.at(sums, faces.neighbours, areas[: len(faces.neighbours)])
    assert (np.abs(sums).max(axis=1) < 1e-9 * mesh.volumes ** (2 / 3)).all()
    shape = quality(mesh)
    assert (shape.inverted, shape.non_orthogonality < 85, shape.skewness < 4) == (0, True, True)


def test_openfoam_finds_the_same_cells_in_our_files_and_in_those_for_fluent(openfoam, tmp_path):
    mesh = planned_sector(valve := replace(OUTWARD, travel=0.6), "coarse")
    problem = Problem(valve.trim, AIR, Conditions(6e5, 300.0, 4e5), MeshPlan("coarse"), "OpenFOAM", valve=valve)
    write_case(problem, mesh, sector_start(problem, mesh), STANDALONE, 1, tmp_path)
    write_fluent(mesh, tmp_path / "sector.msh")

    def said(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=openfoam.environment, text=True)

    ours = said("checkMesh", "-constant")
    said("fluent3DMeshToFoam", "sector.msh")
    converted = said("checkMesh", "-constant")
    assert "Mesh OK" in converted  # with plain planes of symmetry, where ours has wedges beside cells in 3-D
    for report in (ours, converted):
        assert int(re.search(r"cells: +(\d+)", report)[1]) == mesh.count
        assert float(re.search(r"Total volume = ([\d.e-]+\d)", report)[1]) == pytest.approx(mesh.volumes.sum())

    write_vtu(mesh, {"x": mesh.centres[:, 0]}, tmp_path / "fields.vtu")
    seen = meshio.read(tmp_path / "fields.vtu")
    assert seen.cell_data["x"][0] == pytest.approx(seen.points[seen.cells[0].data, 0].mean(axis=1), abs=1e-3)


def test_values_from_exact_fields():
    """Holes run at 100, 200, 300 and 400 m/s by row. The pipe has u = U (1 − 1.5 r²/R²), which runs back at the wall.

    Its onward flow is U/3 over the whole area, its net flow U/4, and the mean weighted by the onward flow 2U/3.
    """
    mesh, ones = planned_sector(VALVE, "coarse"), np.ones(planned_sector(VALVE, "coarse").count)
    velocity = 100.0 * (mesh.rows + 1)[:, None] * mesh.downstream
    duct = mesh.parts == OUTLET_DUCT
    velocity[duct] = 0
    velocity[duct, 0] = 300 * (1 - 1.5 * (mesh.centres[duct, 1] / 0.06) ** 2)
    reading = sector_reading(AIR, mesh, Fields(4e5 * ones, 280 * ones, velocity, ones, ones, 0.1, 0.1), 1, NO_FLOW)
    sound, pipe = math.sqrt(1.4 * 287 * 280), reading.duct[-1]
    assert [row.flow_fraction for row in reading.rows[1]] == pytest.approx([0.1, 0.2, 0.3, 0.4], rel=1e-3)
    assert [row.mach * sound for row in reading.rows[1]] == pytest.approx([100, 200, 300, 400])
    assert (reading.stages[1].mach, reading.vena_contracta.mach) == pytest.approx((300 / sound,) * 2, rel=1e-3)
    assert (pipe.density, pipe.velocity, pipe.mach) == pytest.approx((4e5 / 287 / 280, 200, 200 / sound), rel=5e-3)
    assert pipe.peak_mach == pytest.approx(300 / sound, rel=5e-3)
    assert pipe.backflow == pytest.approx(1 / 3, abs=0.01)
    assert reading.inflow == pytest.approx(0.1)  # four half holes are one cell
