"""From a relaxed valve to the cheapest one with real drills and whole counts.

Thousands of real valves near the relaxed one are ranked by its linear model. The best few hundred are built, which
gives their true cost, and the best of those are rated in full. Only a full rating accepts a valve.
"""

from typing import NamedTuple

import numpy as np

from trimsizer.rating.evaluation import PipedValve
from trimsizer.sizing.optimise.model import HARD_WEIGHT, Model, Ratings
from trimsizer.sizing.optimise.relaxation import CURVATURE, Relaxation, Slopes
from trimsizer_geometry import drilling_faults
from trimsizer_geometry.cell import Floats
from trimsizer_geometry.trims import Real, picked

POPULATION, GENERATIONS, BUILT_GENERATIONS = 100, 20, 3
MISS_WEIGHTS = (8.0, 20.0)  # on a predicted violation, before and after ratings have corrected the model
RATED = 8  # valves in each round, for each of the reserves
RESERVES = (-0.01, 0.0, 0.01)  # inside the limits, since the linear model errs either way
MAX_ROUNDS, PATIENCE = 8, 1
SCATTER = 0.03  # of the first population, in each logarithm, unless a step is more
NEAR_ENOUGH = 0.03  # to the relaxed cost, for one round with no gain to end the search
HOPELESS = 0.008  # a violation that further rounds will not remove, once they gain little
WORTHWHILE = 2e-3  # a saving in cost


class RealValve(NamedTuple):
    valve: PipedValve
    cost: float  # with what the soft constraints add


def rounded(relaxed: Relaxation, is_quick: bool, to_beat: float) -> RealValve | None:
    """The cheapest valve found that meets the limits and costs less than `to_beat`. If `is_quick`, the first."""
    model, linear = relaxed.model, relaxed.linear
    random = np.random.default_rng(0)
    rated = Ratings(np.empty((0, len(model.steps))), np.empty(0), np.empty((0, len(model.columns))))
    best = np.inf
    idle_rounds = 0
    for _ in range(MAX_ROUNDS):
        # A round that follows one with no gain starts afresh, further out.
        spread = (1 + idle_rounds) * np.maximum(model.steps / relaxed.values, SCATTER)
        population = model.snapped(relaxed.values * np.exp(spread * random.normal(size=(POPULATION, len(spread)))))
        if not idle_rounds:
            elite = rated.values[_scores(model, rated).argsort(kind="stable")[: POPULATION // 10]]
            population = np.concatenate([elite, population])
        lines = _most_promising(model, _evolved(model, linear, rated, population, random), rated, to_beat)
        if len(lines):
            rated = Ratings(*map(np.concatenate, zip(rated, model.rate(lines, is_real=True), strict=True)))
        score = _scores(model, rated).min(initial=to_beat)
        miss = model.worst(rated.violations)[0].min(initial=np.inf)
        idle_rounds = idle_rounds + 1 if score > best - WORTHWHILE * (1 if miss <= 0 else HARD_WEIGHT) else 0
        best = min(best, score)
        is_close = best < relaxed.merit + NEAR_ENOUGH
        if (is_quick and miss <= 0) or idle_rounds > (0 if is_close or miss > HOPELESS else PATIENCE):
            break
    hard, soft = model.worst(rated.violations)
    costs = rated.costs + soft
    for index in costs.argsort(kind="stable"):
        if hard[index] <= 0:
            valve = model.valve(rated.values[index])
            if not drilling_faults(valve.trim):
                return RealValve(valve, float(costs[index]))
    return None


def _scores(model: Model, rated: Ratings) -> Real:
    """Any valve that meets the limits comes before any that does not."""
    return model.merit(rated.costs, rated.violations) + HARD_WEIGHT * (model.worst(rated.violations)[0] > 0)


def _evolved(model: Model, linear: Slopes, rated: Ratings, population: Floats, random: np.random.Generator) -> Ratings:
    """Differential evolution on the linear model: each valve moves by the difference between two others."""
    if len(rated.costs):
        best = _scores(model, rated).argmin()
        error = rated.violations[best] - linear.predicted(rated.values[best])[1]
        linear = linear._replace(violations=linear.violations + error)
    weight = MISS_WEIGHTS[bool(len(rated.costs))]
    for generation in range(GENERATIONS + BUILT_GENERATIONS):
        one, other, parents = population[random.integers(len(population), size=(3, 2 * POPULATION))]
        nudges = model.steps * random.integers(-1, 2, parents.shape) * (random.random(parents.shape) < 0.3)
        children = model.snapped(parents + (one - other) * (random.random((len(parents), 1)) < 0.6) + nudges)
        lines = np.concatenate([population, children])
        if generation < GENERATIONS:
            guesses = Ratings(lines, *linear.predicted(lines))
        else:
            guesses = _corrected(model, linear, rated, lines)
        hard, soft = model.worst(guesses.violations)
        distance = np.square(np.log(lines / linear.values)).sum(axis=1)
        merits = guesses.costs + soft + weight * np.maximum(hard, 0) + CURVATURE / 2 * distance
        kept = np.unique(merits, return_index=True)[1]
        population = lines[kept[:POPULATION]]
    return picked(guesses, kept)


def _corrected(model: Model, linear: Slopes, rated: Ratings, lines: Floats) -> Ratings:
    """True costs and dimensions, and the other violations as predicted from the nearest valve that has been rated."""
    violations = linear.predicted(lines)[1]
    if len(rated.costs):
        ours, theirs = np.log(lines / linear.values), np.log(rated.values / linear.values)
        nearest = (np.square(theirs).sum(axis=1) - 2 * ours @ theirs.T).argmin(axis=1)
        violations += (rated.violations - linear.predicted(rated.values)[1])[nearest]
    _, costs, violations[:, model.is_dimension] = model.measure(lines)
    return Ratings(lines, costs, violations)


def _most_promising(model: Model, guesses: Ratings, rated: Ratings, to_beat: float) -> Floats:
    to_beat = _scores(model, rated).min(initial=to_beat) - WORTHWHILE
    known = {line.tobytes() for line in rated.values}
    chosen: dict[bytes, Floats] = {}
    is_hard_flow = (model.groups == 0) & ~model.is_dimension
    for reserve in RESERVES:
        merits = model.merit(guesses.costs, guesses.violations + reserve * is_hard_flow)
        order = [index for index in merits.argsort(kind="stable") if merits[index] < to_beat]
        fresh = (guesses.values[index] for index in order if guesses.values[index].tobytes() not in known)
        for _, line in zip(range(RATED), fresh, strict=False):
            chosen[line.tobytes()] = line
            known.add(line.tobytes())
    return np.array(list(chosen.values()))
