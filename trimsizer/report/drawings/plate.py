"""The drawing of one flat plate: a stage of a restriction orifice, or a plate after the valve."""

from collections.abc import Sequence

from trimsizer.design import PlateRecord
from trimsizer.report.drawings.columns import with_notes
from trimsizer.report.drawings.drill_tables import reading_note, rectangular_plate_table, round_plate_table
from trimsizer.report.drawings.figures import Figures
from trimsizer.report.drawings.job import Job, has_inch_tools
from trimsizer.report.drawings.materials import material_note
from trimsizer.report.drawings.sections import Wall, draw_wall, hole_detail, hole_outline, slot
from trimsizer.report.drawings.shapes import Drawing, Line, Place, Sheet, Text
from trimsizer.report.drawings.views import View, arrow, box, caption, datum, scale_to_fit
from trimsizer_geometry import Trim
from trimsizer_geometry.cad import MM
from trimsizer_geometry.cad.unrolled import round_plate_holes, unrolled_holes, unrolled_width
from trimsizer_geometry.locating import PlateRim, plate_rim

THICKNESS_TOLERANCE = 0.1e-3  # over size only, since strength sets the thickness
PIN_POSITION_TOLERANCE = 0.02e-3
_FACES = "Upstream face", "Downstream face"
_FACE_CENTRE, _SECTION_TOP = (92.0, 168.0), 66.0


def restriction_plate_drawing(job: Job, trim: Trim, stage: int) -> Drawing:
    rim, figures = plate_rim(trim, has_inch_tools(job.design)), job.figures
    pins = (stage > 0, stage < trim.stages - 1)
    notes = [rim_note(figures, rim), *pin_notes(figures, rim, (180, 0), pins)]
    title = f"Plate R{stage + 1}: stage {stage + 1} of {trim.stages} in flow order. Quantity 1"
    return _round_plate(job, trim, stage, (f"plate_{stage + 1}", title, f"R{stage + 1}"), notes, pins)


def downstream_plate_drawing(job: Job, plates: Sequence[PlateRecord], index: int) -> Drawing:
    record, figures, number = plates[index], job.figures, index + 1
    trim = record.geometry().trim
    notes = [
        f"{rim_note(figures, plate_rim(trim, has_inch_tools(job.design)))} Clamp the rim between flanges, and enlarge"
        " it if their gaskets need that. The plate may be fitted at any angle about its axis."
    ]
    if record.position_m:
        notes.append(f"Its upstream face is {figures.with_unit(round(record.position_m, 3))} after the valve's outlet.")
    title = f"Plate D{number}: plate {number} of {len(plates)} after the valve. Quantity 1"
    return _round_plate(job, trim, 0, (f"plate_{number}", title, f"D{number}"), notes, (False, False))


