"""The design variables, and the trim that they define.

A dimension that the case gives is a variable with one allowed value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from trimsizer.case.given_trim import THINNEST_SLEEVE, for_each, holes_around, listed
from trimsizer.sizing.evaluate import PipedValve
from trimsizer.sizing.family import ROWS_PER_PITCH, Family
from trimsizer.sizing.shop import has_standard_tools, rounded_up
from trimsizer.sizing.sleeves import ligament_efficiency
from trimsizer_geometry import PlateStack, Trim
from trimsizer_geometry.cell import Floats
from trimsizer_geometry.characteristic import tapered_opening, tapered_rows
from trimsizer_geometry.drilling import MIN_CELLS
from trimsizer_geometry.trim import END_LAND, nearest_holes, unless_alike

PER_ROW, ROWS, SPREAD, WALL_FACTOR, TAPER, FIRST_HOLE = range(6)  # the variables, in their order
MIN_HOLES_PER_ROW, MAX_HOLES_PER_ROW = 4, 100_000  # with fewer in any sleeve, CFD could not mesh its wedge
MAX_SPREAD, MAX_PLATE_SPREAD, MAX_WALL_FACTOR, MAX_TAPER = 8.0, 2.5, 4.0, 300.0
MAX_SLENDERNESS = 80.0  # of a sleeve that can be turned and drilled without springing: its bore over its wall
MAX_GUIDE_SLENDERNESS = 40.0  # likewise, of the sleeve that guides the plug
MIN_OUTWARD_SPREAD = 0.1
MAX_KNOTS = 6
SLICES = 32  # of the stroke, which stand for rows while their number is not whole
WALL_RESERVE, RELAXED_WALL_RESERVE = 1.002, 1.03  # over the wall that strength needs
# A gap has at least this times its hole's diameter squared, over the last hole's. The way out from under a jet, along
# the groove between two baffles, then has twice the area of the hole.
GAP_PER_JET = 0.75
PLATE_SPACING = 5.0  # in last holes, for the jets to spread before they meet the next plate


class Variable(NamedTuple):
    """A variable that takes multiples of `step` between two bounds. The bounds themselves are always allowed."""

    minimum: float
    maximum: float
    step: float
    serves: tuple[str, ...] = ()  # if any, it stays at its minimum until one of these is active

    def near(self, value: float, reach: int) -> list[float]:
        """The allowed values within so many strides. A stride is one step, or half a per cent if that is more."""
        stride = max(round(0.005 * value / self.step), 1)
        counts = (round(value / self.step) + stride * offset for offset in range(-reach, reach + 1))
        return sorted({min(max(round(count * self.step, 12), self.minimum), self.maximum) for count in counts})


@dataclass(frozen=True)
class _RelaxedTrim(Trim):
    """A trim whose counts need not be whole. Its `fitted_rows` describe equal slices of the stroke."""

    @cached_property
    def holes_per_stage(self) -> Any:
        return self.rows * (sum(self.fitted_rows) / SLICES if self.fitted_rows else self.cells_around)


@dataclass(frozen=True)
class _RelaxedPlates(_RelaxedTrim, PlateStack):
    """Likewise, of plates."""


@dataclass(frozen=True)
class Layout:
    """The trims of a family that have these stages.

    The variables are the last stage's holes per row; the rows; the spread, which is the cage bore over the one that
    the least pitch gives, or the pitch of plates over their least; a factor on the estimated drops, which set the
    walls; the taper of fitted rows; and the hole diameter of each stage but the last.
    """

    family: Family
    thinning: tuple[float, ...]  # by stage
    tools_for: tuple[float, ...] = ()  # the holes for which the inlets' tools and the gaps have been chosen

    @property
    def stages(self) -> int:
        return len(self.thinning)

    @cached_property
    def group(self) -> int:
        """Holes per row come in multiples of this, so that every stage has a whole number."""
        if counts := listed(self.family.section.holes_per_row)[:-1]:
            around = holes_around(self.family.section) or 1
            return around // math.gcd(around, *counts)
        return round(max(self.thinning))

    @cached_property
    def variables(self) -> list[Variable]:
        family, section, group = self.family, self.family.section, self.group
        fewest = group if family.is_planar else group * max(math.ceil(MIN_CELLS / group), MIN_HOLES_PER_ROW)
        given = holes_around(section)
        is_outward = family.direction == "outward" and not family.is_planar
        is_spread = not family.case.given.valve.plug_diameter and (is_outward or not section.pitch)
        spreads = MIN_OUTWARD_SPREAD if is_outward else 1.0, MAX_PLATE_SPREAD if family.is_planar else MAX_SPREAD
        return [
            Variable(given or fewest, given or MAX_HOLES_PER_ROW, group),
            Variable(*family.row_range, 1),
            Variable(*(spreads if is_spread else (1.0, 1.0)), 0.005),
            Variable(1.0, 1.0 if section.wall else MAX_WALL_FACTOR, 0.04, serves=("stress", "collapse")),
            Variable(1.0, MAX_TAPER if section.characteristic == "fitted" else 1.0, 0.02),
            *[Variable(family.min_hole, family.last_hole, family.drill_step)] * (self.stages - 1),
        ]

    def directions(self) -> Floats:
        """The search directions in the variables' logarithms, as columns.

        With many stages, the holes vary along a smooth curve.
        """
        count = self.stages - 1
        knots = (
            np.arange(count) if count <= MAX_KNOTS else np.r_[0, np.linspace(1, count - 2, MAX_KNOTS - 2), count - 1]
        )
        curves = np.array([np.interp(np.arange(count), knots, unit) for unit in np.eye(len(knots))]).T
        return np.asarray(block_diag(np.eye(FIRST_HOLE), curves)) if count else np.eye(FIRST_HOLE)

    def tooled(self, values: Sequence[float]) -> "Layout":
        """A copy with the inlet tools and gaps fixed to suit these holes, so that they stay put while drills are
        chosen.
        """
        return replace(self, tools_for=(*values[FIRST_HOLE:], self.family.last_hole))

    def valve(self, trim: Trim) -> PipedValve:
        return PipedValve(trim, self.family.piping(trim)[0])

    def trim(self, values: Sequence[float], is_real: bool) -> Trim:
        """A real trim has whole counts and round sizes. A relaxed one varies smoothly with the values."""
        family, pattern = self.family, self.family.pattern
        per_row, rows, spread, factor, taper = values[:FIRST_HOLE]
        holes = (*values[FIRST_HOLE:], family.last_hole)
        pitch = spread * family.min_pitch * family.last_hole
        gaps = self._gaps(holes)
        sizes: dict[str, Any] = {"cells_around": round(per_row) if is_real else per_row}
        sizes |= {"rows": round(rows) if is_real else rows, "fitted_rows": self._rows(per_row, rows, taper, is_real)}
        drops = family.loading.stage_drops([d * d / k for d, k in zip(holes, self.thinning, strict=True)], factor)
        if family.is_planar:
            pitch = rounded_up(pitch, family.shop.pitch_step) if is_real and not family.section.pitch else pitch
            sizes |= {"row_spacing": family.section.row_pitch, "plate_diameter": family.plate_diameter}
            walls = self._plates(holes, drops, pitch, is_real)
        else:
            bore = per_row * pitch / math.pi
            bore = rounded_up(bore, 2 * family.shop.wall_step) if is_real else bore
            bore = family.case.given.valve.plug_diameter or bore
            sizes |= {"row_spacing": family.row_pitch(rows), "cage_bore": bore, "direction": family.direction}
            walls = self._sleeves(holes, drops, gaps, sizes, is_real)
            stack = sum(walls[:-1]) + sum(gaps) if family.direction == "outward" else 0.0
            pitch = math.pi * (bore + 2 * stack) / per_row
        real, relaxed = (PlateStack, _RelaxedPlates) if family.is_planar else (Trim, _RelaxedTrim)
        return (real if is_real else relaxed)(
            holes,
            wall=walls[-1],
            gap=gaps[-1] if gaps else pattern.gap,
            fillet_ratio=pattern.fillet_ratio,
            rangeability=pattern.rangeability,
            inlet=pattern.inlet,
            walls=unless_alike(walls),
            gaps=unless_alike(gaps),
            edges=self._edges,
            thinning=unless_alike(self.thinning),
            pitch=pitch / family.last_hole,
            **sizes,
        )

    @cached_property
    def _edges(self) -> tuple[float, ...]:
        section = self.family.section
        if not has_standard_tools(section):
            return ()
        return tuple(self.family.shop.inlet_tool(section.fillet_ratio * hole) for hole in self.tools_for)

    def _gaps(self, holes: Sequence[float]) -> tuple[float, ...]:
        family, last = self.family, self.family.last_hole
        if family.section.gap:
            return for_each(family.section.gap, self.stages - 1)
        least = max(THINNEST_SLEEVE, last * (PLATE_SPACING if family.is_planar else 0.5))
        gaps = (max(least, GAP_PER_JET * hole * hole / last) for hole in (self.tools_for or holes)[:-1])
        return tuple(rounded_up(gap, family.shop.wall_step) if self.tools_for else gap for gap in gaps)

    def _rows(self, per_row: float, rows: float, taper: float, is_real: bool) -> tuple[float, ...]:
        if is_real:
            counts = tapered_rows(round(per_row / self.group), round(rows), taper) if taper > 1 else ()
            return unless_alike([self.group * count for count in counts])
        travels = [index / SLICES for index in range(SLICES + 1)]
        if ratio := self.family.pattern.rangeability:
            first = ratio ** (1 / rows - 1)
            total = 1 / (rows * max(first, 1 - ratio ** (-1 / rows)))
            opened = [total * (first * rows * x if rows * x < 1 else ratio ** (x - 1)) for x in travels]
        elif self.variables[TAPER].maximum > 1:
            opened = [tapered_opening(taper, x) for x in travels]
        else:
            return ()
        return tuple(per_row * SLICES * (after - before) for before, after in pairwise(opened))

    def _wall(self, needed: float, is_real: bool) -> float:
        step = self.family.shop.wall_step
        least = rounded_up(max(self.family.last_hole / 2, THINNEST_SLEEVE), step)
        return max(
            rounded_up(WALL_RESERVE * needed, step) if is_real else RELAXED_WALL_RESERVE * needed + step / 3, least
        )

    def _plates(self, holes: Sequence[float], drops: list[float], pitch: float, is_real: bool) -> Sequence[float]:
        family = self.family
        if family.section.wall:
            return for_each(family.section.wall, self.stages)
        row_pitch, walls = family.section.row_pitch or ROWS_PER_PITCH * pitch, []
        for hole, thinning, drop in zip(holes, self.thinning, drops, strict=True):
            efficiency = ligament_efficiency(hole, nearest_holes(pitch, row_pitch, thinning))
            walls.append(
                self._wall(family.loading.plate_thickness(drop, family.plate_diameter or 0, efficiency), is_real)
            )
        return walls

    def _sleeves(
        self, holes: Sequence[float], drops: list[float], gaps: Sequence[float], sizes: dict[str, Any], is_real: bool
    ) -> Sequence[float]:
        """The sleeve walls, from the plug outwards, since each sets the next diameter.

        The innermost takes the shut-off drop.
        """
        family, loading, inner, row_pitch = self.family, self.family.loading, sizes["cage_bore"], sizes["row_spacing"]
        if family.section.wall:
            return for_each(family.section.wall, self.stages)
        is_inward, walls = family.direction == "inward", [0.0] * self.stages
        has_full_rows = not (sizes["fitted_rows"] or family.pattern.rangeability)
        length = sizes["rows"] * row_pitch + (1 + 2 * END_LAND) * family.last_hole
        order = range(self.stages)[:: -1 if is_inward else 1]
        drops[order[0]] = loading.shutoff.drop
        for stage, gap in zip(order, (*gaps[:: order.step], 0.0), strict=True):
            pitch, thinning = math.pi * inner / sizes["cells_around"], self.thinning[stage] if has_full_rows else 1
            efficiency = ligament_efficiency(holes[stage], nearest_holes(pitch, row_pitch, thinning))
            slenderness = MAX_GUIDE_SLENDERNESS if stage == order[0] else MAX_SLENDERNESS
            wall = max(loading.sleeve_wall(drops[stage], inner, efficiency), inner / slenderness)
            if is_inward:
                wall = loading.against_collapse(drops[stage], inner, efficiency, length, wall)
            walls[stage] = self._wall(wall, is_real)
            inner += 2 * (walls[stage] + gap)
        return walls
