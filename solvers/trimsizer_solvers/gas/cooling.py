"""A cautious estimate of how far throttling cools a gas that is known only by its molar mass and heat capacity."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trimsizer_solvers.gas.condensation import wilson_pressure
from trimsizer_solvers.gas.ideal import IdealGas
from trimsizer_solvers.gas.state import GAS_CONSTANT

# A gas as heavy as air, or heavier, with such a γ and z is made of one or two atoms, and is no hydrocarbon.
MIN_SIMPLE_MOLAR_MASS, MIN_SIMPLE_GAMMA, MIN_SIMPLE_Z = 27e-3, 1.38, 0.93
ENTHALPY_PER_Z = 3.8  # (h − h°)/(R T (z − 1)) of a vapour near saturation, which is more than that of a hot gas
HEAT_CAPACITY_POWER = 0.5  # about how an alkane's ideal heat capacity grows with the temperature
MIN_ALKANE_HEAT_CAPACITY = 0.6  # a gas with less than this fraction of an alkane's is not one
ALLOWANCE = 1.07  # on the fall in temperature, since the heat capacity falls as the gas cools
MIN_REDUCED_TEMPERATURE = 0.3


class Substance(NamedTuple):
    molar_mass: float
    temperature: float  # critical
    pressure: float  # critical
    acentric_factor: float
    heat_capacity: float  # of the ideal gas at 300 K, in J/(mol K)

    def heat_capacity_at(self, temperature: float) -> float:
        """That of a gas of one or two atoms does not grow."""
        if self.heat_capacity <= OXYGEN.heat_capacity:
            return self.heat_capacity
        return self.heat_capacity * math.pow(temperature / 300, HEAT_CAPACITY_POWER)

    def is_gas_at(self, pressure: float, temperature: float) -> bool:
        if temperature >= self.temperature:
            return True
        return bool(pressure < wilson_pressure(temperature, self.temperature, self.pressure, self.acentric_factor))


HYDROGEN = Substance(2.016e-3, 33.1, 13.0e5, 0.0, 28.8)
METHANE = Substance(16.04e-3, 190.6, 46.0e5, 0.011, 35.8)
OXYGEN = Substance(32.0e-3, 154.6, 50.4e5, 0.022, 29.4)  # of the common gases of one or two atoms, it cools most
WITH_CARBON_DIOXIDE = HYDROGEN, METHANE, Substance(44.01e-3, 304.1, 73.8e5, 0.224, 37.2)
ALKANES = (
    HYDROGEN,
    METHANE,
    Substance(30.07e-3, 305.3, 48.7e5, 0.100, 52.7),
    Substance(44.10e-3, 369.9, 42.5e5, 0.152, 73.7),
    Substance(58.12e-3, 425.1, 38.0e5, 0.201, 99.0),
    Substance(86.18e-3, 507.8, 30.4e5, 0.300, 143.4),
)


def is_like_air(gas: IdealGas) -> bool:
    return gas.molar_mass >= MIN_SIMPLE_MOLAR_MASS and gas.gamma >= MIN_SIMPLE_GAMMA and gas.z >= MIN_SIMPLE_Z


def blend(series: Sequence[Substance], molar_mass: float) -> Substance:
    """The mixture of two neighbours in the series that has this molar mass, by Kay's rule.

    >>> round(blend(ALKANES, 23.055e-3).temperature)  # half methane and half ethane
    248
    """
    molar_masses = [each.molar_mass for each in series]
    return Substance(*(float(np.interp(molar_mass, molar_masses, values)) for values in zip(*series, strict=True)))


def likely_substances(gas: IdealGas, pressure: float, temperature: float) -> list[Substance]:
    """What the gas may be, given that it is a gas at this pressure and temperature."""
    heat_capacity = GAS_CONSTANT * gas.gamma / (gas.gamma - 1)
    if is_like_air(gas):
        return [OXYGEN._replace(heat_capacity=min(heat_capacity, OXYGEN.heat_capacity))]
    found = [blend(WITH_CARBON_DIOXIDE, gas.molar_mass)]
    alkanes = blend(ALKANES, gas.molar_mass)
    if alkanes.is_gas_at(pressure, temperature) and heat_capacity > MIN_ALKANE_HEAT_CAPACITY * alkanes.heat_capacity:
        found.append(alkanes)
    return found


def residual_enthalpy(critical: Substance, pressure: float, temperature: float) -> float:
    """The vapour's enthalpy less the ideal gas's, in J/mol (Peng and Robinson, 1976).

    h − h° = R T [Z − 1 − A/(√8 B) (1 + κ √(Tr/α)) ln((Z + 2.414 B)/(Z − 0.414 B))]

    Methane at 100 bar and 300 K, for which the reference equation of state gives −1.6 kJ/mol:

    >>> round(residual_enthalpy(METHANE, 100e5, 300.0) / 1e3, 1)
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
    """The temperature after throttling to this pressure, if the gas is the likely substance that cools most.

    The gas's own heat capacity is not used, since a process sheet gives that of the dense gas at the inlet.

    Methane throttled from 50 bar and 300 K to 30 bar reaches 291.7 K, by CoolProp. The estimate is a little colder:

    >>> methane = IdealGas(16.04e-3, gamma=1.31, viscosity=1.1e-5)
    >>> 288.7 < estimated_temperature(methane, 50e5, 300.0, 30e5) < 291.7
    True
    """
    substances = likely_substances(gas, inlet_pressure, inlet_temperature)
    falls = [_cooling(each, inlet_pressure, inlet_temperature, pressure) for each in substances]
    # A given z shows a gas that is further from ideal than its molar mass suggests, as ammonia is.
    enthalpy = ENTHALPY_PER_Z * GAS_CONSTANT * inlet_temperature * (1 - gas.z) * (1 - pressure / inlet_pressure)
    falls.append(min(enthalpy / substances[-1].heat_capacity_at(inlet_temperature), inlet_temperature / 2))
    return inlet_temperature - ALLOWANCE * max(falls)


def _cooling(substance: Substance, inlet_pressure: float, inlet_temperature: float, pressure: float) -> float:
    """The fall in temperature at constant enthalpy: cp (T1 − T) = hres(p, T) − hres(p1, T1), or zero."""
    from scipy.optimize import brentq

    heat_capacity = substance.heat_capacity_at(inlet_temperature)
    at_inlet = residual_enthalpy(substance, inlet_pressure, inlet_temperature)

    def excess_enthalpy(temperature: float) -> float:
        sensible = heat_capacity * (temperature - inlet_temperature)
        return sensible + residual_enthalpy(substance, pressure, temperature) - at_inlet

    lowest = min(MIN_REDUCED_TEMPERATURE * substance.temperature, inlet_temperature / 2)
    if excess_enthalpy(inlet_temperature) <= 0:
        return 0.0
    if excess_enthalpy(lowest) >= 0:
        return inlet_temperature - lowest
    return inlet_temperature - float(brentq(excess_enthalpy, lowest, inlet_temperature, xtol=1e-4))
