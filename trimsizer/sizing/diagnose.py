"""Explains a case that no valve meets: finds the best attempt, and changes to the case that are shown to work."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from typing import Any, NamedTuple

from trimsizer.case.faults import CaseError, Fault
from trimsizer.case.model import Case
from trimsizer.case.schema import MAX_STAGES
from trimsizer.results.fatigue import for_heavier_pipe
from trimsizer.sizing.bodies import Room, smallest_size
from trimsizer.sizing.changes import OF_THE_TURNDOWN, Change, changed, likely_changes
from trimsizer.sizing.constraints.base import missed
from trimsizer.sizing.evaluate import Evaluator, PipedValve
from trimsizer.sizing.optimize import Optimum, relaxing
from trimsizer.sizing.other_valves import other_kinds, too_small
from trimsizer.sizing.problem import DesignProblem, Place
from trimsizer.sizing.search import best_valve, sizing_evaluator, solved
from trimsizer.sizing.split_range import split_range
from trimsizer_solvers.protocol import SolverError

MAX_REMEDIES, MAX_TRIALS = 2, 12
ALWAYS_MET = ("flow", "margin", "cage_openness", "last_stage_load")  # a best attempt keeps these if it can


class Remedy(NamedTuple):
    words: str  # what to do
    changes: dict[str, Any]  # by the case's keys
    valve: PipedValve  # the valve that `size` then finds

    def __str__(self) -> str:
        trim, piping = self.valve
        found = f"{trim.stages} stage{'s' * (trim.stages > 1)}"
        found += f" and a cage bore of {trim.inner_diameter * 1e3:.0f} mm" * (trim.shape == "cylindrical")
        if "trim.last_bore" in self.changes:
            found += f", and {trim.last_bore * 1e3:g} mm holes in the last stage"
        if "trim.wall" in self.changes:
            found += f", and walls of up to {max(map(trim.wall_of, range(trim.stages))) * 1e3:g} mm"
        if "valve.outlet_diameter" in self.changes or "pipe.inner_diameter" in self.changes:
            found += f", and an outlet of {piping.outlet_diameter_m * 1e3:.0f} mm"
        is_other_body = self.changes.keys() & {"valve.size", "valve.plug_diameter"}
        if is_other_body and (size := smallest_size(Room.needed_by(trim))):
            found += f". The cage fits a typical NPS {size:g} body"
        return f"{self.words[0].upper()}{self.words[1:]}. A trim then meets every limit, with {found}."


class Diagnosis(NamedTuple):
    attempt: Optimum
    verdict: str
    remedies: Sequence[Remedy]
    other_valves: Sequence[str] = ()  # advice that goes beyond this one valve


def wrong_kind(problem: DesignProblem, evaluator: Evaluator) -> Diagnosis | None:
    """The diagnosis for a flow so small that a cage can be ruled out without a search."""
    if not (advice := too_small(problem.case)):
        return None
    verdict = "No drilled cage suits so small a flow. The smallest cage is shown for reference only: do not build it."
    return Diagnosis(_any_valve(problem, problem.start, evaluator), verdict, (), [advice])


def diagnose(problem: DesignProblem, failure: Optimum, evaluator: Evaluator) -> Diagnosis:
    case = problem.case
    attempt = _best_attempt(problem, failure, evaluator)
    assert attempt.valve
    misses = missed(problem.constraints, evaluator(attempt.valve))
    changes: list[Change] = []

    def singly() -> Iterator[Remedy | None]:
        for change in likely_changes(problem, failure, evaluator, misses):
            if all(change.keys != each.keys for each in changes):
                changes.append(change)
                yield _tried([change], evaluator)

    is_too_wide = bool(case.points[1:] and {each.name for each in misses} & OF_THE_TURNDOWN)
    pair = split_range(evaluator) if is_too_wide else None
    remedies = list(islice(filter(None, islice(singly(), 2 if pair else None)), 1 if pair else MAX_REMEDIES))
    if not (remedies or pair):
        pairs = list(islice(combinations(changes, 2), max(MAX_TRIALS - len(changes), 0)))
        groups = [*pairs, *[changes] * (len(changes) > 2)]
        remedies = list(islice(filter(None, (_tried(group, evaluator) for group in groups)), 1))
    duties = "this duty" if len(case.points) == 1 else "these duties"
    is_capped = failure.stages >= case.given.limits.max_stages < MAX_STAGES
    most = case.given.limits.max_stages
    within = f" with at most {most} stage{'s' * (most > 1)} (limits.max_stages is {most})" if is_capped else ""
    verdict = f"No trim meets {duties}{within}. The best attempt is shown."
    others = [pair] if pair else [] if remedies else [other_kinds(case, attempt.valve.trim, misses)]
    return Diagnosis(attempt, verdict, remedies, others)


def _tried(group: Sequence[Change], evaluator: Evaluator) -> Remedy | None:
    keys = {key: value for change in group for key, value in change.keys.items()}

    def found() -> PipedValve | None:
        try:
            return _valve_for(changed(evaluator.case, keys), evaluator)
        except (CaseError, SolverError):  # the changed case fails, so the change is not a remedy
            return None

    if (valve := found()) and "limits.max_stages" in keys:  # confirm the offered limit, which alters the search
        keys["limits.max_stages"] = valve.trim.stages
        if (valve := found()) and valve.trim.stages != keys["limits.max_stages"]:
            return None
    return valve and Remedy(" and ".join(each.words for each in group).format(stages=valve.trim.stages), keys, valve)


def _valve_for(case: Case, adjusted: Evaluator) -> PipedValve | None:
    """The valve that `size` finds for a changed case."""
    evaluator = sizing_evaluator(case, adjustments=adjusted.adjustments)
    valve = best_valve(evaluator)[1].valve
    if valve and (loud := for_heavier_pipe(evaluator(valve))):
        return best_valve(sizing_evaluator(loud, adjustments=adjusted.adjustments))[1].valve or valve
    return valve


def _best_attempt(problem: DesignProblem, failure: Optimum, evaluator: Evaluator) -> Optimum:
    """The valve that gives up least: one limit if possible, then all the active constraints, then nearly all
    constraints.
    """
    blocking = [each for each in failure.active if each.name not in ALWAYS_MET]
    keyed = [[each.name] for each in blocking if each.key and each.name != "max_travel"]
    nearly_all = [each.name for each in problem.constraints if each.name not in ALWAYS_MET]
    place = failure.bound.place
    for names in (*keyed, [each.name for each in blocking], nearly_all):
        near = replace(relaxing(problem, names, place.stages), max_stages=min(place.stages + 2, problem.max_stages))
        if names and (attempt := solved(_in_one_family(near, place), evaluator, False, place._replace(hole=0))).valve:
            return attempt
    return _any_valve(problem, place, evaluator)


def _in_one_family(problem: DesignProblem, place: Place) -> DesignProblem:
    return replace(problem, directions=[place.direction], last_holes=[problem.last_holes[place.hole]])


def _any_valve(problem: DesignProblem, place: Place, evaluator: Evaluator) -> Optimum:
    """Any valve that can be drilled, whatever limits it misses. Raises CaseError if there is none."""
    loose = _in_one_family(relaxing(problem, [each.name for each in problem.constraints], 1), place)
    for stages in dict.fromkeys((place.stages, problem.min_stages)):
        start = place._replace(hole=0, stages=stages)
        if (attempt := solved(replace(loose, min_stages=stages, max_stages=stages), evaluator, False, start)).valve:
            return attempt
    message = "has dimensions that cannot be drilled: the holes would overlap, or would not fit. Specify fewer of them."
    raise problem.case.origin.error([Fault(("trim",), message)])
