"""The data sheet's duties, side by side and in the units that the user typed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from trimsizer.case.faults import KeyPath
from trimsizer.case.labels import LABELS
from trimsizer.case.numbers import split_number
from trimsizer.case.own_units import OwnUnits, unit_of
from trimsizer.case.units import ATMOSPHERE, parse_difference, parse_pressure, pressure_datum
from trimsizer.design import Design, PointRecord
from trimsizer.report.design import headline, words
from trimsizer.report.layout.document import Cell, Number
from trimsizer.report.layout.form import Box, Panel, Role
from trimsizer.report.layout.units import Units, figure

# The rows that every sheet has, with the units of a blank one. The other rows appear where a duty gives them.
_USUAL_INPUTS = {"flow": "kg/h", "inlet_pressure": "barg", "outlet_pressure": "barg", "inlet_temperature": "°C"}
_INPUTS = [key.partition(".")[2] for key in LABELS if key.startswith("service.") and key != "service.name"]


def blank_duties(width: int) -> Panel:
    rows = [_row(LABELS[f"service.{key}"], [], "input", width, unit) for key, unit in _USUAL_INPUTS.items()]
    return Panel([*_head(["minimum", "normal", "maximum"], width), *rows])


def duties_panel(
    design: Design, points: Sequence[PointRecord], inputs: Mapping[KeyPath, Any], units: Units, width: int
) -> Panel:
    """It has the same lines whichever duties are shown, so that the page and the workbook number them alike."""
    every = range(len(design.points))
    places = [index for index in every if any(design.points[index] is shown for shown in points)]
    typed = [{key: str(inputs.get(("service", index, key), "")) for key in _INPUTS} for index in every]
    own = [own_units(design, inputs, index) for index in every]
    width = max(width, len(points) + 2)
    rows = _head([point.name for point in points], width)
    for key in _INPUTS:
        texts = [each[key] for each in typed]
        if any(texts) or key in _USUAL_INPUTS:
            rows.append(_row(LABELS[f"service.{key}"], [texts[index] for index in places], "input", width))
    columns = [dict(_results(design, *each, units)) for each in zip(design.points, typed, own, strict=True)]
    for label in columns[0]:
        texts = [column[label] for column in columns]
        if any(texts):
            rows.append(_row(label, [texts[index] for index in places], "result", width))
    return Panel(rows, is_even=True)


def own_units(design: Design, inputs: Mapping[KeyPath, Any], index: int) -> OwnUnits:
    """The units that one duty was typed in. Its atmosphere is the one that its gauge pressure was read against."""
    point, atmosphere, pressure = design.points[index], ATMOSPHERE, ""
    for key, absolute in (("outlet_pressure", point.outlet_pressure_pa), ("inlet_pressure", point.inlet_pressure_pa)):
        text = str(inputs.get(("service", index, key), ""))
        if unit_of(text):
            pressure, atmosphere = text, absolute - parse_pressure(text, 0.0) or ATMOSPHERE
    return OwnUnits.of(pressure, str(inputs.get(("service", index, "inlet_temperature"), "")), atmosphere)


def _results(
    design: Design, point: PointRecord, typed: Mapping[str, str], own: OwnUnits, units: Units
) -> Iterator[tuple[str, str]]:
    def unless_typed(key: str, show: Callable[[float], str], value: float) -> str:
        return "" if unit_of(typed[key]) else show(value)

    is_mass = bool(point.duty_kg_s) and "," not in (point.duty_as_given or "").removeprefix(typed["flow"])
    yield "Mass flow", "" if is_mass else units.flow.of(point.duty_kg_s or point.mass_flow_kg_s)
    yield "Resulting inlet pressure", unless_typed("inlet_pressure", own.pressure, point.inlet_pressure_pa)
    yield "Resulting outlet pressure", unless_typed("outlet_pressure", own.pressure, point.outlet_pressure_pa)
    yield "Resulting inlet temperature", unless_typed("inlet_temperature", own.temperature, point.inlet_temperature_k)
    yield "Differential pressure", "" if typed["pressure_drop"] else _drop(point, own)
    yield "Density at the inlet", "" if typed["inlet_density"] else units.density.of(point.inlet_density_kg_m3)
    yield "Outlet temperature", words.outlet_temperature(point, own.temperature)
    cv = headline.required_cv(point)
    yield "Required Cv", figure(cv) if cv else ""
    yield "Travel", f"{100 * point.travel:.0f} %" if point.travel else ""
    yield "Mach number in the holes", f"{headline.highest_mach(point):.2f}" if point.stages else ""
    noise, piping = point.noise, design.piping
    yield "Outlet Mach number", f"{headline.mean_outlet_mach(noise, piping):.2f}" if noise and piping else ""
    yield "Predicted noise", _level(headline.corrected_level(design, point), noise.total_dba if noise else None)
    yield "Flow if fully open", words.open_flow(point, units) if point.travel else ""
    opened = point.fully_open_noise
    level = ""
    if opened:
        level = _level(headline.corrected_open_level(design, point), opened.total_dba) or "outlet too fast to predict"
    yield "Noise if fully open", level


def _level(by_cfd: float | None, modelled: float | None) -> str:
    if by_cfd:
        return f"{by_cfd:.1f} dBA (CFD)"
    return "" if modelled is None else f"{modelled:.1f} dBA"


def _drop(point: PointRecord, own: OwnUnits) -> str:
    """In the unit of the pressures, without its mark of gauge or absolute."""
    unit = pressure_datum(own.pressure_unit)[0]
    drop = (point.inlet_pressure_pa - point.outlet_pressure_pa) / parse_difference(f"1 {unit}")
    return f"{figure(drop)} {unit.replace('kpa', 'kPa').replace('mpa', 'MPa').replace('pa', 'Pa')}"


def _head(names: Sequence[str], width: int) -> list[list[Box]]:
    boxes = [Box(name, "input") for name in (*names, *[""] * (width - 2 - len(names)))]
    return [[Box("Service conditions", "heading", width)], [Box("Duty", "label"), Box("Unit", "note"), *boxes]]


def _row(label: str, texts: Sequence[str], role: Role, width: int, unit: str = "") -> list[Box]:
    """Values that share a unit are numbers beside it. Otherwise each keeps its own unit."""
    cells: list[Cell] = list(texts)
    found = {unit_of(text) for text in texts if text}
    if len(found) == 1 and all(_is_quantity(text) for text in texts if text):
        unit, cells = found.pop(), [_number(text) if text else "" for text in texts]
    boxes = [Box(cell, role) for cell in (*cells, *[""] * (width - 2 - len(cells)))]
    return [Box(label, "label"), Box(_symbol(unit), role), *boxes]


def _is_quantity(text: str) -> bool:
    try:
        split_number(text)
    except ValueError:
        return False
    return True


def _number(text: str) -> Number:
    value, first = split_number(text)[0], text.split()[0]
    is_plain = first.replace(".", "", 1).removeprefix("-").isdigit() and float(first) == value
    return Number(value, first if is_plain else f"{value:.12g}")


def _symbol(unit: str) -> str:
    """
    >>> _symbol("degC"), _symbol("barg")
    ('°C', 'barg')
    """
    return {"degC": "°C", "degF": "°F"}.get(unit, unit)
