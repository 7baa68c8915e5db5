"""Numbers such as 81.000, which much of Europe writes for eighty-one thousand."""

import re
from collections.abc import Iterable, Mapping

from trimsizer.case.datums import is_one_atmosphere
from trimsizer.case.faults import KeyPath
from trimsizer.case.numbers import decimal_marks, split_number
from trimsizer.case.own_units import unit_of
from trimsizer.case.units import pressure_datum, unit_factor

Marks = Mapping[str, str]  # each decimal mark that a file shows, with a value that shows it

_AMBIGUOUS = re.compile(r"([+\-−]?[1-9]\d{0,2})\.(\d{3})(?![\d.,]|[eE][+-]?\d)(.*)", re.DOTALL)
# Our own bounds, in SI, on what a gas valve could have. A point does not mark thousands if that would exceed them.
_LARGEST = {
    "Pa": 1400e5,  # wellhead equipment is rated up to 20,000 psi
    "kg/s": 1000.0,
    "mol/s": 60_000.0,  # about 1000 kg/s of methane
    "am3/s": 1000.0,
    "kg/m3": 1000.0,
    "J/kg/K": 20_000.0,  # hydrogen has 14,300
}
_LARGEST_IN_FULL = 20_000  # a coefficient or a count that is larger than this is a round number


def marks_shown(values: Iterable[tuple[KeyPath, str]]) -> dict[str, str]:
    """The decimal marks of a case's values.

    A point counts only in a quantity of a duty. People who write 81.000 also copy `xt: 0.7` from an example, and YAML
    allows them no decimal comma inside braces.
    """
    marks = {}
    for key, text in values:
        is_of_a_duty = key[:1] == ("service",) and unit_of(text) not in ("", "%")
        for mark in decimal_marks(text):
            if mark == "," or is_of_a_duty:
                marks[mark] = text
    return marks


def may_mark_thousands(text: str) -> bool:
    """Whether a value has three digits after its point, and could as well be a thousand times as large.

    >>> [may_mark_thousands(text) for text in ("81.000 Sm3/h", "4.100 kPag", "9.941 kg/s", "101.325 kPa", "4.1 kPa")]
    [True, True, False, False, False]
    """
    match = _AMBIGUOUS.fullmatch(text)
    if not match or is_one_atmosphere(text):
        return False
    thousands = abs(split_number(match[1] + match[2])[0])
    unit = unit_of(text)
    if not unit:
        return thousands <= _LARGEST_IN_FULL or thousands % 10 == 0
    for si_unit, largest in _LARGEST.items():
        factor = unit_factor(pressure_datum(unit)[0] if si_unit == "Pa" else unit, si_unit)
        if factor:
            return thousands * factor <= largest
    return True


def both_spellings(text: str, marks: Marks) -> str:
    """The message that refuses such a number.

    >>> both_spellings("4.100 kPag", {})
    '4.100 kPag is ambiguous: its point could mark thousands. Write either 4100 kPag or 4.1 kPag.'
    """
    whole, decimal = readings(text)
    if set(marks) == {","}:
        decimal = decimal.replace(".", ",", 1)
    reason = ": its point could mark thousands"
    if "," in marks:
        reason = f", since this file also has a decimal comma, in {marks[',']}"
    return f"{text} is ambiguous{reason}. Write either {whole} or {decimal}."


def readings(text: str) -> tuple[str, str]:
    """The two readings, each in a form that can be read in only one way.

    >>> readings("81.000 t/h"), readings("1.234 t/h")
    (('81000 t/h', '81 t/h'), ('1234 t/h', '1.2340 t/h'))
    """
    match = _AMBIGUOUS.fullmatch(text)
    assert match
    units, decimals, rest = match.groups()
    decimal = f"{units}.{decimals}".rstrip("0").rstrip(".") if decimals.endswith("0") else f"{units}.{decimals}0"
    return f"{units}{decimals}{rest}", f"{decimal}{rest}"
