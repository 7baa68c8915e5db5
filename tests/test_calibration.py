import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import trimsizer
from evidence.studies import tree
from make_cells import rows
from support import AIR, ROOT, case, one_stage, saved
from trimsizer.calibration.cells import cells_csv, read_cells
from trimsizer.calibration.error_fit import fitted_error
from trimsizer.calibration.files import sector_tally, tally
from trimsizer.calibration.fit import Fit, calibrated, compared, judged, well_rounded, with_body, with_measurements
from trimsizer.case.calibration import calibration_yaml
from trimsizer_solvers.calibration import SHIPPED
from trimsizer_solvers.network.body_error import BodyError
from trimsizer_solvers.orifice.solver import OrificeSolver

CAMPAIGN = ROOT / "workflows" / "campaign" / "cells.csv"
SECTORS = CAMPAIGN.with_name("sectors.csv")
TIGHT = replace(SHIPPED, source="a tight rig", coefficients=SHIPPED.coefficients._replace(discharge=0.85))


@pytest.fixture(scope="module")
def cells():
    return read_cells([CAMPAIGN])


def test_the_campaign_holds_every_cell_that_its_script_makes():
    with CAMPAIGN.open() as file:
        stored = [(row["name"], row["trim.bores [mm]"]) for row in csv.DictReader(file)]
    assert stored == [(row["name"], row["trim.bores [mm]"]) for row in rows()]


def test_the_shipped_constants_accuracy_and_ranges_are_the_campaigns(cells):
    refitted = calibrated(cells, measured_holes=True).calibration
    assert refitted.coefficients == pytest.approx(SHIPPED.coefficients, abs=0.02)
    assert with_measurements(judged(well_rounded(cells), SHIPPED.coefficients)).calibration == SHIPPED


def test_the_shipped_file_is_the_one_that_calibrate_writes(cli):
    shipped = (ROOT / "solvers" / "trimsizer_solvers" / "calibration.yaml").read_text(encoding="utf-8")
    assert calibration_yaml(SHIPPED) == shipped
    found = json.loads(cli("calibrate", SECTORS, "--out", "fit", "--json").stdout)
    assert found["coefficients"] == SHIPPED.coefficients._asdict()
    for key in ("flow_error", "mach_error", "outlet_error", "collector_error", "cross_flow_error", "sparse_error"):
        assert found["body"][key] == pytest.approx(getattr(SHIPPED.body, key), abs=0.005)
    assert Path("fit/sectors.csv").read_text(encoding="utf-8") == SECTORS.read_text(encoding="utf-8")


def test_the_manual_gives_the_errors_on_the_sectors_left_out():
    fit = with_body(Fit(SHIPPED, []), read_cells([SECTORS]), SHIPPED.body.coefficients)
    assert fit.calibration == SHIPPED
    manual = (ROOT / "docs" / "calibration.md").read_text(encoding="utf-8")
    for errors in sector_tally(fit, held_out=True).values():
        assert f"| {errors['within_aim']} of {errors['count']} |" in manual


def test_the_error_model_finds_the_bounds_of_errors_that_were_drawn_from_it():
    true, random = BodyError(0.04, 0.5, 0.3, 0.15), np.random.default_rng(0)
    sectors = with_body(Fit(SHIPPED, []), read_cells([SECTORS]), SHIPPED.body.coefficients).sectors
    drawn = []
    for each in 20 * sectors:
        machs = each.model.highest("mach") * np.exp(random.normal(0, true.of(each.model) / 1.96))
        sector = replace(each.sector, fastest_machs=machs.tolist())
        drawn.append(each._replace(cell=replace(each.cell, sector=sector)))
    assert fitted_error(drawn, BodyError()) == pytest.approx(true, rel=0.15)


def test_a_sector_that_lacks_a_column_is_refused(cli):
    Path("t.csv").write_text(SECTORS.read_text(encoding="utf-8").replace("result.pipe_mach", "notes"))
    done = cli("calibrate", "t.csv")
    assert (done.exit_code, "also needs result.pipe_mach" in done.stderr) == (2, True)


def test_the_manual_gives_the_errors_on_the_cells_left_out(cells):
    manual = (ROOT / "docs" / "calibration.md").read_text(encoding="utf-8")
    for errors in tally(judged(well_rounded(cells), SHIPPED.coefficients).group(held_out=True)).values():
        assert f"| {errors['within_aim']} of {errors['count']} |" in manual


def area_in_series(trim):
    return sum(trim.hole_area(stage) ** -2 for stage in range(trim.stages)) ** -0.5


