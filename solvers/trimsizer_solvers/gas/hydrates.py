"""The temperature below which the water in a gas forms hydrates or ice, by hand correlations."""

import math
from collections.abc import Mapping
from typing import NamedTuple

PSI, ZERO_CELSIUS = 6894.757, 273.15
# The gases that form hydrates at ordinary pressures, by CoolProp's names, each with its gravity against air.
FORMERS = {
    "Methane": 0.554,
    "Ethylene": 0.968,
    "Ethane": 1.038,
    "HydrogenSulfide": 1.177,
    "Propylene": 1.453,
    "CarbonDioxide": 1.519,
    "n-Propane": 1.522,
    "IsoButane": 2.007,
    "n-Butane": 2.007,
}
MIN_GRAVITY, MAX_GRAVITY = 0.554, 1.0  # the range of the charts that the correlation is fitted to
NOTABLE_H2S = 0.01  # mole fraction; H2S forms hydrates far more readily than its gravity suggests
# A gas can deposit hydrate or frost this far above its dew point over liquid water (GPSA Engineering Data Book).
DEPOSIT_ABOVE_DEW_POINT = 10.0  # K


def hydrate_temperature(pressure: float, gravity: float) -> float:
    """T = 13.47 ln p + 34.27 ln g − 1.675 ln p ln g − 20.35, in °F and psia (Towler and Mokhatab, 2005).

    A gas of gravity 0.70 was seen to form hydrates at 325 psia and 50 °F (Deaton and Frost, 1946):

    >>> round(1.8 * hydrate_temperature(325 * PSI, 0.70) - 459.67)
    49
    """
    ln_p, ln_g = math.log(pressure / PSI), math.log(min(max(gravity, MIN_GRAVITY), MAX_GRAVITY))
    fahrenheit = 13.47 * ln_p + 34.27 * ln_g - 1.675 * ln_p * ln_g - 20.35
    return (fahrenheit + 459.67) / 1.8


def saturated_water(pressure: float, temperature: float) -> float:
    """The mole fraction of water in a saturated gas: y = pv/p + B/47484, lg B = 6.69449 − 3083.87/T in °R (Bukacek,
    1955). The vapour pressure pv is by the Magnus formula.

    The chart of McKetta and Wehe gives about 60 lb/MMscf at 1000 psia and 100 °F:

    >>> round(47484 * saturated_water(1000 * PSI, 310.93))
    60
    """
    celsius = temperature - ZERO_CELSIUS
    vapour_pressure = 610.94 * math.exp(17.625 * celsius / (celsius + 243.04))
    return vapour_pressure / pressure + math.pow(10, 6.69449 - 3083.87 / (1.8 * temperature)) / 47484


class WetGas(NamedTuple):
    formers: float  # mole fraction
    gravity: float  # of the formers alone
    water: float  # mole fraction

    @classmethod
    def of(cls, fractions: Mapping[str, float]) -> "WetGas":
        present = {name: fraction for name, fraction in fractions.items() if name in FORMERS}
        formers = sum(present.values())
        gravity = sum(FORMERS[name] * fraction / formers for name, fraction in present.items())
        if fractions.get("HydrogenSulfide", 0.0) >= NOTABLE_H2S:
            gravity = MAX_GRAVITY
        return cls(formers, gravity, fractions.get("Water", 0.0))

    def freezing_temperature(self, pressure: float) -> float:
        """Of free water in this gas: as hydrate at the formers' partial pressure, or else as ice."""
        if not self.formers:
            return ZERO_CELSIUS
        return max(hydrate_temperature(self.formers * pressure, self.gravity), ZERO_CELSIUS)

    def deposit_temperature(self, pressure: float) -> float:
        """Below this, hydrate or ice forms. A gas with little water must first cool until it is nearly saturated."""
        from scipy.optimize import brentq

        def excess_water(temperature: float) -> float:
            return self.water - saturated_water(pressure, temperature - DEPOSIT_ABOVE_DEW_POINT)

        freezing, lowest = self.freezing_temperature(pressure), 100.0
        if excess_water(freezing) >= 0:
            return freezing
        return float(brentq(excess_water, lowest, freezing, xtol=1e-3)) if excess_water(lowest) > 0 else lowest
