"""Files as customers and laboratories lay them out. Expected values are the cells' own, or follow from definitions."""

import logging
import shutil
from pathlib import Path

import openpyxl
import pytest

import trimsizer
from support import AIR, ROOT
from table_support import cases, jobs
from trimsizer import CaseError

TYPED = ROOT / "tests" / "data" / "typed"
PSI = 6894.757
ISA = [  # numbered lines, the unit before the values, a shut-off column and a second block
    ["CONTROL VALVE DATA SHEET"],
    ["Tag No: FV-7", None, None, None, "Client:", "North Gas"],
    [None, "SERVICE CONDITIONS", "Units", "Max Flow", "Norm Flow", "Min Flow", "Shut-off"],
    [1, "Fluid", None, "Fuel gas"],
    [2, "Flow rate", "kg/h", 3000, 2000, 1000, "-"],
    [3, "Inlet pressure (P1)", "barg", 10, 11, 12, 20],
    [4, "Outlet pressure", "barg", 6, 6, 6, 0],
    [5, "Operating temperature", "°C", 30],
    [6, "Molecular weight", None, 18, 18, 18],
    [7, "Cp/Cv", None, 1.28, 1.29, 1.3],
    [8, "Compressibility", None, 0.98, 0.97, 0.96],
    [9, "Vapour pressure", "bara"],
    [10, "Ambient temperature", "°C", -20, 40],
    [None, "Body"],
    [11, "Material", None, "LCC", None, "Max SPL", "82 dBA"],
    [12, "Paint", None, "RAL 7035"],
]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(*tabs):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(tabs, 1):
        sheet = book.create_sheet(f"Tab {number}")
        for row in rows:
            sheet.append(row)
    book.save("sheet.xlsx")
    return "sheet.xlsx"


def changed(label, *cells):
    return [[row[0], label, *cells] if label in row else row for row in ISA]


def test_a_customers_data_sheet_gives_its_duties_and_design_conditions(caplog):
    with caplog.at_level(logging.INFO, "trimsizer"):
        case = trimsizer.load_case(TYPED / "customer_data_sheet.xlsx", command="size")
    assert [point.name for point in case.points] == ["Min", "Norm", "Max"]
    gauges = [(point.conditions.inlet_pressure - 101_325) / PSI for point in case.points]
    assert gauges == pytest.approx([150, 145, 140])
    assert case.points[2].flow == pytest.approx(4 * 1e6 / 379.48 * 16 * 0.45359 / 86400, rel=1e-3)  # 379.48 scf/lbmol
    valve = case.given.valve
    assert valve.design_pressure == pytest.approx(290 * PSI + 101_325)
    assert (valve.min_design_temperature, valve.design_temperature) == pytest.approx((273.15, 353.15))
    assert (case.given.tag, case.given.data_sheet["service"]) == ("PCV-201", "Separator pressure control")
    assert "row 10, Upstream press. → Inlet pressure: 150, 145, 140 psig" in caplog.text


def test_a_sheet_in_the_manner_of_the_isa_form():
    case = trimsizer.load_case(workbook(ISA), command="size")
    assert [point.flow * 3600 for point in case.points] == pytest.approx([3000, 2000, 1000])
    assert [(point.gas.z, point.gas.gamma) for point in case.points] == [(0.98, 1.28), (0.97, 1.29), (0.96, 1.3)]
    assert {point.conditions.inlet_temperature for point in case.points} == {303.15}
    given = case.given
    assert (given.tag, given.customer, given.valve.material) == ("FV-7", "North Gas", "LCC")
    assert (given.limits.noise, given.limits.shutoff_drop) == (82, 20e5)
    assert given.data_sheet["paint"] == "RAL 7035"
    assert case.warnings == ("These rows of the data sheet are kept as notes, and are not used: Ambient temperature.",)


