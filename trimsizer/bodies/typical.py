"""Typical dimensions of cage-guided globe bodies, and the space that a case allows for its cage."""

from functools import cache
from typing import NamedTuple

import numpy as np

from trimsizer.case.nominal import INCH
from trimsizer.case.schema import ValveSection
from trimsizer_geometry import Trim
from trimsizer_geometry.trims import Real

# By NPS, in mm. The ports to NPS 8 are those of Fisher's Control Valve Handbook, table 5.10.1, taken second-hand. The
# larger ports and the longest usual strokes are recalled from makers' catalogues, and are not confirmed.
PORTS = {1: 33.3, 1.5: 47.6, 2: 58.7, 3: 87.3, 4: 111.1, 6: 177.8, 8: 203.2, 12: 279, 16: 375, 20: 464, 36: 840}
STROKES = {1: 25, 2: 38, 3: 51, 4: 66, 6: 102, 8: 152, 12: 203, 16: 305, 20: 380, 36: 600}
BODY_SIZES = (1, 1.5, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 30, 36)
# No source gives the largest cage. These are our own, and give 206 mm for NPS 6.
CAGE_PER_SIZE, MIN_ROOM_ROUND_PORT = 1.35, 25.0


class Room(NamedTuple):
    """The largest plug, cage and stroke that a body takes, in metres."""

    plug_diameter: Real
    cage_diameter: Real
    stroke: Real


@cache
def typical_body(size: float) -> Room:
    """The typical dimensions for an NPS. Beyond the tables they are scaled from the nearest tabulated size.

    >>> typical_body(6)
    Room(plug_diameter=0.1778, cage_diameter=0.206, stroke=0.102)
    """
    listed = min(max(size, BODY_SIZES[0]), BODY_SIZES[-1])
    port, stroke = (float(np.interp(listed, [*table], [*table.values()])) for table in (PORTS, STROKES))
    cage = round(max(CAGE_PER_SIZE * listed * INCH * 1e3, port + MIN_ROOM_ROUND_PORT))
    return Room(*(round(each * size / listed / 1e3, 4) for each in (port, cage, stroke)))


def room(valve: ValveSection) -> Room:
    """The dimensions that the case gives.

    The others are typical of its body size, or of the largest body if it gives none.
    """
    typical = typical_body(valve.size or BODY_SIZES[-1])
    plug = valve.plug_diameter or typical.plug_diameter
    cage = valve.cage_diameter or max(typical.cage_diameter, plug + MIN_ROOM_ROUND_PORT / 1e3)
    return Room(plug, cage, valve.stroke or typical.stroke)


def smallest_sizes(needed: Room) -> Real:
    """The NPS of the smallest typical body that takes each cage, or zero where none does."""
    rooms = np.transpose([typical_body(size) for size in BODY_SIZES])
    places = [np.searchsorted(most, ours - 1e-9) for ours, most in zip(needed, rooms, strict=True)]
    return np.array([*BODY_SIZES, 0])[np.max(places, axis=0)]


def smallest_size(trim: Trim) -> float | None:
    return float(smallest_sizes(Room(trim.inner_diameter, trim.outer_diameter, trim.stroke))) or None
