"""The assembly drawing of a cage, with its parts list."""

from collections.abc import Sequence

from trimsizer.report.drawings.assembly_notes import WELD_NOTE, assembly_notes
from trimsizer.report.drawings.baffle import rings_of
from trimsizer.report.drawings.columns import Table, with_notes
from trimsizer.report.drawings.job import Job
from trimsizer.report.drawings.mating_parts import draw_mating_parts, plug_positions
from trimsizer.report.drawings.sections import draw_wall, pin_side, sleeve_wall
from trimsizer.report.drawings.shapes import Drawing, Line, Patch, Place, Sheet, Text
from trimsizer.report.drawings.sleeve import LENGTH_TOLERANCE, form_tolerance, largest_diameter, smallest_diameter
from trimsizer.report.drawings.symbols import seal_weld, tolerance_frame
from trimsizer.report.drawings.views import View, arrow, balloons, box, caption, datum, scale_to_fit
from trimsizer_geometry.cad import MM
from trimsizer_geometry.cad.welding import weld_depth
from trimsizer_geometry.locating import Cage

PARTS_HEADER = "Item", "Qty", "Part", "Size", "Drawing or standard"
_SECTION_CENTRE, _DETAIL_TOP = (118.0, 187.0), 98.0


def assembly_drawing(job: Job, cage: Cage, loose_parts: Sequence[Sequence[str]]) -> Drawing:
    """`loose_parts` are further rows of the parts list."""
    sheet, trim = Sheet(), cage.trim
    scale, (x, y) = scale_to_fit((trim.outer_diameter, 170), (cage.length, 76)), _SECTION_CENTRE
    view = View(sheet, job.figures, (x, y - MM * scale * cage.length / 2), scale)
    _section(view, cage)
    if cage.pins:
        sheet += [*_detail(job, cage, -1, 66), *_detail(job, cage, 1, 194)]
    parts = Table("PARTS LIST", PARTS_HEADER, [*_parts(job, cage), *loose_parts])
    title = f"Cage assembly: {trim.stages} {'stages' if cage.pins else 'stage'}, {sum(trim.stage_holes)} holes"
    return Drawing("assembly", title, "GA", view.scale, with_notes(job, sheet, assembly_notes(job, cage), parts))


def _stack(view: View, cage: Cage, side: int, start: float = 0.0) -> None:
    """Every part on one side of the axis, from `start` to the pin end."""
    trim = cage.trim
    for stage in range(trim.stages):
        wall = sleeve_wall(cage, stage, side)._replace(span=(start, cage.length))
        draw_wall(view, wall, (-1) ** stage, breaks=(0,) if start else ())
    for gap, pin in enumerate(cage.pins):
        near, far = (side * diameter / 2 for diameter in trim.gap_diameters(gap))
        spans = [(0.0, cage.seat_ring_width), *(() if cage.has_lands(gap) else cage.baffle_spans)]
        low, middle = cage.length - cage.pin_ring_width, cage.pin_position
        if pin_side(pin.angle) == side:
            spans += [(low, middle - pin.diameter / 2), (middle + pin.diameter / 2, cage.length)]
            ends = side * pin.floor, side * (pin.floor + pin.length)
            view.fill((ends[0], middle - pin.diameter / 2), (ends[1], middle + pin.diameter / 2))
        else:
            spans.append((low, cage.length))
        for bottom, top in spans:
            if top > start:
                _ring(view, (near, max(bottom, start)), (far, top))


def _ring(view: View, corner: Place, opposite: Place) -> None:
    """Cross-hatched, to tell it from the sleeves."""
    if MM * view.scale * abs(corner[0] - opposite[0]) < 2.5:
        view.fill(corner, opposite)
        return
    view.line(box(corner, opposite), is_closed=True)
    for slope in (1, -1):
        view.hatch([box(corner, opposite)], slope, 0.8)


def _section(view: View, cage: Cage) -> None:
    trim, sheet, length, x = cage.trim, view.sheet, cage.length, _SECTION_CENTRE[0]
    inner, outer = trim.inner_diameter / 2, trim.outer_diameter / 2
    for side in (1, -1):
        _stack(view, cage, side)
    for end in (0, length):
        view.line([(-inner, end), (inner, end)])
    view.centre_line((0, 0), (0, length))
    (left, bottom), (right, top) = view.at(-outer, 0), view.at(outer, length)
    view.width((-inner, length), (inner, length), top + 16, f"Ø<> {view.figures.fit(2 * inner, 'H7')}")
    view.width((-outer, length), (outer, length), top + 23, f"Ø<> {view.figures.fit(2 * outer, 'h9')}")
    view.height((-outer, 0), (-outer, length), left - 19, f"<> {view.figures.either_way(LENGTH_TOLERANCE)}")
    closed, opened = plug_positions(trim)
    view.height((-inner, 0), (-inner, closed), left - 10, "<> closed")
    view.height((inner, 0), (inner, opened), right + 21, "<> open")
    draw_mating_parts(view, cage)
    sheet += [Line([(right + 1, y), (right + 27, y)]) for y in (bottom, top)]
    sheet += [*datum((right + 14, bottom), "A"), *datum((min(view.at(-inner, 0)[0] + 7, x), top + 16), "B")]
    zone, column = form_tolerance(view.figures, 2 * outer), right + 25
    sheet += tolerance_frame((column + 3, bottom - 7), "flatness", zone, "", [(column, bottom - 7), (column, bottom)])
    sheet += tolerance_frame((column + 3, bottom - 12), "squareness", zone, "B")
    sheet += tolerance_frame((column + 3, top + 7), "parallelism", zone, "A", [(column, top + 7), (column, top)])
    middle = (bottom + top) / 2
    ends = [(right + 16, middle), (right + 5, middle)]
    sheet += [*arrow(*(ends if trim.direction == "inward" else ends[::-1])), Text((right + 7, middle + 2), "Flow")]
    rings = [(view.at(-_gap_radius(cage, gap), 0), f"E{gap + 1}") for gap in range(len(cage.pins))]
    sole = [] if cage.pins else [(view.at(-(inner + outer) / 2, 0), "S1")]
    room = min(9.0 * max(len(rings), 1), 200)
    sheet += balloons(rings + sole, max(view.at(-(inner + outer) / 2, 0)[0], room / 2 + 4), bottom - 17, room)
    remark = "The plug is shown closed on the left, and open on the right."
    sheet += caption((x, top + 35), "SECTION THROUGH 180° AND 0°", view.scale, remark, 120)


