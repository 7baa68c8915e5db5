"""A document as PDF, typeset by Typst, which is a Python package and fetches nothing."""

import hashlib
import io
import json
import math
import os
import struct
import tempfile
import textwrap
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

from trimsizer.folders.atomic import write_state
from trimsizer.report.layout.document import Block, Cell, Document, Heading, Mark, Picture, Table
from trimsizer.report.layout.fonts import font_families, font_files
from trimsizer.report.layout.form import COLUMN_WIDTHS, Form, Panel

_TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
TALLEST = 1.17  # a picture's height over its width, beyond which it is fitted to the page's height
MAX_THREADS = 4
FORM_SIZES, FORM_WIDTH, FORM_HEIGHT = (7.6, 7.2, 6.8, 6.4, 6.0), 516, 762  # points
CHARACTER, LINE_HEIGHT, ROW_PADDING = 0.53, 1.2, 0.32  # ems
WIDEST_COLUMN, LINE = 55, 105  # characters


def as_pdf(title: str, parts: Sequence[Form | Document], paper: str = "a4", caution: str = "") -> bytes:
    """Each part starts a page, and a form fills one. The title and any `caution` are at the foot of every page."""
    import typst

    with tempfile.TemporaryDirectory(prefix="trimsizer-") as place:
        folder = Path(place)
        content = {
            "title": title,
            "short_title": textwrap.shorten(title, 40 if caution else 90, placeholder="…"),
            "caution": caution,
            "paper": paper,
            "parts": [_whole_part(part, folder, number) for number, part in enumerate(parts)],
        }
        pictures = (path.read_text(encoding="utf-8") for path in folder.glob("*.svg"))
        text = json.dumps(content, ensure_ascii=False) + "".join(pictures)
        (folder / "document.json").write_text(json.dumps(content | {"fonts": font_families(text)}), encoding="ascii")
        (folder / "report.typ").write_bytes(_TEMPLATE.read_bytes())
        fonts = sorted({str(file.parent) for file in font_files(text)})
        source = str(folder / "report.typ")
        return typst.compile(source, root=place, font_paths=fonts, ignore_system_fonts=True, format="pdf")


def bound_pdf(title: str, parts: Sequence[tuple[str, Form | Document]], paper: str, cache: Path | None) -> bytes:
    """Many parts in one file, each with its name as a bookmark. Typst takes 18 MB for a form, so each is set apart.

    The folder `cache` keeps them until the next call, which then sets only those that have changed.
    """
    from pypdf import PdfWriter

    template = _TEMPLATE.read_text(encoding="utf-8")
    digests = [hashlib.sha256(repr((named, paper, template)).encode()).hexdigest()[:24] for named in parts]

    def typeset(named: tuple[str, Form | Document], digest: str) -> bytes:
        if cache and (cache / digest).is_file():
            return (cache / digest).read_bytes()
        pdf = as_pdf(named[0], [named[1]], paper)
        if cache:
            write_state(cache, digest, pdf)
        return pdf

    writer, file = PdfWriter(), io.BytesIO()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_THREADS)) as threads:
        for (name, _), pdf in zip(parts, threads.map(typeset, parts, digests), strict=True):
            writer.append(io.BytesIO(pdf), outline_item=name, import_outline=False)
    for path in cache.glob("[0-9a-f]*") if cache else ():
        if path.name not in digests:
            path.unlink(missing_ok=True)
    writer.add_metadata({"/Title": title})
    writer.write(file)
    return file.getvalue()


def _whole_part(part: Form | Document, folder: Path, place: int) -> dict[str, Any]:
    if isinstance(part, Form):
        panels = list(map(_panel, part.panels))
        return {"panels": panels, "size": _type_size(panels)}
    blocks = [
        {"kind": type(block).__name__, "leads": _leads(part.blocks[max(number - 1, 0) : number + 2])}
        | _block(block, folder / f"{place}-{number}")
        for number, block in enumerate(part.blocks)
    ]
    return vars(part) | {"blocks": blocks}


def _panel(panel: Panel) -> dict[str, Any]:
    widths: list[float] = list(COLUMN_WIDTHS)
    if panel.is_even:
        widths[2:] = [sum(widths[2:]) / (panel.columns - 2)] * (panel.columns - 2)
    boxes = [box._asdict() | {"value": _cell(box.value)} for row in panel.rows for box in row]
    return {"widths": widths, "boxes": boxes}


def _type_size(panels: Sequence[dict[str, Any]]) -> float:
    """The largest, in points, in which a form should fit its page. Typst could try each, but a list has hundreds."""
    for size in FORM_SIZES:
        if size * sum(_panel_height(panel, FORM_WIDTH / (CHARACTER * size)) for panel in panels) <= FORM_HEIGHT:
            return size
    return FORM_SIZES[-1]


def _panel_height(panel: dict[str, Any], characters: float) -> float:
    """In ems, if so many characters fit across the page."""
    widths, height = panel["widths"], 0.0
    column, lines = 0, 1
    for box in panel["boxes"]:
        room = characters * sum(widths[column : column + box["span"]]) / sum(widths) - (4 if box["line"] else 1)
        text = box["value"] if isinstance(box["value"], str) else box["value"]["text"]
        lines = max(lines, 3 if box["role"] == "signature" else math.ceil(len(text) / max(room, 1)))
        column += box["span"]
        if column >= len(widths):
            height += ROW_PADDING + LINE_HEIGHT * lines
            column, lines = 0, 1
    return height


def _cell(cell: Cell) -> str | dict[str, str]:
    return vars(cell) if isinstance(cell, Mark) else str(cell)


def _leads(neighbours: Sequence[Block]) -> bool:
    """Whether the middle one of three blocks introduces the next, and so must stay on its page."""
    return isinstance(neighbours[0], Heading) and isinstance(neighbours[-1], Table | Picture)


def _block(block: Block, stem: Path) -> dict[str, Any]:
    if isinstance(block, Picture):
        image = block.image
        path = stem.with_suffix(".svg" if isinstance(image, str) else ".png")
        path.write_bytes(image.encode("utf-8") if isinstance(image, str) else image)
        width, height = (1, 0) if isinstance(image, str) else struct.unpack(">II", image[16:24])
        return {"file": path.name, "label": block.label, "caption": block.caption, "tall": height > TALLEST * width}
    if isinstance(block, Table):
        rows = [list(map(_cell, row)) for row in block.rows]
        return vars(block) | {"rows": rows, "widths": block.widths or _widths(block)}
    return asdict(block)


def _widths(table: Table) -> list[float]:
    """Room for each column's longest cell, and for the longest word of its title. Only text gives way."""
    columns = zip(*(row for row in table.rows if len(row) > 1), strict=True)
    widths = [
        3.0 + min(max(*(len(str(cell)) for cell in column), *map(len, title.split() or [""])), WIDEST_COLUMN)
        for title, column in zip(table.header, columns, strict=True)
    ]
    text = [column for column in table.words if widths[column] > WIDEST_COLUMN / 3]
    shrink = min(max(1 - (sum(widths) - LINE) / (sum(widths[column] for column in text) or 1), 0.5), 1)
    return [width * (shrink if column in text else 1) for column, width in enumerate(widths)]
