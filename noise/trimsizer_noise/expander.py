"""The sound power of the jet that leaves the valve's outlet (IEC 60534-8-3, clause 7)."""

from dataclasses import dataclass

import numpy as np

from trimsizer_noise.bands import Value
from trimsizer_noise.inputs import Outlet, Readings, Stream

MAX_PIPE_MACH = 0.8


@dataclass(frozen=True)
class Expander:
    pipe_velocity: Value  # Up
    velocity: Value  # UR
    mach: Value
    stream_power: Value
    efficiency: Value
    sound_power: Value
    peak_frequency: Value


def mach_in_bore(stream: Stream, diameter: Value) -> Value:
    """M = 4m / (π D² ρ2 c2) (eq. 15 and 17). Annex A, example 6, prints 0.89 in the valve's outlet:

    >>> stream = Stream(0.89, 10e5, 5.3, 1.22, 0.5e5, outlet_density=0.265, outlet_sound_speed=480.1)
    >>> round(mach_in_bore(stream, 0.1), 2)
    0.89
    """
    return 4 * stream.mass_flow / (np.pi * diameter**2 * stream.outlet_density * stream.outlet_sound_speed)


def outlet_jet(stream: Stream, outlet: Outlet, readings: Readings) -> Expander:
    """Equations 34 to 40. A pipe narrower than the outlet is itself the throat.

    UR = Up Di²/(β di²), WmR = ½ m UR² [(1 − di²/Di²)² + 0.2], ηR = 10^Aη MR³, WaR = ηR WmR and fpR = St UR/di.
    Annex A, example 6, prints 460 m/s, 42 W and 920 Hz:

    >>> stream = Stream(0.89, 10e5, 5.3, 1.22, 0.5e5, outlet_density=0.265, outlet_sound_speed=480.1)
    >>> jet = outlet_jet(stream, Outlet(0.1, 0.15, 0.008), Readings())
    >>> round(jet.velocity), round(jet.sound_power), round(jet.peak_frequency)
    (460, 42, 920)
    """
    sound_speed = stream.outlet_sound_speed
    throat = np.minimum(outlet.diameter, outlet.pipe_diameter)
    area_ratio = (throat / outlet.pipe_diameter) ** 2
    pipe_velocity = np.minimum(mach_in_bore(stream, outlet.pipe_diameter), MAX_PIPE_MACH) * sound_speed
    uncapped = readings.outlet_velocity
    if uncapped is None:
        uncapped = pipe_velocity / (outlet.beta * area_ratio)
    velocity = np.minimum(uncapped, sound_speed)
    mach = velocity / sound_speed
    stream_power = stream.mass_flow * velocity**2 / 2 * ((1 - area_ratio) ** 2 + 0.2)
    efficiency = 10**outlet.a_eta * mach**3
    return Expander(
        pipe_velocity=pipe_velocity,
        velocity=velocity,
        mach=mach,
        stream_power=stream_power,
        efficiency=efficiency,
        sound_power=efficiency * stream_power,
        peak_frequency=outlet.strouhal * velocity / throat,
    )
