"""The advisory checks on acoustic fatigue of the pipe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from trimsizer.case.model import Case, Point
from trimsizer.design import FatigueRecord, PointRecord
from trimsizer.results.checks import Finding, at_most
from trimsizer.results.draft import Draft
from trimsizer.sizing.evaluate import Evaluation
from trimsizer.sizing.noise_inputs import NoiseInputs, valve_inputs
from trimsizer_noise import Readings, Source, Stream
from trimsizer_noise.bands import decibels
from trimsizer_noise.fatigue import ENERGY_INSTITUTE_GATE, SONIC_FLOW_DB, norsok_limit_db, sound_power_db
from trimsizer_noise.jet import trim_jet

PLAIN_VALVE = Source(cv=1.0, fl=0.9, fd=1.0, a_eta=-3.8)  # a ported cage; its sound power needs no Cv or Fd
MAX_CREDIT = 20.0  # dB; our own cap, below the 30 dB that makers claim for their best trims
_ASSESSMENT = (
    f"From {ENERGY_INSTITUTE_GATE:g} dB the Energy Institute asks for an assessment of acoustic fatigue at each branch"
    " and welded support downstream."
)


def fatigue_record(point: Point, inputs: NoiseInputs) -> FatigueRecord:
    p1, p2, flow = point.conditions.inlet_pressure, point.end_pressure, float(inputs.stream.mass_flow)
    sonic = SONIC_FLOW_DB if inputs.is_sonic else 0.0
    plain = sonic + sound_power_db(flow, 1 - p2 / p1, point.conditions.inlet_temperature, point.gas.molar_mass)
    pipes = [(float(pipe.pipe_diameter), float(pipe.pipe_wall)) for pipe in inputs.pipes]
    bore, wall = min(pipes, key=lambda pipe: norsok_limit_db(*pipe))
    credit = _credit(point, inputs)
    return FatigueRecord(
        sound_power_db=plain,
        sonic_db=sonic,
        trim_credit_db=credit,
        credited_db=plain - credit,
        gate_db=ENERGY_INSTITUTE_GATE,
        norsok_limit_db=norsok_limit_db(bore, wall),
        diameter_over_wall=bore / wall,
    )


def _credit(point: Point, inputs: NoiseInputs) -> float:
    """The reduction in sound power, in dB, of this trim and its plates against a plain valve, by IEC 60534-8-3."""
    p1, valve = point.conditions.inlet_pressure, inputs.prediction
    inlet = {"inlet_pressure": p1, "inlet_density": point.density(p1), "gamma": point.stream.at(p1).gamma}
    whole_drop: Stream = replace(inputs.stream, outlet_pressure=point.end_pressure, **inlet)
    plain = trim_jet(whole_drop, inputs.source if inputs.clause == "5" else PLAIN_VALVE, Readings()).sound_power
    ours = valve.jet.sound_power * 10 ** ((inputs.cautious_db or inputs.source.earlier_stages_db) / 10)
    ours += sum(plate.prediction.jet.sound_power for plate in inputs.plates)
    for each in (valve, *(plate.prediction for plate in inputs.plates)):
        ours += each.expander.sound_power * each.expander_inside.any()
    return min(max(float(decibels(plain / ours)), 0.0), MAX_CREDIT)


def for_heavier_pipe(evaluation: Evaluation) -> Case | None:
    """The case with the sound power that its pipe must withstand, if the wall that was chosen is too light for it."""
    case, piping = evaluation.case, evaluation.valve.piping
    if case.given.pipe.wall:
        return None
    inputs = ((duty.point, valve_inputs(duty.running, duty.point, case.given, piping)) for duty in evaluation.duties)
    records = [fatigue_record(*each) for each in inputs]
    if all(each.credited_db <= each.norsok_limit_db for each in records):
        return None
    return replace(case, pipe_sound_power=max(each.credited_db for each in records))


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
