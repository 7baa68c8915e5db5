"""Match the columns of an instrument index to the keys of a case."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from trimsizer import CaseError
from trimsizer.batch.column_map import ColumnMap, mapped, read_column_map
from trimsizer.batch.headers import Meaning, meaning_of
from trimsizer.batch.valve_list import ValveList, read_valve_list
from trimsizer.batch.valve_rows import valve_groups
from trimsizer.case.faults import Fault
from trimsizer.case.spreadsheet.workbook import sheets
from trimsizer.folders.output import save_file
from trimsizer.tables import SUFFIXES, Column, Table, read_table
from trimsizer.tables.reading import DEFAULT_MAX_ROWS, NoHeaderError
from trimsizer.web.refusal import RefusalError
from trimsizer.web.tasks.form import yaml_text
from trimsizer.web.tasks.keys import ANALYSIS, CALIBRATION, case_keys
from trimsizer.web.tasks.layout import GROUPS

COLUMN_MAP = "columns.yaml"
SAMPLES = 3
_ROLES = {"note": "note", "basis": "pressure basis", "phase": "phase", "oxygen": "oxygen service", "unknown": ""}
_DUTY_KEYS = ("flow", "inlet_pressure", "outlet_pressure", "inlet_temperature")
_NAMES_FILES = (
    "names files, and the page reads none that a table names. Keep it as a note, and give the calibration in the form"
    " that the list takes as its base."
)


def match(path: Path, sheet: str | None, chosen: Mapping[str, str]) -> dict[str, Any]:
    """Each column with its meaning and its fault. The meanings that the user chose are saved as a column map."""
    if path.suffix not in SUFFIXES:
        raise RefusalError(f"{path.name} is not a table. Choose an xlsx or CSV file.")
    titles, known, faults = list[str](), dict[str, Meaning](), list[Fault]()
    table: Table | None
    try:
        titles = list(sheets(path, DEFAULT_MAX_ROWS)) if path.suffix in (".xlsx", ".xlsm") else []
        if chosen:
            map_file = save_file(path.with_name(COLUMN_MAP), yaml_text({"columns": chosen}))
            known = dict(read_column_map(map_file))
        table = read_valve_list(path, sheet, known)
    except CaseError as error:
        faults = [fault for fault in error.faults if "--columns" not in fault.message]  # the page is that map
        table = _as_it_stands(path, sheet, known)
    columns = list(_columns(table, known, faults)) if table else []
    headers = {column["title"] for column in columns}
    others = [fault for fault in faults if not (fault.key and fault.key[0] in headers)]
    valves = table if isinstance(table, ValveList) and not any(column["fault"] for column in columns) else None
    return {
        "sheets": titles,
        "columns": columns,
        "faults": [f"{_place(path, fault)} {fault.message}".replace(str(path), path.name) for fault in others],
        "notes": [each.replace(str(path), path.name) for each in valves.assumptions] if valves else [],
        "valves": len(valve_groups(valves)) if valves else 0,
        "meanings": _choices(),
    }


def _place(path: Path, fault: Fault) -> str:
    return fault.dotted_key or (f"{path.name}, line {fault.line}," if fault.line else path.name)


def _as_it_stands(path: Path, sheet: str | None, known: ColumnMap) -> Table | None:
    """A table whose headers are not yet understood. None if it cannot be read at all, which is reported already."""
    names = {Column.titled(header.replace("_", " ")).name for header in known}
    try:
        try:
            return read_table(path, lambda name: name.lower() in names or meaning_of(name).role == "key", "", sheet)
        except NoHeaderError as error:
            return read_table(path, {column.name for column in error.likely_columns}.__contains__, "", sheet)
    except CaseError:
        return None


def _columns(table: Table, known: ColumnMap, faults: Sequence[Fault]) -> Iterator[dict[str, Any]]:
    for index, column in enumerate(table.columns):
        if not column.title:
            continue
        if isinstance(table, ValveList):
            meaning = table.meanings[index]
        else:
            meaning = mapped(known, column) or meaning_of(column.name)
        messages = [_for_the_page(fault.message) for fault in faults if fault.key == (column.title,)]
        if meaning.key[:1] == (CALIBRATION,):
            messages.append(_NAMES_FILES)
        cells = (row.cells[index] for row in table.rows if index < len(row.cells) and row.cells[index])
        yield {
            "title": column.title,
            "samples": [cell[:60] for cell in islice(cells, SAMPLES)],
            "meaning": _written(meaning),
            "unit": meaning.unit or column.unit,
            "fault": " ".join(messages),
        }


def _for_the_page(message: str) -> str:
    """Advice on how to write the headers gives way to the page's own remedy."""
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", message)
    kept = [each for each in sentences if "header" not in each.lower()]
    return " ".join([*kept, "Choose its meaning, or keep it as a note."]) if 0 < len(kept) < len(sentences) else message


def _written(meaning: Meaning) -> str:
    """As a column map would say it."""
    if meaning.role == "unit":
        return f"{meaning.unit_of[0] if len(meaning.unit_of) == 1 else 'pressure'} unit"
    if meaning.role != "key":
        return _ROLES[meaning.role]
    return f"{meaning.duty} {meaning.key[-1]}" if meaning.duty else Fault(meaning.key, "").dotted_key


def _choices() -> list[dict[str, Any]]:
    others = [("note", "A note"), ("pressure basis", "Gauge or absolute"), ("phase", "Phase")]
    others += [("oxygen service", "Oxygen service")]
    others += [("flow unit", "Unit of the flow"), ("pressure unit", "Unit of the pressures")]
    groups = [{"title": "Not a key", "options": others}]
    for group in GROUPS:
        keys = [key for key in group.keys if key not in (ANALYSIS, CALIBRATION) and meaning_of(key).role == "key"]
        if keys:
            groups.append({"title": group.title, "options": [(key, case_keys()[key].label) for key in keys]})
    duties = [(duty, key) for duty in ("min", "normal", "max") for key in _DUTY_KEYS]
    options = [(f"{duty} {key}", f"{case_keys()[f'service.{key}'].label}, {duty}") for duty, key in duties]
    return [*groups[:4], {"title": "Duties side by side", "options": options}, *groups[4:]]
