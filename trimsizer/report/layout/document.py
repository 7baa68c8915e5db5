"""A report as a list of blocks, from which the page, the PDF and the workbook are all made. Text is never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import BinaryIO, Literal

Content = str | bytes | Callable[[BinaryIO], None]  # of a file; a long one is streamed


@dataclass(frozen=True)
class Number:
    """As it is shown, and as a spreadsheet holds it."""

    value: float
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Mark:
    text: str
    tone: Literal["good", "bad", "warning"]

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Link:
    text: str
    address: str  # from the page

    def __str__(self) -> str:
        return self.text


Cell = str | int | Number | Mark | Link


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    quiet: bool = False
    is_printed: bool = True


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[str]


@dataclass(frozen=True)
class Notice:
    tone: Literal["good", "bad", "warning"]
    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Tiles:
    """Headline figures, each with a few words."""

    tiles: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """A row of one cell heads the rows after it."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    words: Sequence[int] = (0,)  # the columns of text; the rest hold numbers
    sheet: str | None = None  # of the workbook, if it goes there
    dense: bool = False
    widths: Sequence[float] = ()  # in characters; by default they follow from the cells
    # A ruled table's rows come in groups of these sizes. In the `spanning` columns a group has one cell.
    groups: Sequence[int] = ()
    spanning: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    label: str
    draw: Callable[[], str | bytes]  # SVG or PNG
    caption: str = ""

    @cached_property
    def image(self) -> str | bytes:
        return self.draw()


Block = Heading | Paragraph | Bullets | Notice | Tiles | Facts | Table | Picture


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    footer: str
    is_landscape: bool = False

    def for_print(self, without_chapter: str) -> "Document":
        kept: list[Block] = []
        is_left_out = False
        for block in self.blocks:
            if isinstance(block, Heading) and block.level == 2:
                is_left_out = block.text == without_chapter
            is_for_screen = isinstance(block, Paragraph) and not block.is_printed
            if not (is_left_out or is_for_screen):
                kept.append(block)
        return replace(self, blocks=kept)


def deferred(make: Callable[[], bytes]) -> Content:
    """Content that is made only as its file is written, alongside the other files."""

    def write(stream: BinaryIO) -> None:
        stream.write(make())

    return write


def fixed(value: float, decimals: int) -> Number:
    return Number(value, f"{value:.{decimals}f}")


def per_cent(share: float, decimals: int = 1, sign: str = "") -> Number:
    return Number(100 * share, f"{100 * share:{sign}.{decimals}f}")


def judged(passed: bool, good: str = "met", bad: str = "not met") -> Mark:
    return Mark(good, "good") if passed else Mark(bad, "bad")
