"""Solve the periodic cells of ten designs on all three meshes, for the mesh errors that a design by CFD allows for.

The designs are rows of sectors.csv. A limit applies to the fastest stage, so it is the highest Mach number and the
highest choking ratio that are compared. Each bound is twice the root mean square of the differences from the fine mesh.
"""

from pathlib import Path
from typing import Any

from results_table import ResultsTable, campaign_options, chosen, root_mean_square
from trimsizer.calibration.cells import read_cells
from trimsizer.case.model import Point
from trimsizer_geometry import Trim
from trimsizer_solvers.cfd.accuracy import CfdError
from trimsizer_solvers.cfd.solver import CfdSolver
from trimsizer_solvers.network.adjustment import solved_choking_ratio
from trimsizer_solvers.openfoam import find_backend
from trimsizer_solvers.protocol import CfdSettings

TABLE = ResultsTable("grid_spread")
DESIGNS = [f"design {number:02}" for number in (8, 9, 10, 14, 15, 21, 28, 30, 34, 37)]


def solved_row(name: str, trim: Trim, point: Point, cache: Path) -> dict[str, Any]:
    solver = CfdSolver(find_backend(), CfdSettings(cache=cache))
    row: dict[str, Any] = {"name": name}
    for level in ("coarse", "medium", "fine"):
        flow = solver.on_mesh(level).solve(trim, point.gas, point.conditions)
        row[f"{level}_flow"] = f"{flow.cell_mass_flow:.5g}"
        row[f"{level}_mach"] = round(max(stage.mach for stage in flow.stages), 4)
        row[f"{level}_choking_ratio"] = round(max(solved_choking_ratio(each, point.stream) for each in flow.stages), 4)
    return row


def mesh_error(level: str) -> CfdError:
    def bound(key: str, is_relative: bool) -> float:
        pairs = zip(TABLE.column(f"{level}_{key}"), TABLE.column(f"fine_{key}"), strict=True)
        return round(2 * root_mean_square([(fine - own) / (own if is_relative else 1) for own, fine in pairs]), 3)

    return CfdError(bound("flow", True), bound("mach", False), bound("choking_ratio", True))


def main() -> None:
    options = campaign_options(__doc__)
    cells = {cell.name: cell for cell in read_cells([Path(__file__).with_name("sectors.csv")])}
    for name in chosen(DESIGNS, options.only):
        TABLE.store(solved_row(name, cells[name].trim, cells[name].point, options.cache), options.cache)
    for level in ("coarse", "medium"):
        print(level, mesh_error(level))


if __name__ == "__main__":
    main()
