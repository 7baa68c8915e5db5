import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pandas as pd
import psutil
import pytest

import trimsizer
from one_node_slurm import until
from support import AIR, CASES, HOSTILE, PROGRAM, one_stage, saved
from trimsizer.batch import launching, worker
from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Options, State
from trimsizer.batch.sources import jobs_from, read_sources

SHORT_SEARCH = AIR | {"trim": {"stages": 3, "last_bore": "5 mm"}}
MANY = {"base": SHORT_SEARCH, "vary": {"service.flow": {"from": "1 kg/s", "to": "9 kg/s", "steps": 20}}}
QUICK = "--solver", "orifice", "--formats", "json"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def results(batch):
    """Each with the time at which it was written."""
    return {path.parent.name: path.stat().st_mtime_ns for path in Path(batch).glob("cases/*/result.json")}


def started(*words):
    """Once some cases are done."""
    process = subprocess.Popen([*PROGRAM, "batch", "run", *words, "--out", "b", "--jobs", "2"], stdout=subprocess.PIPE)
    deadline = time.monotonic() + 120
    while len(results("b")) < 3:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return process, psutil.Process(process.pid).children(recursive=True)


def test_a_table_from_start_to_end_and_again_once_it_is_corrected(cli, no_workers):
    hostile = HOSTILE.replace('"', '""')
    rows = f'name,flow [kg/s],limits.inner_diameter,note\n"{hostile}",1,,=2+2\nB,lots,,\nC,3,20 mm,\nD,4,,4.10\n'
    Path("valves.csv").write_text(rows, encoding="utf-8")
    words = "batch", "run", "valves.csv", "--base", saved(AIR), "--solver", "orifice"
    first = cli(*words)
    assert first.exit_code == 2
    assert "2 done, 1 limit not met, 1 bad input" in first.stdout
    assert "valves.csv:3  flow [kg/s]" in first.stdout

    summary = pd.read_csv("runs/valves/summary.csv")
    assert list(summary.state) == ["done", "bad input", "limit not met", "done"]
    alone = trimsizer.size(trimsizer.load_case(AIR | {"service": AIR["service"] | {"flow": "4 kg/s"}}), "orifice")
    assert summary.inner_diameter_m[3] == pytest.approx(alone.trim.inner_diameter_m, rel=1e-12)
    assert summary.total_dba[3] == pytest.approx(alone.points[0].noise.total_dba, rel=1e-12)
    assert (summary.name[0], summary.note[0]) == (f"'{HOSTILE}", "'=2+2")
    sheet = openpyxl.load_workbook("runs/valves/summary.xlsx")["Summary"]
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["E2"].data_type) == (HOSTILE, "s", "s")
    assert sheet["E5"].value == "4.10"
    assert list(pd.read_excel("runs/valves/summary.xlsx", "Summary").stages.dropna()) == list(summary.stages.dropna())
    page = Path("runs/valves/index.html").read_text(encoding="utf-8")
    links = re.findall('href="(.*?)"', page)
    assert [Path("runs/valves", unquote(link)).stat() and Path(link).name for link in links] == ["report.html"] * 3
    assert "<script" not in page
    assert "<img" in page

    before = results("runs/valves")
    Path("valves.csv").write_text(rows.replace("lots", "2").replace("3,20 mm,", "3,,"), "utf-16")
    assert cli(*words).exit_code == 0
    assert {name for name, when in results("runs/valves").items() if when != before.get(name)} == {"B", "C"}


