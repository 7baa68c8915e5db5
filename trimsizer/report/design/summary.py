"""The summary that a command prints: what to order, the duties, the warnings, and how far to trust the figures."""

from collections.abc import Iterator

from trimsizer.case.labels import LABELS
from trimsizer.design import Design, MeshRecord, PointRecord, TrimRecord
from trimsizer.report.design import actuator_words, cfd_words, downstream_words, headline, standard_words, words
from trimsizer.report.kinds import kind_of, line_words
from trimsizer.report.layout.units import SI, Units, figure
from trimsizer.report.verification import words as verification_words
from trimsizer_noise import CV_PER_KV

MAX_GAINS = 6
NEARLY_OPEN = 0.7  # with fewer of the holes open, the spare flow says less than the travel does

Row = tuple[str, str]


def summary_rows(design: Design, units: Units = SI) -> Iterator[Row]:
    """Each line as a label and its text. A warning that the case may have been misread comes before all else."""
    yield from (("Warning", sentence) for sentence in design.input_warnings)
    yield from (("Remedy", sentence) for sentence in words.sentences(design, units, words.remedy_notes(design)))
    yield from _order_rows(design, units)
    yield "Gas", design.gas.description
    yield from (("Input", sentence) for sentence in words.sentences(design, units, design.input_notes))
    for point in design.points:
        yield from _duty_rows(design, point, units)
    warnings = [sentence for sentence in design.warnings if sentence not in design.input_warnings]
    yield from (("Warning", sentence) for sentence in words.sentences(design, units, warnings))
    yield from (("Advice", sentence) for sentence in words.sentences(design, units, _advice(design)))
    yield from _other_valve_rows(design, units)
    yield from _basis_rows(design, units)


def _advice(design: Design) -> list[str]:
    """Without the requirements, and without advice on the flow direction that an alternative already shows."""
    return [line for line in design.advice if line not in (*design.requirements, *design.direction_advice)]


def _other_valve_rows(design: Design, units: Units) -> Iterator[Row]:
    options = [each for each in design.alternatives if not each.chosen]
    yield from (("Alternative", words.alternative(each, design, units)) for each in options)
    yield from (("Quieter", downstream_words.way(each, design, units)) for each in design.ways)
    labels = [each.label for each in options] + [each.label for each in design.ways]
    if labels:
        yield "", words.how_to_select(labels[0])


def _order_rows(design: Design, units: Units) -> Iterator[Row]:
    if labels := words.labels(design):
        yield "Item", labels
    if design.body:
        yield "Body", words.body(design.body)
        yield from (("", line) for line in words.sentences(design, units, filter(None, [design.body.assumed])))
    if design.drilled:
        material = f" in {design.material.grade}" if design.material and design.material.name else ""
        yield from trim_rows(design.drilled, units, material)
        yield "Capacity", words.coefficients(design)
    yield from standard_words.trim_rows(design, units)
    yield from downstream_words.plate_rows(design, units)
    if design.piping:
        yield "Line", line_words(design, units)
        if any(each.key == "pipe.wall" for each in design.chosen):
            yield "", "the wall was not given; the noise level holds only with at least this wall"
    yield from actuator_words.actuator_rows(design, units)
    yield from (("Required", sentence) for sentence in words.sentences(design, units, design.requirements))
    if design.flow_range:
        yield "Flow range", words.flow_range(design, units)


def trim_rows(trim: TrimRecord, units: Units = SI, rating: str = "") -> Iterator[Row]:
    kind = kind_of(trim)
    yield "Trim", kind.title(rating)
    yield "", kind.dimensions_words(units.length)
    yield "Holes", f"diameters {words.hole_diameters(trim, units)}; {kind.holes_words()}"


def mesh_rows(mesh: MeshRecord) -> Iterator[Row]:
    yield "Mesh", cfd_words.mesh(mesh)
    yield "", cfd_words.mesh_checks(mesh)


