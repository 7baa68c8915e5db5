"""Sound transmission through a steel pipe wall (IEC 60534-8-3, eq. 20 to 24), at standard atmospheric pressure."""

from dataclasses import dataclass

import numpy as np

from trimsizer_noise.bands import BANDS, Array, Value, per_band
from trimsizer_noise.inputs import Outlet, Stream

STEEL_SOUND_SPEED = 5000.0  # m/s
STEEL_DENSITY = 8000.0  # kg/m³
AIR_SOUND_SPEED = 343.0  # m/s
AIR_IMPEDANCE = 415.0  # Pa s/m

# 2π f ρs ηs, with the structural loss factor ηs = √(1 Hz / 100 f)
_WALL_DAMPING = 2 * np.pi * BANDS * STEEL_DENSITY * np.sqrt(1 / (100 * BANDS))
_BANDS_4 = BANDS**4
_BANDS_ROOT = np.sqrt(BANDS)
_MASS_LAW = BANDS**-2


@dataclass(frozen=True)
class PipeWall:
    ring_frequency: Value
    internal_coincidence_frequency: Value
    external_coincidence_frequency: Value
    damping_db: Value  # ΔTL
    transmission: Array  # 10^(TL/10) in each band
    spreading: Value  # from the pipe's surface to 1 m from it, as a mean-square ratio


def ring_frequency(inner_diameter: Value) -> Value:
    """Frequency at which one wavelength fits round the pipe, in Hz (eq. 21).

    >>> round(ring_frequency(0.2))
    7958
    """
    return STEEL_SOUND_SPEED / (np.pi * inner_diameter)


def small_outlet_damping(diameter: Value) -> Value:
    """ΔTL in dB (eq. 20b). It jumps by 0.95 dB at 0.15 m.

    >>> [round(float(small_outlet_damping(d)), 2) for d in (0.04, 0.15, 0.151)]
    [9.0, 0.95, 0.0]
    """
    cubic = ((-16660 * diameter + 6370) * diameter - 813) * diameter + 35.8
    return np.where(diameter > 0.15, 0.0, np.where(diameter < 0.05, 9.0, cubic))


def pipe_wall(stream: Stream, outlet: Outlet) -> PipeWall:
    """TL = 10 lg[8.25e-7 (c2/(t f))² Gx / ((ρ2 c2 + 2π t f ρs ηs)/(415 Gy) + 1)] − ΔTL (eq. 20a).

    Annex A, example 7, prints a coincidence frequency fg of 1622 Hz, and −56.9 dB at 1 kHz:

    >>> stream = Stream(23.1, 21e5, 16.6, 1.31, 14e5, outlet_density=11.1, outlet_sound_speed=408.0)
    >>> wall = pipe_wall(stream, Outlet(0.2, 0.2, 0.008))
    >>> round(wall.external_coincidence_frequency), round(float(10 * np.log10(wall.transmission[19])), 1)
    (1622, -56.9)
    """
    c2, wall = stream.outlet_sound_speed, outlet.pipe_wall
    fr = ring_frequency(outlet.pipe_diameter)
    fo = fr * c2 / (4 * AIR_SOUND_SPEED)
    fg = 3**0.5 * AIR_SOUND_SPEED**2 / (np.pi * wall * STEEL_SOUND_SPEED)
    damping_db = small_outlet_damping(outlet.diameter)

    gx = np.where(
        per_band(fo) > BANDS,
        per_band((fo / fr) ** (2 / 3) / fo**4) * _BANDS_4,
        np.minimum(1.0, per_band(fr**-0.5) * _BANDS_ROOT),
    )
    gy = np.minimum(1.0, np.maximum(BANDS, per_band(fo)) / per_band(fg))
    impedance = per_band(stream.outlet_density * c2) + per_band(wall) * _WALL_DAMPING
    scale = 8.25e-7 * (c2 / wall) ** 2 * 10 ** (-damping_db / 10)
    outside = outlet.pipe_diameter + 2 * wall
    return PipeWall(
        ring_frequency=fr,
        internal_coincidence_frequency=fo,
        external_coincidence_frequency=fg,
        damping_db=damping_db,
        transmission=per_band(scale) * _MASS_LAW * gx / (impedance / (AIR_IMPEDANCE * gy) + 1),
        spreading=outside / (outside + 2),
    )
