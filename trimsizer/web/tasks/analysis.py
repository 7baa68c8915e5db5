"""A gas analysis, as it is pasted from a laboratory's report or a spreadsheet."""

import re
from collections.abc import Mapping
from typing import Any

from trimsizer.case.analysis_basis import Basis, basis_of, on_basis

_LINE = re.compile(
    r"(?P<gas>.+?)[\s:;,=|]+"
    r"(?P<share>(?:[<≤] ?)?-?[.,]?\d[\d.,]*(?:e[-+]?\d+)?(?:\s*[a-z%][a-z%/()._ -]*)?|trace|nil|n\.?d\.?)",
    re.IGNORECASE,
)
_NEXT_GAS = re.compile(r"(?:[,;] +|;)(?=[a-z][^,;]*[ :=][<\d.])", re.IGNORECASE)
# The words of a heading that say nothing of its basis.
_COLUMN_TITLES = re.compile(
    r"\b(components?|constituents?|compounds?|species|substances?|name|gas|composition|analysis|amount|content|value"
    r"|result|concentration|conc|komponenten?|bestandteil|anteil|composants?)\b",
    re.IGNORECASE,
)
MAX_LINE = 200  # characters


def read_analysis(text: str) -> dict[str, str]:
    r"""Each gas with its fraction as they were written, and marked if the heading says by mass. Raises ValueError.

    >>> read_analysis("Component\tmol %\nMethane (C1)\t94,5\nC6+ <0.01\nH2S: 4 ppm")
    {'Methane (C1)': '94,5', 'C6+': '<0.01', 'H2S': '4 ppm'}
    >>> read_analysis("{methane: 94, ethane: 6}")
    {'methane': '94', 'ethane': '6'}
    >>> read_analysis("Komponente Gew.-%\nH2 10\nN2 90")
    {'H2': '10 by mass', 'N2': '90 by mass'}
    """
    lines = [line.strip(" \t|;,") for line in text.strip().strip("{}").splitlines()]
    lines = list(filter(None, lines))
    lines = [*lines[:1], *_upright(lines[1:])] if len(lines) == 3 and _is_heading(lines[0]) else _upright(lines)
    lines = [part for line in lines for part in _NEXT_GAS.split(line)]
    basis = _heading_basis(lines.pop(0)) if lines and _is_heading(lines[0]) else None
    fractions: dict[str, str] = {}
    for line in lines:
        match = _LINE.fullmatch(line) if len(line) <= MAX_LINE else None
        if not match:
            raise ValueError(f"has a line '{line[:60]}' that is not a gas and its fraction. Write it as methane 94.5.")
        gas = " ".join(match["gas"].split())
        if re.search(r"[\s;|][\d.,]+( ?%)?$", gas):
            raise ValueError(f"has more than one number in '{line[:60]}'. Paste only the gases and one column.")
        if gas in fractions:
            raise ValueError(f"gives {gas} twice. Keep one.")
        fractions[gas] = on_basis(" ".join(match["share"].split()), basis)
    return fractions


def _is_heading(line: str) -> bool:
    return len(line) <= MAX_LINE and not re.search(r"\d", line) and not _LINE.fullmatch(line)


def _heading_basis(heading: str) -> Basis | None:
    try:
        return basis_of(_COLUMN_TITLES.sub(" ", heading))
    except ValueError:
        raise ValueError(
            f"starts with '{heading[:60]}', which is neither a gas with its fraction nor a heading that is understood."
            " Head the analysis with mol % or with wt %."
        ) from None


def _upright(lines: list[str]) -> list[str]:
    r"""A spreadsheet's row of gases over a row of fractions, as a line for each gas.

    >>> _upright(["C1\tC2", "94\t6"]), _upright(["C1\t94", "C2\t6"])
    (['C1: 94', 'C2: 6'], ['C1\t94', 'C2\t6'])
    """
    rows = [line.split("\t") for line in lines]
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 1 and re.fullmatch(r"[\d.,% ]+", rows[1][0]):
        return [f"{gas}: {fraction}" for gas, fraction in zip(*rows, strict=True)]
    return lines


def analysis_text(fractions: Mapping[str, Any]) -> str:
    lines = (f"{gas.replace('_', ' ')}: {'' if share is None else share}" for gas, share in fractions.items())
    return "\n".join(lines)
