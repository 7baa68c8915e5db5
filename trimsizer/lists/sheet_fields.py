"""The labels of somebody else's data sheet, each with the values and the unit that stand to its right."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from trimsizer.case.spreadsheet.cells import Column, Row
from trimsizer.case.vocabulary import folded
from trimsizer.lists.headers import DUTY_WORD, UNKNOWN, Meaning, meaning_of
from trimsizer.lists.row_cells import FLOW
from trimsizer.lists.valve_list import given_text
from trimsizer.tables.header_rows import is_any_unit

MAX_ROWS = 1000  # a longer sheet is a list
MIN_LABELS = 3  # known ones, in a column all of whose cells are then labels
_NUMBER = re.compile(r"[+\-−–<]? ?[.,]?\d")
_LINE_NUMBER = re.compile(r"\d{1,3}[a-z]?[.)]?")
_INLINE = re.compile(r"([^:]{2,40}?) ?: (\S.*)")  # as in "Tag: PCV-201"
_UNITS = re.compile(r"units?|uom", re.IGNORECASE)
# What a label may add without changing its meaning.
_QUALIFIERS = re.compile(r"(?i)\b(operating|process|flowing|at inlet|at (operating|flowing) conditions)\b|^\d+[.)] ")


@dataclass
class Field:
    row: Row
    column: Column  # its label, as a table would have it for a header
    meaning: Meaning
    values: dict[int, str] = field(default_factory=dict)  # by column

    @property
    def numbers(self) -> list[int]:
        """The columns whose values start with a figure."""
        return [index for index, text in self.values.items() if _NUMBER.match(text)]


def labelled_fields(rows: Sequence[Row]) -> list[Field]:
    """A heading that stands over a label may complete it, as `Body` does `Material`."""
    if len(rows) > MAX_ROWS:
        return []
    known = Counter(index for row in rows for index, cell in enumerate(row.cells) if _is_a_key(cell))
    label_columns = {index for index, count in known.items() if count >= MIN_LABELS}
    unit_columns = {index for row in rows for index, cell in enumerate(row.cells) if _UNITS.fullmatch(cell)}
    fields, heading = list[Field](), ""
    for row in rows:
        for each in _fields_in(row, label_columns - unit_columns):
            each = _with_unit(each, unit_columns)
            has_values = any(not (DUTY_WORD.match(text) or _UNITS.fullmatch(text)) for text in each.values.values())
            if not has_values and (each.meaning is UNKNOWN or folded(each.column.name) == "line"):
                heading = each.column.name
            fields.append(_under(heading, each))
    return fields


def flow_field(fields: Sequence[Field]) -> Field | None:
    """The flow of a data sheet. Anything without a flow, and a pressure on another row, is not one."""
    flow = next((each for each in fields if each.meaning.key == FLOW and each.numbers), None)
    pressures = [each for each in fields if each.meaning.key[-1:] == ("inlet_pressure",) and each.numbers]
    return flow if flow and any(each.row is not flow.row for each in pressures) else None


def _fields_in(row: Row, label_columns: set[int]) -> Iterator[Field]:
    fields = list[Field]()
    for index, cell in enumerate(row.cells):
        if cell in ("", ":", "=") and index not in row.read_errors:
            continue
        is_numbering = bool(_LINE_NUMBER.fullmatch(cell)) and (not fields or index + 1 in label_columns)
        if is_numbering and not (fields and not fields[-1].values and fields[-1].meaning.key):
            continue
        inline = _INLINE.fullmatch(cell)
        if inline and _meaning(inline[1]) is not UNKNOWN:
            cells = [*row.cells[:index], inline[2], *row.cells[index + 1 :]]
            fields.append(_field(replace(row, cells=cells), inline[1]))
            fields[-1].values[index] = inline[2]
        elif not fields or index in label_columns or cell.endswith(":") or _is_a_label(cell):
            fields.append(_field(row, cell))
        elif given_text(row, index) or index in row.read_errors:
            fields[-1].values[index] = cell
    yield from fields


def _field(row: Row, label: str) -> Field:
    column = Column.titled(label.rstrip(" :"))
    meaning = _meaning(column.title)
    is_a_unit = is_any_unit(column.unit) and not DUTY_WORD.fullmatch(column.unit)
    return Field(row, column._replace(unit=meaning.unit or (column.unit if is_a_unit else "")), meaning)


def _meaning(label: str) -> Meaning:
    """A bracket may hold a unit, or a symbol as in `Inlet pressure (P1)`. Other words in it count."""
    title, name, bracket = Column.titled(label.rstrip(" :"))
    is_a_unit = is_any_unit(bracket) and not DUTY_WORD.fullmatch(bracket)
    names = [name] if is_a_unit or meaning_of(bracket) == meaning_of(name) else [title]
    names.append(" ".join(_QUALIFIERS.sub(" ", names[0]).split()))
    return next((meaning_of(each) for each in names if each and meaning_of(each) is not UNKNOWN), UNKNOWN)


def _is_a_key(cell: str) -> bool:
    return bool(cell) and not is_any_unit(cell) and _meaning(cell).role == "key"


def _is_a_label(cell: str) -> bool:
    """A short word such as `Gas` may as well be a value, and `Max flow` heads a duty."""
    return len(folded(cell)) > 3 and _is_a_key(cell) and not _meaning(cell).duty


def _with_unit(found: Field, unit_columns: set[int]) -> Field:
    """A cell beside a figure is its unit if it reads as one, or stands under `Units`."""
    for index, text in found.values.items():
        is_a_unit = index in unit_columns or is_any_unit(text.strip("[]()"))
        if is_a_unit and found.numbers and index not in found.numbers:
            values = {place: each for place, each in found.values.items() if place != index}
            return replace(found, column=found.column._replace(unit=text.strip("[]")), values=values)
    if set(found.values) <= unit_columns and all(map(is_any_unit, found.values.values())):
        return replace(found, values={})  # a blank row of a printed form
    return found


def _under(heading: str, found: Field) -> Field:
    for words in (heading, heading.partition(" ")[0]):
        meaning = _meaning(f"{words} {found.column.name}") if words and heading != found.column.name else UNKNOWN
        if meaning.role == "key":
            return replace(found, meaning=meaning)
    return found
