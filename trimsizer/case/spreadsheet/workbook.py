"""The sheets of an xlsx workbook, as rows of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from trimsizer.case.faults import CaseError
from trimsizer.case.spreadsheet.cells import Row, require_few_rows
from trimsizer.case.spreadsheet.number_formats import shown_number, shown_text
from trimsizer.case.text import plain

MAX_UNPACKED = 300_000_000  # bytes
MAX_COLUMNS = 1000
MAX_ROWS = 1_048_576  # of the format
_UNCALCULATED = "holds a formula with no stored value. Open the workbook in a spreadsheet program and save it."


def sheets(path: Path, max_rows: int) -> dict[str, list[Row]]:
    """Read the visible sheets, by title, without their empty rows."""
    from openpyxl import load_workbook

    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl drops
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                raise CaseError.about(path, f"is larger than the limit of {MAX_UNPACKED / 1e6:g} MB when unpacked.")
            for name in (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
                require_few_rows(path, _count_rows(archive.read(name)), max_rows)
            books: list[Any] = [
                load_workbook(file, read_only=True, data_only=shown, rich_text=shown) for shown in (True, False)
            ]
            return {
                sheet.title: _unmerged(list(_rows(sheet, written)), archive.read(sheet._worksheet_path))
                for sheet, written in zip(*(book.worksheets for book in books), strict=True)
                if sheet.sheet_state == "visible"
            }
    except CaseError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        message = f"cannot be read as an xlsx workbook ({error}). Save it again as xlsx or CSV, with no password."
        raise CaseError.about(path, message) from None


def _count_rows(xml: bytes) -> int:
    """Count the rows that have a value. Counting XML tags is a hundred times faster than parsing the rows."""
    return sum(b"v>" in row or b"is>" in row for row in re.split(rb"</(?:\w+:)?row>", xml))


def _rows(sheet: Any, written: Any) -> Iterator[Row]:
    for each in (sheet, written):
        each.reset_dimensions()  # some programs state them wrongly
    for line, (shown, typed) in enumerate(zip(sheet.iter_rows(), written.iter_rows(), strict=True), 1):
        if line > MAX_ROWS:
            raise ValueError(f"it has a row past {MAX_ROWS:,}")
        if not shown:
            continue
        row = _row(line, shown[:MAX_COLUMNS], typed)
        if any(row.cells) or row.read_errors:
            yield row


def _row(line: int, shown: Sequence[Any], typed: Sequence[Any]) -> Row:
    cells, read_errors = list[str](), dict[int, str]()
    exact, struck = set[int](), set[int]()
    for index, (cell, source) in enumerate(zip(shown, typed, strict=False)):
        try:
            cells.append(_text(cell))
        except ValueError as error:
            cells.append(str(cell.value))
            read_errors[index] = str(error)
        if cell.value is None:
            if source.data_type == "f" and cell.data_type == "n":
                read_errors[index] = _UNCALCULATED
            continue
        if cell.data_type == "d":
            read_errors[index] = "is stored as a date or a time. Format the cell as a number or as text."
        if type(cell.value) in (int, float):
            exact.add(index)
        if cells[index] and _is_struck(cell):
            struck.add(index)
    return Row(line, cells, read_errors, exact=frozenset(exact), struck=frozenset(struck))


def _text(cell: Any) -> str:
    """What a cell shows, with all its digits. Raises ValueError."""
    value, number_format = cell.value, cell.number_format or ""
    if value is None:
        return ""
    if type(value) in (int, float):
        return plain(shown_number(value, number_format))
    if isinstance(value, list):  # text in several fonts, in which an old value may be struck out beside the new one
        value = "".join(str(run) for run in value if not _is_struck_run(run, cell)) or value
    return shown_text(" ".join(plain(str(value)).split()), number_format)


def _is_struck(cell: Any) -> bool:
    runs = cell.value if isinstance(cell.value, list) else [cell.value]
    return all(_is_struck_run(run, cell) for run in runs)


def _is_struck_run(run: Any, cell: Any) -> bool:
    """A run of text that has no font of its own has the cell's."""
    return bool(getattr(run, "font", cell.font).strike)


def _with_cell(row: Row, index: int, source: Row) -> Row:
    """The row, with the cell that `source` has in this column."""
    cells = list(row.cells)
    while len(cells) <= index:
        cells.append("")
    cells[index] = source.cells[index]
    read_errors = dict(row.read_errors)
    if index in source.read_errors:
        read_errors[index] = source.read_errors[index]
    exact, struck = row.exact | (source.exact & {index}), row.struck | (source.struck & {index})
    return replace(row, cells=cells, read_errors=read_errors, exact=exact, struck=struck)


def _unmerged(rows: list[Row], xml: bytes) -> list[Row]:
    """Copy the value of each vertically merged cell into all the rows that it spans."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        index = column_index_from_string(letters.decode()) - 1
        merged = [number for number, row in enumerate(rows) if int(top) <= row.line <= int(bottom)]
        if not merged or rows[merged[0]].line != int(top) or index >= len(rows[merged[0]].cells):
            continue
        for number in merged[1:]:
            rows[number] = _with_cell(rows[number], index, rows[merged[0]])
    return rows
