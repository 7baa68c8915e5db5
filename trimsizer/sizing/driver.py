"""The entry points `size` and `rate`."""

import os
from dataclasses import replace

from trimsizer.case.given_trim import given_trim
from trimsizer.case.loading import require
from trimsizer.case.model import Case
from trimsizer.design import Design
from trimsizer.results.design import recorded
from trimsizer.results.draft import Draft
from trimsizer.results.fatigue import for_heavier_pipe
from trimsizer.results.sized import add_search, add_trials, add_ways
from trimsizer.sizing.cfd_settings import cfd_settings, mesh_errors
from trimsizer.sizing.diagnose import Diagnosis, diagnose, wrong_kind
from trimsizer.sizing.downstream.given import rated_with_plates, with_listed_plates
from trimsizer.sizing.downstream.installation import best_installation
from trimsizer.sizing.evaluate import Evaluator, PipedValve
from trimsizer.sizing.optimize import Optimum
from trimsizer.sizing.other_valves import too_small
from trimsizer.sizing.piping import PipeChoice, trim_width
from trimsizer.sizing.problem import DesignProblem, design_problem
from trimsizer.sizing.search import sizing_evaluator
from trimsizer_solvers.protocol import Solver
from trimsizer_solvers.registry import CFD_SOLVERS, find_solver


def size(
    case: Case, solver: str = "auto", *, cache: str | os.PathLike[str] | None = None, sector: bool = False
) -> Design:
    """The cheapest trim, in stages, holes, metal and size, that meets every duty and limit of the case.

    If none does, the design is the best attempt: `passed` is False, and `advice` says what to change.
    With `sector`, CFD also confirms it as a whole valve, and the result holds that verification.
    CFD solutions are kept in the folder `cache`, by default runs/cfd, and are not computed twice.
    Raises CaseError if the case lacks something, and SolverError if the solver fails or is missing.
    """
    require(case, "size")
    engine = find_solver(solver, cfd_settings(case, cache), case.model)
    if sector:
        from trimsizer.verification.whole_valve import WholeValve

        WholeValve(case, engine)  # raises before the search if no sector can be solved
    problem, evaluator, optimum, diagnosis = _searched(case)
    draft = Draft("size", problem.case, explains_misses=not too_small(case))
    draft.warn(None, getattr(engine, "notices", ()))
    whole_valve = WholeValve(draft.case, engine) if sector else None
    optimum, verdict = (diagnosis.attempt, diagnosis.verdict) if diagnosis else (optimum, None)
    assert optimum.valve
    if draft.explains_misses:
        add_ways(draft, case, optimum, evaluator, is_met=not diagnosis)
    if engine.name not in CFD_SOLVERS:
        add_search(draft, problem, optimum, evaluator, diagnosis)
        cells = {p.name: engine.solve(optimum.valve.trim, p.gas, p.conditions) for p in draft.case.points}
        return recorded(draft, optimum.valve, evaluator, engine, cells, verdict)

    from trimsizer.sizing.cfd_loop import Trial, confirm

    with mesh_errors(case):
        outcome = confirm(problem, Trial(optimum, optimum.valve, evaluator), engine, whole_valve, not diagnosis)
    trial = outcome.trial
    add_search(draft, problem, trial.optimum, trial.designed_by, diagnosis if trial.misses else None)
    add_trials(draft, outcome)
    design = recorded(draft, trial.valve, trial.evaluator, engine, trial.cells, verdict)
    return _with_plates_solved(whole_valve.attached(design) if whole_valve else design, engine, cache)


def _searched(case: Case) -> tuple[DesignProblem, Evaluator, Optimum, Diagnosis | None]:
    if too_small(case):
        case = with_listed_plates(case)
        problem, evaluator = design_problem(case), sizing_evaluator(case)
        diagnosis = wrong_kind(problem, evaluator)
        assert diagnosis
        return problem, evaluator, diagnosis.attempt, diagnosis
    problem, evaluator, optimum, _ = best_installation(case)
    if not optimum.valve:
        return problem, evaluator, optimum, diagnose(problem, optimum, evaluator)
    if loud := for_heavier_pipe(evaluator(optimum.valve)):
        heavier = best_installation(replace(case, pipe_sound_power=loud.pipe_sound_power))
        if heavier.optimum.valve:
            problem, evaluator, optimum, _ = heavier
    return problem, evaluator, optimum, None


def _with_plates_solved(design: Design, engine: Solver, cache: str | os.PathLike[str] | None) -> Design:
    """A CFD run also solves the planar cell of each plate after the valve."""
    if engine.name not in CFD_SOLVERS or not design.downstream_plates:
        return design
    from trimsizer.verification.driver import verify

    return verify(design, engine.name, plates=True, cache=cache)


def rate(case: Case, solver: str = "auto", *, cache: str | os.PathLike[str] | None = None) -> Design:
    """Calculate the flow, noise and checks of the trim that the case gives. The other arguments are as for `size`."""
    require(case, "rate")
    trim = given_trim(case.given.trim, case.given.valve)
    assert trim is not None
    draft = Draft("rate", case := rated_with_plates(case, trim, trim_width(trim)))
    engine = find_solver(solver, cfd_settings(case, cache), case.model)
    draft.warn(None, getattr(engine, "notices", ()))
    with mesh_errors(case):
        cells = {point.name: engine.solve(trim, point.gas, point.conditions) for point in case.points}
    capacities = (cell.cell_mass_flow * trim.cells for cell in cells.values())
    flows = [min(point.flow or most, most) for point, most in zip(case.points, capacities, strict=True)]
    piping, choices = PipeChoice(case, flows).for_width(trim_width(trim))
    evaluator = sizing_evaluator(case, case.given.limits.model_error or 0.0)
    if loud := for_heavier_pipe(evaluator(PipedValve(trim, piping))):
        piping, choices = PipeChoice(loud, flows).for_width(trim_width(trim))
    draft.chosen += choices
    if engine.name in CFD_SOLVERS:
        from trimsizer.sizing.adjustments import cell_adjustment

        adjustments = {point.name: cell_adjustment(case, point, trim, cells[point.name]) for point in case.points}
        evaluator = sizing_evaluator(case, 0.0, adjustments)
    return _with_plates_solved(recorded(draft, PipedValve(trim, piping), evaluator, engine, cells), engine, cache)
