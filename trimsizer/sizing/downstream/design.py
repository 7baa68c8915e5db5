"""Designs the downstream plates, from the end of the line upstream.

Each takes as much pressure drop as its limits allow.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from scipy.optimize import brentq

from trimsizer.case.model import Case, Point
from trimsizer.sizing.constraints import plates as limits
from trimsizer.sizing.constraints import sizing_error
from trimsizer.sizing.constraints.noise import DB_PER_E
from trimsizer.sizing.downstream.evaluation import PlateDuty, PlateEvaluation
from trimsizer.sizing.downstream.given import MAX_PITCH, pipe_after
from trimsizer.sizing.downstream.noise import PlateNoise, plate_noise, run_after
from trimsizer.sizing.evaluate import ModelError
from trimsizer.sizing.family import RIM_SPACING
from trimsizer.sizing.piping import UPGRADES, Upgrade
from trimsizer.sizing.problem import MANY_HOLES_IN_A_PLATE
from trimsizer.sizing.proportions import PLATE_EDGE
from trimsizer.sizing.shop import DEFAULT_HOLE_DEPTH, DEFAULT_MIN_HOLE, has_standard_tools, rounded_up, shop_of
from trimsizer_geometry.plates import FixedPlate, round_plate, widest_pitch
from trimsizer_geometry.trim import HOLE_PITCH, Inlet
from trimsizer_noise.bands import decibels
from trimsizer_noise.run import OUTLET
from trimsizer_solvers.network.plates import Plates

# These design rules are our own.
MAX_PLATES_FRACTION = 0.5  # of the logarithm of the pressure ratio, so that the valve keeps its authority
NOISE_FRACTION = 0.5  # of the sound that the limit allows; the rest is the valve's
NOISE_OVERRUNS = (0.0, 3.0, 6.0, 12.0, 24.0, 200.0)  # dB over a plate's part of the limit, tried in turn
COARSER_DROP = 0.9  # a coarser drill is taken if its plate still takes this much of the best one's drop
MIN_THICKNESS = 1.0  # in hole diameters, so that the jets fill their holes
THICKNESS_STEPS = 6


class Side(NamedTuple):
    """One duty, just behind the plate that is being designed."""

    point: Point
    flow: float
    open_flow: float
    pressure: float
    open_pressure: float
    later_noise: list[PlateNoise]


class Candidate(NamedTuple):
    found: PlateEvaluation
    excess: float  # the violation of its tightest limit
    depth: float  # of its holes, in diameters

    @property
    def plate(self) -> FixedPlate:
        return self.found.plates[0]

    @property
    def drop(self) -> float:
        return max(math.log(duty.running[0].ahead / duty.running[0].behind) for duty in self.found.duties)


class PlateDesigner:
    """Designs plates for one case. It remembers each plate, since a search asks for the same ones several times."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._known: dict[Hashable, Candidate | None] = {}

    def plates(
        self,
        count: int,
        open_flows: Sequence[float],
        min_bore: float = 0.0,
        upgrade: Upgrade = UPGRADES[0],
        is_strict: bool = False,
    ) -> list[FixedPlate] | None:
        """The plates in flow order, or None if the pipe has no room for enough holes.

        Each plate is strong enough for the fully open valve, which passes `open_flows`. Unless `is_strict`, a plate
        that cannot meet its part of the noise limit is made as quiet as possible.
        """
        case, overruns = self.case, NOISE_OVERRUNS[:1] if is_strict else NOISE_OVERRUNS
        sides = [
            Side(point, point.flow or 0.0, flow, point.end_pressure, point.end_pressure, [])
            for point, flow in zip(case.points, open_flows, strict=True)
        ]
        plates: list[FixedPlate] = []
        for _ in range(count):
            flows, pressures = [side.flow for side in sides], [side.pressure for side in sides]
            pipe = pipe_after(case, flows, pressures, [side.open_pressure for side in sides], min_bore, upgrade)
            if plates and pipe[0] > plates[0].pipe_diameter:
                pipe = plates[0].pipe_diameter, max(pipe[1], plates[0].pipe_wall)
            position = _Position(case, count, sides, *pipe)
            attempts = (self._best(replace(position, over_db=over), plates) for over in overruns)
            if not (best := next(filter(None, attempts), None)):
                return None
            plates.insert(0, best.plate)
            sides = [
                side._replace(
                    pressure=duty.running[0].ahead,
                    open_pressure=min(duty.opened[0].ahead, side.point.conditions.inlet_pressure),
                    later_noise=[position.noise(duty), *side.later_noise],
                )
                for side, duty in zip(sides, best.found.duties, strict=True)
            ]
        return plates

    def _best(self, position: "_Position", later: Sequence[FixedPlate]) -> Candidate | None:
        open_flows = tuple(side.open_flow for side in position.sides)
        key = position.count, position.bore, position.wall, position.over_db, open_flows, tuple(later)
        if key not in self._known:
            self._known[key] = position.best()
        return self._known[key]


