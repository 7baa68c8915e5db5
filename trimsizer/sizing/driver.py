"""`size` and `rate`."""

import os

from trimsizer.case.given_trim import given_trim
from trimsizer.case.loading import require
from trimsizer.case.model import Case
from trimsizer.design import Design
from trimsizer.sizing.appraisal import appraised
from trimsizer.sizing.assembly import Draft
from trimsizer.sizing.brief import brief_for
from trimsizer.sizing.cfd_settings import cfd_settings, mesh_errors
from trimsizer.sizing.choices import sizing_choices
from trimsizer.sizing.flow_records import iteration_record
from trimsizer.sizing.operation import operate
from trimsizer.sizing.quietening import Trade, quietened
from trimsizer.sizing.refinement import refine
from trimsizer.sizing.selection import Selection, fewest_stages
from trimsizer.sizing.tuning import settled
from trimsizer_solvers.registry import find_solver


def size(case: Case, solver: str = "auto", *, cache: str | os.PathLike[str] | None = None) -> Design:
    """The trim with the fewest stages, and then the smallest diameter, that meets every duty and limit of the case.

    If none does, the design is the best attempt: `passed` is False, and `advice` says what to change.
    CFD solutions are kept in the folder `cache`, by default runs/cfd, and are not computed twice.
    Raises CaseError if the case lacks something, and SolverError if the solver fails or is missing.
    """
    require(case, "size")
    engine = find_solver(solver, cfd_settings(case, cache), case.model)
    trade = one_d_design(case)
    with mesh_errors(case):
        refined = refine(trade.chosen, engine)
    final = refined.candidate
    draft = Draft("size", case)
    draft.warn(None, refined.warnings)
    draft.chosen += sizing_choices(final.brief, final.trim)
    draft.parts["iterations"] = [iteration_record(step, final.trim) for step in refined.steps]
    draft.parts["alternatives"] = list(trade.alternatives)
    return appraised(draft, final.selection, final.operations, engine, final.brief.model, final.brief.upgrade)


def rate(case: Case, solver: str = "auto", *, cache: str | os.PathLike[str] | None = None) -> Design:
    """What the case's own trim passes, with its noise and its checks. The rest is as for `size`."""
    require(case, "rate")
    trim, model = given_trim(case.given.trim), case.model
    engine = find_solver(solver, cfd_settings(case, cache), model)
    assert trim is not None
    with mesh_errors(case):
        operations = [operate(trim, p, model, engine.solve(trim, p.gas, p.conditions)) for p in case.points]
    return appraised(Draft("rate", case), Selection(trim), operations, engine, model)


def one_d_design(case: Case) -> Trade:
    plain = settled(brief_for(case), lambda brief: fewest_stages(brief, case.given.limits.max_stages))
    assert plain is not None
    return quietened(plain)
