"""The frame of a sheet, with its title block, status, verdict and revision table."""

from trimsizer.design import Design
from trimsizer.report.design import words
from trimsizer.report.drawings.job import Job, misses_limits
from trimsizer.report.drawings.materials import grade, specification
from trimsizer.report.drawings.shapes import FRAME_HEIGHT, FRAME_WIDTH, Circles, Drawing, Line, Sheet, Text, wrapped
from trimsizer.report.drawings.views import box, scale_name

COLUMN_LEFT = 260.0  # the title block and the notes are to the right of this, and the views to the left
FIELD_HEIGHT, BLOCK_HEIGHT, VERDICT_HEIGHT = 8.5, 68.0, 17.0
MARK_LENGTH = 3.0
_REVISION_COLUMNS = ("Rev.", 12), ("Description", 38), ("Date", 18), ("Approved", 16)
_REVISIONS_LEFT = COLUMN_LEFT - sum(width for _, width in _REVISION_COLUMNS)


def add_frames(job: Job, drawings: list[Drawing]) -> None:
    """Sheets are numbered through the whole set."""
    pages = [(drawing, sheet) for drawing in drawings for sheet in drawing.sheets]
    strip = [*_status(job), *_revision_table(job)]
    for number, (drawing, sheet) in enumerate(pages, 1):
        sheet += [*_frame(), *strip, *_title_block(job, drawing, f"{number} of {len(pages)}")]


def _frame() -> Sheet:
    """With a centring mark on each side. LibreOffice finds a drawing's extent from such plain lines."""
    x, y = FRAME_WIDTH / 2, FRAME_HEIGHT / 2
    marks = [Line([(x, y + side * y), (x, y + side * (y + MARK_LENGTH))], "FRAME") for side in (1, -1)]
    marks += [Line([(x + side * x, y), (x + side * (x + MARK_LENGTH), y)], "FRAME") for side in (1, -1)]
    return [Line(box((0, 0), (FRAME_WIDTH, FRAME_HEIGHT)), "FRAME", is_closed=True), *marks]


def _title_block(job: Job, drawing: Drawing, page: str) -> Sheet:
    rows = [  # from the top, each field with its width
        [("Customer", job.label("customer"), 70), ("Project", job.label("project"), 70)],
        [("Service", words.service(job.design), 100), ("Tag", job.label("tag"), 40)],
        [("Valve", _valve(job.design), 140)],
        [("Title", drawing.title, 140)],
        [
            ("Material", grade(job.design), 52),
            ("Specification", specification(job.design).title, 60),
            ("General tolerances", "ISO 2768-mK", 28),
        ],
        [("Drawn", "", 47), ("Checked", "", 47), ("Approved", "", 46)],
        [
            ("Scale of main view", scale_name(drawing.scale), 35),
            ("Units", "inches" if job.figures.is_inch else "millimetres", 35),
            ("Date", job.design.date or "", 30),
            ("Projection", "First angle", 40),
        ],
        [
            ("Drawing number", job.number(drawing.item), 85),
            ("Revision", job.label("revision"), 25),
            ("Sheet", page, 30),
        ],
    ]
    shapes: Sheet = [Line([(COLUMN_LEFT, 0), (COLUMN_LEFT, BLOCK_HEIGHT), (FRAME_WIDTH, BLOCK_HEIGHT)], "FRAME")]
    for number, row in enumerate(rows):
        x, top = COLUMN_LEFT, BLOCK_HEIGHT - number * FIELD_HEIGHT
        for name, value, width in row:
            shapes.append(Line([(x, top), (x, top - FIELD_HEIGHT), (x + width, top - FIELD_HEIGHT)]))
            shapes.append(Text((x + 1, top - 2.3), name, 1.9))
            shapes += _fitted(value, x + 1, top - 2.6, width - 2, FIELD_HEIGHT - 3, 3.6)
            x += width
    return [*shapes, *_first_angle(FRAME_WIDTH - 16, 1.5 * FIELD_HEIGHT)]


def _valve(design: Design) -> str:
    """Such as "NPS 6 × 12 globe, class 600; balanced plug; flow to open"."""
    parts = []
    if design.body:
        parts.append(f"{words.own_body(design.body)}, {words.pressure_class(design.body)}")
    if design.actuator:
        parts.append(f"{design.actuator.plug} plug")
    if design.drilled and design.drilled.geometry().has_plug:
        parts.append(words.flow_direction(design.drilled))
    return "; ".join(parts)


def _first_angle(x: float, y: float) -> Sheet:
    """The symbol of ISO 5456-2: a cone, and to the right of its large end the view on its small one."""
    cone = Line([(x, y - 1.4), (x + 5.6, y - 2.8), (x + 5.6, y + 2.8), (x, y + 1.4)], is_closed=True)
    return [cone, *(Circles([(x + 10.5, y)], radius, "THIN") for radius in (1.4, 2.8))]


def _status(job: Job) -> Sheet:
    design, top = job.design, VERDICT_HEIGHT - 5
    status = Text((2, top), "PRELIMINARY, FOR QUOTATION until checked and approved", 4.2)
    if misses_limits(design):
        fault = "MISSES ITS LIMITS"
        if design.remedy:
            fault = "DOES NOT MEET ITS CASE"
        elif design.passed:
            fault = "FAILED ITS VERIFICATION"
        status = Text((2, top), f"NOT FOR MANUFACTURE: THIS DESIGN {fault}", 4.2, layer="WARNING")
    verdict = f"Verdict: {words.customer_verdict(design)} Method: {words.method(design)}."
    rule = Line([(0, VERDICT_HEIGHT), (COLUMN_LEFT, VERDICT_HEIGHT)], "VISIBLE")
    return [rule, status, *_fitted(verdict, 2, top - 1.5, _REVISIONS_LEFT - 4, top - 2, 2.1)]


def _revision_table(job: Job) -> Sheet:
    """This issue, and two blank rows for the next ones."""
    height, x = VERDICT_HEIGHT / 4, _REVISIONS_LEFT
    purpose = "Not for manufacture" if misses_limits(job.design) else "Issued for quotation"
    issue = job.label("revision") or "–", purpose, job.design.date or "", ""
    shapes: Sheet = [Line([(x, row * height), (COLUMN_LEFT, row * height)]) for row in (1, 2, 3)]
    for (name, width), value in zip(_REVISION_COLUMNS, issue, strict=True):
        shapes += [Line([(x, 0), (x, VERDICT_HEIGHT)]), Text((x + 1, 3 * height + 1.3), name, 1.9)]
        shapes += _fitted(value, x + 1, 3 * height - 0.6, width - 2, height - 1, 2.3)
        x += width
    return shapes


def _fitted(value: str, x: float, top: float, width: float, height: float, size: float) -> Sheet:
    """The text, made smaller until it fits. Past the smallest size that can be read, it is cut short."""
    while True:
        lines, room = wrapped(value, width, size), int(height / (1.3 * size))
        if len(lines) <= room or size <= 1.75:
            break
        size -= 0.1
    if len(lines) > room:
        lines[room - 1] = f"{lines[room - 1][:-2]}…"
    places = enumerate(lines[:room])
    return [Text((x, top - size * (1.05 + 1.3 * number)), line, size) for number, line in places if line]