def _detail(job: Job, cage: Cage, side: int, centre: float) -> Sheet:
    """The pin end of one side, down to the last baffle and the row below it."""
    sheet, trim = Sheet(), cage.trim
    start = trim.row_position(trim.rows - 2) - 0.6 * trim.widest_rim if trim.rows > 2 else 0.0
    scale = scale_to_fit((trim.thickness, 120), (cage.length - start, 54))
    middle = side * (trim.inner_diameter + trim.thickness) / 2
    view = View(sheet, job.figures, (centre - MM * scale * middle, _DETAIL_TOP - MM * scale * cage.length), scale)
    _stack(view, cage, side, start)
    above, below = list[tuple[Place, str]](), list[tuple[Place, str]]()
    for gap, pin in enumerate(cage.pins):
        radius = side * _gap_radius(cage, gap)
        if pin_side(pin.angle) == side:
            head = side * (sum(trim.sleeve_diameters(pin.outer)) / 4)
            above.append((view.at(head, cage.pin_position), f"P{gap + 1}"))
            above.append((view.at(radius, cage.length), f"F{gap + 1}"))
        if side < 0 and cage.baffle_spans:
            below.append((view.at(radius, cage.baffle_spans[-1][0]), f"B{gap + 1}"))
    if side > 0:
        walls = (sum(trim.sleeve_diameters(stage)) / 4 for stage in range(trim.stages))
        below += [(view.at(radius, start), f"S{stage + 1}") for stage, radius in enumerate(walls)]
    depth = weld_depth(cage)
    joints = [side * diameter / 2 for gap in range(len(cage.pins)) for diameter in trim.gap_diameters(gap)]
    for joint in joints:
        bead = (joint - depth / 2, cage.length), (joint + depth / 2, cage.length), (joint, cage.length - depth)
        sheet.append(Patch([view.at(*corner) for corner in bead], "VISIBLE"))
    if side < 0:
        tip = view.at(max(joints), cage.length)
        remark = f"{2 * len(joints)}×, note {WELD_NOTE}"
        sheet += seal_weld(tip, (tip[0] + 8, _DETAIL_TOP + 5), job.figures.length(depth), remark)
    bottom = view.at(0, start)[1]
    sheet += [*balloons(above, centre, _DETAIL_TOP + 16, 120), *balloons(below, centre, bottom - 11, 120)]
    remark = f"The cage bore is on the {'left' if side > 0 else 'right'}."
    return [*sheet, *caption((centre, bottom - 21), f"PIN END AT {0 if side > 0 else 180}°", scale, remark)]


def _gap_radius(cage: Cage, gap: int) -> float:
    return sum(cage.trim.gap_diameters(gap)) / 4


def _parts(job: Job, cage: Cage) -> list[Sequence[str]]:
    trim, length = cage.trim, job.figures.length

    def tube(diameters: Sequence[float], width: float) -> str:
        return f"Ø{length(max(diameters))} × Ø{length(min(diameters))} × {length(width)}"

    rows: list[Sequence[str]] = []
    for stage, holes in enumerate(trim.stage_holes):
        name, item = f"Sleeve, {holes} holes Ø{length(trim.bores[stage])}", f"S{stage + 1}"
        size = tube((smallest_diameter(cage, stage), largest_diameter(cage, stage)), cage.length)
        rows.append((item, "1", name, size, job.number(item)))
    for gap, pin in enumerate(cage.pins):
        for ring in rings_of(cage, gap):
            size = tube(trim.gap_diameters(gap), ring.width)
            is_integral = ring.is_baffle and cage.has_lands(gap)  # no part of its own, so its number is in brackets
            rows.append(
                (
                    ring.item,
                    f"({ring.quantity})" if is_integral else str(ring.quantity),
                    ring.name,
                    size,
                    job.number(f"B{gap + 1}"),
                )
            )
        rows.append(job.pin_row(f"P{gap + 1}", 1, f"Dowel pin at {pin.angle:g}°", pin.diameter, pin.length))
    return rows
