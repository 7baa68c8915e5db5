"""The phases of a single substance, from CoolProp's own flashes."""

from typing import Any

from trimsizer_solvers.gas.equation import component, coolprop, equation_of_state

ON_THE_CURVE = 1e-4  # K; a vapour this close to saturation counts as dry


class PureFluid:
    """Raises ValueError where CoolProp finds no state."""

    def __init__(self, name: str) -> None:
        self._component = component(name)
        self._fluid, self._gas = equation_of_state([name]), equation_of_state([name])
        self._gas.specify_phase(coolprop.iphase_gas)

    def saturation_temperature(self, pressure: float) -> float | None:
        """None above the critical pressure, and below that of the triple point.

        Water boils at 453.03 K at 10 bar (IAPWS-95):

        >>> round(PureFluid("Water").saturation_temperature(10e5), 2)
        453.03
        """
        if not self._fluid.keyed_output(coolprop.iP_triple) <= pressure < self._component.critical_pressure:
            return None
        self._fluid.update(coolprop.PQ_INPUTS, pressure, 1.0)
        return float(self._fluid.T())

    def gas(self, pressure: float, temperature: float) -> Any:
        """CoolProp's state of the gas, which may be supersaturated."""
        fluid = self._gas if pressure < self._component.critical_pressure else self._fluid
        fluid.update(coolprop.PT_INPUTS, pressure, temperature)
        return fluid

    def liquid_fraction(self, pressure: float, temperature: float) -> float:
        if temperature >= self._component.critical_temperature:
            return 0.0
        if pressure >= self._component.critical_pressure:
            return 1.0
        saturation = self.saturation_temperature(pressure)
        if saturation is None and temperature < self._fluid.Tmin():
            raise ValueError("the gas is colder than its triple point")
        return float(temperature < (saturation or 0.0) - ON_THE_CURVE)

    def wet_state(self, pressure: float, enthalpy: float, near: float) -> tuple[float, float]:
        """The temperature and the liquid fraction at this molar enthalpy."""
        self._fluid.update(coolprop.HmolarP_INPUTS, enthalpy, pressure)
        temperature = float(self._fluid.T())
        if self._fluid.phase() == coolprop.iphase_twophase:
            return temperature, 1 - float(self._fluid.Q())
        return temperature, self.liquid_fraction(pressure, temperature)
