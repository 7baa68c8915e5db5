"""Collect the findings of an analysis, and convert them to the records of a result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from trimsizer.case.faults import CaseError, Fault
from trimsizer.design.reduction import CurveRecord, Entries, Entry, Estimate, Label, PlotRecord
from trimsizer.rig.fitting import Floats, TooFewError
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.quantities import Quantity
from trimsizer.rig.values import Value, half_width, nominal, nominals, scatter_width

LARGEST_LOGARITHM = 600.0


@dataclass(frozen=True)
class Measured:
    """A value that is stored with its uncertainty, even if that is zero. Statistics are stored as plain numbers."""

    value: Value
    is_logarithm: bool = False  # `value` is the logarithm of the value to store
    sign: float = 1.0

    def estimate(self) -> Estimate:
        value, width, scatter = nominal(self.value), half_width(self.value), scatter_width(self.value)
        ends = [value - width, value + width]
        if self.is_logarithm:
            value, *ends = (self.sign * math.exp(min(each, LARGEST_LOGARITHM)) for each in (value, *ends))
            width, scatter = width * abs(value), scatter * abs(value)
        relative = width / abs(value) if value else None
        return Estimate(
            value=value, uncertainty=width, relative=relative, scatter=scatter, interval=(min(ends), max(ends))
        )


Row = Mapping[str, Measured | bool | int | float | str | None]


@dataclass(frozen=True)
class Meter:
    """The constants that a meter's calibration provides to another test."""

    constants: Mapping[str, Value]
    flows: tuple[float, float]  # the lowest and highest calibrated flows


@dataclass
class Plot:
    title: str
    x: str
    y: str
    log: Literal["", "x", "y", "xy"] = ""
    curves: list[CurveRecord] = field(default_factory=list)
    _colour: int = -1

    def points(self, label: str, xs: Sequence[Value], ys: Sequence[Value]) -> None:
        """Add points in a new colour, which the lines added after them share."""
        self._colour += 1
        pairs = [pair for pair in zip(xs, ys, strict=True) if pair[0] is not None and pair[1] is not None]
        x, y = ([nominal(pair[axis]) for pair in pairs] for axis in (0, 1))
        dx, dy = ([half_width(pair[axis]) for pair in pairs] for axis in (0, 1))
        self.curves.append(
            CurveRecord(label=label, style="points", colour=self._colour, x=x, y=y, x_uncertainty=dx, y_uncertainty=dy)
        )

    def readings(self, series: Series) -> None:
        self.points(series.name or "measured", series[self.x], series[self.y])

    def line(self, label: str, over: Sequence[Value], law: Callable[[Floats], Value], dashed: bool = False) -> None:
        """Draw `law` over the range of the values in `over`."""
        ends = nominals(over)
        x = (np.geomspace if "x" in self.log else np.linspace)(ends.min(), ends.max(), 60)
        self.through(label, x, np.broadcast_to(law(x), x.shape), dashed)

    def through(self, label: str, xs: Value, ys: Value, dashed: bool = False) -> None:
        x, y = zip(*sorted(zip(nominals(xs).tolist(), nominals(ys).tolist(), strict=True)), strict=True)
        style: Literal["line", "dashed"] = "dashed" if dashed else "line"
        self.curves.append(CurveRecord(label=label, style=style, colour=max(self._colour, 0), x=list(x), y=list(y)))


@dataclass
class Findings:
    test: FlowTest
    quantities: dict[str, Quantity]
    results: list[Row] = field(default_factory=list)
    overall: dict[str, Measured | float | int | str] = field(default_factory=dict)
    tables: dict[str, tuple[str, list[Row]]] = field(default_factory=dict)
    added: list[str] = field(default_factory=list)  # values that the analysis has put into the readings
    plots: dict[str, Plot] = field(default_factory=dict)  # by title
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # that the analysis has read
    meter: Meter | None = None
    calibration: str | None = None
    failure: str | None = None
    labels: dict[str, Label] = field(default_factory=dict)

    def each_series(self, analyse: Callable[[Series], Row]) -> None:
        """Analyse each series. One with too few readings is skipped with a warning; if all are, raises CaseError."""
        refusals = []
        for series in self.test.series:
            try:
                self.results.append({**series.key, "readings": len(series), **analyse(series)})
            except TooFewError as error:
                refusals.append(self.test.refusal(series, str(error)))
                self.warnings.append(f"Left out: {refusals[-1].faults[0].message}")
        numeric = [key for key, value in self.test.series[0].key.items() if not isinstance(value, str)]
        if len(refusals) > 1 and numeric:
            hint = (
                f"Readings form a series only if they have equal {' and '.join(numeric)}, so enter the set point and "
                "not the measured value."
            )
            self.warnings.append(hint)
            refusals[0] = CaseError(
                refusals[0].source, [*refusals[0].faults, Fault((), hint, refusals[0].faults[0].line)]
            )
        if not self.results:
            raise refusals[0]

    def warn(self, series: Series, sentence: str) -> None:
        self.warnings.append(f"{series.name}: {sentence}" if series.key else sentence)

    def add_row(self, table: str, title: str, row: Row) -> None:
        self.tables.setdefault(table, (title, []))[1].append(row)

    def add_column(self, name: str, series: Series, values: Sequence[Value]) -> None:
        if name not in self.added:
            self.added.append(name)
        for reading, value in zip(series.readings, values, strict=True):
            reading.values[name] = value

    def plot(self, title: str, x: str, y: str, log: Literal["", "x", "y", "xy"] = "") -> Plot:
        """Return the plot with this title, creating it if need be."""
        return self.plots.setdefault(title, Plot(title, x, y, log))

    def key(self, name: str) -> str:
        """Return a quantity's key in the result, with its unit suffix, and record its label."""
        quantity = self.quantities.get(name) or Quantity(name.replace("_", " "))
        measure = quantity.measure
        key = f"{name}_{measure.suffix}" if measure.suffix else name
        if key not in self.labels:
            self.labels[key] = Label(words=quantity.words, unit=measure.shown, size=measure.size, zero=measure.zero)
        return key

    def entries(self, row: Row) -> Entries:
        return {self.key(name): _entry(value) for name, value in row.items()}

    def plot_record(self, plot: Plot) -> PlotRecord:
        x, y = self.key(plot.x), self.key(plot.y)
        return PlotRecord(title=plot.title, x=x, y=y, log=plot.log, curves=plot.curves)


def measured(value: Value) -> Measured | str | None:
    return value if value is None or isinstance(value, str) else Measured(value)


def _entry(value: Measured | bool | int | float | str | None) -> Entry:
    if isinstance(value, Measured):
        return value.estimate()
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
