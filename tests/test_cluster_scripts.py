"""Job scripts, and what is made of a scheduler's answers. PBS and LSF are stood in for by shell scripts.

The expected words are those of OpenPBS's qsub(1B) and qstat(1B), and of IBM's LSF 10.1 Command Reference.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, SWEEP, saved
from trimsizer.batch.schedulers import SCHEDULERS

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")

DIRECTIVES = {
    "slurm": "#SBATCH --array=1-4%20|--ntasks=4|--partition=compute|--account=valves|--time=240|--mem=8192M"
    "|--licenses=fluent:1|--mail-type=FAIL",
    "pbs": "#PBS -J 1-4|-l select=1:ncpus=4:mpiprocs=4:mem=8192mb|-q workq|-A valves|-l walltime=04:00:00"
    "|-V|-l fluent=1|-o ^array_index^.log",
    "lsf": '#BSUB -J "trimsizer[1-4]%20"|-n 4|-R "span[hosts=1] rusage[mem=8192MB/job:fluent=1/job]"|-q normal'
    "|-P valves|-W 04:00",
}
QSTAT = "Job Id: 7[].head\n    job_state = B\n\n" + "".join(
    f"Job Id: 7[{task}].head\n    job_state = {state}\n    comment = {comment}\n\n"
    for task, state, comment in ((1, "X", ""), (2, "X", ""), (3, "X", ""), (4, "Q", "Not Running: No flu\n\tent"))
)
STAND_INS = {
    "pbs": (
        {"qsub": "7[].head", "qstat": QSTAT, "qdel": ""},
        ("PBS_ARRAY_INDEX", "=>> PBS: job killed: walltime 70 exceeded limit 60", "qstat: Unknown Job Id 7[].head"),
    ),
    "lsf": (
        {"bsub": "Job <7> is submitted to queue <normal>.", "bjobs": "1 DONE\n2 EXIT\n3 EXIT\n4 PEND", "bkill": ""},
        ("LSB_JOBINDEX", "TERM_RUNLIMIT: job killed after reaching LSF run time limit.", "Job <7> is not found"),
    ),
}


def dry_run(cli, profile, *words):
    return cli("batch", "run", saved(SWEEP), "--solver", "openfoam", "--profile", profile, "--dry-run", *words)


@pytest.mark.parametrize("name", DIRECTIVES)
def test_each_shipped_profile_gives_its_schedulers_directives(cli, name):
    text = (ROOT / "workflows" / "examples" / f"{name}.yaml").read_text()
    Path("p.yaml").write_text(text.replace("# licences", "licences"))
    script = dry_run(cli, "p.yaml").stdout
    prefix, _, wanted = DIRECTIVES[name].partition(" ")
    assert {f"{prefix} {words}" for words in wanted.split("|")} <= {*script.splitlines()}
    assert script.rindex(prefix) < script.index("module load openfoam") < script.index("exec ")
    assert subprocess.run(["bash", "-n"], input=script, text=True).returncode == 0
    assert not Path("runs").exists()


def test_pbs_gets_no_array_of_one(cli):
    assert "-J" not in dry_run(cli, saved({"scheduler": "pbs", "cases_per_job": 4}, "p.yaml")).stdout


@pytest.fixture
def old_pbs(cli, monkeypatch):
    """A qsub that takes only the ranges that `chk_Jrange.c` of OpenPBS took before it learnt `%`: X-Y[:Z], Y > X."""
    qsub = f"""#!{sys.executable}
import pathlib, re, sys
calls = pathlib.Path({str(Path("calls").resolve())!r})
for indices in re.findall(r"-J (\\S+)", " ".join(sys.argv) + pathlib.Path("job.sh").read_text()):
    found = re.fullmatch(r"(\\d+)-(\\d+)(:\\d+)?", indices)
    if not found or int(found[2]) <= int(found[1]):
        sys.exit("qsub: illegal -J value")
number = len(calls.read_text().splitlines()) + 1
if number > int(calls.with_name("limit").read_text()):
    sys.exit("qsub: would exceed queue generic's per-user limit")
