"""The two ducts along the sleeves: a dividing header that feeds the rows, and a combining one that collects them.

In both the gas runs towards the valve's outlet. The forms are our own, and their constants are fitted to CFD sectors.
"""

import math

from trimsizer_solvers.compiled import compilable
from trimsizer_solvers.gas import GasState
from trimsizer_solvers.network.coefficients import BodyCoefficients
from trimsizer_solvers.orifice.compressible import mach_at_total, total_over_static, velocity

CHOKED_FEED = 30.0  # steepness of the pressure fall after a sonic entrance; it holds the flow within 3 % of choking
LEAN_DECAY = 0.8  # of the jets' lean from one sleeve to the next, in our CFD sectors


@compilable
def feed_pressure(flux: float, inlet_pressure: float, gas: GasState, feed_loss: float) -> float:
    """The total pressure that drives a row, where this mass flux runs past it: p1 (p/p0)^feed_loss.

    With a loss of one velocity head it is the header's static pressure:

    >>> from trimsizer_solvers.orifice.compressible import AIR, choked_flux
    >>> round(feed_pressure(choked_flux(1.0, AIR) / 1.3398, 1.0, AIR, 1.0), 3)
    0.843
    """
    mach = mach_at_total(flux, inlet_pressure, gas)
    head = total_over_static(min(mach, 1.0), gas.gamma)
    past_choking = math.exp(-min(CHOKED_FEED * max(mach - 1.0, 0.0), 50.0))
    return inlet_pressure * math.pow(head, -feed_loss) * past_choking


@compilable
def first_jet_factor(feed_flux: float, hole_flux: float, feed_contraction: float) -> float:
    """Cross-flow crowds the gas to one side of a first hole, and speeds its jet by 1 + k (feed flux / hole flux)³.

    >>> first_jet_factor(1.0, 2.0, 0.8)
    1.1
    """
    return 1.0 + feed_contraction * min(feed_flux / hole_flux, 1.5) ** 3


@compilable
def end_row_factor(feed_flux: float, hole_flux: float, thinning: float, stage: int, end_row_gain: float) -> float:
    """The gain in an end row's speeds: 1 + k (feed flux / hole flux) × thinning × decay^stage.

    The first jets lean with the flow along the feed. An end row has no baffle on one side to straighten them, so they
    strike the next sleeves unevenly: the more so, the fewer holes the sleeve ahead has, which is its `thinning`.

    >>> round(end_row_factor(1.0, 2.0, 2.0, 0, 0.1), 3)
    1.1
    """
    return 1.0 + end_row_gain * min(feed_flux / hole_flux, 1.0) * thinning * math.pow(LEAN_DECAY, stage)


@compilable
def collector_pressure(
    flux: float, joined: float, impulse: float, radial_flux: float, gas: GasState, body: BodyCoefficients
) -> float:
    """The static pressure at the sleeve, where the fraction `joined` of the mass flux has joined the collector.

    The jets add no axial momentum, so p + ρV² is constant along it. `radial_flux` is that of the last stage's merged
    jets, which turn along its wall.
    """
    carried = body.momentum * joined * flux
    deflected = body.deflection * math.pow(joined, body.deflection_power) * flux
    axial = carried * speed_at_impulse(carried, impulse, gas)
    radial = (deflected + body.radial_recovery * radial_flux) * speed_at_impulse(radial_flux, impulse, gas)
    return max(impulse - axial - radial, impulse / (1.0 + gas.gamma))  # the stream is at most sonic


@compilable
def speed_at_impulse(flux: float, impulse: float, gas: GasState) -> float:
    """The subsonic velocity of a mass flux G with this p + ρV²; or the sonic one, if there is none.

    It is the smaller root of G (γ + 1)/(2γ) V² − (p + ρV²) V + G p0/ρ0 = 0. At Mach 0.5, p + ρV² is 1.35 p:

    >>> from trimsizer_solvers.orifice.compressible import AIR, flux_per_pascal
    >>> round(speed_at_impulse(flux_per_pascal(0.5, AIR), 1.35, AIR) / velocity(0.5, AIR), 6)
    1.0
    """
    square = flux * (gas.gamma + 1.0) / (2.0 * gas.gamma)
    constant = flux * gas.p_over_rho
    root = math.sqrt(max(impulse * impulse - 4.0 * square * constant, 0.0))
    return float(min(2.0 * constant / (impulse + root), velocity(1.0, gas)))
