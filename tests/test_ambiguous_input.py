"""Values that can be read in two ways are refused, wherever they are typed. What we save is never ambiguous."""

import gzip
import json
import re
from pathlib import Path

import openpyxl
import pytest

import trimsizer
from support import AIR, ROOT, saved
from table_support import cases, edited, jobs
from trimsizer import CaseError, load_case
from trimsizer.batch.records import Job
from trimsizer.case.loading import checked_case
from trimsizer.catalogue import valve_cv
from trimsizer.results.as_built import as_built
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks import cases as page
from trimsizer.web.tasks.stored import built_form, stored_form

# Written by an earlier release, from a case with 810.000 Sm3/h, 1.200 kPag, 40 kg/cm2, and 20 bar beside 40 barg.
EARLIER = ROOT / "tests" / "data" / "typed"
EARLIER_PRESSURES = [4101325, 20e5, 40 * 98066.5, 102525]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def duty(p1="70 barg", p2="5 barg", flow="500 kg/h", t1="30 degC", **sections):
    service = {"inlet_pressure": p1, "inlet_temperature": t1, "outlet_pressure": p2, "flow": flow}
    return {"gas": AIR["gas"], "service": service, "valve": {"xt": 0.7}} | sections


def from_a_file(tree):
    return load_case(saved(tree))


def pressures(case):
    return [end for point in case.points for end in (point.conditions.inlet_pressure, point.conditions.outlet_pressure)]


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (duty(flow="81.000 Sm3/h"), "service.flow  81.000 Sm3/h is ambiguous.* 81000 Sm3/h or 81 Sm3/h"),
        (duty("4.100 kPag", "1.200 kPag"), "(?s)4100 kPag or 4.1 kPag.*1200 kPag or 1.2 kPag"),
        (duty("15.000 psig", "500 psig"), "15000 psig or 15 psig"),
        (duty(flow="1.234 scfm"), "1234 scfm or 1.2340 scfm"),
        (duty(flow="81.000 kg/h", gas={"molar_mass": "16.04 kg/kmol", "gamma": 1.3}), "81000 kg/h"),
        (duty("70.5 barg", flow="81.000 kg/h", t1="30,5 degC"), "also has a decimal comma"),
        (duty(valve={"xt": 0.7, "cv": "1.250"}), "valve.cv .* 1250 or 1.25"),
        (duty(site={"altitude": "1.500 m"}), "1500 m or 1.5 m"),
        (duty(limits={"shutoff_drop": "7.500 kPa"}), "7500 kPa or 7.5 kPa"),
        (duty("40 kg/cm2", "5 kg/cm2g"), r"40 kg/cm2\(g\) or 40 kg/cm2\(a\)"),
        (duty("40 bara", "5 kgf/cm²"), "gauge or absolute"),
        (duty("4 barg", "2 bar"), r"service.outlet_pressure .* 2 bar\(g\) or 2 bar\(a\)"),
        (duty("4 MPa", "200 kPag"), r"4 MPa\(g\) or 4 MPa\(a\)"),
        (duty("20 mbarg", "500 Pa"), r"500 Pa\(g\)"),
        (duty(valve={"xt": 0.7, "design_pressure": "100 bar"}), r"valve.design_pressure .* 100 bar\(g\)"),
        (duty(t1="10/80 degC"), "two values or a fraction"),
        (duty("40/60 barg"), "two values or a fraction"),
    ],
)
def test_a_case_that_can_be_read_in_two_ways_is_refused_with_both(tree, words):
    with pytest.raises(CaseError, match=words):
        from_a_file(tree)


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (duty("9 bar", "4 bar"), [9e5, 4e5, 500]),
        (duty("4 barg", "101.325 kPa"), [501325, 101325, 500]),
        (duty("101.325 kPa", "50 kPa"), [101325, 50e3, 500]),
        (duty("4 barg", "1 atm"), [501325, 101325, 500]),
        (duty("4 barg", "2 bar(a)"), [501325, 2e5, 500]),
        (duty("40 kg/cm2(a)", "10 ata"), [40 * 98066.5, 980665, 500]),
        (duty("9 bar", "1.250 bar"), [9e5, 1.25e5, 500]),  # an outlet at 1250 bar would be above the inlet
        (duty("4.553 bar", "2 bar", "9.941 kg/s"), [4.553e5, 2e5, 9.941 * 3600]),
        (duty("70.5 barg", flow="81.125 kg/h"), [7151325, 601325, 81.125]),
        (duty(flow="81.1250 kg/h"), [7101325, 601325, 81.125]),
    ],
)
def test_a_case_that_has_one_reading_is_read(tree, expected):
    case = from_a_file(tree)
    assert [*pressures(case), 3600 * case.points[0].flow] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Tag,Fluid,P1 [barg],P2 [bar],T1 [degC],Flow [kg/h]\nA,methane,4,2,40,2500", r"t.csv:2  P2 \[bar\]  is 2 bar"),
        ("Tag,P1,P2\nA,9 bar,4 bar\nB,9 barg,4 barg", r"9 bar\(g\) or 9 bar\(a\)"),
        ("Tag,P1 [kg/cm2]\nA,9", "gauge or absolute"),
        ("Tag,Flow [kg/h]\nA,81.000", "81000 kg/h or 81 kg/h"),
        ("Tag\tP1 [kPag]\tP2 [kPag]\nA\t4.100\t1.200", "4100 kPag or 4.1 kPag"),
        ("All pressures are gauge\nTag,P1 [bar],P2 [bar]\nA,9,4", "line 1 says 'All pressures are gauge'"),
        ("Tag,P1 [bar],P2 [bar]\nA,9,4\n\nNote: pressures in barg", "line 4 says"),
    ],
)
def test_a_row_that_can_be_read_in_two_ways_is_refused(content, words):
    assert re.search(words, jobs(content)[0].errors)


