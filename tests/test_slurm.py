"""Batches on a real Slurm. Each command is a process of its own, as after logging out."""

import json
import os
import signal
from pathlib import Path

import pytest

import trimsizer
from one_node_slurm import say, until
from support import SWEEP, TWO_STAGES, one_stage, program, saved

pytestmark = pytest.mark.usefixtures("slurm")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (awkward := tmp_path / "my 100% $HOME's `runs`").mkdir()
    monkeypatch.chdir(awkward)


def submit(*words, **profile):
    done = program(
        "batch", "run", *words, "--out", "b", "--json", "--profile", saved({"scheduler": "slurm"} | profile, "p.yaml")
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["job"]


def cases(command="status", *words):
    return json.loads(program("batch", command, "b", "--json", *words).stdout)["cases"]


def states():
    return [case["state"] for case in cases()]


def test_an_array_with_openfoam_waits_for_its_licence_and_is_collected(openfoam):
    holder = say("sbatch", "--parsable", "--licenses=fluent:2", "--output=/dev/null", "--wrap=sleep 600")
    until(lambda: say("squeue", "-h", "-j", holder, "-o", "%T") == "RUNNING")
    files = (
        saved(one_stage(), "plate.yaml"),
        saved(one_stage(cfd={"timeout": "0.1 s"}, trim={"wall": "6 mm"}), "hasty.yaml"),
    )
    words = *files, "--solver", "openfoam", "--formats", "json"
    job = submit(*words, partition="debug", time="10 min", cores=2, licences={"fluent": 1}, max_running=1)
    until(lambda: (cases()[0]["state"], cases()[0]["message"]) == ("queued", "Waiting: Licenses."))
    assert submit(*words) is None  # they are queued already
    asked = say("scontrol", "show", "job", job)
    assert all(word in asked for word in ("ArrayTaskThrottle=1", "TimeLimit=00:10:00", "NumCPUs=2", "fluent:1"))

    say("scancel", holder)
    plate, hasty = cases("collect", "--wait")
    assert (plate["solver"], hasty["state"]) == ("openfoam", "timed out")
    design = trimsizer.load_result(Path("b", plate["folder"]))
    assert design.points[0].cell_mass_flow_kg_s == pytest.approx(0.125, rel=0.05)  # see `one_stage`
    assert design.case["cfd"]["cores"] == 2
    assert "plate" in Path("b/summary.csv").read_text()


def test_cancelled_jobs_are_said_to_be_and_are_sent_again():
    sweep = saved(SWEEP, "sweep.yaml")
    job = submit(
        sweep, "--formats", "json", cases_per_job=1, max_running=1, setup='[ "$SLURM_ARRAY_TASK_ID" = 1 ] || sleep 600'
    )
    until(lambda: say("squeue", "-h", "-j", f"{job}_2", "-o", "%T") == "RUNNING")
    assert [case["state"] for case in cases("cancel")] == ["done", "cancelled", "cancelled", "cancelled"]
    assert not say("squeue", "-h")
    assert program("batch", "collect", "b").returncode == 3

    submit(sweep, "--formats", "json", cores=2)
    assert [case["state"] for case in cases("collect", "--wait")] == ["done"] * 4
    launches = [json.loads(path.read_text())["launch"] for path in Path("b").glob("cases/*/status.json")]
    assert sorted(launches) == [1, 2, 2, 2]


def test_jobs_that_time_out_or_are_killed_or_cannot_start(openfoam):
    files = [saved(one_stage(cfd={"mesh": "fine"}), f"{name}.yaml") for name in ("late", "killed", "unloaded")]
    setup = 'case $SLURM_ARRAY_TASK_ID in 1) sleep 600;; 2) echo $$ > 2.pid;; 3) echo "no such module"; exit 1;; esac'
    job = submit(*files, "--solver", "openfoam", time="5 min", setup=setup)
    until(Path("b/cases/killed/status.json").exists)
    os.kill(int(Path("b/jobs/1/2.pid").read_text()), signal.SIGKILL)
    say("scontrol", "update", f"JobId={job}_1", "EndTime=now+1")
    late, killed, unloaded = cases("status", "--wait")
    assert (late["state"], killed["state"], unloaded["state"]) == ("timed out", "killed", "failed")
    assert "no such module" in unloaded["message"]


def test_a_refused_script_is_an_error_and_nothing_is_taken_to_be_queued():
    profile = saved({"scheduler": "slurm", "partition": "nowhere"}, "p.yaml")
    done = program("batch", "run", saved(SWEEP), "--profile", profile, "--out", "b")
    assert done.returncode == 3
    assert "partition" in done.stderr
    assert states() == ["not run"] * 4


def test_a_sector_is_verified_by_a_job_at_part_travel(openfoam):
    """With baffles, a covered row is a dead end."""
    two_rows = TWO_STAGES | {"trim": TWO_STAGES["trim"] | {"rows": 2}}
    assert program("rate", saved(two_rows), "--out", "run", "--formats", "json").returncode == 0
    profile = saved({"scheduler": "slurm", "cores": 2, "time": "20 min"}, "p.yaml")
    words = "verify", "run", "--sector", "--travel", "50%", "--formats", "json", "--json", "--profile", profile
    sent = program(*words)
    assert ("Estimated time" in sent.stderr, json.loads(sent.stdout)["cores"]) == (True, 2)
    followed = program(*words, "--wait")
    assert f"Already under way as job {json.loads(sent.stdout)['job']}" in followed.stderr
    design = trimsizer.load_result("run")
    assert json.loads(followed.stdout) == design.model_dump(mode="json")
    sector = design.verification.sector
    assert sector.open_share == pytest.approx(1 / 2)
    assert sector.mass_flow_kg_s == pytest.approx(sector.cell.mass_flow_kg_s, rel=0.05)
    assert sector.rows[1].mass_flow_kg_s == pytest.approx([0, 0], abs=0.005 * sector.mass_flow_kg_s)

    broken = program(*words[:-1], saved({"scheduler": "slurm", "python": "/no/python"}, "p.yaml"), "--wait")
    assert (broken.returncode, "left no verification" in broken.stderr, "/no/python" in broken.stderr) == (
        3,
        True,
        True,
    )


def test_a_design_sends_its_solutions_to_the_cluster(openfoam):
    plate = one_stage(service={"flow": "3 kg/s"}, cfd={"max_solves": 4})
    plate["trim"] = {"shape": "planar", "last_bore": "8 mm"}
    profile = saved({"scheduler": "slurm", "max_running": 2}, "p.yaml")
    words = "size", saved(plate), "--solver", "openfoam", "--formats", "json", "--json", "--profile"
    done = program(*words, profile)
    design = json.loads(done.stdout)
    logs = [path.read_text() for path in Path("runs/case/cfd").glob("jobs_*/*.log")]
    assert (design["passed"], "Converged" in done.stderr) == (True, False)
    assert sum("Converged" in log for log in logs) == design["solver"]["cfd_solves"] > 0

    broken = program(*words, saved({"scheduler": "slurm", "python": "/no/python"}, "p.yaml"), "--out", "other")
    assert (broken.returncode, "left no solution" in broken.stderr) == (3, True)
