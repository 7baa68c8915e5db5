"""Advisory checks for acoustic fatigue of the pipe downstream of a valve."""

import math

ENERGY_INSTITUTE_GATE = 155.0  # dB; below it, the Institute's guidelines ask for no further assessment
SONIC_FLOW_DB = 6.0  # what those guidelines add to the sound power where the flow is sonic
NORSOK_DB, NORSOK_SLOPE = 173.6, 0.125


def sound_power_db(mass_flow: float, drop_ratio: float, inlet_temperature: float, molar_mass: float) -> float:
    """PWL = 10 lg[m² (Δp/p1)^3.6 (T/M)^1.2] + 126.1 of a plain valve, with M in kg/kmol (Carucci and Mueller, 1982).

    The arguments are in SI. The Energy Institute's relief valve, from 99 to 1 bar:

    >>> round(sound_power_db(53482 / 3600, 98 / 99, 410.15, 21.75e-3), 1)
    164.7
    """
    return 10 * math.log10(mass_flow**2 * drop_ratio**3.6 * (inlet_temperature / (1e3 * molar_mass)) ** 1.2) + 126.1


def norsok_limit_db(bore: float, wall: float) -> float:
    """The sound power that a pipe may carry: 173.6 − 0.125 D/t (NORSOK L-002).

    >>> round(norsok_limit_db(0.2027, 0.00818), 1)
    170.5
    """
    return NORSOK_DB - NORSOK_SLOPE * bore / wall


def norsok_bore_over_wall(sound_power: float) -> float:
    """The thinnest pipe that may carry a sound power in dB, by the same line: D/t = (173.6 − PWL)/0.125.

    >>> round(norsok_bore_over_wall(norsok_limit_db(0.2, 0.008)), 6)
    25.0
    """
    return (NORSOK_DB - sound_power) / NORSOK_SLOPE