def test_each_file_gets_the_command_that_its_keys_call_for_and_reports_come_later(cli, no_workers):
    files = [CASES / f"{name}.yaml" for name in ("letdown", "iec_example_1", "steam_cv")]
    done = cli("batch", "run", *files, saved(one_stage()), "absent.yaml", *QUICK, "--json")
    cases = json.loads(done.stdout)["cases"]
    assert [case["command"] for case in cases[:4]] == ["size", "noise", "cv", "rate"]
    assert [Path(case["report"]).name for case in cases[:4]] == ["result.json"] * 4
    assert "absent.yaml  cannot be read" in cases[4]["message"]

    before = results("runs/batch")
    cases = json.loads(cli("batch", "collect", "runs/batch", "--formats", "html", "--json").stdout)["cases"]
    assert [Path(case["report"]).name for case in cases[:4]] == ["report.html"] * 4
    assert results("runs/batch") == before

    Path("runs/batch/cases/letdown/result.json").write_text("{}")
    assert json.loads(cli("batch", "collect", "runs/batch", "--json").stdout)["cases"][0]["stages"] is None


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
def test_after_kill_9_the_same_command_gives_the_results_of_an_unbroken_run(cli):
    words = saved(MANY), *QUICK
    process, workers = started(*words)
    process.kill()
    process.communicate()
    until(lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in workers), 10)
    finished, counts = results("b"), json.loads(cli("batch", "status", "b", "--json").stdout)["counts"]
    assert 3 <= len(finished) < 20
    assert set(counts) <= {"done", "killed", "not run"}

    assert [cli("batch", "run", *words, "--out", out).exit_code for out in ("b", "unbroken")] == [0, 0]
    assert finished.items() <= results("b").items()
    for name in results("unbroken"):
        assert len({Path(out, "cases", name, "result.json").read_bytes() for out in ("b", "unbroken")}) == 1
    broken, whole = (pd.read_csv(f"{out}/summary.csv").drop(columns="seconds") for out in ("b", "unbroken"))
    assert len(whole) == 20
    assert broken.equals(whole)


def test_a_summary_of_other_inputs_does_not_outlive_a_launch(cli, no_workers, monkeypatch):
    assert cli("batch", "run", saved(AIR), *QUICK, "--out", "b").exit_code == 0
    assert Path("b/summary.csv").exists()
    monkeypatch.setattr(launching, "_work", lambda *_: sys.exit(9))
    assert cli("batch", "run", saved(AIR | {"limits": {"mach": 0.8}}), *QUICK, "--out", "b").exit_code == 9
    assert not [*Path("b").glob("summary.*"), *Path("b").glob("*.html")]


def test_a_result_is_kept_if_the_kill_came_before_its_status(monkeypatch):
    batch, options = BatchFolder(Path("b")), Options(title="b", solver="orifice", formats=[])
    (job,) = jobs_from(read_sources([Path(saved(AIR))], None, None, 1), "orifice", None, False)

    def killed(_):
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(worker, "figures", killed)
        with pytest.raises(SystemExit):
            worker.run_job(batch, job, options, 1, 1)
    before = results("b")
    assert worker.run_job(batch, job, options, 2, 1).state is State.DONE
    assert results("b") == before != {}


def test_a_worker_that_dies_costs_one_case():
    process, children = started(saved(MANY), *QUICK, "--json")
    next(each for each in children if "spawn_main" in " ".join(each.cmdline())).kill()
    counts = json.loads(process.communicate()[0])["counts"]
    assert (counts, process.returncode) in (
        ({"done": 19, "killed": 1}, 3),
        ({"done": 20}, 0),
    )  # if it had just ended one


def test_a_local_batch_is_seen_and_cancelled_from_another_process(cli):
    sweep = saved(MANY | {"vary": {"flow": {"from": "1 kg/s", "to": "9 kg/s", "steps": 900}}})
    process, _ = started(sweep, *QUICK, "--cores", "1")
    assert "queued" in cli("batch", "status", "b").stdout
    assert cli("batch", "run", sweep, *QUICK, "--out", "b", "--dry-run").stdout.startswith("Cases to run: 0.")
    other = cli("batch", "run", sweep, *QUICK, "--out", "b", "--command", "rate")
    assert (other.exit_code, "is still running" in other.stderr) == (2, True)
    assert set(json.loads(cli("batch", "cancel", "b", "--json").stdout)["counts"]) == {"done", "cancelled"}
    process.communicate()
    assert process.returncode == 3


def test_a_missing_solver_or_batch_is_said_once(cli):
    assert cli("batch", "run", saved(AIR), "--solver", "fluent").exit_code == 3
    assert not Path("runs").exists()
    nothing = cli("batch", "status", ".")
    assert (nothing.exit_code, "is not a batch folder" in nothing.stderr) == (2, True)


def test_a_workers_warning_reaches_the_terminal_and_the_cases_log(cli):
    Path("b/cases/case").mkdir(parents=True)
    Path("b/cases/case/stages.csv").write_text("mine")
    done = cli("batch", "run", saved(one_stage()), "--solver", "orifice", "--formats", "csv", "--out", "b")
    assert "stages.csv is yours" in done.stderr
    assert "stages.csv is yours" in Path("b/cases/case/log.txt").read_text(encoding="utf-8")
