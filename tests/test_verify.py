"""`verify` as a whole. Solutions are held to the laws of conservation, and to the periodic cell's."""

import html
import json
import math
import shutil
from pathlib import Path

import openpyxl
import pytest

import trimsizer
from evidence.studies import tree
from support import AIR, TWO_STAGES, one_stage, program, saved
from trimsizer.verification import driver

QUICK = ("--formats", "json")


@pytest.fixture(scope="module")
def solved(openfoam, tmp_path_factory):
    """A run folder, and what `verify --sector` said."""
    folder = tmp_path_factory.mktemp("verified")
    case = saved(TWO_STAGES, folder / "case.yaml")
    assert program("rate", case, "--out", folder / "run", "--formats", "xlsx,csv").returncode == 0
    return folder / "run", program("verify", folder / "run", "--sector")


@pytest.fixture
def run(solved, cli):
    """A copy to change."""
    return Path(shutil.copytree(solved[0], "run"))


def test_a_two_stage_sector_conserves_mass_and_energy(solved):
    folder, done = solved
    assert done.returncode == 0, done.stderr
    sector = trimsizer.load_result(folder).verification.sector
    assert abs(sector.mass_balance) < 0.003
    for stage in range(2):
        assert sum(row.mass_flow_kg_s[stage] for row in sector.rows) == pytest.approx(sector.mass_flow_kg_s)
    for row in sector.rows:  # baffles keep each row's gas to itself
        assert row.mass_flow_kg_s[0] == pytest.approx(row.mass_flow_kg_s[1], rel=0.02)
    gas_constant = 8314.46 / 29
    for section in (sector.cage, sector.outlet, sector.pipe):
        # The mean speed's square lacks its variance, which is at most mean × (peak − mean) (Bhatia and Davis, 2000).
        head = section.velocity_m_s**2 / (7 * gas_constant)
        assert -0.3 < 293 - section.temperature_k - head < head * (section.peak_mach / section.mach - 1)
        assert section.density_kg_m3 == pytest.approx(
            section.pressure_pa / gas_constant / section.temperature_k, rel=0.005
        )
    assert sector.profile[-1].pressure_pa == pytest.approx(4e5, rel=1e-3)


def test_its_pipe_conserves_momentum(solved):
    """Weighted by the flow, velocity is momentum over mass. In a straight pipe only the wall's friction takes any."""
    sector = trimsizer.load_result(solved[0]).verification.sector
    first, last = next(s for s in sector.profile if s.x_m > 0.3), sector.profile[-1]
    area = math.pi * 0.06**2
    gained = (last.pressure_pa - first.pressure_pa) * area
    assert gained == pytest.approx(sector.mass_flow_kg_s * (first.velocity_m_s - last.velocity_m_s), rel=0.1)


def test_the_sector_stands_beside_the_cell(solved):
    design = trimsizer.load_result(solved[0])
    sector = design.verification.sector
    assert sector.mass_flow_kg_s == pytest.approx(sector.cell.mass_flow_kg_s, rel=0.05)
    assert sector.design_mass_flow_kg_s == pytest.approx(design.points[0].mass_flow_kg_s, rel=1e-4)
    # Gas that joins a duct from the side is speeded up by the pressure behind it, so the seat's row passes most.
    flows = [row.mass_flow_kg_s[-1] for row in sector.rows]
    assert flows == sorted(flows, reverse=True)
    assert sector.vena_contracta_row == 1
    assert sector.outlet.velocity_m_s > sector.mass_flow_kg_s / (sector.outlet.density_kg_m3 * math.pi * 0.045**2)
    assert (sector.recirculation, sector.supersonic_core) == (True, False)
    assert any("recirculation" in warning for warning in design.warnings)


def test_its_noise_is_what_the_noise_command_makes_of_its_readings(solved, cli):
    sector = trimsizer.load_result(solved[0]).verification.sector
    jet, outlet = sector.mean_vena_contracta, sector.outlet
    assert jet.mach < sector.noise.jet_mach < sector.vena_contracta.mach
    readings = {
        "last_stage_pressure": f"{sector.stages[-1].inlet_pressure_pa} Pa",
        "vena_contracta_pressure": f"{jet.pressure_pa} Pa",
        "vena_contracta_mach": sector.noise.jet_mach,
        "vena_contracta_sound_speed": f"{jet.sound_speed_m_s} m/s",
        "outlet_velocity": f"{outlet.velocity_m_s} m/s",
        "outlet_sound_speed": f"{outlet.velocity_m_s / outlet.mach} m/s",
        "outlet_density": f"{sector.pipe.density_kg_m3} kg/m3",
        "pipe_mach": sector.pipe.mach,
    }
    typed = {key: TWO_STAGES[key] for key in ("gas", "pipe")} | {
        "service": TWO_STAGES["service"]
        | {"flow": f"{sector.mass_flow_kg_s} kg/s", "outlet_pressure": f"{sector.stages[-1].outlet_pressure_pa} Pa"},
        "valve": {"outlet_diameter": "90 mm", "last_stage": {"area": f"{72 * math.pi * 16} mm2", "passages": 72}},
        "noise": {"readings": readings, "a_eta": -4.4},  # that of an inward trim
    }
    noise = json.loads(cli("noise", saved(typed), "--json").stdout)["points"][0]["noise"]
    assert (sector.noise.trim_dba, sector.noise.expander_dba) == pytest.approx(
        (noise["trim_dba"], noise["expander_dba"])
    )


