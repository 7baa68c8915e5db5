"""Valve lists and workbooks as projects save them: every value is used, left out openly, or refused."""

import csv
import re
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font

import trimsizer
from support import AIR
from table_support import cases, edited, jobs
from trimsizer import CaseError

HEADER = "Tag,Fluid,P1 [barg],P2 [barg],T1 [degC],Flow [kg/h]"
TWO_VALVES = f"{HEADER}\nPV-1,nitrogen,10,6,20,3000\nPV-2,air,10,6,20,2000\n"
THREE_DUTIES = AIR | {
    "service": [
        AIR["service"] | {"name": name, "inlet_pressure": inlet}
        for name, inlet in (("min", "9 bar"), ("normal", "8 bar"), ("max", "7 bar"))
    ]
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_column(header, cell, gas="methane"):
    return f"{HEADER},{header}\nPV-1,{gas},40,7,40,25000,{cell}\n"


def flows(case):
    return {point.name: round(3600 * point.flow, 6) for point in case.points}


def test_a_design_pressure_sets_the_class():
    """By ASME B16.34, WCB holds 102.1 barg in class 600 and 153.2 in class 900, at 38 °C."""
    header = "Design pressure [barg],trim.bores [mm],trim.holes_per_row,trim.rows"
    (case,) = cases(with_column(header, "150,3 4,60,20"), base=None)
    assert trimsizer.rate(case, "orifice").body.pressure_class == "900"


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Design Press. (barg)", "FV/150", {"valve.design_pressure": 15101325}),
        ("Design pressure [bar],Pressure basis", "150,gauge", {"valve.design_pressure": 15101325}),
        ("Design temp [°C]", "80", {"valve.design_temperature": 353.15, "valve.min_design_temperature": None}),
        ("Design temp [°C]", "0/80", {"valve.design_temperature": 353.15, "valve.min_design_temperature": 273.15}),
        ("Design temp", "-46 to 80 °C", {"valve.design_temperature": 353.15, "valve.min_design_temperature": 227.15}),
        ("Design temperature (min) [°C]", "-46", {"valve.min_design_temperature": 227.15}),
        ("MDMT [°C]", "-46", {"valve.min_design_temperature": 227.15}),
        ("Flange rating", "600#", {"valve.pressure_class": "600"}),
        ("Body material,Trim material", "A351 CF8M,410 SS", {"valve.material": "CF8M", "trim.material": "410"}),
        ("Shut-off pressure [barg]", "55", {"limits.shutoff_drop": 55e5}),
        ("Vent to atmosphere", "no", {"downstream.vent": False}),
    ],
)
def test_a_column_that_bears_on_the_design_is_used(header, cell, expected):
    (case,) = cases(with_column(header, cell), base=None)
    found = {key: getattr(getattr(case.given, key.split(".")[0]), key.split(".")[1]) for key in expected}
    assert found == expected


@pytest.mark.parametrize("header", ["Sour service", "NACE", "NACE MR0175", "data_sheet.sour_service"])
def test_sour_service_reaches_the_case(header):
    (case,) = cases(with_column(header, "yes"), base=None)
    assert case.given.data_sheet == {"sour_service": "yes"}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Material", "CS"),
        ("Outlet design pressure [barg]", "20"),
        ("Design conditions", "see line list"),
        ("Class", "CL600"),
        ("Pipe class", "600#"),
        ("Pipe class", "600"),
        ("Werkstoff", "WCB"),
        ("H2S present", "yes"),
        ("Discharges to atmosphere", "yes"),
    ],
)
def test_one_that_cannot_be_used_is_refused(header, cell):
    with pytest.raises(CaseError, match="is not recognised"):
        jobs(with_column(header, cell), base=None)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_column("Body material", "cast iron"), "Body material  'cast iron'"),
        (with_column("Oxygen service", "yes"), "is not oxygen, but Oxygen service is yes"),
        (with_column("Remarks", "Contains 3 % H2S"), "Give it under the heading `Sour service`"),
        (with_column("Remarks", "Design 140 barg / 200 C"), "Give it under the heading `Design pressure`"),
        (with_column("Remarks", "Design 140 barg / 200 C"), "Give it under the heading `Design temperature`"),
        (with_column("Remarks", "Degreased for oxygen"), "is not oxygen, but line 2 says"),
        (with_column("Service", "Sour gas let-down"), "Sour service (NACE)  is not given, but line 2 says"),
        (
            TWO_VALVES + "\nNotes:\n1. All valves to NACE MR0175.\n",
            "Sour service (NACE)  is not given, but line 6 says",
        ),
        (with_column("Notes", "Design pressure 150 barg"), "Design pressure  is not given"),
        (with_column("Notes", "body in LCC"), "Body material  is not given"),
        (with_column("End connections", "flanged 900# RTJ"), "Pressure class  is not given"),
        (with_column("Special requirements", "Low temperature -46 C"), "Min. design temperature  is not given"),
        (TWO_VALVES.replace("PV-2", "PV-1"), "Tag  is also on line 3"),
    ],
)
def test_a_row_that_asks_for_what_its_case_lacks_is_refused(content, words):
    assert words in jobs(content, base=None)[0].errors


