"""The inputs of a result, as the user typed them."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from trimsizer.case.faults import KeyPath
from trimsizer.case.labels import LABELS
from trimsizer.case.spelling_out import spelt_out
from trimsizer.design import Design
from trimsizer.report.layout.units import SI, Units


def typed_inputs(design: Design, units: Units) -> dict[KeyPath, Any]:
    """Each value by its key. A result that was stored without the typed text gives its case in the report's units."""
    inputs = dict(_leaves(spelt_out(design.case_as_typed or _restated((), design.case, units)), ()))
    inputs[("name",)] = design.name
    if calibration := design.case.get("calibration"):
        inputs[("calibration",)] = json.dumps(calibration)
    return inputs


def _leaves(node: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    """A composition or a list of sizes is one value. Each duty and each given plate has keys of its own."""
    if isinstance(node, list) and node and isinstance(node[0], Mapping):
        for index, item in enumerate(node):
            yield from _leaves(item, (*path, index))
    elif isinstance(node, Mapping) and ".".join(map(str, path)) not in LABELS:
        for name, value in node.items():
            yield from _leaves(value, (*path, name))
    else:
        yield path, node


def _restated(key: KeyPath, value: Any, units: Units) -> Any:
    """Twelve digits drop the noise of the conversion, and keep every digit that was typed."""
    if isinstance(value, Mapping):
        return {name: _restated((*key, name), each, units) for name, each in value.items()}
    if isinstance(value, list):
        return [_restated(key, each, units) for each in value]
    if isinstance(value, float):
        return repr(value)
    number, _, symbol = str(value).partition(" ")
    is_difference = key[0] == "limits" or key[-1] in ("pressure_drop", "superheat")
    unit = {"m": units.length, "Pa": units.drop if is_difference else units.pressure, "K": units.temperature}.get(
        symbol
    )
    is_text = len(key) == 1 or key[0] in ("data_sheet", "calibration") or key[-1] == "name"
    if not unit or is_text or key[-1] in ("superheat", "distance", "altitude"):
        return value
    label = "bara" if unit is SI.pressure else unit.label
    return f"{unit.scaled(float(number)):.12g} {label}"


def specified_limits(design: Design) -> set[str]:
    """The names of the limits that the buyer gave. The others are defaults, or are assumed from the duties."""
    return set((design.case_as_typed or design.case).get("limits", {}))
