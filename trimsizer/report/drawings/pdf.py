"""The drawings as one vector PDF. Each sheet's lines are an SVG picture, over which Typst sets its text."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from trimsizer.report.drawings.figures import Figures
from trimsizer.report.drawings.shapes import (
    CENTRE_DASHES,
    FRAME_HEIGHT,
    FRAME_WIDTH,
    LAYERS,
    PHANTOM_DASHES,
    Circles,
    Dimension,
    Drawing,
    Line,
    Patch,
    Sheet,
    Text,
)
from trimsizer.report.layout.fonts import font_families, font_files

A3, ANSI_B = (420.0, 297.0), (431.8, 279.4)
_TEMPLATE = Path(__file__).parent / "templates" / "drawings.typ"
_BLEED = 4.0  # round the frame, for its centring marks


def as_pdf(drawings: Sequence[Drawing], figures: Figures, title: str, names: str) -> bytes:
    """`names` is the user's own text, for which other fonts may be needed."""
    import typst

    pages = [_page(sheet) for drawing in drawings for sheet in drawing.sheets]
    data: dict[str, object] = {
        "title": title,
        "paper": ANSI_B if figures.is_inch else A3,
        "frame": (FRAME_WIDTH, FRAME_HEIGHT),
    }
    data |= {"bleed": _BLEED, "fonts": font_families(names), "pages": pages}
    folders = sorted({str(file.parent) for file in font_files(names)})
    fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders)
    compiler = typst.Compiler(_TEMPLATE.read_bytes(), font_paths=fonts, sys_inputs={"drawings": json.dumps(data)})
    document = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(document, bytes)
    return document


def _page(sheet: Sheet) -> dict[str, object]:
    strokes, fills, texts = defaultdict[str, list[str]](list), [], []
    for shape in _plain(sheet):
        if isinstance(shape, Text):
            x, y = shape.at
            is_red = shape.layer == "WARNING"
            texts.append((x, FRAME_HEIGHT - y, shape.words, shape.size, shape.anchor, shape.is_upright, is_red))
        elif isinstance(shape, Circles):
            radius = shape.radius
            arcs = "".join(f"a{radius:.3f} {radius:.3f} 0 1 0 {way * 2 * radius:.3f} 0" for way in (1, -1))
            strokes[shape.layer] += [f"M{x - radius:.3f} {y:.3f}{arcs}z" for x, y in shape.centres]
        else:
            path = "M" + "L".join([f"{x:.2f} {y:.2f}" for x, y in shape[0]])
            if isinstance(shape, Patch):
                fills.append(f'<path d="{path}z"/>')
            else:
                strokes[shape.layer].append(f"{path}z" if shape.is_closed else path)
    patterns = {"CENTRE": CENTRE_DASHES, "PHANTOM": PHANTOM_DASHES}
    dashes = {layer: f' stroke-dasharray="{" ".join(map(str, each))}"' for layer, each in patterns.items()}
    lines = "".join(
        f'<path fill="none" stroke="#000" stroke-width="{LAYERS[layer].width}"{dashes.get(layer, "")}'
        f' stroke-linejoin="round" d="{"".join(paths)}"/>'
        for layer, paths in strokes.items()
    )
    window = f"{-_BLEED} {-FRAME_HEIGHT - _BLEED} {FRAME_WIDTH + 2 * _BLEED} {FRAME_HEIGHT + 2 * _BLEED}"
    body = f'<g transform="scale(1 -1)">{lines}{"".join(fills)}</g>'
    return {"picture": f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{window}">{body}</svg>', "texts": texts}


def _plain(sheet: Sheet) -> Iterator[Line | Patch | Circles | Text]:
    for shape in sheet:
        if isinstance(shape, Dimension):
            yield from (*shape.strokes, shape.label)
        else:
            yield shape
