"""A duty, and messages about it, in the units that the user wrote it in."""

from dataclasses import dataclass

from trimsizer.case.numbers import split_number
from trimsizer.case.units import ATMOSPHERE, TEMPERATURE, parse_pressure, parse_quantity, pressure_datum
from trimsizer_solvers.messages import Message, Template

_US_PRESSURES = "psi", "inwc"


@dataclass(frozen=True)
class OwnUnits:
    pressure_unit: str = "bar"
    temperature_unit: str = "°C"
    atmosphere: float = ATMOSPHERE

    @classmethod
    def of(cls, pressure: str, temperature: str, atmosphere: float) -> "OwnUnits":
        """From values as they were written. A temperature that was not given goes with the pressure's system."""
        unit = unit_of(pressure) or "bar"
        default = "°F" if pressure_datum(unit)[0] in _US_PRESSURES else "°C"
        return cls(unit, unit_of(temperature) or default, atmosphere)

    def pressure(self, pascals: float) -> str:
        """
        >>> OwnUnits("psig").pressure(1825014)
        '250 psig'
        """
        zero, one = (parse_pressure(f"{number} {self.pressure_unit}", self.atmosphere) for number in (0, 1))
        number = float(f"{(pascals - zero) / (one - zero):.5g}")
        text = f"{number:z.10g} {self.pressure_unit}"
        if pressure_datum(self.pressure_unit)[0] in _US_PRESSURES:
            return text
        return Message.of({"text": text, "quantity": ("pressure", zero + number * (one - zero))})

    def temperature(self, kelvins: float) -> str:
        zero, one = (parse_quantity(f"{number} {self.temperature_unit}", TEMPERATURE) for number in (0, 1))
        symbol = {273: "°C", 255: "°F", 0: "K" if one == 1 else "°R"}[int(zero)]
        if symbol == "°C":
            return Template("{:z.1f °C}").format(kelvins)
        return f"{(kelvins - zero) / (one - zero):z.1f} {symbol}"


def unit_of(text: str) -> str:
    """The unit of a value, or an empty string for a word such as `saturated`."""
    try:
        return split_number(text)[1]
    except ValueError:
        return ""