print(*sys.argv[1:], file=calls.open("a"))
print(f"{{number}}[].head")
"""
    recorder = f'#!/bin/sh\necho "$@" > {Path.cwd()}/$(basename $0).asked\n'
    for name, text in {"qsub": qsub, "qstat": recorder, "qdel": recorder, "calls": "", "limit": "9"}.items():
        Path(name).write_text(text)
        Path(name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path.cwd()}:{os.environ['PATH']}")

    def submit(max_running):
        profile = saved({"scheduler": "pbs", "cases_per_job": 1, "max_running": max_running}, "p.yaml")
        return cli("batch", "run", saved(SWEEP), "--profile", profile, "--out", "b")

    return submit


@pytest.mark.parametrize(
    ("max_running", "first", "others"),
    [(1, "1-2:2", ["2-3:2", "3-4:2", "4-5:2"]), (2, "1-2", ["3-4"]), (3, "1-3", ["4-5:2"]), (4, "1-4", [])],
)
def test_pbs_limits_the_running_jobs_by_a_chain_of_arrays(cli, old_pbs, max_running, first, others):
    assert old_pbs(max_running).exit_code == 0
    assert f"#PBS -J {first}\n" in Path("b/jobs/1/job.sh").read_text()
    later = [f"-J {indices} -W depend=afterany:{before}[].head job.sh" for before, indices in enumerate(others, 1)]
    assert Path("calls").read_text().splitlines() == ["job.sh", *later]
    cli("batch", "status", "b")
    ids = [f"{number}[].head" for number in range(1, len(others) + 2)]
    assert Path("qstat.asked").read_text().split() == ["-f", "-t", *ids]


def test_a_chain_that_pbs_cuts_short_is_withdrawn(old_pbs):
    Path("limit").write_text("2")
    done = old_pbs(1)
    assert (done.exit_code, "per-user limit" in done.stderr) == (3, True)
    assert Path("qdel.asked").read_text().split() == ["2[].head", "1[].head"]


def test_pbs_says_why_a_job_can_never_run(monkeypatch):
    """The comment may be on the array alone, and with -V the listing holds the user's own variables."""
    listing = (
        "Job Id: 7[].head\n    job_state = Q\n"
        "    comment = Can Never Run: Insufficient amount of resource: ncpus (R: 6\n"
        "\t4 A: 8 T: 8)\n\nJob Id: 7[1].head\n    Variable_List = NOTE=job_state = R\n    job_state = Q\n"
    )
    monkeypatch.setattr(SCHEDULERS["pbs"], "_ask", lambda *_, **__: listing)
    (task,) = SCHEDULERS["pbs"].tasks("7[].head").values()
    assert task.state == "queued"
    assert "can never run: Insufficient amount of resource: ncpus (R: 64 A: 8 T: 8). Cancel it" in task.reason


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"partition": "a; touch b"}, "cannot be used in a job script"),
        ({"modules": ["$(touch b)"]}, "cannot be used in a job script"),
        ({"options": ["--x\ntouch b"]}, "must be one line"),
        ({"time": "2:30"}, "hours and minutes, or minutes and seconds"),
        ({"licenses": "fluent"}, "Did you mean licences"),
        ({"max_array_size": 3}, "set cases_per_job to 2"),
    ],
)
def test_a_bad_profile_is_refused(cli, keys, words):
    done = dry_run(cli, saved({"scheduler": "slurm"} | keys, "p.yaml"))
    assert (done.exit_code, words in done.stderr) == (2, True)


@pytest.mark.parametrize("name", STAND_INS)
def test_submit_status_and_cancel(cli, monkeypatch, name):
    answers, (variable, timed_out, forgotten) = STAND_INS[name]
    _, ask, stop = answers

    def stand_in(command, body):
        Path(command).write_text(f'#!/bin/sh\necho "$@" > {Path(command).resolve()}.asked\n{body}\n')
        Path(command).chmod(0o755)

    def states(command="status"):
        return [case["state"] for case in json.loads(cli("batch", command, "b", "--json").stdout)["cases"]]

    for command, answer in answers.items():
        stand_in(command, f"cat <<'END'\n{answer}\nEND")
    monkeypatch.setenv("PATH", f"{Path.cwd()}:{os.environ['PATH']}")
    profile = saved({"scheduler": name, "cases_per_job": 1}, "p.yaml")
    assert cli("batch", "run", saved(SWEEP), "--profile", profile, "--out", "b", "--formats", "json").exit_code == 0
    subprocess.run(["bash", "b/jobs/1/job.sh"], env=os.environ | {variable: "1"}, check=True)
    Path("b/jobs/1/2.log").write_text(timed_out)
    Path("b/jobs/1/3.log").write_text("python: not found")
    assert states() == ["done", "timed out", "failed", "queued"]

    stand_in(ask, "echo 'cannot connect to server' >&2; exit 1")
    assert cli("batch", "status", "b").exit_code == 3  # and not a guess

    stand_in(ask, f"[ -e {stop}.asked ] && echo '{forgotten}' >&2 && exit 153\ncat <<'END'\n{answers[ask]}\nEND")
    assert states("cancel") == ["done", "timed out", "failed", "cancelled"]
    assert Path(f"{stop}.asked").read_text().startswith("7")
