"""Split delimited text into rows."""

import csv
import io
from collections.abc import Iterator

from trimsizer.case.faults import CaseError
from trimsizer.case.spreadsheet.cells import Row

DELIMITERS = ";\t|,"  # the comma comes last, so that a lone column of decimal commas stays whole


def split_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    """Yield the rows that are not empty. Raises CaseError for a quote that is never closed."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t"), 1
    try:
        for cells in reader:
            if any(cell.count("\n") and cell.count(delimiter) >= max(len(cells), 2) for cell in cells):
                raise csv.Error("a quote runs over several rows")
            if any(cell.strip() for cell in cells):
                yield Row(line, [" ".join(cell.split()) for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise CaseError.about(source, f"cannot be split into cells: {error}. Check its quotes.", line) from None
