"""Files that are made only to be downloaded."""

import zipfile
from http import HTTPStatus
from pathlib import Path

from trimsizer.batch.folder import SCHEDULE_PDF, BatchFolder
from trimsizer.batch.job_status import BatchSnapshot
from trimsizer.batch.schedule import batch_schedule
from trimsizer.report.formats import report_files
from trimsizer.report.layout.units import units_named
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks.opening import stored_design


def write_zip(runs: RunsFolder, run: str, archive: Path) -> None:
    beside = runs.folder(run).parent
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as zipped:
        for path in runs.files_of(run):
            zipped.write(path, path.relative_to(beside))


def write_pdf(runs: RunsFolder, run: str, name: str, system: str, path: Path) -> None:
    units = units_named(system)
    if name == SCHEDULE_PDF:
        batch = BatchFolder(runs.sealed_folder(run))
        jobs = [job for job in batch.jobs() if runs.path(f"{run}/cases/{job.folder}")]
        schedule = batch_schedule(batch, BatchSnapshot(batch).job_statuses(jobs), units)
        content = schedule and schedule.pdf()
        if content:
            path.write_bytes(content)
            return
    elif callable(write := report_files(stored_design(runs, run), ["pdf"], units).get(name)):
        with path.open("wb") as file:
            write(file)
        return
    raise RefusalError(f"{run} has no {name[:60]}.", HTTPStatus.NOT_FOUND)
