"""A gas with constant heat capacity and compressibility."""

from dataclasses import dataclass

from trimsizer_solvers.gas.messages import GasMessage
from trimsizer_solvers.gas.state import GAS_CONSTANT, GasState, Throttling

NOTABLE_Z_DRIFT = 0.05


@dataclass(frozen=True)
class IdealGas:
    """p = z ρ R T / M. Throttling does not change its temperature.

    The standard atmosphere at sea level has 1.225 kg/m³, and a speed of sound of 340.3 m/s (ISO 2533):

    >>> air = IdealGas(0.0289644, 1.4, 1.79e-5).throttle(2e5, 288.15, 1e5).at(101_325)
    >>> round(101_325 / air.p_over_rho, 3), round(air.sound_speed, 1)
    (1.225, 340.3)
    """

    molar_mass: float
    gamma: float
    viscosity: float
    z: float = 1.0

    def throttle(self, inlet_pressure: float, inlet_temperature: float, outlet_pressure: float) -> Throttling:
        p_over_rho = self.z * GAS_CONSTANT * inlet_temperature / self.molar_mass
        state = GasState(inlet_temperature, p_over_rho, self.gamma, 1 - 1 / self.gamma, self.viscosity)
        # A real gas's z − 1 falls about in proportion to its pressure.
        if abs(self.z - 1) * (1 - outlet_pressure / inlet_pressure) <= NOTABLE_Z_DRIFT:
            return Throttling((state,))
        warning = GasMessage(
            f"z is held at {self.z:.2f} down to the outlet, although the real gas there is closer to ideal and at a "
            "different temperature. To account for that, give the gas by name or composition."
        )
        return Throttling((state,), (warning,))
