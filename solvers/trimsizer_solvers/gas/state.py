"""The interface between the solvers and a gas model."""

import math
from typing import NamedTuple, Protocol

from trimsizer_solvers.gas.messages import Message

GAS_CONSTANT = 8.314462618  # J/(mol K)


class GasError(ValueError):
    """The gas has no usable state at these conditions."""

    def __init__(self, message: Message | str) -> None:
        super().__init__(message)
        self.message = Message(message) if isinstance(message, str) else message


class GasState(NamedTuple):
    """A stagnation state. Near it, the gas expands as a perfect gas with these exponents."""

    temperature: float
    p_over_rho: float  # p/ρ, in J/kg
    gamma: float  # isentropic exponent, ρc²/p
    cooling_exponent: float  # d ln T / d ln p at constant entropy
    viscosity: float

    @property
    def sound_speed(self) -> float:
        return math.sqrt(self.gamma * self.p_over_rho)


class Throttling(Protocol):
    """The states of one throttled stream. A trim does no work and is adiabatic, so all have the same enthalpy."""

    @property
    def warnings(self) -> tuple[Message, ...]: ...

    def at(self, pressure: float) -> GasState: ...


class Gas(Protocol):
    @property
    def molar_mass(self) -> float:
        """In kg/mol."""

    def throttle(self, inlet_pressure: float, inlet_temperature: float, outlet_pressure: float) -> Throttling:
        """Return the states from inlet to outlet. Raises GasError unless the stream is a gas throughout."""