def rectangular_plate_drawing(job: Job, trim: Trim, stage: int) -> Drawing:
    """A flat trim with no diameter is a sleeve laid flat, with a margin at each side."""
    sheet, figures, margin = Sheet(), job.figures, trim.row_pitch
    width, length, wall = unrolled_width(trim, stage) / MM, trim.sleeve_length, trim.wall_of(stage)
    scale = scale_to_fit((width + 2 * margin, 215), (length, 95))
    view = View(sheet, figures, (130 - MM * scale * width / 2, 190 - MM * scale * length / 2), scale)
    view.circles([(hole.x / MM, hole.z / MM) for hole in unrolled_holes(trim, stage)], trim.bores[stage], "HOLES")
    view.line(box((-margin, 0), (width + margin, length)), "OUTLINE", is_closed=True)
    view.centre_line((0, 0), (0, length))
    (left, bottom), (right, top) = view.at(-margin, 0), view.at(width + margin, length)
    view.width((-margin, length), (width + margin, length), top + 8)
    view.height((-margin, 0), (-margin, length), left - 8)
    view.width((-margin, 0), (0, 0), bottom - 8, f"<> {figures.either_way(job.position_tolerance(trim))}")
    sheet += [*datum((right - 5, bottom), "A"), *caption((130, top + 16), "UPSTREAM FACE", scale)]
    side = View(sheet, figures, (70, 45), scale_to_fit((length, 75), (wall, 30)))
    rows = [row for row in range(trim.rows) if not trim.stagger(stage, row) and 0 in trim.columns(row, stage)]
    openings = [hole_outline(trim, stage, (0, wall), trim.row_position(row)) for row in rows]
    draw_wall(side, Wall((0, wall), (0, length), openings))
    side.width((0, 0), (wall, 0), 37, f"<> {figures.limits(THICKNESS_TOLERANCE, 0)}")
    sheet += [*arrow((54, 60), (66, 60)), Text((55, 62), "Flow")]
    sheet += caption((70, 27), "SECTION ON THE CHAIN LINE", side.scale)
    sheet += hole_detail(job, trim, stage, (190, 72), _FACES, "A")
    table = rectangular_plate_table(trim, stage, figures)
    notes = [
        "Rows are measured from edge A, and positions from the chain line, to the right.",
        *_drilling_notes(job, trim, stage, f"S{stage + 1}"),
        reading_note(table),
        "Stack the plates with their edges A and their left edges in line: that sets the stagger of the holes. The"
        " design has no housing for them.",
    ]
    if stage < trim.stages - 1:
        notes.append(f"Leave {figures.with_unit(trim.gap_after(stage))} clear to the next plate.")
    title = f"Flat plate S{stage + 1}: stage {stage + 1} of {trim.stages} in flow order. Quantity 1"
    sheets = with_notes(job, sheet, [*notes, job.finish_note()], table)
    return Drawing(f"sleeve_{stage + 1}", title, f"S{stage + 1}", scale, sheets, view.origin)


def rim_note(figures: Figures, rim: PlateRim) -> str:
    added = figures.with_unit(rim.outer_diameter - rim.bore)
    return (
        f"The design spans a bore of Ø{figures.length(rim.bore)}, and its strength assumes support at that diameter."
        f" The undrilled rim adds {added} to the diameter."
    )


def pin_notes(figures: Figures, rim: PlateRim, angles: tuple[int, int], pins: tuple[bool, bool]) -> list[str]:
    """`angles` and `pins` are for the upstream face and the downstream one."""
    places = [
        f"in the {face.lower()} at {angle}°" for face, angle, has in zip(_FACES, angles, pins, strict=True) if has
    ]
    size = f"Ø{figures.length(rim.pin_diameter)} {figures.fit(rim.pin_diameter, 'H7')}"
    note = (
        f"Make one blind, flat-bottomed pin hole {size}, {figures.length(rim.pin_depth)} deep,"
        f" {' and one '.join(places)}. Each is {figures.with_unit(rim.pin_radius)} from the centre, and within"
        f" {figures.either_way(PIN_POSITION_TOLERANCE)} of its true position. Angles are as seen from upstream."
    )
    return [note] if places else []


def pin_holes(rim: PlateRim, faces: tuple[float, float], side: int, pins: tuple[bool, bool]) -> list[list[Place]]:
    """In a flat section with the upstream face on top. `side` is that of the upstream hole."""
    (top, bottom), place, depth = faces, side * rim.pin_radius, rim.pin_depth
    both = slot((top, top - depth), place, rim.pin_diameter), slot((bottom, bottom + depth), -place, rim.pin_diameter)
    return [hole for hole, has in zip(both, pins, strict=True) if has]


def plate_wall(trim: Trim, stage: int, rim: PlateRim, top: float, pins: tuple[bool, bool]) -> Wall:
    """A round plate as the plane through its middle row cuts it."""
    faces = top, top - trim.wall_of(stage)
    openings = [hole_outline(trim, stage, faces, hole.x / MM) for hole in round_plate_holes(trim, stage) if not hole.z]
    radius = rim.outer_diameter / 2
    return Wall(faces, (-radius, radius), [*openings, *pin_holes(rim, faces, -1, pins)])


