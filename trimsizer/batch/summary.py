"""The batch summary, with one row per case, as a DataFrame and as files."""

import io
import os
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.job_status import JobStatus
from trimsizer.batch.schedule import Schedule
from trimsizer.case.numbers import split_number
from trimsizer.lists.keys import holds_text, key_named
from trimsizer.report.folder import RESULT
from trimsizer.report.layout.csv_text import as_text
from trimsizer.report.layout.units import SI
from trimsizer.report.layout.workbook import SheetWriter
from trimsizer.tables import Column

INPUT = "input: "  # prefix for a user's header that clashes with one of ours
_OURS = ("name", "state", "command", "source", "folder", "report", "seconds", "message")


def summary_frame(batch: BatchFolder, job_statuses: Iterable[JobStatus]) -> tuple[pd.DataFrame, list[str]]:
    """Return the summary and the names of its input columns. A case with no result has no figures."""
    columns, inputs, figures = dict[str, list[Any]](), dict[str, None](), dict[str, None]()
    count = 0
    for count, (job, state, message, status) in enumerate(job_statuses, 1):
        found, folder = status.figures if status else {}, f"cases/{job.folder}"
        has_report = status and (batch.path / folder / "report.html").exists()
        line = dict(job.lines).get(()) if job.inputs else None
        row: dict[str, Any] = {
            "name": job.name,
            "state": state.value,
            "command": job.command,
            "source": f"{job.source}:{line}" if line else job.source,
            "folder": folder,
            "report": f"{folder}/{'report.html' if has_report else RESULT}" if status else None,
            "seconds": status.seconds if status else None,
            "message": message,
        }
        given = {
            INPUT + title: _typed(text) if _is_key(title) else _as_written(text) for title, text in job.inputs.items()
        }
        inputs |= dict.fromkeys(given)
        figures |= dict.fromkeys(found)
        for key, value in (row | given | found).items():
            column = columns.setdefault(key, [])
            column += [*[None] * (count - 1 - len(column)), value]
    titles = {key: key if key.removeprefix(INPUT) in (*_OURS, *figures) else key.removeprefix(INPUT) for key in inputs}
    order = [*_OURS[:2], *inputs, *figures, *_OURS[2:]]
    frame = pd.DataFrame({titles.get(key, key): _series(columns.pop(key), count) for key in order})
    return frame, list(titles.values())


def summary_csv(frame: pd.DataFrame) -> bytes:
    def safe(value: Any) -> Any:
        return as_text(value) if isinstance(value, str) else value

    words = {title: frame[title].map(safe) for title in frame.columns if frame[title].dtype == object}
    text = frame.assign(**words).rename(columns=safe).to_csv(index=False, lineterminator="\r\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the byte-order mark to detect UTF-8


def summary_xlsx(frame: pd.DataFrame, schedule: Schedule | None) -> bytes:
    """The schedule, and then the raw figures. It names no folder of the user's.

    It is written row by row. `to_excel` writes by columns, and so holds the whole of a large sweep in memory.
    """
    file = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": schedule is None}
    with Workbook(file, options) as book:
        if schedule:
            writer = SheetWriter(book, is_a4=schedule.units is SI)
            writer.add_ruled_table(schedule.table(), schedule.title, schedule.heading, schedule.footer)
        sheet = book.add_worksheet("Summary")
        for index, title in enumerate(frame.columns):
            widest = 24 if frame[title].dtype == object else 10
            sheet.set_column(index, index, 80 if title == "message" else max(len(title) + 4, widest))
        sheet.write_row(0, 0, frame.columns, book.add_format({"bold": True, "bg_color": "#E8ECF0"}))
        for line, row in enumerate(records(frame), 1):
            sheet.write_row(line, 0, _without_folder(row).values())
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
        if schedule:
            sheet.print_area(0, 0, len(frame), 1)  # the figures tell how each trim is made, and would fill many pages
    return file.getvalue()


def _without_folder(row: dict[str, Any]) -> dict[str, Any]:
    folder = os.path.dirname(row["source"])  # noqa: PTH120  (a path would respell it)
    if not folder:
        return row
    return row | {key: row[key].replace(folder + os.sep, "") for key in ("source", "message")}


def records(frame: pd.DataFrame) -> Iterable[dict[str, Any]]:
    """Yield the rows as plain Python values, with None for missing ones."""
    for row in frame.itertuples(index=False, name=None):
        values = (None if pd.isna(value) else value.item() if hasattr(value, "item") else value for value in row)
        yield dict(zip(frame.columns, values, strict=True))


def _series(values: list[Any], count: int) -> "pd.Series[Any]":
    kinds = {type(value) for value in values} - {type(None)}
    dtype = "Int64" if kinds == {int} else "float64" if kinds and kinds <= {int, float} else "object"
    return pd.Series([*values, *[None] * (count - len(values))], dtype=dtype)


@cache
def _is_key(title: str) -> bool:
    key = key_named(Column.titled(title).name)
    return key is not None and not holds_text(key)


def _as_written(note: str) -> str | int | float | None:
    """Convert a note to a number only if it prints the same: drawing 4.10 is not drawing 4.1."""
    value = _typed(note)
    return value if str(value) == note else note or None


def _typed(text: str) -> str | int | float | None:
    """Convert text to a number if it is one, with either decimal mark. A tag such as 007 stays text."""
    if not re.fullmatch(r"[-+]?(0|[1-9]\d{0,11})([.,]\d+)?([eE][-+]?\d{1,2})?", text):
        return text or None
    try:
        return int(text) if text.isdecimal() else split_number(text)[0]
    except ValueError:
        return text
