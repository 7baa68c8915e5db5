"""What a stored result gains as it is loaded. The old files are those of tests/data/format_1."""

import gzip
import json
import re

import pytest

import trimsizer
from support import ROOT, TWO_STAGES
from trimsizer.design.migration import migrated
from trimsizer.design.verdicts import design_verdict
from trimsizer.report.design.summary import summary_rows
from trimsizer.results.flow_records import trim_record

FORMAT_1 = ROOT / "tests" / "data" / "format_1"
NAMES = ["result", "verified", "plates_to_atmosphere", "cv", "noise"]


def stored(name):
    if name == "result":
        return json.loads((FORMAT_1 / "result.json").read_bytes())
    return json.loads(gzip.decompress((FORMAT_1 / f"{name}.json.gz").read_bytes()))


def loaded(name, **changes):
    return trimsizer.Design.model_validate(stored(name) | changes)


def test_a_current_result_passes_through_unchanged():
    current = trimsizer.rate(trimsizer.load_case(TWO_STAGES)).model_dump(mode="json")
    assert migrated(current) == current


@pytest.mark.parametrize("name", NAMES)
def test_a_result_that_is_saved_again_is_not_changed_again(name):
    saved = loaded(name).model_dump(mode="json")
    assert migrated(saved) == saved


def test_an_old_trim_gets_the_lists_that_its_geometry_gives():
    design = loaded("result")
    keys = {"stage_holes", "total_holes", "holes_per_row", "walls_m", "gaps_m", "inlet", "pitch_ratio"}
    for trim in (design.trim, *(each.trim for each in design.alternatives)):
        assert trim.model_dump(include=keys) == trim_record(trim.geometry()).model_dump(include=keys)
        assert trim.geometry().outer_diameter == pytest.approx(trim.outer_diameter_m)


def test_keys_that_were_saved_again_as_null_are_filled():
    trim = stored("result")["trim"] | {"total_holes": None, "stage_holes": [], "inlet": None, "pitch_ratio": None}
    assert loaded("result", trim=trim).trim == loaded("result").trim


def test_old_checks_get_titles():
    design = loaded("verified")
    checks = [*design.checks, *design.screenings, *design.verification.sector.checks]
    assert [check.name for check in checks if "_" in check.shown_title] == []


def test_an_old_case_is_given_as_a_user_would_type_it():
    design = loaded("result")
    assert design.case_as_typed["service"][0]["inlet_pressure"] == "56.01325 bara"
    assert loaded("result", report_units="us").case_as_typed["service"][0]["inlet_temperature"] == "104 °F"
    typed, resolved = (trimsizer.load_case(tree).points[0] for tree in (design.case_as_typed, design.case))
    assert typed.conditions.inlet_pressure == pytest.approx(resolved.conditions.inlet_pressure)
    assert typed.flow == pytest.approx(resolved.flow)


def test_the_chosen_valve_is_a_and_the_others_follow_in_order():
    old = stored("result")
    way = {"title": "insulation", "keys": {"pipe.insulation": "C"}, "plate_holes": [], "total_dba": 80.0}
    design = loaded("result", ways=[way | {"trim": old["trim"], "piping": old["piping"]}])
    assert [each.label for each in (*design.alternatives, *design.ways)] == list("BACDEFGH")
    rows = dict(summary_rows(design))
    assert re.findall(r"\b[A-Z](?=: )", f"{rows['Alternatives']} {rows['Quieter']}") == list("BCDEFGH")
    assert rows["Alternatives"].endswith("take one with --alternative B")


def test_alternatives_get_the_plates_of_the_design():
    design = loaded("plates_to_atmosphere")
    assert len(design.plates) == 1
    assert [each.plates for each in design.alternatives] == [design.plates] * 3
    assert design.alternatives[0].body_nps == design.body.size_nps


@pytest.mark.parametrize(
    ("verdict", "opening", "notes"),
    [
        ("Every limit is met.", None, []),
        ("Every limit is met. No noise limit was set.", None, ["No noise limit was set."]),
        ("The required limits are met. Advisory checks not passed: a, b. A caveat.", None, ["A caveat."]),
        (
            "No trim of 2.5 mm holes fits. Try more. Limits not met: flow.",
            "No trim of 2.5 mm holes fits. Try more.",
            [],
        ),
    ],
)
def test_an_old_verdict_is_taken_apart(verdict, opening, notes):
    parts = loaded("result", verdict=verdict).verdict_parts
    assert (parts.opening, parts.notes) == (opening, notes)


@pytest.mark.parametrize("name", ["plates_to_atmosphere", "cv", "noise"])
def test_the_parts_of_an_old_verdict_give_it_again(name):
    design = loaded(name)
    assert design_verdict(design.checks, design.screenings, design.verdict_parts) == design.verdict


@pytest.mark.parametrize("damage", [{"trim": {"rows": 3}}, {"checks": 7}, {"verdict": None}, {"alternatives": [1]}])
def test_a_damaged_result_is_refused_by_its_key(tmp_path, damage):
    (tmp_path / "result.json").write_text(json.dumps(stored("result") | damage))
    with pytest.raises(trimsizer.CaseError) as refusal:
        trimsizer.load_result(tmp_path)
    assert {fault.key[0] for fault in refusal.value.faults} == damage.keys()
