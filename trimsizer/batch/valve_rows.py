"""Turn the rows of a valve list into cases. Rows with the same tag and named duties form one valve."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from trimsizer.batch.entries import Context, Entry, changed_entry
from trimsizer.batch.headers import DUTY_NAME, Meaning
from trimsizer.batch.keys import DUTY_FACTORS, holds_text
from trimsizer.batch.overrides import cell_value, overridden, with_duties
from trimsizer.batch.records import LEFT_OUT
from trimsizer.batch.remarks import unheeded_remarks
from trimsizer.batch.valve_list import NAME, TAG, ValveList, given_text
from trimsizer.case.datums import PRESSURE_KEYS, gauge_pressures
from trimsizer.case.faults import Fault, KeyPath, Origin
from trimsizer.case.numbers import split_number
from trimsizer.case.own_units import unit_of
from trimsizer.case.spreadsheet.cells import STRUCK
from trimsizer.case.units import pressure_datum
from trimsizer.case.vocabulary import folded
from trimsizer.case.written import written_values
from trimsizer.tables import Column, Row

FLOW: KeyPath = ("service", "flow")
DESIGN_TEMPERATURE: KeyPath = ("valve", "design_temperature")
MIN_DESIGN_TEMPERATURE: KeyPath = ("valve", "min_design_temperature")
_RANGE = re.compile(
    r"([+\-−–]?\d+(?:[.,]\d+)?) ?([^\d/]*?) ?(?:/|to|\.{2,3}|…|~|[-–]) ?([+\-−–]?\d+(?:[.,]\d+)?) ?(\D*)"
)
_BASES = dict.fromkeys(("g", "gauge", "gage", "relative"), "gauge") | dict.fromkeys(
    ("a", "abs", "absolute"), "absolute"
)
_GAS_PHASES = ("g", "v", "gas", "gaseous", "vapour", "vapor", "steam", "gasvapour", "gasvapor")


@dataclass
class _Cells:
    """The values read from one row."""

    line: int
    values: dict[KeyPath, Any] = field(default_factory=dict)
    by_duty: dict[str, dict[KeyPath, Any]] = field(default_factory=dict)  # from columns such as `Max flow`
    inputs: dict[str, str] = field(default_factory=dict)
    exact: set[str] = field(default_factory=set)  # values that a workbook holds as numbers
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)


def valve_groups(table: ValveList) -> list[list[Row]]:
    """Group the rows by valve. A row that has a duty name but no tag belongs to the valve above it."""
    tags, duties = (table.places(TAG) or table.places(NAME))[:1], table.places(DUTY_NAME)
    if not (tags and duties):
        return [[row] for row in table.rows]
    rows, tag = list[tuple[str, Row]](), ""
    for row in table.rows:
        tag = _comparable(given_text(row, tags[0])) or (tag if given_text(row, duties[0]) else "")
        rows.append((tag, row))
    named = {tag for tag, row in rows if tag and given_text(row, duties[0])}
    groups = dict[str | int, list[Row]]()
    for tag, row in rows:
        groups.setdefault(tag if tag in named else row.line, []).append(row)
    return list(groups.values())


def valve_entries(table: ValveList, groups: Sequence[Sequence[Row]], base: Mapping[str, Any]) -> Iterator[Entry]:
    """Yield one case per valve. The first also tells the summary of the rows that are left out."""
    context, repeats = _context(table), _repeated_tags(table, groups)
    for rows in groups:
        entry = _entry(table, rows, base, context, repeats.get(rows[0].line, []))
        if table.left_out and rows is groups[0]:
            entry = replace(entry, inputs={**entry.inputs, LEFT_OUT: " ".join(table.left_out)})
        yield entry


def row_entries(table: ValveList, base: Mapping[str, Any]) -> Iterator[Entry]:
    """Yield one case per row, without grouping by tag."""
    context = _context(table)
    return (_entry(table, [row], base, context, []) for row in table.rows)


def _context(table: ValveList) -> Context:
    columns = [(index, column) for index, column in enumerate(table.columns) if _is_a_pressure(table, index)]
    pressures = {column.with_unit(given_text(row, index)): None for index, column in columns for row in table.rows}
    return Context(table.marks, gauge_pressures(pressures))


def _is_a_pressure(table: ValveList, index: int) -> bool:
    return any(part in PRESSURE_KEYS for part in table.meanings[index].key)


def _repeated_tags(table: ValveList, groups: Sequence[Sequence[Row]]) -> dict[int, list[Fault]]:
    """The faults, by line, of rows that share a tag and name no duties. Sized apart, neither valve would do both."""
    lines = dict[str, list[int]]()
    for index in [] if table.places(NAME) else table.places(TAG)[:1]:
        for first, *_ in groups:
            lines.setdefault(_comparable(given_text(first, index)), []).append(first.line)
    faults = {}
    for tag, shared in lines.items():
        for line in shared if tag and len(shared) > 1 else ():
            other = shared[1] if line == shared[0] else shared[0]
            message = (
                f"is also on line {other}. If the rows are duties of one valve, name each in a column headed Case."
                " Otherwise give each row a tag of its own."
            )
            faults[line] = [Fault(TAG, message, line)]
    return faults


def _entry(
    table: ValveList, rows: Sequence[Row], base: Mapping[str, Any], context: Context, known: Sequence[Fault]
) -> Entry:
    read = [_cells(table, row, base) for row in rows]
    _move_factors_to_duties(read)
    first, faults = read[0], [*known, *(fault for cells in read for fault in cells.faults)]
    labels = (given_text(rows[0], index) for index in table.places(NAME, TAG))
    name = next(filter(None, labels), f"{Path(table.source).stem} row {first.line}")
    values, lines = dict[KeyPath, Any](), dict[KeyPath, int]({(): first.line})
    is_by_name = len(read) > 1 or _names_its_duty(first, base)
    if not is_by_name and len(_duties_of(base)) > 1:
        first.values.pop(DUTY_NAME, None)  # the row overrides every duty of the base, and they keep their names
    for cells in read[1:]:
        cells.values.pop(TAG, None)  # its spacing may differ from the first row's
    for cells in read:
        for key, value in cells.values.items():
            if (key[0] != "service" or not is_by_name) and not _same(values.setdefault(key, value), value):
                message = (
                    f"is {value} here, but {values[key]} on line {lines[key]}. It must be the same for all duties of "
                    "a valve."
                )
                faults.append(Fault(key, f"{message} Make them agree, or give each row a tag of its own.", cells.line))
            lines.setdefault(key, cells.line)
    duties = [(cells.line, duty) for cells in read for duty in _duties(cells, is_by_name, faults)]
    for number, (line, duty) in enumerate(duties):
        values |= {("service", number, key[-1]): value for key, value in duty.items()}
        lines["service", number] = line
    if duties:
        base = with_duties(base, [str(duty.get(DUTY_NAME)) for _, duty in duties])
    elif count := _whole_duties(values):
        base = _with_first_duties(base, count)
    if values.get(TAG) == name:
        del values[TAG]  # the name says it already
    faults += unheeded_remarks(table, rows, overridden(base, values))
    inputs = {title: _joined([cells.inputs[title] for cells in read]) for title in first.inputs}
    warnings = tuple(dict.fromkeys(warning for cells in read for warning in cells.warnings))
    lines = {key: line for key, line in lines.items() if not key or line != first.line}
    context = replace(context, exact={text for cells in read for text in cells.exact})
    return changed_entry(name, base, values, Origin(table.source, lines, warnings=warnings), inputs, faults, context)


def _names_its_duty(cells: _Cells, base: Mapping[str, Any]) -> bool:
    """Whether a valve's only row is a duty of its own, and not a change to each of the base case's duties."""
    if DUTY_NAME not in cells.values or any(key[0] == "service" and len(key) > 2 for key in cells.values):
        return False
    names = [str(point.get("name", f"point {place}")).casefold() for place, point in enumerate(_duties_of(base), 1)]
    return len(names) > 1 and (FLOW in cells.values or str(cells.values[DUTY_NAME]).casefold() in names)


def _whole_duties(values: Mapping[KeyPath, Any]) -> int:
    """How many unnamed duties a row gives, if it gives the flow and the pressures of each. Otherwise zero."""
    count = 1 + max((key[1] for key in values if key[0] == "service" and isinstance(key[1], int)), default=0)
    for number in range(count):
        keys = {key[-1] for key in values if key[0] == "service" and (len(key) == 2 or key[1] == number)}
        if "flow" not in keys or len(keys & {"inlet_pressure", "outlet_pressure", "pressure_drop"}) < 2:
            return 0
    return count


def _with_first_duties(base: Mapping[str, Any], count: int) -> Mapping[str, Any]:
    """The base case with no more than this many duties. A lone duty takes only what the base's duties share."""
    if len(_duties_of(base)) <= count:
        return base
    return with_duties(base, [""]) if count == 1 else {**base, "service": base["service"][:count]}


