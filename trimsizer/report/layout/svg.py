"""Plain shapes and text as an SVG picture, for the drawings that are to scale. y runs down the page."""

from collections.abc import Iterable
from html import escape
from typing import Literal, NamedTuple

from trimsizer.report.layout.colours import INK

Point = tuple[float, float]
CHARACTER_WIDTH = 0.6  # of the font's size, for DejaVu Sans


class Frame(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Svg:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._parts: list[str] = []

    def polygon(self, points: Iterable[Point], fill: str, stroke: str = "none", width: float = 0.6) -> None:
        self._parts.append(f'<path d="{_path(points)}Z" fill="{fill}" stroke="{stroke}" stroke-width="{width:g}"/>')

    def box(self, x0: float, y0: float, x1: float, y1: float, fill: str, stroke: str = "none") -> None:
        self.polygon(((x0, y0), (x1, y0), (x1, y1), (x0, y1)), fill, stroke)

    def line(self, points: Iterable[Point], colour: str = INK, width: float = 0.8, dashes: str = "") -> None:
        dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._parts.append(
            f'<path d="{_path(points)}" fill="none" stroke="{colour}" stroke-width="{width:g}"{dashed}/>'
        )

    def circle(
        self, centre: Point, radius: float, fill: str, stroke: str = "none", width: float = 0.6, dashes: str = ""
    ) -> None:
        outline = "" if stroke == "none" else f' stroke="{stroke}" stroke-width="{width:.2f}"'
        if dashes:
            outline += f' stroke-dasharray="{dashes}"'
        self._parts.append(
            f'<circle cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" r="{radius:.2f}" fill="{fill}"{outline}/>'
        )

    def arrow(self, start: Point, end: Point, colour: str = INK, width: float = 1.2) -> None:
        along = complex(*end) - complex(*start)
        step = (3.5 + 2 * width) * along / abs(along)
        head = [complex(*end) - step * turn for turn in (0, 1 + 0.38j, 1 - 0.38j)]
        self.line((start, (end[0] - step.real, end[1] - step.imag)), colour, width)
        self.polygon(((corner.real, corner.imag) for corner in head), colour)

    def text(
        self,
        x: float,
        y: float,
        words: str,
        anchor: Literal["start", "middle", "end"] = "middle",
        colour: str = INK,
        size: float = 11,
        is_upright: bool = True,
    ) -> None:
        turned = "" if is_upright else f' transform="rotate(-90 {x:.1f} {y:.1f})"'
        place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{turned}'
        self._parts.append(f'<text {place} fill="{colour}" font-size="{size:g}">{escape(words)}</text>')

    def __str__(self) -> str:
        size = f'width="{self.width:.0f}" height="{self.height:.0f}" viewBox="0 0 {self.width:.0f} {self.height:.0f}"'
        font = "font-family=\"'DejaVu Sans', Arial, sans-serif\""
        return "\n".join((f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>', *self._parts, "</svg>"))


def _path(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
