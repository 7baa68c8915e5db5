"""The flow through the downstream plates at each duty, and the load on each length of pipe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from trimsizer.case.downstream_rules import listed_plates
from trimsizer.case.model import Case, Point
from trimsizer.sizing.evaluate import Evaluation, ModelError
from trimsizer.sizing.pipe_wall import PipeLoad
from trimsizer.sizing.sleeves import Plate, plates
from trimsizer_geometry.plates import FixedPlate
from trimsizer_solvers.network.plates import PlateFlow


class PlateDuty(NamedTuple):
    point: Point
    running: Sequence[PlateFlow]  # in flow order
    opened: Sequence[PlateFlow]  # with the valve fully open

    @classmethod
    def of(cls, point: Point, flow: float, open_flow: float) -> "PlateDuty":
        assert point.plates
        return cls(point, point.plates.flows(flow), point.plates.flows(open_flow))


@dataclass(frozen=True)
class PlateEvaluation:
    case: Case
    duties: Sequence[PlateDuty]
    error: ModelError

    @classmethod
    def after(cls, valve: Evaluation) -> "PlateEvaluation":
        duties = [PlateDuty.of(each.point, each.running.mass_flow, each.opened.mass_flow) for each in valve.duties]
        return cls(valve.case, duties, valve.error)

    @property
    def plates(self) -> list[FixedPlate]:
        return [flow.plate for flow in self.duties[0].running]

    @cached_property
    def nominal(self) -> "PlateEvaluation":
        return replace(self, error=ModelError())

    def load(self, duty: PlateDuty, index: int) -> float:
        """The drop across a plate with the valve fully open, with the uncertainty of the jet speed squared."""
        whole = duty.point.conditions.inlet_pressure - duty.point.end_pressure
        drop = duty.opened[index].load
        return min(drop * self.error.jet_factor(of_body=0.0) ** 2, max(whole, drop))


def stressed_part(plate: FixedPlate) -> Plate:
    return plates(plate.trim, plate.pipe_diameter)[0]


class PipeLength(NamedTuple):
    after: str  # the valve, or a plate
    bore: float
    wall: float
    load: PipeLoad

    @property
    def required_wall(self) -> float:
        return self.load.nominal_wall(self.bore + 2 * self.wall)


def pipe_lengths(valve: Evaluation) -> Iterator[PipeLength]:
    """The pipe after the valve and after each plate, with the valve fully open. `valve` is rated at each duty."""
    case, piping, sections = valve.case, valve.valve.piping, listed_plates(valve.case.given)
    is_given = bool(case.given.pipe.wall)
    pressures = [duty.opened.conditions.outlet_pressure for duty in valve.duties]
    load = PipeLoad.of(case, pressures, is_given)
    yield PipeLength("the valve", piping.pipe_inner_diameter_m, piping.pipe_wall_m, load)
    duties = PlateEvaluation.after(valve).duties if case.plates else ()
    for index, plate in enumerate(case.plates):
        is_given = is_given or bool(sections and sections[index].pipe_wall)
        load = PipeLoad.of(case, [duty.opened[index].behind for duty in duties], is_given)
        yield PipeLength(f"plate {index + 1}", plate.pipe_diameter, plate.pipe_wall, load)
