"""The data of one flow test: its readings, and the series that they form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from trimsizer.case.faults import CaseError, Origin
from trimsizer.rig.quantities import QUANTITIES
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, nominal


@dataclass(frozen=True)
class Reading:
    line: int  # of the table
    values: dict[str, Value]  # including the constants; None marks a value that is undefined in this row


@dataclass(frozen=True)
class Series:
    key: Mapping[str, float | str]
    readings: Sequence[Reading]

    def __getitem__(self, name: str) -> list[Value]:
        return [reading.values[name] for reading in self.readings]

    def __len__(self) -> int:
        return len(self.readings)

    def has(self, name: str) -> bool:
        return all(reading.values.get(name) is not None for reading in self.readings)

    def having(self, condition: Callable[[Mapping[str, Value]], bool]) -> "Series":
        return Series(self.key, [reading for reading in self.readings if condition(reading.values)])

    def split_by(self, names: Sequence[str]) -> "list[Series]":
        """Split into series by the values of these quantities or labels, in order of first appearance."""
        parts: dict[tuple[float | str, ...], list[Reading]] = {}
        for reading in self.readings:
            values = (reading.values[name] for name in names)
            key = tuple(value if isinstance(value, str) else float(f"{nominal(value):.12g}") for value in values)
            parts.setdefault(key, []).append(reading)
        return [Series({**self.key, **dict(zip(names, key, strict=True))}, part) for key, part in parts.items()]

    @property
    def name(self) -> str:
        return ", ".join(
            value if isinstance(value, str) else f"{QUANTITIES[name].words} {QUANTITIES[name].measure.written(value)}"
            for name, value in self.key.items()
        )

    @property
    def place(self) -> str:
        return rows_named([reading.line for reading in self.readings])


def rows_named(lines: Sequence[int]) -> str:
    """Name table rows for a message.

    >>> rows_named([4]), rows_named([4, 5, 6]), rows_named([4, 9])
    ('row 4', 'rows 4 to 6', 'rows 4, 9')
    """
    if len(lines) > 2 and lines[-1] - lines[0] == len(lines) - 1:
        return f"rows {lines[0]} to {lines[-1]}"
    named = f"{'rows' if len(lines) > 1 else 'row'} {', '.join(map(str, lines[:8]))}"
    return f"{named} and more" if len(lines) > 8 else named


@dataclass(frozen=True)
class FlowTest:
    settings: Settings
    origin: Origin
    table: str  # its file
    readings: Series
    series_keys: Sequence[str]

    @cached_property
    def series(self) -> list[Series]:
        return self.readings.split_by(self.series_keys)

    def refusal(self, series: Series, message: str) -> CaseError:
        about = f"{series.name} ({series.place})" if series.key else series.place
        return CaseError.about(self.table, f"{about}: {message}", series.readings[0].line)
