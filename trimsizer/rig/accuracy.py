"""Instrument accuracies, and the uncertainties that they give to readings."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from trimsizer.case.faults import Fault
from trimsizer.case.numbers import split_number
from trimsizer.rig import measures
from trimsizer.rig.measures import Measure
from trimsizer.rig.quantities import QUANTITIES
from trimsizer.rig.values import Value, nominal, unit_error

# Entries under `accuracy` that cover several quantities, or one whose name depends on its unit.
SHARED = {
    "level": ("level_start", "level_end"),
    "manometer": ("orifice_high", "orifice_low", "element_high", "element_low"),
    "flow": ("flow", "mass_flow", "normal_flow"),
    "inlet_pressure": ("inlet_pressure", "inlet_gauge_pressure"),
    "outlet_pressure": ("outlet_pressure", "outlet_gauge_pressure"),
}


@dataclass(frozen=True)
class Accuracy:
    """An instrument's accuracy. Its error is systematic, so repeated readings do not average it away."""

    of_reading: float
    fixed: float
    error: Value = field(default_factory=lambda: unit_error("instrument"))

    def applied(self, value: Value) -> Value:
        """Return the value with this uncertainty, in place of any that it had."""
        exact = nominal(value)
        width = self.of_reading * abs(exact) + self.fixed
        return exact + width * self.error if width else exact


def parse_accuracy(text: str, measure: Measure) -> Accuracy:
    """Parse an accuracy. Raises ValueError with a remedy.

    >>> accuracy = parse_accuracy("±0.5 % + 0.25 % of 10 bar", measures.PRESSURE)
    >>> accuracy.of_reading, accuracy.fixed
    (0.005, 2500.0)
    """
    of_reading = fixed = 0.0
    for part in re.split(r"(?<![\d.][eE])\+", re.sub(r"^(±|\+/?-)", "", text.strip())):
        value, rest = split_number(part, "an accuracy such as 1 %, 0.5 mm or 0.25 % of 10 bar")
        span = re.fullmatch(r"% ?of (?!reading$)(.+)", rest, re.IGNORECASE)
        if value < 0 or (rest.startswith("%") and value >= 100):
            raise ValueError(f"{text} is not a valid accuracy. Give the half-width, such as 1 %.")
        if rest.lower() in ("%", "% of reading"):
            if measure is measures.TEMPERATURE:
                raise ValueError(
                    "a percentage of a temperature depends on the scale. Give the accuracy as a difference, such as "
                    "0.5 K."
                )
            of_reading += value / 100
        elif span:
            fixed += value / 100 * abs(measure.read_difference(span[1]))
        elif value:
            fixed += measure.read_difference(part.strip())
    return Accuracy(of_reading, fixed)


def accuracies(
    stated: Mapping[str, str], given: Collection[str], worked_out: Collection[str], faults: list[Fault]
) -> tuple[dict[str, Accuracy], list[str]]:
    """Return each quantity's accuracy, and the unused entries. A quantity's own entry overrides a shared one."""
    found, idle = dict[str, Accuracy](), list[str]()
    for key in sorted(stated, key=lambda key: key not in SHARED):
        names = [name for name in SHARED.get(key, (key,)) if name in given]
        if not names and key in worked_out:
            names = [key]
        if not names:
            idle.append(key)
        for name in names:
            try:
                found[name] = parse_accuracy(stated[key], QUANTITIES[name].measure)
            except ValueError as error:
                faults.append(Fault(("accuracy", key), str(error)))
    return found, idle
