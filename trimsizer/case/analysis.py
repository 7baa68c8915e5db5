"""A gas analysis, as it is pasted from a laboratory's report or a spreadsheet."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from trimsizer.case.analysis_basis import Basis, basis_named_in, basis_of, on_basis
from trimsizer_solvers.gas.names import known_name

_LINE = re.compile(
    r"(?P<gas>.+?)[\s:;,=|]+"
    r"(?P<share>(?:[<≤] ?)?-?[.,]?\d[\d.,]*(?:e[-+]?\d+)?"
    r"(?:\s*[a-z%µ][a-z%/()._ ³-]*(?:(?<=m)3\)?)?)?|trace|nil|n\.?d\.?)",
    re.IGNORECASE,
)
_NEXT_GAS = re.compile(r"(?:[,;] +|;)(?=[a-z][^,;]*[ :=][<\d.])", re.IGNORECASE)
_CELL_GAP = re.compile(r" *[\t|;] *| {2,}")
_GAS_COLUMN = r"components?|constituents?|compounds?|species|substances?|komponenten?|bestandteil|composants?"
# The words of a heading that say nothing of its basis.
_COLUMN_TITLES = re.compile(
    rf"\b({_GAS_COLUMN}|name|gas|composition|analysis|amount|content|value|result|concentration|conc|anteil"
    r"|(chemical )?formula|formel|formule|symbol|units?)\b",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"(?:[in]|iso|neo)?-?(?:[A-Z][a-z]?\d*)+[+=]?")
MOLAR_MASS = "molar mass"  # of the whole gas; it is listed with the components, and checks them
_MOLAR_MASS = re.compile(
    r"((average|avg|mean|apparent|calculated|gas|total)\.? )*(mol(ecular|ar|\.)? ?(weight|wt|mass)|m\.?w\b)"
    r"[^\d]*(?P<value>\d+(?:[.,]\d+)?)\D*",
    re.IGNORECASE,
)
# Lines about the sample, and properties that follow from its composition.
_NOT_A_COMPONENT = re.compile(
    r"[-=_* ]+$|(samples?|sampl(ed|ing)|date|report|certificate|lab|laboratory|client|customer|method|page|pressure"
    r"|temperature|specific gravity|sg|(relative )?density|compressibility|z( factor)?|wobbe|[gn]cv|[hl]hv"
    r"|((gross|net|higher|lower|superior|inferior) )?(calorific|heating) value|(\w+ )?dew ?point)\b",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(total|sum|summe|gesamt)[\s:;|=]+[\d.,]+\D*", re.IGNORECASE)
_UNIT_FIRST = re.compile(r" ?[(\[](ppm\w*|m?g/[NS]m[3³])[)\]][\s:;|=]+(\S+)$")  # as in "H2S (ppm) 4"
MAX_LINE = 200  # characters


def read_analysis(text: str) -> dict[str, str]:
    r"""Each gas with its fraction as they were written, and marked if the heading says by mass. Raises ValueError.

    >>> read_analysis("Component\tmol %\nMethane (C1)\t94,5\nC6+ <0.01\nH2S: 4 ppm")
    {'Methane (C1)': '94,5', 'C6+': '<0.01', 'H2S': '4 ppm'}
    >>> read_analysis("{methane: 94, ethane: 6}")
    {'methane': '94', 'ethane': '6'}
    >>> read_analysis("Komponente Gew.-%\nH2 10\nN2 90")
    {'H2': '10 by mass', 'N2': '90 by mass'}
    >>> read_analysis("Fuel gas, train 2\nComponent Formula mol%\nMethane CH4 100\nMolecular weight 16.04")
    {'Methane': '100', 'molar mass': '16.04'}
    """
    lines = [line.strip(" \t|;,") for line in text.strip().strip("{}").splitlines()]
    lines = [line for line in lines if line and not _NOT_A_COMPONENT.match(line)]
    if any(len(line) > MAX_LINE for part in lines for line in _NEXT_GAS.split(part)):
        raise ValueError(f"has a line of more than {MAX_LINE} characters. Give each gas a line, as in methane 94.5.")
    molar_masses = [match for match in map(_MOLAR_MASS.fullmatch, lines) if match]
    lines = [line for line in lines if not _MOLAR_MASS.fullmatch(line)]
    headings, lines = _split_headings(lines)
    if headings:
        headings[-1], lines = _one_column(headings[-1], lines)
    totals = [line for line in lines if _TOTAL.fullmatch(line)]
    basis = _basis(headings, totals)
    fractions: dict[str, str] = {}
    for line in (part for each in _upright(lines) for part in _NEXT_GAS.split(each)):
        match = _LINE.fullmatch(_UNIT_FIRST.sub(r" \2 \1", line))
        if not match:
            raise ValueError(f"has a line '{line[:60]}' that is not a gas and its fraction. Write it as methane 94.5.")
        gas = " ".join(re.split(r"[\s|;]+", match["gas"]))
        if re.search(r"[\s;|][\d.,]+( ?%)?$", gas):
            raise ValueError(f"has more than one number in '{line[:60]}'. Paste only the gases and one column.")
        gas = "total" if line in totals else _without_formula(gas)
        if gas in fractions:
            raise ValueError(f"gives {gas} twice. Keep one.")
        fractions[gas] = on_basis(" ".join(match["share"].split()), basis)
    if molar_masses:
        fractions[MOLAR_MASS] = molar_masses[0]["value"]
    return fractions


def _split_headings(lines: list[str]) -> tuple[list[str], list[str]]:
    """The titles and the heading of the columns; and the lines of gases.

    Only under a heading is a title known for one whatever it says. Elsewhere it could be a misspelt gas.
    """
    for number, line in enumerate(lines):
        if re.match(rf"(?i)({_GAS_COLUMN})\b", line) and not _LINE.fullmatch(line):
            return lines[: number + 1], lines[number + 1 :]
    count = 0
    while lines[count + 1 :] and _is_a_title(lines[count]) and _upright(lines[count:]) == lines[count:]:
        count += 1
    return lines[:count], lines[count:]


def _is_a_title(line: str) -> bool:
    if re.search(r"(?i)\b(analysis|composition)\b", line):
        return True
    return not _LINE.match(line) and not known_name(line)


def _one_column(heading: str, lines: list[str]) -> tuple[str, list[str]]:
    """Of a table that has several columns of numbers, only the gases and their amounts. Moles come before masses."""
    titles = _CELL_GAP.split(heading)
    bases = [basis_named_in(title) for title in titles]
    basis: Basis = "mole" if "mole" in bases else "mass"
    has_units = any(re.fullmatch(r"(?i)units?", title) for title in titles)
    fills_them = any(len(_CELL_GAP.split(line)) >= len(titles) for line in lines)
    if len(titles) < 3 or bases.count(basis) != 1 or has_units or not fills_them:
        return heading, lines
    column = bases.index(basis)
    kept = []
    for line in lines:
        cells = dict(zip(titles, _CELL_GAP.split(line), strict=False))
        traces = [f"{cell} {title}" for title, cell in cells.items() if cell and title.lower().startswith("ppm")]
        amount = cells.get(titles[column]) or "".join(traces[:1])
        kept.append(f"{cells[titles[0]]}: {amount}" if amount and len(cells) > 1 else line)
    return titles[column], [line for line in kept if not re.match(r"(?i)(total|sum)\b[\s:]+\d", line)]


def _basis(headings: list[str], totals: list[str]) -> Basis | None:
    named = {basis_named_in(line) for line in (*headings[:-1], *totals)}
    last = "".join(headings[-1:])
    try:
        named.add(basis_of(_COLUMN_TITLES.sub(" ", last)))
    except ValueError:
        if not _is_only_a_title(last):
            raise ValueError(
                f"has the heading '{last[:60]}', which does not say whether it is by mole or by mass. Head the"
                " analysis with mol % or with wt %."
            ) from None
        named.add(basis_named_in(last))
    named.discard(None)
    if len(named) > 1:
        raise ValueError("is headed as both by mole and by mass. Keep one heading.")
    return named.pop() if named else None


def _is_only_a_title(line: str) -> bool:
    """It names the sample, and has no word or unit that could change what the amounts mean but a plain basis."""
    if not re.search(r"(?i)analys[ie]|\b(composition|gas|report)\b", line):
        return False
    if re.search(r"(?i)ppm|g ?/|\b(liq\w*|area)\b", line):
        return False
    return bool(basis_named_in(line)) or not re.search(r"(?i)%|\b(mass|weight|wt|by)\b", line)


def _without_formula(gas: str) -> str:
    """
    >>> _without_formula("i-Butane C4H10"), _without_formula("CO2 Carbon dioxide"), _without_formula("Methane N2")
    ('i-Butane', 'Carbon dioxide', 'Methane N2')
    """
    words = gas.split()
    if len(words) < 2 or known_name(gas):
        return gas
    for formula, name in ((words[-1], " ".join(words[:-1])), (words[0], " ".join(words[1:]))):
        formula = unicodedata.normalize("NFKC", formula)
        if not _FORMULA.fullmatch(formula):
            continue
        is_of_isomers = re.search(r"C\d+(H\d+)?", formula) and not re.fullmatch(r"C[1-3](H\d+)?", formula)
        if known_name(name) and (is_of_isomers or known_name(formula) in (None, known_name(name))):
            return name
        if known_name(formula) and not (known_name(name) or is_of_isomers):  # its name is in another language
            return formula
    return gas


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
