"""No command loses a user's file, replaces one run by another unasked, or mixes two valves in a folder."""

import errno
import gzip
import json
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import filelock
import openpyxl
import pytest

import trimsizer
from support import AIR, CASES, PROGRAM, ROOT, TWO_STAGES, one_stage, saved, visible_files
from trimsizer.calibration import fit
from trimsizer.commands.verified_run import add_to_run
from trimsizer.design import Check, VerificationRecord
from trimsizer.design.verification import PlatesStudyRecord
from trimsizer.folders import atomic, output
from trimsizer.folders.manifest import MANIFEST
from trimsizer.report.folder import write_reports
from trimsizer.verification.driver import with_findings
from trimsizer_solvers import files
from trimsizer_solvers.cfd.store import Store

UNNAMED = {key: value for key, value in TWO_STAGES.items() if key != "name"}
ONE_SLEEVE = UNNAMED | {"trim": UNNAMED["trim"] | {"bores": ["8 mm"]}}
RUN = Path("runs/case")
FORMAT_1 = ROOT / "tests" / "data" / "format_1"


@pytest.fixture
def rate(cli):
    """Saves a case and rates it."""

    def run(tree, *words, path="case.yaml", formats="csv"):
        Path(path).parent.mkdir(exist_ok=True)
        return cli("rate", saved(tree, path), "--formats", formats, *words)

    return run


def rated(tree):
    return trimsizer.rate(trimsizer.load_case(tree), "orifice")


def stages(run):
    return len(trimsizer.load_result(run).trim.bores_m)


def everything(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and path.name != atomic.LOCK)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def assert_refused(command, folder, words):
    """The command exits with 2, says what the folder holds, names --force, and changes nothing."""
    before = everything(folder)
    done = command()
    assert done.exit_code == 2
    assert words in done.stderr
    assert "--force" in done.stderr
    assert everything(folder) == before


def edit_workbook(path):
    book = openpyxl.load_workbook(path)
    book.create_sheet("Mine")["A1"] = "my notes"
    book.properties.created = book.properties.created.replace(year=2020)  # a person takes more than a second
    book.save(path)
    return Path(path).read_bytes()


def finding(passed):
    check = Check(name="plate_mach", value=0.9 if passed else 1.1, limit=0.95, passed=passed)
    study = PlatesStudyRecord(
        point="duty",
        solver="openfoam",
        cfd_solves=1,
        checks=[check],
        warnings=[],
        plates=[],
        valve_outlet_pressure_pa=4e5,
    )
    return VerificationRecord(passed=passed, plates=study)


def verified(run, passed, force=False):
    return add_to_run(run / "result.json", trimsizer.load_result(run), finding(passed), [], None, force)[0]


# Users' files


def test_users_files_stay_and_our_stale_ones_go(rate):
    rate(UNNAMED, formats="dxf,xlsx")
    (RUN / "plate_7.dxf").write_text("mine")
    (RUN / "report.pdf").write_text("mine too")
    sheet = edit_workbook(RUN / "datasheet.xlsx")
    assert rate(ONE_SLEEVE, formats="json").exit_code in (0, 1)
    left = visible_files(RUN)
    del left["result.json"]
    assert left == {"plate_7.dxf": b"mine", "report.pdf": b"mine too", "datasheet.xlsx": sheet}
    assert stages(RUN) == 1


def test_our_file_is_written_beside_a_users_file_of_its_name(rate):
    RUN.mkdir(parents=True)
    (RUN / "drawings.pdf").write_text("mine")
    for tree in (UNNAMED, ONE_SLEEVE):
        assert "The new one is drawings.new.pdf" in rate(tree, formats="dxf").stderr
        assert (RUN / "drawings.pdf").read_text() == "mine"
        assert sorted(path.name for path in RUN.rglob("*.pdf")) == ["drawings.new.pdf", "drawings.pdf"]
    (RUN / "drawings.pdf").unlink()
    rate(ONE_SLEEVE, formats="dxf")
    assert [path.name for path in RUN.rglob("*.pdf")] == ["drawings.pdf"]


