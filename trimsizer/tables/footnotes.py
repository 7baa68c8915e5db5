"""Tells the notes under a table from its rows of values."""

import re
from collections.abc import Collection, Sequence

from trimsizer.case.spreadsheet.cells import Row

_HEADING = re.compile(
    r"((general |foot ?)?notes?|remarks?|legend|key|comments?|abbreviations|references|sources?|n\.?b\.?)"
    r"( ?\(?\d{1,2}\)?)? ?(:.*|[.-] .*)?",
    re.IGNORECASE,
)
_FOOTER = re.compile(
    r"page \d+( ?(of|/) ?\d+)?|end of .*|(prepared|checked|approved|printed)( by| on|:).*|[*†].*", re.I
)
_NUMBERED = re.compile(r"(?:note )?[(\[]?(\d{1,2})(?:[.):\]](?!\d).*| \D.*)?", re.IGNORECASE)
_NUMBER = re.compile(r"[+\-−]?[.,]?\d")
MIN_WORDS = 3  # in a sentence


def footnotes(rows: Sequence[Row], numbers: Collection[int]) -> list[Row]:
    """The rows that are notes. A row that has a number in one of the columns of `numbers` is never one."""
    last = max((row.line for row in rows if _holds_a_value(row, numbers)), default=0)
    found, is_under_heading = [], False
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        if _holds_a_value(row, numbers):
            is_under_heading = False
        elif _HEADING.fullmatch(cells[0]):
            is_under_heading = True
            found.append(row)
        elif _is_a_note(cells, is_under_heading, row.line > last):
            found.append(row)
    return found


def footnote_numbers(notes: Sequence[Row]) -> set[str]:
    """The numbers by which a cell can refer to these notes."""
    firsts = (next(filter(None, row.cells)) for row in notes)
    return {match[1] for match in map(_NUMBERED.fullmatch, firsts) if match}


def _is_a_note(cells: Sequence[str], is_under_heading: bool, is_at_the_end: bool) -> bool:
    if is_under_heading and (len(cells) == 1 or any(map(_is_a_sentence, cells))):
        return True
    return bool(_FOOTER.fullmatch(cells[0])) or (is_at_the_end and _is_a_lone_note(cells))


def _holds_a_value(row: Row, numbers: Collection[int]) -> bool:
    cells = [cell for cell in row.cells if cell]
    if not cells or row.read_errors.keys() & numbers:
        return True
    if _is_a_lone_note(cells):
        return False
    values = (cell for index, cell in enumerate(row.cells) if index in numbers)
    return any(_NUMBER.match(cell) and not _is_a_sentence(cell) for cell in values)


def _is_a_lone_note(cells: Sequence[str]) -> bool:
    """Whether the cells hold one sentence, with at most its number before it."""
    is_numbered = len(cells) == 2 and len(cells[0]) <= 4 and bool(_NUMBERED.fullmatch(cells[0]))
    return (len(cells) == 1 or is_numbered) and _is_a_sentence(cells[-1])


def _is_a_sentence(cell: str) -> bool:
    """A value such as `300 mm of water` is not one."""
    words = [word for word in cell.split() if re.fullmatch(r"[^\W\d_]{2,}\W*", word)]
    is_numbered = bool(re.match(r"\(?\d{1,2}[.)] \D", cell))
    return is_numbered or (len(words) >= MIN_WORDS and not _NUMBER.match(cell))
