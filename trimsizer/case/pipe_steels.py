"""The steels of the pipe after the valve, and the wall that ASME B31.3 requires in each."""

import re
from typing import NamedTuple

import numpy as np

from trimsizer.case.materials import ZERO_CELSIUS
from trimsizer.case.vocabulary import folded

KSI = 6.894757e6  # Pa
MILL_TOLERANCE = 0.125  # of the nominal wall, for seamless pipe (ASTM A530 and A999)
# The temperatures of ASME B31.3, table A-1, in °F.
TEMPERATURES = (100, 200, 300, 400, 500, 600, 650, 700, 750, 800, 850, 900, 950, 1000, 1050, 1100, 1150, 1200)


class PipeSteel(NamedTuple):
    grade: str
    stresses: tuple[float, ...]  # allowable, in ksi, at as many of TEMPERATURES as it may be used at
    coldest: float  # K
    corrosion_allowance: float  # m, unless the case gives one
    spellings: str

    def allowable_stress(self, temperature: float) -> float:
        """In Pa, or zero beyond the table."""
        fahrenheit = round(1.8 * (temperature - ZERO_CELSIUS) + 32, 6)
        return KSI * float(np.interp(fahrenheit, TEMPERATURES[: len(self.stresses)], self.stresses, right=0))


PIPE_STEELS = {
    "A106 B": PipeSteel(
        "ASTM A106 grade B", (20, 20, 20, 19.9, 19, 17.9, 17.3, 16.7, 13.9, 11.4), 244.15, 1.5e-3, "a?106b?|cs|carbon"
    ),
}


def pipe_material(text: str) -> str:
    bare = re.sub(r"astm|asme|grade|gr|steel", "", folded(text))
    for name, steel in PIPE_STEELS.items():
        if re.fullmatch(steel.spellings, bare):
            return name
    raise ValueError(f"'{text}' is not one of {', '.join(PIPE_STEELS)}. Give the nearest, or leave it out.")
