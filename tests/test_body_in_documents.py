"""The body and the actuator in the summary, the data sheet, the section and a batch."""

import openpyxl
import pytest

import trimsizer
from support import TWO_STAGES
from table_support import beside, cases
from test_section import extent, picture
from trimsizer.batch.figures import body_of, figures
from trimsizer.report.design.data_sheet.selected import selected_values
from trimsizer.report.design.summary import summary_rows
from trimsizer.report.kinds.view import METAL, PLUG
from trimsizer.report.layout.colours import RED
from trimsizer.report.layout.units import SI

CHOKED = TWO_STAGES | {
    "service": TWO_STAGES["service"] | {"inlet_pressure": "30 bar"},
    "valve": {"style": "angle", "size": "NPS 4", "outlet_size": "NPS 8", "class": "300"}
    | {"plug": "balanced", "leakage_class": "V", "packing": "graphite"},
    "pipe": {"size": "NPS 10", "schedule": "40"},
    "actuator": {"supply": "60 psig", "failure": "open", "stroking_time": "4 s"},
    "limits": {"mach": "none", "inlet_velocity": "90 m/s"},
}


def rated(tree):
    return trimsizer.rate(trimsizer.load_case(tree), "orifice")


@pytest.fixture(scope="module")
def design():
    return rated(CHOKED)


def test_the_summary_and_a_batch_name_the_body_and_the_thrust(design):
    rows, row = dict(summary_rows(design)), figures(design)
    assert rows["Body"] == "NPS 4 × 8 angle, class 300, WCB, flanged ends"
    sheet = selected_values(design, SI)
    assert f"Fp {design.body.fp:.3f}" in sheet["Body Cv and Fp"]
    assert f"{design.actuator.thrust_n / 1e3:.3g} kN to close" in sheet["Thrust"]
    assert (body_of(row), row["thrust_n"]) == ("NPS 4 × 8 angle", design.actuator.thrust_n)


def test_the_sheet_shows_them_and_reads_back(design, tmp_path):
    trimsizer.write_run(design, tmp_path, formats="xlsx,html")
    sheet = openpyxl.load_workbook(tmp_path / "datasheet.xlsx").worksheets[0]
    shown = {label: beside(sheet, label)[1].value for label in ("Body style", "Outlet size of the body", "Packing")}
    assert list(shown.values()) == ["angle", "NPS 8, expanded", "graphite"]
    again, given = trimsizer.load_case(tmp_path / "datasheet.xlsx").given, trimsizer.load_case(CHOKED).given
    assert (again.valve, again.actuator, again.limits) == (given.valve, given.actuator, given.limits)
    assert "Plug and actuator" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_buyer_s_words_stand_beside_the_result_that_follows_them(tmp_path):
    words = {"body_type": "Angle, cage-guided", "ends": "BW", "failure_action": "FO"}
    design = rated(CHOKED | {"valve": {"size": "NPS 4"}, "actuator": {}, "data_sheet": words})
    trimsizer.write_run(design, tmp_path, formats="xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "datasheet.xlsx").worksheets[0]
    lines = [beside(sheet, label)[:2] for label in ("Body type", "End connections", "Failure action")]
    assert [(given.value, selected.value) for given, selected in lines] == [
        ("Angle, cage-guided", "angle"),
        ("BW", "butt-welding"),
        ("FO", "open"),
    ]
    assert trimsizer.load_case(tmp_path / "datasheet.xlsx").given.data_sheet == words


@pytest.mark.parametrize("style", ["globe", "angle"])
@pytest.mark.parametrize("direction", ["inward", "outward"])
def test_the_section_is_to_scale_and_allowed_choking_is_no_fault(style, direction):
    changes = {"valve": CHOKED["valve"] | {"style": style}, "trim": CHOKED["trim"] | {"direction": direction}}
    design = rated(CHOKED | changes)
    root, shapes, _ = picture(design)
    plug, sleeve = (next(corners for fill, corners in shapes if fill == colour) for colour in (PLUG, METAL))
    scale = extent(plug, 0) / design.trim.inner_diameter_m
    assert extent(sleeve, 0) == pytest.approx(scale * design.trim.walls_m[0], abs=0.2)
    width, height = float(root.get("width")), float(root.get("height"))
    assert all(-0.1 <= x <= width + 0.1 and 0 <= y <= height for _, corners in shapes for x, y in corners)
    assert any(stage.choked for stage in design.points[0].stages)
    assert RED not in [fill for fill, _ in shapes]


def test_the_columns_of_an_index_reach_the_design(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = "Tag,Body style,Valve size,Valve outlet size,Leakage class,Fail action,Air supply [barg],Stroking time [s]"
    base = {name: CHOKED[name] for name in ("gas", "service", "trim", "pipe", "limits")}
    (case,) = cases(f"{header}\nPV-1,globe,NPS 4,NPS 6,Class V,FO,5,2\n", base=base)
    design = trimsizer.rate(case, "orifice")
    actuator = design.actuator
    assert body_of(figures(design)) == "NPS 4 × 6 globe"
    assert (actuator.leakage_class, actuator.failure, actuator.stroking_time_s) == ("V", "open", 2)
    assert actuator.pneumatic.supply_gauge_pa == pytest.approx(5e5)
