"""What goes to a customer: a list's schedule, a valve's quotation, and the summary that leads to them."""

import re
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

import trimsizer
from support import AIR, CASES, program, saved
from trimsizer.report.design.summary import summary_rows
from trimsizer.report.layout.units import US

LIST = """Tag No.,Service,P&ID,Fluid,Case,Flow [lb/h],P1 [psig],P2 [psig],T1 [degF],Max SPL [dBA]
PV-1,Purge supply,PID-20,Nitrogen,min,2000,150,80,70,85
,,,,max,6000,140,80,70,
PV-2,Swapped,PID-21,Air,,3000,60,90,70,
PV-3,Analyser,PID-22,Air,,1,400,70,70,
"""


def text_of(pages):
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def cells_of(path):
    return [str(cell) for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row if cell]


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("private")
    (folder / "unit.csv").write_text(LIST)
    words = "--solver", "orifice", "--formats", "dxf", "--cores", 1, "--out", folder / "out"
    assert program("batch", "run", folder / "unit.csv", *words).returncode == 2
    return folder / "out"


def test_the_first_sheet_is_a_schedule_in_the_users_units(batch):
    book = openpyxl.load_workbook(batch / "summary.xlsx")
    assert book.sheetnames == ["Schedule", "Summary"]
    header, *rows = list(book.worksheets[0].values)[2:7]
    least, most, swapped, tiny = (dict(zip(header, row, strict=True)) for row in rows)
    design = trimsizer.load_result(batch / "cases" / "PV-1")
    assert (least["Tag"], least["Service"].splitlines()) == ("PV-1", ["Purge supply", "Nitrogen", "P&ID PID-20"])
    assert (most["Duty"], most["Flow, lb/h"], most["Inlet pressure, psig"], most["Inlet temp., °F"]) == (
        "max",
        6000,
        140,
        70,
    )
    assert most["Required Cv"] == pytest.approx(design.points[1].travel_cv)
    assert most["Travel, %"] == pytest.approx(100 * design.points[1].travel)
    assert most["Noise, dBA"] == pytest.approx(design.points[1].noise.total_dba)
    assert (least["Body"], least["Class"]) == (f"NPS {design.body.size_nps:g} globe, WCB", design.body.pressure_class)
    assert least["Rated Cv"] == pytest.approx(design.characteristic.cv[-1])
    assert least["Verdict"].startswith("limits met")
    assert (swapped["Verdict"], swapped["Notes"][:31]) == ("not sized", "Row 4, P2 [psig]: 90 psig is no")
    assert (tiny["Verdict"], tiny["Body"], tiny["Notes"][:20]) == ("limit not met", None, "No valve is offered.")
    assert book.worksheets[0].page_setup.orientation == "landscape"
    assert not any(batch.parent.name in cell for cell in cells_of(batch / "summary.xlsx"))


def test_the_schedule_has_the_data_sheet_of_each_valve_that_is_offered_behind_it(batch):
    reader = PdfReader(batch / "schedule.pdf")
    schedule, sheet = reader.pages
    assert all(tag in text_of([schedule]) for tag in ("PV-1", "PV-2", "PV-3"))
    assert all(words in text_of([sheet]) for words in ("Tag PV-1", "P&ID number PID-20", "Service Purge supply"))
    assert [each.title for each in reader.outline] == ["Valve schedule: unit", "PV-1"]


def test_a_drawing_has_the_tag_and_the_service_each_in_its_own_box(batch):
    assert "Service Purge supply Tag PV-1" in text_of(PdfReader(batch / "cases" / "PV-1" / "drawings.pdf").pages[:1])


def test_a_sweep_has_no_schedule(cli):
    sweep = {"base": AIR | {"valve": {"xt": 0.7}}, "vary": {"service.flow": ["1 kg/s"]}}
    assert cli("batch", "run", saved(sweep), "--solver", "orifice").exit_code == 0
    assert openpyxl.load_workbook("runs/case/summary.xlsx").sheetnames == ["Summary"]
    assert not Path("runs/case/schedule.pdf").exists()


