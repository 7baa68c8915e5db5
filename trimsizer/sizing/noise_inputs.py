"""The inputs to IEC 60534-8-3 for a solved trim or a catalogue valve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from trimsizer.case.model import Point
from trimsizer.case.schema import CaseFile, ValveSection
from trimsizer.design import PipingRecord
from trimsizer.sizing.downstream.noise import PlateNoise, plates_noise, run_after
from trimsizer.sizing.evaluate import ModelError
from trimsizer_geometry import Trim
from trimsizer_noise import CV_PER_KV, Outlet, Prediction, Readings, Source, Stream, last_stage, predict
from trimsizer_noise.bands import level_sum
from trimsizer_noise.inputs import DRILLED_A_ETA, FLOW_TO_CLOSE_A_ETA
from trimsizer_noise.run import Run
from trimsizer_solvers.network import ValveFlow
from trimsizer_solvers.orifice.compressible import total_over_static
from trimsizer_solvers.protocol import FlowResult

IDLE_MACH = 0.001
# Keys of `noise.readings`, and the keys of the noise record that they set.
_RECORD_KEYS = {
    "last_stage_pressure": "stage_pressure_pa",
    "vena_contracta_pressure": "vena_contracta_pressure_pa",
    "vena_contracta_mach": "jet_mach",
    "vena_contracta_sound_speed": "jet_sound_speed_m_s",
    "outlet_density": "outlet_density_kg_m3",
    "outlet_sound_speed": "outlet_sound_speed_m_s",
    "outlet_velocity": "outlet_mach",
    "pipe_mach": "pipe_mach",
}


@dataclass(frozen=True)
class NoiseInputs:
    clause: str
    stream: Stream
    source: Source
    outlet: Outlet
    readings: Readings
    read_from: dict[str, Literal["solver", "case"]]
    cautious_db: float | None  # what eq. 31 would add, where the clause leaves it out
    ligament_ratio: float | None = None
    run: Run | None = None  # what follows the valve, unless that is bare pipe
    plates: Sequence[PlateNoise] = ()
    pipe_pressure: float = math.nan  # static, after the valve, for a run
    is_choked: bool = False  # in a stage or the cage bore, by the flow solver

    @property
    def prediction(self) -> Prediction:
        return predict(self.stream, self.source, self.outlet, self.readings)

    @property
    def pipes(self) -> list[Outlet]:
        """Each length of pipe, starting at the valve."""
        return [self.outlet, *(plate.outlet for plate in self.plates)]

    @property
    def is_sonic(self) -> bool:
        """Whether the flow reaches the speed of sound in the trim, in the outlet or in a plate."""
        sources = self.prediction, *(plate.prediction for plate in self.plates)
        return self.is_choked or any(each.jet.regime > 1 or each.outlet_mach >= 1 for each in sources)

    @property
    def total_dba(self) -> float:
        return self.level(self.prediction)

    def level(self, valve: Prediction, trim_db: float = 0.0, with_outlet: bool = True) -> float:
        """The level at the place where the limit applies, with `trim_db` added to the trim's noise."""
        if self.run:
            return self.run.level(valve, trim_db, with_outlet)
        return level_sum(float(valve.trim_dba) + trim_db, *[float(valve.expander_dba)] * with_outlet)


def rated_cv(valve: ValveSection) -> float | None:
    return valve.kv * CV_PER_KV if valve.kv else valve.cv


def trim_a_eta(given: CaseFile, trim: Trim) -> float:
    """The case's Aη if it gives one, or else the standard's for a drilled cage with this flow direction."""
    if "a_eta" in given.noise.model_fields_set:
        return given.noise.a_eta
    return FLOW_TO_CLOSE_A_ETA if trim.shape == "cylindrical" and trim.direction == "inward" else DRILLED_A_ETA


def valve_inputs(
    flow: ValveFlow, point: Point, given: CaseFile, piping: PipingRecord, error: ModelError | None = None
) -> NoiseInputs:
    """The inputs from a network solution, read as from a CFD sector.

    With `error`, each speed is at the top of its uncertainty.
    """
    error, pressure = error or ModelError(), flow.conditions.outlet_pressure
    half = (point.stream.at(pressure).gamma - 1) / 2
    outlet, pipe = (mach * (1 + error.outlet) for mach in flow.speeds[1:])
    sound_speed = point.stream.at(pressure).sound_speed / math.sqrt(1 + half * min(outlet, 1) ** 2)
    readings = {
        "vena_contracta_mach": flow.noise_jet_mach * error.jet_factor(of_body=1.0),
        "outlet_velocity": outlet * sound_speed,
        "outlet_sound_speed": sound_speed,
        "outlet_density": point.density(pressure) * (1 + half * min(pipe, 1) ** 2),
        "pipe_mach": pipe,
    }
    is_moved = abs(pressure / point.conditions.outlet_pressure - 1) > 1e-12  # by plates, at a flow that is not the duty
    point = point.against(pressure) if is_moved else point
    inputs = trim_inputs(flow.trim, flow.mean, flow.share, point, given, piping, readings, error)
    return replace(inputs, is_choked=max(*flow.highest("choking_ratio"), flow.speeds.cage) >= 1)