@pytest.mark.parametrize("force", [(), ("--force",)])
def test_edited_drawings_are_kept_apart_from_those_of_the_new_valve(rate, force):
    rate(UNNAMED, formats="dxf")
    for name in ("sleeve_1.dxf", "sleeve_2.dxf"):
        (RUN / name).write_text("marked up")
    assert "superseded" in rate(ONE_SLEEVE, *force, formats="dxf").stderr
    assert everything(RUN / "superseded") == {"1/sleeve_1.dxf": b"marked up", "1/sleeve_2.dxf": b"marked up"}
    assert [path.name for path in RUN.glob("sleeve*")] == ["sleeve_1.dxf"]
    assert b"CIRCLE" in (RUN / "sleeve_1.dxf").read_bytes()


@pytest.mark.parametrize("out", [".", "runs/case"])
def test_a_data_sheet_survives_being_rated_in_its_own_folder(cli, rate, out):
    rate(UNNAMED, formats="xlsx")
    sheet = Path(out, "datasheet.xlsx")
    sheet.write_bytes(before := (RUN / "datasheet.xlsx").read_bytes())
    for formats in ("xlsx", "xlsx", "json"):
        assert cli("rate", sheet, "--out", out, "--formats", formats).exit_code in (0, 1)
        assert sheet.read_bytes() == before
    assert rate(ONE_SLEEVE).exit_code in (0, 1)


def test_report_and_verify_keep_an_edited_data_sheet(cli, rate):
    rate(UNNAMED, formats="xlsx")
    sheet = edit_workbook(RUN / "datasheet.xlsx")
    assert cli("report", RUN, "--formats", "xlsx").exit_code == 0
    add_to_run(RUN / "result.json", trimsizer.load_result(RUN), finding(True), ["xlsx"], None, False)
    assert (RUN / "datasheet.xlsx").read_bytes() == sheet
    assert visible_files(RUN).keys() == {"result.json", "datasheet.xlsx", "datasheet.new.xlsx", "report.xlsx"}


def test_another_programs_result_json_is_never_lost(rate):
    RUN.mkdir(parents=True)
    (RUN / "result.json").write_text("mine")
    assert_refused(lambda: rate(UNNAMED), RUN, "result.json")
    rate(UNNAMED, "--force")
    assert everything(RUN / "superseded") == {"1/result.json": b"mine"}


def test_a_manifest_cannot_name_a_file_outside_its_folder(rate):
    rate(UNNAMED)
    manifest = RUN / MANIFEST
    manifest.write_text(manifest.read_text().replace('"stages.csv"', '"../stages.csv"'))
    shutil.copy(RUN / "stages.csv", "runs/stages.csv")
    assert rate(ONE_SLEEVE).exit_code in (0, 1)
    assert Path("runs/stages.csv").exists()


def test_init_keeps_a_schema_that_differs(cli):
    Path("trimsizer.schema.json").write_text("mine")
    assert (cli("init").exit_code, cli("init", "other.yaml").exit_code) == (0, 0)
    assert Path("trimsizer.schema.json").read_text() == "mine"
    assert "$schema=trimsizer.schema.new.json" in Path("other.yaml").read_text(encoding="utf-8")
    assert len(list(Path().iterdir())) == 4


def test_doctor_keeps_an_annotated_transcript(cli):
    cli("doctor", "--solver", "orifice")
    Path("runs/doctor/orifice_transcript.txt").write_text("mine")
    cli("doctor", "--solver", "orifice")
    assert everything("runs/doctor/superseded") == {"1/orifice_transcript.txt": b"mine"}


# Other runs


def test_two_cases_of_one_file_name_do_not_share_a_run(rate):
    rate(UNNAMED, path="A/case.yaml")
    assert_refused(lambda: rate(ONE_SLEEVE, path="B/case.yaml"), RUN, "A/case.yaml")
    rate(ONE_SLEEVE, "--force", path="B/case.yaml")
    assert stages(RUN) == 1
    assert_refused(lambda: rate(UNNAMED, path="A/case.yaml"), RUN, "B/case.yaml")


def test_an_edited_case_is_known_after_its_project_or_its_run_has_moved(rate, monkeypatch):
    rate(UNNAMED, "--out", "project/run", path="project/case.yaml")
    Path("project").rename("moved")
    monkeypatch.chdir("moved")
    rate(ONE_SLEEVE | {"name": "Renamed"}, "--out", "run")
    assert stages("run") == 1
    Path("run").rename("../elsewhere")
    rate(UNNAMED, "--out", "../elsewhere")
    assert stages("../elsewhere") == 2
    assert not Path("../elsewhere/superseded").exists()


