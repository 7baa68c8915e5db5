import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import trimsizer
from support import CASES, listed_valve, visible_files, whole_valve
from trimsizer.cli.starter import example_command
from trimsizer.commands.examples import examples

LETDOWN, STARTER = CASES / "letdown.yaml", CASES / "starter.yaml"


def edited(old, new):
    Path("case.yaml").write_text(LETDOWN.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return "case.yaml"


@pytest.mark.parametrize("name", examples())
def test_each_example_runs_from_init(cli, name):
    assert cli("init", "--example", name).exit_code == 0
    command = example_command(Path("case.yaml").read_text(encoding="utf-8")).replace("FILE", "case.yaml").split()
    if command[0] == "batch":
        words = (CASES / "letdown.yaml" if word == "CASES" else word for word in command)
        assert cli(*words, "--dry-run").exit_code == 0
        return
    result = cli(*command, "--out", "run", "--json", "--formats", "html")
    assert result.exit_code == (name in ("too_small", "published_trim"))
    assert json.loads(result.stdout) == json.loads(Path("run/result.json").read_text())
    assert "</html>" in Path("run/report.html").read_text(encoding="utf-8")


def test_size_then_report(cli):
    result = cli("size", edited("95 kg/s", "5 kg/s"))
    assert result.exit_code == 0
    assert "1-D orifice model" in result.stderr
    assert "32 to 3 bar absolute" in result.stdout
    first = visible_files("runs/case")
    assert {name.partition(".")[2] for name in first} == {"json", "html", "pdf", "csv", "xlsx", "step", "dxf"}
    for name in first.keys() - {"result.json"}:
        Path("runs/case", name).unlink()
    assert cli("report", "runs/case").exit_code == 0
    again = visible_files("runs/case")
    assert again.keys() == first.keys()
    assert all(again[name] == first[name] for name in first if not name.endswith(("xlsx", "dxf")))  # those hold dates


def test_an_alternative_is_exactly_the_listed_valve(cli, starter):
    listed = next(each for each in starter.alternatives if each.label == "B")
    done = cli("size", STARTER, "--alternative", "b", "--formats", "json")
    assert done.exit_code == (1 if listed.faults else 0)
    assert whole_valve(trimsizer.load_result("runs/starter")) == listed_valve(listed) != whole_valve(starter)


def test_an_unknown_alternative_is_refused_with_the_letters_that_there_are(cli):
    refused = cli("size", STARTER, "--alternative", "Z", "--formats", "json")
    assert (refused.exit_code, Path("runs").exists()) == (2, False)
    assert re.search(r"\bB\b", refused.stderr)


@pytest.mark.parametrize(("keys", "words"), [("auto", "flow to open (outward)"), ("inward", "flow to close (inward)")])
def test_the_summary_names_the_direction(cli, keys, words):
    summary = cli("size", edited("direction: inward", f"direction: {keys}"), "--formats", "json").stdout
    assert words in re.search(r"Trim +(.*)", summary)[1]


def test_the_summary_echoes_a_volume_flow_as_mass(cli):
    summary = cli("size", edited("95 kg/s", "600000 Nm3/h"), "--formats", "json").stdout
    assert re.search(r"Flow +600000 Nm3/h\n +Mass flow +87 kg/s", summary)
    assert "Nm3/h: normal volume, at 0 °C" in summary


def test_an_unmet_limit_exits_1_with_the_best_attempt_written(cli):
    result = cli("size", edited("mach: 0.95", "max_stages: 2"), "--out", "run", "--formats", "html")
    assert result.exit_code == 1
    assert "limits.max_stages" in result.stdout
    assert visible_files("run").keys() == {"result.json", "report.html"}


def test_failures_leave_an_earlier_run_alone(cli):
    cli("size", LETDOWN, "--out", "run", "--formats", "csv")
    before = visible_files("run")
    for words, code, message in [
        (["size", edited("32 bar", "464 psi")], 2, "case.yaml:9  service.inlet_pressure"),
        (["rate", LETDOWN], 2, "trim.bores"),
        (["size", LETDOWN, "--formats", "docx"], 2, "docx"),
        (["size", LETDOWN, "--solver", "fluent"], 3, "Fluent was not found"),
    ]:
        result = cli(*words, "--out", "run", "--json")
        assert (result.exit_code, result.stdout) == (code, "")
        assert message in result.stderr
        assert visible_files("run") == before


def test_a_folder_that_cannot_be_written(cli):
    Path("taken").write_text("")
    result = cli("size", LETDOWN, "--out", "taken", "--formats", "json")
    assert result.exit_code == 2
    assert "cannot be written" in result.stderr


def test_init_never_replaces_a_case(cli):
    Path("case.yaml").write_text("mine")
    assert cli("init").exit_code == 2
    assert Path("case.yaml").read_text() == "mine"
    assert cli("init", "plant/valve.yaml").exit_code == 0
    assert Path("plant/trimsizer.schema.json").read_text() == cli("schema").stdout


def test_doctor():
    """In a process of its own, where CoolProp has yet to load and would print a notice."""
    result = subprocess.run([sys.executable, "-m", "trimsizer", "doctor", "--json"], capture_output=True)
    works = {finding["name"]: finding["works"] for finding in json.loads(result.stdout)}
    assert (result.returncode, works["orifice"], works["CoolProp"], works["fluent"]) == (0, True, True, False)


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "trimsizer", "--help"]
    imported = set(re.findall(r"\| +(\w+)", subprocess.run(command, capture_output=True, text=True, check=True).stderr))
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "matplotlib", "pandas", "pint", "pydantic", "CoolProp"}


def test_a_console_in_a_legacy_code_page():
    command = [sys.executable, "-m", "trimsizer", "noise", str(CASES / "iec_example_1.yaml")]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True)
    assert b"91.7 dBA" in done.stdout


def test_a_case_in_a_windows_code_page_keeps_its_name(cli):
    text = (CASES / "iec_example_1.yaml").read_text().replace("name: IEC", "name: Düse")
    Path("case.yaml").write_text(text, encoding="cp1252")
    result = cli("noise", "case.yaml")
    assert result.stdout.startswith("Düse")
