"""Run one case of a batch, and write its run folder."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from trimsizer.batch.figures import figures
from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Job, Options, State, Status
from trimsizer.case.faults import CaseError
from trimsizer.case.loading import checked_case
from trimsizer.commands.failures import Cause, failure_of
from trimsizer.commands.runs import Calculation, RunFolder, draw_reports, run_case
from trimsizer.design import Design
from trimsizer.report.design import words
from trimsizer.report.folder import load_result
from trimsizer.report.layout.units import units_named

LOG_FILE = "log.txt"
_STATE_OF_CAUSE = {Cause.BAD_INPUT: State.BAD_INPUT, Cause.TIMED_OUT: State.TIMED_OUT}


def run_job(batch: BatchFolder, job: Job, options: Options, launch: int, cores: int) -> Status:
    """Run a job, reusing any stored result for the same inputs. Errors are recorded in the status, not raised."""
    start = time.monotonic()
    folder = batch.case_folder(job)
    before = batch.status(job)
    kept = before if batch.holds_result(job, before) else None
    older = batch.older_result(job, before)
    status = Status(state=State.RUNNING, fingerprint=job.fingerprint, launch=launch, older_result=older)
    if not kept:
        batch.save_status(job, status)
    ending: dict[str, Any]
    try:
        with _logged(folder / LOG_FILE):
            design = _stored(folder) if batch.checksum(job) != older else None
            if design is None:
                design = _calculate_and_store(batch, job, options, cores)
            drawn = kept.drawn_in(options.units) if kept else []
            formats = _formats_to_draw(design, options, drawn)
            if formats:
                draw_reports(design, folder, formats, options.units)
        remedy = [] if design.passed else words.sentences(design, units_named(options.units), design.advice[:1])
        outcome = words.outcome(design)
        ending = {
            "state": State.DONE if design.passed else State.LIMIT_NOT_MET,
            "message": " ".join([design.verdict, *remedy]),
            "result": batch.checksum(job),
            "figures": figures(design),
            "outcome": (outcome.text, outcome.tone),
            "drawn": sorted({*drawn, *options.formats}),
            "units": options.units,
        }
    except Exception as error:
        failure = failure_of(error)
        ending = {"state": _STATE_OF_CAUSE.get(failure.cause, State.FAILED), "message": failure.message}
    ending["seconds"] = kept.seconds if kept else round(time.monotonic() - start, 3)
    status = status.model_copy(update=ending)
    batch.save_status(job, status)
    return status


def _formats_to_draw(design: Design, options: Options, drawn: list[str]) -> list[str]:
    lacking = [name for name in options.formats if name not in drawn]
    return [name for name in lacking if design.drilled or name in ("html", "pdf", "xlsx")]


def _stored(folder: Path) -> Design | None:
    with suppress(CaseError):
        return load_result(folder)
    return None


def _calculate_and_store(batch: BatchFolder, job: Job, options: Options, cores: int) -> Design:
    case = checked_case(job.tree, job.origin, job.name, job.command)
    if options.solver != "orifice" and job.command in ("size", "rate"):
        cfd = case.given.cfd.model_copy(update={"cores": min(job.cores or cores, cores)})
        case = replace(case, given=case.given.model_copy(update={"cfd": cfd}))
    calculation = Calculation(job.command, options.solver, batch.path / options.cache)
    folder = RunFolder(batch.case_folder(job), job.source_file, options.units, options.force)
    design, _ = run_case(case, calculation, folder, formats=[])
    return design


@contextmanager
def _logged(path: Path) -> Iterator[None]:
    log = logging.getLogger("trimsizer")
    handler = logging.FileHandler(path, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    handler.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        handler.close()
