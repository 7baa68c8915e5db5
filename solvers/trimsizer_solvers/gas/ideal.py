"""A gas with constant heat capacity and compressibility."""

from dataclasses import dataclass

from trimsizer_solvers.gas.state import GAS_CONSTANT, GasState, Throttling


@dataclass(frozen=True)
class _Isothermal:
    state: GasState
    warnings: tuple[str, ...] = ()

    def at(self, pressure: float) -> GasState:
        return self.state


@dataclass(frozen=True)
class IdealGas:
    """p = z ρ R T / M. Throttling leaves its temperature as it was."""

    molar_mass: float
    gamma: float
    viscosity: float
    z: float = 1.0

    def throttle(self, inlet_pressure: float, inlet_temperature: float, outlet_pressure: float) -> Throttling:
        flow_work = self.z * GAS_CONSTANT * inlet_temperature / self.molar_mass
        return _Isothermal(GasState(inlet_temperature, flow_work, self.gamma, 1 - 1 / self.gamma, self.viscosity))