@pytest.fixture(scope="module")
def city_gate():
    return trimsizer.size(trimsizer.load_case(CASES / "enquiries" / "city_gate.yaml"), "orifice")


def test_the_customer_learns_nothing_of_the_holes_or_of_a_smaller_valve(city_gate, tmp_path):
    trimsizer.write_run(city_gate, tmp_path, formats="pdf,xlsx")
    trim = city_gate.trim
    secrets = [f"{trim.total_holes:,}", ", ".join(f"{1e3 * hole:g}" for hole in trim.bores_m), "baffles", "is enough"]
    secrets += [f"{trim.rows} staggered rows", "Ligament"]
    makers = text_of(PdfReader(tmp_path / "report.pdf").pages)
    assert [words for words in secrets if words not in makers] == []
    assert makers.count("For the maker only") == len(PdfReader(tmp_path / "report.pdf").pages)
    for text in (text_of(PdfReader(tmp_path / "quotation.pdf").pages), " ".join(cells_of(tmp_path / "datasheet.xlsx"))):
        assert [words for words in secrets if words in text] == []
        assert "acoustic fatigue" in text
    assert openpyxl.load_workbook(tmp_path / "datasheet.xlsx").sheetnames == ["Data sheet", "Results"]


def test_the_quotation_of_a_given_trim_keeps_its_dimensions_and_its_faults_to_the_maker(tmp_path):
    design = trimsizer.rate(trimsizer.load_case(CASES / "published_trim.yaml"), "orifice")
    trimsizer.write_run(design, tmp_path, formats="pdf")
    text = text_of(PdfReader(tmp_path / "quotation.pdf").pages)
    assert not re.search(r"4\.5 mm|Sleeve 6|[sS]tage 6", text)
    assert all(words in text for words in ("Limits not met", "sleeve stress", "The cage is too weak"))


def test_a_simple_valves_summary_fits_in_twenty_lines_and_leads_with_what_to_order(cli):
    service = {"P1": "40 barg", "P2": "7 barg", "T1": "40 degC", "flow": "50000 Nm3/h"}
    case = {"tag": "PV-1", "gas": {"name": "methane"}, "service": service, "limits": {"noise": "85 dBA"}}
    lines = cli("size", saved(case), "--solver", "orifice", "--formats", "json").stdout.splitlines()
    assert len(lines) <= 20
    assert [line[:14].strip() for line in lines[1:6]] == ["Body", "Trim", "", "Actuator", "Pipe"]
    assert not any("fatigue" in line for line in lines)


def test_the_duties_are_the_columns_of_one_table(city_gate):
    rows = dict(summary_rows(city_gate))
    assert re.split("   +", rows["Duty"]) == [point.name for point in city_gate.points]
    assert re.split("   +", rows["Pressure"]) == ["70 to 19 barg", "60 to 19 barg", "28 to 19 barg"]
    assert not any("baffles" in text for _, text in summary_rows(city_gate))


@pytest.mark.parametrize("unit", ["psia", "psig", "bara"])
def test_no_document_gives_a_drop_as_an_absolute_pressure(unit, tmp_path):
    service = AIR["service"] | {"inlet_pressure": f"90 {unit}", "outlet_pressure": f"60 {unit}"}
    design = trimsizer.size(trimsizer.load_case(AIR | {"service": service}), "orifice")
    trimsizer.write_run(design, tmp_path, formats="pdf", units="us")
    text = text_of(PdfReader(tmp_path / "report.pdf").pages) + " ".join(each for _, each in summary_rows(design, US))
    assert re.search(r"Differential pressure (psi|bar) 30\b", text)
    assert re.findall(r"(?i)(?:drop|differential|Δp)[^.;:]{0,30}psi[ag]", text) == []
