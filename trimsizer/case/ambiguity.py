"""Finds the values of a case that can be read in two ways, and spells out those of a case that we save.

Only what people write is checked. A stored result or a batch's job has been read once, and keeps that reading.
"""

from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from typing import Any

from trimsizer.case.datums import PRESSURE_KEYS, datum_question, gauge_pressures
from trimsizer.case.own_units import unit_of
from trimsizer.case.thousands import Marks, ambiguous_numbers, marks_shown
from trimsizer.case.units import parse_pressure, pressure_datum
from trimsizer.case.validation import tidied_case
from trimsizer.case.written import Ambiguity, with_values, written_values


def ambiguities(
    tree: Mapping[str, Any], exact: Container[str] = (), marks: Marks | None = None, gauges: Iterable[str] = ()
) -> list[Ambiguity]:
    """The values of a case that must be refused.

    `exact` are values that a workbook holds as numbers, or that we generated, whose point is always decimal. For a
    case that is one of many in its file, `marks` are the file's decimal marks, and `gauges` its gauge pressures.
    """
    data = tidied_case(tree, [])
    if marks is None:
        marks = marks_shown((key, text) for key, text in written_values(data) if text not in exact)
    numbers = [each for each in ambiguous_numbers(data, marks) if each.text not in exact]
    return [*numbers, *_ambiguous_pressures(data, gauges)]


def spelt_out(tree: Mapping[str, Any]) -> Mapping[str, Any]:
    """A case that has been read, with each value written so that it is read the same whatever stands beside it.

    >>> spelt_out({"service": {"inlet_pressure": "4.100 kPag", "outlet_pressure": "102 kPa", "flow": "1.234 t/h"}})
    {'service': {'inlet_pressure': '4.1 kPag', 'outlet_pressure': '102 kPa(a)', 'flow': '1.2340 t/h'}}
    """
    data = tidied_case(tree, [])
    numbers = {each.key: each.literal for each in ambiguous_numbers(data, {})}
    if numbers:
        data = with_values(data, numbers)
    pressures = {each.key: each.literal for each in _ambiguous_pressures(data, ())}
    if not (numbers or pressures):
        return tree
    data = with_values(data, pressures)
    if isinstance(tree.get("service"), Mapping):
        data["service"] = data["service"][0]
    return data


def _ambiguous_pressures(data: Mapping[str, Any], others: Iterable[str]) -> list[Ambiguity]:
    """A gauge pressure in this case casts doubt on every unmarked one, and one of `others` on those in its unit."""
    pressures = {key: text for key, text in written_values(data) if key[-1] in PRESSURE_KEYS}
    own = next(iter(gauge_pressures(pressures.values())), "")
    by_unit = {_bare_unit(text): text for text in others}
    found = []
    for key, text in pressures.items():
        question = datum_question(text, own or by_unit.get(_bare_unit(text), ""))
        if question:
            with suppress(ValueError):  # a unit that always needs a mark, such as psi, is refused when it is read
                parse_pressure(text)
                found.append(Ambiguity(key, text, question, f"{text}(a)"))
    return found


def _bare_unit(text: str) -> str:
    return pressure_datum(unit_of(text))[0]