def round_face(
    sheet: Sheet, figures: Figures, rim: PlateRim, thickness: float, pin_side: int, bore: str
) -> tuple[View, View]:
    """The upstream face of a round part without its bore or holes, and the view for the section below it.

    `bore` is the text of that dimension.
    """
    radius, (x, y) = rim.outer_diameter / 2, _FACE_CENTRE
    face = View(sheet, figures, _FACE_CENTRE, scale_to_fit((2 * radius, 152), (thickness, 32)))
    reach = face.at(radius, 0)[0] - x
    face.circles([(0, 0)], 2 * radius)
    face.circles([(pin_side * rim.pin_radius, 0)] * abs(pin_side), rim.pin_diameter)
    face.centre_line((-radius, 0), (radius, 0))
    face.centre_line((0, -radius), (0, radius))
    sheet += [Text((x + reach + 1.5, y + 1.5), "X, 0°"), Text((x + 1.5, y + reach + 1.5), "Y, 90°")]
    sheet += caption((x, y + reach + 10), "UPSTREAM FACE", face.scale)
    top = max(y - reach - 26, _SECTION_TOP)
    section = View(sheet, figures, (x, top), face.scale)
    section.centre_line((0, 0), (0, -thickness), 2)
    section.width((-rim.bore / 2, 0), (rim.bore / 2, 0), top + 8, bore)
    section.width((-radius, 0), (radius, 0), top + 16, f"Ø<> {figures.fit(2 * radius, 'h9')}")
    limits = figures.limits(THICKNESS_TOLERANCE, 0)
    section.height((radius, -thickness), (radius, 0), x + reach + 9, f"<> {limits}")
    remark = "The upstream face is on top."
    sheet += caption((x, section.at(0, -thickness)[1] - 8), "SECTION ON THE X AXIS", face.scale, remark)
    return face, section


def _round_plate(
    job: Job, trim: Trim, stage: int, names: tuple[str, str, str], notes: list[str], pins: tuple[bool, bool]
) -> Drawing:
    """`names` are those of its file, its title and its item."""
    sheet, rim = Sheet(), plate_rim(trim, has_inch_tools(job.design))
    face, section = round_face(sheet, job.figures, rim, trim.wall_of(stage), -pins[0], "(Ø<>)")
    face.circles([(hole.x / MM, hole.z / MM) for hole in round_plate_holes(trim, stage)], trim.bores[stage], "HOLES")
    face.circles([(0, 0)], rim.bore, "OUTLINE")
    draw_wall(section, plate_wall(trim, stage, rim, 0.0, pins), is_flat=True)
    sheet += hole_detail(job, trim, stage, (218, 190), _FACES, "AB")
    radius = rim.outer_diameter / 2
    sheet += datum(section.at(-0.9 * radius, -trim.wall_of(stage)), "A")
    x, y = face.at(0, -radius)
    sheet += [Line([(x - 2, y), (face.at(-radius, 0)[0] - 10, y)]), *datum((face.at(-radius, 0)[0] - 6, y), "B")]
    table = round_plate_table(trim, stage, job.figures)
    notes = [
        "X and Y are measured from the centre of the outside diameter (datum B), as seen from upstream. The inner"
        " circle marks the bore, and is not cut.",
        *_drilling_notes(job, trim, stage, names[2]),
        reading_note(table),
        *notes,
        job.finish_note(),
    ]
    return Drawing(*names, face.scale, with_notes(job, sheet, notes, table), face.origin)


def _drilling_notes(job: Job, trim: Trim, stage: int, item: str) -> list[str]:
    return [
        *job.hole_notes(trim, stage, "upstream"),
        f"Every hole is square to the face, and within {job.position_zone(trim)} of its true position.",
        material_note(job.design),
        f"Mark {item} and an arrow for the flow on the edge.",
    ]
