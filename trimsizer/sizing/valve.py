"""The best valve for a case whose downstream plates, if it has any, are in place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from trimsizer.case.faults import Fault
from trimsizer.case.model import Case, Point
from trimsizer.rating.constraint import Constraint
from trimsizer.rating.duties import design_points
from trimsizer.rating.evaluation import Evaluator, PipedValve
from trimsizer.rating.piping import pipe_choices
from trimsizer.sizing.limits import constraints
from trimsizer.sizing.optimise.search import Branch, Search
from trimsizer_solvers.orifice.compressible import choked_flux

Effort = Literal["quick", "full"]  # a quick search takes the first real valve that it finds in the best layout
LAYOUTS = {"quick": 40, "full": 90}  # the most that a search tries for each start, which bounds its time


@dataclass(frozen=True)
class Sized:
    evaluator: Evaluator  # for every duty
    search: Search
    branch: Branch  # that of the valve, or else the one that came nearest to the limits
    valve: PipedValve | None  # None if no valve meets them

    @property
    def case(self) -> Case:
        return self.evaluator.case

    @property
    def active(self) -> list[Constraint]:
        """The constraints that limit the design, or rule it out."""
        return self.branch.relaxed.active


def best_valve(evaluator: Evaluator, effort: Effort = "full", limits: Sequence[Constraint] | None = None) -> Sized:
    """Search for the design cases only, check the valve at every duty, and repeat with the duty that it misses most.

    `limits` replaces the case's constraints. Raises CaseError if no drill fits the sizes that the case gives, or if its
    outlet cannot pass the flow.
    """
    case = evaluator.case
    _check_the_outlet(case)
    if limits is None:
        limits = constraints(case, sizing=True)
    starts = evaluator.kind.starts(case, pipe_choices(case))
    points = design_points(case)
    while True:
        search = Search(starts, limits, evaluator.at(points), LAYOUTS[effort] * len(starts))
        branch = search.best_real(is_quick=effort == "quick")
        if not (branch and branch.real):
            return Sized(evaluator, search, search.nearest, None)
        others = [point for point in case.checked_points if point not in points]
        worst = _most_missed(evaluator.at(others), branch.relaxed.model.hard, branch.real.valve)
        if not worst:
            return Sized(evaluator, search, branch, branch.real.valve)
        points = [*points, worst]


def _most_missed(evaluator: Evaluator, limits: Sequence[Constraint], valve: PipedValve) -> Point | None:
    if not evaluator.points:
        return None
    found = evaluator(valve)
    misses = [(each.violation(value), value.point) for each in limits for value in each.worst(found) if value.point]
    violation, name = max(misses)
    return next(point for point in evaluator.points if point.name == name) if violation > 0 else None


def _check_the_outlet(case: Case) -> None:
    """Raise CaseError if the outlet could not pass a duty even when choked at the full inlet pressure."""
    area = math.pi / 4 * (case.given.valve.outlet_diameter or math.inf) ** 2
    for point in case.points:
        inlet = point.conditions.inlet_pressure
        if area * choked_flux(inlet, point.stream.at(inlet)) < (point.flow or 0.0):
            message = f"cannot pass {point.flow:.4g} kg/s even with no trim ahead of it. Widen it, or leave it out."
            raise case.origin.error([Fault(("valve", "outlet_diameter"), message)])
