"""The steels of the pipe after the valve, with the allowable stresses of ASME B31.3, table A-1.

The rows for carbon steel, and for TP316 up to 800 °F, agree with a secondary source. The others are recalled.
"""

import re
from typing import NamedTuple

import numpy as np

from trimsizer.case.materials import service
from trimsizer.case.materials.service import ZERO_CELSIUS, ServiceLimits
from trimsizer.case.vocabulary import folded

KSI = 6.894757e6  # Pa
FAHRENHEITS = (100, 200, 300, 400, 500, 600, 650, 700, 750, 800, 850, 900, 950, 1000, 1050, 1100, 1150, 1200)
FERRITIC_CORROSION = 1.5e-3  # m; the least that piping classes usually allow for carbon and low-alloy steel


class PipeSteel(NamedTuple):
    grade: str
    stresses: tuple[float, ...]  # in ksi, at as many of FAHRENHEITS as the steel is used at
    corrosion_allowance: float  # m
    service: ServiceLimits
    spellings: str

    def allowable_stress(self, temperature: float) -> float:
        """In Pa.

        >>> round(PIPE_STEELS["A106 B"].allowable_stress(ZERO_CELSIUS + 408) / 1e6)
        90
        """
        fahrenheit = 1.8 * (temperature - ZERO_CELSIUS) + 32
        return KSI * float(np.interp(fahrenheit, FAHRENHEITS[: len(self.stresses)], self.stresses))


def _carbon_steel(grade: str, stresses: tuple[float, ...], coldest: float, hottest: float, spellings: str) -> PipeSteel:
    limits = service.carbon_steel(coldest, hottest)
    return PipeSteel(grade, stresses, FERRITIC_CORROSION, limits, spellings)


_GRADE_B = (20.0, 20.0, 20.0, 19.9, 19.0, 17.9, 17.3, 16.7, 13.9, 11.4)
PIPE_STEELS = {
    "A106 B": _carbon_steel("ASTM A106 grade B", _GRADE_B, -29, 425, r"(s?a)?(106|53)b?|(api)?5lb|cs|carbon"),
    "A333 6": _carbon_steel("ASTM A333 grade 6", _GRADE_B, -46, 340, r"(s?a)?3336?|ltcs"),
    # Line pipe is allowed a third of its tensile strength.
    "X52": _carbon_steel("API 5L X52", (22.0,) * 4, -29, 204.5, r"(api)?(5l)?(x52|l360)"),
    "X65": _carbon_steel("API 5L X65", (25.7,) * 4, -29, 204.5, r"(api)?(5l)?(x65|l450)"),
    "P22": PipeSteel(
        "ASTM A335 P22",
        (20.0, 18.7, 18.2, 18.0, 17.9, 17.9, 17.9, 17.9, 17.9, 17.7, 17.1, 13.6, 10.8, 8.0),
        FERRITIC_CORROSION,
        ServiceLimits(-29, 538, sour=service.SOFT_STEEL_IN_SOUR_GAS, hydrogen=service.CHROME_STEEL_IN_HYDROGEN),
        r"(s?a335)?p22",
    ),
    # These are the lower stresses of ASME BPVC Section II-D.
    "P91": PipeSteel(
        "ASTM A335 P91",
        (24.3, 24.3, 24.3, 24.2, 24.1, 23.7, 23.4, 22.9, 22.2, 21.3, 20.3, 19.1, 17.8, 16.1, 12.2, 8.7, 5.7, 3.5),
        FERRITIC_CORROSION,
        ServiceLimits(-29, 649, hydrogen=service.CHROME_STEEL_IN_HYDROGEN),
        r"(s?a335)?p91",
    ),
    "TP316": PipeSteel(
        "ASTM A312 TP316",
        (20.0, 20.0, 20.0, 19.3, 18.0, 17.0, 16.6, 16.3, 16.1, 15.9, 15.7, 15.6, 15.4, 15.3, 15.1, 12.4, 9.8, 7.4),
        0.0,
        ServiceLimits(-196, 649, service.STAINLESS_IN_OXYGEN, service.STAINLESS_IN_SOUR_GAS, service.FULLY_RESISTANT),
        r"(s?a312)?(tp|ss)?316(ss)?",
    ),
    "Monel 400": PipeSteel(
        "ASTM B165 Monel 400",
        (16.7, 14.6, 13.6, 13.2, 13.1, 13.1, 13.1, 13.0, 12.9, 12.7),
        0.0,
        ServiceLimits(-196, 425, service.MONEL_IN_OXYGEN, service.MONEL_IN_SOUR_GAS, {200: service.ANY_PRESSURE}),
        r"(b165)?(monel(400)?|alloy400|n04400)",
    ),
}
DEFAULT_PIPE_STEELS = ("A106 B", "A333 6", "P22", "P91", "TP316", "Monel 400")  # in order of preference


def pipe_material(text: str) -> str:
    """
    >>> [pipe_material(text) for text in ("ASTM A106 Gr. B", "A333-6", "316 stainless steel", "API 5L X65")]
    ['A106 B', 'A333 6', 'TP316', 'X65']
    """
    bare = re.sub(r"astm|asme|grade|gr|stainless|steel", "", folded(text))
    for name, steel in PIPE_STEELS.items():
        if re.fullmatch(steel.spellings, bare):
            return name
    raise ValueError(f"'{text}' is not one of {', '.join(PIPE_STEELS)}. Give the nearest, or leave it out.")
