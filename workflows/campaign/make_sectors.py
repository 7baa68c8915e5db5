"""Solve the seeded valves to which the body's constants are fitted, and print their table.

python workflows/campaign/make_sectors.py [CACHE] > workflows/campaign/sectors.csv

Each valve is solved as a sector and as a periodic cell, on the coarse mesh. The first are drawn at random. The rest are
what `size` designs for seeded duties, so they change with the search, and have short sectors. A valve that does not
converge within ten minutes is reported and left out. Solutions are cached, so a second run resumes the first.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.stats import qmc

from make_cells import GASES
from make_duties import seeded_duties
from trimsizer import load_case
from trimsizer.calibration.cells import SolvedCell, cells_csv
from trimsizer.calibration.sectors import solved_sector
from trimsizer.case.model import Case, Point
from trimsizer.sizing.cfd.problems import at_the_cage, short_sector
from trimsizer.sizing.cfd.settings import cfd_settings
from trimsizer.sizing.downstream.installation import size_case
from trimsizer_geometry import Direction, Trim, drilling_faults
from trimsizer_geometry.cell import Cell
from trimsizer_geometry.meshing.levels import LEVELS
from trimsizer_geometry.meshing.sweep import expected_cells
from trimsizer_geometry.valve import Valve, default_valve
from trimsizer_solvers.cfd.sector import solve_sector
from trimsizer_solvers.cfd.solver import CfdSolver
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.network.outlet import Speeds
from trimsizer_solvers.openfoam import find_backend
from trimsizer_solvers.protocol import Conditions, SolverError

SEED = 4
# Valves of each direction, with the range of their rows and their stage counts. Those with many rows take longest.
HYPERCUBES = ((18, (3.5, 10), (1, 2, 2, 3, 3, 3)), (2, (13, 22), (2,)))
OUTLET_PRESSURE, TEMPERATURE = 6e5, 320.0
DESIGN_SEED, DESIGNS, DESIGN_AREAS = 17, 40, (1e-3, 1e-1)
MAX_DESIGN_CELLS = 23_000  # in the coarse cell; of the larger ones, which take minutes each, only these are solved
LARGE_DESIGNS = (1, 22)


def drawn_valve(
    draws: list[float], direction: Direction, row_range: tuple[float, float], stage_counts: tuple[int, ...]
) -> tuple[Valve, IdealGas, Conditions]:
    """A valve and its duty from numbers between 0 and 1."""
    draw = iter(draws)

    def between(lowest: float, highest: float) -> float:
        return float(lowest * (highest / lowest) ** next(draw))

    stages = stage_counts[int(len(stage_counts) * next(draw))]
    drop = between(0.12, 0.45)  # the logarithm of each stage's pressure ratio
    last, rows = round(between(3e-3, 8e-3), 4), round(between(*row_range))
    wall, gap = round(last * between(0.5, 1.0), 4), round(last * between(0.5, 0.8), 4)
    bores = tuple(round(last * math.exp(-drop * back / 2.2), 4) for back in reversed(range(stages)))
    area_ratio = between(0.22, 0.95)  # of the innermost holes to the cage bore
    trim = Trim(bores, 6, rows, wall, gap, direction=direction)
    innermost = -1 if direction == "inward" else 0
    while drilling_faults(trim) or trim.hole_area(innermost) > area_ratio * trim.cage_area:
        trim = replace(trim, cells_around=trim.cells_around + 1)
    outlet = math.sqrt(4 / math.pi * trim.hole_area(-1) / between(0.16, 0.6))
    valve = default_valve(trim, outlet, outlet * (1, 1, 1.15, 1.4)[int(4 * next(draw))])
    if (throttled := next(draw)) > 0.75 and stages > 1 and rows <= 10:
        valve = replace(valve, travel=round(rows * 0.55) / rows, rings=throttled < 0.85)
    molar_mass, gamma, viscosity = GASES[int(len(GASES) * next(draw))]
    conditions = Conditions(round(OUTLET_PRESSURE * math.exp(drop * stages), -2), TEMPERATURE, OUTLET_PRESSURE)
    return valve, IdealGas(molar_mass / 1e3, gamma, viscosity), conditions


def valves() -> Iterator[tuple[Valve, IdealGas, Conditions]]:
    """Inward and outward in turn."""
    for number, (count, rows, stages) in enumerate(HYPERCUBES):
        seeds = (np.random.default_rng([SEED, 2 * number + way]) for way in (0, 1))
        for inward, outward in zip(
            *(qmc.LatinHypercube(11, seed=seed).random(count).tolist() for seed in seeds), strict=True
        ):
            yield from (drawn_valve(inward, "inward", rows, stages), drawn_valve(outward, "outward", rows, stages))


def drawn() -> Iterator[tuple[str, Valve, Case, Point]]:
    for number, (valve, gas, conditions) in enumerate(valves(), 1):
        if valve.is_inward and not valve.rings:
            continue  # its last stage chokes hard, and such a sector reaches no steady solution
        tree = {
            "gas": {"molar_mass": f"{gas.molar_mass} kg/mol", "gamma": gas.gamma, "viscosity": f"{gas.viscosity} Pa s"},
            "service": {
                "inlet_pressure": f"{conditions.inlet_pressure} Pa",
                "inlet_temperature": f"{conditions.inlet_temperature} K",
                "outlet_pressure": f"{conditions.outlet_pressure} Pa",
            },
            "cfd": {"baffles": False},
        }
        case = load_case(tree)
        yield f"sector {number:02}", valve, case, case.points[0]


def designed() -> Iterator[tuple[str, Valve, Case, Point]]:
    """Half of them have axial bodies."""
    for number, duty in enumerate(seeded_duties(DESIGN_SEED, DESIGNS, DESIGN_AREAS)):
        body = {"valve": {"style": "axial"}} if number // 4 % 2 else {}
        sized = size_case(load_case(duty | body | {"limits": {}}))
        assert sized.valve
        cells = expected_cells(Cell(sized.valve.trim), LEVELS["coarse"])
        if cells <= MAX_DESIGN_CELLS or number + 1 in LARGE_DESIGNS:
            point = at_the_cage(sized.case, sized.valve, sized.case.points[0])
            yield f"design {number + 1:02}", short_sector(sized.valve), sized.case, point


def solved(name: str, valve: Valve, case: Case, point: Point, cache: Path) -> SolvedCell:
    solver = CfdSolver(find_backend(), replace(cfd_settings(case, cache), mesh="coarse", timeout=600))
    cell = solver.solve(valve.trim, point.gas, point.conditions)
    sector = solve_sector(solver, valve, point.gas, point.conditions, cell)
    flow = sector.flow.cell_mass_flow * valve.trim.cells * sector.open_share
    speeds = Speeds(*(section.mach for section in sector.duct.values()))
    by_row = ([[getattr(each, key) for each in row] for row in sector.rows] for key in ("share", "mach", "jet_mach"))
    return SolvedCell(
        *(name, case, valve.trim, point, cell.cell_mass_flow, [stage.mach for stage in cell.stages]),
        sector=solved_sector(valve, flow, speeds, *by_row),
    )


def main(cache: Path) -> None:
    cells = []
    for name, valve, case, point in (*drawn(), *designed()):
        try:
            cells.append(solved(name, valve, case, point, cache))
        except SolverError as error:
            print(f"The table leaves out {name}. {error}", file=sys.stderr)
    print(cells_csv(cells), end="")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "runs/sectors"))
