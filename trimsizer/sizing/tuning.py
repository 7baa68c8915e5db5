"""The search sees one point and one wall. This puts its trim to the whole case, and asks again until that is met."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from trimsizer.design import PipingRecord
from trimsizer.sizing.brief import Brief
from trimsizer.sizing.checks import LEAST_LAST_STAGE_LOAD
from trimsizer.sizing.loudness import Level, level, pace_for, with_last_stage_at
from trimsizer.sizing.operation import Operation, operate
from trimsizer.sizing.piping import choose_piping
from trimsizer.sizing.search import MOST_EXCESS
from trimsizer.sizing.selection import Selection
from trimsizer.sizing.strength import sleeve_records, sound_wall, strength_findings
from trimsizer_geometry import Trim

MOST_ROUNDS = 8
FREE_ROUNDS = 3  # after these the brief only tightens, so that the rounds end
CAUTION = 0.004  # on duty and flux, for each round after those
NOISE_SPARE = 0.2  # dB under the limit that a design aims for
LOAD_SPARE = 1.12  # on the last stage's least load


@dataclass(frozen=True)
class Candidate:
    """A trim, the brief that it answers, and its work at some or all of the points."""

    brief: Brief
    selection: Selection
    operations: tuple[Operation, ...]

    @property
    def trim(self) -> Trim:
        return self.selection.trim

    @property
    def size(self) -> tuple[int, float]:
        return self.trim.stages, self.trim.inner_diameter

    @property
    def lead(self) -> Operation:
        """At the point that the search sees."""
        return next(each for each in self.operations if each.point is self.brief.point)

    @property
    def governing(self) -> Operation:
        return min(self.operations, key=lambda each: each.excess)

    @property
    def excess(self) -> float:
        """Flow over the governing duty and its margin, as a share."""
        return (1 + self.governing.excess) / (1 + self.brief.margin) - 1

    @cached_property
    def piping(self) -> PipingRecord:
        case = self.brief.case
        flows = [point.flow or 0.0 for point in case.points]
        return choose_piping(case, flows, self.trim.inner_diameter, self.brief.upgrade)[0]

    @cached_property
    def loudest(self) -> tuple[Operation, Level]:
        levels = ((each, level(each, self.brief.case.given, self.piping)) for each in self.operations)
        return max(levels, key=lambda pair: pair[1].judged)

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """The case's limits that it misses, of those that the trim decides."""
        return tuple(self._faults())

    def _faults(self) -> Iterator[str]:
        limits, trim = self.brief.case.given.limits, self.trim
        if self.excess < 0:
            yield "service.flow"
        if not all(each.is_calm(limits.mach) for each in self.operations):
            yield "limits.mach"
        if trim.stages > limits.max_stages:
            yield "limits.max_stages"
        if limits.inner_diameter and trim.inner_diameter > limits.inner_diameter:
            yield "limits.inner_diameter"
        if limits.kinetic_energy and any(each.kinetic_energy > limits.kinetic_energy for each in self.operations):
            yield "limits.kinetic_energy"
        if limits.stress and self.brief.case.given.trim.wall is None:
            findings = strength_findings(sleeve_records(trim, self.operations, limits.stress), trim)
            if not all(check.passed for check, _ in findings):
                yield "limits.stress"
        if self.brief.quiet and limits.noise and self.loudest[1].judged > limits.noise:
            yield "limits.noise"


def rated(brief: Brief, selection: Selection) -> Candidate:
    """By the 1-D model, at every point."""
    return Candidate(brief, selection, tuple(operate(selection.trim, p, brief.model) for p in brief.case.points))


def settled(brief: Brief, select: Callable[[Brief], Selection | None]) -> Candidate | None:
    """The smallest trim found that meets the case; failing that the last one tried, if `select` gave any."""
    met, last = [], None
    for number in range(1, MOST_ROUNDS + 1):
        if not (selection := select(brief)):
            break
        last = rated(brief, selection)
        if selection.binding not in (None, "limits.inner_diameter"):
            break
        tuned = retuned(last, caution=max(number - FREE_ROUNDS + 1, 0))
        mendable = set(last.faults) - {"limits.max_stages", "limits.inner_diameter"}
        if not mendable and tuned.pattern == brief.pattern:
            met.append(last)
            if number >= FREE_ROUNDS or not _has_slack(last, tuned):
                break
        elif tuned == brief:
            break
        brief = tuned
    return min(met, key=lambda candidate: (len(candidate.faults), candidate.size), default=last)


def retuned(candidate: Candidate, caution: int = 0, thicken: bool = True) -> Brief:
    """The brief whose answer should meet every point, to judge by what this trim does at each."""
    brief, lead, limits = candidate.brief, candidate.lead, candidate.brief.case.given.limits
    assert lead.point.flow
    wary = 1 + caution * CAUTION
    if len(brief.case.points) > 1 or brief.margin:
        duty = wary * lead.running.cell_mass_flow * lead.trim.cells / (1 + candidate.excess)
        brief = replace(brief, duty=duty, share=min(lead.point.flow / duty, 1.0))
    fast = [each.point for each in candidate.operations if not each.is_calm(limits.mach)]
    brief = replace(brief, watched=(*brief.watched, *[point for point in fast if point not in brief.watched][:3]))
    if thicken and brief.case.given.trim.wall is None:
        brief = replace(brief, pattern=replace(brief.pattern, wall=sound_wall(candidate.operations, limits.stress)))

    paces = []
    if limits.kinetic_energy:
        energy = max(each.kinetic_energy for each in candidate.operations)
        paces.append(0.995 * (limits.kinetic_energy / energy) ** 0.5)
    if brief.quiet and limits.noise:
        loudest, _ = candidate.loudest
        paces.append(pace_for(limits.noise - NOISE_SPARE, loudest, brief.model, brief.case.given, candidate.piping))
    if not paces:
        return brief
    slower = slowed(replace(candidate, brief=brief), min(paces) / wary)
    return brief if brief.most_flux < slower.most_flux and (caution or not brief.quiet) else slower


def slowed(candidate: Candidate, pace: float) -> Brief:
    """The brief for a last stage whose holes pass at most `pace` times what this one's do."""
    brief, limits = candidate.brief, candidate.brief.case.given.limits
    last = with_last_stage_at(candidate.lead, brief.model, pace)
    # The noise method hears the last stage alone, so the others may not run too far ahead of it.
    mach = last.mach / (LEAST_LAST_STAGE_LOAD * LOAD_SPARE) if limits.noise else limits.mach
    return replace(brief, most_flux=last.flux, mach=min(mach, limits.mach))


def _has_slack(candidate: Candidate, tuned: Brief) -> bool:
    """Whether the search was asked for notably more than it need have been."""
    brief = candidate.brief
    held_back = candidate.lead.flux > 0.9 * brief.most_flux and tuned.most_flux > (1 + MOST_EXCESS) * brief.most_flux
    return held_back or (candidate.excess > MOST_EXCESS / 2 and tuned.duty < brief.duty * (1 - MOST_EXCESS / 4))
