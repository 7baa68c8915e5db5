"""Read a test's inputs: the constants of its rig, and the columns of its table."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from trimsizer.case.datums import datum_question, gauge_pressures
from trimsizer.case.document import canonical_key
from trimsizer.case.faults import CaseError, Fault, Origin
from trimsizer.case.fields import Words
from trimsizer.case.numbers import Marks, both_spellings, decimal_marks, readings
from trimsizer.case.settings import beside
from trimsizer.case.thousands import may_mark_thousands
from trimsizer.rig import measures
from trimsizer.rig.measures import specific_name
from trimsizer.rig.quantities import LABELS, LARGEST, OTHER_NAMES, QUANTITIES
from trimsizer.rig.settings import Settings
from trimsizer.tables import Column, Row, Table, read_table

MAX_READINGS = 10_000
MAX_FAULTS = 30
_ENDS = ("inlet_pressure", "outlet_pressure")
_GAUGE_ENDS = ("inlet_gauge_pressure", "outlet_gauge_pressure")
_RUN_TO_THOUSANDS = (
    *(measures.PRESSURE, measures.GAUGE, measures.VOLUME_FLOW, measures.MASS_FLOW, measures.MOLAR_FLOW),
    *(measures.ROTATION, measures.POWER, measures.FORCE),
)


def quantity_name(written: str) -> str:
    key = canonical_key(written)
    return OTHER_NAMES.get(key, key)


def nearest(name: str, names: Collection[str], cutoff: float = 0.6) -> str | None:
    return next(iter(difflib.get_close_matches(name[:60], names, n=1, cutoff=cutoff)), None)


def read_value(name: str, text: str) -> float:
    """Parse a value and check its range. Raises ValueError with a remedy."""
    quantity = QUANTITIES[name]
    value = quantity.measure.read(text)
    if 0 < abs(value) < 1 / LARGEST:
        raise ValueError(f"{text} is too small to be a reading. Write 0 if it is zero.")
    if wanted := quantity.unmet_requirement(value):
        hint = " Is the unit right?" if value > 0 else ""
        raise ValueError(f"{text} must be {wanted}.{hint}")
    return value


def gauge_beside(settings: Settings) -> str:
    """A constant inlet or outlet pressure that is gauge, or an empty string."""
    for key, text in settings.rig.items():
        name = quantity_name(key)
        if name in _GAUGE_ENDS or (name in _ENDS and gauge_pressures([text])):
            return f"{key}: {text}"
    return ""


def _require_one_reading(name: str, text: str, marks: Marks, gauge: str) -> None:
    """Raises ValueError, with both spellings, for a value that can be read in two ways."""
    quantity = QUANTITIES[name]
    if quantity.measure in _RUN_TO_THOUSANDS and may_mark_thousands(text, marks):
        larger = quantity.measure.read(readings(text)[0])
        if not quantity.unmet_requirement(larger):
            raise ValueError(both_spellings(text, marks))
    question = datum_question(text, gauge) if name in _ENDS else None
    if question:
        raise ValueError(question)


def read_constants(settings: Settings, usable: Collection[str], is_gas: bool, faults: list[Fault]) -> dict[str, float]:
    constants = {}
    marks = decimal_marks(settings.rig.values())
    for key, text in settings.rig.items():
        try:
            name = specific_name(quantity_name(key), text, is_gas)
            if name not in usable:
                near = nearest(name, usable)
                hint = f"Did you mean {near}?" if near and name not in QUANTITIES else "Remove it."
                raise ValueError(f"is not a quantity of a {settings.test} test. {hint}")
            if name in constants:
                raise ValueError(f"is {name} again. Keep only one.")
            constants[name] = read_value(name, text)
            _require_one_reading(name, text, marks, gauge_beside(settings))
        except ValueError as error:
            faults.append(Fault(("rig", key), str(error)))
    return constants


@dataclass(frozen=True)
class Sheet:
    """A table whose columns have been matched to quantities and labels."""

    table: Table
    rows: list[Row]
    places: Mapping[str, int]
    unrecognised: list[str]  # titles of the unrecognised columns
    # each column's quantity before its unit made it specific, such as `flow` for `mass_flow`
    general: Mapping[str, str]
    is_gas: bool
    left_out: list[int]  # the lines of the readings that start with #
    gauge: str  # an inlet or outlet pressure of the test that is gauge, if it has one

    def column(self, name: str) -> Column:
        return self.table.columns[self.places[name]]

    def values(self, names: Collection[str]) -> list[tuple[int, dict[str, float | str]]]:
        """Each row's line and its values in these columns. Raises CaseError, with every faulty cell."""
        found, faults = [], list[Fault]()
        for row in self.rows:
            values: dict[str, float | str] = {}
            if row_faults := self.table.row_faults(row):
                faults += row_faults
                continue
            for name in names:
                try:
                    values[name] = self._cell(row, name)
                except ValueError as error:
                    faults.append(Fault((self.column(name).title,), str(error), row.line))
            found.append((row.line, values))
        for title in {fault.key for fault in faults if fault.key}:
            own = [fault for fault in faults if fault.key == title]
            if len(own) == len(self.rows) > 2:
                whole = Fault(title, f"{own[0].message} No row of this column can be read.", own[0].line)
                faults = [whole, *(fault for fault in faults if fault.key != title)]
        self.refuse(faults)
        return found

    def refuse(self, faults: list[Fault]) -> None:
        if len(faults) > MAX_FAULTS:
            more = f"has {len(faults) - MAX_FAULTS} more faults from here on."
            faults = [*faults[:MAX_FAULTS], Fault((), more, faults[MAX_FAULTS].line)]
        if faults:
            raise CaseError(self.table.source, faults)

    def _cell(self, row: Row, name: str) -> float | str:
        text = row.text(self.places[name])
        if not text:
            raise ValueError("is empty. Fill it in, or start the row with # to leave it out.")
        if name not in QUANTITIES:
            return Words().read(text)
        text = self.column(name).with_unit(text)
        value = read_value(name, text)
        is_exact = self.places[name] in row.exact
        _require_one_reading(name, text, {".": text} if is_exact else self.table.marks, self.gauge)
        if specific_name(self.general[name], text, self.is_gas) != name:
            raise ValueError(
                f"{text} is absolute, but the column's other values are gauge. Use the same basis for all."
            )
        return value


