"""A table with a row for each valve, and a case's keys for headers."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from trimsizer.batch.entries import Entry, changed_entry
from trimsizer.batch.keys import COMPOSITION, is_in_a_section, key_named, likely_key
from trimsizer.batch.overrides import cell_value
from trimsizer.case.document import canonical_key
from trimsizer.case.faults import Fault, KeyPath, Origin
from trimsizer.tables import Column, Row, Table, read_table

_NOTE = re.compile(r"#|result\.|(note|comment|remark|description)s?$", re.IGNORECASE)


def read_valve_list(path: Path, sheet: str | None = None) -> Table:
    """Raises CaseError unless every header is a key or plainly a note."""
    table = read_table(path, _looks_like_a_key, "service.flow [kg/s]", sheet, _holds_a_number)
    problems, seen = list[tuple[str, str]](), dict[KeyPath, str]()
    for index, column in enumerate(table.columns):
        if key := key_named(column.name):
            if key in seen and key != ("name",):
                problems.append((column.title, f"sets the same key as {seen[key]}. Keep one."))
            seen[key] = column.title
        elif column.title and not _NOTE.match(column.name) and (mend := _mend(table, index, column)):
            problems.append((column.title, f"is not a key. {mend} To keep it as a note, start its header with #."))
    if problems:
        raise table.header_error(problems)
    return table


def unread_columns(table: Table) -> list[str]:
    """Columns of words that are taken for notes, though their headers do not say so."""
    return [each.title for each in table.columns if each.title and not (key_named(each.name) or _NOTE.match(each.name))]


def row_entries(table: Table, base: Mapping[str, Any]) -> Iterator[Entry]:
    keys = [key_named(column.name) for column in table.columns]
    keys = [None if key == ("name",) and key in keys[:index] else key for index, key in enumerate(keys)]
    for row in table.rows:
        yield _entry(table, keys, row, base)


def _entry(table: Table, keys: list[KeyPath | None], row: Row, base: Mapping[str, Any]) -> Entry:
    values, inputs, faults = dict[KeyPath, Any](), dict[str, str](), table.misfits(row)
    name = f"{Path(table.source).stem} row {row.line}"
    for index, (column, key) in enumerate(zip(table.columns, keys, strict=True)):
        written = row.cells[index] if index < len(row.cells) else ""
        if key == ("name",):
            name = written or name
        elif column.title:
            inputs[column.title] = row.meanings.get(index, written) if key else written
        try:
            if key and key != ("name",) and (text := row.text(index)):
                values[key] = cell_value(key, column, text, table.decimal_comma)
        except ValueError as error:
            faults.append(Fault(key or (), str(error)))
    if not (values or faults):
        faults.append(Fault((), "gives no value for any key. If it is a heading or a note, remove it."))
    return changed_entry(name, base, values, Origin(table.source, {(): row.line}), inputs, faults)


def _looks_like_a_key(name: str) -> bool:
    return key_named(name) is not None or is_in_a_section(name)


def _holds_a_number(name: str) -> bool:
    is_flow = canonical_key(name) in ("result.flow", "result.cell_flow")
    return is_flow or key_named(name) not in (None, ("name",), ("calibration",), ("trim", "bores"), COMPOSITION)


def _mend(table: Table, index: int, column: Column) -> str | None:
    """None for a column of words that resembles no key. To pass over any other would give a wrong design."""
    if meant := likely_key(column.name):
        return f"Did you mean {meant}?"
    numbers = any(re.match(r"[-+−]?[.,]?\d", cell) for row in table.rows for cell in row.cells[index : index + 1])
    if numbers or column.unit or is_in_a_section(column.name):
        return "Headers are a case's keys, such as service.flow [kg/s]."
    return None
