"""The form holds the same case as the file, whichever way it was filled in."""

import gzip
import json
from pathlib import Path

import pytest

import trimsizer
from support import CASES, ROOT, TWO_STAGES, case, listed_valve, whole_valve
from trimsizer.case.validation import KEYS
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks.cases import case_text, check, checked_case, command_for
from trimsizer.web.tasks.layout import layout
from trimsizer.web.tasks.listing import runs_in
from trimsizer.web.tasks.opening import open_file, open_run
from trimsizer.web.tasks.solving import adopt_alternative, preview
from trimsizer.web.tasks.stored import built_form, stored_form
from trimsizer.web.tasks.view import design_view
from trimsizer_solvers import calibration
from web_support import NITROGEN

SHIPPED = sorted([*CASES.glob("*.yaml"), *CASES.glob("enquiries/*.yaml")])
DUTY = {key: text for key, text in NITROGEN.items() if not key.startswith("gas.")}


@pytest.fixture
def runs(tmp_path):
    return RunsFolder(tmp_path.resolve())


def saved(runs, form):
    (path := runs.root / "saved.yaml").write_text(case_text(runs, form), encoding="utf-8")
    return trimsizer.load_case(path)


def faults(runs, form):
    return {fault["field"]: fault["message"] for fault in check(runs, form)["faults"]}


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_an_opened_case_is_saved_as_the_same_case(runs, path):
    form, original = open_file(path, path.name), trimsizer.load_case(path)
    again = saved(runs, form)
    assert again.given.model_dump(exclude_unset=True) == original.given.model_dump(exclude_unset=True)
    if "with: trimsizer" in (text := path.read_text(encoding="utf-8")):
        assert f"with: trimsizer {command_for(form)} " in text


def test_every_key_has_one_field():
    fields = [field["key"] for group in layout()["groups"] for field in (*group["fields"], *group["folded"])]
    assert len(fields) == len(set(fields))
    for key in (".".join(map(str, key)) for key in KEYS):
        assert any(f"{key}.".startswith(f"{field}.") or field.startswith(f"{key}.") for field in fields), key


@pytest.mark.parametrize(
    "pasted",
    [
        "Component\tmol %\nMethane\t94,5\nEthane\t5,5\nTotal\t100,0\n",
        "C1 94.5 %\r\nC2 5.5 %\r\nH2S <0.01\r\nHelium trace",
        "methane: 0.945, ethane: 0.055",
        "methane;94,5\nethane;5,5",
        "methane,94.5\nethane,5.5",
        "| Methane (C1) | 94.5 |\n| Ethane (C2) | 5.5 |",
        "C1\tC2\n94.5\t5.5",
    ],
)
def test_a_pasted_analysis(runs, pasted):
    gas = checked_case(runs, DUTY | {"gas.composition": pasted}).points[0].gas
    assert gas.molar_mass == pytest.approx(0.945 * 16.043e-3 + 0.055 * 30.069e-3, rel=1e-4)  # by the atomic weights


@pytest.mark.parametrize(
    ("pasted", "word"),
    [
        ("Component wt %\nmethane 90 mol %\nethane 10 mol %", "mass"),
        ("methane 94.5 90.2\nethane 5.5 9.8", "94.5"),
        ("methane\nethane 100", "methane"),
        ("methane 50\nmethane 50", "twice"),
        ("methane 50\nethane 10", "60"),
        ("methane 90\nunobtainium 10", "unobtainium"),
    ],
)
def test_an_analysis_that_cannot_be_trusted_is_refused_at_its_field(runs, pasted, word):
    found = faults(runs, DUTY | {"gas.composition": pasted})
    assert (list(found), word in found["gas.composition"]) == (["gas.composition"], True)