@dataclass(frozen=True)
class _Position:
    """The place of one plate among `count`, in a pipe of this bore and wall."""

    case: Case
    count: int
    sides: Sequence[Side]
    bore: float
    wall: float
    over_db: float = 0.0  # by which the plate may exceed its part of the noise limit

    def best(self) -> Candidate | None:
        """The plate with the coarsest drill that takes nearly the largest drop.

        Having enough holes outranks having shallow ones.
        """
        case = self.case
        drills = [each for each in shop_of(case).last_holes if each >= (case.given.limits.min_hole or DEFAULT_MIN_HOLE)]
        deepest, found = case.given.limits.hole_depth or DEFAULT_HOLE_DEPTH, list[Candidate]()
        for candidate in filter(None, map(self._fewest_holes, (drills or [case.given.limits.min_hole or 0.0])[::-1])):
            if candidate.depth > deepest * (1 + 1e-9) and found:
                break
            found.append(candidate)
        many = [each for each in found if each.plate.trim.holes_per_stage >= MANY_HOLES_IN_A_PLATE] or found[-1:]
        enough = COARSER_DROP * max((each.drop for each in many), default=0.0)
        return next((each for each in many if each.drop >= enough), None)

    def noise(self, duty: PlateDuty) -> PlateNoise:
        factor = self._error.jet_factor(of_body=0.0)
        return plate_noise(duty.running[0], duty.point, self.case.given.noise, factor, self.bore)

    @cached_property
    def _error(self) -> ModelError:
        return sizing_error(self.case)

    def _fewest_holes(self, hole: float) -> Candidate | None:
        """More holes are slower and quieter, so the fewest that meet the limits take the most drop."""
        shop, section = shop_of(self.case), self.case.given.trim
        edge = section.fillet_ratio * hole
        edge = shop.inlet_tool(edge) if has_standard_tools(section) else edge
        min_pitch = rounded_up(max(HOLE_PITCH * hole, RIM_SPACING * (hole + 2 * edge)), shop.pitch_step)
        room = self.bore - hole - 2 * edge - 2 * PLATE_EDGE * hole
        if widest_pitch(1, room) < min_pitch:
            return None
        most = math.floor(brentq(lambda holes: widest_pitch(holes, room) - min_pitch, 1, (room / hole) ** 2 + 1))

        def drilled(holes: int) -> Candidate:
            pitch = min(widest_pitch(holes, room), MAX_PITCH * hole)
            pitch = max(round(shop.pitch_step * math.floor(pitch / shop.pitch_step), 12), min_pitch)
            return self._strong_enough(holes, hole, pitch, edge)

        if (best := drilled(most)).excess > 0:
            return None
        fewer = 0
        while (holes := best.plate.trim.holes_per_stage) - fewer > max(1.0, 0.005 * holes):
            middle = round(math.sqrt(fewer * holes)) if fewer else holes // 2
            tried = drilled(middle := min(max(middle, fewer + 1), holes - 1))
            best, fewer = (tried, fewer) if tried.excess <= 0 else (best, middle)
        return best

    def _strong_enough(self, holes: int, hole: float, pitch: float, edge: float) -> Candidate:
        case, step = self.case, shop_of(self.case).wall_step
        inlet: Inlet = "chamfered" if case.given.trim.inlet == "chamfered" else "rounded"
        thickness, stress = rounded_up(MIN_THICKNESS * hole, step), limits.stress()
        for _ in range(THICKNESS_STEPS):  # a thicker plate passes another flow, and so carries another load
            plate = FixedPlate(round_plate(holes, hole, thickness, self.bore, pitch, inlet, edge), self.wall)
            found = PlateEvaluation(case, [self._duty(plate, side) for side in self.sides], self._error)
            if (load := max(each.value / each.limit for each in stress.values(found))) <= 1:
                break
            thickness = rounded_up(thickness * math.sqrt(load), step)
        return Candidate(found, self._excess(found), plate.trim.wall / hole)

    def _duty(self, plate: FixedPlate, side: Side) -> PlateDuty:
        stream, fitted = side.point.stream, self.case.calibration.coefficients
        running = Plates([plate], stream, side.pressure, fitted).flows(side.flow)
        return PlateDuty(side.point, running, Plates([plate], stream, side.open_pressure, fitted).flows(side.open_flow))

    def _excess(self, found: PlateEvaluation) -> float:
        given, speeds = self.case.given, (limits.mach(self.case.given.limits.mach), limits.choking())
        excesses = [each.violation(value) for each in speeds for value in each.values(found)]
        for side, duty in zip(self.sides, found.duties, strict=True):
            flow, whole = duty.running[0], math.log(side.point.conditions.inlet_pressure / side.point.end_pressure)
            excesses.append(math.log(flow.ahead / flow.behind) - MAX_PLATES_FRACTION * whole / self.count)
            if given.limits.noise and max(excesses) <= 0:
                allowed = given.limits.noise + 10 * math.log10(NOISE_FRACTION / self.count) + self.over_db
                excesses.append((self._level(self.noise(duty), side) - allowed) / DB_PER_E)
        return max(excesses)

    def _level(self, own: PlateNoise, side: Side) -> float:
        """The noise of this plate's jets alone, at the place where the limit applies."""
        if not (run := run_after(self.case.given, own.stream, own.outlet, side.later_noise)):
            return float(own.prediction.trim_dba)
        by_place = run.heard(own.prediction)[:, :OUTLET].sum(axis=(1, 2))
        return float(decibels(by_place[run.governing(by_place)]))
