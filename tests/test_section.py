"""The section through the valve, measured on the picture."""

import re
from xml.etree import ElementTree

import pytest

import trimsizer
from evidence.studies import tree
from trimsizer.report.design.section import valve_section
from trimsizer.report.kinds.view import METAL, PLUG
from trimsizer.report.layout.colours import RED
from trimsizer.report.layout.units import SI, US

PLATES = {"plates": [{"holes": 6000, "hole_diameter": "8 mm", "thickness": "30 mm", "pipe_diameter": "900 mm"}]}


def picture(design, units=SI):
    root = ElementTree.fromstring(valve_section(design, units).image)
    shapes = [
        (each.get("fill"), [tuple(map(float, pair.split())) for pair in re.findall(r"[ML]([^MLZ]+)", each.get("d"))])
        for each in root
        if each.get("d")
    ]
    return root, shapes, [each.text for each in root if each.text]


def extent(corners, axis):
    return max(corner[axis] for corner in corners) - min(corner[axis] for corner in corners)


@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_the_sleeves_and_the_plug_are_to_one_scale(direction):
    design = trimsizer.rate(trimsizer.load_case(tree("published_trim", trim={"direction": direction})))
    _, shapes, _ = picture(design)
    plug, sleeve = (next(corners for fill, corners in shapes if fill == colour) for colour in (PLUG, METAL))
    scale = extent(plug, 1) / design.trim.inner_diameter_m
    assert extent(sleeve, 0) == pytest.approx(scale * design.trim.sleeve_length_m, abs=0.2)
    assert extent(sleeve, 1) == pytest.approx(scale * design.trim.walls_m[0], abs=0.2)


def test_it_gives_the_pressures_and_mach_numbers_of_the_result(letdown):
    _, shapes, labels = picture(letdown)
    stages = letdown.points[0].stages
    assert {f"{stage.mach:.2f}" for stage in stages} | {f"{s.inlet_pressure_pa / 1e5:.3g}" for s in stages} <= set(
        labels
    )
    assert RED not in [fill for fill, _ in shapes]
    assert "464" in picture(letdown, US)[2]  # 32 bar in psi


@pytest.mark.parametrize(
    "changes",
    [
        {"downstream": PLATES},
        {"trim": {"shape": "planar"}},
        {"trim": {"bores": ["10 mm"]}},
        {"trim": {"bores": ["10 mm"] * 30}},
    ],
    ids=["plates", "planar", "one stage", "thirty stages"],
)
def test_every_kind_of_trim_stays_within_the_picture(changes):
    root, shapes, labels = picture(trimsizer.rate(trimsizer.load_case(tree("published_trim", **changes))))
    width, height = float(root.get("width")), float(root.get("height"))
    assert all(-0.1 <= x <= width + 0.1 and 0 <= y <= height for _, corners in shapes for x, y in corners)
    assert ("plate 1" in labels) == ("downstream" in changes or "shape" in changes["trim"])
