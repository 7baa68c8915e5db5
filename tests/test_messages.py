"""A message keeps its quantities and case keys as data, and each reader gets them worded for that reader."""

import ast
import gzip
import json
import pickle
import re

import pytest

import trimsizer
from support import ROOT, TWO_STAGES
from trimsizer.case.own_units import OwnUnits
from trimsizer.design import Check, PlatesStudyRecord, VerdictParts, VerificationRecord
from trimsizer.report.design import words
from trimsizer.report.design.summary import summary_rows
from trimsizer.report.layout.units import SI, US
from trimsizer.verification.driver import with_findings
from trimsizer_solvers.messages import Template

FORMAT_1 = ROOT / "tests" / "data" / "format_1"
KEY = re.compile(r"\b(gas|service|site|trim|valve|pipe|downstream|limits|noise|cfd|data_sheet)\.[a-z{]|\(--[a-z]")
FIGURE = re.compile(r"[\d}] (mm|bar|MPa|kPa|°C|kg/s|kN)\b")
TOO_WIDE = Template("The bore is {:.0f mm}[ (raise {} to {:g mm})].").format(0.2541, "limits.inner_diameter", 0.254)


@pytest.fixture(scope="module")
def design():
    return trimsizer.rate(trimsizer.load_case(TWO_STAGES))


def reopened(design, *left_out):
    return trimsizer.Design.model_validate_json(design.model_dump_json(exclude=set(left_out)))


def every_sentence(design):
    chosen = [text for each in design.chosen for text in (each.value, each.reason)]
    labels = [each.label for each in design.sensitivity]
    return [design.verdict, *design.advice, *design.warnings, *design.assumptions, *chosen, *labels]


@pytest.mark.parametrize(
    ("units", "for_customer", "expected"),
    [
        (SI, False, "The bore is 254 mm (raise limits.inner_diameter to 254 mm)."),
        (SI, True, "The bore is 254 mm."),
        (US, False, "The bore is 254 mm (10 in) (raise limits.inner_diameter to 254 mm (10 in))."),
        (US, True, "The bore is 254 mm (10 in)."),
    ],
)
def test_a_message_is_worded_for_its_reader(units, for_customer, expected):
    assert units.worded(TOO_WIDE, for_customer) == expected


def test_a_message_keeps_its_parts_inside_another_and_in_another_process():
    longer = "So, " + Template("; ").join([Template("{:uncapitalised}").format(TOO_WIDE), "sorry"]) + "."
    assert US.worded(pickle.loads(pickle.dumps(longer)), for_customer=True) == "So, the bore is 254 mm (10 in).; sorry."


def test_the_users_own_words_are_never_converted_or_dropped():
    name = "5 bar {start} [ (pipe.wall)] (A--B)"
    message = Template("At the pressures of {} it is {:g mm}.").format(name, 0.254)
    assert US.worded(message, for_customer=True) == f"At the pressures of {name} it is 254 mm (10 in)."


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("bar(g)", "20 bar(g) (304.77 psia)"), ("MPa", "2.1013 MPa (304.77 psia)"), ("psia", "304.77 psia")],
)
def test_a_pressure_in_the_users_unit_is_converted_from_its_absolute_value(unit, expected):
    assert US.worded(OwnUnits(unit).pressure(21.01325e5)) == expected  # 14.50377 psi to the bar


def test_a_pressure_drop_is_not_absolute(design):
    for result in (design, reopened(design, "messages")):
        assert re.search(r"shut-off pressure drop [\d.]+ bar \(\d+ psi\)", dict(summary_rows(result, US))["Assumed"])


def test_the_lists_of_a_result_are_plain_strings(design):
    assert {type(text) for text in (design.verdict, *design.warnings, *design.advice, *design.assumptions)} == {str}
    assert reopened(design) == design


def test_a_result_without_its_messages_reads_the_same(design):
    new, old = (words.for_customer(each, US, every_sentence(each)) for each in (design, reopened(design, "messages")))
    assert old == new != every_sentence(design)