def trim_inputs(
    trim: Trim,
    flow: FlowResult,
    travel: float,
    point: Point,
    given: CaseFile,
    piping: PipingRecord,
    more: dict[str, float] | None = None,
    error: ModelError | None = None,
) -> NoiseInputs:
    """Clause 6.4, or 6.2 for one stage, on the rows that the plug leaves open. `more` are the solver's readings."""
    area = trim.hole_area(-1) * travel
    source = Source(
        cv=last_stage.last_stage_cv(area),
        fl=last_stage.LAST_STAGE_FL,
        fd=min(float(last_stage.style_modifier(trim.last_bore, area)), 1.0),
        passage_aspect=trim.wall_of(-1) / trim.last_bore if trim.stages == 1 else None,
    )
    ahead, outlet = flow.stages[-1].inlet_pressure, point.conditions.outlet_pressure
    if ahead <= outlet:  # possible in CFD if the stage takes almost no drop; use its jets' dynamic head
        ahead = outlet * total_over_static(max(flow.vena_contracta.mach, IDLE_MACH), point.stream.at(outlet).gamma)
    solved = {
        "last_stage_pressure": ahead,
        "vena_contracta_pressure": flow.vena_contracta.pressure,
        "vena_contracta_mach": flow.vena_contracta.mach,
        "vena_contracta_sound_speed": flow.vena_contracta.sound_speed,
    }
    mass_flow = flow.cell_mass_flow * trim.cells * travel
    clause = "6.2" if trim.stages == 1 else "6.4"
    inputs = _inputs(clause, source, trim.stages, mass_flow, solved | (more or {}), point, given, piping, error=error)
    behind = flow.stages[-1].outlet_pressure  # in the valve's body, where it sets the regime
    is_usable = more and behind < inputs.stream.inlet_pressure
    return replace(
        inputs,
        stream=replace(inputs.stream, outlet_pressure=behind) if is_usable else inputs.stream,
        source=replace(inputs.source, a_eta=trim_a_eta(given, trim)),
        ligament_ratio=trim.ligament(trim.stages - 1) / trim.last_bore,
    )


def catalogue_inputs(point: Point, given: CaseFile, piping: PipingRecord) -> NoiseInputs:
    """Clause 5 for a plain valve. With `last_stage`: 6.2 for one stage, 6.3 for one path, otherwise 6.4."""
    valve, last, cv = given.valve, given.valve.last_stage, rated_cv(given.valve)
    assert point.flow
    if last is None:
        assert cv and valve.fl and valve.fd
        return _inputs("5", Source(cv, valve.fl, valve.fd), 1, point.flow, {}, point, given, piping)

    assert last.area and last.passages
    bore = last.hydraulic_diameter or math.sqrt(4 * last.area / (math.pi * last.passages))
    source = Source(
        cv=last_stage.last_stage_cv(last.area),
        fl=last.fl or last_stage.LAST_STAGE_FL,
        fd=last_stage.style_modifier(bore, last.area),
    )
    if valve.stages == 1:
        assert last.length
        source = replace(
            source, cv=cv or source.cv, fl=last.fl or valve.fl or source.fl, passage_aspect=last.length / bore
        )
        return _inputs("6.2", source, 1, point.flow, {}, point, given, piping)
    p1, p2 = point.conditions.inlet_pressure, point.conditions.outlet_pressure
    estimate = float(last_stage.last_stage_pressure(p1, p2, cv, source.cv)) if cv else None
    clause = "6.3" if last.passages == 1 else "6.4"
    return _inputs(clause, source, valve.stages, point.flow, {}, point, given, piping, estimate)


def _inputs(
    clause: str,
    source: Source,
    stages: int | None,
    mass_flow: float,
    solved: dict[str, float],
    point: Point,
    given: CaseFile,
    piping: PipingRecord,
    estimated_pressure: float | None = None,
    error: ModelError | None = None,
) -> NoiseInputs:
    noise, p1, p2 = given.noise, point.conditions.inlet_pressure, point.conditions.outlet_pressure
    typed = {key: getattr(noise.readings, key) for key in sorted(noise.readings.model_fields_set)}
    read = solved | typed
    pressure = read.get("last_stage_pressure", estimated_pressure or p1)
    earlier = float(last_stage.earlier_stages_db(stages, p1, pressure)) if stages and stages > 1 else None
    inputs = NoiseInputs(
        clause=clause,
        stream=Stream(
            mass_flow=mass_flow,
            inlet_pressure=pressure,
            inlet_density=point.density(pressure),
            gamma=point.stream.at(pressure).gamma,
            outlet_pressure=p2,
            outlet_density=read.get("outlet_density", point.density(p2)),
            outlet_sound_speed=read.get("outlet_sound_speed", point.outlet_sound_speed),
        ),
        source=replace(
            source,
            a_eta=noise.a_eta,
            strouhal=noise.strouhal,
            low_noise=clause != "5",
            earlier_stages_db=earlier if earlier and clause == "6.3" else 0.0,
        ),
        outlet=Outlet(
            piping.outlet_diameter_m,
            piping.pipe_inner_diameter_m,
            piping.pipe_wall_m,
            noise.expander_a_eta,
            noise.expander_strouhal,
            noise.beta,
        ),
        readings=Readings(**{key: read[key] for key in Readings.__dataclass_fields__ if key in read}),
        read_from={_RECORD_KEYS[key]: "case" if key in typed else "solver" for key in read},
        cautious_db=earlier if clause == "6.4" else None,
    )
    jet_factor = error.jet_factor(of_body=0.0) if error else 1.0
    plates = plates_noise(point, given, mass_flow, piping.pipe_inner_diameter_m, jet_factor)
    run = run_after(given, inputs.stream, inputs.outlet, plates)
    return replace(inputs, run=run, plates=plates, pipe_pressure=p2) if run else inputs