@pytest.mark.parametrize("typed", ["6,5 mm, 8 mm", "[6.5 mm, 8 mm]", "6.5 mm;8 mm", "6.5 mm,8 mm"])
def test_a_list_is_typed_with_or_without_brackets(runs, typed):
    form = NITROGEN | {"trim.bores": typed, "trim.rows": "3", "trim.cells_around": "24"}
    assert saved(runs, form).given.trim.bores == pytest.approx((0.0065, 0.008))


@pytest.mark.parametrize("name", ["null", "007", "1.10", "a: b # c", "[draft]", "{x}", "*star", "'", "Š 阀"])
def test_a_name_is_saved_as_it_was_typed(runs, name):
    assert saved(runs, NITROGEN | {"name": name}).name == name


def test_every_fault_is_at_its_field(runs):
    wrong = {
        "service.0.flow": "",
        "service.0.inlet_pressure": "464 psi",
        "trim.wall": "[3 mm",
        "trim.gapp": "2 mm",
        "limits.travel": "90 %, 10 %",
        "downstream.plates": "[{holes: many}]",
        "service.200.flow": "1 kg/s",
    }
    assert set(faults(runs, NITROGEN | wrong)) == set(wrong)
    assert set(faults(runs, {})) == {"gas.name", "service.0.flow"}


def test_a_calibration_in_the_runs_folder_is_written_into_the_case(runs):
    text = Path(calibration.__file__).with_suffix(".yaml").read_text(encoding="utf-8")
    (own := runs.root / "calibration.yaml").write_text(text, encoding="utf-8")
    form = NITROGEN | {"calibration": own.name}
    expected = trimsizer.load_case(TWO_STAGES | {"calibration": str(own)}).given.calibration
    (runs.root / "a.yaml").write_text(case_text(runs, form), encoding="utf-8")
    own.unlink()
    assert saved(runs, open_file(runs.root / "a.yaml", "a.yaml")).given.calibration == expected


def test_a_data_sheet_and_a_result_fill_the_form(runs):
    original = trimsizer.load_case(TWO_STAGES)
    trimsizer.write_run(trimsizer.rate(original, "orifice"), runs.root, formats=["xlsx"])
    for name in ("datasheet.xlsx", "result.json"):
        form = open_file(runs.root / name, name)
        assert (form["trim.bores"], form["service.0.inlet_pressure"]) == ("6 mm, 8 mm", "9 bar")
        assert saved(runs, form).points[0].conditions == original.points[0].conditions


def test_a_result_of_the_first_release_opens(runs):
    design = trimsizer.load_result(ROOT / "tests" / "data" / "format_1")
    view = design_view(design, form := stored_form(design), "us", None)
    assert json.loads(json.dumps(view, allow_nan=False))["figures"]["Outside diameter"].endswith(" in")
    conditions = saved(runs, form).points[0].conditions
    assert conditions.inlet_pressure == pytest.approx(design.points[0].inlet_pressure_pa, rel=1e-11)
    assert conditions.inlet_temperature == pytest.approx(design.points[0].inlet_temperature_k, rel=1e-11)


def test_the_runs_of_the_first_release_are_listed_and_a_damaged_one_is_marked(runs):
    for path in (ROOT / "tests" / "data" / "format_1").glob("*.json.gz"):
        (folder := runs.root / path.name.partition(".")[0]).mkdir()
        (folder / "result.json").write_bytes(gzip.decompress(path.read_bytes()))
    (runs.root / "cv" / "result.json").write_text('{"schema_version": 1}')
    listed = {run["run"]: run for run in runs_in(runs, "", False)["runs"]}
    assert [name for name, run in listed.items() if run["state"] == "cannot be read"] == ["cv"]
    assert (listed["rig"]["kind"], listed["noise"]["kind"]) == ("Flow test", "Noise")
    assert listed["verified"]["stages"] == len(trimsizer.load_result(runs.root / "verified").trim.bores_m)


