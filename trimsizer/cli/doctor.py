"""The `doctor` command, which checks each part of the installation."""

import json
import platform
import shutil
import tempfile
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import typer

import trimsizer
from trimsizer.cli.terminal import print_rows
from trimsizer_solvers.coolprop_library import load_coolprop

# Module, what it is for, and whether every run needs it.
_LIBRARIES = (
    ("numpy", "numerics", True),
    ("scipy.optimize", "numerics", True),
    ("pydantic", "case and result files", True),
    ("ruamel.yaml", "case files", True),
    ("pint", "units", True),
    ("jinja2", "reports", True),
    ("matplotlib.figure", "reports", True),
    ("typst", "PDF reports", True),
    ("openpyxl", "reading workbooks", True),
    ("xlsxwriter", "data sheets", True),
    ("CoolProp", "named gases and mixtures", False),
    ("meshio", "mesh and field files", False),
    ("foamlib", "OpenFOAM's files", False),
    ("ansys.fluent.core", "Fluent", False),
)
_PACKAGES = {"ruamel.yaml": "ruamel.yaml", "ansys.fluent.core": "ansys-fluent-core"}
_TEST_STAGE = {
    "gas": {"molar_mass": "28.013 kg/kmol", "gamma": 1.4},
    "service": {"inlet_pressure": "6 bar", "inlet_temperature": "300 K", "outlet_pressure": "4.5 bar"},
    "trim": {"bores": ["8 mm"], "wall": "8 mm", "cells_around": 20, "rows": 4, "shape": "planar"},
    "cfd": {"mesh": "coarse", "timeout": "15 min"},
}
FLOW_TOLERANCE, MACH_TOLERANCE = 0.08, 0.1  # the 1-D model's typical error, plus an allowance for the coarse mesh


class Finding(NamedTuple):
    name: str
    works: bool
    needed: bool
    detail: str


def examine() -> list[Finding]:
    return [
        _python(),
        *(_library(*library) for library in _LIBRARIES),
        _gmsh(),
        *map(_solver, ("orifice", "openfoam")),
        _fluent(),
    ]


def prove(name: str, folder: Path) -> list[Finding]:
    """Solve the test stage without the cache, on the cores of a real run, and save a transcript for bug reports."""
    from trimsizer.folders.output import save_file

    folder.mkdir(parents=True, exist_ok=True)
    cache = Path(tempfile.mkdtemp(prefix=f"{name}-", dir=folder))
    findings = [_python(), *(_library(*library) for library in _LIBRARIES), _test_stage(name, cache, needed=True)]
    parts = [f"trimsizer {version('trimsizer')}", *(f"{f.name}: {f.works}: {f.detail}" for f in findings)]
    for path in sorted(path for pattern in ("log", "*.trn") for path in cache.glob(f"*/attempt_*/{pattern}")):
        parts += [f"\n===== {path.relative_to(cache)}", path.read_text(encoding="utf-8", errors="replace")]
    written = save_file(folder / f"{name}_transcript.txt", "\n".join(parts) + "\n")
    with suppress(OSError):
        cache.rmdir()
    advice = ""
    if not findings[-1].works:
        advice = ". Please send us this file. Note that it contains this machine's name and folder paths"
    return [findings[-1], Finding("transcript", True, False, f"{written}{advice}")]


def _python() -> Finding:
    return Finding("Python", True, True, f"{platform.python_version()} on {platform.system()}")


def print_findings(findings: list[Finding], as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps([finding._asdict() for finding in findings], indent=2))
        return
    rows = [(f.name, _status(f) + f.detail) for f in findings]
    print_rows(f"trimsizer {version('trimsizer')}", "bold", rows)


def _status(finding: Finding) -> str:
    if finding.name == "transcript" or "not tried" in finding.detail:
        return ""
    return "works: " if finding.works else "FAILED: " if finding.needed else "NOT AVAILABLE: "


def _library(module: str, job: str, needed: bool) -> Finding:
    package = _PACKAGES.get(module) or module.split(".")[0]
    try:
        if module == "CoolProp":
            load_coolprop()  # which keeps its notice about superancillaries off our output
        import_module(module)
        return Finding(package, True, needed, f"{version(package)}, for {job}")
    except Exception as error:  # a broken binary can raise anything
        return Finding(package, False, needed, f"{error}. For {job}, run: pip install --force-reinstall {package}")


def _gmsh() -> Finding:
    try:
        from trimsizer_geometry import Trim
        from trimsizer_geometry.cell import Cell
        from trimsizer_geometry.solid import build_solid

        solid = build_solid(Cell(Trim((0.008,), 20, 2, wall=0.008, gap=0.004)))
    except Exception as error:
        return Finding("gmsh", False, False, str(error))
    return Finding("gmsh", True, False, f"{solid.gmsh_version}, for the cell's solid")


def _fluent() -> Finding:
    """Look for Fluent without starting it, which would take minutes and a licence."""
    from trimsizer_solvers.fluent.installation import dotted, find_installation

    try:
        found = find_installation()
    except trimsizer.SolverError as error:
        return Finding("fluent", False, False, str(error))
    which = f"release {dotted(found.release)} in {found.program}" if found.release else f"the session of {found.server}"
    if found.mode == "journal":
        which += ", to be run from a journal,"
    return Finding("fluent", True, False, f"{which} was found, but not tried. Run `trimsizer doctor --solver fluent`.")


def _solver(name: str) -> Finding:
    cache = Path(tempfile.mkdtemp(prefix="trimsizer-doctor-"))
    finding = _test_stage(name, cache, needed=name == "orifice")
    if finding.works or not any(cache.iterdir()):  # keep any log that the error message refers to
        shutil.rmtree(cache)
    return finding


def _test_stage(name: str, cache: Path, needed: bool) -> Finding:
    try:
        design = trimsizer.rate(trimsizer.load_case(_TEST_STAGE), name, cache=cache)
    except Exception as error:
        return Finding(name, False, needed, str(error))
    point = design.points[0]
    flow, mach = point.cell_mass_flow_kg_s or 0.0, point.stages[0].mach
    detail = f"a test stage passed {flow:.4f} kg/s per cell at Mach {mach:.2f}"
    if not (point.cfd and design.solver):
        return Finding(name, True, needed, detail)
    model = point.cfd.one_d
    agrees = (
        abs(flow / model.cell_mass_flow_kg_s - 1) <= FLOW_TOLERANCE
        and abs(mach - model.stages[0].mach) <= MACH_TOLERANCE
    )
    detail += f", against {model.cell_mass_flow_kg_s:.4f} kg/s at Mach {model.stages[0].mach:.2f} in the 1-D model"
    if not agrees:
        detail += f". They should agree within {FLOW_TOLERANCE:.0%} in flow and {MACH_TOLERANCE} in Mach number"
    return Finding(name, agrees, needed, f"{design.solver.description}: {detail}")
