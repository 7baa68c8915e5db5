"""`size` and `rate`."""

import math

from trimsizer.case.given_trim import given_trim
from trimsizer.case.loading import require
from trimsizer.case.model import Case, Point
from trimsizer.design import (
    Choice,
    Design,
    PipingRecord,
    SolverRecord,
    StageRecord,
    TrimRecord,
    VenaContractaRecord,
)
from trimsizer.sizing.assembly import Draft
from trimsizer.sizing.brief import brief_for, sizing_choices, sleeve_choices
from trimsizer.sizing.cage import cage_mach, cage_warnings, open_end_limit
from trimsizer.sizing.checks import flow_findings, outlet_head_findings, trim_findings
from trimsizer.sizing.noise_inputs import trim_inputs
from trimsizer.sizing.noise_record import predict_noise
from trimsizer.sizing.piping import choose_piping
from trimsizer.sizing.search import MOST_EXCESS
from trimsizer.sizing.selection import Selection, fewest_stages
from trimsizer_geometry import Trim
from trimsizer_noise import CV_PER_KV
from trimsizer_noise.flow_coefficient import N6, matching_xt
from trimsizer_solvers.orifice import effective_area
from trimsizer_solvers.protocol import FlowResult, Solver
from trimsizer_solvers.registry import find_solver


def size(case: Case, solver: str = "auto") -> Design:
    """The trim with the fewest stages, and then the smallest diameter, that meets the case's duty.

    If none does, the design is the best attempt: `passed` is False, and `advice` says what to change.
    Raises CaseError if the case lacks something, and SolverError if the solver fails or is missing.
    """
    require(case, "size")
    engine = find_solver(solver)
    brief = brief_for(case)
    selection = fewest_stages(brief, case.given.limits.max_stages)
    return _design("size", case, selection, engine, sizing_choices(case.given.trim, brief, selection.trim))


def rate(case: Case, solver: str = "auto") -> Design:
    """What the case's own trim passes, with its noise and its checks. Raises as `size` does."""
    require(case, "rate")
    trim = given_trim(case.given.trim)
    assert trim is not None
    return _design("rate", case, Selection(trim), find_solver(solver), [])


def _design(command: str, case: Case, selection: Selection, solver: Solver, chosen: list[Choice]) -> Design:
    trim, limits = selection.trim, case.given.limits
    flows = [solver.solve(trim, point.gas, point.conditions) for point in case.points]
    running = [_running_flow(point, trim, flow) for point, flow in zip(case.points, flows, strict=True)]
    piping, standard_sizes = choose_piping(case, running, trim.inner_diameter)

    draft = Draft(command, case, assumptions=list(solver.assumptions))
    if unused := sorted(case.given.valve.model_fields_set - {"outlet_diameter"}):
        draft.warnings.append(f"`{command}` does not use valve.{', valve.'.join(unused)}; `noise` and `cv` do.")
    draft.add_findings(trim_findings(trim, limits))
    for point, flow in zip(case.points, flows, strict=True):
        _add_point(draft, point, trim, flow, piping)
    verdict = None
    if selection.mend and draft.advice:
        verdict = f"No trim meets this duty: {selection.binding} binds. The best attempt is shown."
        draft.advice = [selection.mend]
    draft.add_noise_findings(piping)
    draft.assumptions.append(
        "Pressures and Mach numbers are those of the fully open trim. Noise is that of the duty, with the piston"
        " covering the rows that it does not need. The sleeves' strength is not checked."
    )
    return draft.finish(
        verdict,
        solver=SolverRecord(name=solver.name, description=solver.description, cfd_solves=solver.cfd_solves),
        trim=_trim_record(trim),
        piping=piping,
        chosen=[*chosen, *sleeve_choices(case.given.trim, trim), *standard_sizes],
    )


def _running_flow(point: Point, trim: Trim, flow: FlowResult) -> float:
    return min(point.flow or math.inf, flow.cell_mass_flow * trim.cells)


def _add_point(draft: Draft, point: Point, trim: Trim, flow: FlowResult, piping: PipingRecord) -> None:
    capacity = flow.cell_mass_flow * trim.cells
    travel = _running_flow(point, trim, flow) / capacity
    noise, noise_warnings = predict_noise(trim_inputs(trim, flow, travel, point, draft.case.given, piping))
    warnings = [*flow.warnings, *cage_warnings(trim, point, capacity), *noise_warnings]
    if draft.command == "size" and (excess := 1 / travel - 1) > MOST_EXCESS:
        warnings.append(
            f"Whole cells leave the trim passing {excess:.1%} more than the duty. A smaller trim.last_bore would"
            " make the step finer."
        )
    if trim.rows > 1 and travel * trim.rows < 1:
        warnings.append("The duty opens less than one row of holes, so the valve will control it poorly.")
    p1, p2 = point.conditions.inlet_pressure, point.conditions.outlet_pressure
    cv = math.sqrt(2) * effective_area(trim) / N6
    jet = flow.vena_contracta
    record = draft.add_point(
        point,
        warnings,
        mass_flow_kg_s=capacity,
        cell_mass_flow_kg_s=flow.cell_mass_flow,
        cv=cv,
        kv=cv / CV_PER_KV,
        xt=matching_xt(cv, capacity, p1, p2, point.density(p1), point.stream.at(p1).gamma),
        travel=travel,
        cage_mach=cage_mach(trim, point, capacity),
        stages=[
            StageRecord(
                inlet_pressure_pa=stage.inlet_pressure,
                outlet_pressure_pa=stage.outlet_pressure,
                mach=stage.mach,
                choked=stage.choked,
                jet_mach=stage.jet_mach,
                reynolds=stage.reynolds,
                discharge_coefficient=stage.discharge_coefficient,
            )
            for stage in flow.stages
        ],
        vena_contracta=VenaContractaRecord(
            pressure_pa=jet.pressure,
            temperature_k=jet.temperature,
            sound_speed_m_s=jet.sound_speed,
            mach=jet.mach,
        ),
        noise=noise,
    )
    draft.add_findings(flow_findings(record, draft.case.given.limits, open_end_limit(trim, point)))
    draft.add_findings(outlet_head_findings(point, trim, noise.mass_flow_kg_s, piping))


def _trim_record(trim: Trim) -> TrimRecord:
    return TrimRecord(
        bores_m=list(trim.bores),
        inner_diameter_m=trim.inner_diameter,
        outer_diameter_m=trim.outer_diameter,
        cells_around=trim.cells_around,
        rows=trim.rows,
        holes_per_stage=trim.holes_per_stage,
        cells=trim.cells,
        length_m=trim.length,
        wall_m=trim.wall,
        gap_m=trim.gap,
        fillet_ratio=trim.fillet_ratio,
        row_pitch_m=trim.row_pitch,
        ligaments_m=[trim.ligament(stage) for stage in range(trim.stages)],
        shape=trim.shape,
        direction=trim.direction,
    )
