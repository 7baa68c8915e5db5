"""Nominal pipe sizes, schedules and pressure classes, as piping documents write them."""

import re
from typing import NamedTuple

from trimsizer.case.numbers import split_number

INCH = 0.0254
# ASME B36.10M pairs each NPS with a DN. From NPS 4 up, the DN is 25 times the NPS.
_SMALL_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}
DN_OF_NPS: dict[float, int] = _SMALL_DN | {nps: 25 * nps for nps in (4, 5, *range(6, 50, 2))}
SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "STD", "XS", "XXS")
STAINLESS_SCHEDULES = ("5S", "10S", "40S", "80S")
CLASSES = (125, 150, 250, 300, 400, 600, 800, 900, 1500, 2500, 4500)
PN_RATINGS = (2.5, 6, 10, 16, 20, 25, 40, 50, 63, 64, 100, 110, 150, 160, 250, 260, 320, 400, 420)

NOMINAL_MARK = re.compile(r"(?<![a-z])(nps|dn|nb)(?![a-z])", re.IGNORECASE)
SCHEDULE_MARK = re.compile(r"(?<![a-z])(sch(ed(ule)?)?\.?|std|xx?s)(?![a-z])", re.IGNORECASE)
_SCHEDULE_WORDS = {"STANDARD": "STD", "STANDARDWEIGHT": "STD", "EXTRASTRONG": "XS", "XH": "XS", "XXH": "XXS"}
_FRACTIONS = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4"})


class Pipe(NamedTuple):
    outer_diameter: float
    wall: float

    @property
    def bore(self) -> float:
        return round(self.outer_diameter - 2 * self.wall, 6)


def nominal_size(text: str) -> float:
    """The NPS. Raises ValueError.

    >>> [nominal_size(text) for text in ("NPS 8", "DN200", '8"', "200 mm", "1-1/2 in")]
    [8.0, 8.0, 8.0, 8.0, 1.5]
    """
    marks = {mark.lower() for mark in NOMINAL_MARK.findall(text)}
    try:
        value, unit = split_number(NOMINAL_MARK.sub("", text).translate(_FRACTIONS).strip(" -"))
    except ValueError:
        value, unit = 0.0, ""
    unit = unit.lower().rstrip(".")
    is_inches, is_metric = "nps" in marks or unit in ('"', "''", "in", "inch", "inches"), "dn" in marks or unit == "mm"
    readings = []
    if not is_metric and (is_inches or not unit):
        readings += [nps for nps in DN_OF_NPS if nps == value]
    if not is_inches and (is_metric or (not unit and value >= 15)):
        readings += [nps for nps, dn in DN_OF_NPS.items() if dn == value]
    if len(readings) > 1:
        raise ValueError(f"is {text} in inches or in millimetres? Write NPS {value:g} or DN {value:g}.")
    if not readings:
        raise ValueError(
            f"'{text}' is not a nominal size from NPS 1/8 to NPS 48. Give one such as NPS 8, 8 in or DN 200, or give"
            " the diameter itself under its own key."
        )
    return float(readings[0])


def schedule_name(text: str) -> str:
    """
    >>> schedule_name("Sch. 80"), schedule_name("10s"), schedule_name("std")
    ('80', '10S', 'STD')
    """
    name = re.sub(r"^(SCH(ED(ULE)?)?|S(?=\d))|(?<=\d)[.,]0+$|[.-]", "", text.upper().replace(" ", ""))
    name = _SCHEDULE_WORDS.get(name, name)
    if name not in SCHEDULES + STAINLESS_SCHEDULES:
        raise ValueError(f"'{text}' is not a pipe schedule. They are {', '.join(SCHEDULES + STAINLESS_SCHEDULES)}.")
    return name


def pressure_class(text: str) -> str:
    """
    >>> pressure_class("ANSI 600#"), pressure_class("CL600 RF"), pressure_class("pn40")
    ('600', '600', 'PN 40')
    """
    bare = re.sub(r"ANSI|ASME|CLASS|CL\.?|#|LBS?|RTJ|RF|BW|[ -]|[.,]0+$", "", text.upper())
    if bare in map(str, CLASSES):
        return bare
    if bare.startswith("PN") and bare[2:] in (f"{rating:g}" for rating in PN_RATINGS):
        return f"PN {bare[2:]}"
    raise ValueError(f"'{text}' is not a pressure class. Give one of {', '.join(map(str, CLASSES))}, or as in PN 40.")


def standard_pipe(nps: float, schedule: str) -> Pipe:
    """By ASME B36.10M and B36.19M, from the `fluids` library. Raises ValueError if no such pipe is made.

    >>> standard_pipe(12, "80").bore
    0.28884
    """
    from fluids.piping import schedule_lookup

    sizes, _, outside, walls = schedule_lookup[schedule]
    if nps not in sizes:
        made = [name for name in SCHEDULES + STAINLESS_SCHEDULES if nps in schedule_lookup[name][0]]
        raise ValueError(f"NPS {nps:g} has no schedule {schedule}. It has {', '.join(made)}; or give the wall.")
    return Pipe(round(outside[sizes.index(nps)] / 1e3, 6), round(walls[sizes.index(nps)] / 1e3, 6))


def matching_pipe(outer_diameter: float, wall: float) -> tuple[float, str] | None:
    """The NPS and the schedule of the standard pipe with these sizes, to within the rounding of a pipe table.

    >>> matching_pipe(0.2191, 0.0127), matching_pipe(0.23, 0.0127)
    ((8.0, '80'), None)
    """
    from fluids.piping import schedule_lookup

    for schedule in ("STD", "40", "80", *SCHEDULES, *STAINLESS_SCHEDULES):
        for nps, _, outside, thickness in zip(*schedule_lookup[schedule], strict=True):
            if abs(outside - 1e3 * outer_diameter) < 0.5 and abs(thickness - 1e3 * wall) < 0.06:
                return float(nps), schedule
    return None
