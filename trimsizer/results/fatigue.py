"""The advisory checks on acoustic fatigue of the pipe."""

from collections.abc import Iterator, Sequence

from trimsizer.design import PointRecord
from trimsizer.fluids.gas.fatigue import MAX_CREDIT
from trimsizer.results.checks import Finding, at_most
from trimsizer.results.draft import Draft
from trimsizer_noise.fatigue import ENERGY_INSTITUTE_GATE, SONIC_FLOW_DB

_ASSESSMENT = (
    f"From {ENERGY_INSTITUTE_GATE:g} dB the Energy Institute asks for an assessment of acoustic fatigue at each branch"
    " and welded support downstream."
)


def add_fatigue_checks(draft: Draft) -> None:
    for point in draft.points:
        if not (found := point.fatigue):
            continue
        level = found.credited_db
        power = f"The sound power in the pipe is {level:.1f} dB, after a credit of {found.trim_credit_db:.0f} dB"
        gate = at_most("fatigue_gate", level, found.gate_db, point.name, "dB", "pipe fatigue (Energy Institute)")
        wall = at_most("fatigue_wall", level, found.norsok_limit_db, point.name, "dB", "pipe fatigue (NORSOK)")
        review = f"{power} for the trim. {_ASSESSMENT}"
        heavier = (
            f"For acoustic fatigue, NORSOK L-002 allows {found.norsok_limit_db:.1f} dB in a pipe whose bore is"
            f" {found.diameter_over_wall:.0f} times its wall thickness, and this one carries {level:.1f} dB. Use a"
            " heavier wall."
        )
        draft.add_findings([Finding(gate, review), Finding(wall, heavier)], enforced=False)
    draft.add_findings(_fully_open_check(draft.points), enforced=False)
    draft.assumptions.append(
        "The sound power for pipe fatigue follows Carucci and Mueller for the full pressure drop, with no decay along"
        f" the pipe. It includes the Energy Institute's {SONIC_FLOW_DB:g} dB wherever the flow is sonic. The credit"
        " for the trim is its reduction in sound power against a plain cage valve, by IEC 60534-8-3, up to"
        f" {MAX_CREDIT:g} dB. The credit is calculated, and is not a manufacturer's tested figure."
    )


def _fully_open_check(points: Sequence[PointRecord]) -> Iterator[Finding]:
    """A pipe can crack within minutes, so a trip counts. A duty that is over the threshold has its own check."""
    worst = max(points, key=lambda point: point.fully_open_fatigue_db)
    at_duties = max((point.fatigue.credited_db for point in points if point.fatigue), default=0.0)
    if worst.fully_open_noise and (level := worst.fully_open_fatigue_db) and at_duties <= ENERGY_INSTITUTE_GATE:
        title, credit = "pipe fatigue with the valve fully open", worst.fully_open_noise.trim_credit_db
        yield Finding(
            at_most("fatigue_open", level, ENERGY_INSTITUTE_GATE, worst.name, "dB", title),
            f"If the valve goes fully open, the sound power in the pipe is {level:.1f} dB, after a calculated credit"
            f" of {credit:.0f} dB for the trim ({level + credit:.1f} dB without it). {_ASSESSMENT}",
        )