def test_a_refit_finds_another_solvers_constants_and_changes_the_design(cli, cells):
    """The other solver is the model itself, with holes that pass 15 % less."""
    solved = [compared(cell, OrificeSolver(TIGHT.coefficients)) for cell in cells[:24]]
    none = {"jet_machs": (), "choked": (), "jet_pressures": ()}
    theirs = [replace(c, flow=m.cell_mass_flow, machs=[s.mach for s in m.stages], **none) for c, m, _ in solved]
    Path("mine.csv").write_text(cells_csv(theirs))
    found = json.loads(cli("calibrate", "mine.csv", "--out", "fit", "--json").stdout)
    assert found["coefficients"]["discharge"] == pytest.approx(0.85, abs=0.005)
    assert abs(found["held_out"]["flow"]["worst"]) < 0.005
    assert found["flow_error"] == SHIPPED.flow_error  # six cells cannot show a narrower band

    Path("cases").mkdir()
    refitted = trimsizer.load_case(saved(AIR | {"calibration": "..\\fit\\calibration.yaml"}, "cases/air.yaml"))
    design, usual = (trimsizer.size(each, "orifice") for each in (refitted, trimsizer.load_case(AIR)))
    assert area_in_series(design.trim.geometry()) > 1.1 * area_in_series(usual.trim.geometry())
    assert "24 solved cells" in design.calibration.source

    Path("fit/calibration.yaml").unlink()  # the result holds all of it
    assert trimsizer.size(trimsizer.load_case(design.case), "orifice").trim == design.trim


def test_a_table_may_name_a_calibration_for_each_row(cli):
    Path("tight.yaml").write_text(calibration_yaml(TIGHT), encoding="utf-8")
    Path("t.csv").write_text("flow [kg/s],calibration\n2,tight.yaml\n2,\n2,absent.yaml\n")
    done = cli("batch", "run", "t.csv", "--base", saved(one_stage()), "--formats", "json", "--json")
    tight, usual, absent = json.loads(done.stdout)["cases"]
    assert tight["cv"] < 0.9 * usual["cv"]
    assert absent["message"].startswith("t.csv:4  calibration  there is no file absent.yaml")


def test_cfd_runs_become_a_table_that_reads_back_alike(cli, openfoam):
    assert cli("rate", saved(one_stage()), "--solver", "openfoam", "--formats", "json").exit_code == 0
    (cell,) = read_cells([Path("runs/case")])
    Path("cells.csv").write_text(cells_csv([cell]))
    (again,) = read_cells([Path("cells.csv")])
    assert (again.trim, again.point.conditions) == (cell.trim, cell.point.conditions)
    assert (again.flow, *again.machs) == pytest.approx((cell.flow, *cell.machs), rel=1e-4)


def test_the_report_gives_the_accuracy_and_warns_outside_the_range(letdown, tmp_path):
    assert letdown.calibration.in_range
    trimsizer.write_run(letdown, tmp_path, formats="html")
    assert f"flow ±{100 * letdown.calibration.valve_flow_error:g} %" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
    beyond = trimsizer.rate(case("published_trim", trim={"gap": "40 mm"}, service={"inlet_pressure": "90 bar"}))
    (warning,) = (sentence for sentence in beyond.warnings if "outside its calibration" in sentence)
    assert "gap / upstream hole diameter 10 (covered: " in warning
    assert "pressure ratio 30 (covered: " in warning
    assert not beyond.calibration.in_range


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("discharge: 0.85", "discharge: 8.5", r"c.yaml:7  coefficients.discharge  8.5 is outside"),
        ("skew:", "skwe:", "Did you mean skew"),
        ("mach_error:", "#", "mach_error  is missing"),
        ("format: 1", "format: 2", "c.yaml:2  format"),
    ],
)
def test_a_bad_calibration_is_refused_at_its_own_line(tmp_path, old, new, words):
    (tmp_path / "c.yaml").write_text(calibration_yaml(TIGHT).replace(old, new), encoding="utf-8")
    with pytest.raises(trimsizer.CaseError, match=words):
        trimsizer.load_case(saved(tree("letdown", calibration="c.yaml"), tmp_path / "case.yaml"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: "\n".join(text.splitlines()[:3]), "at least 4"),
        (lambda text: text.replace("cell_flow [kg/s]", "cell_flow [kg/h]"), "t.csv:2  cell 1-001 passes"),
        (lambda text: text.replace("result.machs", "result.mach"), "result.mach  is not a result"),
        (lambda text: text.replace(",0 0 0,", ",0 0,", 1), "t.csv:2  result.choked  has 2 values"),
    ],
)
def test_results_that_cannot_be_fitted_are_refused(cli, cells, change, words):
    Path("t.csv").write_text(change(cells_csv(cells[:8])))
    done = cli("calibrate", "t.csv")
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_the_model_is_not_fitted_to_itself(cli, letdown):
    trimsizer.write_run(letdown, "run", formats="json")
    assert "holds no CFD result" in cli("calibrate", "run").stderr
