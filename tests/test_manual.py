"""The examples of the README and of docs/, as they are printed."""

import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
import typer

import trimsizer
from support import CASES, ROOT
from trimsizer.case.document import parse_document
from trimsizer.cli import app

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
# On these pages the first YAML block is saved under this name, and the first text block quotes what sizing it prints.
WORKED_EXAMPLES = {"README.md": "case.yaml", "tutorial.md": "antisurge.yaml"}
# These are only parsed here. Other tests run them on smaller cases.
NEEDS_A_SOLVER = re.compile(
    r"--solver (openfoam|fluent)(?!.*--out cell)|^trimsizer (serve|verify|calibrate|doctor|install|batch collect)"
)
# What a page sizes when it speaks of the reader's own case.yaml. One duty and few holes keep it quick.
SMALL_CASE = """
gas: {molar_mass: 29 g/mol, gamma: 1.4}
service: {inlet_pressure: 10 bar, inlet_temperature: 20 degC, outlet_pressure: 5 bar, flow: 1 kg/s}
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    return re.findall(r"^trimsizer .*", "".join(blocks(page, "sh")), re.MULTILINE)


@pytest.fixture
def checkout(cli):
    """What the manual takes the reader to have."""
    shutil.copytree(CASES, "cases")
    shutil.copytree(ROOT / "workflows" / "examples", "workflows/examples")
    Path("case.yaml").write_text(SMALL_CASE, encoding="utf-8")
    book = openpyxl.Workbook()
    for row in (["name", "service.flow [kg/s]"], ["FV-1", 2]):
        book.active.append(row)
    book.save("list.xlsx")


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.stem)
def test_commands(page, cli, checkout, request):
    if case := WORKED_EXAMPLES.get(page.name):
        Path(case).write_text(blocks(page, "yaml")[0], encoding="utf-8")
        assert f"trimsizer size {case}" in commands(page)
    for line in commands(page):
        words = shlex.split(line, comments=True)[1:]
        if NEEDS_A_SOLVER.search(line):
            command = typer.main.get_command(app)
            while hasattr(command, "commands"):
                command = command.commands[words.pop(0)]
            assert command.make_context("trimsizer", words).params
            continue
        if words[0] == "mesh":
            request.getfixturevalue("gmsh_loads")
        result = cli(*words)
        assert result.exit_code == 0, line
        if words == ["size", case]:
            printed = " ".join(result.stdout.split())
            for quoted in blocks(page, "text")[0].splitlines():
                assert " ".join(quoted.split()) in printed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.stem)
def test_python(page, checkout, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
        assert capsys.readouterr().out


@pytest.mark.parametrize("page", [page for page in PAGES if page.parent.name == "how-to"], ids=lambda page: page.stem)
def test_the_how_to_pages_keys_can_be_added_to_the_readmes_case(page):
    base = parse_document(blocks(PAGES[0], "yaml")[0], "README")[0]
    for block in blocks(page, "yaml"):
        case = trimsizer.load_case(
            base | parse_document(block, page.name)[0], command="rate" if "bores" in block else "size"
        )
        assert not case.warnings


def test_the_sweep_and_the_flow_test(cli, checkout):
    Path("cases/sweep.yaml").write_text(blocks(ROOT / "docs" / "batches.md", "yaml")[0], encoding="utf-8")
    assert cli("batch", "run", "cases/sweep.yaml", "--dry-run").exit_code == 0
    Path("cases/rig/test.yaml").write_text(blocks(ROOT / "docs" / "flow-tests.md", "yaml")[0], encoding="utf-8")
    assert trimsizer.reduce_test("cases/rig/test.yaml").passed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], anchor