def test_a_sheet_with_one_duty_and_no_columns():
    rows = [["Medium", "Nitrogen"], ["Flow [kg/h]", 360], ["P1", "10 barg"], ["P2", 4, "barg"], ["T1 (°C)", 20]]
    (point,) = trimsizer.load_case(workbook(rows), command="size").points
    assert (point.flow, point.conditions.outlet_pressure) == pytest.approx((0.1, 501_325))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed("Outlet pressure", "barg", 6, 16, 6), "sheet.xlsx:7  Outlet pressure .*duty 'Norm Flow'  16 barg"),
        (changed("Molecular weight", None, 18, 22, 18), "sheet.xlsx:9  Molecular weight  differs between the duties"),
        (changed("Flow rate", "kg/h", 3000, 2000), "has a value in column F, which has no flow"),
        (changed("Flow rate", None, 3000, 2000, 1000), "3000 needs a unit"),
        ([*ISA, [13, "Max. allowable pressure", "barg", 150]], "sheet.xlsx:17 .* the design may need it"),
        ([*ISA, [13, "Max temperature", "°C", 450]], "the design may need it"),
        ([*ISA, [13, "Phase", None, "Liquid"]], "Liquid"),
        ([*ISA, ["Note 1: materials to NACE MR0175"]], "Sour service"),
    ],
)
def test_a_sheet_that_could_be_misread_is_refused_in_its_own_words(rows, words):
    with pytest.raises(CaseError, match=words) as refusal:
        trimsizer.load_case(workbook(rows), command="size")
    assert "service[" not in str(refusal.value)


def test_a_workbook_of_data_sheets_is_a_list_but_no_case():
    name = workbook(ISA, [["Tag No: FV-8"] if "Client:" in row else row for row in ISA])
    assert [case.given.tag for case in cases(None, None, name)] == ["FV-7", "FV-8"]
    with pytest.raises(CaseError, match="has 2 data sheets"):
        trimsizer.load_case(name)
    assert all("is on the sheets" in job.errors for job in jobs(None, None, workbook(ISA, ISA)))


@pytest.mark.parametrize("name", ["list.ods", "list.xls", "sheet.PDF"])
def test_another_format_is_to_be_saved_as_xlsx(name):
    Path(name).write_bytes(b"%PDF-1.7 \xd0\xcf")
    for read in (lambda: trimsizer.load_case(name), lambda: jobs(None, None, name)):
        with pytest.raises(CaseError, match=r"save (it|that) as \.xlsx"):
            read()


@pytest.mark.parametrize(
    "content",
    [
        None,
        "Tag No.,Fluid,Flow (kg/h),,,Pressure (barg),,Temp. (°C)\n,,Min,Normal,Max,Inlet,Outlet,\n{rows}",
        "Tag No.,Fluid,Flow,,,Pressure,,Temp.\n,,Min,Normal,Max,Inlet,Outlet,\n,,kg/h,kg/h,kg/h,barg,barg,°C\n{rows}",
        "Valve,,Flow [kg/h],,,Process,,\nTag,Fluid,Min,Normal,Max,P1 [barg],P2 [barg],T1 [°C]\n{rows}",
    ],
)
def test_headers_in_two_rows(content):
    shutil.copy(TYPED / "two_row_header.xlsx", "t.xlsx")
    rows = "PV-1,Nitrogen,1000,2000,3000,10,6,20\nPV-2,Air,1000,2000,3000,10,6,20\n"
    found = cases(content.format(rows=rows), None) if content else cases(None, None, "t.xlsx")
    assert [case.name for case in found] == ["PV-1", "PV-2"]
    for case in found:
        assert [point.flow * 3600 for point in case.points] == pytest.approx([1000, 2000, 3000])
        assert {(each.conditions.inlet_pressure, each.end_pressure) for each in case.points} == {(1_101_325, 701_325)}


def test_a_heading_over_a_header_changes_its_meaning():
    content = "Tag,Flow [kg/s],Design,\n,,Pressure [barg],Temperature [degC]\nA,1,40,200\n"
    (case,) = cases(content)
    assert (case.given.valve.design_pressure, case.given.valve.design_temperature) == (4_101_325, 473.15)
    assert case.points[0].conditions.inlet_temperature == 293.15


def test_two_columns_of_one_name_are_told_apart_by_the_map_that_the_error_gives():
    content = (TYPED / "same_header_twice.csv").read_bytes()
    with pytest.raises(CaseError) as refusal:
        jobs(content, None)
    first, second = (line.partition("  #")[0] for line in str(refusal.value).splitlines()[-2:])
    Path("map.yaml").write_text(f"columns:\n{first} service.inlet_pressure\n{second} service.outlet_pressure\n")
    ((point,),) = (case.points for case in cases(content, None, columns=Path("map.yaml")))
    assert (point.conditions.inlet_pressure, point.end_pressure) == (1_101_325, 701_325)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Flow", "Flow  has no unit"),
        ("Flow [bananas]", "is in 'bananas', which cannot be used"),
        ("Flow [barg]", "Give a flow"),
        ("Flow [m3/h]", "normal, standard or actual"),
        ("P1 [100 kPag]", "10 x 100 kPag"),
        ("Line size [bananas]", "is in 'bananas'"),
    ],
)
def test_a_column_whose_unit_is_at_fault_is_refused_once(header, words):
    with pytest.raises(CaseError, match=words):
        jobs(f"Tag,{header}\nA,10\nB,12\n")


