"""Our CFD, as whole processes with their meshing and reports, against the plain recipe."""

import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from evidence.table import recorded
from timing import Measure, plain_recipe, python


def _timed(command: str, case: Path, folder: Path) -> tuple[float, Any]:
    start = time.perf_counter()
    printed = python("-m", "trimsizer", command, str(case), "--solver", "openfoam", "--out", str(folder), "--json")
    return time.perf_counter() - start, json.loads(printed)


def cfd() -> Iterator[Measure]:
    converged = recorded("published_grid", "grid/cell_mass_flow_kg_s/extrapolated")
    with tempfile.TemporaryDirectory() as place:
        plain = plain_recipe.solve(Path(place, "plain"))
        plain_error = 100 * abs(plain.cell_mass_flow / converged - 1)
        yield Measure(f"the plain recipe, on {plain.cells:,} cells", plain.seconds, "s")
        yield Measure("  its flow, off the grid study's", plain_error, "%")
        one_core = Path(place, "one_core.yaml")
        one_core.write_text(plain_recipe.CASE.read_text(encoding="utf-8") + "cfd: {cores: 1}\n", encoding="utf-8")
        for cores, case in (("all cores", plain_recipe.CASE), ("one core", one_core)):
            seconds, result = _timed("rate", case, Path(place, cores))
            error = 100 * abs(result["points"][0]["cell_mass_flow_kg_s"] / converged - 1)
            yield Measure(f"rate the published trim, on {cores}", seconds, "s")
            yield Measure("  faster than the plain recipe", plain.seconds / seconds, "×", least=8)
            yield Measure("  its flow, off the grid study's", error, "%", most=plain_error)
