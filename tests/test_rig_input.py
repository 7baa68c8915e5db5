"""What `rig` makes of awkward and bad input, and the files that it writes."""

import json
from pathlib import Path

import openpyxl
import pandas as pd
import pypdf
import pytest

import trimsizer
from rig_support import RIG, column, copied, reduced, value
from support import CASES, HOSTILE


def swap(old, new):
    def change(text):
        assert old in text
        return text.replace(old, new, 1)

    return change


def head(lines):
    return lambda text: "".join(text.splitlines(keepends=True)[:lines])


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("elbow", swap("795,403", "795,n/a"), "elbow.csv:4  orifice_low [mm]  'n/a' does not start with a number"),
        ("elbow", swap("795,403", "795,"), "elbow.csv:4  orifice_low [mm]  is empty"),
        ("elbow", swap("orifice_low", "remark"), "elbow.csv:2  has no column orifice_low, which the loss coefficient"),
        ("elbow", swap("orifice_low", "orifce_low"), "orifce_low [mm]  is not a quantity. Did you mean orifice_low?"),
        ("elbow", swap("orifice_low [mm]", "orifice_low"), "elbow.csv:3  orifice_low  399 needs a unit"),
        ("elbow", swap("orifice_low", "orifice_high"), "is orifice_high again"),
        ("elbow", swap("element_low", "diameter"), "is also a constant of the rig"),
        ("elbow", swap("468,58", "58,468"), "elbow.csv:4  pressure_drop comes to -4.0221 kPa from element_high 58 mm"),
        ("elbow", swap("795,403", "403,403"), "elbow.csv:4  incompressible_loss is undefined at"),
        ("elbow", swap("795,403", "#N/A,403"), "elbow.csv:4  orifice_high [mm]  '#N/A' does not start with a number"),
        ("gas_valve", swap("angle [deg]", "remark"), "rows 3 to 18: there is no opening"),
        ("gas_valve", swap("pressure_drop", "remark"), "pressure_drop"),
        ("elbow", head(2), "has no rows under its headers"),
        ("orifice_calibration", head(3), "csv:3  row 3: the fit needs 2 readings or more. There is 1."),
        ("orifice_calibration", swap("120.4", "0"), "csv:3  time [s]  0 s must be above zero"),
        ("pump", head(6), "pump.csv:3  rows 3 to 6: the fit needs 4 readings or more, at 3 or more values of the flow"),
        ("blast_valve", head(17), "adapter (rows 3 to 17): a family's law needs two diameters or more"),
        ("gas_valve", swap("kg/h", "m3/h"), "a normal, standard or actual volume?"),
        ("venturi", swap("4.5,", "4.1,"), "venturi.csv:3  signal comes to -0.14 mA"),
        ("closing_flow", swap("\n3,", "\n4,"), "closing_flow.csv:3  closure comes to -1 mm"),
        ("trim_test", swap("10,9.5", "9.5,10"), "trim_test.csv:3  pressure_drop comes to -50 kPa"),
        ("trim_test", swap("travel [%]", "travel"), "trim_test.csv:3  travel  is 100 a percentage?"),
        ("trim_test", swap("10,9,", "10,8 barg,"), "trim_test.csv:4  outlet_pressure [bar]  8 barg is a gauge"),
        ("trim_test", swap("inlet_pressure [bar]", "inlet_pressure [barg]"), "Write either 9.5 bar(g) or 9.5 bar(a)"),
        ("trim_test", swap("inlet_pressure [bar]", "inlet_pressure [kg/cm2]"), "is 10 kg/cm2 gauge or absolute?"),
        ("gas_valve", lambda _: "angle [deg],flow [kg/h],dp [mbar]\n30,1.500,28\n", "1500 kg/h or 1.5 kg/h"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(cli, tmp_path, name, change, message):
    result = cli("rig", copied(tmp_path, name, change))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not Path("runs").exists()


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("elbow", swap("fitting", "elbow"), "elbow.yaml:4  test  'elbow' is not one of"),
        ("elbow", swap("elbow.csv", "knee.csv"), "elbow.yaml:6  readings  there is no file"),
        ("elbow", swap("diameter: 24.8", "diametre: 24.8"), "rig.diametre  is not a quantity of a fitting test. Did"),
        ("elbow", swap("  diameter: 24.8 mm\n", ""), "has no column diameter"),
        ("elbow", swap("meter: orifice_calibration.yaml\n", ""), "name its file under `meter`"),
        ("elbow", swap("orifice_calibration", "pump"), "is not the calibration of a single meter"),
        ("elbow", swap("orifice_calibration", "elbow"), "would be calibrated against itself"),
        ("elbow", swap("manometer: 1 mm", "manometer: 1"), "accuracy.manometer  1 needs a unit"),
        ("elbow", swap("manometer: 1 mm", "manomter: 1 mm"), "Did you mean manometer?"),
        ("elbow", swap("rig:", "exponent: 2\nrig:"), "exponent  does not apply to a fitting test"),
        ("elbow", swap("rig:", "series: size\nrig:"), "'size' is not a column"),
        ("elbow", swap("rig:", "columns: {time: t}\nrig:"), "has no column 't'"),
        ("gas_valve", swap("0.2 K", "1 %"), "a percentage of a temperature depends on the scale"),
        ("closing_flow", swap("0.05 N/mm", "0.001 N/mm"), "cannot hold the valve open"),
        ("blast_valve", swap("reference: 400", "reference: 500"), "was not tested in rows 3 to 32"),
        ("pelton", swap("density, speed, radius", "speed, radius"), "no product of these has the unit of torque"),
        ("trim_test", swap("  cells_around: 24\n", ""), "needs bores, cells_around and rows"),
        ("trim_test", swap("gas: {", "# {"), "gas  is missing"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, name, change, message):
    with pytest.raises(trimsizer.CaseError) as refusal:
        trimsizer.reduce_test(copied(tmp_path, name, change_file=change))
    assert message in str(refusal.value)


def test_a_column_holds_gauge_or_absolute_pressures_and_a_pump_curve_one_speed(tmp_path):
    rig = {"diameter": "50 mm", "flow": "2 l/s", "p2": "2 barg"}
    with pytest.raises(trimsizer.CaseError, match=r"csv:3  p1  4\.01 bar is absolute"):
        reduced(tmp_path, "fitting", {"p1": ["3 barg", "4.01 bar"]}, rig=rig)
    table = {
        "flow [l/s]": [1, 2, 3, 4] * 2,
        "dp [bar]": [4, 3.8, 3.3, 2.5, 2.6, 2.4, 1.9, 1.1],
        "speed [rpm]": [3000] * 4 + [2400] * 4,
    }
    with pytest.raises(trimsizer.CaseError, match="the speeds differ"):
        reduced(tmp_path, "pump", table)
    assert len(reduced(tmp_path, "pump", table, series="speed").results) == 2


def test_openings_are_never_averaged_and_exact_inputs_are_named(tmp_path):
    table = {"valve": ["A", "A"], "opening [%]": [30, 90], "flow [l/s]": [2, 2], "dp [kPa]": [30, 0.3]}
    accuracy = {"reynolds": "3 %", "dp": "0.5 %"}
    found = reduced(tmp_path, "valve_loss", table, rig={"diameter": "50 mm"}, series=["valve"], accuracy=accuracy)
    assert found.series == ["valve", "travel"]
    assert "The uncertainties leave out flow, diameter." in found.warnings[0]


def test_choked_readings_determine_only_cv_root_xt_and_a_second_drop_is_checked(tmp_path):
    """Exact: the choked flow is N6 Cv (2/3) √(xT p1 ρ1), here with Cv 12 and xT 0.64."""
    flow = 2.73 * 12 * 2 / 3 * (0.64 * 1000 * 11.63) ** 0.5
    table = {
        "p2 [bar]": [3, 2.5, 2, 1.1],
        "dp [bar]": [7, 7.5, 8, 8.5],
        "flow [kg/h]": [flow * each for each in (0.997, 1.002, 1.001, 1)],
    }
    gas = {"molar_mass": "29 g/mol", "gamma": 1.4}
    found = reduced(tmp_path, "trim", table, rig={"p1": "10 bar", "t1": "300 K"}, gas=gas)
    assert ("cv" in found.results[0], value(found, "choked_capacity")) == (False, pytest.approx(9.6, rel=1e-3))
    assert "In row 5, pressure_drop is not" in found.warnings[0]


def test_a_short_series_is_left_out_by_name(tmp_path):
    found = trimsizer.reduce_test(copied(tmp_path, "excess_flow_valve", head(15)))
    assert (len(found.results), len(found.readings), found.readings[-1]["power_fit"]) == (1, 13, None)
    assert any(each.startswith("Left out: lift 0.2625 mm") and "rows 13 to 15" in each for each in found.warnings)


def test_a_family_with_no_repeats_has_a_law_and_no_tests(tmp_path):
    table = pd.read_csv(RIG / "blast_valve.csv", skiprows=1).iloc[:30:3]
    found = reduced(tmp_path, "valve_family", table)
    assert value(found, "lift_exponent") == pytest.approx(-1.144, abs=0.005)
    assert not {"cochran", "lack_of_fit"} & set(found.results[0])
    assert all(row["f"] is None for row in found.tables["variance"].rows)


def test_a_workbook_with_other_headers_and_units_gives_the_same(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Bench 2"], ["H1", "H2", "Element High", "ELEMENT_LOW", "By"], ["cm", "cm", "m", "m"], ["# wet", 1]):
        book.active.append(row)
    for high, low, *element in pd.read_csv(RIG / "elbow.csv", skiprows=1).to_numpy().tolist():
        book.active.append([high / 10, low / 10, *(each / 1e3 for each in element), "AB"])
    book.save(tmp_path / "bench.xlsx")
    names = swap("elbow.csv", "bench.xlsx\ncolumns: {orifice_high: H1, orifice_low: H2}")
    found = trimsizer.reduce_test(copied(tmp_path, "elbow", change_file=names))
    assert column(found, "loss_coefficient") == pytest.approx([1.706, 1.687, 1.674, 1.656], abs=5e-4)
    assert "not used: By" in found.warnings[0]
    assert found.warnings[1] == "Left out because of a leading #: row 4."


def test_gauge_pressures_stand_on_the_days_barometer(tmp_path):
    rig = {"diameter": "25 mm", "temperature": "20 C", "ambient_pressure": "900 hPa", "dp": "100 mmH2O"}
    found = reduced(tmp_path, "fitting", {"p1 [mbar(g)]": [100], "flow [Nm³/h]": [20]}, rig=rig, fluid="air")
    assert column(found, "flow_m3_s") == pytest.approx([20 / 3600 * 1.01325 * 293.15 / 273.15])
    assert found.rig["pressure_drop_pa"].value == pytest.approx(980.665)


def test_warm_water_and_a_mercury_manometer(tmp_path):
    """At 60 °C water has 983.2 kg/m³ and 0.474 mm²/s (IAPWS)."""
    rig = {"diameter": "100 mm", "temperature": "60 degC", "manometer_density": "13546 kg/m3"}
    table = {"velocity [m/s]": [1], "element_high [mm]": [30], "element_low [mm]": [20]}
    found = reduced(tmp_path, "fitting", table, rig=rig)
    assert column(found, "pressure_drop_pa") == pytest.approx([(13546 - 983.2) * 9.81 * 0.01], rel=1e-4)
    assert column(found, "reynolds") == pytest.approx([0.1 / 0.474e-6], rel=1e-3)


def test_the_run_folder(cli, tmp_path):
    path = copied(tmp_path, "blast_valve", lambda text: text.replace("bare", '"' + HOSTILE.replace('"', '""') + '"'))
    printed = json.loads(cli("rig", path, "--json", "--out", "run").stdout)
    assert trimsizer.load_reduction("run") == trimsizer.reduce_test(path)
    assert printed["results"][0]["factor"]["value"] == pytest.approx(0.1431, abs=5e-5)
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert ("<script>" not in page, page.count("<svg")) == (True, 2)
    assert "Cochran" in "".join(each.extract_text() for each in pypdf.PdfReader("run/report.pdf").pages)
    table = pd.read_csv("run/reduced.csv")
    assert (len(table), table["mounting"].iloc[-1], table["lift_m"][0]) == (60, f"'{HOSTILE}", 0.025)
    assert "loss_coefficient_uncertainty" in table
    book = openpyxl.load_workbook("run/reduced.xlsx")
    assert book.sheetnames == ["Readings", "Results", "Variance", "Scaled", "Family laws"]
    assert cli("report", "run", "--out", "again", "--formats", "html").exit_code == 0
    assert Path("again/report.html").read_text(encoding="utf-8") == page
    assert "holds a flow test, and not a design" in cli("verify", "run", "--grid").stderr


def test_nothing_else_is_overwritten(cli):
    cli("rate", CASES / "published_trim.yaml", "--out", "design", "--formats", "json")
    before = Path("design/result.json").read_bytes()
    assert cli("rig", RIG / "elbow.yaml", "--out", "design").exit_code == 2
    assert Path("design/result.json").read_bytes() == before
    words = "rig", RIG / "trim_test.yaml", "--out", "run", "--formats", "json"
    assert (cli(*words).exit_code, cli(*words).exit_code) == (0, 0)
    Path("run/calibration.yaml").write_text("edited")
    assert (cli(*words).exit_code, Path("run/calibration.yaml").read_text()) == (2, "edited")


def test_a_test_that_no_factor_explains_leaves_no_calibration(cli, tmp_path):
    assert cli("rig", copied(tmp_path, "trim_test"), "--formats", "json").exit_code == 0
    result = cli("rig", copied(tmp_path, "trim_test", change_file=swap("rows: 4", "rows: 2")), "--formats", "json")
    assert (result.exit_code, Path("runs/trim_test/calibration.yaml").exists()) == (1, False)
    assert "times the predicted flow" in result.stdout


def test_init_keeps_a_users_readings(cli):
    Path("elbow.csv").write_text("mine")
    assert cli("init", "--example", "elbow").exit_code == 2
    assert (Path("elbow.csv").read_text(), Path("case.yaml").exists()) == ("mine", False)