@pytest.mark.parametrize(
    ("command", "path"), [("cv", "steam_cv.yaml"), ("noise", "iec_example_1.yaml"), ("rig", "rig/elbow.yaml")]
)
def test_another_command_does_not_replace_a_trim(cli, rate, command, path):
    rate(UNNAMED)
    words = command, CASES / path, "--out", RUN, "--formats", "json"
    assert_refused(lambda: cli(*words), RUN, "the result of `rate`")
    assert cli(*words, "--force").exit_code == 0
    assert visible_files(RUN).keys() == {"result.json"}


def test_cv_of_the_same_file_does_not_replace_its_trim(cli, rate):
    rate(UNNAMED)
    shutil.copy(CASES / "steam_cv.yaml", "case.yaml")
    assert_refused(lambda: cli("cv", "case.yaml", "--out", RUN), RUN, "the result of `rate`")


def test_a_failed_verification_is_not_forgotten(rate):
    rate(UNNAMED)
    design = verified(RUN, passed=False)
    assert_refused(lambda: rate(UNNAMED), RUN, "a verification by CFD that failed")
    with pytest.raises(trimsizer.CaseError, match="that failed"):
        trimsizer.write_run(design.unverified(), RUN, formats="json")
    with pytest.raises(trimsizer.CaseError, match="that failed"):
        verified(RUN, passed=True)
    trimsizer.write_run(design, RUN, formats="json")
    assert verified(RUN, passed=True, force=True).verification.passed
    rate(UNNAMED, "--force")
    assert trimsizer.load_result(RUN).verification is None


def test_verify_adds_to_the_run_or_leaves_it_for_another_folder(cli, rate, monkeypatch):
    monkeypatch.setattr(trimsizer, "verify", lambda design, **_: with_findings(design, finding(passed=False)))
    rate(UNNAMED)
    before = everything(RUN)
    words = "verify", RUN, "--plates", "--formats", "json", "--json"
    assert cli(*words, "--out", "beside").exit_code == 1
    assert everything(RUN) == before
    assert cli(*words).exit_code == 1
    assert trimsizer.load_result(RUN) == trimsizer.load_result("beside")
    assert trimsizer.load_result(RUN).verification.plates == finding(passed=False).plates


def test_the_1_d_model_does_not_replace_cfd_of_the_same_case(rate):
    stored = gzip.decompress((FORMAT_1 / "verified.json.gz").read_bytes())
    Path("verified.json").write_bytes(stored)
    cfd = trimsizer.load_result("verified.json").verification.sector.cfd
    rate(UNNAMED)
    design = trimsizer.load_result(RUN)
    by_cfd = design.model_copy(update={"points": [design.points[0].model_copy(update={"cfd": cfd})]})
    trimsizer.write_run(by_cfd, RUN, formats="json")
    assert_refused(lambda: rate(UNNAMED), RUN, "as solved by CFD")
    rate(ONE_SLEEVE)
    assert stages(RUN) == 1


def test_python_refuses_another_name_and_keeps_both_if_it_cannot_tell(tmp_path):
    trimsizer.write_run(rated(UNNAMED), tmp_path, formats="json")
    with pytest.raises(trimsizer.CaseError, match="another case"):
        trimsizer.write_run(rated(TWO_STAGES), tmp_path, formats="json")
    trimsizer.write_run(rated(ONE_SLEEVE), tmp_path, formats="json", source="case.yaml")
    assert (stages(tmp_path), stages(tmp_path / "superseded" / "1")) == (1, 2)
    trimsizer.write_run(rated(TWO_STAGES), tmp_path, formats="json", source="case.yaml")
    assert len(everything(tmp_path / "superseded")) == 1


def test_another_flow_test_needs_force(tmp_path):
    elbow, venturi = (trimsizer.reduce_test(CASES / "rig" / f"{name}.yaml") for name in ("elbow", "venturi"))
    trimsizer.write_reduction(elbow, tmp_path, formats="csv")
    with pytest.raises(trimsizer.CaseError, match="another case"):
        trimsizer.write_reduction(venturi, tmp_path, formats="csv")
    (tmp_path / "reduced.csv").write_text("mine")
    trimsizer.write_reduction(venturi, tmp_path, formats="csv", force=True)
    assert everything(tmp_path / "superseded") == {"1/reduced.csv": b"mine"}


