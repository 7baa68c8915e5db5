"""A message about a gas, kept as a template and its quantities until the reader's units are known."""

from dataclasses import dataclass
from typing import Protocol

from trimsizer_solvers.messages import Template

ZERO_CELSIUS = 273.15  # K


class Units(Protocol):
    """How a reader writes an absolute pressure and a temperature."""

    def pressure(self, pascals: float) -> str: ...

    def temperature(self, kelvins: float) -> str: ...


class BarAndCelsius:
    def pressure(self, pascals: float) -> str:
        return f"{pascals / 1e5:.5g} bar"

    def temperature(self, kelvins: float) -> str:
        return f"{kelvins - ZERO_CELSIUS:z.1f} °C"


@dataclass(frozen=True)
class Pressure:
    pascals: float  # absolute

    def worded(self, units: Units) -> str:
        return units.pressure(self.pascals)


@dataclass(frozen=True)
class Temperature:
    kelvins: float
    also_in_kelvins: bool = False  # beside a figure in °C, for comparison with a table of properties

    def worded(self, units: Units) -> str:
        text = units.temperature(self.kelvins)
        return f"{text} ({self.kelvins:.1f} K)" if self.also_in_kelvins and text.endswith("°C") else text


@dataclass(frozen=True)
class GasMessage:
    """The template has `{}` for each part. One with no parts is plain text, and may hold braces of its own.

    >>> print(GasMessage.of("there is liquid at {} and {}", Pressure(18.25e5), Temperature(473.15)))
    there is liquid at 18.25 bar and 200.0 °C
    """

    template: str
    parts: "tuple[Pressure | Temperature | GasMessage, ...]" = ()

    @classmethod
    def of(cls, template: str, *parts: "Pressure | Temperature | GasMessage") -> "GasMessage":
        return cls(template, parts)

    def worded(self, units: Units) -> str:
        if not self.parts:
            return self.template
        return Template(self.template).format(*(part.worded(units) for part in self.parts))

    def __str__(self) -> str:
        return self.worded(BarAndCelsius())
