"""A table with its header identified. Every cell is text."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from trimsizer.case.faults import CaseError, Fault

_HEADER = re.compile(r"(?P<name>.*?) ?(?:\[(?P<square>[^\[\]]*)\]|\((?P<round>(?:[^()]|\([^()]*\))*)\))")
_BARE_NUMBER = re.compile(r"[+\-−–]? ?[.,]?\d[\d.,' /]*(?:[eE][+-]?\d+)?")
_TOTAL = re.compile(r"((grand |sub-?)?totals?|sum(me)?|gesamt)([ :].*)?|average|mean", re.IGNORECASE)
STRUCK = "is struck through. Delete it or restore it, or strike through its whole row to leave that out."


class Column(NamedTuple):
    title: str  # as it was written
    name: str
    unit: str

    @classmethod
    def titled(cls, title: str) -> "Column":
        """Split a header into its name and its unit.

        >>> Column.titled("service.flow [kg/s]")[1:], Column.titled("p1 (bar(g))")[1:], Column.titled("rows [-]")[1:]
        (('service.flow', 'kg/s'), ('p1', 'bar(g)'), ('rows', ''))
        """
        if len(title) > 200 or not (match := _HEADER.fullmatch(title)):
            return cls(title, title, "")
        unit = (match["square"] or match["round"] or "").strip()
        return cls(title, match["name"], "" if unit in ("-", "–", "1") else unit)

    def with_unit(self, text: str) -> str:
        """Append the column's unit to a bare number. A cell that has its own unit keeps it."""
        is_bare = _BARE_NUMBER.fullmatch(unicodedata.normalize("NFKC", text))
        if not (self.unit and is_bare):
            return text
        is_a_multiple = re.match(r"\d{3}", self.unit)  # 5 under [100 kPa] must not become 5 100 kPa
        return f"{text} x {self.unit}" if is_a_multiple else f"{text} {self.unit}"


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: Sequence[str]
    read_errors: Mapping[int, str] = field(default_factory=dict)  # by column: why the cell cannot be read
    # by column: an ambiguous cell as resolved from the rest of the table
    meanings: Mapping[int, str] = field(default_factory=dict)
    exact: frozenset[int] = frozenset()  # the cells that a workbook holds as numbers
    struck: frozenset[int] = frozenset()  # the cells that are struck through

    @property
    def total_label(self) -> str:
        """Its first cell that is not empty, if that is a word such as `Total`."""
        return label if is_total(label := next(filter(None, self.cells), "")) else ""

    @property
    def words(self) -> str:
        """All its cells, as one line."""
        return " ".join(filter(None, self.cells))

    def text(self, index: int) -> str:
        """Return a cell's text. Raises ValueError, with the remedy, if the cell is ambiguous or unreadable."""
        if index in self.struck:
            raise ValueError(STRUCK)
        if index in self.read_errors:
            raise ValueError(self.read_errors[index])
        return self.meanings.get(index, self.cells[index]) if index < len(self.cells) else ""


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

    @property
    def decimal_comma(self) -> bool:
        return set(self.marks) == {","}

    @property
    def assumptions(self) -> list[str]:
        """Messages that tell the user what was assumed in reading the table."""
        said = []
        if row := next((row for row in self.rows if row.meanings), None):
            cell, meaning = row.cells[min(row.meanings)], row.meanings[min(row.meanings)]
            marks = "commas" if self.decimal_comma else "points"
            read = meaning if len(meaning) < len(cell) else cell.replace(",", ".")
            said.append(f"{self.source} has decimal {marks}, so {cell} on line {row.line} is read as {read}.")
        if self.footnotes:
            said.append(f"{self.source}: skipped the notes on {_lines(self.footnotes)}.")
        return said + [f"{self.source}: {sentence}" for sentence in self.left_out]

    @property
    def left_out(self) -> list[str]:
        """A sentence for each row that is struck through."""
        return [f"{self.label(row)} on line {row.line} is struck through, and is left out." for row in self.struck_rows]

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
            self.source, [Fault((title,) * bool(title), text, self.header_line) for title, text in problems]
        )


def _lines(rows: Sequence[Row]) -> str:
    return f"{'lines' if len(rows) > 1 else 'line'} {', '.join(str(row.line) for row in rows)}"


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label))


def require_few_rows(path: Path, count: int, max_rows: int) -> None:
    if count > max_rows:
        message = f"has {count:,} rows, but the limit is {max_rows:,}. Split it or, for a batch, raise --max-cases."
        raise CaseError(str(path), [Fault((), message)])
