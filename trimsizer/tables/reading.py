"""Read a table from a file: detect its dialect or sheet, and find its header row."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from trimsizer.case.faults import CaseError
from trimsizer.case.numbers import Marks, decimal_marks
from trimsizer.case.spreadsheet.cells import Column, Row, require_few_rows
from trimsizer.case.spreadsheet.formats import UNREAD, WORKBOOKS, require_readable
from trimsizer.case.spreadsheet.workbook import sheets
from trimsizer.case.text import read_text
from trimsizer.case.thousands import settled_cell
from trimsizer.tables.corrections import Corrections, corrected
from trimsizer.tables.delimited import DELIMITERS, split_rows
from trimsizer.tables.footnotes import footnote_numbers, footnotes
from trimsizer.tables.header_rows import (
    MAX_TITLE_ROWS,
    Knows,
    header_row,
    require_one_header,
    told_apart,
    units_under,
    whole_header,
)
from trimsizer.tables.shifts import shifted_rows
from trimsizer.tables.table import Table

SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOKS, *UNREAD)
MAX_BYTES = 50_000_000
DEFAULT_MAX_ROWS = 100_000
MAX_CELLS_PER_ROW = 60  # on average, in a table with the maximum number of rows
MAX_LINES = 1_100_000  # including empty lines, of which a spreadsheet may save a whole sheet
HEAD = 1_000_000  # number of characters that are searched for the header


class NoHeaderError(CaseError):
    likely_columns: Sequence[Column] = ()  # from the row with the most words


def read_table(
    path: Path,
    knows: Knows,
    example: str,
    sheet: str | None = None,
    is_number: Knows | None = None,
    max_rows: int = DEFAULT_MAX_ROWS,
    corrections: Corrections | None = None,
) -> Table:
    """Read a table. Raises CaseError.

    The header is the row with the most names that `knows` accepts; `example` is one such name, for messages. The
    decimal mark is inferred from the columns that `is_number` accepts, by default all the known ones.
    """
    require_readable(path)
    if _is_zip(path):
        rows, delimiter = _chosen_sheet(path, knows, sheet, max_rows), None
    else:
        text = read_text(path, MAX_BYTES)
        delimiter = max(DELIMITERS, key=lambda each: _score(text[:HEAD], each, knows))
        text = _within_size_limits(path, text, delimiter, max_rows)
        rows = list(split_rows(text, delimiter, str(path)))
    known, start = header_row(rows, knows)
    if not known:
        error = NoHeaderError.about(path, f"has no row of headers. It needs one with names such as `{example}`.")
        error.likely_columns = [Column.titled(cell) for cell in _wordiest(rows) if cell]
        raise error
    columns, first = whole_header(rows, start, knows)
    titles, header, header_rows, rows = rows[:start], rows[start], rows[max(first - 2, 0) : first], rows[first:]
    used = {index for index, column in enumerate(columns) if knows(column.name)}
    numbers = {index for index, column in enumerate(columns) if (is_number or knows)(column.name)}
    if header.struck & used:
        title = header.cells[min(header.struck & used)]
        raise CaseError.about(path, f"has `{title}` struck through. Delete the column, or restore it.", header.line)
    units = units_under(path, columns, rows[0], numbers) if rows else None
    if units:
        columns, header_rows, rows = units, [*header_rows, rows[0]], rows[1:]
    columns = told_apart(columns)
    repeated = [row.cells for row in header_rows]  # on each printed page
    written = [row for row in rows if row.cells not in repeated]
    rows, omitted = corrected(written, corrections or {})
    require_one_header(path, rows, numbers, knows)
    struck = [row for row in rows if _is_struck(row, used)]
    rows = _without(rows, struck)
    notes = footnotes(rows, numbers)
    rows = _without(rows, notes)
    if not rows:
        but = ", but for those that are struck through or left out" if struck or omitted else ""
        raise CaseError.about(path, f"has no rows under its headers{but}.", header.line)
    shifts = shifted_rows(columns, rows, numbers, footnote_numbers(notes)) if delimiter == "," else {}
    rows, marks = settled_rows(rows, {index: columns[index].unit for index in numbers}, delimiter == ";")
    return Table(str(path), header.line, columns, rows, marks, titles, notes, struck, shifts, written, omitted)


def settled_rows(rows: Sequence[Row], units: Mapping[int, str], has_semicolons: bool) -> tuple[list[Row], Marks]:
    """The rows as their decimal marks have them read, and those marks. `units` has each column of numbers."""
    marks = decimal_marks(sorted(_typed_cells(rows, units)))
    return [_settled(row, units, marks, has_semicolons) for row in rows], marks


def _typed_cells(rows: Sequence[Row], columns: Collection[int]) -> set[str]:
    """The cells of these columns, but for those that a workbook holds as numbers."""
    return {row.cells[index] for index in columns for row in rows if index < len(row.cells) and index not in row.exact}


def _settled(row: Row, units: Mapping[int, str], marks: Marks, has_semicolons: bool) -> Row:
    """The row, with what the table's decimal marks make of each number such as 1.250 or 1,250."""
    meanings, read_errors = dict[int, str](), dict(row.read_errors)
    for index, cell in enumerate(row.cells):
        if index in row.exact:
            continue
        try:
            meaning = settled_cell(cell, units.get(index), marks, has_semicolons)
        except ValueError as error:
            read_errors[index] = str(error)
            continue
        if meaning != cell:
            meanings[index] = meaning
    return replace(row, read_errors=read_errors, meanings=meanings) if meanings or read_errors else row


