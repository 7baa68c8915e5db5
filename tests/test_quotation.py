"""What an application engineer expects of the default materials, and of the documents that go with a quotation."""

from dataclasses import replace

import pytest

import trimsizer
from trimsizer.bodies.pressure_class import body_class
from trimsizer.bodies.typical import typical_body
from trimsizer.report.design.chapters import design_report
from trimsizer.report.design.data_sheet.selected import selected_values
from trimsizer.report.design.summary import summary_rows
from trimsizer.report.layout.units import SI

AIR = {"molar_mass": 29, "gamma": 1.4}
TAPERED = {"bores": ["4 mm", "5 mm"], "cells_around": 26, "rows": 4, "wall": "4 mm", "direction": "outward"}
TAPERED |= {"characteristic": "fitted", "row_holes": [3, 8, 23, 26]}


def load(barg, celsius, gas=AIR, flow="1 kg/s", trim=None, **valve):
    service = {"P1": f"{barg} barg", "P2": f"{barg / 3:g} barg", "T1": f"{celsius} degC", "flow": flow}
    return trimsizer.load_case({"gas": gas, "service": service, "valve": valve, "trim": trim or {}})


@pytest.mark.parametrize(
    ("barg", "celsius", "valve", "expected"),
    [
        (190, 530, {}, ("C12A", "2500")),  # by ASME B16.34, class 2500 holds 171 barg in WC9
        (150, 530, {}, ("WC9", "2500")),
        (62, 420, {}, ("WC9", "600")),  # class 600 holds 60 barg in WCB
        (50, 420, {}, ("WCB", "600")),
        (90, 200, {}, ("WCB", "900")),  # too cool for an alloy to be worth a class
        (400, 100, {}, ("LCC", "2500")),  # class 2500 holds 388 barg in WCB
        (190, 530, {"material": "WC9"}, ("WC9", "4500")),
        (190, 530, {"class": "4500"}, ("WC9", "4500")),
        (190, 530, {"class": "2500"}, ("C12A", "2500")),
    ],
)
def test_the_default_body_material_does_not_cost_a_class(barg, celsius, valve, expected):
    case = load(barg, celsius, **valve)
    assert (case.body_material, body_class(case)) == expected


@pytest.mark.parametrize(("size", "celsius", "expected"), [(2, 150, "316"), (8, 150, "Monel 400"), (2, 400, "F22")])
def test_a_cage_for_warm_hydrogen_does_not_rust(size, celsius, expected):
    case = load(70, celsius, {"name": "hydrogen"})
    assert replace(case, body=typical_body("globe", size, size, "600")).trim_material == expected


@pytest.fixture(scope="module")
def design():
    return trimsizer.rate(load(30, 160, flow="0.45 kg/s", trim=TAPERED, size="NPS 4"), "orifice")


def test_the_data_sheet_and_the_summary_agree(design):
    sheet, summary = selected_values(design, SI), dict(summary_rows(design))
    assert sheet["data_sheet.plug_material"] == "410, hard-faced with cobalt alloy 6; stem 316"
    assert sheet["data_sheet.ends"] == "flanged (assumed)"
    assert summary["Body"].endswith("flanged ends")
    assert sheet["trim.characteristic"].startswith("modified equal percentage")  # 11 of 60 holes at half travel
    assert "modified equal percentage" in summary["Trim"]
    assert design.characteristic.kind == "fitted"


def test_the_report_tells_of_a_choked_partly_covered_row(design):
    row = design.points[0].throttled_row
    (table,) = (each for each in design_report(design, SI).blocks if "Adds, dB" in getattr(each, "header", ()))
    assert [str(cell) for cell in table.rows[0][2:5:2]] == [f"{100 * row.flow_fraction:.1f}", "choked"]


def test_the_drawings_treat_only_a_soft_bore_and_need_no_formula(design, tmp_path):
    trimsizer.write_run(design, tmp_path, formats="dxf")
    assembly, sleeve = ((tmp_path / f"{name}.dxf").read_text(encoding="utf-8") for name in ("assembly", "sleeve_1"))
    assert "untreated" in assembly
    assert " treated" not in assembly + sleeve
    assert "0, 3, 6, 9, 13, 16, 19, 22" in sleeve
