"""Write a batch's summary and index page from the cases that have finished."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from trimsizer.batch.folder import INDEX, SUMMARY_CSV, SUMMARY_XLSX, BatchFolder
from trimsizer.batch.index import index_html
from trimsizer.batch.job_status import BatchSnapshot
from trimsizer.batch.summary import records, summary_csv, summary_frame, summary_xlsx


def write_summary(batch: BatchFolder) -> tuple[Iterable[dict[str, Any]], list[Path]]:
    """Return the summary's rows, and the files written."""
    frame, inputs = summary_frame(batch, BatchSnapshot(batch).job_statuses())
    files = {
        INDEX: index_html(frame, inputs, batch.options()).encode(),
        SUMMARY_CSV: summary_csv(frame),
        SUMMARY_XLSX: summary_xlsx(frame),
    }
    return records(frame), batch.save_summary(files)
