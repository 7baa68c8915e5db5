"""Builds the complete `Design` from a valve evaluated at each duty."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from trimsizer.design import Design, PointRecord, SolverRecord
from trimsizer.results.accuracy import add_calibration
from trimsizer.results.body import add_body
from trimsizer.results.checks import Finding, findings
from trimsizer.results.choices import default_choices
from trimsizer.results.downstream import add_plates, flow_range, plate_stages
from trimsizer.results.draft import Draft
from trimsizer.results.first_row import first_row_warning
from trimsizer.results.flow_records import cfd_record, jet_record, row_records, stage_records, trim_record
from trimsizer.results.hydrates import add_hydrate_checks
from trimsizer.results.noise_notes import add_noise_notes
from trimsizer.results.open_gaps import add_baffle_note, open_gaps
from trimsizer.results.pipe import add_pipe
from trimsizer.results.sensitivity import sensitivity
from trimsizer.results.sleeve_records import material_record, plate_records, sleeve_records
from trimsizer.results.stroke import Coefficients
from trimsizer.results.suitability import add_requirements, add_trim_material
from trimsizer.results.valve_noise import valve_noise
from trimsizer.sizing.constraints import constraints, flow_margin
from trimsizer.sizing.constraints.base import Constraint
from trimsizer.sizing.constraints.velocity import exit_energy
from trimsizer.sizing.downstream.evaluation import PlateEvaluation
from trimsizer.sizing.evaluate import DutyFlow, Evaluation, Evaluator, ModelError, PipedValve
from trimsizer_noise import CV_PER_KV
from trimsizer_noise.flow_coefficient import matching_xt
from trimsizer_solvers.orifice.validity import range_warnings
from trimsizer_solvers.protocol import FlowResult, Solver

BODY_KEYS = {
    *("outlet_diameter", "size", "pressure_class", "material", "plug_diameter", "cage_diameter", "stroke"),
    *("design_pressure", "design_temperature", "min_design_temperature"),
}


def recorded(
    draft: Draft,
    valve: PipedValve,
    evaluator: Evaluator,
    solver: Solver,
    cells: Mapping[str, FlowResult],
    verdict: str | None = None,
) -> Design:
    """Build the design.

    `cells` is the solver's periodic cell at each duty; `verdict` opens the verdict of a failed search.
    """
    case, trim, sizing = draft.case, valve.trim, draft.command == "size"
    evaluator = evaluator.at(case.points)  # so that no figure depends on the valves that were tried before
    evaluation, margin = evaluator(valve), flow_margin(case, sizing)
    governing, by_cfd = evaluation.governing, any(cell.cfd for cell in cells.values())

    draft.assumptions += [*solver.assumptions, *_assumptions(evaluation, by_cfd)]
    draft.versions |= solver.versions
    add_calibration(draft, evaluation, by_cfd)
    draft.chosen += default_choices(case, trim, sizing)
    draft.warn(None, _warnings(draft, evaluation))
    coefficients = Coefficients(valve, case)
    records = [
        _add_point(draft, duty, evaluator, valve, coefficients, cells[duty.point.name]) for duty in evaluation.duties
    ]
    at_part_load = evaluator.at(case.part_loads)(valve).duties if case.part_loads else ()
    over_range = replace(evaluation, duties=[*evaluation.duties, *at_part_load])
    _add_checks(draft, constraints(case, sizing), over_range, by_cfd)
    bore = valve.piping.pipe_inner_diameter_m
    plates = add_plates(draft, PlateEvaluation.after(evaluation), bore) if case.plates else plate_records(evaluation)
    add_trim_material(draft)
    body = add_body(draft, valve)
    pipe = add_pipe(draft, evaluation)
    add_hydrate_checks(draft, enforced=True)
    draft.warn(*first_row_warning(evaluation, evaluator))
    add_baffle_note(draft, trim)
    add_noise_notes(draft, valve.piping)
    add_requirements(draft)
    rated = next(record for record in records if record.name == governing.point.name)
    return draft.finish(
        verdict if draft.missed else None,
        solver=SolverRecord(name=solver.name, description=solver.description, cfd_solves=solver.cfd_solves),
        trim=trim_record(trim),
        piping=valve.piping,
        pipe=pipe,
        flow_range=flow_range(case),
        governing_point=governing.point.name if governing.point.flow else None,
        margin=margin if governing.point.flow else None,
        characteristic=None if trim.plate_diameter else coefficients.characteristic(rated.cv or 0.0, records),
        sleeves=sleeve_records(over_range),
        plates=plates,
        material=material_record(case),
        body=body,
        sensitivity=sensitivity(evaluation, evaluator, records, by_cfd),
    )


def _add_checks(draft: Draft, listed: Sequence[Constraint], evaluation: Evaluation, by_cfd: bool) -> None:
    """Add the checks.

    A given trim is checked as calculated, and misses within the model's uncertainty are only advisory.
    """
    enforced = [each for each in listed if each.enforced]
    draft.add_findings(findings(enforced, evaluation))
    draft.add_findings(findings((each for each in listed if not each.enforced), evaluation.nominal), enforced=False)
    if draft.command == "rate" and not by_cfd and draft.case.given.limits.model_error is None:
        missed = {(check.name, check.point) for check in draft.checks if not check.passed}
        cautious = replace(evaluation, error=ModelError.of(draft.case))
        for check, explanation in findings((each for each in enforced if each.searched), cautious):
            if not check.passed and (check.name, check.point) not in missed:
                near = check.model_copy(update={"title": f"{check.title} within the model's uncertainty"})
                draft.add_findings([Finding(near, explanation)], enforced=False)


def _assumptions(evaluation: Evaluation, by_cfd: bool) -> Iterator[str]:
    if evaluation.trim.shape == "cylindrical":
        yield (
            "The valve is modelled as parallel rows of holes between the cage bore and the gallery around the cage,"
            " followed by the outlet and the pipe. The body is taken as axisymmetric with sharp corners, and leakage"
            " is ignored."
        )
    if evaluation.trim.plate_diameter:
        yield (
            "Fixed plates do not control the flow, so flow, Mach numbers and noise follow from each duty's pressures."
            " The jets of each plate are assumed to spread over the whole pipe, and each plate to be simply supported"
            " at its rim."
        )
    else:
        yield (
            "Pressures, Mach numbers and noise are calculated at each duty's own travel, with the plug covering the"
            " rows that the duty does not need. The stage figures are for the fastest row of holes, and the limits"
            " are checked in every row."
        )
    if by_cfd:
        yield (
            "CFD solved one repeating cell of the hole pattern with the trim fully open. The 1-D model was adjusted"
            " to match that solution, and then used for the whole valve at each duty's travel. The limits are checked"
            " with no allowance for model uncertainty."
        )
    if not evaluation.trim.has_full_rows:
        yield (
            "A hole in a partly drilled row is assumed to pass the same flow as one in a uniform pattern of the same"
            " open area. Rows with only a few holes have not been checked by CFD or by test, so the Cv curve is"
            " approximate at low travel."
        )


def _warnings(draft: Draft, evaluation: Evaluation) -> Iterator[str]:
    trim, given = evaluation.trim, draft.case.given
    unused = [f"valve.{key}" for key in sorted(given.valve.model_fields_set - BODY_KEYS)]
    unused += [f"service.{key}" for key in ("xt", "fl") if any(getattr(duty, key) for duty in given.service)]
    if unused:
        yield (
            "Data that describe a catalogue valve were ignored, because this calculation is for a drilled trim"
            f" ({', '.join(unused)})."
        )
    if trim.shape == "planar" and not trim.plate_diameter:
        yield (
            "No diameter was given for these flat plates (trim.plate_diameter), so their fit in the pipe was not"
            " checked. For the strength check they are assumed to span the pipe."
        )
    if trim.plate_diameter and draft.command == "size" and (given.trim.rows or given.trim.length):
        yield (
            "The number of rows and the drilled length were ignored (trim.rows, trim.length), because flat plates are"
            " sized as round plates that fit the pipe."
        )


def _add_point(
    draft: Draft, duty: DutyFlow, evaluator: Evaluator, valve: PipedValve, coefficients: Coefficients, cell: FlowResult
) -> PointRecord:
    (point, opened, running), trim = duty, valve.trim
    network, p1, p2 = evaluator.networks[point.name], point.conditions.inlet_pressure, opened.conditions.outlet_pressure
    noise, noise_warnings = valve_noise(draft, duty, network, valve)
    warnings = [*(cell.warnings if cell.cfd else range_warnings(trim, running.mean.stages)), *noise_warnings]
    cv = network.adjustment.flow * coefficients.at(1.0)
    if cell.cfd:
        draft.versions["gmsh"] = cell.cfd.mesh.gmsh_version
    draft.assumptions += [draft.about(point.name, sentence) for sentence in cell.assumptions]
    return draft.add_point(
        point,
        warnings,
        mass_flow_kg_s=opened.mass_flow,
        cell_mass_flow_kg_s=cell.cell_mass_flow,
        cv=cv,
        kv=cv / CV_PER_KV,
        xt=matching_xt(cv, opened.mass_flow, p1, p2, point.density(p1), point.stream.at(p1).gamma),
        travel=None if trim.plate_diameter else trim.travel_for(running.share),
        open_share=running.share,
        travel_cv=network.adjustment.flow * coefficients.at(running.share),
        cage_mach=running.bore_mach if trim.shape == "cylindrical" else None,
        kinetic_energy_pa=exit_energy(running),
        stages=stage_records(running.fastest),
        rows=row_records(running, valve.valve),
        vena_contracta=jet_record(running.fastest.vena_contracta),
        cfd=cell.cfd and cfd_record(cell),
        **noise,
        plates=plate_stages(point, running.mass_flow),
        open_gaps=open_gaps(draft, duty, network, valve),
    )
