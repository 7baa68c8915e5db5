"""Whether a gas counts as oxygen, hydrogen or sour gas, for the choice of materials.

A gas that is given by its molar mass is judged by that and by its name, and cautiously.
"""

import re

from trimsizer.case.materials.service import SOUR_THRESHOLD
from trimsizer.case.schema import CaseFile
from trimsizer_solvers.gas import Gas, IdealGas

ENRICHED_OXYGEN = 0.235  # as a mole fraction; EIGA Doc 13 counts a gas as oxygen from here
MIN_HYDROGEN = 0.1  # where ASME B31.12 begins
OXYGEN_MOLAR_MASSES, DIATOMIC_GAMMAS = (31.5e-3, 32.5e-3), (1.37, 1.55)
METHANE, HYDROGEN = 16.043e-3, 2.016e-3  # kg/mol; only hydrogen or helium can make a gas lighter than methane
MONATOMIC_GAMMA = 1.6
_NO = re.compile(r"(no|n|none|nil|false|0|n/?a|non[- ]?\w+|not\b.*|no\b.*|sweet.*|[-–—]*)\.?", re.IGNORECASE)


def mole_fractions(gas: Gas) -> dict[str, float]:
    """By CoolProp's names. There are none for a gas that is given by its molar mass."""
    return dict(getattr(gas, "mole_fractions", ()))


def is_labelled(gas: Gas, given: CaseFile, words: str) -> bool:
    """Whether a gas of unknown composition has one of these words in its name, other than as in `oxygen-free`."""
    pattern = rf"(?<!non.)\b({words})\b(?!.free)"
    return isinstance(gas, IdealGas) and bool(re.search(pattern, given.gas.name or "", re.IGNORECASE))


def is_oxygen(gas: Gas, given: CaseFile) -> bool:
    if not isinstance(gas, IdealGas):
        return mole_fractions(gas).get("Oxygen", 0.0) > ENRICHED_OXYGEN
    has_its_mass = OXYGEN_MOLAR_MASSES[0] <= gas.molar_mass <= OXYGEN_MOLAR_MASSES[1]
    has_its_gamma = DIATOMIC_GAMMAS[0] <= gas.gamma <= DIATOMIC_GAMMAS[1]
    return (has_its_mass and has_its_gamma) or is_labelled(gas, given, "oxygen|o2|gox|enriched air")


def hydrogen_fraction(gas: Gas, given: CaseFile) -> float:
    """Zero unless it is hydrogen service."""
    if is_labelled(gas, given, "hydrogen|h2|syngas|synthesis gas"):
        return 1.0
    if isinstance(gas, IdealGas):
        fraction = (METHANE - gas.molar_mass) / (METHANE - HYDROGEN) if gas.gamma < MONATOMIC_GAMMA else 0.0
    else:
        parts = mole_fractions(gas).items()
        fraction = sum(part for name, part in parts if name.endswith(("Hydrogen", "Deuterium")))
    return min(fraction, 1.0) if fraction >= MIN_HYDROGEN else 0.0


def h2s_fraction(gas: Gas, given: CaseFile, pressure: float) -> float:
    """Zero unless it is sour service. A gas that is said to be sour, with no amount of H2S, is taken as all H2S."""
    fraction = mole_fractions(gas).get("HydrogenSulfide", 0.0)
    on_the_sheet = (given.data_sheet or {}).get("sour_service", "")
    if not _NO.fullmatch(on_the_sheet) or is_labelled(gas, given, "sour|h2s|acid gas"):
        return fraction or 1.0
    return fraction if fraction * pressure >= SOUR_THRESHOLD else 0.0
