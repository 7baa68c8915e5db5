"""The stages as a chain. For a known flow, each link follows from the one after it."""

import math
from typing import NamedTuple

from trimsizer_geometry import Trim
from trimsizer_geometry.trim import HOLES_PER_CELL
from trimsizer_solvers.gas import GasState, Throttling
from trimsizer_solvers.orifice.coefficients import Coefficients
from trimsizer_solvers.orifice.compressible import (
    flux_per_pascal,
    mach_at_static,
    mach_at_total,
    total_over_static,
    velocity,
)
from trimsizer_solvers.orifice.hole import NO_HANDOVER, Handover, Hole, handover, hole_shape
from trimsizer_solvers.protocol import SolverError

FITTED = Coefficients()


class Link(NamedTuple):
    """A stage at one flow. From `exit_pressure` on, its fields are those of `StageFlow`."""

    bore: float
    inlet_pressure: float  # total
    exit_pressure: float  # static
    mach: float
    choked: bool
    jet_mach: float
    reynolds: float
    discharge_coefficient: float


class Chain:
    """The sleeves of a trim, with the bores left to the caller."""

    def __init__(self, layout: Trim, stream: Throttling, outlet_pressure: float, fitted: Coefficients = FITTED) -> None:
        self.layout, self.stream, self.outlet_pressure, self.fitted = layout, stream, outlet_pressure, fitted
        self.pitches = [layout.pitch_at(layout.face_diameters(stage)[0]) for stage in range(layout.stages)]
        self.row_pitch = layout.row_pitch
        self.face_area = layout.cell_area_at(layout.face_diameters(layout.stages - 1)[1])
        self.outlet_area = layout.cell_outlet_area

    def links(self, cell_flow: float) -> list[Link]:
        """The layout's own stages, in flow order."""
        bores = self.layout.bores
        links = [self.last(bores[-1], cell_flow)]
        for stage in range(len(bores) - 2, -1, -1):
            links.append(self.before(links[-1], stage, bores[stage], cell_flow))
        return links[::-1]

    def last(self, bore: float, cell_flow: float) -> Link:
        """The jets mix across the cell with their momentum kept, so they leave below the outlet's pressure."""
        impulse = self._mixed_impulse(cell_flow)
        return self._link(len(self.pitches) - 1, bore, cell_flow, impulse, NO_HANDOVER, cell_flow / self.face_area)

    def before(self, after: Link, stage: int, bore: float, cell_flow: float) -> Link:
        gap = handover(bore, after.bore, self.pitches[stage + 1] / 2, self.layout.gap, self.fitted)
        return self._link(stage, bore, cell_flow, after.inlet_pressure, gap, 0.0)

    def _mixed_impulse(self, cell_flow: float) -> float:
        """p + ρV² of the mixed-out stream, at the area of the last stage's face."""
        gas = self.stream.at(self.outlet_pressure)
        flux, outlet_flux = cell_flow / self.face_area, cell_flow / self.outlet_area
        mach = min(mach_at_static(outlet_flux, self.outlet_pressure, gas), 1.0)
        pressure = outlet_flux / flux_per_pascal(mach, gas)  # above the outlet's, if the cell chokes
        if self.outlet_area < self.face_area:  # a narrowing cell speeds the stream up without loss
            mach = mach_at_total(flux, pressure * total_over_static(mach, gas.gamma), gas)
        elif self.outlet_area > self.face_area:  # a widening one recovers as a sudden expansion does
            impulse = pressure + outlet_flux * velocity(mach, gas)
            cooling = (gas.gamma - 1) / (2 * gas.gamma)
            square, constant = outlet_flux - flux * cooling, flux * gas.flow_work
            root = math.sqrt(max(impulse**2 - 4 * square * constant, 0.0))
            speed = min(2 * constant / (impulse + root), velocity(1.0, gas))
            return constant / speed + flux * (1 - cooling) * speed
        return flux * (1 / flux_per_pascal(mach, gas) + velocity(mach, gas))

    def _link(self, stage: int, bore: float, cell_flow: float, after: float, gap: Handover, mixing: float) -> Link:
        porosity = math.pi / 4 * bore * bore / (self.pitches[stage] * self.row_pitch)
        hole = hole_shape(self.layout.wall / bore, self.layout.fillet_ratio, porosity)
        gas = self.stream.at(after)
        for _ in range(3):  # a real gas has its properties at the pressure that is being sought
            link = self._jet(stage, bore, hole, gas, cell_flow, after, gap, mixing)
            used, gas = gas, self.stream.at(link.inlet_pressure)
            if gas is used:
                break
        return link

    def _jet(
        self,
        stage: int,
        bore: float,
        hole: Hole,
        gas: GasState,
        cell_flow: float,
        after: float,
        gap: Handover,
        mixing: float,
    ) -> Link:
        """Find the jet's Mach number, by secants on its square. This is the model's inner loop.

        The jet's static pressure p obeys  after = p (p0/p)^(kept − lost) + mixing × its exit velocity.
        Its Cd rises as it expands: 1/Cd − 1 follows a power of p/p0, which is 1 for a free jet.
        """
        flux = cell_flow / (HOLES_PER_CELL * math.pi / 4 * bore * bore)
        reynolds = flux * bore / gas.viscosity
        contraction, feed = (
            1 / hole.discharge_coefficient(reynolds) - 1,
            self.fitted.cross_flow if stage else 1.0,
        )
        gamma, widening = gas.gamma, 1 - hole.filling * (1 - self.fitted.compressibility)
        half, power, sound_squared = (gamma - 1) / 2, gamma / (gamma - 1), gamma * gas.flow_work
        load = (flux / after) ** 2 * gas.flow_work / gamma

        before, error_before = 0.0, -load
        # A narrow gap takes part of the drop. Hole and gap together choke at the critical ratio.
        (kept, lost), fading = gap, self.fitted.fading
        carried = kept * (1 + half) ** (-power * fading) - lost
        choking = ((1 + half) ** (1 / (1 - carried)) - 1) / half if carried < 0 else 1.0
        square = min(load * ((1 + contraction) / feed) ** 2, choking)
        for _ in range(60):
            heating = 1 + half * square
            expansion = heating**power
            cd = feed / (1 + contraction * expansion**-widening)
            pressure = expansion ** (lost - kept * expansion**-fading)
            if mixing:
                speed = math.sqrt(square * sound_squared / heating) * (1 - hole.filling * (1 - cd / feed))
                pressure *= 1 - mixing * speed / after
            error = square * heating * (cd * pressure) ** 2 - load
            choked = square == choking and error <= 0
            if choked or abs(error) <= 1e-11 * load or error == error_before:
                break
            step = error * (square - before) / (error - error_before)
            before, error_before, square = square, error, min(max(square - step, square / 4), choking)
        else:
            raise SolverError(f"The 1-D model does not converge in stage {stage + 1}. Please report the case.")

        # Gas that enters from the side crowds against one wall, so mean and jet both run faster than uniform flow.
        jet_mach, skew = math.sqrt(square), self.fitted.skew if stage else 1.0
        static = flux / (cd * flux_per_pascal(jet_mach, gas))
        mach = mach_at_static(flux, static, gas)
        return Link(bore, static * expansion, static, mach * skew, choked, jet_mach * skew, reynolds, cd)
