"""The look that all figures share, and their way into a page."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trimsizer.report.layout.colours import GREY

MAX_LEGEND_ENTRIES = 9
PAGE_WIDTH = 9.0  # inches


@contextmanager
def canvas(height: float) -> Iterator[Figure]:
    """A figure in our style, whatever the user's own matplotlib settings are."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an SVG's text is set by its viewer
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "font.size": 9.5,
                "axes.titlesize": 10,
                "axes.titlelocation": "left",
                "axes.titley": 1.0,  # placing a title automatically measures every tick, which is slow
                "axes.edgecolor": GREY,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "grid.color": "#e3e7eb",
                "legend.frameon": False,
                "svg.fonttype": "none",
                "svg.hashsalt": "trimsizer",
            }
        )
        yield Figure(figsize=(PAGE_WIDTH, height))


def stage_legend(axes: Axes, lines: Sequence[Artist], others: Sequence[str] = ()) -> None:
    """Beside the axes, unless there are too many lines to tell apart. `others` name those after the stages'."""
    labels = [*(str(number) for number in range(1, len(lines) - len(others) + 1)), *others]
    if len(lines) <= MAX_LEGEND_ENTRIES:
        axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, labelspacing=0.3)


def literal(words: str) -> str:
    """A user's words, which matplotlib would otherwise read as mathematics between dollar signs."""
    return words.replace("$", r"\$")


def as_png(figure: Figure) -> bytes:
    """A field of thousands of cells would make a slow SVG."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=140, metadata={"Software": None})
    return buffer.getvalue()


def inline_svg(figure: Figure) -> str:
    """Call it inside `canvas`. The same figure always gives the same text."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = buffer.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])  # these repeat from figure to figure
    return re.sub(r"(<t[^>]*'DejaVu Sans')[^;\"]*", r"\1, Arial, sans-serif", svg)  # in tags, not in a user's text
