"""A cautious estimate of how far throttling cools a gas that is known only by its molar mass and heat capacity."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trimsizer_solvers.gas.ideal import IdealGas
from trimsizer_solvers.gas.state import GAS_CONSTANT

AIR_MOLAR_MASS, METHANE_MOLAR_MASS, HYDROGEN_MOLAR_MASS = 28.9655e-3, 16.043e-3, 2.016e-3  # kg/mol
RANKINE, PSI = 5 / 9, 6894.757  # in K and Pa
# A gas as heavy as air, or heavier, with such a γ and z is made of one or two atoms, and is no hydrocarbon.
MIN_SIMPLE_MOLAR_MASS, MIN_SIMPLE_GAMMA, MIN_SIMPLE_Z = 27e-3, 1.38, 0.93
MIN_HEAVY_MOLAR_MASS = 40e-3  # from here, a gas that is dry at high pressure is rich in CO2
# The heat capacity falls as the gas cools, and a gas with heavy ends cools more than its molar mass suggests.
ALLOWANCE = 1.07  # on the fall in temperature; it covers natural gases up to 250 bar
MIN_REDUCED_TEMPERATURE = 0.3


class CriticalPoint(NamedTuple):
    temperature: float
    pressure: float
    acentric_factor: float


HYDROGEN = CriticalPoint(33.1, 13.0e5, 0.0)
OXYGEN = CriticalPoint(154.6, 50.4e5, 0.02)  # of the common gases of one or two atoms, it cools most
CARBON_DIOXIDE = CriticalPoint(304.1, 73.8e5, 0.224)


def is_like_air(gas: IdealGas) -> bool:
    return gas.molar_mass >= MIN_SIMPLE_MOLAR_MASS and gas.gamma >= MIN_SIMPLE_GAMMA and gas.z >= MIN_SIMPLE_Z


def natural_gas(molar_mass: float) -> CriticalPoint:
    """The pseudo-critical point of a natural gas of gravity g (Standing, 1977).

    Tc = 168 + 325 g − 12.5 g² in °R, and pc = 677 + 15 g − 37.5 g² in psia.

    >>> round(natural_gas(0.65 * AIR_MOLAR_MASS).temperature / RANKINE)
    374
    """
    gravity = molar_mass / AIR_MOLAR_MASS
    temperature = RANKINE * (168 + 325 * gravity - 12.5 * gravity**2)
    pressure = PSI * (677 + 15 * gravity - 37.5 * gravity**2)
    acentric_factor = 0.15 * (gravity - 0.48)  # through those of methane, ethane and propane
    return CriticalPoint(temperature, pressure, acentric_factor)


def likely_critical_point(gas: IdealGas) -> CriticalPoint:
    """That of oxygen, CO2 or a natural gas; or, if it is lighter than methane, of methane with hydrogen."""
    if gas.molar_mass >= MIN_HEAVY_MOLAR_MASS:
        return CARBON_DIOXIDE
    if is_like_air(gas):
        return OXYGEN
    if gas.molar_mass >= METHANE_MOLAR_MASS:
        return natural_gas(gas.molar_mass)
    methane = max(gas.molar_mass - HYDROGEN_MOLAR_MASS, 0.0) / (METHANE_MOLAR_MASS - HYDROGEN_MOLAR_MASS)
    pairs = zip(natural_gas(METHANE_MOLAR_MASS), HYDROGEN, strict=True)
    return CriticalPoint(*(methane * heavy + (1 - methane) * light for heavy, light in pairs))


def residual_enthalpy(critical: CriticalPoint, pressure: float, temperature: float) -> float:
    """The vapour's enthalpy less the ideal gas's, in J/mol (Peng and Robinson, 1976).

    h − h° = R T [Z − 1 − A/(√8 B) (1 + κ √(Tr/α)) ln((Z + 2.414 B)/(Z − 0.414 B))]

    Methane at 100 bar and 300 K, for which the reference equation of state gives −1.6 kJ/mol:

    >>> round(residual_enthalpy(CriticalPoint(190.6, 46e5, 0.011), 100e5, 300.0) / 1e3, 1)
    -1.8
    """
    reduced_temperature, reduced_pressure = temperature / critical.temperature, pressure / critical.pressure
    omega = critical.acentric_factor
    kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
    root_alpha = 1 + kappa * (1 - math.sqrt(reduced_temperature))
    attraction = 0.45724 * reduced_pressure / reduced_temperature**2
    a, b = attraction * root_alpha**2, 0.07780 * reduced_pressure / reduced_temperature
    roots = np.roots([1, b - 1, a - 3 * b**2 - 2 * b, b**3 + b**2 - a * b])
    z = float(roots[np.abs(roots.imag) < 1e-9].real.max())
    logarithm = math.log((z + (1 + math.sqrt(2)) * b) / (z + (1 - math.sqrt(2)) * b))
    weight = attraction * root_alpha * (root_alpha + kappa * math.sqrt(reduced_temperature)) / (math.sqrt(8) * b)
    return GAS_CONSTANT * temperature * (z - 1 - weight * logarithm)


@lru_cache(maxsize=1024)
def estimated_temperature(gas: IdealGas, inlet_pressure: float, inlet_temperature: float, pressure: float) -> float:
    """The temperature after throttling to this pressure, at constant enthalpy. It is never above the inlet's."""
    from scipy.optimize import brentq

    critical = likely_critical_point(gas)
    heat_capacity = GAS_CONSTANT * gas.gamma / (gas.gamma - 1)
    at_inlet = residual_enthalpy(critical, inlet_pressure, inlet_temperature)

    def excess_enthalpy(temperature: float) -> float:
        sensible = heat_capacity * (temperature - inlet_temperature)
        return sensible + residual_enthalpy(critical, pressure, temperature) - at_inlet

    lowest = min(MIN_REDUCED_TEMPERATURE * critical.temperature, inlet_temperature / 2)
    if excess_enthalpy(inlet_temperature) <= 0:
        return inlet_temperature
    if excess_enthalpy(lowest) >= 0:
        return lowest
    fall = inlet_temperature - float(brentq(excess_enthalpy, lowest, inlet_temperature, xtol=1e-4))
    return max(inlet_temperature - ALLOWANCE * fall, lowest)
