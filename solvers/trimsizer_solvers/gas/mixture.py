"""The phases of a mixture, from the fugacities of CoolProp's equation of state.

CoolProp's own flash allows one liquid, so it dissolves water in hydrocarbons and finds liquid in a dry gas. It also
takes about a second for a pipeline analysis. Here there may be two liquids that do not mix, which is the free-water
model (Lapene et al., 2010). They are found by successive substitution from Wilson's K-values. While there is no
liquid, that iteration is the stability test of Michelsen (1982).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from trimsizer_solvers.gas.condensation import wilson_pressure
from trimsizer_solvers.gas.equation import Phase, component

Array = NDArray[np.float64]

WATER_SOLUBLE = ("Water", "Methanol", "Ethanol", "Ammonia", "PropyleneGlycol")
MAX_SUBSTITUTIONS = 300
WATER_TRIPLE_POINT = 273.16  # K
# Of ice at the triple point (IAPWS R10-06), in J/mol and J/(mol K).
MELTING_HEAT, ICE_HEAT_CAPACITY = 6007.0, 37.8


class Split(NamedTuple):
    liquid: float  # as a fraction of all the moles
    enthalpy: float  # J/mol


@dataclass
class _Liquid:
    """A liquid that may form from some of the components."""

    members: list[int]
    phase: Phase
    is_water: bool
    ratios: Array | None = None  # x/y of each member, kept from the last state as a start for the next
    amount: float = 0.0  # as a fraction of all the moles
    enthalpy: float = 0.0


class Mixture:
    """Raises ValueError where the equation of state has no solution."""

    def __init__(self, mole_fractions: Sequence[tuple[str, float]]) -> None:
        self.names = names = [name for name, _ in mole_fractions]
        self.feed = np.array([fraction for _, fraction in mole_fractions])
        self._vapour, self._dense = Phase(names, is_liquid=False), Phase(names, is_liquid=True)
        aqueous = [index for index, name in enumerate(names) if name in WATER_SOLUBLE and "Water" in names]
        others = [index for index in range(len(names)) if index not in aqueous]
        self._liquids = [
            _Liquid(group, Phase([names[i] for i in group], is_liquid=True), [names[i] for i in group] == ["Water"])
            for group in (aqueous, others)
            if group
        ]

    def gas(self, pressure: float, temperature: float) -> Any:
        """CoolProp's state of the whole mixture as one gas, which may be supersaturated."""
        return self._one_phase(self.feed, pressure, temperature).fluid

    def liquid_fraction(self, pressure: float, temperature: float) -> float:
        return self._split(pressure, temperature).liquid

    def wet_state(self, pressure: float, enthalpy: float, near: float) -> tuple[float, float]:
        """The temperature and the liquid fraction at this molar enthalpy."""
        target = self, pressure, enthalpy
        step = -2.0 if _excess_enthalpy(near, *target) > 0 else 2.0
        while _excess_enthalpy(near + step, *target) * step < 0:
            near, step = near + step, 1.5 * step
            if not 10 < near + step < 2000:
                raise ValueError("no temperature gives this enthalpy")
        # Not a closure: brentq leaves its function in a reference cycle, which would keep CoolProp's states alive.
        # CoolProp's binding reports each one that is left when the program ends as a leak.
        temperature = float(brentq(_excess_enthalpy, near, near + step, args=target, xtol=1e-4))
        split = self._split(pressure, temperature)
        if abs(split.enthalpy - enthalpy) > 1:  # J/mol. A nearly pure gas condenses at one temperature.
            cold, warm = (self._split(pressure, temperature + side) for side in (-2e-4, 2e-4))
            if cold.enthalpy < enthalpy < warm.enthalpy:
                return temperature, float(np.interp(enthalpy, (cold[1], warm[1]), (cold[0], warm[0])))
        return temperature, split.liquid

    def _one_phase(self, fractions: Array, pressure: float, temperature: float) -> Phase:
        for phase in (self._vapour, self._dense):
            if phase.settle(fractions.tolist(), pressure, temperature):
                return phase
        raise ValueError("the mixture has no density here")

    def _split(self, pressure: float, temperature: float) -> Split:
        liquids = [liquid for liquid in self._liquids if self._start(liquid, pressure, temperature)]
        settled = None
        for _ in range(MAX_SUBSTITUTIONS):
            vapour = self._distribute(liquids)
            if settled is None or not np.array_equal(vapour, settled):
                phase, settled = self._one_phase(vapour, pressure, temperature), vapour
                log_fugacities = np.array(phase.log_fugacity_coefficients())
            changes = [self._update(each, vapour, phase, log_fugacities, pressure, temperature) for each in liquids]
            liquids = [liquid for liquid in liquids if liquid.ratios is not None]
            if max(changes, default=0.0) < 1e-6:
                break
        amount = sum(liquid.amount for liquid in liquids)
        enthalpy = (1 - amount) * phase.fluid.hmolar() + sum(liquid.amount * liquid.enthalpy for liquid in liquids)
        return Split(1.0 if phase.is_dense_and_cold else amount, enthalpy)

    def _start(self, liquid: _Liquid, pressure: float, temperature: float) -> bool:
        """Whether the liquid could form at all. Its initial K-values are those of Wilson (1968)."""
        parts, liquid.amount = [component(self.names[index]) for index in liquid.members], 0.0
        if temperature >= max(part.critical_temperature for part in parts):
            return False
        if liquid.ratios is None:
            _, critical_temperature, critical_pressure, _, acentric = np.array(parts).T
            liquid.ratios = pressure / wilson_pressure(temperature, critical_temperature, critical_pressure, acentric)
        return True

    def _distribute(self, liquids: Sequence[_Liquid]) -> Array:
        """Set each liquid's amount by the Rachford–Rice equation, and return the vapour's mole fractions."""
        for _ in range(50):
            before = [liquid.amount for liquid in liquids]
            for liquid in liquids:
                others = sum(other.amount for other in liquids if other is not liquid)
                assert liquid.ratios is not None
                liquid.amount = _liquid_amount(self.feed[liquid.members], liquid.ratios, 1 - others)
            if len(liquids) < 2 or np.allclose(before, [liquid.amount for liquid in liquids], rtol=0, atol=1e-10):
                break
        if not any(liquid.amount for liquid in liquids):
            return self.feed
        divisors = np.full(len(self.feed), 1 - sum(liquid.amount for liquid in liquids))
        for liquid in liquids:
            assert liquid.ratios is not None
            divisors[liquid.members] += liquid.amount * liquid.ratios
        vapour: Array = self.feed / divisors
        return vapour / float(vapour.sum())

    def _update(
        self, liquid: _Liquid, vapour: Array, phase: Phase, log_fugacities: Array, pressure: float, temperature: float
    ) -> float:
        """Make one substitution, and return the size of the change. A liquid that cannot exist loses its ratios."""
        assert liquid.ratios is not None
        before, present = liquid.ratios, vapour[liquid.members]
        fractions = present * before / (present @ before)
        own, liquid.ratios = _log_fugacities(liquid, fractions, pressure, temperature), None
        if own is None:
            return float(liquid.amount > 0)
        log_ratios = np.clip(log_fugacities[liquid.members] - own, -100, 100)
        is_as_dense = abs(liquid.phase.fluid.rhomolar() / phase.fluid.rhomolar() - 1) < 0.02
        if not liquid.is_water and is_as_dense and np.abs(log_ratios) @ fractions < 0.02:
            return float(liquid.amount > 0)  # the two phases have become one
        liquid.ratios = np.exp(log_ratios)
        change = float(np.abs(log_ratios - np.log(before)) @ np.maximum(fractions, present))
        # Far from its dew point, the gas is known to be dry long before the ratios have converged.
        is_clearly_dry = not liquid.amount and math.log(present @ liquid.ratios) < -30 * change
        return 0.0 if is_clearly_dry else change