def _is_struck(row: Row, used: Collection[int]) -> bool:
    """Whether every value that would be read is struck through. A remark such as `deleted` need not be."""
    filled = {index for index, cell in enumerate(row.cells) if cell}
    return bool(row.struck) and (filled.intersection(used) or filled) <= row.struck


def _without(rows: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    lines = {row.line for row in others}
    return [row for row in rows if row.line not in lines]


def _within_size_limits(path: Path, text: str, delimiter: str, max_rows: int) -> str:
    """Strip trailing empty rows and check the size limits, before the much slower splitting into cells."""
    filled = text.rstrip(f"{delimiter} \n")
    text = filled + text[len(filled) :].partition("\n")[0]  # the last row keeps its empty cells
    require_few_rows(path, text.count("\n"), max(max_rows, MAX_LINES))
    require_few_rows(path, sum(bool(line.strip(f"{delimiter} ")) for line in text.split("\n")), max_rows)
    cells = text.count(delimiter)
    if cells > MAX_CELLS_PER_ROW * max_rows:
        limit = MAX_CELLS_PER_ROW * max_rows
        raise CaseError.about(path, f"has {cells:,} cells, but the limit is {limit:,}. Remove the unused columns.")
    return text


def _wordiest(rows: Sequence[Row]) -> Sequence[str]:
    heads = (row.cells for row in rows[:MAX_TITLE_ROWS])
    return max(heads, key=lambda cells: sum(cell[:1].isalpha() for cell in cells), default=())


def _is_zip(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:  # reading it as text will say what is wrong
        return file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # the second is a workbook with a password
    return False


def _score(text: str, delimiter: str, knows: Knows) -> tuple[int, int]:
    """Score a delimiter by the known headers that it gives or, if there are none, by the number of words."""
    rows: list[Row] = []
    with suppress(CaseError):
        rows.extend(islice(split_rows(text, delimiter, ""), MAX_TITLE_ROWS))
    known = header_row(rows, knows)[0]
    return known, 0 if known else len(_wordiest(rows))


def _chosen_sheet(path: Path, knows: Knows, name: str | None, max_rows: int) -> list[Row]:
    found = sheets(path, max_rows)
    if name is not None:
        for title, rows in found.items():
            if rows and title.casefold() == name.casefold():
                return rows
        raise CaseError.about(
            path, f"has no sheet '{name}', or that sheet is empty. Its sheets are {', '.join(found)}."
        )
    scores = {title: header_row(rows, knows)[0] for title, rows in found.items()}
    likely = [title for title, score in scores.items() if score and score >= min(2, max(scores.values()))]
    if len(likely) > 1:
        raise CaseError.about(path, f"has a table on more than one sheet: {', '.join(likely)}. Name the sheet to read.")
    return found[likely[0]] if likely else max(found.values(), key=len, default=[])
