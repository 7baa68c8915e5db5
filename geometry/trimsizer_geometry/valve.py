"""An axial valve round a trim, as a body of revolution. x runs along its axis with the flow, from the sleeves' start.

The plug closes on a seat at the open end of the cage bore. An inward trim is fed by an annulus and leaves through
that seat. An outward one is fed through the seat, and its annulus closes on the axis behind a cone.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from trimsizer_geometry.cell import Floats, tiles_in_cell
from trimsizer_geometry.trim import Trim
from trimsizer_geometry.trims import Real, Trims, picked

# A trim's design does not fix its body, so these are our own choices.
WIDENING = math.radians(30)  # between opposite walls; the most that IEC 60534-8-3 allows
TAIL = math.radians(40)  # the included angle of the cone behind an outward trim
MIN_ANNULUS = 3.0  # in last-stage hole diameters
OUTLET_LENGTH = 0.5  # in outlet diameters
PIPE_LENGTH, PIPE_STEPS = 3.0, 15.0  # in pipe diameters, and in step heights: a separated jet takes 10 to reattach

END_ROWS = 2  # of a short sector, at each end: one staggered row and one that is not
MIN_SKIPPED_ROWS = 2  # the mesh reaches the centre line of the first skipped row from each side


class Station(NamedTuple):
    """A corner in the walls of a duct."""

    x: float
    inner: float  # radius
    outer: float


class Casing(NamedTuple):
    """The dimensions of the body round one trim, or round each of many."""

    outlet_diameter: Real
    pipe_diameter: Real
    annulus: Real  # its radial depth, outside the sleeves
    outlet_length: Real
    widening: float  # the angle between opposite walls, wherever the bore changes
    pipe_length: Real

    @classmethod
    def default(cls, trims: Trims, outlet_diameter: Real, pipe_diameter: Real) -> "Casing":
        """The annulus has the area of the cage bore or of the outlet, whichever is larger."""
        outside = trims.outer_diameter
        annulus = (np.hypot(outside, np.maximum(trims.bore, outlet_diameter)) - outside) / 2
        step = (pipe_diameter - np.minimum(outlet_diameter, trims.bore)) / 2
        return cls(
            outlet_diameter,
            pipe_diameter,
            annulus=np.maximum(annulus, MIN_ANNULUS * trims.holes[..., -1]),
            outlet_length=OUTLET_LENGTH * outlet_diameter,
            widening=WIDENING,
            pipe_length=np.maximum(PIPE_LENGTH * pipe_diameter, PIPE_STEPS * step),
        )

    def lengths(self, trims: Trims) -> list[Real]:
        """Along the outlet duct: a straight length, a transition, the outlet, the expander and the pipe."""
        outlet = self.outlet_diameter / 2

        def cone(step: Real, angle: float) -> Real:
            return np.maximum(abs(step) / math.tan(angle / 2), outlet / 10)

        if trims.direction == "inward":
            straight = trims.bore / 10
            transition = cone(outlet - trims.bore / 2, self.widening)
        else:
            sleeves = trims.outer_diameter / 2
            straight = self.annulus
            transition = cone(np.maximum(sleeves, abs(outlet - sleeves - self.annulus)), TAIL)
        expander = cone(self.pipe_diameter / 2 - outlet, self.widening)
        return [straight, transition, self.outlet_length, expander, self.pipe_length]

    def sections(self, trims: Trims) -> dict[str, Real]:
        """How far after the sleeves the flow is read: just after them, mid-outlet, and near the end of the pipe."""
        lengths = self.lengths(trims)
        straight, transition, outlet = lengths[:3]
        return {
            "cage": straight / 2,
            "outlet": straight + transition + outlet / 2,
            "pipe": sum(lengths) - np.minimum(self.pipe_diameter, self.pipe_length) / 2,
        }


@dataclass(frozen=True)
class Valve:
    """One trim in its body, at one travel. The body's dimensions are as in `Casing`."""

    trim: Trim
    outlet_diameter: float
    pipe_diameter: float
    annulus: float
    outlet_length: float
    widening: float
    pipe_length: float
    travel: float = 1.0
    rings: bool = True
    is_short: bool = False  # its sector has holes only in the rows at each end of the open length. It needs baffles

    @property
    def is_inward(self) -> bool:
        return self.trim.direction == "inward"

    @property
    def angle(self) -> float:
        """Of the thinnest symmetric sector. Where every place is drilled, it is half a pitch."""
        return tiles_in_cell(self.trim) * math.pi / self.trim.cells_around

    def along(self, position: float | Floats) -> Floats:
        """Convert a distance from the seat end of the sleeves to x, or x to that distance."""
        return np.asarray(self.trim.sleeve_length - position if self.is_inward else position)

    @property
    def piston(self) -> float:
        """The distance of the plug's face from the seat. The stroke is one pitch for each row."""
        trim = self.trim
        return trim.row_position(0) + (self.travel * trim.rows - 0.5) * trim.row_pitch

    @cached_property
    def row_openings(self) -> Floats:
        """By row, the open fraction of the area of the holes that the plug runs over."""
        trim = self.trim
        radius = trim.bores[-1 if self.is_inward else 0] / 2
        edges = np.clip([(self.piston - trim.row_position(row)) / radius for row in range(trim.rows)], -1, 1)
        return np.asarray(0.5 + (np.arcsin(edges) + edges * np.sqrt(1 - edges**2)) / math.pi)

    @property
    def open_share(self) -> float:
        return float(self.row_openings.mean())

    @cached_property
    def skipped_rows(self) -> range:
        """The open rows for which a short sector has permeable faces in place of holes."""
        whole = int((self.row_openings > 1 - 1e-9).sum())
        rows = range(END_ROWS, whole - END_ROWS)
        return rows if self.is_short and len(rows) >= MIN_SKIPPED_ROWS else range(0)

    @cached_property
    def meshed_runs(self) -> list[range]:
        """The unbroken runs of rows whose holes are meshed. A short sector also leaves out the covered rows."""
        end = max(int((self.row_openings > 1e-9).sum()), 1) if self.is_short else self.trim.rows
        if self.skipped_rows:
            return [range(self.skipped_rows.start), range(self.skipped_rows.stop, end)]
        return [range(end)]

    @property
    def meshed_rows(self) -> list[int]:
        return [row for run in self.meshed_runs for row in run]

    @property
    def permeable_span(self) -> tuple[float, float]:
        """The distances from the seat between which the skipped rows lie."""
        first, beyond = (self.trim.row_position(row) for row in (self.skipped_rows.start, self.skipped_rows.stop))
        return first - self.trim.row_pitch / 2, beyond - self.trim.row_pitch / 2

    @property
    def has_baffles(self) -> bool:
        return self.rings and bool(self.trim.ring_positions)

    @property
    def closed_spans(self) -> list[tuple[float, float]]:
        """The stretches in which the gaps hold no gas: each baffle, and the rows that are not meshed."""
        trim, rows = self.trim, self.meshed_rows
        if not self.has_baffles:
            return []
        room = (trim.row_pitch - trim.ring_width) / 2
        spans = [(trim.row_position(row) + room, trim.row_position(after) - room) for row, after in pairwise(rows)]
        if rows[-1] < trim.rows - 1:
            spans.append((trim.row_position(rows[-1]) + room, trim.sleeve_length + trim.ring_width))
        return spans

    @cached_property
    def inlet_duct(self) -> list[Station]:
        """The corners of the inlet duct, going upstream from the sleeves."""
        start = self._annulus(0.0) if self.is_inward else self._bore(0.0)
        return [start, start._replace(x=-2 * (start.outer - start.inner))]

    @cached_property
    def outlet_duct(self) -> list[Station]:
        """The corners of the outlet duct."""
        start = (self._bore if self.is_inward else self._annulus)(self.trim.sleeve_length)
        outlet, pipe = self.outlet_diameter / 2, self.pipe_diameter / 2
        lengths = self.casing.lengths(picked(Trims.of(self.trim), 0))
        walls = [start[1:], (0.0, outlet), (0.0, outlet), (0.0, pipe), (0.0, pipe)]
        ends = (start.x + np.cumsum(lengths)).tolist()
        return [start, *(Station(x, *radii) for x, radii in zip(ends, walls, strict=True))]

    @cached_property
    def sections(self) -> dict[str, float]:
        """The x of each monitoring section."""
        distances = self.casing.sections(picked(Trims.of(self.trim), 0))
        return {name: self.trim.sleeve_length + float(distance) for name, distance in distances.items()}

    @property
    def casing(self) -> Casing:
        return Casing(*(getattr(self, name) for name in Casing._fields))

    def _bore(self, x: float) -> Station:
        return Station(x, 0.0, self.trim.inner_diameter / 2)

    def _annulus(self, x: float) -> Station:
        return Station(x, self.trim.outer_diameter / 2, self.trim.outer_diameter / 2 + self.annulus)


def default_valve(trim: Trim, outlet_diameter: float, pipe_diameter: float) -> Valve:
    """The default body, fully open."""
    casing = Casing.default(picked(Trims.of(trim), 0), outlet_diameter, pipe_diameter)
    sizes: dict[str, Any] = {name: float(size) for name, size in casing._asdict().items()}
    return Valve(trim, **sizes)
