"""Whether a trim can be drilled."""

from functools import singledispatch

from trimsizer_geometry.trim import HOLE_PITCH, Trim

# Our own minimum. With six holes in a row the cage bore is under three hole diameters across; with fewer, the holes cut
# so deeply into its curve that a sleeve no longer behaves as a drilled plate.
MIN_CELLS = 6
# Our own minimum, in upstream hole diameters. Such a gap gives a jet only 0.4 of its hole's area to leave through.
MIN_GAP = 0.1


def largest_fillet_ratio(pitch: float = HOLE_PITCH) -> float:
    """Inlet radius, over the hole diameter, at which neighbouring rims of a flat last stage meet.

    >>> round(largest_fillet_ratio(), 3)
    0.222
    """
    return (pitch - 1) / 2


def largest_bore(trim: Trim, stage: int) -> float:
    """Just under the hole diameter at which a stage's holes or rims would meet if every position were drilled."""
    rims = trim.hole_spacing_at(trim.face_diameters(stage)[0]) / (1 + 2 * trim.edge_ratio(stage))
    return min(rims, trim.hole_spacing_at(trim.sleeve_diameters(stage)[0])) * (1 - 1e-9)


def drilling_faults(trim: Trim) -> list[tuple[str, str]]:
    """Return each reason why the trim cannot be made, as the dimension at fault and a message."""
    return shape_faults(trim) or [fault for stage in range(trim.stages) for fault in _stage_faults(trim, stage)]


@singledispatch
def shape_faults(trim: Trim) -> list[tuple[str, str]]:
    """The faults of the trim as a whole. These are a cage's; another shape registers its own."""
    if trim.cells_around < MIN_CELLS:
        return [("cells_around", f"a sleeve needs at least {MIN_CELLS} holes in a row.")]
    if trim.inner_diameter < 2 * trim.bores[0 if trim.direction == "outward" else -1]:
        message = (
            f"{trim.cells_around} holes per row leave no cage bore inside {trim.thickness * 1e3:g} mm of sleeves. "
            "Use more holes per row, or thinner walls and gaps."
        )
        return [("cells_around", message)]
    if trim.stages > 1 and trim.rows > 1 and trim.ring_width <= 0:
        return [("row_pitch", "leaves no room for baffles between the rows. Make it larger.")]
    return []


def _stage_faults(trim: Trim, stage: int) -> list[tuple[str, str]]:
    bore = trim.bores[stage]
    rounding, wall = trim.edge_ratio(stage) * bore, trim.wall_of(stage)
    holes = f"the {bore * 1e3:g} mm holes of stage {stage + 1}"
    faults = []
    rim_spacing = trim.hole_spacing(stage, trim.face_diameters(stage)[0])
    if trim.ligament(stage) <= 0:
        spacing = (trim.ligament(stage) + bore) * 1e3
        message = (
            f"{holes} would overlap: their centres are {spacing:.2f} mm apart. The last stage's hole diameter sets "
            "that spacing. Are the hole diameters listed in flow order?"
        )
        faults.append(("bores", message))
    elif bore + 2 * rounding >= rim_spacing:
        message = (
            f"{holes} would overlap at their rims: {(bore + 2 * rounding) * 1e3:.2f} mm across, with centres"
            f" {rim_spacing * 1e3:.2f} mm apart. Keep fillet_ratio under {(rim_spacing / bore - 1) / 2:.3f}."
        )
        order = " Also check that the hole diameters are listed in flow order." if bore > trim.last_bore else ""
        faults.append(("fillet_ratio", message + order))
    if rounding >= wall:
        message = (
            f"the {rounding * 1e3:g} mm {trim.inlet} inlet of {holes} leaves no straight length in a"
            f" {wall * 1e3:g} mm wall. Use a thicker wall or a smaller fillet_ratio."
        )
        faults.append(("wall", message))
    if stage < trim.stages - 1 and trim.gap_after(stage) < MIN_GAP * bore * (1 - 1e-9):
        faults.append(("gap", f"would almost block {holes}. Make it at least {MIN_GAP * bore * 1e3:g} mm."))
    return faults