def _duties_of(base: Mapping[str, Any]) -> list[Any]:
    service = base.get("service", [])
    return service if isinstance(service, list) else [service]


def _move_factors_to_duties(read: Sequence[_Cells]) -> None:
    """An xT or FL that differs between a valve's rows is that of each duty's opening."""
    for of_valve, of_duty in DUTY_FACTORS.items():
        giving = [cells for cells in read if of_valve in cells.values]
        if len({cells.values[of_valve] for cells in giving}) > 1:
            for cells in giving:
                cells.values.setdefault(of_duty, cells.values.pop(of_valve))


def _duties(cells: _Cells, is_by_name: bool, faults: list[Fault]) -> list[dict[KeyPath, Any]]:
    """Return the named duties in a row, or none if the row only overrides the base case's duties."""
    if cells.by_duty and not is_by_name:
        named = [{DUTY_NAME: duty} | values for duty, values in cells.by_duty.items() if FLOW in values]
        if len(named) < len(cells.by_duty):
            faults.append(
                Fault(
                    FLOW,
                    "is missing for a duty that has other values. Give the flow, or clear those values.",
                    cells.line,
                )
            )
        return named
    if not is_by_name:
        return []
    service = {key: value for key, value in cells.values.items() if key[0] == "service"}
    if DUTY_NAME not in service or any(len(key) > 2 for key in service):
        message = (
            "Other rows with this tag have duty names, so this row needs a duty name too, and must hold only one duty."
        )
        faults.append(Fault((), message, cells.line))
    return [service]