def test_a_mesh_belongs_to_its_case(cli, rate, gmsh_loads):
    for folder in "AB":
        Path(folder).mkdir()
    words = "mesh", saved(one_stage(), "A/case.yaml"), "--solver", "openfoam"
    assert cli(*words).exit_code == 0
    other = saved(one_stage(trim={"bores": ["7 mm"]}), "B/case.yaml")
    assert_refused(lambda: cli("mesh", other), RUN, "the mesh of another case")
    for name in ("controlDict", "myDict"):
        (RUN / "mesh/openfoam/system" / name).write_text("mine")
    assert cli(*words).exit_code == 0
    assert (RUN / "mesh/openfoam/system/myDict").read_text() == "mine"
    assert everything(RUN / "mesh/superseded") == {"1/openfoam/system/controlDict": b"mine"}
    rate(UNNAMED, "--out", "rated")
    assert_refused(lambda: cli("mesh", other, "--out", "rated"), "rated", "another case")


def test_a_calibration_is_not_replaced_by_a_fit_to_other_results(cli, monkeypatch):
    fits = []

    def fitted_once(*arguments, real=fit.calibrated, **options):
        """Every table here holds the same cells."""
        if not fits:
            fits.append(real(*arguments, **options))
        return fits[0]

    monkeypatch.setattr(fit, "calibrated", fitted_once)
    lines = (ROOT / "workflows" / "campaign" / "cells.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    Path("fit").mkdir()
    for name in ("fit/cells.csv", "other.csv"):
        Path(name).write_text("".join(lines[:25]), encoding="utf-8")
    words = "calibrate", "fit/cells.csv", "--out", "fit"
    assert cli(*words).exit_code == 0
    assert Path("fit/cells.csv").read_bytes() == Path("other.csv").read_bytes()
    assert_refused(lambda: cli("calibrate", "other.csv", "--out", "fit"), "fit", "other results")
    Path("fit/calibration.yaml").write_text("mine")
    assert_refused(lambda: cli(*words), "fit", "has been edited")


# One valve in a folder


def test_reports_of_one_run_do_not_go_into_another(cli, rate):
    rate(UNNAMED, "--out", "A", formats="csv,html")
    rate(ONE_SLEEVE, "--out", "B")
    words = "report", "B", "--out", "A", "--formats", "csv"
    assert_refused(lambda: cli(*words), "A", "another result")
    assert cli(*words, "--force").exit_code == 0
    assert visible_files("A") == visible_files("B")


def test_a_folder_of_reports_alone_describes_one_valve(cli, rate):
    rate(UNNAMED)
    for formats in ("html", "csv"):
        cli("report", RUN, "--out", "sent", "--formats", formats)
    assert visible_files("sent").keys() == {"report.html", "stages.csv"}
    rate(ONE_SLEEVE, "--out", "B", path="b.yaml")
    assert_refused(lambda: cli("report", "B", "--out", "sent"), "sent", "another result")
    assert_refused(lambda: rate(ONE_SLEEVE, "--out", "sent", path="b.yaml"), "sent", "another case")
    rate(ONE_SLEEVE)
    assert cli("report", RUN, "--out", "sent", "--formats", "csv").exit_code == 0
    assert visible_files("sent") == {"stages.csv": (RUN / "stages.csv").read_bytes()}


def test_reports_of_a_result_that_was_replaced_meanwhile_are_not_written(rate):
    rate(UNNAMED)
    design = trimsizer.load_result(RUN)
    rate(ONE_SLEEVE)
    with pytest.raises(trimsizer.CaseError, match="was replaced while"):
        write_reports(design, RUN, RUN, {"report.html": "of the old valve"})
    assert not (RUN / "report.html").exists()


def test_of_two_commands_at_once_one_is_refused(cli):
    commands = [
        [*PROGRAM, "rate", saved(tree, f"{name}.yaml"), "--out", "run", "--formats", formats]
        for name, tree, formats in (("a", UNNAMED, "html"), ("b", ONE_SLEEVE, "csv"))
    ]
    processes = [subprocess.Popen(each, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) for each in commands]
    assert [process.wait() for process in processes].count(2) == 1
    assert visible_files("run").keys() == {"result.json", {2: "report.html", 1: "stages.csv"}[stages("run")]}


def test_writers_that_both_may_replace_the_run_leave_no_mixture(tmp_path):
    runs, together = [(rated(UNNAMED), "html"), (rated(ONE_SLEEVE), "csv")], threading.Barrier(2)

    def write(run):
        together.wait()
        trimsizer.write_run(run[0], tmp_path, formats=run[1], force=True)

    for _ in range(5):
        with ThreadPoolExecutor(2) as writers:
            list(writers.map(write, runs))
        report = {2: "report.html", 1: "stages.csv"}[stages(tmp_path)]
        assert everything(tmp_path).keys() == {MANIFEST, "result.json", report}


def test_a_lock_that_fails_stops_the_command(rate, monkeypatch):
    def no_locks(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", no_locks)
    done = rate(UNNAMED)
    assert done.exit_code == 2
    assert f"{RUN / atomic.LOCK}  cannot be written: No locks available" in done.stderr
    assert visible_files(RUN) == {}


def test_leftover_drafts_are_cleared_and_a_users_download_is_not(rate):
    RUN.mkdir(parents=True)
    for name in (".trim.step.0123abcd.part", "catalogue.pdf.part"):
        (RUN / name).write_text("half")
    rate(UNNAMED)
    assert [path.name for path in RUN.glob("*.part")] == ["catalogue.pdf.part"]


def test_a_write_that_is_cut_short_leaves_one_valve_and_is_finished_by_the_next(rate, monkeypatch):
    def killed(draft, path):
        if path.name == "stages.csv":
            raise OSError(errno.EIO, "Input/output error")
        atomic.put_in_place(draft, path)

    rate(UNNAMED, formats="html,csv")
    with monkeypatch.context() as patch:
        patch.setattr(output, "put_in_place", killed)
        assert rate(ONE_SLEEVE, formats="html,csv").exit_code == 2
    assert (stages(RUN), (RUN / "stages.csv").exists()) == (1, False)
    rate(ONE_SLEEVE, formats="html,csv")
    assert everything(RUN).keys() == {MANIFEST, "result.json", "report.html", "stages.csv"}


def test_a_full_disk_in_the_cache_names_its_file(tmp_path):
    with pytest.raises(OSError, match=r"state\.npz"), Store(tmp_path).replacing("state.npz"):
        raise OSError(errno.ENOSPC, "No space left on device")


# Folders with no manifest, as version 0.1 wrote them


def test_an_older_run_is_sized_again_with_nothing_lost(rate):
    rate(UNNAMED, formats="dxf,xlsx")
    (RUN / MANIFEST).unlink()
    before = visible_files(RUN)
    (RUN / "plate_7.dxf").write_text("mine")
    assert rate(ONE_SLEEVE, formats="xlsx").exit_code in (0, 1)
    assert visible_files(RUN / "superseded" / "1") == before
    assert visible_files(RUN).keys() == {"result.json", "datasheet.xlsx", "report.xlsx", "plate_7.dxf"}
    rate(UNNAMED, formats="xlsx")
    assert not (RUN / "superseded" / "2").exists()


def test_an_older_run_is_reported_again_and_keeps_its_edited_data_sheet(cli, rate):
    rate(UNNAMED, formats="csv,html,xlsx")
    (RUN / MANIFEST).unlink()
    sheet, result = edit_workbook(RUN / "datasheet.xlsx"), (RUN / "result.json").read_bytes()
    (RUN / "report.html").write_text("annotated")
    assert cli("report", RUN, "--formats", "html,xlsx").exit_code == 0
    assert ((RUN / "datasheet.xlsx").read_bytes(), (RUN / "result.json").read_bytes()) == (sheet, result)
    assert everything(RUN / "superseded")["1/report.html"] == b"annotated"
    assert everything(RUN / "superseded").keys() <= {"1/report.html", "1/report.xlsx"}  # a workbook holds its time
    assert_refused(lambda: rate(ONE_SLEEVE, "--out", RUN, path="other.yaml"), RUN, "another case")
    rate(ONE_SLEEVE, formats="json")
    assert visible_files(RUN).keys() == {"result.json", "datasheet.xlsx"}


# Batches


@pytest.fixture
def batch(cli, no_workers):
    def run(path, *words, rows=None):
        if rows:
            Path(path).parent.mkdir(exist_ok=True)
            Path(path).write_text(f"name,service.flow [kg/s]\n{rows}\n")
        base = saved(UNNAMED | {"service": AIR["service"]}, "base.yaml")
        return cli("batch", "run", path, "--base", base, "--solver", "orifice", "--formats", "csv", *words)

    return run


def test_a_batch_keeps_its_own_list_and_an_annotated_summary(cli, batch):
    batch("own/summary.csv", "--out", "own", rows="FV-1,0.1")
    Path("own/summary.xlsx").write_text("annotated")
    batch("own/summary.csv", "--out", "own", rows="FV-1,0.2")
    cli("batch", "collect", "own")
    assert Path("own/summary.csv").read_text() == "name,service.flow [kg/s]\nFV-1,0.2\n"
    assert "FV-1" in Path("own/summary.new.csv").read_text()
    assert everything("own/superseded") == {"1/summary.xlsx": b"annotated"}


@pytest.mark.parametrize(("rows", "words"), [("FV-1,0.2", "another case"), ("FV-2,0.2", "another batch")])
def test_two_lists_of_one_file_name_do_not_share_a_batch(batch, rows, words):
    batch("A/valves.csv", rows="FV-1,0.1")
    assert_refused(lambda: batch("B/valves.csv", rows=rows), "runs/valves", words)
    assert batch("B/valves.csv", "--force").exit_code in (0, 1)
    assert trimsizer.load_result(f"runs/valves/cases/{rows[:4]}").points[0].duty_kg_s == 0.2


def test_a_batch_does_not_drop_a_verification(batch):
    batch("valves.csv", rows="FV-1,0.1")
    verified(Path("runs/valves/cases/FV-1"), passed=False)
    assert batch("valves.csv").exit_code in (0, 1)
    assert_refused(lambda: batch("valves.csv", rows="FV-1,0.2"), "runs/valves", "a verification")


def test_an_older_batch_runs_again_with_nothing_lost(cli, batch):
    batch("valves.csv", rows="FV-1,0.1")
    for manifest in list(Path("runs").rglob(MANIFEST)):
        manifest.unlink()
    before = {Path("runs/valves", name).read_bytes() for name in ("summary.csv", "cases/FV-1/result.json")}
    done = batch("valves.csv", "--json", rows="FV-1,0.2")
    assert json.loads(done.stdout)["cases"][0]["report"]
    assert before <= set(everything("runs/valves").values())
    assert not list(Path("runs").rglob("*.new.*"))


# The limit on holes


@pytest.mark.parametrize(("name", "limit"), [("dxf", "200,000"), ("step", "20,000")])
def test_a_named_format_has_the_limit_on_holes(cli, rate, name, limit):
    huge = UNNAMED | {"trim": {"bores": ["2 mm"] * 4, "holes_per_row": 2000, "rows": 500}}
    refused = rate(huge, formats=name)
    assert (refused.exit_code, RUN.exists()) == (2, False)
    assert "4,000,000 holes" in refused.stderr
    assert f"the limit is {limit} holes" in refused.stderr
    rate(huge, formats="json")
    assert f"the limit is {limit} holes" in cli("report", RUN, "--formats", name).stderr


# Windows, whose behaviour is stood in for


def hold_open(monkeypatch, name, refusals):
    """Renaming to or from this name fails so many times, as on Windows while another process reads the file."""
    rename, left = Path.replace, iter(range(refusals))

    def replace(source, target):
        if name in (source.name, Path(target).name) and next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


@pytest.mark.parametrize("name", ["result.json", "stages.csv"])
def test_a_brief_reader_is_waited_for_and_a_lasting_one_leaves_the_run_whole(rate, monkeypatch, name):
    rate(ONE_SLEEVE, formats="html,csv")
    hold_open(monkeypatch, name, 3)
    rate(UNNAMED, formats="html,csv")
    assert stages(RUN) == 2
    before = everything(RUN)
    hold_open(monkeypatch, name, 10**6)
    monkeypatch.setattr(files, "READER_TIMEOUT", 0.1)
    done = rate(ONE_SLEEVE, formats="html,csv")
    assert f"{RUN / name}  cannot be written" in done.stderr
    assert (done.exit_code, everything(RUN)) == (2, before)