def test_the_cost_comes_first_and_the_reports_get_their_chapter(solved):
    folder, done = solved
    cells = f"{trimsizer.load_result(folder).verification.sector.cfd.mesh.cells:,} cells"
    assert all(words in done.stderr.splitlines()[0] for words in (f"the coarse sector, {cells}", "Estimated time"))
    chapter = html.unescape((folder / "report.html").read_text("utf-8")).partition("Verification: a sector")[2]
    assert (chapter.count("image/png"), "Flow by row" in chapter) == (2, True)
    assert "Sector" in openpyxl.load_workbook(folder / "report.xlsx").sheetnames
    assert (folder / "stages.csv").exists()
    assert not (folder / "report.pdf").exists()


def test_a_second_run_solves_nothing_and_replaces_its_own_part(run, cli):
    before = trimsizer.load_result(run)
    again = cli("verify", run, "--sector", "--json", *QUICK)
    after = trimsizer.load_result(run)
    assert json.loads(again.stdout) == after.model_dump(mode="json")
    assert (after.verification.sector.cfd_solves, after.warnings) == (0, before.warnings)
    assert after.unverified() == trimsizer.rate(trimsizer.load_case(TWO_STAGES), "orifice")
    assert (
        "These reports were not rewritten, so they lack this verification: report.html, datasheet.xlsx" in again.stderr
    )


def test_drawings_that_exist_are_marked_when_the_verification_fails(run, cli):
    solved = trimsizer.load_result(run).verification.sector.outlet.mach
    cli(
        "rate",
        saved(TWO_STAGES | {"limits": {"outlet_mach": 0.999 * solved}}),
        "--out",
        run,
        "--formats",
        "dxf",
        "--force",
    )
    stored = json.loads((run / "result.json").read_text())
    (run / "result.json").write_text(json.dumps(stored | {"passed": True}))
    cli("report", run, "--formats", "dxf")
    assert "NOT FOR MANUFACTURE" not in (run / "assembly.dxf").read_text("utf-8")
    assert cli("verify", run, "--sector").exit_code == 1
    assert "NOT FOR MANUFACTURE" in (run / "assembly.dxf").read_text("utf-8")


def test_limits_that_the_sector_misses_give_exit_code_1(run, cli):
    """The limit lies under the outlet's Mach number in the sector."""
    solved = trimsizer.load_result(run).verification.sector.outlet.mach
    strict = TWO_STAGES | {"limits": {"outlet_mach": 0.9 * solved}}
    cli("rate", saved(strict), "--out", run, "--force", *QUICK)
    assert trimsizer.load_result(run).verification is None
    done = cli("verify", run, "--sector", "--units", "us", "--out", "other", *QUICK)
    assert (done.exit_code, trimsizer.load_result("other").verification.passed) == (1, False)
    assert all(
        words in done.stdout for words in ("Limits not met in CFD of the whole valve: outlet Mach number", "ft/s")
    )
    assert trimsizer.load_result(run).verification is None

    cli("size", saved(AIR), "--out", "other", "--force", *QUICK)
    assert "holds another design" in cli("verify", run, "--sector", "--out", "other").stderr
    assert trimsizer.load_result("other").command == "size"


def test_the_sector_is_corrected_for_its_mesh_before_its_flow_is_judged(run, cli):
    sector = trimsizer.load_result(run).verification.sector
    medium = trimsizer.rate(trimsizer.load_case(TWO_STAGES), "openfoam", cache=run / "cfd").points[0]
    gain = medium.cell_mass_flow_kg_s * 36 / sector.cell.mass_flow_kg_s
    assert gain > 1.01
    assert sector.corrected_mass_flow_kg_s == pytest.approx(gain * sector.mass_flow_kg_s, rel=0.01)

    duty = (sector.mass_flow_kg_s + sector.corrected_mass_flow_kg_s) / 2  # which the coarse mesh alone would miss
    between = TWO_STAGES | {"limits": {"margin": "10 %"}, "service": TWO_STAGES["service"] | {"flow": f"{duty} kg/s"}}
    cli("rate", saved(between), "--out", run, "--force", *QUICK)
    done = cli("verify", run, "--sector", *QUICK)
    assert trimsizer.load_result(run).verification.passed
    assert "the flow margin requires 1.1 times" in " ".join(done.stdout.split())


