"""Adds the valves that CFD tried to a result."""

import math

from trimsizer.design import IterationRecord
from trimsizer.results.alternatives import fault_keys
from trimsizer.results.draft import Draft
from trimsizer.results.flow_records import estimate_record
from trimsizer.sizing.cfd.loop import Outcome
from trimsizer.sizing.cfd.trial import Solve, Trial
from trimsizer_solvers.messages import Template


def add_trials(draft: Draft, outcome: Outcome) -> None:
    solved = [trial for trial in outcome.trials if trial.solutions and not trial.failure]
    draft.parts["iterations"] = [_iteration(trial, outcome) for trial in solved]
    unsolved = len(outcome.trials) - len(solved)
    if unsolved:
        draft.warn_maker(
            None, [f"CFD could not solve {unsolved} of the designs that it tried, so a cheaper valve may exist."]
        )
    is_confirmed = not outcome.trial.misses()
    if not is_confirmed and len(outcome.trials) > 1:
        draft.warn_maker(
            None, [f"CFD confirmed none of the {len(outcome.trials)} designs tried, so the closest is shown."]
        )
    if outcome.exhausted_key:
        sought = "a cheaper valve" if is_confirmed else "a valve that meets the limits"
        sentence = Template("The design by CFD ended at its budget, and more may find {}[ (raise {})].")
        draft.closing_advice.append(sentence.format(sought, outcome.exhausted_key))


def _iteration(trial: Trial, outcome: Outcome) -> IterationRecord:
    """Record one design, fully open at its governing duty: as it was predicted, and as CFD found it."""
    trim = trial.valve.trim
    point = next(each for each in trial.case.points if each.name == trial.lead)
    predicted, found = (each.at([point])(trial.valve).duties[0].opened for each in (trial.designed_by, trial.judge))
    last = trial.sector or Solve("cell" if trial.cells else "coarse cell", point.name)
    details = [flow.cfd for flow in trial.solutions.values() if flow.cfd]
    detail = trial.solutions[last].cfd
    assert detail
    limit, ratio = trial.worst_limit()
    return IterationRecord(
        bores_m=list(trim.bores),
        cells_around=trim.cells_around,
        rows=trim.rows,
        inner_diameter_m=trim.inner_diameter,
        mass_flow_kg_s=found.mass_flow,
        predicted=estimate_record(predicted.mean),
        solved=estimate_record(found.mean),
        point=point.name,
        faults=fault_keys(trial.misses()),
        confirmed=not (trial.foreseen or trial.misses()),
        returned=trial is outcome.trial,
        cached=all(each.cached for each in details),
        fields_file=str(detail.fields_file),
        extent=last.domain,
        total_holes=sum(trim.stage_holes),
        outer_diameter_m=trim.outer_diameter,
        cost=math.exp(trial.cost - outcome.one_d.cost),
        worst_limit=limit.title,
        worst_ratio=ratio,
    )
