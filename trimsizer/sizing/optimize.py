"""The search for the cheapest valve that meets the constraints. It treats all constraints alike, and names none."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from trimsizer.sizing.constraints.base import Change, Constraint
from trimsizer.sizing.evaluate import PipedValve
from trimsizer.sizing.family import Family
from trimsizer.sizing.model import HARD_WEIGHT, Evaluate, Model, Requirements
from trimsizer.sizing.problem import DesignProblem, Place
from trimsizer.sizing.relaxation import relaxed
from trimsizer.sizing.rounding import NEAR_ENOUGH, NEARLY_MET, rounded
from trimsizer.sizing.sketch import Sketch, first_sketch, laid_out, thinning_for
from trimsizer_geometry import drilling_faults
from trimsizer_geometry.cell import Floats
from trimsizer_solvers.protocol import SolverError

MAX_JUMP = 0.3  # the most violation that one change of the stage count sets out to remove
WITHIN_REACH = 0.25  # a violation that another drill or pipe may remove; or a cost that the other direction may make up
MIN_PROGRESS = 0.15  # the fraction of a large violation that a move must remove
LIMIT_URGENCY = 2.0  # of a limit that a best attempt gives up, against that of a usual proportion
STAGES_PER_STRIDE = 7  # a valve with many stages first tries to shed one in so many at once
MAX_RETHINNINGS = 2
ROUGHLY = 0.14  # a difference in cost that is worth about one stage
MAX_RETRIES = 3  # places, before it accepts a valve that real drills have made costly
MAX_ROUNDINGS = 8  # places, before the search gives up on real drills


@dataclass(frozen=True, eq=False)
class Candidate:
    """One valve of a model."""

    place: Place
    model: Model
    values: Floats
    is_real: bool = False

    @cached_property
    def violation(self) -> float:
        return self.model.violation(self.values, self.is_real)

    @cached_property
    def cost(self) -> float:
        return self.model.cost(self.values, self.is_real)

    @cached_property
    def valve(self) -> PipedValve:
        layout = self.model.layout
        return layout.valve(layout.trim(self.values.tolist(), self.is_real))

    @property
    def is_met(self) -> bool:
        if self.is_real:
            return self.violation <= 0 and not drilling_faults(self.valve.trim)
        return self.violation <= NEARLY_MET

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.is_met, self.cost + HARD_WEIGHT * max(self.violation, 0.0)

    @property
    def sketch(self) -> Sketch:
        return Sketch.of(self.valve.trim, self.values.tolist())

    @property
    def has_outgrown_pipe(self) -> bool:
        """Whether a cage that is sized for noise is so large that it forces a wider pipe, which hides that limit."""
        family = self.model.layout.family
        return bool(family.case.given.limits.noise) and self.valve.piping != family.pipe.key

    def is_eased_by(self, change: Change) -> bool:
        return any(change in each.eased_by for each in self.model.active(self.values, with_soft=True))


@dataclass(frozen=True)
class Optimum:
    valve: PipedValve | None  # None if no valve meets the constraints
    bound: Candidate  # the relaxed valve that it was rounded from, or the one that came nearest
    search: "Search"

    @property
    def family(self) -> Family:
        return self.bound.model.layout.family

    @property
    def stages(self) -> int:
        return self.bound.place.stages

    @property
    def requirements(self) -> Sequence[Constraint]:
        return self.bound.model.requirements.hard

    @property
    def active(self) -> list[Constraint]:
        """The active constraints: those that limit the design, or rule it out."""
        return self.bound.model.active(self.bound.values)


def optimize(problem: DesignProblem, evaluate: Evaluate, polish: bool = True, start: Place | None = None) -> Optimum:
    """Find the cheapest real valve.

    Without `polish` the search is quicker, and the cost may be slightly above the minimum.
    """
    bound = optimize_relaxed(problem, evaluate, start)
    if bound.valve and (found := bound.search.best_real(polish)):
        return Optimum(found.valve, bound.search.solved[found.place], bound.search)
    return replace(bound, valve=None)


def optimize_relaxed(problem: DesignProblem, evaluate: Evaluate, start: Place | None = None) -> Optimum:
    """Find the cheapest relaxed valve. Its holes have any size and number, so it serves only to compare problems."""
    search = Search(problem, evaluate)
    best = search.descend(search.at(start or problem.start))
    for direction in (each for each in problem.directions if each != best.place.direction):
        turned = search.at(best.place._replace(direction=direction), best)
        if not best.is_met or (turned.violation < WITHIN_REACH and turned.cost < best.cost + WITHIN_REACH):
            best = min(best, search.descend(turned), key=lambda each: each.rank)
    return Optimum(best.valve if best.is_met else None, best, search)


class Search:
    """A local search over the discrete choices.

    It moves while the relaxed valve improves, and then rounds the best ones seen.
    """

    def __init__(self, problem: DesignProblem, evaluate: Evaluate) -> None:
        searched = [each for each in problem.constraints if each.searched]
        soft = [each for each in searched if each.sought and not each.enforced]
        self.problem, self.evaluate = problem, evaluate
        self.requirements = Requirements([each for each in searched if each.enforced], soft)
        self.solved: dict[Place, Candidate] = {}
        self.real: dict[Place, Candidate] = {}

    def at(self, place: Place, near: Candidate | None = None) -> Candidate:
        """The best relaxed valve for these discrete choices, starting from `near` if that is nearly feasible."""
        if place not in self.solved:
            sketch = first_sketch(self.problem.family(place), place.stages)
            if near and near.violation < WITHIN_REACH and min(place.stages, near.place.stages) > 1:
                sketch = near.sketch.with_stages(place.stages)
                sketch = sketch if place.direction == near.place.direction else sketch._replace(bore=0.0)
            self.solved[place] = self._relaxed(place, sketch)
        return self.solved[place]

    def descend(self, best: Candidate) -> Candidate:
        """Move until nothing improves.

        An infeasible valve takes the best likely remedy first; otherwise the first improving move.
        """
        while True:
            better = min(self._gains(best, self._remedies(best)), key=lambda each: each.rank, default=None)
            if not (better := better or next(self._gains(best, self._moves(best)), None)):
                return best
            best = better

    def rounded(self, place: Place, polish: bool) -> Candidate:
        if place not in self.real:
            start = self.solved[place]
            self.real[place] = Candidate(place, *rounded(start.model, start.values, polish), is_real=True)
        return self.real[place]

    def best_real(self, polish: bool) -> Candidate | None:
        """Round the best relaxed valves. If rounding spoils them all, try coarser holes and more stages."""
        best: Candidate | None = None
        for attempt in range(MAX_ROUNDINGS):
            needs_more_options = not best or (
                attempt < MAX_RETRIES and best.cost > self.solved[best.place].cost + ROUGHLY
            )
            if needs_more_options and self.real:
                last = self.solved[next(reversed(self.real))]
                for place in (last.place._replace(hole=last.place.hole + 1), _more(last.place, 1 + attempt // 2)):
                    place = place._replace(stages=min(place.stages, self.problem.max_stages))
                    if self.problem.has(place):
                        self._tried(place, last)
            waiting = (each for each in self.solved.values() if each.is_met and each.place not in self.real)
            start = min(waiting, key=lambda each: each.cost, default=None)
            if not start or (best and start.cost > best.cost - (NEAR_ENOUGH if polish else ROUGHLY)):
                break
            if (found := self.rounded(start.place, polish)).is_met:
                best = min(best or found, found, key=lambda each: each.cost)
        return best

    def neighbours(self, best: Candidate, places: Sequence[Place]) -> Iterator[Candidate]:
        """The real valves at these places that meet the constraints."""
        for place in filter(self.problem.has, places):
            if (start := self._tried(place, best)) and start.is_met and self.rounded(place, polish=False).is_met:
                yield self.real[place]

    def _tried(self, place: Place, near: Candidate) -> Candidate | None:
        try:
            return self.at(place, near)
        except SolverError:  # the trial valve is far from feasible, so skip this place
            return None

    def _relaxed(self, place: Place, sketch: Sketch) -> Candidate:
        """Solve the relaxed problem. The thinning is chosen for the sketch, and again for each valve that results."""
        family, tried = self.problem.family(place), list[Candidate]()
        layout, values = laid_out(family, sketch)
        for _ in range(1 + MAX_RETHINNINGS):
            model = Model(layout, self.requirements, self.evaluate)
            tried.append(found := Candidate(place, model, relaxed(model, values)))
            thinning = thinning_for(layout, found.values.tolist(), found.sketch)
            if any(thinning == each.model.layout.thinning for each in tried):
                break
            layout, values = laid_out(family, found.sketch, thinning)
        return min(tried, key=lambda each: each.rank)

    def _gains(self, best: Candidate, places: Iterable[Place]) -> Iterator[Candidate]:
        most = (1 - MIN_PROGRESS) * best.violation if best.violation > WITHIN_REACH else math.inf
        for place in filter(self.problem.has, places):
            if (found := self._tried(place, best)) and found.rank < best.rank and found.violation < most:
                yield found

    def _remedies(self, best: Candidate) -> Iterator[Place]:
        if not best.is_met:
            yield from (other for change, other in _changes(best.place).items() if best.is_eased_by(change))
            if best.violation > WITHIN_REACH and best.is_eased_by("coarser holes"):  # one drill gains too little
                yield best.place._replace(hole=best.place.hole + 2)
            # Mach numbers fall as the root of the stage count, which says how many stages a violation calls for.
            jump = round(best.place.stages * math.expm1(1.5 * min(best.violation, MAX_JUMP)))
            yield _more(best.place, min(max(jump, 1), self.problem.max_stages - best.place.stages))

    def _moves(self, best: Candidate) -> Iterator[Place]:
        """The neighbouring choices, most promising first.

        Another drill or pipe may save a stage that this family cannot.
        """
        place, changes = best.place, _changes(best.place)
        if best.is_met and (stride := place.stages // STAGES_PER_STRIDE) > 1:
            yield _more(place, -stride)
        yield _more(place, -1)
        fewer = self.solved.get(_more(place, -1))
        for change, other in changes.items():
            if not best.is_met or best.is_eased_by(change) or (change == "a better pipe" and best.has_outgrown_pipe):
                yield other
            is_near = fewer and fewer.violation < WITHIN_REACH
            if fewer and is_near and (fewer.is_eased_by(change) or (fewer.is_met and best.is_eased_by(change))):
                yield _more(other, -1)
        if best.model.layout.group > 1 or self.problem.last_holes[place.hole] < self.problem.default_hole:
            yield changes["coarser holes"]
        if self.problem.last_holes[place.hole] > self.problem.default_hole:
            yield changes["finer holes"]
        yield place._replace(pipe=place.pipe - 1)
        yield _more(place, 1)


def _changes(place: Place) -> dict[Change, Place]:
    return {
        "finer holes": place._replace(hole=place.hole - 1),
        "a better pipe": place._replace(pipe=place.pipe + 1),
        "coarser holes": place._replace(hole=place.hole + 1),
    }


def _more(place: Place, stages: int) -> Place:
    return place._replace(stages=place.stages + stages)


def relaxing(problem: DesignProblem, names: Sequence[str], min_stages: int) -> DesignProblem:
    """A copy of the problem in which the named constraints are soft: a miss only adds to the cost."""
    softened = [
        replace(each, enforced=False, sought=True, urgency=LIMIT_URGENCY)
        if each.name in names and each.enforced
        else each
        for each in problem.constraints
    ]
    return replace(problem, constraints=softened, min_stages=max(min_stages, problem.min_stages))
