"""The valve and its plates, sized together."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from trimsizer.case.downstream_rules import PLATES, listed_plates
from trimsizer.case.faults import Fault
from trimsizer.case.model import Case
from trimsizer.sizing.constraints import plates as limits
from trimsizer.sizing.downstream.design import MAX_PLATES_FRACTION, PlateDesigner
from trimsizer.sizing.downstream.evaluation import PlateEvaluation, pipe_lengths
from trimsizer.sizing.downstream.given import with_listed_plates, with_plates
from trimsizer.sizing.duties import default_open_flows, design_points, pressure_ratio
from trimsizer.sizing.evaluate import Evaluator
from trimsizer.sizing.objective import PIPE_FACTOR, installation_cost, is_very_large
from trimsizer.sizing.optimize import Optimum, optimize_relaxed
from trimsizer.sizing.piping import Upgrade
from trimsizer.sizing.problem import DesignProblem, design_problem
from trimsizer.sizing.search import sizing_evaluator, solved

MAX_CHOSEN_PLATES = 6
TYPICAL_PLATE_RATIO = 1.5  # of the pressures, for a plate that does not choke
MIN_PLATE_RATIO = 1.15  # below which a plate is not worth its flanges
MAX_REDESIGNS = 3  # of the plates, to suit the valve that they led to
OPENING_ALLOWANCE = 1.03
HEAVIER_PIPES = (Upgrade(1), Upgrade(3))  # after the plates

Effort = Literal["relaxed", "rounded", "polished"]  # a relaxed valve has no real drills, and serves only to compare


class Installation(NamedTuple):
    problem: DesignProblem  # its case has the plates in place
    evaluator: Evaluator
    optimum: Optimum
    pipe_steps: int = 0  # schedule steps above the lightest pipe, after the plates

    @property
    def plate_count(self) -> int:
        return len(self.problem.case.plates)

    @property
    def cost(self) -> float:
        if not (valve := self.optimum.valve):
            return math.inf
        plates = [plate.trim for plate in self.problem.case.plates]
        return installation_cost(valve.trim, plates) + self.pipe_steps * math.log(PIPE_FACTOR)


def useful_counts(designer: PlateDesigner) -> Iterator[int]:
    """The plate counts, largest first, at which each plate takes a useful drop within its part of the noise limit."""
    case = designer.case
    log_ratio = MAX_PLATES_FRACTION * math.log(min(map(pressure_ratio, case.points)))
    most = min(max(round(log_ratio / math.log(TYPICAL_PLATE_RATIO)), 1), MAX_CHOSEN_PLATES)

    def is_useful(count: int, upgrade: Upgrade) -> bool:
        plates = designer.plates(count, default_open_flows(case), 0.0, upgrade, is_strict=True)
        points = with_plates(case, plates).points if plates else ()
        return any(point.conditions.outlet_pressure >= MIN_PLATE_RATIO**count * point.end_pressure for point in points)

    upgrades = (Upgrade(), HEAVIER_PIPES[0]) if _has_free_wall(case) else (Upgrade(),)
    return (count for count in range(most, 0, -1) if any(is_useful(count, each) for each in upgrades))


def _has_free_wall(case: Case) -> bool:
    """Whether a heavier pipe may be chosen, and would help."""
    return bool(case.given.limits.noise and not (case.given.pipe.wall or case.given.downstream.vent))


def best_installation(case: Case, polish: bool = True, near: Optimum | None = None) -> Installation:
    """The best valve, with the plates that the case lists or asks for. Raises CaseError if they do not fit.

    The search starts from `near`, the best valve of a similar case.
    """
    count, listed = case.given.downstream.plates, listed_plates(case.given)
    effort: Effort = "polished" if polish else "rounded"
    if listed:
        found = _sized(with_listed_plates(case), effort, near)
        is_chosen = not (case.given.pipe.inner_diameter or listed[0].pipe_diameter)
        bore = _too_wide(found) if is_chosen else 0.0
        if not bore and (case.given.pipe.wall or _has_strong_pipes(found)):
            return found
        return _sized(with_listed_plates(case, bore, _open_flows(found)), effort)
    if not count:
        return _sized(case, effort, near)
    designer = PlateDesigner(case)
    if isinstance(count, int):
        best = _matched_installation(designer, count, "relaxed", near)
    else:
        best = _best_count(designer, near)
    best = best and _in_best_pipe(designer, best)
    if count == "auto" and (not best or _is_better_alone(case, best)):
        return _sized(case, effort)
    if not best:
        message = (
            "do not fit the pipe: it has no room for enough holes to pass the flow within the limits. Widen it, or"
            " leave its size out."
        )
        raise case.origin.error([Fault(PLATES, message)])
    if not best.optimum.valve:
        return best
    return _matched_installation(designer, best.plate_count, effort, best.optimum, best.pipe_steps) or _sized(
        best.problem.case, effort
    )


def _is_better_alone(case: Case, best: Installation) -> bool:
    """Whether the valve is better without plates.

    A very large cage never is, since plates are asked for to avoid one.
    """
    if best.plate_count > 1 and best.optimum.valve:
        return False
    alone = _sized(case, "relaxed", best.optimum)
    if not alone.optimum.valve:
        return False
    return alone.cost <= best.cost and not (best.optimum.valve and is_very_large(alone.optimum.valve.trim))


def _best_count(designer: PlateDesigner, near: Optimum | None) -> Installation | None:
    """Reduce the plate count while the cost falls. If the largest count misses the limits, try a single plate."""
    best = None
    for count in useful_counts(designer):
        if best and not best.optimum.valve and count > 1:
            continue
        found = _matched_installation(designer, count, "relaxed", best.optimum if best else near)
        if best and found and found.cost >= best.cost:
            break
        best = found or best
    return best


def _in_best_pipe(designer: PlateDesigner, best: Installation) -> Installation:
    """A heavier pipe after the plates lets them take more of the drop, and the valve be louder."""
    for steps in range(1, len(HEAVIER_PIPES) + 1) if _has_free_wall(designer.case) else ():
        if best.optimum.valve and all(each.name != "noise" for each in best.optimum.active) and steps > 1:
            break
        found = _matched_installation(designer, best.plate_count, "relaxed", best.optimum, steps)
        if found and found.cost < best.cost:
            best = found
        elif best.optimum.valve:
            break
    return best


def _matched_installation(
    designer: PlateDesigner, count: int, effort: Effort, near: Optimum | None, pipe_steps: int = 0
) -> Installation | None:
    """Size plates and valve in turn, until the plates and pipes withstand the open valve's flow, and no plate is
    narrower than the valve's pipe.
    """
    case = designer.case
    open_flows: Sequence[float] = default_open_flows(case)
    min_bore, found, upgrade = 0.0, None, (Upgrade(), *HEAVIER_PIPES)[pipe_steps]
    for _ in range(MAX_REDESIGNS):
        if not (plates := designer.plates(count, open_flows, min_bore, upgrade)):
            break
        found = _sized(with_plates(case, plates, open_flows=open_flows), effort, near)._replace(pipe_steps=pipe_steps)
        if not found.optimum.valve:
            break
        rated = found.evaluator.at(found.problem.case.points)(found.optimum.valve)
        is_strong = limits.stress().is_met(PlateEvaluation.after(rated))
        if is_strong and (case.given.pipe.wall or _has_strong_pipes(found)) and not _too_wide(found):
            break
        min_bore, near = max(min_bore, _too_wide(found)), found.optimum
        open_flows = list(map(max, open_flows, _open_flows(found)))
    return found


def _open_flows(found: Installation) -> list[float]:
    """What the valve passes fully open at each duty, and a little more."""
    assert found.optimum.valve
    rated = found.evaluator.at(found.problem.case.points)(found.optimum.valve)
    return [OPENING_ALLOWANCE * duty.opened.mass_flow for duty in rated.duties]


def _has_strong_pipes(found: Installation) -> bool:
    if not found.optimum.valve:
        return True
    rated = found.evaluator.at(found.problem.case.points)(found.optimum.valve)
    return all(length.required_wall <= length.wall for length in pipe_lengths(rated))


def _too_wide(found: Installation) -> float:
    """The bore of the valve's pipe if it is wider than the first plate, and otherwise zero."""
    bore = found.optimum.valve.piping.pipe_inner_diameter_m if found.optimum.valve else 0.0
    return bore * (bore > found.problem.case.plates[0].pipe_diameter + 1e-9)


def _sized(case: Case, effort: Effort, near: Optimum | None = None) -> Installation:
    problem, evaluator, start = design_problem(case), sizing_evaluator(case), None
    if near and near.valve and near.family.last_hole in problem.last_holes:
        place = near.bound.place._replace(hole=problem.last_holes.index(near.family.last_hole), pipe=0)
        start = place if problem.has(place) else None
    if effort == "relaxed":
        return Installation(problem, evaluator, optimize_relaxed(problem, evaluator.at(design_points(case)), start))
    return Installation(problem, evaluator, solved(problem, evaluator, effort == "polished", start))
