"""The names of gases, as engineers and laboratories write them."""

import difflib
import re
import unicodedata
from functools import cache

from trimsizer_solvers.coolprop_library import load_coolprop
from trimsizer_solvers.gas.state import GasError

_ALKANES = ("Methane", "Ethane", "n-Propane", "n-Butane", "n-Pentane", "n-Hexane", "n-Heptane", "n-Octane")
_ALKANES_BY_CARBON = dict(enumerate((*_ALKANES, "n-Nonane", "n-Decane", "n-Undecane", "n-Dodecane"), 1))
_OTHER_NAMES = {
    "IsoButane": ("ic4", "isoc4", "ibutane", "ic4h10", "methylpropane", "2methylpropane"),
    "Isopentane": ("ic5", "isoc5", "ipentane", "ic5h12", "methylbutane", "2methylbutane"),
    "Neopentane": ("neoc5",),
    "Isohexane": ("ic6", "isoc6", "2methylpentane"),
    "Ethylene": ("ethene", "c2="),
    "Propylene": ("propene", "c3="),
    "Air": ("dryair", "compressedair", "instrumentair", "plantair"),
    "Water": ("watervapour", "watervapor"),
}
_STEAM = re.compile(r"(dry|wet)?(sat(urated|\.)?|superheated)?(v?[hmil]p)?steam")
_PLUS = re.compile(r"(?:\+|plus|(?:and|&)(?:heavier|higher))$")
_BLENDS = re.compile(
    r"(natural|nat\.?|fuel|sales|pipeline|sour|sweet|process|flare|bio|syn|synthesis|flue|town|city|feed|export|lift"
    r"|off|associated|hydrocarbon|hc|boiloff)?gas|ng|cng|lng|lpg|bog|hydrocarbons?"
)
# Real substances that CoolProp lacks, whose names are close to ones that it has.
_OTHER_COMPOUNDS = re.compile(
    r"(n|i|iso|cyclo)?((eth|prop|but|pent|hex|hept|oct|non|dec|undec|dodec)(ene|yne|an[oa]l|adiene|ylene|anone)s?)"
    r"|methanal|xylenes?|(hydrogen)?(fluor|chlor|brom)ide|nitr(ic|ogen)oxides?|sulfurtrioxide|carbondisulfide"
    r"|(di|tri)?chloro(m?ethane|ethene)|(di|tri)?fluoro(m?ethane|ethene)|methylethylether"
)
LONG_NAME = 8  # letters


def fluid_name(spelling: str) -> str:
    """CoolProp's name for a gas, whatever the case or the spacing. A group such as C6+ gets its normal alkane."""
    if name := known_name(spelling):
        return name
    if _BLENDS.fullmatch(_folded(spelling)):
        raise GasError(
            f"'{spelling}' is a mixture whose properties vary. Give its analysis, as in `composition: {{C1: 94, C2: 4,"
            " N2: 2}`; or its molar_mass or specific_gravity, with gamma (k) and z."
        )
    names = _fluid_names()
    # formulas are excluded: a near miss is a different gas
    words = [name for name in names if name.isalpha() and len(name) > 4]
    nearest = difflib.get_close_matches(_folded(spelling), words, n=1, cutoff=0.8)
    remedy = f"Did you mean {names[nearest[0]]}?" if nearest else "Give a composition, or molar_mass with cp."
    raise GasError(f"'{spelling}' is not a gas that CoolProp knows. {remedy}")


def known_name(spelling: str) -> str | None:
    """As `fluid_name`, but None for an unknown gas. `Methane (C1)` is known if both of its names agree."""
    if is_steam(spelling):
        return "Water"
    if name := _fluid_names().get(_folded(spelling)) or _group(spelling):
        return name
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)", spelling.strip()):
        first, second = known_name(both[1]), known_name(both[2])
        return first if first == second or re.fullmatch(r"(?i)c\d+h\d+", both[2]) else None
    return None


def nearly_known_name(spelling: str) -> str | None:
    """The gas whose name is one slip of the keyboard away, or two in a long name. None for a known gas.

    >>> nearly_known_name("nitorgen"), nearly_known_name("H20"), nearly_known_name("hexene")
    ('Nitrogen', 'Water', None)
    """
    folded = _folded(spelling)
    if known_name(spelling) or _OTHER_COMPOUNDS.fullmatch(folded) or _BLENDS.fullmatch(folded):
        return None
    names = _fluid_names() | {"steam": "steam"}
    if folded.replace("0", "o") in names:
        return names[folded.replace("0", "o")]
    words = [name for name in names if name.isalpha() and len(name) > 4 and abs(len(name) - len(folded)) <= 2]
    nearest = min(words, key=lambda word: _slips(folded, word), default=None)
    if nearest and _slips(folded, nearest) <= (1 if len(nearest) < LONG_NAME else 2):
        return names[nearest]
    return None


def _slips(typed: str, word: str) -> int:
    """The letters that are added, dropped, changed or swapped with a neighbour (Damerau, 1964)."""
    rows = [list(range(len(word) + 1))]
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, wanted in enumerate(word, 1):
            fewest = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != wanted))
            if i > 1 and j > 1 and letter == word[j - 2] and typed[i - 2] == wanted:
                fewest = min(fewest, rows[-2][j - 2] + 1)
            row.append(fewest)
        rows.append(row)
    return rows[-1][-1]


def is_steam(spelling: str) -> bool:
    """
    >>> is_steam("HP steam"), is_steam("water")
    (True, False)
    """
    return bool(_STEAM.fullmatch(_folded(spelling)))


def is_group(spelling: str) -> bool:
    """Whether the name stands for several hydrocarbons, of which the analysis gives only the sum.

    >>> is_group("C6+"), is_group("butanes"), is_group("nC4")
    (True, True, False)
    """
    return any(map(_group, re.split(r"[()]", spelling)))


def _group(spelling: str) -> str | None:
    stem, is_plus = _PLUS.subn("", _folded(spelling))
    for carbons, name in _ALKANES_BY_CARBON.items():
        word = name.removeprefix("n-").lower()
        sums = [f"{word}s", f"c{carbons}s"]
        if carbons in (4, 5):  # an analysis lists their isomers apart, so a plain C4 or C5 is their sum
            sums.append(f"c{carbons}")
        if carbons > 2 and (stem in sums or (is_plus and stem in (word, f"n{word}", f"c{carbons}", f"nc{carbons}"))):
            return name
    return None


def _folded(spelling: str) -> str:
    plain = unicodedata.normalize("NFKC", spelling).lower()
    return re.sub(r"^normal", "n", re.sub(r"[\s_'-]", "", plain)).replace("sulph", "sulf")


@cache
def _fluid_names() -> dict[str, str]:
    coolprop = load_coolprop()
    names = {spelling: name for name, spellings in _OTHER_NAMES.items() for spelling in spellings}
    for carbons, name in _ALKANES_BY_CARBON.items():
        names |= dict.fromkeys((f"c{carbons}", f"nc{carbons}", name.removeprefix("n-").lower()), name)
    for name in coolprop.get_global_param_string("fluids_list").split(","):
        for spelling in (name, *coolprop.get_fluid_param_string(name, "aliases").split(",")):
            if spelling and not spelling.isdigit():
                names.setdefault(_folded(spelling), name)
    return names