def test_a_hand_edit_is_held_to_the_limits_that_the_design_was_sized_to(runs, letdown):
    """`rate` alone asks for no margin and allows for no error, and so would pass a trim that `size` refused."""
    sized = design_view(letdown, typed := stored_form(letdown), "si", None)
    rated = preview(runs, built := built_form(letdown, typed), "si")
    assert (rated["figures"], rated["tone"]) == (sized["figures"], sized["tone"])
    margins = [
        {row["name"]: row["margin"] for row in (*view["constraints"], *view["advisory"])} for view in (sized, rated)
    ]
    for name in ("margin", "max_travel", "mach", "choking_ratio", "kinetic_energy", "stress", "min_hole"):
        assert margins[0][name] == margins[1][name], name
    thin = preview(runs, built | {"trim.wall": "2 mm"}, "si")
    assert "stress" in [row["name"] for row in thin["constraints"] if not row["passed"]]
    more = preview(runs, built | {"service.0.flow": f"{letdown.points[0].mass_flow_kg_s / 1.15:.1f} kg/s"}, "si")
    assert "margin" in [row["name"] for row in more["constraints"] if not row["passed"]]


def test_the_cage_has_the_holes_of_the_drawings(letdown):
    stages = design_view(letdown, {}, "si", None)["cage"]["stages"]
    assert [len(stage["holes"]) for stage in stages] == letdown.trim.stage_holes
    assert 2e-3 * max(stage["outer"] for stage in stages) == pytest.approx(letdown.trim.outer_diameter_m)


@pytest.fixture(scope="module")
def station():
    """A design that lists alternatives."""
    return trimsizer.size(trimsizer.load_case(ROOT / "cases" / "enquiries" / "city_gate.yaml"), "orifice")


def test_each_alternative_is_adopted_whole_and_its_form_rates_the_same_valve(runs, station):
    trimsizer.write_run(station, runs.root / "first", formats=[])
    view = open_run(runs, "first", "si", None)["view"]
    others = [each for each in station.alternatives if not each.chosen]
    assert others
    for listed in others:
        run = adopt_alternative(runs, "first", listed.label, view["alternatives_digest"], "si")
        assert whole_valve(trimsizer.load_result(runs.root / run)) == listed_valve(listed)
        opened = open_run(runs, run, "si", None)
        assert (opened["follows"], opened["adopted"]) == ("first", listed.label)
        assert preview(runs, opened["form"], "si")["figures"] == opened["view"]["figures"]


def test_an_unknown_letter_or_a_replaced_run_is_not_adopted(runs, station):
    trimsizer.write_run(station, runs.root / "first", formats=[])
    digest = open_run(runs, "first", "si", None)["view"]["alternatives_digest"]
    with pytest.raises(trimsizer.CaseError, match="B"):
        adopt_alternative(runs, "first", "Z", digest, "si")
    replaced = station.model_copy(update={"alternatives": station.alternatives[:1]})
    trimsizer.write_run(replaced, runs.root / "first", formats=[])
    with pytest.raises(RefusalError, match="has changed"):
        adopt_alternative(runs, "first", "B", digest, "si")
    assert [path.name for path in runs.root.iterdir()] == ["first"]


def test_a_design_that_fails_names_its_remedy_and_its_alternatives_can_be_adopted(runs):
    design = trimsizer.size(case("letdown", limits={"max_stages": 3}), "orifice")
    trimsizer.write_run(design, runs.root / "first", formats=[])
    view = open_run(runs, "first", "si", None)["view"]
    assert (view["tone"], "“Maximum number of stages”" in dict(view["notes"])["Remedy"]) == ("bad", True)
    remedy = next(each for each in view["alternatives"] if each["stages"] > 3)
    run = adopt_alternative(runs, "first", remedy["letter"], view["alternatives_digest"], "si")
    rated = preview(runs, open_run(runs, run, "si", None)["form"], "si")
    assert rated["figures"]["Holes"] == f"{remedy['holes']:,}"
    assert {row["name"] for row in rated["constraints"] if not row["passed"]} <= {"stages"}
