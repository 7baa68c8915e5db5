"""The designs that CFD tried: their cost, and their worst limit."""

from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from trimsizer.design import IterationRecord
from trimsizer.report.layout.canvas import canvas, inline_svg
from trimsizer.report.layout.colours import BLUE, GREY, RED, STEEL

TRIALS_CAPTION = (
    "The cost is that of the trim and its body, over the 1-D design's. The worst limit includes the allowance for"
    " CFD's own error, and above 100 % it is missed."
)


def trials_plot(steps: Sequence[IterationRecord]) -> str:
    numbers = range(1, len(steps) + 1)
    with canvas(2.7) as figure:
        figure.set_layout_engine("constrained")
        cost, limit = figure.subplots(1, 2, sharex=True)
        panels = (
            (cost, "Cost, % of the 1-D design's", [100 * (step.cost or 0) for step in steps], GREY),
            (limit, "Worst limit, %", [100 * (step.worst_ratio or 0) for step in steps], RED),
        )
        for axes, title, values, line_colour in panels:
            axes.axhline(100, color=line_colour, linestyle="--", linewidth=1)
            axes.plot(numbers, values, color=STEEL, linewidth=1)
            for label, is_confirmed, colour, marker in (("confirmed", True, BLUE, "o"), ("rejected", False, RED, "x")):
                own = [n for n, step in zip(numbers, steps, strict=True) if step.confirmed == is_confirmed]
                if own:
                    axes.plot(own, [values[n - 1] for n in own], marker, color=colour, label=label)
            for number, step in zip(numbers, steps, strict=True):
                if step.returned:
                    axes.plot(
                        number, values[number - 1], "o", color=BLUE, markersize=13, fillstyle="none", label="shown"
                    )
            axes.set(title=title, xlabel="Design", xlim=(0.5, len(steps) + 0.5))
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
            axes.margins(y=0.15)
            axes.grid()
        figure.legend(*cost.get_legend_handles_labels(), loc="outside right center", labelspacing=1)
        return inline_svg(figure)