def test_a_corrected_unit_heads_its_column_of_the_summary():
    Path("map.yaml").write_text("columns:\n  Flow: service.flow [t/h]\n")
    (job,) = jobs("Tag,Flow [kg/h]\nA,3.6\n", columns=Path("map.yaml"))
    assert (job.inputs, job.tree["service"]["flow"]) == ({"Flow [t/h]": "3.6"}, "3.6 t/h")


def test_an_error_names_the_row_the_header_and_the_duty():
    (job,) = jobs(
        "Tag,Fluid,Min flow [kg/h],Max flow [kg/h],Max P1 [barg],Min P1 [barg],P2 [barg]\nA,Air,1,2,3,9,6", None
    )
    assert "Row 2, P2 [barg], duty 'max': 6 barg is not below" in job.by_row(job.errors)
    assert "Row 2, Inlet temperature, duty 'min': is missing. Give a value such as 20 degC." in job.by_row(job.errors)


def test_tags_in_cyrillic_get_their_own_folders():
    assert [job.folder for job in jobs("Tag,Flow [kg/s]\nКР-А,1\nКР-Б,2\nкр-а 2,3\n")] == ["КР-А", "КР-Б", "кр-а_2"]


def composition(text):
    return dict(trimsizer.load_case(AIR | {"gas": {"composition": text}}).points[0].gas.mole_fractions)


@pytest.mark.parametrize(
    "text",
    [
        "ANALYSIS 2027-114\nSample 12, train B\nComponent\tmol %\nMethane\t90\nEthane\t7\nCO2\t3\nTotal\t100",
        "Fuel gas analysis\nMethane 90\nEthane 7\nCarbon dioxide 3",
        "Component Formula mol%\nMethane CH4 90\nEthane C2H6 7\nCarbon dioxide CO2 3\nMolecular weight 17.86",
        "CH4\tMethane\t90\nC2H6\tEthane\t7\nCO₂\tCarbon dioxide\t3\nMol. weight (kg/kmol)\t17,9\nWobbe index\t50.1",
        "Component\tMW\tmol %\twt %\nMethane\t16.04\t90\t80.8\nEthane\t30.07\t7\t11.8\nCO2\t44.01\t3\t7.4",
    ],
)
def test_an_analysis_as_a_laboratory_lays_it_out(text):
    assert composition(text) == pytest.approx({"Methane": 0.9, "Ethane": 0.07, "CarbonDioxide": 0.03})


def test_a_title_may_say_that_the_analysis_is_by_mass():
    assert composition("Off-gas analysis, wt %\nH2 50\nHe 50")["Hydrogen"] == pytest.approx(0.665, abs=1e-3)


@pytest.mark.parametrize(("amount", "ppm"), [("152 mg/Nm3", 100), ("152 mg/Nm³", 100), ("0.144 g/Sm3", 100)])
def test_hydrogen_sulfide_by_mass_in_a_volume(amount, ppm):
    """34.08 g/mol in 22.414 L at 0 °C, or in 23.645 L at 15 °C."""
    assert composition(f"Methane 99\nEthane 1\nH2S {amount}")["HydrogenSulfide"] == pytest.approx(1e-6 * ppm, rel=2e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Methane 90\nEthane 10\nMolecular weight 21.0", "has 17.45 kg/kmol"),
        ("Hydrogen sulfid 0.5\nMethane 99.5", "is not a gas that CoolProp knows"),
        ("Methane N2 90\nEthane 10", "is not a gas that CoolProp knows"),
        ("Methane 100\nH2S 5 mg/m3", "6 mg/Nm3"),
    ],
)
def test_an_analysis_that_contradicts_itself_is_refused(text, words):
    with pytest.raises(CaseError, match=words):
        composition(text)