def _duty_rows(design: Design, point: PointRecord, units: Units) -> Iterator[Row]:
    yield "Duty", words.of_duty(point.name, design, "{}: ") + (point.as_written or words.duty(point, units))
    if point.as_written:
        yield "", f"read as {words.duty(point, units)}"
    if point.is_of_a_trim:
        yield "Flow", _capacity(point, units)
    if point.stages:
        machs = ", ".join(map(words.stage_mach, point.stages))
        row, where = point.throttled_row, ", in the fastest row" if len(point.rows) > 1 else ""
        if row and row.row > 1:
            where += " that is fully open"
        yield "Mach", f"{machs} by stage{where}"
        if row and row.choked:
            yield "", f"the partly covered row chokes, and has {100 * row.flow_fraction:.0f} % of the flow"
    if point.is_of_a_trim:
        if point.outlet_estimate_k is not None:
            estimate = units.temperature.of(point.outlet_estimate_k)
            yield "Outlet", f"the gas may leave as cold as {estimate}, by a cautious estimate from its molar mass"
        elif point.outlet_temperature_k != point.inlet_temperature_k:
            yield "Outlet", f"the gas leaves at {units.temperature.of(point.outlet_temperature_k)}"
    yield from downstream_words.point_rows(point, units)
    if cfd := point.cfd:
        yield "CFD", f"{cfd.mesh.cells:,} cells, mean y+ {cfd.y_plus['mean']:.0f}; {cfd_words.convergence(cfd)}"
        yield "", f"{cfd_words.beside_one_d(point)}; the fields are in {cfd.fields_file}"
    if steps := point.capacity:
        if point.outlet_is_found:
            outlet = f"{units.pressure(point.outlet_pressure_pa)} {units.absolute}"
            yield (
                "Outlet",
                f"{outlet}, {'where the valve chokes' if steps.choked else 'found from the Cv and the flow'}",
            )
        cv, flow = headline.required_cv(point) or 0, point.duty_kg_s or point.mass_flow_kg_s
        yield "Cv", f"{figure(cv)} (Kv {figure(cv / CV_PER_KV)}) for {units.flow.of(flow)}"
        factors = f"Y {steps.expansion_factor:.3f}, FP {steps.piping_factor:.3f}, xTP {steps.xtp:.3f}"
        if steps.reynolds_factor:
            factors = f"not turbulent: Rev {steps.reynolds:.0f}, FR {steps.reynolds_factor:.3f}"
        yield "", f"x {steps.pressure_drop_ratio:.3f}, {factors}" + ("; choked" if steps.choked and design.trim else "")
    if noise := point.noise:
        yield "Noise", f"{words.level(noise)} at {words.place(noise, units)} (by source: {words.sources(noise)})"
        if design.command == "noise" and not noise.run:
            yield (
                "",
                f"regime {words.roman(noise.regime)}, with its peak in the pipe at {noise.peak_frequency_hz:.0f} Hz",
            )
        yield from downstream_words.noise_rows(noise, units)


def _capacity(point: PointRecord, units: Units) -> str:
    margin = words.margin(point) if (point.open_share or point.travel or 1) > NEARLY_OPEN else ""
    passes = ", ".join(filter(None, (f"passes {words.open_flow(point, units)}", margin)))
    if point.travel is None:
        return passes
    if not (cv := headline.required_cv(point)):
        return f"fully open, the valve {passes}"
    return f"needs Cv {figure(cv)}, at {100 * point.travel:.0f} % travel; fully open, the valve {passes}"


def _basis_rows(design: Design, units: Units) -> Iterator[Row]:
    if design.characteristic and 0 < len(design.characteristic.installed_gains) <= MAX_GAINS:
        yield "Gain", words.gains(design.characteristic)
    if checked := [point.fatigue for point in design.points if point.fatigue]:
        opened = max(point.fully_open_fatigue_db for point in design.points)
        yield "Pipe fatigue", downstream_words.fatigue(max(checked, key=lambda each: each.credited_db), opened)
    if limiting := words.limiting(design):
        yield "Limited by", limiting + words.of_duty(str(design.governing_point), design, "; the governing duty is {}")
    if listed := "; ".join(_defaults(design, units)):
        yield "Defaults", f"{listed}. The report gives the reason for every chosen value."
    yield "Method", words.method(design)
    if design.iterations:
        solved, cached = words.count(len(design.iterations), "design"), sum(step.cached for step in design.iterations)
        yield "", f"CFD tried {solved}, {cached} of them from the cache."
    if saving := cfd_words.saving(design, units):
        yield "Against 1-D", saving
    if design.verification:
        yield "Verified", verification_words.verdict(design.verification)
    if accuracy := " ".join(filter(None, (words.accuracy(design), words.model_error(design)))):
        yield "Accuracy", accuracy


def _defaults(design: Design, units: Units) -> Iterator[str]:
    trim = design.drilled
    if trim and kind_of(trim).has_plug and design.case.get("trim", {}).get("direction") == "auto":
        yield words.flow_direction(trim)
    for each in design.chosen:
        if each.key.startswith(("limits.", "actuator.")) and each.key in LABELS:
            yield f"{LABELS[each.key].lower()} {units.worded(design.message(each.value))}"