@pytest.mark.parametrize(
    "content",
    [
        with_column("Oxygen service", "yes", gas="O2"),
        with_column("Oxygen service", "no"),
        with_column("# Notes", "was LCC and NACE in revision A"),
        with_column("Rating,Pipe class,End connections", "600,600,flanged 600# RF"),
        with_column("Remarks", "Non-sour service"),
        with_column("Service,Sour service", "Sour water stripper fuel,no"),
        with_column("Pipe class,Leakage class,Rev", "A1A,IV,2"),
        with_column("Notes", "1") + "Notes:\n1. The flow is that of the design year.\n",
    ],
)
def test_a_row_that_asks_for_nothing_more_is_read(content):
    (case,) = cases(content, base=None)
    assert flows(case) == {"duty": 25000}


@pytest.mark.parametrize(
    ("row", "halves"),
    [
        ("PV-1,methane,40,5,7,40,25000", "40,5"),
        ("PV-1,methane,40,7,40,25,000", "25,000"),
        ("PV-1,methane,40,5,7,40,25000,", "40,5"),
        ("PV-1,methane,40.5,7.5,40.5,1,250.5", "1,250.5"),
    ],
)
@pytest.mark.parametrize("last", ["Notes", "# Comment", "Manufacturer"])
def test_a_comma_that_has_split_a_number(row, halves, last):
    shifted, good = jobs(f"{HEADER},{last}\n{row}\nPV-2,air,10,6,20,2000,spare\n", base=None)
    assert shifted.errors.startswith("t.csv:2  has the number")
    assert halves in shifted.errors
    assert not good.errors


def test_a_split_number_in_a_table_of_one_row_or_of_numbers_alone():
    assert "40,5" in jobs(f"{HEADER},Notes\nPV-1,methane,40,5,7,40,25000\n", base=None)[0].errors
    assert "8 cells under 7 headers" in jobs(with_column("Max SPL [dBA]", "90,").replace(",25000", ",5"))[0].errors


@pytest.mark.parametrize(
    "foot",
    [
        "\nNotes:\n1. Flows are those of the design year.\n",
        "Notes,,,,,\n1,Flows are those of the design year,,,,\n2) By vendor,,,,,\n",
        "Note 1: flows are nominal, and are to be confirmed, by the buyer\n",
        "\n* provisional\nPage 1 of 1\n",
        "\nFlows are those of the design year.\n",
    ],
)
def test_footnotes_are_not_valves(foot, caplog):
    assert [case.name for case in cases(TWO_VALVES + foot, base=None)] == ["PV-1", "PV-2"]
    assert "skipped the notes on line" in caplog.text


def test_a_base_case_that_is_not_sour_does_not_overrule_a_remark():
    base = AIR | {"data_sheet": {"sour_service": "no"}}
    assert "Sour service (NACE)  is not given" in jobs(with_column("Service", "Sour gas"), base)[0].errors


def test_a_gauge_design_pressure_beside_absolute_duties():
    (case,) = cases("Tag,P1 [bar],P2 [bar],Pressure basis,Design pressure [barg]\nA,9,4,absolute,20\n")
    assert (case.points[0].conditions.inlet_pressure, case.given.valve.design_pressure) == (9e5, 2101325)


def test_a_valve_after_the_notes_is_still_read():
    found = jobs(TWO_VALVES + "Notes:\n1. See the line list.\nPV-3,air,9,6,20,100\nPV-4\n", base=None)
    assert [(job.name, bool(job.errors)) for job in found[2:]] == [("PV-3", False), ("PV-4", True)]


def sheet_of(text):
    book = openpyxl.Workbook()
    for row in csv.reader(text.splitlines()):
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    return book.active


def read(sheet, **options):
    sheet.parent.save("t.xlsx")
    return jobs(None, name="t.xlsx", **{"base": None} | options)


@pytest.mark.parametrize(
    ("cell", "number_format", "key", "expected"),
    [
        ("C2", r"0\ [$MPag]", "inlet_pressure", "10 MPag"),
        ("C2", r"0.0\ \b\a\r\a;[Red]-0.0", "inlet_pressure", "10 bara"),
        ("C2", "#,##0.00_);(#,##0.00)", "inlet_pressure", "10 barg"),
        ("C2", "[$-407]General", "inlet_pressure", "10 barg"),
        ("E2", "0 °F", "inlet_temperature", "20 °F"),
        ("D2", r"0\ [$psig]", "outlet_pressure", "6 psig"),
        ("F2", '0 "Te/d"', "flow", "3000 Te/d"),
    ],
)
def test_a_cell_has_the_unit_that_it_shows(cell, number_format, key, expected):
    sheet = sheet_of(TWO_VALVES)
    sheet[cell].number_format = number_format
    job = read(sheet)[0]
    assert (job.tree["service"][key], job.errors) == (expected, "")