def test_a_base_case_does_not_settle_a_tables_values():
    base = duty("70.5 barg")
    assert "81000 kg/h" in jobs("Tag,Flow [kg/h]\nA,81.000", base)[0].errors
    assert "2 bar(g)" in jobs("Tag,P2 [bar]\nA,2", base)[0].errors


def test_a_number_in_a_workbook_does_not_settle_its_text():
    book = openpyxl.Workbook()
    for row in (["tag", "flow [kg/h]", "P1 [bar]"], ["A", "40.000", 9.5], ["B", 40.125, 9]):
        book.active.append(row)
    book.save("t.xlsx")
    text, number = jobs(None, name="t.xlsx")
    assert "40000 kg/h or 40 kg/h" in text.errors
    assert 3600 * from_a_file(number.tree).points[0].flow == pytest.approx(40.125)


def test_a_job_is_read_alone_as_it_was_in_its_table():
    first, _ = jobs("Tag,Flow [kg/h],P1 [barg]\nA,81.125,9\nB,90,9.5\n")
    case = from_a_file(first.tree)
    assert [*pressures(case), 3600 * case.points[0].flow] == pytest.approx([1001325, 4e5, 81.125])


def test_a_sweep_is_as_strict():
    listed = {"vary": {"flow": ["10.000 kg/h", "20.000 kg/h"]}}
    assert "10000 kg/h or 10 kg/h" in jobs(None, name=saved(listed, "s.yaml"))[0].errors
    spanned = {"vary": {"flow": {"from": "10.000 kg/h", "to": "50.000 kg/h", "steps": 2}}}
    with pytest.raises(CaseError, match="10000 kg/h or 10 kg/h"):
        jobs(None, name=saved(spanned, "s.yaml"))


def test_the_values_that_a_sweep_generates_are_decimal():
    sweep = {"vary": {"flow": {"from": "10 kg/h", "to": "11 kg/h", "steps": 9}}}
    found = jobs(None, name=saved(sweep, "s.yaml"))
    assert 3600 * from_a_file(found[1].tree).points[0].flow == pytest.approx(10.125)
    assert len(cases(None, name="s.yaml")) == 9


