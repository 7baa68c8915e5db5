"""A table once its header has been found. Every cell is text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from trimsizer.case.faults import CaseError, Fault

_HEADER = re.compile(r"(?P<name>.*?) ?(?:\[(?P<square>[^\[\]]*)\]|\((?P<round>(?:[^()]|\([^()]*\))*)\))")
_BARE_NUMBER = re.compile(r"[+\-−–]? ?[.,]?\d[\d.,' /]*(?:[eE][+-]?\d+)?")


class Column(NamedTuple):
    title: str  # as it was written
    name: str
    unit: str

    @classmethod
    def titled(cls, title: str) -> "Column":
        """
        >>> Column.titled("service.flow [kg/s]")[1:], Column.titled("p1 (bar(g))")[1:], Column.titled("rows [-]")[1:]
        (('service.flow', 'kg/s'), ('p1', 'bar(g)'), ('rows', ''))
        """
        if len(title) > 200 or not (match := _HEADER.fullmatch(title)):
            return cls(title, title, "")
        unit = (match["square"] or match["round"] or "").strip()
        return cls(title, match["name"], "" if unit in ("-", "–", "1") else unit)

    def with_unit(self, text: str) -> str:
        """A cell's own unit wins over the column's."""
        return f"{text} {self.unit}" if self.unit and _BARE_NUMBER.fullmatch(text) else text


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: Sequence[str]
    doubts: Mapping[int, str] = field(default_factory=dict)  # why a cell cannot be taken as it stands

    def text(self, index: int) -> str:
        """Raises ValueError, with the mend, if the cell is in doubt."""
        if index in self.doubts:
            raise ValueError(self.doubts[index])
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    source: str
    header_line: int
    columns: Sequence[Column]
    rows: Sequence[Row]
    decimal_comma: bool = False
    guessed_code_page: bool = False

    def overflow(self, row: Row) -> list[Fault]:
        """A value with no header, which may mean that the whole row has slipped."""
        for index, text in enumerate(row.cells):
            if text and not (index < len(self.columns) and self.columns[index].title):
                mend = "Give the column a header. If a comma has split a number, save the table with semicolons."
                return [Fault((), f"'{text[:40]}' in column {index + 1} has no header. {mend}", row.line)]
        return []

    def header_error(self, problems: Sequence[tuple[str, str]]) -> CaseError:
        """Each problem is a column's title and a message."""
        return CaseError(
            self.source, [Fault((title,) * bool(title), text, self.header_line) for title, text in problems]
        )