@pytest.mark.parametrize("number_format", ['0" sacks"', '#,##0," t/h"', '[>999]0.0," t/h";0" kg/h"', '"k"0'])
def test_a_format_that_cannot_be_followed_is_refused(number_format):
    sheet = sheet_of(TWO_VALVES)
    sheet["F2"].number_format = number_format
    assert read(sheet)[0].errors.startswith("t.xlsx:2  Flow [kg/h]")


def strike(cells):
    for cell in cells:
        cell.font = Font(strike=True)


def test_a_struck_valve_is_left_out_and_the_summary_says_so(cli, no_workers):
    sheet = sheet_of(f"{HEADER},xT,Remarks\nPV-1,air,10,6,20,3000,1,deleted\nPV-2,air,10,6,20,2000,1\n")
    strike(sheet[2][:7])
    assert [job.name for job in read(sheet)] == ["PV-2"]
    assert cli("batch", "run", "t.xlsx", "--solver", "orifice", "--formats", "json", "--cores", 1).exit_code == 0
    for name in ("summary.csv", "index.html"):
        assert "PV-1 on line 2 is struck through, and is left out." in Path("runs/t", name).read_text("utf-8-sig")


@pytest.mark.parametrize("cell", ["A2", "B2", "F2"])
def test_a_struck_cell_in_a_live_row_is_refused(cell):
    sheet = sheet_of(TWO_VALVES)
    strike([sheet[cell]])
    assert ["is struck through" in job.errors for job in read(sheet)] == [True, False]


def test_the_duties_under_a_struck_tag_do_not_join_the_valve_above():
    sheet = sheet_of("Tag,Case,Flow [kg/h]\nA,min,100\nB,min,200\n,max,900\n")
    strike(sheet[3])
    above, orphan = read(sheet, base=AIR)
    assert (above.tree["service"]["flow"], orphan.name, "struck" in orphan.errors) == ("100 kg/h", "B", True)


def test_an_old_value_struck_out_beside_the_new_one_is_dropped():
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Tag", "Flow [kg/h]"])
        sheet.write(1, 0, "A")
        sheet.write_rich_string(1, 1, book.add_format({"font_strikeout": True}), "400", " 450")
    assert flows(cases(None, name="t.xlsx")[0]) == {"duty": 450}


def test_a_workbook_with_two_data_sheets_is_refused_until_one_is_hidden(cli):
    cli("init", "sheet.xlsx")
    duty = {"Flow": 3600, "Inlet pressure": 9, "Outlet pressure": 4, "Inlet temperature": 20}
    changes = {(label, 1): value for label, value in duty.items()} | {("Gas", 0): "air"}
    book = openpyxl.load_workbook(edited("sheet.xlsx", "sheet.xlsx", changes))
    book.copy_worksheet(book.worksheets[0]).title = "Rev B"
    book.move_sheet("Rev B", -1)
    book.save("sheet.xlsx")
    edited("sheet.xlsx", "sheet.xlsx", {("Flow", 1): 7200})
    with pytest.raises(CaseError, match=r"2 data sheets: 'Rev B' at row 1 and 'Data sheet' at row 1\. Which one"):
        trimsizer.load_case("sheet.xlsx")
    book = openpyxl.load_workbook("sheet.xlsx")
    book["Data sheet"].sheet_state = "hidden"
    book.save("sheet.xlsx")
    assert trimsizer.load_case("sheet.xlsx").points[0].flow == 2


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Tag,Case,Flow [kg/h],P1 [bar]\nA,summer,100,9\nA,winter,900,8", {"summer": (100, 9), "winter": (900, 8)}),
        ("Tag,Case,Flow [kg/h],P1 [bar]\nA,summer,100,6", {"summer": (100, 6)}),
        ("Tag,Case,Flow [kg/h]\nA,Max,900\nA,Min,100", {"Max": (900, 7), "Min": (100, 9)}),
        ("Tag,Min flow [kg/h],Max flow [kg/h]\nA,-,900", {"max": (900, 7)}),
        ("Tag,Flow [kg/h],P1 [bar],P2 [bar]\nA,900,6,3", {"duty": (900, 6)}),
        ("Tag,P2 [bar]\nA,3", {"min": (7200, 9), "normal": (7200, 8), "max": (7200, 7)}),
    ],
)
def test_a_valve_whose_table_gives_its_duties_takes_none_from_the_base(content, expected):
    (case,) = cases(content, THREE_DUTIES)
    found = {point.name: (round(3600 * point.flow), point.conditions.inlet_pressure / 1e5) for point in case.points}
    assert found == expected


@pytest.mark.parametrize(
    "content",
    [
        "Tag,Case,Flow [kg/h],P1 [bar]\nA,min,,9\nA,max,900,8",
        "Tag,Flow [kg/h],P1 [bar]\nA,N/A,9",
        "Tag,Min flow [kg/h],Max flow [kg/h],P1 [bar]\nA,-,-,9",
    ],
)
def test_a_duty_with_no_flow_does_not_take_the_bases(content):
    assert re.search(r"Flow.*  is (missing|N/A)", jobs(content)[0].errors)
