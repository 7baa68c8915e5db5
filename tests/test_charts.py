"""The report's charts, read back as XML."""

from xml.etree import ElementTree

import pytest

import trimsizer
from support import ROOT
from trimsizer.report.design import plots


@pytest.mark.parametrize("name", ["$x_1$ <b>&", r"\$a^$", "'DejaVu Sans' 5 %", "天然气 ООО محطة"])
def test_the_name_of_a_duty_stays_text(name):
    design = trimsizer.load_result(ROOT / "tests" / "data" / "format_1")
    point = design.points[0].model_copy(update={"name": name})
    chart = ElementTree.fromstring(plots.travel_plot(design.characteristic, [point]))
    assert name in [each.text for each in chart.iter("{http://www.w3.org/2000/svg}text")]
