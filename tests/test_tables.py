"""Reading tables and sweeps into cases, without running them."""

import openpyxl
import pytest

import trimsizer
from evidence.studies import tree
from support import AIR, saved
from table_support import cases, jobs

HEADER = ["name", "service.flow [kg/s]", "service.inlet_temperature [°C]", "limits.margin [%]"]
CLEAN = ",".join(HEADER) + "\nDüse 1,1.25,20.5,10\nB,2.125,,\n"
EUROPEAN = CLEAN.replace(",", ";").replace("1.25", "1,25").replace("0.5", "0,5").replace("2.125", "2,125")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def gist(found):
    return [(c.name, c.points[0].flow, c.points[0].conditions.inlet_temperature, c.given.limits.margin) for c in found]


EXPECTED = [("Düse 1", 1.25, 293.65, 0.1), ("B", 2.125, 293.15, None)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", " | "),
        CLEAN.replace("\n", "\r").replace(" [", "\u00a0["),
        CLEAN.replace("service.flow [kg/s]", '"Service.Flow\n(kg/s)"').replace("service.inlet_temp", "INLET TEMP"),
        CLEAN.replace("1.25", "4.5 t/h"),
        CLEAN + ",,,\n\n" + ",".join(HEADER) + "\n",
        "name,flow,inlet_temperature,limits.margin\n,kg/s,°C,[%]\n" + CLEAN.partition("\n")[2],
        CLEAN.replace("\n", "\n-,kg/s,°C,%\n", 1),
        CLEAN.replace("1.25", "１.２５"),
        EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
        "sep=;\nValves, north plant;;;\nname;rev. 3\n;;;\n" + EUROPEAN.replace("\nB", "\n;;;\n\nB"),
        EUROPEAN.replace("\n", ";;\n"),
    ],
)
def test_every_way_of_saving_a_table_reads_alike(content):
    assert gist(cases(content)) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_short_table_keeps_its_symbols(encoding):
    drop = "dP" if encoding == "cp1252" else "ΔP"
    (case,) = cases(f"tag,T1 [°C],{drop} [bar]\nnº 3 €,50,2\n".encode(encoding))
    conditions = case.points[0].conditions
    assert (case.name, conditions.inlet_temperature, conditions.outlet_pressure) == ("nº 3 €", 323.15, 7e5)


def test_a_row_of_totals_is_skipped_with_a_message(caplog):
    assert gist(cases(CLEAN + "Total unit 4,3.375,,\n")) == EXPECTED
    assert "skipped a row of totals on line 4" in caplog.text


def test_a_row_that_may_be_a_total_or_a_valve_is_refused():
    valve, total = jobs("name,flow [kg/s],P1 [bar]\nA,1,9\nTotal unit 4,1,9\n")
    assert not valve.errors
    assert total.errors.startswith("t.csv:3  'Total unit 4' looks like a row of totals")


@pytest.mark.parametrize("header", ["note", "name", "trim.bores [mm]"])
def test_only_single_numbers_show_what_a_comma_means(header):
    assert "12,500" in jobs(f"flow [kg/h]\t{header}\n12,500\t\n9\t3,4\n")[0].errors


def test_the_user_is_told_of_a_comma_that_could_have_been_a_thousand_and_of_a_repeated_tag(caplog):
    jobs(EUROPEAN + "B;3,5;;\n")
    assert "2,125 on line 3 is read as 2.125" in caplog.text
    assert "More than one case is named B" in caplog.text


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("tag,Working fluid,flow [kg/s]\nA,hydrogen,2\n", "Did you mean gas.name"),
        ("flow,inlet_pressure [bar]\nkg/s,barg\n2,9\n", "t.csv:2  has barg under `inlet_pressure .bar.`"),
    ],
)
def test_a_header_that_would_mislead(content, words):
    with pytest.raises(trimsizer.CaseError, match=words):
        jobs(content)


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def test_a_unit_in_a_number_format_is_the_cells_own():
    book = workbook([HEADER, ["A", 3.6]])
    book.worksheets[1]["B2"].number_format = '0.0" t/h"'
    book.save("t.xlsx")
    assert cases(None, name="t.xlsx")[0].points[0].flow == pytest.approx(1)


def test_a_workbook_with_a_cover_a_title_and_a_per_cent_format():
    book = workbook([["Valves"], [], HEADER, ["Düse 1", 1.25, "20,5", 0.1], [], ["B", 2.125]])
    book.worksheets[1]["D4"].number_format = "0%"
    book.save("t.xlsx")
    assert gist(cases(None, name="t.xlsx")) == EXPECTED


def test_a_merged_cell_holds_for_its_rows_and_a_formula_needs_its_value():
    book = workbook([HEADER, ["A", 3, 50], ["B", None, 60], ["C", "=1+1", 70]])
    book.worksheets[1].merge_cells("B2:B3")
    book.save("t.xlsx")
    _, second, third = jobs(None, name="t.xlsx")
    assert second.tree["service"]["flow"] == "3 kg/s"
    assert third.errors.startswith("t.xlsx:4  service.flow [kg/s]  holds a formula")


