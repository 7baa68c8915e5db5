"""Whether a fluid that is known only by its molar mass and γ is likely to be a liquid."""

import math
from typing import NamedTuple

import numpy as np

from trimsizer_solvers.gas.condensation import wilson_pressure


class Substance(NamedTuple):
    molar_mass: float  # kg/mol
    critical_temperature: float  # K
    critical_pressure: float  # Pa
    acentric_factor: float


# The constants are CoolProp's, copied so that an ideal gas need not wait for that library to load.
NORMAL_ALKANES = (
    Substance(0.01604, 190.6, 45.99e5, 0.011),
    Substance(0.03007, 305.3, 48.72e5, 0.099),
    Substance(0.04410, 369.9, 42.51e5, 0.152),
    Substance(0.05812, 425.1, 37.96e5, 0.201),
    Substance(0.07215, 469.7, 33.68e5, 0.251),
    Substance(0.08618, 507.8, 30.44e5, 0.300),
    Substance(0.11423, 568.7, 24.84e5, 0.398),
    Substance(0.17033, 658.1, 18.17e5, 0.574),
)
CARBON_DIOXIDE = Substance(0.04401, 304.1, 73.77e5, 0.224)
NITROGEN = Substance(0.02801, 126.2, 33.96e5, 0.037)
HYDROGEN = Substance(0.002016, 33.1, 12.96e5, -0.219)

MAX_HYDROCARBON_GAMMA = 1.22  # ethane has 1.19 at room temperature, and heavier ones less; CO2 has 1.29
MIN_NOBLE_GAMMA = 1.6
CARBON_DIOXIDE_RANGE = (0.042, 0.047)  # kg/mol; above it, the only gases that stay so under pressure are rare ones
METHANE_RANGE = (0.015, 0.026)  # kg/mol


def vapour_pressure(substance: Substance, temperature: float) -> float:
    """In Pa, by Wilson's equation. It is infinite above the critical temperature."""
    if temperature >= substance.critical_temperature:
        return math.inf
    return float(wilson_pressure(temperature, *substance[1:]))


def similar_substance(molar_mass: float, gamma: float) -> Substance:
    """The common substance that a gas of this molar mass and γ most likely resembles."""
    if molar_mass < METHANE_RANGE[0]:
        return HYDROGEN
    if gamma >= MIN_NOBLE_GAMMA:
        return NITROGEN
    if gamma <= MAX_HYDROCARBON_GAMMA or not METHANE_RANGE[1] < molar_mass < CARBON_DIOXIDE_RANGE[1]:
        return alkane_of(molar_mass)
    return CARBON_DIOXIDE if molar_mass > CARBON_DIOXIDE_RANGE[0] else NITROGEN


def alkane_of(molar_mass: float) -> Substance:
    """The normal alkanes' constants, interpolated to this molar mass."""
    columns = np.array(NORMAL_ALKANES).T
    return Substance(*(float(np.interp(molar_mass, columns[0], column)) for column in columns))
