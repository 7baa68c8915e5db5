"""Run one case of a batch, and write its run folder."""

import logging
import time
import traceback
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
from trimsizer.catalogue import valve_cv, valve_noise
from trimsizer.design import Design
from trimsizer.folders.atomic import write_failure
from trimsizer.report.folder import load_result, write_reports, write_run
from trimsizer.report.formats import report_files
from trimsizer.report.layout.units import units_named
from trimsizer.sizing.driver import rate, size
from trimsizer_solvers.protocol import SolverError, SolverTimeoutError

LOG_FILE = "log.txt"


def run_job(batch: BatchFolder, job: Job, options: Options, launch: int, cores: int) -> Status:
    """Run a job, reusing any stored result for the same inputs. Errors are recorded in the status, not raised."""
    folder, before, start = batch.case_folder(job), batch.status(job), time.monotonic()
    kept = before if before and batch.holds_result(job, before) else None
    older = before.older_result if before and not before.state.has_result else None if kept else batch.checksum(job)
    status = Status(state=State.RUNNING, fingerprint=job.fingerprint, launch=launch, older_result=older)
    if not kept:
        batch.save_status(job, status)
    ending: dict[str, Any]
    try:
        with _logged(folder / LOG_FILE):
            design = _stored(folder) if batch.checksum(job) != older else None
            if design is None:
                design = _designed(batch, job, options, cores)
                write_run(design, folder, formats=[], units=options.units, source=job.source_file, force=options.force)
            drawn = kept.drawn if kept and kept.units == options.units else []
            if names := _formats_to_draw(design, options, drawn):
                write_reports(design, folder, folder, report_files(design, names, units_named(options.units)))
        ending = {
            "state": State.DONE if design.passed else State.LIMIT_NOT_MET,
            "message": " ".join([design.verdict, *design.advice[: not design.passed]]),
            "result": batch.checksum(job),
            "figures": figures(design),
            "drawn": sorted({*drawn, *options.formats}),
            "units": options.units,
        }
    except Exception as error:
        ending = dict(zip(("state", "message"), _failure(error), strict=True))
    seconds = kept.seconds if kept else round(time.monotonic() - start, 3)
    batch.save_status(job, status := status.model_copy(update=ending | {"seconds": seconds}))
    return status


def _formats_to_draw(design: Design, options: Options, drawn: list[str]) -> list[str]:
    return [name for name in options.formats if name not in drawn and (design.trim or name in ("html", "pdf", "xlsx"))]


def _stored(folder: Path) -> Design | None:
    with suppress(CaseError):
        return load_result(folder)
    return None


def _designed(batch: BatchFolder, job: Job, options: Options, cores: int) -> Design:
    case = checked_case(job.tree, job.origin, job.name, job.command)
    if job.command in ("noise", "cv"):
        return (valve_noise if job.command == "noise" else valve_cv)(case)
    if options.solver != "orifice":
        cfd = case.given.cfd.model_copy(update={"cores": min(job.cores or cores, cores)})
        case = replace(case, given=case.given.model_copy(update={"cfd": cfd}))
    return (size if job.command == "size" else rate)(case, options.solver, cache=batch.path / options.cache)


def _failure(error: Exception) -> tuple[State, str]:
    if isinstance(error, CaseError):
        return State.BAD_INPUT, str(error)
    if isinstance(error, SolverError):
        return State.TIMED_OUT if isinstance(error, SolverTimeoutError) else State.FAILED, str(error)
    if isinstance(error, OSError):
        return State.FAILED, write_failure(error)
    return State.FAILED, f"{traceback.format_exc()}This is a bug in trimsizer. Please report it, with the case."


@contextmanager
def _logged(path: Path) -> Iterator[None]:
    log, handler = logging.getLogger("trimsizer"), logging.FileHandler(path, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        handler.close()