def _cells(table: ValveList, row: Row, base: Mapping[str, Any]) -> _Cells:
    cells = _Cells(
        row.line, faults=table.row_faults(row) if _is_unlabelled(table, row) else table.headerless_values(row)
    )
    titles = table.places(NAME, TAG)[:1]
    for index, (column, meaning) in enumerate(table.headers):
        key, written = meaning.key, row.cells[index] if index < len(row.cells) else ""
        if column.title and index not in titles:
            cells.inputs[column.title] = row.meanings.get(index, written) if key and not holds_text(key) else written
        if meaning.role == "phase" and given_text(row, index) and folded(written) not in _GAS_PHASES:
            cells.faults.append(Fault((column.title,), f"is {written}, but only gas can be sized.", row.line))
        if index in row.struck and meaning.role not in ("note", "unknown"):
            cells.faults.append(Fault(key or (column.title,), STRUCK, row.line))
            continue
        if written and not given_text(row, index):
            _left_to_the_base(cells, column, meaning, written, base)
            continue
        if not key or key == NAME:
            continue
        try:
            text = written if holds_text(key) and written else row.text(index)
            value = text and (text if holds_text(key) else _value(table, row, column, key, text))
            by_key = _by_key(key, value, column)
        except ValueError as error:
            cells.faults.append(Fault(key, str(error), row.line))
            continue
        if not text:
            continue
        values = cells.by_duty.setdefault(meaning.duty, {}) if meaning.duty else cells.values
        for each, part in by_key.items():
            if not _same(values.setdefault(each, part), part) and each not in (NAME, TAG):
                cells.faults.append(Fault(each, f"is given twice, as {values[each]} and {part}. Keep one.", row.line))
        if index in row.exact:
            cells.exact.update(text for _, text in written_values(value))
        if index in row.meanings and key[-1] == "flow" and re.sub(r"[.,]", "", written) == text:
            cells.warnings.append(
                f"{written} on line {row.line} is read as {value}, following the table's decimal mark."
            )
    if not cells.by_duty and any(meaning.duty for meaning in table.meanings):
        cells.faults.append(Fault(FLOW, "is missing for every duty. Give a flow, or remove the row.", row.line))
    gives_a_value = any(not holds_text(key) or key[0] in ("gas", "calibration", "data_sheet") for key in cells.values)
    if not (cells.by_duty or cells.faults or gives_a_value):
        cells.faults.append(Fault((), "gives no value for any key. If it is a heading or a note, remove it.", row.line))
    return cells