def _excess_enthalpy(temperature: float, mixture: Mixture, pressure: float, enthalpy: float) -> float:
    return mixture._split(pressure, temperature).enthalpy - enthalpy


def _liquid_amount(feed: Array, ratios: Array, room: float) -> float:
    """Solve Rachford–Rice for one liquid. `room` is the fraction of the moles in this liquid and the vapour.

    The root is where the liquid's mole fractions add up to those of the vapour and this liquid's members together.
    With one liquid, that is Σ zi (ri − 1)/(1 + L (ri − 1)) = 0, where ri = xi/yi (Rachford and Rice, 1952).
    Equal parts of two components with r of 3 and ½ have the exact root L = ¾:

    >>> round(_liquid_amount(np.array([0.5, 0.5]), np.array([3.0, 0.5]), 1.0), 9)
    0.75
    """
    outside = max(room - float(feed.sum()), 0.0)  # what stays in the vapour whatever happens

    def excess(amount: float) -> float:
        return float(feed @ ((ratios - 1) / (room - amount + amount * ratios))) - outside / (room - amount)

    max_amount = room * (1 - 1e-9)
    if excess(0.0) <= 0:
        return 0.0
    return max_amount if excess(max_amount) >= 0 else float(brentq(excess, 0.0, max_amount, xtol=1e-14))


def _log_fugacities(liquid: _Liquid, fractions: Array, pressure: float, temperature: float) -> Array | None:
    """The logarithms of the fugacity coefficients, and with them the liquid's enthalpy. Cold water is ice."""
    if liquid.is_water and temperature < WATER_TRIPLE_POINT:
        from chemicals.iapws import iapws11_Psub

        if not liquid.phase.settle([1.0], pressure, WATER_TRIPLE_POINT):
            return None
        cooling = ICE_HEAT_CAPACITY * (WATER_TRIPLE_POINT - temperature)
        liquid.enthalpy = liquid.phase.fluid.hmolar() - MELTING_HEAT - cooling
        fall = iapws11_Psub(max(temperature, 50.0)) / iapws11_Psub(WATER_TRIPLE_POINT)
        return np.array([liquid.phase.log_fugacity_coefficients()[0] + math.log(fall)])
    if not liquid.phase.settle(fractions.tolist(), pressure, temperature):
        return None
    liquid.enthalpy = liquid.phase.fluid.hmolar()
    return np.array(liquid.phase.log_fugacity_coefficients())
