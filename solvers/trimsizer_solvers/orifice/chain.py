"""The stages as a chain. For a known flow, each link follows from the one after it."""

import math
from collections.abc import Sequence

from trimsizer_geometry import Trim
from trimsizer_solvers.gas import Throttling
from trimsizer_solvers.orifice.coefficients import Coefficients
from trimsizer_solvers.orifice.compressible import (
    flux_per_pascal,
    mach_at_static,
    mach_at_total,
    total_over_static,
    velocity,
)
from trimsizer_solvers.orifice.correction import Correction, correction, for_stages
from trimsizer_solvers.orifice.hole import Feed, feed_from_gap, handover, hole_shape, share_in_line
from trimsizer_solvers.orifice.stage import Link, Stage, solve_stage
from trimsizer_solvers.protocol import FlowResult

FITTED = Coefficients()
STILL_OVERRUN = 0.5  # of a hole fed from still gas, over that of one fed from a gap, in our CFD
USUAL_RATIO = 1.3  # across a stage, as a first guess
SETTLED_GAS = 2e-4  # change in its properties, which is twice that in the flow


class Chain:
    """The sleeves of a trim, with the bores left to the caller."""

    def __init__(
        self,
        layout: Trim,
        stream: Throttling,
        outlet_pressure: float,
        fitted: Coefficients = FITTED,
        corrections: Sequence[Correction] = (),
    ) -> None:
        self.corrections = for_stages(corrections, layout.stages) if corrections else []
        self.layout, self.stream, self.outlet_pressure, self.fitted = layout, stream, outlet_pressure, fitted
        self.pitches = [layout.pitch_at(layout.face_diameters(stage)[0]) for stage in range(layout.stages)]
        self.row_pitch = layout.row_pitch
        self.face_area = layout.cell_area_at(layout.face_diameters(layout.stages - 1)[1])
        self.outlet_area = layout.cell_outlet_area
        self.known: dict[tuple[int, float, float | None], Stage] = {}

    def links(self, cell_flow: float, bores: Sequence[float] = ()) -> list[Link]:
        """The stages in flow order, by default with the layout's own bores."""
        bores = bores or self.layout.bores
        links = [self.last(bores[-1], cell_flow)]
        for stage in range(len(bores) - 2, -1, -1):
            links.append(self.before(links[-1], stage, bores[stage], cell_flow))
        return links[::-1]

    def last(self, bore: float, cell_flow: float, outlet_area: float | None = None) -> Link:
        """The jets mix across the cell with their momentum kept, so they leave below the outlet's pressure."""
        impulse = self._mixed_impulse(cell_flow, outlet_area or self.outlet_area)
        stage = self._stage(len(self.pitches) - 1, bore, None)
        link = self._link(stage, cell_flow, impulse, cell_flow / self.face_area)
        return self.corrections[-1].applied(link, self.outlet_pressure) if self.corrections else link

    def before(self, after: Link, stage: int, bore: float, cell_flow: float) -> Link:
        link = self._link(self._stage(stage, bore, after.bore), cell_flow, after.inlet_pressure, 0.0)
        return self.corrections[stage].applied(link, after.inlet_pressure) if self.corrections else link

    def corrections_to(self, solved: FlowResult) -> tuple[Correction, ...]:
        """Those with which this chain gives another solver's solution of its layout.

        The model loses no pressure on the way into a hole, so its pressures between stages stand for the jets'.
        """
        bores, flow = self.layout.bores, solved.cell_mass_flow
        ahead = [solved.stages[0].inlet_pressure, *(stage.jet_pressure for stage in solved.stages[1:])]
        links = [self.last(bores[-1], flow)]
        for stage in range(len(bores) - 2, -1, -1):
            links.append(self.before(links[-1]._replace(inlet_pressure=ahead[stage + 1]), stage, bores[stage], flow))
        stages = zip(links[::-1], solved.stages, ahead, [*ahead[1:], self.outlet_pressure], strict=True)
        return tuple(correction(link, stage, p1, p2, self.stream.at(p1).gamma) for link, stage, p1, p2 in stages)

    def _stage(self, index: int, bore: float, next_bore: float | None) -> Stage:
        if known := self.known.get((index, bore, next_bore)):
            return known
        layout, fitted = self.layout, self.fitted
        porosity = math.pi / 4 * bore * bore / (self.pitches[index] * self.row_pitch)
        length, gap = layout.wall / bore, (0.0, 0.0)
        hole = hole_shape(length, layout.fillet_ratio, porosity, fitted=fitted)
        if next_bore:
            mouth = next_bore * (1 + 2 * fitted.catchment * layout.fillet_ratio)
            gap = handover(share_in_line(bore, mouth, self.pitches[index + 1] / 2), porosity, layout.gap / bore, fitted)
        feed = feed_from_gap(hole, length, porosity, not next_bore, fitted) if index else Feed()
        feed = Feed(fitted.discharge * feed[0], *feed[1:])
        overrun = fitted.overrun * math.sqrt(porosity) * (1 - math.exp(-length)) * (1 if index else STILL_OVERRUN)
        widening = 1 - hole.filling * (1 - fitted.compressibility)
        self.known[index, bore, next_bore] = stage = Stage(bore, hole, widening, feed, *gap, fitted.fading, overrun)
        return stage

    def _mixed_impulse(self, cell_flow: float, outlet_area: float) -> float:
        """p + ρV² of the mixed-out stream, at the area of the last stage's face."""
        gas = self.stream.at(self.outlet_pressure)
        flux, outlet_flux = cell_flow / self.face_area, cell_flow / outlet_area
        mach = min(mach_at_static(outlet_flux, self.outlet_pressure, gas), 1.0)
        pressure = outlet_flux / flux_per_pascal(mach, gas)  # above the outlet's, if the cell chokes
        if outlet_area < self.face_area:  # a narrowing cell speeds the stream up without loss
            mach = mach_at_total(flux, pressure * total_over_static(mach, gas.gamma), gas)
        elif outlet_area > self.face_area:  # a widening one recovers as a sudden expansion does
            impulse = pressure + outlet_flux * velocity(mach, gas)
            cooling = (gas.gamma - 1) / (2 * gas.gamma)
            square, constant = outlet_flux - flux * cooling, flux * gas.flow_work
            root = math.sqrt(max(impulse**2 - 4 * square * constant, 0.0))
            speed = min(2 * constant / (impulse + root), velocity(1.0, gas))
            return constant / speed + flux * (1 - cooling) * speed
        return flux * (1 / flux_per_pascal(mach, gas) + velocity(mach, gas))

    def _link(self, stage: Stage, cell_flow: float, after: float, mixing: float) -> Link:
        gas = self.stream.at(USUAL_RATIO * after)
        for _ in range(4):  # a real gas has its properties at the pressure that is being sought
            link = solve_stage(stage, gas, cell_flow, after, mixing)
            used, gas = gas, self.stream.at(link.inlet_pressure)
            if gas is used or abs(gas.flow_work / used.flow_work - 1) + abs(gas.gamma / used.gamma - 1) < SETTLED_GAS:
                break
        return link