def test_the_outlet_is_judged_at_the_duty_and_not_fully_open(run, cli):
    opened = trimsizer.load_result(run).verification.sector.outlet.mach
    limited = TWO_STAGES | {
        "limits": {"outlet_mach": 0.9 * opened},
        "service": TWO_STAGES["service"] | {"flow": "1.4 kg/s"},
    }
    cli("rate", saved(limited), "--out", run, "--force", *QUICK)
    assert cli("verify", run, "--sector", *QUICK).exit_code == 0
    checks = {check.name: check for check in trimsizer.load_result(run).verification.sector.checks}
    assert {"flow", "mach", "choked_stages", "cage_mach", "outlet_mach"} <= {*checks}
    assert checks["outlet_mach"].value < 0.8 * opened


def test_size_confirms_its_design_as_a_whole_valve(openfoam, cli):
    small = AIR | {
        "service": AIR["service"] | {"inlet_pressure": "6 bar", "flow": "1.2 kg/s"},
        "trim": {"last_bore": "8 mm", "rows": 3},
        "cfd": {"mesh": "coarse", "max_solves": 12},
    }
    done = cli("size", saved(small), "--solver", "openfoam", "--sector", "--out", "run", *QUICK)
    design = trimsizer.load_result("run")
    (returned,) = (step for step in design.iterations if step.returned)
    assert (done.exit_code, design.verification.passed, returned.confirmed, returned.extent) == (
        0,
        True,
        True,
        "sector",
    )
    assert design.points[0].mass_flow_kg_s == pytest.approx(
        design.verification.sector.corrected_mass_flow_kg_s, rel=1e-4
    )
    assert design.points[0].mass_flow_kg_s >= 1.1 * 1.2
    assert (design.verification.sector.cfd_solves, design.model_error) == (0, 1)
    assert "Against 1-D" in done.stdout
    again = cli("size", "case.yaml", "--solver", "openfoam", "--out", "run", "--json", "--formats", "html")
    assert (again.exit_code, json.loads(again.stdout)["solver"]["cfd_solves"]) == (0, 0)  # and it needs no --force
    report = Path("run/report.html").read_text("utf-8")
    assert all(words in report for words in ("Worst limit, %", "Against the 1-D design", "Mach number at this duty"))


@pytest.mark.parametrize(
    ("trim", "solver", "said"),
    [({}, "orifice", "Add --solver openfoam"), ({"shape": "planar"}, "openfoam", "flat plates")],
)
def test_a_sector_that_size_cannot_solve_is_refused_at_once(openfoam, cli, trim, solver, said):
    done = cli("size", saved(AIR | {"trim": trim}), "--solver", solver, "--sector")
    assert (done.exit_code, said in done.stderr, Path("runs").exists()) == (2, True, False)


def test_a_half_covered_hole_has_its_jet_at_the_plug(openfoam, tmp_path):
    """Its Mach number is the isentropic one from the inlet to the cage bore."""
    one_row = TWO_STAGES | {
        "service": TWO_STAGES["service"] | {"inlet_pressure": "5.5 bar"},
        "trim": TWO_STAGES["trim"] | {"bores": ["8 mm"], "rows": 1},
    }
    design = trimsizer.rate(trimsizer.load_case(one_row), "orifice")
    sector = trimsizer.verify(design, sector=True, travel="50 %", cache=tmp_path).verification.sector
    (stage,), jet = sector.stages, sector.vena_contracta
    assert jet.mach == pytest.approx(math.sqrt(5 * ((5.5e5 / stage.outlet_pressure_pa) ** (2 / 7) - 1)), abs=0.05)
    assert 0.6 < stage.discharge_coefficient < 1


def test_a_design_that_changes_meanwhile_is_left_alone(run, cli, monkeypatch):
    def findings(*arguments, real=driver.findings):
        trimsizer.write_run(trimsizer.size(trimsizer.load_case(AIR)), run, formats="json", force=True)
        return real(*arguments)

    monkeypatch.setattr(driver, "findings", findings)
    done = cli("verify", run, "--sector")
    assert (done.exit_code, trimsizer.load_result(run).verification) == (2, None)
    assert "holds another design" in done.stderr


def test_a_verified_case_of_a_batch_is_still_done(solved, cli):
    cli("batch", "run", saved(TWO_STAGES), "--out", "b", *QUICK)
    (folder,) = Path("b/cases").iterdir()
    assert cli("verify", folder, "--sector", "--cache", solved[0] / "cfd", *QUICK).exit_code == 0
    assert json.loads(cli("batch", "status", "b", "--json").stdout)["counts"] == {"done": 1}


