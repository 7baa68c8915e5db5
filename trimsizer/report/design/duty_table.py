"""The duties as the columns of one table, for the terminal and the page."""

from collections.abc import Iterator

from trimsizer.case.own_units import unit_of
from trimsizer.design import CapacityRecord, Design, NoiseRecord, PointRecord
from trimsizer.report.design import headline, words
from trimsizer.report.design.typed_duties import TypedDuty, typed_duties
from trimsizer.report.layout.units import Units, figure
from trimsizer_noise import CV_PER_KV

Row = tuple[str, str]


def duty_table(design: Design, units: Units) -> dict[str, list[str]]:
    """Each row by its label. A lone duty needs no name."""
    duties = typed_duties(design)
    columns = [dict(_cells(design, duty, units)) for duty in duties]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = {label: [column.get(label, "") for column in columns] for label in labels}
    names = {"Duty": [duty.point.name for duty in duties]} if duties[1:] else {}
    return names | {label: cells for label, cells in rows.items() if any(cells)}


def reference_states(design: Design) -> list[str]:
    """What the unit of each flow by volume was taken to mean."""
    duties = [duty for duty in typed_duties(design) if duty.reference_state]
    return list(dict.fromkeys(f"{unit_of(duty.typed['flow'])}: {duty.reference_state}" for duty in duties))


def _cells(design: Design, duty: TypedDuty, units: Units) -> Iterator[Row]:
    point = duty.point
    typed, mass_flow = duty.typed.get("flow", ""), units.flow.of(point.duty_kg_s or point.mass_flow_kg_s)
    if typed or not point.is_of_a_trim:
        yield "Flow", duty.flow(units)
        yield "Mass flow", "" if unit_of(duty.flow(units)) == units.flow.label else mass_flow
    pressures = _from_to(duty.inlet_pressure, duty.outlet_pressure)
    ends = " to ".join(
        figure(units.pressure.scaled(each)) for each in (point.inlet_pressure_pa, point.outlet_pressure_pa)
    )
    is_as_typed = pressures == f"{ends} {units.pressure.label}"
    yield "Pressure", f"{ends} {units.absolute}" if is_as_typed else pressures
    yield "", "" if is_as_typed else f"{ends} {units.absolute}"
    temperatures = _temperatures(duty)
    if unit_of(duty.inlet_temperature) != units.temperature.label:
        temperatures += f" (inlet {units.temperature.of(point.inlet_temperature_k)})"
    yield "Temperature", temperatures
    if point.is_of_a_trim:
        yield from _trim_cells(design, point, units)
    elif point.capacity:
        yield from _capacity_cells(point, point.capacity)
    if point.noise:
        yield from _noise_cells(design, point, point.noise, units)


def _from_to(inlet: str, outlet: str) -> str:
    """
    >>> _from_to("40 barg", "7 barg"), _from_to("4 MPag", "20 kPag")
    ('40 to 7 barg', '4 MPag to 20 kPag')
    """
    if unit_of(inlet) == unit_of(outlet):
        inlet = inlet.removesuffix(unit_of(inlet)).strip()
    return f"{inlet} to {outlet}"


def _temperatures(duty: TypedDuty) -> str:
    point = duty.point
    outlet = point.outlet_estimate_k or point.outlet_temperature_k
    if not point.is_of_a_trim or outlet == point.inlet_temperature_k:
        return duty.inlet_temperature
    text = _from_to(duty.inlet_temperature, duty.own.temperature(outlet))
    return text.replace(" to ", " to as low as ") if point.outlet_estimate_k else text


def _trim_cells(design: Design, point: PointRecord, units: Units) -> Iterator[Row]:
    cv = headline.required_cv(point)
    if cv and point.travel is not None:
        yield "Required Cv", f"{figure(cv)}, at {100 * point.travel:.0f} % travel"
    if design.command == "rate" or point.travel is None or not design.passed:
        yield "Flow fully open", ", ".join(filter(None, (words.open_flow(point, units), words.margin(point))))
    if point.stages:
        is_choked = any(stage.choked for stage in point.stages)
        yield "Mach", f"{headline.highest_mach(point):.2f}" + (" (choked)" if is_choked else "")
    elif point.capacity and point.capacity.choked:
        yield "Mach", "choked"
    if point.plates:
        yield "Mach in plates", ", ".join(map(words.stage_mach, point.plates))


def _capacity_cells(point: PointRecord, steps: CapacityRecord) -> Iterator[Row]:
    if point.outlet_is_found:
        yield "Outlet pressure", "where the valve chokes" if steps.choked else "found from the Cv and the flow"
    cv = headline.required_cv(point) or 0
    yield "Cv", f"{figure(cv)} (Kv {figure(cv / CV_PER_KV)})"
    yield "x", f"{steps.pressure_drop_ratio:.3f}" + (" (choked)" if steps.choked else "")
    if steps.reynolds_factor:
        yield "Not turbulent", f"Rev {steps.reynolds:.0f}, FR {steps.reynolds_factor:.3f}"
    else:
        yield "Factors", f"Y {steps.expansion_factor:.3f}, FP {steps.piping_factor:.3f}, xTP {steps.xtp:.3f}"


def _noise_cells(design: Design, point: PointRecord, noise: NoiseRecord, units: Units) -> Iterator[Row]:
    corrected = headline.corrected_level(design, point)
    yield "Noise", f"{words.level(noise, corrected)} at {words.place(noise, units)}" + (" (CFD)" if corrected else "")
    if design.command == "noise":
        yield "By source", words.sources(noise)
    if design.command == "noise" and not noise.run:
        yield "Regime", f"{words.roman(noise.regime)}, with its peak at {noise.peak_frequency_hz:.0f} Hz"