def test_a_data_sheet_is_as_strict(cli):
    cli("init", "blank.xlsx")
    values = {"Flow": "81.000", "Inlet pressure": 40.5, "Outlet pressure": "2 bar", "Inlet temperature": 20}
    changes = {(label, 1): value for label, value in values.items()} | {("Gas", 0): "air"}
    with pytest.raises(CaseError, match=r"(?s)81000 kg/h or 81 kg/h.*2 bar\(g\) or 2 bar\(a\)"):
        load_case(edited("blank.xlsx", "filled.xlsx", changes))
    case = load_case(edited("filled.xlsx", "filled.xlsx", {("Flow", 1): 81.125, ("Outlet pressure", 1): 2}))
    assert 3600 * case.points[0].flow == pytest.approx(81.125)


def test_the_form_is_as_strict(tmp_path):
    form = {f"service.0.{key}": text for key, text in duty(p2="2 bar", flow="81.000 kg/h")["service"].items()}
    with pytest.raises(RefusalError) as caught:
        page.checked_case(RunsFolder(tmp_path), form | {"gas.name": "air"})
    assert {fault["field"] for fault in caught.value.faults} == {"service.0.flow", "service.0.outlet_pressure"}


def test_what_we_save_reads_back_without_the_value_that_settled_it(tmp_path):
    case = load_case(duty("70.0 barg", flow="81.125 kg/h", valve={"xt": 0.7, "cv": 1.234}))
    design = valve_cv(case)
    trimsizer.write_run(design, tmp_path, formats="xlsx")
    resaved = edited("datasheet.xlsx", "resaved.xlsx", {})
    form = stored_form(design) | {"service.0.inlet_pressure": "70 barg"}
    for again in (load_case(resaved), from_a_file(design.case), page.checked_case(RunsFolder(tmp_path), form)):
        assert (again.points[0].flow, again.given.valve.cv) == (case.points[0].flow, 1.234)


@pytest.mark.parametrize("has_typed_text", [True, False])
def test_an_earlier_result_of_such_input_still_opens(has_typed_text, tmp_path):
    stored = json.loads(gzip.decompress((EARLIER / "ambiguous_result.json.gz").read_bytes()))
    Path("result.json").write_text(json.dumps(stored if has_typed_text else stored | {"case_as_typed": {}}))
    design, runs = trimsizer.load_result(tmp_path), RunsFolder(tmp_path)
    trimsizer.write_run(design, tmp_path / "again", formats="html,xlsx")
    form = stored_form(design)
    for case in (
        from_a_file(design.case),
        from_a_file(as_built(design)),
        load_case(edited("again/datasheet.xlsx", "resaved.xlsx", {})),
        page.checked_case(runs, form),
        page.checked_case(runs, built_form(design, form)),
    ):
        assert pressures(case) == pytest.approx(EARLIER_PRESSURES)
        assert [point.flow for point in case.points] == pytest.approx([point.duty_kg_s for point in design.points])
        assert (case.given.valve.design_pressure, case.given.limits.shutoff_drop) == (50e5, 4100)


def test_an_earlier_data_sheet_opens_until_somebody_edits_it():
    path = EARLIER / "ambiguous_datasheet.xlsx"
    case = load_case(path)
    assert pressures(case) == pytest.approx(EARLIER_PRESSURES)
    assert "20 bar is read as 20 bar(a), as in the run that wrote this sheet." in case.warnings
    with pytest.raises(CaseError, match="810000 Sm3/h or 810 Sm3/h"):
        load_case(edited(path, "edited.xlsx", {("Tag", 0): "PV-1"}))


def test_an_earlier_batch_keeps_its_reading():
    lines = (EARLIER / "ambiguous_cases.jsonl").read_text(encoding="utf-8").splitlines()
    stored = [checked_case(job.tree, job.origin, job.name, job.command) for job in map(Job.model_validate_json, lines)]
    assert [pressures(case) for case in stored] == [[501325, 2e5], [4101325, 980665]]


@pytest.mark.parametrize("flow", ["1,234 kg/h", "1.234 kg/h"])
def test_both_spellings_that_a_refusal_offers_are_accepted(flow):
    with pytest.raises(CaseError) as refusal:
        from_a_file(duty(flow=flow))
    offered = re.search(r"Write either ([\d.]+).* or ([\d.]+\d)", str(refusal.value)).groups()
    flows = [from_a_file(duty(flow=f"{number} kg/h")).points[0].flow for number in offered]
    assert flows == pytest.approx([1234 / 3600, 1.234 / 3600])
