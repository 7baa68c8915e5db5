"""A form and tables as an xlsx workbook. Numbers stay numbers, and text is never a formula."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from trimsizer.report.layout.document import Cell, Mark, Number, Table
from trimsizer.report.layout.form import COLUMN_WIDTHS, Box, Form

WIDEST_COLUMN = 70  # characters
LINE_HEIGHT = 12.5  # points
RULED_PAGE_HEIGHT = 3.5  # points for each character of a landscape page's width, less its header and some room
_FONT: dict[str, Any] = {"font_name": "Arial", "font_size": 9}
_BOX = _FONT | {"border": 1, "border_color": "#9AA5B1", "text_wrap": True}
_TONES = {"good": "#1B7340", "bad": "#B3261E", "warning": "#B86200"}
_ROLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "locked": False},
    "heading": {"bold": True, "bg_color": "#1D2733", "font_color": "#FFFFFF"},
    "label": {},
    "input": {"locked": False},
    "result": {"bg_color": "#E8ECF0"},
    "note": {},
    "signature": {"font_color": "#5B6773", "valign": "top", "locked": False},
}


def as_xlsx(title: str, tables: Iterable[Table], form: Form | None = None, is_a4: bool = True) -> bytes:
    """The form is the first sheet. Each table goes on its own `sheet`, under any that are there already."""
    from xlsxwriter import Workbook

    file, sheets = io.BytesIO(), dict[str, list[Table]]()
    for table in tables:
        if table.sheet:
            sheets.setdefault(table.sheet, []).append(table)
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": title[:250], "author": "trimsizer"})
        writer = SheetWriter(book, is_a4)
        if form:
            writer.add_form(form)
        for name, stacked in sheets.items():
            writer.add_tables(name, title, stacked)
    return file.getvalue()


def _ruled(table: Table, column: int) -> dict[str, Any]:
    return _BOX | {"valign": "top", "align": "left" if column in table.words else "right"}


def _lines(value: Cell, width: float) -> int:
    return sum(len(textwrap.wrap(line, int(1.1 * width))) for line in str(value).splitlines())


class SheetWriter:
    def __init__(self, book: Any, is_a4: bool) -> None:
        self.book, self.paper = book, 9 if is_a4 else 1
        self._formats: dict[str, Any] = {}

    def add_tables(self, name: str, title: str, tables: Sequence[Table]) -> None:
        sheet = self._sheet(name, pages_tall=0)
        self._put(sheet, 0, 0, title, {"bold": True, "font_size": 14})
        line, widths = 1, dict[int, int]()
        for table in tables:
            for row in (table.header, *table.rows):
                line, is_heading = line + 1, row is table.header or len(row) == 1
                style = {"valign": "top", "text_wrap": len(row) > 1}
                for column, value in enumerate(row):
                    shading = {"bold": True, "bg_color": "#E8ECF0"} if is_heading else {}
                    align = {"align": "left" if column in table.words else "right"}
                    self._put(sheet, line, column, value, style | shading | align)
                    length = min(len(str(value)), 14 if is_heading else WIDEST_COLUMN)
                    widths[column] = max(widths.get(column, 0), length)
            line += 1
        for column, width in widths.items():
            sheet.set_column(column, column, width + 3)

    def add_ruled_table(self, table: Table, title: str, heading: str, footer: str) -> None:
        """A sheet of its own that prints across the page, with its header on each page and no group split."""
        assert table.sheet
        sheet, last = self._sheet(table.sheet, pages_tall=0), len(table.header) - 1
        sheet.set_landscape()
        sheet.hide_gridlines(2)
        sheet.set_footer("&RPage &P of &N")
        self._put(sheet, 0, 0, title, _FONT | {"bold": True, "font_size": 14})
        self._put(sheet, 1, 0, heading, _FONT)
        for column, (text, width) in enumerate(zip(table.header, table.widths, strict=True)):
            sheet.set_column(column, column, width)
            self._put(sheet, 2, column, text, _ruled(table, column) | {"bold": True, "bg_color": "#E8ECF0"})
        sheet.set_row(2, LINE_HEIGHT * max(map(_lines, table.header, table.widths)) + 3)
        sheet.repeat_rows(2)
        sheet.freeze_panes(3, 1)
        line, breaks = 3, list[int]()
        room = page = RULED_PAGE_HEIGHT * sum(table.widths)
        room -= 3 * LINE_HEIGHT
        for size in table.groups:
            height = self._put_group(sheet, line, table, table.rows[line - 3 : line - 3 + size])
            if height > room:
                breaks.append(line)
                room = page
            line, room = line + size, room - height
        sheet.set_h_pagebreaks(breaks)
        sheet.merge_range(line + 1, 0, line + 1, last, footer, self._format(_FONT | {"text_wrap": True}))
        sheet.set_row(line + 1, 2 * LINE_HEIGHT)
        sheet.print_area(0, 0, line + 1, last)

    def _put_group(self, sheet: Any, first: int, table: Table, rows: Sequence[Sequence[Cell]]) -> float:
        """Return its height. A spreadsheet does not fit a row to its merged cells."""
        lines = 1.0  # in each row
        for offset, row in enumerate(rows):
            for column, value in enumerate(row):
                style, span = _ruled(table, column), len(rows) if column in table.spanning else 1
                if offset and span > 1:
                    continue
                if span > 1:
                    sheet.merge_range(first, column, first + span - 1, column, "", self._format(style))
                self._put(sheet, first + offset, column, value, style)
                lines = max(lines, _lines(value, table.widths[column]) / span)
        height = min(LINE_HEIGHT * lines + 2, 400)
        for offset in range(len(rows)):
            sheet.set_row(first + offset, height)
        return height * len(rows)

    def add_form(self, form: Form) -> None:
        """The calculated cells are locked, with no password, because what is typed over them is not read back."""
        sheet, columns = self._sheet(form.name, pages_tall=1), max(panel.columns for panel in form.panels)
        widths = [COLUMN_WIDTHS[min(column, len(COLUMN_WIDTHS) - 1)] for column in range(columns)]
        printed = [row for panel in form.panels for row in panel.rows]
        for line, row in enumerate([*printed, [], *(row for panel in form.unprinted for row in panel.rows)]):
            self._put_boxes(sheet, line, row, widths)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.print_area(0, 0, len(printed) - 1, columns - 1)
        sheet.hide_gridlines(2)
        allowed = ("format_cells", "format_columns", "format_rows", "insert_columns", "insert_rows", "objects")
        sheet.protect("", dict.fromkeys(allowed, True))

    def _put_boxes(self, sheet: Any, line: int, row: Sequence[Box], widths: Sequence[int]) -> None:
        column, height = 0, LINE_HEIGHT
        for value, role, span, number in row:
            style = _BOX | {"align": "left", "valign": "vcenter", **_ROLES[role]}
            if number:  # as a format, so that the cell still holds only the label by which the sheet is read
                style["num_format"] = f'"{number}  "@'
            if span > 1:
                sheet.merge_range(line, column, line, column + span - 1, "", self._format(style))
            self._put(sheet, line, column, value, style)
            size = _ROLES[role].get("font_size", 9) / 9
            lines = math.ceil(0.95 * size * len(str(value)) / sum(widths[column : column + span]))
            height, column = max(height, LINE_HEIGHT * (3 if role == "signature" else size * lines)), column + span
        sheet.set_row(line, min(height + 3, 400))

    def _sheet(self, name: str, pages_tall: int) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(self.paper)
        sheet.set_margins(0.6, 0.5, 0.5, 0.5)
        sheet.fit_to_pages(1, pages_tall)
        return sheet

    def _put(self, sheet: Any, line: int, column: int, value: Cell, style: dict[str, Any]) -> None:
        if isinstance(value, Number):
            decimals = len(value.text.partition(".")[2])
            shown = "0.000E+00" if "e" in value.text else f"0.{'0' * decimals}".rstrip(".")
            is_typed = style.get("locked") is False  # a fixed number of decimals would hide part of a new value
            sheet.write_number(
                line, column, value.value, self._format(style | {"num_format": "" if is_typed else shown})
            )
        elif isinstance(value, int):
            sheet.write_number(line, column, value, self._format(style))
        elif str(value):
            tone = {"bold": True, "font_color": _TONES[value.tone]} if isinstance(value, Mark) else {}
            sheet.write_string(line, column, str(value), self._format(style | tone))
        else:
            sheet.write_blank(line, column, None, self._format(style))

    def _format(self, style: dict[str, Any]) -> Any:
        key = repr(style)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(style)
        return self._formats[key]
