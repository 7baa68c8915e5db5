"""The fluid in a cell or in a valve's sector as a solid, built by gmsh.

gmsh runs in a child process, because it cannot run in a thread, ignores Ctrl-C, and may fail to load.
"""

import json
import os
import platform
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from trimsizer_geometry.cell import Cell
from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.user_tools import installed_prefix
from trimsizer_geometry.valve import Valve

TIME_ALLOWED = 600.0  # s; a cell takes a few
NO_GMSH = 4  # the child's exit code


class Solid(NamedTuple):
    volume: float
    gmsh_version: str


def build_solid(cell: Cell, quarters: int = 1, step: Path | None = None, baffles: bool = False) -> Solid:
    """Measure the solid, and write it as STEP, in millimetres, if asked. Raises MeshError."""
    return _built("cell", {"trim": asdict(cell.trim), "quarters": quarters, "baffles": baffles}, step)


def build_valve(valve: Valve, step: Path | None = None) -> Solid:
    """The same as `build_solid`, for the valve's thinnest symmetric sector."""
    return _built("sector", asdict(valve), step, TIME_ALLOWED * max(valve.trim.rows * valve.trim.stages / 100, 1))


def _built(kind: str, dimensions: dict[str, Any], step: Path | None, seconds: float = TIME_ALLOWED) -> Solid:
    order = {"kind": kind, "dimensions": dimensions, "step": step and str(step)}
    try:
        child = _run_child(order, seconds, {})
        if child.returncode == NO_GMSH and (prefix := installed_prefix()):  # the system's own libraries come first
            folders = filter(None, [str(prefix / "lib"), os.environ.get("LD_LIBRARY_PATH")])
            child = _run_child(order, seconds, {"LD_LIBRARY_PATH": os.pathsep.join(folders)})
    except subprocess.TimeoutExpired:
        raise MeshError(f"gmsh did not build the {kind} in {seconds:g} s. Please report the case.") from None
    if child.returncode == 0:
        return Solid(*json.loads(child.stdout.splitlines()[-1]))
    cause = (child.stderr.strip().splitlines() or [f"it ended with code {child.returncode}"])[-1]
    if child.returncode == NO_GMSH:
        raise MeshError(f"gmsh does not load: {cause}. {_how_to_get_gmsh()}")
    raise MeshError(f"gmsh could not build the {kind}: {cause}. Please report the case.")


def _run_child(order: dict[str, Any], seconds: float, variables: dict[str, str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [sys.executable, "-P", "-m", "trimsizer_geometry.solid"],
        input=json.dumps(order),
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=seconds,
    )


def _how_to_get_gmsh() -> str:
    if platform.system() != "Linux":
        return "Run `pip install --force-reinstall gmsh`."
    if platform.machine() != "x86_64":
        return (
            f"pip has no gmsh for Linux on {platform.machine()}. Install your distribution's (`apt-get install"
            " python3-gmsh`), and make the virtual environment with --system-site-packages."
        )
    return (
        "If a system library is missing, run `trimsizer install openfoam`, which installs them all and needs no "
        "root. Otherwise run `pip install --force-reinstall gmsh`."
    )
