"""The best valve for a whole case, however many duties it has."""

from collections.abc import Mapping
from dataclasses import replace

from trimsizer.case.model import Case
from trimsizer.sizing.constraints import sizing_error
from trimsizer.sizing.constraints.base import missed
from trimsizer.sizing.duties import design_points
from trimsizer.sizing.evaluate import Evaluator, ModelError
from trimsizer.sizing.optimize import Optimum, optimize
from trimsizer.sizing.problem import DesignProblem, Place, design_problem
from trimsizer_solvers.network import Adjustment


def sizing_evaluator(
    case: Case, multiple: float | None = None, adjustments: Mapping[str, Adjustment] | None = None
) -> Evaluator:
    """An evaluator that allows for `multiple` times the model's uncertainty, or by default as much as the case asks."""
    return Evaluator(case, sizing_error(case) if multiple is None else ModelError.of(case, multiple), adjustments)


def best_valve(evaluator: Evaluator, polish: bool = True) -> tuple[DesignProblem, Optimum]:
    problem = design_problem(evaluator.case)
    return problem, solved(problem, evaluator, polish)


def solved(problem: DesignProblem, evaluator: Evaluator, polish: bool = True, start: Place | None = None) -> Optimum:
    """Optimise for the design cases only, check the valve at every duty, and repeat with any duty that it misses."""
    points = design_points(problem.case)
    while True:
        optimum = optimize(problem, evaluator.at(points), polish, start)
        if optimum.valve is None or len(points) == len(problem.case.checked_points):
            return optimum
        required = [replace(each, enforced=True) for each in optimum.requirements]
        evaluation = evaluator(optimum.valve)
        misses = [
            (each.violation(value), value.point)
            for each in missed(required, evaluation)
            for value in each.worst(evaluation)
        ]
        known = {point.name for point in points}
        name = max(
            ((over, name) for over, name in misses if over > 0 and name and name not in known), default=(0, None)
        )[1]
        if name is None:
            return optimum
        points += [point for point in problem.case.checked_points if point.name == name]
