"""A case of a list or a sweep before validation, as a nested mapping of text values."""

from collections.abc import Collection, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from trimsizer.case.ambiguity import ambiguities
from trimsizer.case.calibration_file import with_calibration
from trimsizer.case.faults import CaseError, Fault, Origin
from trimsizer.case.settings import beside
from trimsizer.case.spelling_out import spelt_out
from trimsizer.case.thousands import Marks
from trimsizer.case.written import written_values
from trimsizer.lists.overrides import Values, duties_of, overridden, stale_values

LEFT_OUT = "rows left out"  # among the inputs of a table's first entry, and so a column of the summary


@dataclass(frozen=True)
class Entry:
    name: str
    tree: Mapping[str, Any]
    origin: Origin
    # the values that distinguish this case, keyed by the user's headers
    inputs: Mapping[str, str] = field(default_factory=dict)
    error: CaseError | None = None  # why it could not be read


@dataclass(frozen=True)
class Context:
    """What a table or a sweep as a whole says about how its values are to be read."""

    marks: Marks
    gauges: Collection[str]  # a gauge pressure in each unit that it has one in
    exact: Container[str] = ()  # values that a workbook holds as numbers, or that we generated

    def faults(self, tree: Mapping[str, Any], values: Values) -> list[Fault]:
        """Those of `values` that are ambiguous. The base case has been checked already, as a file of its own."""
        own = {text for _, text in written_values(list(values.values()))}
        found = ambiguities(tree, self.exact, self.marks, self.gauges)
        return [each.fault for each in found if each.text in own]


def changed_entry(
    name: str,
    base: Mapping[str, Any],
    values: Values,
    origin: Origin,
    inputs: Mapping[str, str],
    faults: list[Fault],
    context: Context,
) -> Entry:
    """Apply `values` to the base case."""
    tree = overridden(base, values) | {"name": name}
    faults = [*faults, *stale_values(base, values), *context.faults(tree, values)]
    if origin.words:
        origin = replace(origin, words=origin.words.with_duties(duties_of(tree)))
    if isinstance(tree.get("calibration"), str):
        try:
            tree["calibration"] = _calibration(origin.source, tree["calibration"])
        except CaseError as error:
            faults += error.faults if error.source == origin.source else [Fault(("calibration",), str(error))]
    if faults:
        placed = replace(origin, lone_point=isinstance(tree["service"], Mapping))
        return Entry(name, tree, origin, inputs, placed.error(faults))
    return Entry(name, spelt_out(tree), origin, inputs)


@lru_cache(maxsize=16)
def _read_calibration(source: str, written: str, _changed: object) -> Any:
    return with_calibration({"calibration": written}, Origin(source))["calibration"]


def _calibration(source: str, written: str) -> Any:
    """Read a calibration file through a cache, since thousands of rows may name the same one."""
    path = beside(source, written)
    return _read_calibration(source, written, path.is_file() and (path.resolve(), path.stat().st_mtime_ns))