@pytest.mark.parametrize("name", ["verified", "plates_to_atmosphere", "cv", "noise", "lpg_as_gas", "misspelt_gas"])
def test_an_old_result_gives_a_customer_no_key_and_every_figure_in_us_units(name):
    design = trimsizer.Design.model_validate_json(gzip.decompress((FORMAT_1 / f"{name}.json.gz").read_bytes()))
    assert words.sentences(design, SI, every_sentence(design)) == every_sentence(design)
    text = " ".join(words.for_customer(design, US, every_sentence(design)))
    assert not KEY.search(text)
    assert not re.search(rf"{FIGURE.pattern}(?!( absolute)? \(-?\d)", text)


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ("Use butt-welding ends (data_sheet.ends).", "Use butt-welding ends."),
        ("It was ignored (valve.last_stage). Model more (--pipe-length).", "It was ignored. Model more."),
        ("Check limits.stress (at 20 °C).", "Check the allowable stress (at 20 °C (68.0 °F))."),
        ("Size it with a larger limits.margin.", "Size it with a larger flow margin."),
        ("It condenses at 20 bar(g).", "It condenses at 20 bar(g)."),
        ("It is at 0.5 bar absolute.", "It is at 0.5 bar absolute (7.2519 psia)."),
        ("At 5 bar: a 254 mm outlet.", "At 5 bar: a 254 mm (10 in) outlet."),
    ],
)
def test_an_old_sentence_is_taken_apart(stored, expected):
    result = json.loads((FORMAT_1 / "result.json").read_bytes()) | {"warnings": [stored]}
    result["points"][0]["name"] = "At 5 bar"
    assert words.for_customer(trimsizer.Design.model_validate(result), US, [stored]) == [expected]


def test_the_messages_of_a_verification_are_stored_with_it(design):
    changes = {"verdict": TOO_WIDE, "verdict_parts": VerdictParts(opening=TOO_WIDE)}
    design = reopened(design.model_copy(update=changes | {"messages": {TOO_WIDE: TOO_WIDE.parts}}))
    study = PlatesStudyRecord(
        point=design.points[0].name,
        solver="OpenFOAM",
        cfd_solves=1,
        checks=[Check(name="mach", title="stage Mach number", value=1.1, limit=0.95, passed=False)],
        warnings=[Template("Model {:g mm} more[ (--pipe-length)].").format(0.254)],
        plates=[],
        valve_outlet_pressure_pa=1e5,
    )
    verified = reopened(with_findings(design, VerificationRecord(passed=False, plates=study)))
    again = reopened(with_findings(verified, VerificationRecord(passed=True)))
    for each in (verified, again):
        assert words.for_customer(each, US, each.warnings[-1:]) == ["Model 254 mm (10 in) more."]
        assert "CFD of the plates: stage Mach number. The bore is 254 mm." in words.customer_verdict(each)
        assert each.unverified() == design


def sentences_in(tree):
    """Each string of a module that has a space, but for docstrings, templates and the messages of exceptions."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.JoinedStr):
            yield "".join(
                getattr(each, "value", "") if isinstance(each, ast.Constant) else "{}" for each in node.values
            )
        elif isinstance(node, ast.Constant):
            if isinstance(node.value, str) and " " in node.value and not isinstance(tree, ast.Expr):
                yield node.value
        elif not (isinstance(node, ast.Raise) or getattr(getattr(node, "func", None), "id", "") == "Template"):
            yield from sentences_in(node)


def test_no_sentence_of_a_result_has_a_key_or_a_figure_outside_a_template():
    folders = "results", "rating", "kinds", "bodies", "fluids", "catalogue"
    files = [file for folder in folders for file in (ROOT / "trimsizer" / folder).rglob("*.py")]
    files += [ROOT / "trimsizer" / "sizing" / "what_if" / name for name in ("likely.py", "split_range.py")]
    found = [text for file in files for text in sentences_in(ast.parse(file.read_bytes()))]
    plain = [text for text in found if KEY.search(text) or FIGURE.search(text) or text.endswith(" ({}).")]
    assert [text for text in plain if text[0].isupper() or "(" in text] == []