def read_sheet(settings: Settings, origin: Origin, example: str, is_gas: bool) -> Sheet:
    """Read the table of readings, and match its columns to quantities. Raises CaseError."""
    path = beside(origin.source, settings.readings)
    if not path.exists():
        raise origin.error(
            [Fault(("readings",), f"there is no file {path}. Give its path relative to this file's folder.")]
        )
    renamed = {canonical_key(Column.titled(title).name): quantity_name(key) for key, title in settings.columns.items()}
    labels = {*LABELS, *map(quantity_name, settings.series or ())}

    def named(header: str) -> str:
        return renamed.get(canonical_key(header)) or quantity_name(header)

    def is_number(header: str) -> bool:
        return named(header) in QUANTITIES

    table = read_table(path, lambda name: is_number(name) or named(name) in labels, example, settings.sheet, is_number)
    if faults := list(_renaming_faults(settings, table, labels)):
        raise origin.error(faults)
    rows = [row for row in table.rows if not _is_remark(row)]
    if not 0 < len(rows) <= MAX_READINGS:
        remedy = f"The limit is {MAX_READINGS:,}: average a logger's samples at each setting." if rows else "Add some."
        raise table.header_error([("", f"has {len(rows):,} readings. {remedy}")])
    places, unrecognised, problems = dict[str, int](), list[str](), list[tuple[str, str]]()
    general = dict[str, str]()
    for index, column in enumerate(table.columns):
        name = named(column.name)
        if name not in QUANTITIES and name not in labels:
            if column.title:
                unrecognised.append(column.title)
            continue
        cells = (row.cells[index] for row in rows if index < len(row.cells))
        sample = f"1 {column.unit}" if column.unit else next((cell for cell in cells if cell[:1].isdigit()), "")
        try:
            name = specific_name(name, sample, is_gas)
            general[name] = named(column.name)
        except ValueError as error:
            problems.append((column.title, str(error)))
        if places.setdefault(name, index) != index:
            problems.append((column.title, f"is {name} again, after column {places[name] + 1}. Keep one."))
    if problems:
        raise table.header_error(problems)
    left_out = [row.line for row in table.rows if _is_remark(row) and sum(map(bool, row.cells)) > 1]
    ends = [index for name, index in places.items() if name in _GAUGE_ENDS]
    gauge = next((table.columns[index].title for index in ends), gauge_beside(settings))
    return Sheet(table, rows, places, unrecognised, general, is_gas, left_out, gauge)


def _is_remark(row: Row) -> bool:
    """Whether a row is commented out with #. A spreadsheet error such as #N/A or #DIV/0! is not a comment."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]$|N/A$|NV$|#+$)", next(filter(None, row.cells), "")))


def _renaming_faults(settings: Settings, table: Table, labels: Collection[str]) -> Iterator[Fault]:
    headers = [canonical_key(column.name) for column in table.columns]
    wanted = [canonical_key(Column.titled(title).name) for title in settings.columns.values()]
    for (key, title), header in zip(settings.columns.items(), wanted, strict=True):
        if quantity_name(key) not in (*QUANTITIES, *labels):
            near = nearest(key, QUANTITIES)
            hint = f"Did you mean {near}?" if near else "Write `quantity: header`, as in `time: t`."
            yield Fault(("columns", key), f"is not a quantity. {hint}")
        elif header not in headers:
            names = ", ".join(column.name for column in table.columns if column.name)
            yield Fault(("columns", key), f"{table.source} has no column '{title}'. It has {names}.")
        elif wanted.count(header) > 1:
            yield Fault(("columns", key), f"'{title}' is named for two quantities. Give each its own column.")
