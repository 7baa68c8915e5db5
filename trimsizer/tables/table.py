"""A table with its header identified. Every cell is text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from trimsizer.case.faults import CaseError, Fault
from trimsizer.case.spreadsheet.cells import Column, Row


@dataclass(frozen=True)
class Table:
    source: str
    header_line: int
    columns: Sequence[Column]
    rows: Sequence[Row]
    marks: Mapping[str, str] = field(default_factory=dict)  # each decimal mark, with a cell that shows it
    titles: Sequence[Row] = ()  # the rows above the header
    footnotes: Sequence[Row] = ()
    struck_rows: Sequence[Row] = ()
    shifts: Mapping[int, str] = field(default_factory=dict)  # by line: why the row's cells may have shifted
    written: Sequence[Row] = ()  # every row under the headers, before any correction
    omitted: Sequence[Row] = ()  # the rows that a correction leaves out

    @property
    def decimal_comma(self) -> bool:
        return set(self.marks) == {","}

    @property
    def assumptions(self) -> list[str]:
        """Messages that tell the user what was assumed in reading the table."""
        said = []
        row = next((row for row in self.rows if row.meanings), None)
        if row:
            cell, meaning = row.cells[min(row.meanings)], row.meanings[min(row.meanings)]
            marks = "commas" if self.decimal_comma else "points"
            read = meaning if len(meaning) < len(cell) else cell.replace(",", ".")
            said.append(f"{self.source} has decimal {marks}, so {cell} on line {row.line} is read as {read}.")
        if self.footnotes:
            said.append(f"{self.source}: skipped the notes on {_lines(self.footnotes)}.")
        return said + [f"{self.source}: {sentence}" for sentence in self.left_out]

    @property
    def left_out(self) -> list[str]:
        """A sentence for each row that is struck through, or that a correction leaves out."""
        reasons = [(row, "is struck through, and is left out") for row in self.struck_rows]
        reasons += [(row, "is left out") for row in self.omitted]
        return [f"{self.label(row)} on line {row.line} {reason}." for row, reason in reasons]

    def label(self, row: Row) -> str:
        """What a message calls a row."""
        return "The row"

    def row_faults(self, row: Row) -> list[Fault]:
        """Return a fault if the row is a row of totals, or has a value with no header."""
        if label := row.total_label:
            return [Fault((), f"'{label}' looks like a row of totals. Remove or rename it.", row.line)]
        return self.headerless_values(row)

    def headerless_values(self, row: Row) -> list[Fault]:
        """Return a fault for a value that has no header or the wrong one, because the row's cells have shifted."""
        for index, text in enumerate(row.cells):
            if text and not (index < len(self.columns) and self.columns[index].title):
                remedy = "Give the column a header. If a comma has split a number, save the table with semicolons."
                return [Fault((), f"'{text[:40]}' in column {index + 1} has no header. {remedy}", row.line)]
        return [Fault((), self.shifts[row.line], row.line)] if row.line in self.shifts else []

    def header_error(self, problems: Sequence[tuple[str, str]]) -> CaseError:
        """Build an error from pairs of a column's title and a message."""
        return CaseError(
            self.source, [Fault((title,) if title else (), text, self.header_line) for title, text in problems]
        )


def _lines(rows: Sequence[Row]) -> str:
    return f"{'lines' if len(rows) > 1 else 'line'} {', '.join(str(row.line) for row in rows)}"