def test_a_grid_study_joins_the_sector_and_holds_another_code_s_flow(run, cli):
    design = trimsizer.verify(trimsizer.rate(trimsizer.load_case(one_stage()), "orifice"), grid=True, cache="cfd")
    grid, study = design.verification.grid, design.verification.grid_study
    assert [mesh.level for mesh in study.meshes] == ["coarse", "medium", "fine"]
    assert grid["cell_mass_flow_kg_s"].values[0] == pytest.approx(0.125, rel=0.05)  # `one_stage`'s was coarse too
    assert grid["mass_flow_kg_s"].values == pytest.approx([20 * flow for flow in grid["cell_mass_flow_kg_s"].values])
    assert grid["mach"].values[0] == pytest.approx(0.83, abs=0.06)
    assert all(0 < each.gci <= each.band < 0.2 for each in grid.values())
    trimsizer.write_run(design, "plate", formats="pdf,html")
    assert trimsizer.load_result("plate") == design
    assert "Verification: grid convergence" in Path("plate/report.html").read_text("utf-8")

    both = driver.with_findings(trimsizer.load_result(run), design.verification).verification
    assert (both.grid, both.sector) == (grid, trimsizer.load_result(run).verification.sector)


def test_a_dry_run_states_the_cost_and_the_script_and_writes_nothing(cli):
    cli("rate", saved(tree("published_trim")), "--out", "run", *QUICK)
    profile = saved({"scheduler": "pbs", "cores": 8, "time": "3 h"}, "p.yaml")
    plan = json.loads(
        cli("verify", "run", "--sector", "--travel", "40 %", "--profile", profile, "--dry-run", "--json").stdout
    )
    assert 100_000 < plan["cells"]["the coarse sector"] < 200_000
    assert all(words in plan["script"] for words in ("ncpus=8", "--sector", "'--travel=40 %'", "--cores=8", "10800 s"))
    assert [path.name for path in Path("run").glob("[!.]*")] == ["result.json"]


@pytest.mark.parametrize(
    ("case", "words", "said"),
    [
        (TWO_STAGES, [], "--grid, --sector, --plates, or several"),
        (TWO_STAGES, ["--grid", "--solver", "orifice"], "--solver  orifice cannot verify"),
        (TWO_STAGES, ["--grid", "--travel", "50%", "--no-rings"], "--no-rings  is for --sector"),
        (TWO_STAGES, ["--sector", "--short", "--no-rings"], "--short  needs the baffles"),
        (TWO_STAGES, ["--grid", "--wait"], "Add --profile"),
        (TWO_STAGES, ["--grid", "--point", "night"], "Choose from duty"),
        (TWO_STAGES, ["--grid", "--max-cells", "10000"], "--max-cells  The fine mesh would have"),
        (TWO_STAGES, ["--sector", "--max-cells", "8000"], "--max-cells  The medium mesh would have"),
        (TWO_STAGES, ["--sector", "--travel", "60"], "--travel  is 60 a per cent"),
        (TWO_STAGES, ["--sector", "--travel", "120 %"], "0 to 100 %"),
        (TWO_STAGES, ["--sector", "--travel", "0"], "Give at least 7.6 %"),
        (TWO_STAGES, ["--sector", "--pipe-length", "1.5"], "--pipe-length  1.5"),
        (TWO_STAGES, ["--sector", "--pipe-length", "15 mm"], "Give at least 120 mm"),
        (TWO_STAGES, ["--sector", "--widening", "180", "--mesh", "huge"], "--widening  180 is outside"),
        (one_stage(), ["--sector"], "flat plates"),
    ],
)
def test_what_cannot_be_verified_is_refused_before_anything_is_solved(cli, case, words, said):
    cli("rate", saved(case), "--out", "run", *QUICK)
    before = Path("run/result.json").read_bytes()
    done = cli("verify", "run", *words)
    assert (done.exit_code, said in done.stderr) == (2, True), done.stderr
    assert {path.name: path.read_bytes() for path in Path("run").glob("[!.]*")} == {"result.json": before}


def test_a_catalogue_valve_has_no_trim_to_verify(cli):
    cli("noise", saved(tree("iec_example_1")), "--out", "run", *QUICK)
    assert "has no trim" in cli("verify", "run", "--grid").stderr


def test_a_sector_that_runs_out_of_time_leaves_the_result_as_it_was(run, cli):
    before = (run / "result.json").read_bytes()
    done = cli("verify", run, "--sector", "--travel", "50%", "--timeout", "0.1 s")
    assert (done.exit_code, (run / "result.json").read_bytes()) == (3, before)
    assert "Raise --timeout" in done.stderr