def _left_to_the_base(cells: _Cells, column: Column, meaning: Meaning, written: str, base: Mapping[str, Any]) -> None:
    """A dash or N/A keeps the base case's value, except that a valve with no flow is not given another valve's."""
    key = meaning.key
    if not key or holds_text(key) or meaning.duty or not _base_has(base, key):
        return
    if key == FLOW:
        message = f"is {written}. Give the flow, or remove the row. To use the base case's flow, empty the cell."
        cells.faults.append(Fault(key, message, cells.line))
    else:
        cells.warnings.append(f"{column.title} is {written} on line {cells.line}, so the base case's value is used.")


def _by_key(key: KeyPath, value: Any, column: Column) -> dict[KeyPath, Any]:
    """A design temperature may be a range, which also gives the lowest one.

    >>> list(_by_key(DESIGN_TEMPERATURE, "-29/80 degC", Column("", "", "")).values())
    ['-29 degC', '80 degC']
    """
    match = _RANGE.fullmatch(value) if key == DESIGN_TEMPERATURE else None
    if not match:
        return {key: value}
    unit = match[4] or column.unit
    if match[2] not in ("", unit):
        return {key: value}  # reading it will say what is wrong
    lowest, highest = sorted((match[1], match[3]), key=lambda number: split_number(number)[0])
    return {MIN_DESIGN_TEMPERATURE: f"{lowest} {unit}".strip(), key: f"{highest} {unit}".strip()}


def _value(table: ValveList, row: Row, column: Column, key: KeyPath, text: str) -> Any:
    """A cell's value, with the unit and the pressure basis that other cells of its row give. Raises ValueError."""
    places = (
        index for index, meaning in enumerate(table.meanings) if key[0] == "service" and key[-1] in meaning.unit_of
    )
    if unit := next((given_text(row, index) for index in places), ""):
        if column.unit and folded(column.unit) != folded(unit):
            raise ValueError(
                f"is in {column.unit} according to the header, but in {unit} according to the row. Give only one unit."
            )
        column = column._replace(unit=unit)
    if key == ("valve", "design_pressure"):
        text = re.sub(r"(?i)^F\.?V\.? ?/ ?| ?/ ?F\.?V\.?$", "", text)  # a full vacuum does not bear on the class
    value = cell_value(key, column, text, table.decimal_comma)
    if key[0] == "valve" and pressure_datum(unit_of(str(value)))[1]:
        return value  # a design pressure is usually gauge, whatever the duties are
    return _on_its_basis(value, table, row) if key[-1] in PRESSURE_KEYS else value


def _is_unlabelled(table: ValveList, row: Row) -> bool:
    """Whether the row has no tag or name other than a word such as `Total`."""
    return all(given_text(row, index) in ("", row.total_label) for index in table.places(NAME, TAG))


def _on_its_basis(pressure: str, table: ValveList, row: Row) -> str:
    """The pressure, marked as gauge or absolute as the row's `Pressure basis` says. Raises ValueError."""
    places = [index for index, meaning in enumerate(table.meanings) if meaning.role == "basis"]
    if not (places and (unit := unit_of(pressure))):
        return pressure
    title, written, marked = table.columns[places[0]].title, given_text(row, places[0]), pressure_datum(unit)[1]
    basis = _BASES.get(folded(written))
    if basis is None and (written or not marked):
        raise ValueError(f"{pressure} could be gauge or absolute. Write `gauge` or `absolute` under {title}.")
    if not marked or (basis == "absolute" and pressure_datum(f"{unit}(a)")[1] == basis):
        return f"{pressure}({str(basis)[0]})"
    if basis not in (None, marked):
        raise ValueError(f"{pressure} is {marked}, but {title} says {written}. Make them agree.")
    return pressure


def _base_has(base: Mapping[str, Any], key: KeyPath) -> bool:
    section = base.get(str(key[0]), {})
    return any(key[-1] in each for each in (section if isinstance(section, list) else [section]))


def _same(one: Any, other: Any) -> bool:
    return _plain(str(one)) == _plain(str(other))


def _comparable(tag: str) -> str:
    """Normalise a tag's case, spaces and dashes.

    >>> _comparable("20 pv–101") == _comparable("20-PV-101")
    True
    """
    return re.sub(r"[\s_\u2010-\u2015−-]+", "-", _plain(tag))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _joined(texts: Sequence[str]) -> str:
    """Join the values from the rows of one valve into one cell of the summary."""
    different = [text for text in dict.fromkeys(texts) if text]
    return " / ".join(texts) if len(different) > 1 else "".join(different)
