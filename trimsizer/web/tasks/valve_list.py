"""A list of valves, as an ordinary batch."""

import shutil
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trimsizer.batch import DEFAULT_MAX_CASES, launching
from trimsizer.batch.case_files import read_base
from trimsizer.batch.figures import body_of
from trimsizer.batch.folder import SCHEDULE_PDF, SUMMARY_CSV, SUMMARY_XLSX, BatchFolder
from trimsizer.batch.job_status import BatchSnapshot, JobStatus
from trimsizer.batch.records import Options, State
from trimsizer.batch.sources import jobs_from, list_source
from trimsizer.case.own_words import OwnWords
from trimsizer.design.verdicts import REQUIRED_MET
from trimsizer.folders.output import save_file
from trimsizer.report.layout.units import figure
from trimsizer.web.orders import Order, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import BATCH, RunsFolder
from trimsizer.web.tasks import as_refusal
from trimsizer.web.tasks.cases import case_text
from trimsizer.web.tasks.columns import understood_list

BASE, INPUTS = "base.yaml", "inputs"
PAGE_ROWS = 100
_TONES = {State.QUEUED: "quiet", State.RUNNING: "busy", State.NOT_RUN: "quiet", State.CANCELLED: "quiet"}


def prepare(runs: RunsFolder, upload: Path, order: Order) -> str:
    """Make the batch's folder, with a copy of the table. A list with faults in its headers or its base gets none."""
    understood_list(upload, order)
    if order.form:
        case_text(runs, order.form)
    folder = runs.new_folder(order.title)
    inputs = folder / INPUTS
    inputs.mkdir()
    shutil.copyfile(upload, inputs / upload.name)
    order.save(folder)
    return runs.name_of(folder)


def run(runs: RunsFolder, name: str) -> None:
    """Running it again does only the valves that have no result, or have changed."""
    folder, order = runs.sealed_folder(name), stored_order(runs, name)
    assert order
    order.model_copy(update={"failure": ""}).save(folder)
    try:
        _run_batch(runs, BatchFolder(folder), runs.file(f"{name}/{INPUTS}/{order.table}"), order)
    except Exception as error:
        refusal = as_refusal(error)
        order.model_copy(update={"failure": refusal.message}).save(folder)
        raise refusal from None


def _run_batch(runs: RunsFolder, batch: BatchFolder, path: Path, order: Order) -> None:
    from trimsizer.batch.collecting import write_summary  # pandas and matplotlib would delay the list's status

    table = understood_list(path, order)
    base = read_base(save_file(path.with_name(BASE), case_text(runs, order.form))) if order.form else None
    source = list_source(table, base)
    if source.count > DEFAULT_MAX_CASES:
        raise RefusalError(f"The table has {source.count:,} valves, but the limit is {DEFAULT_MAX_CASES:,}. Split it.")
    formats = launching.default_formats(order.solver, source.count)
    options = Options(title=order.title, solver=order.solver, formats=formats, units=order.units)
    # Every revision of the table counts as the first, so that a valve's folder takes its revised result.
    first = str(path.with_name([*order.earlier_tables, path.name][0]))
    jobs = jobs_from([source], order.solver, None, thorough=False)
    launching.run_here(batch, options, (job.model_copy(update={"resolved_source": first}) for job in jobs))
    write_summary(batch)


def status(runs: RunsFolder, name: str, page: int) -> dict[str, Any]:
    """The count of each state, and one page of valves."""
    folder, order = runs.sealed_folder(name), stored_order(runs, name)
    found = []
    if (folder / BATCH).exists() or not order:
        batch = BatchFolder(folder)
        jobs = [job for job in batch.jobs() if runs.path(f"{name}/cases/{job.folder}")]
        found = list(BatchSnapshot(batch).job_statuses(jobs))
    first = max(page, 0) * PAGE_ROWS
    left_out = defaultdict[str, list[str]](list)
    for key, correction in order.corrections.items() if order else ():
        if correction.is_left_out:
            left_out[correction.label].append(key)
    return {
        "title": order.title if order else folder.name,
        "failure": order.failure if order else "",
        "remark": order.remark if order else "",
        "is_of_the_page": order is not None,
        "counts": Counter(each.state.value for each in found),
        "pages": -(-len(found) // PAGE_ROWS),
        "files": [file for file in (SCHEDULE_PDF, SUMMARY_XLSX, SUMMARY_CSV) if (folder / file).is_file()],
        "valves": [_valve(name, each) for each in found[first : first + PAGE_ROWS]],
        "left_out": left_out,
    }


def outcome_of(valve: JobStatus) -> tuple[str, str]:
    """Its verdict in a few words, or else its state; and the tone."""
    if valve.status and valve.status.outcome:
        return valve.status.outcome
    if valve.state is State.DONE:
        return "limits met", "good"
    return valve.state.value, _TONES.get(valve.state, "bad")


def _valve(run: str, valve: JobStatus) -> dict[str, Any]:
    job, stored = valve.job, valve.status.figures if valve.status else {}
    verdict, tone = outcome_of(valve)
    message = job.by_row(valve.message)
    if valve.status:
        message = "" if tone == "good" else (job.words or OwnWords()).sentence(message.removeprefix(REQUIRED_MET))
    return {
        "name": job.name,
        "service": job.labels["service"] if job.labels["service"] != job.name else "",
        "line": dict(job.lines).get(()),
        "run": f"{run}/cases/{job.folder}" if valve.state.has_result else None,
        "state": valve.state.value,
        "verdict": verdict,
        "tone": tone,
        "message": message.strip(),
        **_figures(stored),
    }


def _figures(stored: Mapping[str, Any]) -> dict[str, str]:
    cv, noise = stored.get("cv"), stored.get("total_dba")
    return {
        "body": body_of(stored),
        "class": stored.get("pressure_class") or "",
        "stages": str(stored.get("stages") or ""),
        "cv": figure(cv) if cv else "",
        "noise": f"{noise:.1f} dBA" if noise else "",
        "warning": stored.get("input_warnings") or "",
    }
