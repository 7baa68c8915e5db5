"""Whether a throttled gas stays dry, and the inlet temperature at which it would."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np

MAX_TEMPERATURE_RISE = 600.0  # K; the search for a dry inlet temperature gives up beyond this
TEMPERATURE_TOLERANCE = 0.02  # K


class Fluid(Protocol):
    """A single substance or a mixture. Each method raises ValueError where it finds no state."""

    def gas(self, pressure: float, temperature: float) -> Any: ...

    def liquid_fraction(self, pressure: float, temperature: float) -> float: ...

    def wet_state(self, pressure: float, enthalpy: float, near: float) -> tuple[float, float]: ...


def wilson_pressure(temperature: float, critical_temperature: Any, critical_pressure: Any, acentric_factor: Any) -> Any:
    """Vapour pressure in Pa, of one substance or of arrays of them: ln(p/pc) = 5.373 (1 + ω)(1 − Tc/T) (Wilson, 1968).

    Propane boils at 8.4 bar at 20 °C, by its reference equation of state:

    >>> round(float(wilson_pressure(293.15, 369.9, 42.51e5, 0.152)) / 1e5, 1)
    8.4
    """
    return critical_pressure * np.exp(5.373 * (1 + acentric_factor) * (1 - critical_temperature / temperature))


def frost_pressure(temperature: float) -> float:
    """Partial pressure at which CO2 freezes out of a gas (Span and Wagner, 1996). CoolProp's mixtures have no solid.

    ln(p/pt) = (Tt/T) (−14.740846 θ + 2.4327015 θ^1.9 − 5.3061778 θ^2.9), with θ = 1 − T/Tt and the triple point t.

    >>> round(frost_pressure(194.69) / 101325, 2)  # dry ice at one atmosphere
    1.0
    """
    below = 1 - temperature / 216.592
    if below <= 0:
        return math.inf
    return 517_950 * math.exp((-14.740846 * below + 2.4327015 * below**1.9 - 5.3061778 * below**2.9) / (1 - below))


def dry_temperature(fluid: Fluid, pressure: float, enthalpy: float, near: float) -> float | None:
    """The temperature of the gas at this molar enthalpy; None unless it is stable and dry there."""
    temperature = near
    try:
        for _ in range(40):
            gas = fluid.gas(pressure, temperature)
            step = (enthalpy - gas.hmolar()) / gas.cpmolar()
            temperature += min(max(step, -20.0), 20.0)
            if abs(step) < 1e-6:
                return None if fluid.liquid_fraction(pressure, temperature) else temperature
    except ValueError:
        pass
    return None


def dew_point(fluid: Fluid, pressure: float, wet: float) -> float | None:
    """The lowest temperature above `wet` at which there is only gas."""
    return _lowest(lambda temperature: not fluid.liquid_fraction(pressure, temperature), wet)


def dry_inlet_temperature(fluid: Fluid, pressures: Sequence[float], start: float, co2: float) -> float | None:
    """The lowest inlet temperature, from `start` up, with no liquid or dry ice at any of the pressures.

    The first pressure is the inlet's, and `co2` is the mole fraction of carbon dioxide.
    """

    def is_dry(pressure: float, inlet_temperature: float) -> bool:
        enthalpy = fluid.gas(pressures[0], inlet_temperature).hmolar()
        temperature = dry_temperature(fluid, pressure, enthalpy, inlet_temperature)
        return temperature is not None and co2 * pressure <= frost_pressure(temperature)

    found = dew_point(fluid, pressures[0], start)
    # After a coarse pass, few of the remaining pressures raise the result further.
    for pressure in (*pressures[:0:-8], *pressures[:0:-3], *pressures[1:]):
        found = found and _lowest(partial(is_dry, pressure), found)
    return found


def _lowest(holds: Callable[[float], bool], start: float) -> float | None:
    """Bisect for the lowest temperature from `start` up at which `holds` is true."""

    def tried(temperature: float) -> bool:
        try:
            return holds(temperature)
        except ValueError:
            return False

    low, high, step = start, start, 0.5
    while not tried(high):
        low, high, step = high, high + step, 3 * step
        if low > start + MAX_TEMPERATURE_RISE:
            return None
    while high - low > TEMPERATURE_TOLERANCE:
        middle = (low + high) / 2
        low, high = (low, middle) if tried(middle) else (middle, high)
    return high
