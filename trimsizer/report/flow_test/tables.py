"""Format the values of a flow test as text and as tables."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence

from trimsizer.design.reduction import Entries, Entry, Estimate, Label, Reduction
from trimsizer.report.layout.csv_text import as_text, for_excel
from trimsizer.report.layout.document import Cell, Table
from trimsizer.report.layout.units import figure, significant

MAX_COLUMNS = 6  # of values, that fit across a page
MAX_ROWS = 400
ASYMMETRY = 0.2  # an interval that is more asymmetric than this fraction of its half-width is written out


def heading(label: Label) -> str:
    """Capitalise a label, unless it starts with a symbol."""
    return label.words[0].upper() + label.words[1:] if re.match(r"(?!rms)[a-z]{3}", label.words) else label.words


def titled(label: Label) -> str:
    return heading(label) + (f", {label.unit}" if label.unit else "")


def shown(entry: Entry, label: Label) -> str:
    """Format a value without its unit, to four digits, or more if its uncertainty is small enough."""
    if isinstance(entry, bool):
        return "yes" if entry else "no"
    if isinstance(entry, float):
        return figure((entry - label.zero) / label.size, 3 if label.unit == "%" else 5)
    if not isinstance(entry, Estimate):
        return "–" if entry is None else str(entry)
    value, width = (entry.value - label.zero) / label.size, entry.uncertainty / label.size
    low, high = ((end - label.zero) / label.size for end in entry.interval)
    if width <= 1e-7 * abs(value):
        return figure(value, 5)
    if abs(high + low - 2 * value) > ASYMMETRY * width:
        return f"{figure(value)} ({figure(low, 3)} to {figure(high, 3)})"
    size, error_order = math.floor(math.log10(max(abs(value), width))), math.floor(math.log10(width))
    digits = min(max(size - error_order + 2, 4), 7)
    if not -4 < size < 7:
        return f"{figure(value, digits)} ± {figure(width, 2)}"
    return f"{value:.{max(digits - 1 - size, 0)}f} ± {round(width, 1 - error_order):.{max(1 - error_order, 0)}f}"


def with_unit(entry: Entry, label: Label) -> str:
    return f"{shown(entry, label)} {label.unit}".strip() if entry is not None else "not found"


def keys_of(rows: Sequence[Entries]) -> list[str]:
    """Return the keys that have a value in any row."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return [key for key in keys if any(row.get(key) is not None for row in rows)]


def page_tables(rows: Sequence[Entries], leading: Sequence[str], reduction: Reduction) -> Iterator[Table]:
    """Split a table into parts that fit the page width, repeating the leading columns in each."""
    labels, keys = reduction.labels, keys_of(rows)
    leading, rest = [key for key in keys if key in leading], [key for key in keys if key not in leading]
    wide = any(isinstance(entry, Estimate) and entry.uncertainty for entry in rows[0].values())
    parts = math.ceil(len(rest) / max(MAX_COLUMNS + 1 + 2 * (not wide) - len(leading), 2)) or 1
    width = math.ceil(len(rest) / parts) or 1
    for start in range(0, len(rest) or 1, width):
        part = [*leading, *rest[start : start + width]]
        words = [index for index, key in enumerate(part) if isinstance(rows[0].get(key), str)]
        cells = [[shown(row.get(key), labels[key]) for key in part] for row in rows[:MAX_ROWS]]
        yield Table([titled(labels[key]) for key in part], cells, words, dense=True)


def _flattened(rows: Sequence[Entries]) -> tuple[list[tuple[str, bool]], list[list[bool | float | str | None]]]:
    """Give each uncertainty its own column. A column is its key, and whether it holds the uncertainty."""
    columns = [
        (key, is_width)
        for key in keys_of(rows)
        for is_width in (False, True)
        if not is_width or any(isinstance(row.get(key), Estimate) for row in rows)
    ]

    def cell(entry: Entry, is_width: bool) -> bool | float | str | None:
        if isinstance(entry, Estimate):
            return entry.uncertainty if is_width else entry.value
        return None if is_width else entry

    return columns, [[cell(row.get(key), is_width) for key, is_width in columns] for row in rows]


def sheet_table(rows: Sequence[Entries], sheet: str, reduction: Reduction) -> Table:
    columns, cells = _flattened(rows)
    labels = [reduction.labels[key] for key, _ in columns]

    def cell(value: bool | float | str | None, label: Label, is_width: bool) -> Cell:
        if isinstance(value, float):
            return significant((value - label.zero * (not is_width)) / label.size, 2 if is_width else 5)
        return "" if value is None else value if type(value) is int else shown(value, label)

    header = ["±" if is_width else titled(label) for label, (_, is_width) in zip(labels, columns, strict=True)]
    table = [
        [cell(value, label, column[1]) for value, label, column in zip(row, labels, columns, strict=True)]
        for row in cells
    ]
    return Table(header, table, [index for index, value in enumerate(cells[0]) if isinstance(value, str)], sheet)


def readings_csv(reduction: Reduction) -> str:
    columns, cells = _flattened(reduction.readings)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(as_text(key) + ("_uncertainty" if is_width else "") for key, is_width in columns)
    writer.writerows([as_text(value) if isinstance(value, str) else value for value in row] for row in cells)
    return for_excel(text.getvalue())
