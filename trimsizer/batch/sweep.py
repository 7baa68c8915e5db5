"""A base case with some keys varied, on a grid or as a Latin hypercube."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from trimsizer.batch.case_files import checked_base, read_base
from trimsizer.case.datums import PRESSURE_KEYS, gauge_pressures
from trimsizer.case.faults import CaseError, Fault, KeyPath, Origin
from trimsizer.case.fields import OneOf, Plain, Section, Text
from trimsizer.case.numbers import split_number
from trimsizer.case.settings import beside, checked_settings
from trimsizer.case.thousands import marks_shown
from trimsizer.case.written import written_values
from trimsizer.lists.entries import Context, Entry, changed_entry
from trimsizer.lists.keys import holds_text, key_named, likely_key, takes_integer
from trimsizer.lists.overrides import cell_value, overridden
from trimsizer.loading import case_text
from trimsizer.tables import Column


class SweepFile(Section):
    base: Any = None
    method: Annotated[str, OneOf(("grid", "latin_hypercube"))] = "grid"
    samples: Annotated[int, Plain(1, 1e9, whole=True)] | None = None
    seed: Annotated[int, Plain(0, 2**32, whole=True)] | None = None
    vary: dict[str, Any] = Field(description="Each key to vary, with a list of values or a range")


class Span(Section):
    start: Text = Field(alias="from", description="The first value")
    to: Text = Field(description="The last value")
    steps: Annotated[int, Plain(2, 1e9, whole=True)] | None = None
    spacing: Annotated[str, OneOf(("linear", "log"))] = "linear"


@dataclass(frozen=True)
class Axis:
    key: KeyPath
    unit: str = ""
    values: Sequence[Any] = ()  # empty if the axis is a range
    ends: tuple[float, float] = (0.0, 1.0)
    steps: int = 0
    log: bool = False
    typed_ends: Sequence[str] = ()

    @property
    def title(self) -> str:
        key = Fault(self.key, "").dotted_key
        return f"{key} [{self.unit}]" if self.unit else key

    def at(self, fraction: float) -> str:
        first, last = self.ends
        value = first * (last / first) ** fraction if self.log else first + fraction * (last - first)
        return f"{value:.0f}" if takes_integer(self.key) else f"{value:.6g}"

    def grid(self) -> Sequence[Any]:
        return self.values or list(dict.fromkeys(self.at(step / (self.steps - 1)) for step in range(self.steps)))

    def sample(self, fraction: float) -> Any:
        """Map a fraction in [0, 1) to a value, so that listed values and integers are equally likely."""
        if self.values:
            return self.values[int(fraction * len(self.values))]
        if not takes_integer(self.key):
            return self.at(fraction)
        lowest, highest = sorted(self.ends)
        return replace(self, ends=(lowest - 0.499, highest + 0.499)).at(fraction)


@dataclass(frozen=True)
class Sweep:
    settings: SweepFile
    origin: Origin
    base: Mapping[str, Any]
    axes: Sequence[Axis]
    context: Context

    @property
    def count(self) -> int:
        return self.settings.samples or math.prod(len(axis.values) or axis.steps for axis in self.axes)

    def entries(self) -> Iterator[Entry]:
        stem = Path(self.origin.source).stem
        for number, chosen in enumerate(self._combinations(), 1):
            values, inputs, faults = dict[KeyPath, Any](), dict[str, str](), list[Fault]()
            for axis, value in zip(self.axes, chosen, strict=True):
                inputs[axis.title] = _in_words(value)
                try:
                    column = Column("", "", axis.unit)
                    values[axis.key] = cell_value(axis.key, column, value) if isinstance(value, str) else value
                except ValueError as error:
                    faults.append(Fault(axis.key, str(error)))
            # Grid cases are named by value, not by number, so that adding a value does not rename the others.
            label = str(number) if self.settings.samples else ", ".join(map(_shown, self.axes, chosen))
            exact = [str(values.get(axis.key)) for axis in self.axes if not axis.values]
            context = replace(self.context, exact=exact)
            yield changed_entry(f"{stem} {label}", self.base, values, self.origin, inputs, faults, context)

    def _combinations(self) -> Iterable[Sequence[Any]]:
        if not self.settings.samples:
            return itertools.product(*(axis.grid() for axis in self.axes))
        from scipy.stats import qmc

        fractions = qmc.LatinHypercube(len(self.axes), seed=self.settings.seed).random(self.settings.samples)
        return (
            [axis.sample(float(fraction)) for axis, fraction in zip(self.axes, row, strict=True)] for row in fractions
        )


def is_sweep(tree: Any) -> bool:
    return isinstance(tree, Mapping) and "service" not in tree and bool({"vary", "base", "samples"} & set(tree))


def checked_sweep(tree: Any, origin: Origin, faults: list[Fault], base: Mapping[str, Any] | None) -> Sweep:
    """Validate a sweep file. `base` is the case given by --base, if any. Raises CaseError."""
    settings = checked_settings(tree, SweepFile, origin, faults)
    sampled, axes, lines = settings.method == "latin_hypercube", list[Axis](), dict[KeyPath, int]()
    for key in ("samples", "seed"):
        if (getattr(settings, key) is None) == sampled:
            remedy = "is missing, and a Latin hypercube needs it." if sampled else "needs `method: latin_hypercube`."
            faults.append(Fault((key,), remedy))
    for name, given in (tree.get("vary") or {}).items():
        try:
            axis = _axis(name, given, sampled, origin)
        except CaseError as error:
            faults += error.faults
        else:
            axes.append(axis)
            lines[axis.key] = origin.lines["vary", name]
    if not (axes or faults) or len({axis.key for axis in axes}) < len(axes):
        faults.append(Fault(("vary",), "must list at least one key, and each key only once."))
    if (base is None) == (settings.base is None):
        faults.append(
            Fault(("base",), "must be given exactly once: either here, as a file name or as case keys, or with --base.")
        )
    context = _context(axes)
    for axis in axes:
        faults += (replace(fault, line=lines[axis.key]) for fault in _ambiguous_ends(axis, context))
    if faults:
        raise origin.error(faults)
    base = _base(settings.base, origin) if base is None else base
    return Sweep(settings, Origin(origin.source, lines), base, axes, context)


def _context(axes: Sequence[Axis]) -> Context:
    typed = [
        (axis.key, text)
        for axis in axes
        if not holds_text(axis.key)
        for _, text in written_values([*axis.values, *axis.typed_ends])
    ]
    pressures = [text for key, text in typed if key[-1] in PRESSURE_KEYS]
    return Context(marks_shown(typed), gauge_pressures(pressures))


def _ambiguous_ends(axis: Axis, context: Context) -> Iterator[Fault]:
    """The values of a range are generated, so its ends are checked in their place."""
    for end in axis.typed_ends:
        for fault in context.faults(overridden({}, {axis.key: end}), {axis.key: end}):
            yield Fault(axis.key, fault.message)


def _base(given: Any, origin: Origin) -> Mapping[str, Any]:
    if isinstance(given, str):
        return read_base(beside(origin.source, given))
    inside = Origin(origin.source, {key[1:]: line for key, line in origin.lines.items() if key[:1] == ("base",)})
    return checked_base(*case_text(given, inside, []))


def _axis(name: str, given: Any, sampled: bool, origin: Origin) -> Axis:
    def refused(message: str) -> CaseError:
        return origin.error([Fault(("vary", name), message)])

    column = Column.titled(name.replace("_[", " [").replace("_(", " ("))
    key = key_named(column.name)
    if key is None or key == ("name",):
        meant = likely_key(column.name)
        raise refused(
            f"is not a key that can be varied. {f'Did you mean {meant}?' if meant else 'An example is service.flow.'}"
        )
    if column.unit:
        raise refused("needs its unit on each value, not on the key, as in [5 kg/s, 8 kg/s].")
    if isinstance(given, list) and given and None not in given:
        return Axis(key, values=given)
    if not isinstance(given, Mapping):
        raise refused("must be a list, such as [5 kg/s, 8 kg/s], or a range: {from: 5 kg/s, to: 8 kg/s, steps: 4}.")
    try:
        span = checked_settings(given, Span, Origin(origin.source), [])
        (first, unit), (last, last_unit) = split_number(span.start), split_number(span.to)
    except CaseError as error:
        raise origin.error(Fault(("vary", name, *fault.key), fault.message) for fault in error.faults) from None
    except ValueError as error:
        raise refused(str(error)) from None
    if unit != last_unit:
        raise refused(f"goes from {span.start} to {span.to}. Give both ends in the same unit.")
    if span.spacing == "log" and min(first, last) <= 0:
        raise refused("can have log spacing only if both ends are above zero.")
    if sampled == bool(span.steps):
        raise refused("takes no steps in a Latin hypercube." if sampled else "needs `steps`, the number of values.")
    steps = span.steps or 0
    return Axis(key, unit, ends=(first, last), steps=steps, log=span.spacing == "log", typed_ends=(span.start, span.to))


def _in_words(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {fraction}" for key, fraction in value.items())
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)


def _shown(axis: Axis, value: Any) -> str:
    return f"{_in_words(value)} {axis.unit}".strip()
