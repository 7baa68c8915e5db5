"""Whether a gas analysis is by mole or by mass, from the marks that laboratories put on it."""

import re
import unicodedata
from typing import Literal

from trimsizer.case.numbers import split_number

Basis = Literal["mole", "mass"]

BY_MASS = "by mass"  # the mark that we write ourselves
# A gas's per cent by volume is its mole per cent.
_MOLE_MARK = re.compile(r"\b(mol/mol|v/v|n/n|mol(e|es|ar|aire|frac|pct)?|vol(ume|umen|umique)?|(mol|volumen)anteil)\b")
_MASS_MARK = re.compile(r"\b(m/m|w/w|kg/kg|g/g|lb/lb|(wt|mass)(frac|pct)?|weight|gew(ichts)?|masse|massenanteil)\b")
_NEUTRAL_WORDS = re.compile(r"\b(by|in|basis|frac(tions?)?|per ?cent(age)?|pct|prozent)\b")


def basis_of(mark: str) -> Basis | None:
    """None if the mark names neither basis. Raises ValueError if it names both, or has any other word.

    >>> basis_of("% m/m"), basis_of("Gew.-%"), basis_of("wt_frac"), basis_of("mol %"), basis_of("%")
    ('mass', 'mass', 'mass', 'mole', None)
    """
    words, mole_marks = _MOLE_MARK.subn("", _words(mark))
    words, mass_marks = _MASS_MARK.subn("", words)
    if _NEUTRAL_WORDS.sub("", words).strip() or (mole_marks and mass_marks):
        raise ValueError(f"'{mark}' does not say whether an analysis is by mole or by mass.")
    if mass_marks:
        return "mass"
    return "mole" if mole_marks else None


def on_basis(amount: str, heading: Basis | None) -> str:
    """An amount under a heading, marked so that a case reads it alike. Raises ValueError if the two disagree.

    >>> on_basis("90 %", "mass"), on_basis("90 %", "mole"), on_basis("4 ppm", "mass")
    ('90 % by mass', '90 %', '4 ppm')
    """
    try:
        own = basis_of(split_number(amount)[1])
    except ValueError:
        return amount  # a trace, parts per million, or something that the case refuses
    if own and heading and own != heading:
        raise ValueError(f"is headed as by {heading}, but gives {amount}. Give every amount on one basis.")
    return f"{amount} {BY_MASS}" if heading == "mass" and not own else amount


def is_by_mass(mark: str) -> bool:
    try:
        return basis_of(mark) == "mass"
    except ValueError:
        return False


def basis_named_in(title: str) -> Basis | None:
    """The one basis that a title names among other words. A molecular weight is no basis.

    >>> basis_named_in("Off-gas analysis, wt %"), basis_named_in("Mol. weight"), basis_named_in("Sample 12")
    ('mass', None, None)
    """
    words = re.sub(r"mol\w* (weight|wt|mass)|\w+/k?mol", "", _words(title))
    by_mole, by_mass = _MOLE_MARK.search(words), _MASS_MARK.search(words)
    if bool(by_mole) == bool(by_mass):
        return None
    return "mass" if by_mass else "mole"


def _words(mark: str) -> str:
    return re.sub(r"[\s%()\[\].,:;|_=-]+", " ", unicodedata.normalize("NFKC", mark).lower())
