"""Refuses a valve whose remarks, or whose table's titles and footnotes, ask for something that its case lacks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from trimsizer.batch.keys import SOUR_SERVICE
from trimsizer.batch.valve_list import NAME, ValveList, given_text
from trimsizer.case.datums import PRESSURE_KEYS, datum_question
from trimsizer.case.faults import Fault
from trimsizer.case.numbers import split_number
from trimsizer.case.vocabulary import folded
from trimsizer.case.written import written_values
from trimsizer.tables import Row

ENRICHED_OXYGEN = 0.235  # as a mole fraction; EIGA Doc 13 counts a gas as oxygen from here

_SOUR = re.compile(r"\b(sour|nace|mr ?01-?(75|03)|iso ?15156|h[2₂]s service)\b", re.IGNORECASE)
_OXYGEN = re.compile(r"\b(oxygen|o[2₂])[ -](service|duty|clean\w*)|\b(clean|degreas)\w* for (oxygen|o[2₂])", re.I)
_GAUGE = re.compile(r"\b(gauge|gage|(bar|[km]pa) ?\(?g)\b", re.IGNORECASE)
_DENIED = re.compile(r"\b(no|non|not)[ -](for )?(sour|nace|oxygen|o[2₂])\b[^.,;]*|\bnace not \w+", re.IGNORECASE)
_NO = ("no", "n", "false", "0", "none", "notrequired")
_OXYGEN_NAMES = ("oxygen", "o2")


def unheeded_remarks(table: ValveList, rows: Sequence[Row], tree: Mapping[str, Any]) -> Iterator[Fault]:
    """`rows` are those of one valve, and `tree` is its case. A column whose header starts with # is not read."""
    general = [(row.words, row.line) for row in (*table.titles, *table.footnotes) if not row.struck]
    own = [
        (given_text(row, index), row.line)
        for index, (column, meaning) in enumerate(table.headers)
        for row in rows
        if (meaning.role in ("note", "unknown") or meaning.key == NAME)
        and not column.title.startswith("#")
        and index not in row.struck
    ]
    yield from _sour(own if table.places(SOUR_SERVICE) else own + general, tree)
    yield from _oxygen(table, rows, own, tree)
    yield from _gauge(own + general, tree)


def _sour(remarks: Sequence[tuple[str, int]], tree: Mapping[str, Any]) -> Iterator[Fault]:
    if SOUR_SERVICE[1] not in tree.get(SOUR_SERVICE[0], {}):
        for quote in _quotes(remarks, _SOUR):
            message = (
                f"is not given, but {quote}. It decides the materials: write yes or no in a column `Sour service`."
            )
            yield Fault(SOUR_SERVICE, message)


def _oxygen(
    table: ValveList, rows: Sequence[Row], remarks: Sequence[tuple[str, int]], tree: Mapping[str, Any]
) -> Iterator[Fault]:
    """The rules for oxygen follow from the gas, so a valve for oxygen service must have oxygen as its gas."""
    places = [index for index, meaning in enumerate(table.meanings) if meaning.role == "oxygen"]
    stated = [(table.columns[index].title, given_text(row, index)) for index in places for row in rows]
    claims = [f"{title} is {text}" for title, text in stated if text and folded(text) not in _NO]
    if not any(text for _, text in stated):
        claims = _quotes(remarks, _OXYGEN)
    if claims and not _is_oxygen(tree.get("gas", {})):
        message = (
            f"is not oxygen, but {claims[0]}. The materials for oxygen follow from the gas: name it as oxygen, or give"
            " its composition. If the valve is not for oxygen, write no in a column `Oxygen service`."
        )
        yield Fault(("gas",), message)


def _gauge(remarks: Sequence[tuple[str, int]], tree: Mapping[str, Any]) -> Iterator[Fault]:
    for quote in _quotes(remarks, _GAUGE):
        for key, text in written_values(tree):
            if key[-1] in PRESSURE_KEYS and datum_question(text, quote):
                yield Fault(
                    key, f"is {text} gauge or absolute? It has no mark, and {quote}. Write (g) or (a) after its unit."
                )


def _quotes(remarks: Sequence[tuple[str, int]], pattern: re.Pattern[str]) -> list[str]:
    """The first remark that has these words and does not deny them, if there is one."""
    found = [f"line {line} says '{text[:80]}'" for text, line in remarks if pattern.search(_DENIED.sub("", text))]
    return found[:1]


def _is_oxygen(gas: Mapping[str, Any]) -> bool:
    amounts = dict[str, float]()
    composition = gas.get("composition")
    for name, text in composition.items() if isinstance(composition, Mapping) else ():
        with suppress(ValueError):  # reading the case will say what is wrong
            amounts[folded(name)] = split_number(str(text))[0]
    oxygen = sum(amounts.get(name, 0.0) for name in _OXYGEN_NAMES)
    return folded(str(gas.get("name"))) in _OXYGEN_NAMES or oxygen > ENRICHED_OXYGEN * sum(amounts.values())
