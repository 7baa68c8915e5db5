"""Write a batch's summary, schedule and index page from the cases that have finished."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from trimsizer.batch.folder import INDEX, SCHEDULE_PDF, SUMMARY_CSV, SUMMARY_XLSX, BatchFolder
from trimsizer.batch.index import index_html
from trimsizer.batch.job_status import BatchSnapshot
from trimsizer.batch.schedule import batch_schedule
from trimsizer.batch.summary import records, summary_csv, summary_frame, summary_xlsx
from trimsizer.report.layout.units import units_named


def write_summary(batch: BatchFolder) -> tuple[Iterable[dict[str, Any]], list[Path]]:
    """Return the summary's rows, and the files written."""
    options, snapshot = batch.options(), BatchSnapshot(batch)
    frame, inputs = summary_frame(batch, snapshot.job_statuses())
    schedule = batch_schedule(batch, snapshot.job_statuses(), units_named(options.units))
    files = {INDEX: index_html(frame, inputs, options).encode()}
    if schedule:
        files[SCHEDULE_PDF] = schedule.pdf(cache=batch.path / ".sheets")
    files |= {SUMMARY_XLSX: summary_xlsx(frame, schedule), SUMMARY_CSV: summary_csv(frame)}
    return records(frame), batch.save_summary(files)
