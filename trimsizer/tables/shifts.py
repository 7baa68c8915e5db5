"""Finds the rows of a comma-separated table in which a comma may have split a number, and so shifted the cells."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from trimsizer.case.spreadsheet.cells import Column, Row

_PROSE = re.compile(r"[#\s]*(notes?|comments?|remarks?|description|service( description)?)", re.IGNORECASE)
_NUMBERS_OR_LETTERS = re.compile(r"[#\s]*(rev|revision|issue)\b.*", re.IGNORECASE)
_WHOLE = re.compile(r"[+\-−]?\d+")
_AFTER_THE_COMMA = re.compile(r"\d+(?![\d.]).*|\d{3}\.\d.*")
_BARE = re.compile(r"[+\-−]?\d+(\.\d+)?")
_DECIMAL = re.compile(r"\d{1,2}\.\d+")  # never the second half of a number, so a column full of them is meant
_REMEDY = "Write a decimal point and no thousands separator, or save the table with semicolons."


def shifted_rows(
    columns: Sequence[Column], rows: Sequence[Row], numbers: Collection[int], footnotes: Collection[str]
) -> dict[int, str]:
    """The message for each such row, by its line. `footnotes` are the numbers that a note may refer to."""
    worded = [index for index in range(len(columns)) if index not in numbers and _holds_words(columns, rows, index)]
    is_padded = len(rows) > 1 and all(len(row.cells) > len(columns) for row in rows)  # as some programs write them
    found = {}
    for row in rows:
        strays = [index for index in worded if _is_stray(row, index, footnotes) and _splits(row, numbers, index)]
        if strays:
            number, title = row.cells[strays[0]], columns[strays[0]].title
            found[row.line] = (
                f"has the number {number} under {title}, so a comma may have split a number and shifted the row:"
                f" {_splits(row, numbers, strays[0])}. {_REMEDY} If {number} is a note, put a word before it."
            )
        elif len(row.cells) > len(columns) and not is_padded and _splits(row, numbers, len(columns)):
            found[row.line] = (
                f"has {len(row.cells)} cells under {len(columns)} headers, so a comma may have split a number:"
                f" {_splits(row, numbers, len(columns))}. {_REMEDY} If none has, remove the comma at the row's end."
            )
    return found


def _holds_words(columns: Sequence[Column], rows: Sequence[Row], index: int) -> bool:
    """Whether a number is out of place in this column, going by its header or by its other cells."""
    cells = [row.cells[index] for row in rows if index < len(row.cells) and row.cells[index]]
    if _PROSE.fullmatch(columns[index].name):
        return len(cells) < max(len(rows), 3) or not all(_DECIMAL.fullmatch(cell) for cell in cells)
    if not columns[index].title or _NUMBERS_OR_LETTERS.fullmatch(columns[index].name):
        return False
    return bool(cells) and 2 * sum(cell[0].isalpha() for cell in cells) >= len(cells)


def _is_stray(row: Row, index: int, footnotes: Collection[str]) -> bool:
    return index < len(row.cells) and bool(_BARE.fullmatch(row.cells[index])) and row.cells[index] not in footnotes


def _splits(row: Row, numbers: Collection[int], last: int) -> str:
    """The neighbouring cells, up to the column `last`, that could be the two halves of a number."""
    pairs = [
        f"{whole},{rest}"
        for index, (whole, rest) in enumerate(pairwise(row.cells[: last + 1]))
        if index in numbers and _WHOLE.fullmatch(whole) and _AFTER_THE_COMMA.fullmatch(rest)
    ]
    return " or ".join(pairs)
