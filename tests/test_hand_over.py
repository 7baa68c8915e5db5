"""The PDF and the workbook, read back, in both systems of units."""

import re

import openpyxl
import pytest
from pypdf import PdfReader

import trimsizer
from evidence.studies import tree
from support import HOSTILE, case
from trimsizer.catalogue import valve_cv, valve_noise


def pdf_text(folder):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(folder / "report.pdf").pages).split())


def data_sheet(folder, name="datasheet.xlsx"):
    sheet = openpyxl.load_workbook(folder / name)["Results"]
    return {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}


def test_the_pdf_and_the_data_sheet_hold_the_results_figures(letdown, tmp_path):
    trimsizer.write_run(letdown, tmp_path, formats="pdf,xlsx")
    point, text, sheet = letdown.points[0], pdf_text(tmp_path), data_sheet(tmp_path)
    for words in (letdown.verdict, f"{point.noise.total_dba:.1f} dBA", "Approved", "Δp Do/(2 t η)", "Page 1 of"):
        assert words in text
    assert not re.search(r"\b(None|nan|inf)\b", text)
    assert sheet["Flow fully open"] == ("kg/s", pytest.approx(point.mass_flow_kg_s))
    assert data_sheet(tmp_path, "report.xlsx")["Inner diameter"] == (
        "mm",
        pytest.approx(1e3 * letdown.trim.inner_diameter_m),
    )


def test_us_units(letdown, tmp_path, cli):
    """By NIST's factors: 32 bar is 464.12 psi, 95 kg/s is 753,981 lb/h, and 520 mm is 20.47 in."""
    trimsizer.write_run(letdown, tmp_path / "run", formats="json")
    result = cli("report", "run", "--units", "us", "--formats", "pdf,xlsx")
    sheet = data_sheet(tmp_path / "run")
    assert sheet["Inlet pressure, absolute"] == ("psia", pytest.approx(464.12, abs=0.005))
    assert sheet["Inlet temperature"] == ("°F", pytest.approx(158))
    assert sheet["Duty"] == ("lb/h", pytest.approx(753_981, abs=1))
    assert all(words in result.stdout for words in ("753981 lb/h", "464.1 to 43.51 psia", "158.0 °F"))
    assert "753981 lb/h, 464.12 to 43.511 psia, 158.0 °F" in pdf_text(tmp_path / "run")
    for text in (result.stdout, pdf_text(tmp_path / "run")):
        assert "520 mm (20.47 in)" in text
        assert letdown.name in text
    with pytest.raises(trimsizer.CaseError, match="si or us"):
        trimsizer.write_run(letdown, tmp_path, units="imperial")


def test_users_words_are_neither_markup_nor_formulas(tmp_path):
    name = f'{HOSTILE} #read("x") *_@a \\'
    points = [tree("letdown")["service"] | {"name": each} for each in ("=1+$x^$", "b")]
    design = trimsizer.rate(trimsizer.load_case(tree("published_trim", service=points) | {"name": name}))
    trimsizer.write_run(design, tmp_path, formats="pdf,xlsx")
    assert "".join(name.split()) in "".join(pdf_text(tmp_path).split())
    book = openpyxl.load_workbook(tmp_path / "datasheet.xlsx")
    assert book["Data sheet"]["A1"].value == name
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize(("run", "name"), [(valve_noise, "iec_example_1"), (valve_cv, "steam_cv")])
def test_a_catalogue_valve_has_reports_and_no_drawings(run, name, tmp_path):
    written = trimsizer.write_run(run(case(name)), tmp_path)
    documents = ["report.html", "quotation.pdf", "report.pdf", "datasheet.xlsx", "report.xlsx"]
    assert [path.name for path in written] == ["result.json", *documents]
