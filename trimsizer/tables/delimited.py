"""Delimited text, and what its commas and points mean."""

import csv
import io
import re
from collections.abc import Container, Iterator, Sequence

from trimsizer.case.faults import CaseError, Fault
from trimsizer.tables.table import Row

DELIMITERS = ";\t|,"  # the comma comes last, so that a lone column of decimal commas stays whole
_NUMERIC = re.compile(r"[\[+\-−]?\s?[.,]?\d")
_NUMBER = re.compile(r"\d(?:[\d.,]*\d)?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or a thousand


def split_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    """Those that are not empty. Raises CaseError at a quote that is never closed."""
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


def decimal_mark(rows: Sequence[Row], columns: Container[int]) -> str | None:
    """The one that the numbers in these columns use wherever there is no doubt; None if they use neither, or both."""
    marks = {
        re.sub(r"\d", "", number)
        for row in rows
        for index, cell in enumerate(row.cells)
        if index in columns and _NUMERIC.match(cell)
        for number in _NUMBER.findall(cell)
        if not _EITHER.fullmatch(number)
    } & {".", ","}
    return marks.pop() if len(marks) == 1 else None


def with_decimal_mark(row: Row, mark: str | None) -> Row:
    """In a table with semicolons or decimal commas, where 1.250 may be 1250 and 1,250 may be 1.25."""
    meanings, doubts = dict[int, str](), dict(row.doubts)
    for index, cell in enumerate(row.cells):
        for number in filter(_EITHER.fullmatch, _NUMBER.findall(cell) if _NUMERIC.match(cell) else ()):
            if "," in number and mark == ",":
                meanings[index] = meanings.get(index, cell).replace(number, f"{number}0", 1)  # so, no thousand
            elif "." in number and mark != ".":
                whole, decimal = number.replace(".", ""), number.replace(".", mark or ".") + "0"
                doubts[index] = f"{number} is ambiguous in this table. Write either {whole} or {decimal}."
    return Row(row.line, row.cells, doubts, meanings)
