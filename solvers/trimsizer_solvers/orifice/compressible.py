"""One-dimensional adiabatic flow of a perfect gas. The argument `gas` is always the stagnation state.

The relations and the examples' values are those of NACA Report 1135 (1953).
"""

import math

from trimsizer_geometry.trims import Real
from trimsizer_solvers.compiled import compilable
from trimsizer_solvers.gas import GasState

AIR = GasState(temperature=288.15, p_over_rho=82714.0, gamma=1.4, cooling_exponent=2 / 7, viscosity=1.8e-5)


@compilable
def temperature_ratio(mach: Real, gamma: Real) -> Real:
    """T0/T = 1 + (γ − 1)/2 M²

    >>> round(temperature_ratio(1.0, 1.4), 3)
    1.2
    """
    return 1.0 + (gamma - 1.0) / 2.0 * mach * mach


@compilable
def total_over_static(mach: Real, gamma: Real) -> Real:
    """p0/p = (T0/T)^(γ/(γ − 1))

    >>> round(total_over_static(1.0, 1.4), 3)
    1.893
    """
    return temperature_ratio(mach, gamma) ** (gamma / (gamma - 1.0))


def mach_at_ratio(ratio: float, gamma: float) -> float:
    """The Mach number at which p0/p has this value: the inverse of `total_over_static`.

    >>> round(mach_at_ratio(1 / 0.8430, 1.4), 3)
    0.5
    """
    return math.sqrt(2.0 / (gamma - 1.0) * (math.pow(max(ratio, 1.0), 1.0 - 1.0 / gamma) - 1.0))


@compilable
def velocity(mach: Real, gas: GasState) -> Real:
    """V = M √(γ (p0/ρ0) T/T0). At Mach 1 it is 0.9129 of the 340.3 m/s of still air:

    >>> round(velocity(1.0, AIR), 1)
    310.6
    """
    return mach * (gas.gamma * gas.p_over_rho / temperature_ratio(mach, gas.gamma)) ** 0.5


@compilable
def flux_per_pascal(mach: Real, gas: GasState) -> Real:
    """The mass flux over the static pressure: ρV/p = M √(γ (T0/T) ρ0/p0). It is γ M²/V:

    >>> round(flux_per_pascal(1.0, AIR) * velocity(1.0, AIR), 6)
    1.4
    """
    return mach * (gas.gamma * temperature_ratio(mach, gas.gamma) / gas.p_over_rho) ** 0.5


@compilable
def choked_flux(total_pressure: Real, gas: GasState) -> Real:
    """The mass flux at Mach 1. For air it is 0.0404 p0/√T0 in SI (Fliegner's formula):

    >>> round(choked_flux(1.0, AIR) * AIR.temperature**0.5, 4)
    0.0404
    """
    return total_pressure * flux_per_pascal(1.0, gas) / total_over_static(1.0, gas.gamma)


@compilable
def mach_at_static(flux: Real, pressure: Real, gas: GasState) -> Real:
    """The Mach number of a mass flux at a static pressure: the inverse of `flux_per_pascal`.

    >>> round(mach_at_static(choked_flux(1e5, AIR) / 1.3398, 0.8430e5, AIR), 3)
    0.5
    """
    load = (flux / pressure) ** 2 * gas.p_over_rho / gas.gamma
    return (2.0 * load / (1.0 + (1.0 + 2.0 * (gas.gamma - 1.0) * load) ** 0.5)) ** 0.5


@compilable
def mach_at_total(flux: float, pressure: float, gas: GasState) -> float:
    """The subsonic Mach number of a mass flux at a total pressure. Past choking, the flux over the choked flux.

    It solves A*/A = M (1 + (γ − 1)/(γ + 1) (M² − 1))^(−(γ + 1)/(2 (γ − 1))) by Newton's method, which climbs that
    concave curve from below.

    >>> round(mach_at_total(choked_flux(1e5, AIR) / 1.3398, 1e5, AIR), 3)
    0.5
    """
    flux_ratio = flux / choked_flux(pressure, gas)
    if flux_ratio >= 1.0 - 1e-12:
        return float(flux_ratio)
    rise = (gas.gamma - 1.0) / (gas.gamma + 1.0)
    power = 0.5 / rise
    mach = flux_ratio * (1.0 - rise) ** power
    for _ in range(100):
        sonic_over_static = 1.0 + rise * (mach * mach - 1.0)
        slope = (1.0 - rise) * (1.0 - mach * mach) / sonic_over_static
        step = (flux_ratio * sonic_over_static**power - mach) / slope
        mach += step
        if step <= 1e-9:
            return float(mach)
    return math.nan


@compilable
def static_pressure(flux: float, total_pressure: float, gas: GasState) -> float:
    """The static pressure of a mass flux at a total pressure, up to choking.

    >>> round(static_pressure(choked_flux(1.0, AIR), 1.0, AIR), 4)
    0.5283
    """
    mach = min(mach_at_total(flux, total_pressure, gas), 1.0)
    return float(total_pressure / total_over_static(mach, gas.gamma))
