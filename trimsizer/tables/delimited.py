"""Split delimited text into rows, and resolve decimal marks and thousands separators."""

import csv
import io
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace

from trimsizer.case.faults import CaseError, Fault
from trimsizer.case.numbers import EITHER_MARK, decimal_marks
from trimsizer.case.units import is_hourly_or_daily
from trimsizer.tables.table import Column, Row

DELIMITERS = ";\t|,"  # the comma comes last, so that a lone column of decimal commas stays whole
_NUMERIC = re.compile(r"[\[+\-−]?\s?[.,]?\d")
_NUMBER = re.compile(r"\d(?:[\d.,]*\d)?")


def split_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    """Yield the rows that are not empty. Raises CaseError for a quote that is never closed."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t"), 1
    try:
        for cells in reader:
            if any(cell.count("\n") and cell.count(delimiter) >= max(len(cells), 2) for cell in cells):
                raise csv.Error("a quote runs over several rows")
            if any(cells := [" ".join(cell.split()) for cell in cells]):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise CaseError(source, [Fault((), f"cannot be split into cells: {error}. Check its quotes.", line)]) from None


def shown_marks(rows: Sequence[Row], columns: Iterable[int]) -> dict[str, str]:
    """Return each decimal mark that these columns show, with a cell that shows it. A workbook's numbers show none."""
    cells = {row.cells[index] for index in columns for row in rows if index < len(row.cells) and index not in row.exact}
    return {mark: cell for cell in sorted(cells) for mark in decimal_marks(cell)}


def with_decimal_mark(
    row: Row, columns: Sequence[Column], numbers: Container[int], marks: set[str], points_are_ambiguous: bool
) -> Row:
    """Resolve numbers such as 1.250 or 1,250 from the table's decimal `marks`, or flag them as ambiguous.

    `numbers` are the columns that hold single numbers. A point is ambiguous if `points_are_ambiguous` is true, or in an
    hourly or daily flow if the table has decimal commas.
    """
    meanings, read_errors = dict[int, str](), dict(row.read_errors)
    for index, cell in enumerate(row.cells):
        if index in row.exact or not _NUMERIC.match(cell):
            continue
        for number in filter(EITHER_MARK.fullmatch, _NUMBER.findall(cell)):
            whole, text = number[:-4] + number[-3:], meanings.get(index, cell)
            is_flow = index in numbers and is_hourly_or_daily(cell.partition(number)[2] or columns[index].unit)
            if "," in number and marks == {","}:
                # a fourth decimal rules out a thousands separator
                meanings[index] = text.replace(number, f"{number}0", 1)
            elif index in numbers and (marks == {"."} if "," in number else marks == {","} and is_flow):
                meanings[index] = text.replace(number, whole, 1)
            elif "." in number and (points_are_ambiguous or (is_flow and "," in marks)):
                decimal = number.replace(".", "," if marks == {","} else ".") + "0"
                read_errors[index] = f"{number} is ambiguous in this table. Write either {whole} or {decimal}."
    return replace(row, read_errors=read_errors, meanings=meanings) if meanings or read_errors else row
