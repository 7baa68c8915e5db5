"""The notes and tables beside the views. What does not fit runs on to further sheets."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from trimsizer.report.drawings.job import Job
from trimsizer.report.drawings.shapes import FRAME_HEIGHT, Line, Sheet, Text, text_width, wrapped
from trimsizer.report.drawings.title_block import BLOCK_HEIGHT, COLUMN_LEFT, VERDICT_HEIGHT

WIDTH, SIZE, SPACING = 134.0, 2.6, 3.6
_TOP = FRAME_HEIGHT - 2
_BESIDE_VIEWS = COLUMN_LEFT + 3, BLOCK_HEIGHT + 2  # a column's left edge, and its foot
_ON_A_FURTHER_SHEET = (4.0, VERDICT_HEIGHT + 2), _BESIDE_VIEWS


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    layer: str = "NOTES"


def with_notes(job: Job, sheet: Sheet, notes: Sequence[str], *tables: Table) -> list[Sheet]:
    """The sheet, and any that its tables run on to. Every drawing's notes end with the service's requirements."""
    column = _Column(sheet)
    column.heading("NOTES")
    for number, note in enumerate([*notes, *job.design.requirements], 1):
        for index, line in enumerate(wrapped(note, WIDTH - 6, SIZE)):
            column.make_room(1)
            column.write([(0, "" if index else f"{number}."), (6, line)])
    for table in tables:
        column.table(table)
    return column.sheets


class _Column:
    def __init__(self, sheet: Sheet) -> None:
        self.sheets, self.spare = [sheet], list[tuple[float, float]]()
        (self.left, self.foot), self.y = _BESIDE_VIEWS, _TOP

    def make_room(self, lines: float) -> bool:
        """Whether that took a new column. One line is always kept to say so."""
        if self.y - (lines + 1) * SPACING >= self.foot:
            return False
        if not self.spare:
            self.write([(0, "Continued on the next sheet.")])
            self.sheets.append([])
            self.spare = list(_ON_A_FURTHER_SHEET)
        (self.left, self.foot), self.y = self.spare.pop(0), _TOP
        return True

    def write(self, cells: Sequence[tuple[float, str]], layer: str = "NOTES", size: float = SIZE) -> None:
        self.y -= SPACING
        self.sheets[-1] += [Text((self.left + x, self.y), words, size, layer=layer) for x, words in cells if words]

    def heading(self, title: str) -> None:
        self.y -= 2
        self.write([(0, title)], size=3.2)
        self.y -= 1

    def table(self, table: Table) -> None:
        """A table that is too wide is set smaller."""
        widths = [max(map(text_width, set(cells))) + 3 for cells in zip(table.header, *table.rows, strict=True)]
        size = min(SIZE, 2.9 * WIDTH / sum(widths))
        starts = list(accumulate((width * WIDTH / sum(widths) for width in widths[:-1]), initial=0.0))
        self.y -= 1
        self.make_room(5)
        for number, row in enumerate(table.rows):
            if not number or self.make_room(1):
                self.heading(f"{table.title}, continued" if number else table.title)
                self.write(list(zip(starts, table.header, strict=True)), "NOTES" if number else table.layer, size)
                self.sheets[-1].append(Line([(self.left, self.y - 1.2), (self.left + WIDTH, self.y - 1.2)]))
                self.y -= 0.8
            self.write(list(zip(starts, row, strict=True)), table.layer, size)
