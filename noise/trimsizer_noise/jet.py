"""The sound power of the trim's jets, in the five regimes of IEC 60534-8-3, clause 5."""

from dataclasses import dataclass

import numpy as np

from trimsizer_noise.bands import Array, Value
from trimsizer_noise.inputs import Readings, Source, Stream

N14 = 4.6e-3  # for Cv, with the jet diameter in metres


@dataclass(frozen=True)
class Jet:
    pressure_drop_ratio: Value  # x
    vena_contracta_pressure: Value
    sonic_drop_ratio: Value  # xvcc
    critical_drop_ratio: Value  # xC
    recovery_correction: Value  # α
    break_point_drop_ratio: Value  # xB
    constant_efficiency_drop_ratio: Value  # xCE
    regime: Array
    diameter: Value
    mach: Value  # Mvc in regime I, then Mj
    sound_speed: Value  # cvc in regime I, then cvcc
    stream_power: Value
    efficiency: Value
    sound_power: Value
    peak_frequency: Value


def jet_diameter(source: Source) -> Value:
    """Dj = N14 Fd √(C FL), in metres (eq. 9). Clause 6.2 puts 0.9 − 0.06 l/d for FL (eq. 26).

    >>> round(float(jet_diameter(Source(cv=90, fl=0.8049, fd=0.296))), 3)
    0.012
    """
    aspect = source.passage_aspect
    recovery = source.fl if aspect is None else 0.9 - 0.06 * np.minimum(aspect, 4.0)
    return N14 * source.fd * (source.cv * recovery) ** 0.5


def trim_jet(stream: Stream, source: Source, readings: Readings) -> Jet:
    """Equations 1 to 11 and table 3. Readings at the vena contracta enter the level in regime I only.

    The sound power is Wa = η Wm. In regime I, Wm = ½ m (Mvc cvc)², η = 10^Aη FL² Mvc³ and fp = St Mvc cvc/Dj.
    Annex A, example 1, prints regime I, 22.3 W and 7778 Hz:

    >>> stream = Stream(2.22, 10e5, 5.3, 1.22, 7.2e5, outlet_density=3.816, outlet_sound_speed=480.1)
    >>> jet = trim_jet(stream, Source(cv=90, fl=0.8049, fd=0.296, a_eta=-3.8), Readings())
    >>> int(jet.regime), round(float(jet.sound_power), 1), round(float(jet.peak_frequency) / 1e3, 1)
    (1, 22.3, 7.8)
    """
    gamma, fl2 = stream.gamma, source.fl**2
    e = (gamma - 1) / gamma
    x = 1 - stream.outlet_pressure / stream.inlet_pressure
    x_vcc = 1 - (2 / (gamma + 1)) ** (1 / e)
    x_c = fl2 * x_vcc
    alpha = (1 - x_vcc) / (1 - x_c)
    x_b = 1 - gamma ** (-1 / e) / alpha
    x_ce = 1 - 1 / (22 * alpha)
    # At a low FL the break point comes before xvcc, and regime III is empty.
    regime = np.where(x > x_vcc, 3 + 1 * (x > x_b) + 1 * (x > x_ce), 1 + 1 * (x > x_c))
    subsonic, shocked = regime == 1, regime >= 4

    # Pressure over inlet pressure in the fully expanded jet: pvc/p1 in regime I, and never below 1/22.
    expansion = np.where(subsonic, 1 - x / fl2, np.maximum(alpha * (1 - x), 1 / 22))
    cooling = expansion**e
    mach = np.sqrt(2 / (gamma - 1) * (1 / cooling - 1))
    sound_speed = np.sqrt(gamma * stream.inlet_pressure / stream.inlet_density * np.maximum(cooling, 2 / (gamma + 1)))
    if readings.vena_contracta_mach is not None:
        mach = np.where(subsonic, readings.vena_contracta_mach, mach)
    if readings.vena_contracta_sound_speed is not None:
        sound_speed = np.where(subsonic, readings.vena_contracta_sound_speed, sound_speed)

    sonic_efficiency = np.where(
        shocked, mach**2 / 2 * 2 ** (3.3 * fl2), np.minimum(x / x_vcc, 1.0) * mach ** (6.6 * fl2)
    )
    efficiency = 10**source.a_eta * np.where(subsonic, fl2 * mach**3, sonic_efficiency)
    stream_power = stream.mass_flow / 2 * (np.where(subsonic, mach, 1.0) * sound_speed) ** 2
    diameter = jet_diameter(source)
    shock_cells = 1.4 / np.sqrt(np.where(shocked, mach**2 - 1, 1.0))
    pressure = readings.vena_contracta_pressure
    return Jet(
        pressure_drop_ratio=x,
        vena_contracta_pressure=stream.inlet_pressure * (1 - x / fl2) if pressure is None else pressure,
        sonic_drop_ratio=x_vcc,
        critical_drop_ratio=x_c,
        recovery_correction=alpha,
        break_point_drop_ratio=x_b,
        constant_efficiency_drop_ratio=x_ce,
        regime=regime,
        diameter=diameter,
        mach=mach,
        sound_speed=sound_speed,
        stream_power=stream_power,
        efficiency=efficiency,
        sound_power=efficiency * stream_power,
        peak_frequency=source.strouhal * sound_speed / diameter * np.where(shocked, shock_cells, mach),
    )