def test_one_of_two_sheets_must_be_named():
    workbook([HEADER, ["A", 1]], [HEADER, ["B", 2]]).save("t.xlsx")
    with pytest.raises(trimsizer.CaseError, match="Sheet1, Sheet2"):
        jobs(None, name="t.xlsx")
    assert jobs(None, name="t.xlsx", sheet="sheet2")[0].name == "B"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,service.flwo [kg/s]\nA,1", "t.csv:1  service.flwo .*Did you mean service.flow"),
        ("name,Throughput [kg/s]\nA,1", "Throughput .*is not recognised"),
        ("name,flow [kg/s],Size\nA,1,6", "Size  is not recognised"),
        ("flow [kg/s],service.flow [t/h]\n1,2", "same value"),
        ("a,b\n1,2", "no row of headers"),
        ("name,flow [kg/s]\n,\n", "no rows"),
        ('name,flow [kg/s]\n"A,1\nB,2\nC,3\n', "t.csv:2 .*quote"),
        (b"PK\x03\x04 and no more", "cannot be read as an xlsx"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_whole(content, words):
    with pytest.raises(trimsizer.CaseError, match=words):
        jobs(content)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B;much", "flow [kg/s]  'much' does not start with a number"),
        ("B;1.250", "1.250 is ambiguous, since this file also has a decimal comma, in 1,5. Write either 1250 or 1,25."),
        ("B;1;5", "'5' in column 3 has no header"),
        ("North plant", "gives no value"),
    ],
)
def test_a_bad_row_is_named_by_its_line(row, words):
    good, bad = jobs(f"Title\nname;flow [kg/s]\nA;1,5\n\n{row}\n")
    assert not good.errors
    assert bad.errors.startswith("t.csv:5  ")
    assert words in bad.errors


def test_a_comma_before_three_digits_is_refused_where_nothing_shows_it_to_be_decimal():
    assert "ambiguous" in jobs("name;flow [kg/h]\nA;342,000\n")[0].errors


@pytest.mark.parametrize("bores", ["4 5.5 7", "4, 5.5, 7", "[4 mm, 5.5 mm, 7 mm]", "4;5,5;7", "0.4 0.55 0.7 cm"])
def test_a_list_of_bores_makes_a_row_a_rating(bores):
    (job,) = jobs(f'trim.bores [mm],trim.cells_around,trim.rows\n"{bores}",40,4\n')
    assert (job.command, trimsizer.load_case(job.tree).given.trim.bores) == ("rate", (0.004, 0.0055, 0.007))


def test_a_rows_gas_replaces_the_bases():
    named, mixed = cases("gas.name,gas.composition.methane [%],gas.composition.ethane [%]\nhelium,,\n,90,10\n")
    assert [case.points[0].gas.molar_mass for case in (named, mixed)] == pytest.approx([0.004003, 0.017446], rel=1e-3)


def test_points_by_number_and_all_points_at_once():
    (case,) = cases("service.outlet_pressure [bar],service[2].flow [kg/s]\n3,0.5\n")
    assert [(point.flow, point.conditions.outlet_pressure) for point in case.points] == [(2, 3e5), (0.5, 3e5)]
    (job,) = jobs("service[3].flow [kg/s]\n4\n", base=tree("station"))
    assert [point["flow"] for point in job.tree["service"]][1:] == ["70000 Nm3/h", "4 kg/s"]


def test_the_bases_density_is_not_carried_to_another_pressure():
    base = AIR | {"service": AIR["service"] | {"inlet_density": "11 kg/m3"}}
    assert "Inlet density  comes from the base case" in jobs("inlet_pressure [bar]\n12\n", base=base)[0].errors


def test_names_become_folders_that_differ_and_stay_inside():
    names = ["../up", "A", "a", "CON", "Ω", "A"]
    found = jobs("name,flow [kg/s]\n" + "".join(f"{name},1\n" for name in names))
    assert [job.folder for job in found] == ["up", "A", "a~2", "CON_", "Ω", "A~3"]


def swept(**sweep):
    return cases(None, name=saved(sweep, "s.yaml"))


def test_a_grid_has_every_combination():
    span = {"from": "1 kg/s", "to": "100 kg/s", "steps": 3, "spacing": "log"}
    found = swept(vary={"service.flow": span, "trim.rows": {"from": 4, "to": 9, "steps": 2}})
    assert [(c.points[0].flow, c.given.trim.rows) for c in found] == [(f, r) for f in (1, 10, 100) for r in (4, 9)]


def test_a_hypercube_has_one_sample_in_each_slice_and_follows_its_seed():
    vary = {"flow": {"from": "10 kg/s", "to": "30 kg/s"}, "trim.rows": {"from": 3, "to": 6}, "gas.gamma": [1.2, 1.4]}
    one, again, other = (swept(method="latin hypercube", samples=20, seed=seed, vary=vary) for seed in (1, 1, 2))
    assert sorted(int(case.points[0].flow) for case in one) == list(range(10, 30))
    assert sorted(case.given.trim.rows for case in one) == [rows for rows in (3, 4, 5, 6) for _ in range(5)]
    assert sum(case.given.gas.gamma == 1.2 for case in one) == 10
    assert gist(one) == gist(again) != gist(other)


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"vary": {"service.flw": ["1 kg/s"]}}, "Did you mean service.flow"),
        ({"vary": {"flow": {"from": "1 kg/s", "to": "9 t/h", "steps": 2}}}, "in the same unit"),
        ({"vary": {"flow": {"from": "1 kg/s", "to": "9 kg/s"}}}, "needs `steps`"),
        ({"vary": {"flow": {"form": "1 kg/s", "to": "9 kg/s"}}}, "Did you mean from"),
        ({"vary": {"flow": "1 kg/s"}}, "must be a list"),
        ({"vary": {"flow": ["1 kg/s"]}, "method": "latin_hypercube", "samples": 5}, "seed  is missing"),
        ({"vary": {"flow": {"from": "1 kg/s", "to": "9 kg/s", "steps": 10**9}}}, "raise --max-cases"),
    ],
)
def test_a_bad_sweep_is_refused_at_once(sweep, words):
    with pytest.raises(trimsizer.CaseError, match=words):
        swept(**sweep)
