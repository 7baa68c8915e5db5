"""The trim's solids and holes, in mm, for the page to draw in three dimensions."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from trimsizer.design import TrimRecord
from trimsizer_geometry import Trim
from trimsizer_geometry.plates import plate_holes

MAX_DRAWN_HOLES = 60_000
MM = 1e3


class _Picture(NamedTuple):
    title: str
    painter: str  # a function that cage-paint.js exports
    part: Callable[[Trim, int, bool], dict[str, Any]]  # one stage, as that function takes it
    opener: str  # the label of the switch that shows every stage
    between_stages: str = ""  # a remark on what is left out there


def cage_model(record: TrimRecord) -> dict[str, Any] | None:
    """The stages are in flow order, and their holes are those of the drawings. None if the page cannot draw it."""
    picture = _PICTURES.get(record.shape)
    if not picture:
        return None
    trim = record.geometry()
    has_holes = record.total_holes <= MAX_DRAWN_HOLES
    remarks = ["Drag to turn it."]
    if picture.between_stages and trim.stages > 1:
        remarks.append(picture.between_stages)
    if not has_holes:
        remarks.append("There are too many holes to draw.")
    stages = [picture.part(trim, stage, has_holes) | {"hole": MM * hole} for stage, hole in enumerate(trim.bores)]
    return {
        "title": picture.title,
        "painter": picture.painter,
        "opener": picture.opener,
        "note": " ".join(remarks),
        "length": MM * trim.sleeve_length,
        "stages": stages,
    }


def _sleeve(trim: Trim, stage: int, has_holes: bool) -> dict[str, Any]:
    """Each hole is an angle and a height."""
    inner, outer = trim.sleeve_diameters(stage)
    centres = trim.hole_centres(stage) if has_holes else ()
    first_row = trim.row_position(0)
    holes = [(round(angle, 4), round(MM * (first_row + along), 2)) for angle, along in centres]
    return {"inner": MM * inner / 2, "outer": MM * outer / 2, "holes": holes}


def _plate(trim: Trim, stage: int, has_holes: bool) -> dict[str, Any]:
    """Each hole is a place from the centre. Plates that are not round are drawn as the rectangle of their holes."""
    width = trim.cells_around * trim.pitch_at(0.0)
    centres: list[tuple[float, float]] = []
    if has_holes and trim.plate_diameter:
        centres = list(plate_holes(trim, stage))
    elif has_holes:
        middle = (trim.rows - 1) * trim.row_pitch / 2
        centres = [(width * (angle / math.tau - 0.5), along - middle) for angle, along in trim.hole_centres(stage)]
    return {
        "radius": trim.plate_diameter and MM * trim.plate_diameter / 2,
        "sides": [MM * (width + 2 * trim.pitch_at(0.0)), MM * trim.sleeve_length],
        "depth": MM * trim.depths[stage],
        "wall": MM * trim.wall_of(stage),
        "holes": [(round(MM * x, 2), round(MM * y, 2)) for x, y in centres],
    }


_PICTURES = {
    "cylindrical": _Picture("The cage", "paintSleeves", _sleeve, "Cut away", "Baffles are not drawn."),
    "planar": _Picture("The plates", "paintPlates", _plate, "Pull apart"),
}
