"""What the runs folder holds, whether the page or the command line wrote it."""

import os
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from trimsizer import CaseError, load_reduction, load_result
from trimsizer.batch.figures import body_of, figures
from trimsizer.batch.folder import JOBS, SUMMARY_CSV, BatchFolder
from trimsizer.batch.job_status import JobStatus
from trimsizer.batch.records import Job, State
from trimsizer.case.vocabulary import folded
from trimsizer.report.design import words
from trimsizer.report.folder import OtherResultError
from trimsizer.web.orders import ORDER, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import ARCHIVED, BATCH, RESULT, RunsFolder
from trimsizer.web.tasks.valve_list import outcome_of

MAX_LISTED = 300
MAX_DEPTH = 6  # of folders
_KINDS = {"size": "Sized", "rate": "Rated", "noise": "Noise", "cv": "Cv"}
_LABELS = ("tag", "customer", "project")
_SEARCHED = (*_LABELS, "title", "service", "run", "kind", "state", "notes")

Entry = dict[str, Any]


def runs_in(runs: RunsFolder, search: str, shows_archived: bool) -> dict[str, Any]:
    """The latest first. A search also finds the valves of lists."""
    wanted = [folded(word) for word in search.split()]
    found = []
    for entry, valves in all_runs(runs):
        candidates = [entry, *(entry | valve for valve in (valves if wanted else ()))]
        found += [each for each in candidates if _has_words(each, wanted)]
    shown = [each for each in found if shows_archived or not each["is_archived"]]
    shown.sort(key=lambda entry: -entry["time"])
    archived = sum(each["is_archived"] for each in found)
    return {"runs": shown[:MAX_LISTED], "unlisted": len(shown[MAX_LISTED:]), "archived": archived}


def all_runs(runs: RunsFolder) -> Iterator[tuple[Entry, list[Entry]]]:
    """Each run, with its valves if it is a list. Folders that are no runs are searched for runs."""
    for place, folders, files in os.walk(runs.root):
        folder = Path(place)
        run = runs.name_of(folder)
        is_a_run = folder != runs.root and bool({RESULT, BATCH, ORDER} & set(files))
        is_searched = not is_a_run and run.count("/") < MAX_DEPTH
        folders[:] = [name for name in folders if is_searched and not name.startswith(".")]
        if not is_a_run:
            continue
        entry = {"run": run, "title": folder.name, "time": folder.stat().st_mtime, "is_archived": ARCHIVED in files}
        try:
            own, valves = _entry(runs, run)
        except (RefusalError, CaseError, OSError, KeyError):
            own, valves = {"kind": "", "opens": "valve", "state": "cannot be read", "tone": "bad"}, []
        yield entry | own, valves


def _has_words(entry: Entry, wanted: list[str]) -> bool:
    """Case, spaces and dashes do not count, so `pv101` finds PV-101."""
    texts = [folded(entry.get(key) or "") for key in _SEARCHED]
    return all(any(word in text for text in texts) for word in wanted)


def _entry(runs: RunsFolder, run: str) -> tuple[Entry, list[Entry]]:
    order = stored_order(runs, run)
    entry: Entry = {"state": "failed", "tone": "bad"} if order and order.failure else {"state": "not finished"}
    if order:
        entry |= {"title": order.title, "time": runs.path(f"{run}/{ORDER}").stat().st_mtime}
        entry |= {key: order.form.get(key) for key in _LABELS}
    if runs.path(f"{run}/{BATCH}").is_file() or (order and order.table):
        return _list_entry(runs, run, entry | {"kind": "List of valves", "opens": "list"})
    result = runs.path(f"{run}/{RESULT}")
    if result.is_file():
        return _result_entry(result, result.stat().st_mtime_ns), []
    assert order
    return entry | {"kind": "1-D model" if order.solver == "orifice" else "CFD", "opens": "valve"}, []


def _list_entry(runs: RunsFolder, run: str, entry: Entry) -> tuple[Entry, list[Entry]]:
    jobs, summary = runs.path(f"{run}/{JOBS}"), runs.path(f"{run}/{SUMMARY_CSV}")
    if not jobs.is_file():
        return entry, []
    if not summary.is_file():
        return entry, _valves.__wrapped__(runs, run, 0)
    changed = max(jobs.stat().st_mtime_ns, summary.stat().st_mtime_ns)
    valves = _valves(runs, run, changed)
    tones = Counter(valve["tone"] for valve in valves)
    failures = tones["bad"] + tones["quiet"]
    state = (
        f"{failures:,} of {len(valves):,} failed" if failures else f"{words.count(len(valves), 'valve')}, none failed"
    )
    shared = {
        key: valves[0][key] for key in _LABELS[1:] if valves and all(each[key] == valves[0][key] for each in valves)
    }
    return entry | shared | {"state": state, "tone": "bad" if failures else "good", "time": changed / 1e9}, valves


@lru_cache(maxsize=64)
def _valves(runs: RunsFolder, run: str, changed_ns: int) -> list[Entry]:
    batch = BatchFolder(runs.sealed_folder(run))
    return [_valve(batch, run, job) for job in batch.jobs() if runs.path(f"{run}/cases/{job.folder}")]


def _valve(batch: BatchFolder, run: str, job: Job) -> Entry:
    """One that has no result leads to its list."""
    status = None if job.errors else batch.status(job)
    state = status.state if status else State.BAD_INPUT if job.errors else State.NOT_RUN
    verdict, tone = outcome_of(JobStatus(job, state, status=status))
    entry = {
        **job.labels,
        **_figures(status.figures if status else {}),
        "title": job.name,
        "kind": "In a list",
        "state": verdict,
        "tone": tone,
        "notes": " ".join(text for text in job.inputs.values() if any(map(str.isalpha, text))),
        "is_in_a_list": True,
    }
    if state.has_result:
        entry |= {"run": f"{run}/cases/{job.folder}", "opens": "valve", "has_design": True}
    return entry


@lru_cache(maxsize=4096)
def _result_entry(path: Path, changed_ns: int) -> Entry:
    """Cached, so that only the first listing reads every result."""
    entry = {"time": changed_ns / 1e9}
    try:
        design = load_result(path)
    except OtherResultError:
        return entry | {"title": load_reduction(path).name, "kind": "Flow test", "opens": "report", "state": "finished"}
    kind, outcome = _KINDS[design.command], words.outcome(design)
    return entry | {
        **{key: design.case.get(key) for key in _LABELS},
        **_figures(figures(design)),
        "title": design.name,
        "service": words.service(design),
        "kind": f"{kind} by CFD" if any(point.cfd for point in design.points) else kind,
        "opens": "valve",
        "has_design": True,
        "state": outcome.text,
        "tone": outcome.tone,
    }


def _figures(stored: dict[str, Any]) -> Entry:
    noise = stored.get("total_dba")
    return {"body": body_of(stored), "stages": stored.get("stages"), "noise": f"{noise:.1f} dBA" if noise else None}
