"""CoolProp's equation of state for one phase, with the density solved on the branch that is asked for."""

import itertools
import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from trimsizer_solvers.coolprop_library import load_coolprop
from trimsizer_solvers.gas.state import GAS_CONSTANT, GasError

coolprop = load_coolprop()

# Densities here are multiples of the reducing density, which is near the critical one.
DENSEST_LIQUID = 3.5
MAX_DENSITY_STEP = 0.2  # small enough not to step over the unstable range, where the equations have false roots

_estimated_pairs: set[frozenset[str]] = set()  # CoolProp keeps a rule that it is given for the life of the process


class Component(NamedTuple):
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    critical_volume: float  # m³/mol
    acentric_factor: float


@cache
def component(name: str) -> Component:
    fluid = coolprop.AbstractState("HEOS", name)
    critical = fluid.T_critical(), fluid.p_critical(), 1 / fluid.rhomolar_critical()
    return Component(fluid.molar_mass(), *critical, fluid.acentric_factor())


@cache
def highest_temperature(name: str) -> float:
    """In K; where the measurements behind the substance's equation of state end."""
    return float(coolprop.AbstractState("HEOS", name).Tmax())


def equation_of_state(names: Sequence[str]) -> Any:
    """A pair of gases that CoolProp has no mixing rule for is given that of Lorentz and Berthelot.

    GERG-2008 does the same for pairs that lack measurements (Kunz and Wagner, 2012).
    """
    try:
        return coolprop.AbstractState("HEOS", "&".join(names))
    except ValueError:
        pass
    for pair in itertools.combinations(names, 2):
        try:
            coolprop.AbstractState("HEOS", "&".join(pair))
        except ValueError:
            _estimate_rule(pair)
    return coolprop.AbstractState("HEOS", "&".join(names))


def estimated_pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs whose mixing rule `equation_of_state` had to estimate."""
    return [pair for pair in itertools.combinations(names, 2) if frozenset(pair) in _estimated_pairs]


def _estimate_rule(pair: tuple[str, str]) -> None:
    for name in pair:
        if coolprop.get_fluid_param_string(name, "pure") != "true":
            raise GasError(f"{name} is itself a blend, which CoolProp cannot mix. Give the gases that it is made of.")
    coolprop.apply_simple_mixing_rule(
        *(coolprop.get_fluid_param_string(name, "CAS") for name in pair), "Lorentz-Berthelot"
    )
    _estimated_pairs.add(frozenset(pair))


class Phase:
    """One homogeneous phase. After `settle`, `fluid` is CoolProp's state of it."""

    def __init__(self, names: Sequence[str], is_liquid: bool) -> None:
        self.fluid, self.size, self.is_liquid = equation_of_state(names), len(names), is_liquid
        self.fluid.specify_phase(coolprop.iphase_gas)  # which only stops CoolProp from looking for a second phase
        self._last_liquid_density = DENSEST_LIQUID

    def settle(self, fractions: Sequence[float], pressure: float, temperature: float) -> bool:
        """Solve for the density, and return whether the phase can exist here, even as a metastable one."""
        if self.size > 1:
            self.fluid.set_mole_fractions(fractions)
        reducing = self.fluid.rhomolar_reducing()
        if not self.is_liquid:
            start = min(pressure / (GAS_CONSTANT * temperature * reducing), 0.3)
            return self._solve_density(pressure, temperature, start, reducing)
        starts = dict.fromkeys((self._last_liquid_density, DENSEST_LIQUID))
        found = any(self._solve_density(pressure, temperature, start, reducing) for start in starts)
        density = self.fluid.rhomolar() / reducing if found else 0.0
        self._last_liquid_density = density if density > 2 else DENSEST_LIQUID
        return found

    @property
    def is_dense_and_cold(self) -> bool:
        """Whether a single phase counts as a liquid: colder and denser than its reducing point."""
        return bool(self.fluid.T() < self.fluid.T_reducing() and self.fluid.rhomolar() > self.fluid.rhomolar_reducing())

    def log_fugacity_coefficients(self) -> list[float]:
        return [math.log(max(self.fluid.fugacity_coefficient(index), 1e-300)) for index in range(self.size)]

    def _solve_density(self, pressure: float, temperature: float, density: float, reducing: float) -> bool:
        """Newton's method along one branch of the isotherm, which ends where the pressure stops rising."""
        fluid = self.fluid
        is_subcritical = temperature < 0.97 * fluid.T_reducing()
        for _ in range(60):
            fluid.update(coolprop.DmolarT_INPUTS, density * reducing, temperature)
            slope = fluid.first_partial_deriv(coolprop.iP, coolprop.iDmolar, coolprop.iT) * reducing
            if not slope > 0 or (is_subcritical and (density < 1.2 if self.is_liquid else density > 0.8)):
                return False
            step = (pressure - fluid.p()) / slope
            if abs(step) < 1e-10 * density:
                return True
            density = max(density + min(max(step, -MAX_DENSITY_STEP), MAX_DENSITY_STEP), density / 10)
        return False
