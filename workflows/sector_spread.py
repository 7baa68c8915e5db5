"""Mesh the sectors of a seeded sample of valves, and solve some of them for comparison with their periodic cells.

python workflows/sector_spread.py [--valves 30] [--solve 8] [--seed 1] [--out runs/sectors]

It exits with 1 if a valve does not mesh or converge. Solutions are cached, so a second run resumes the first.
"""

import argparse
import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from cfd_spread import GASES, drillable_trims, duty_for
from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing.checked_sector import checked_sector
from trimsizer_geometry.valve import Valve, default_valve
from trimsizer_solvers.cfd.sector import solve_sector
from trimsizer_solvers.cfd.solver import CfdSolver
from trimsizer_solvers.openfoam import find_backend
from trimsizer_solvers.protocol import CfdSettings, SolverError

MAX_STAGES, MAX_ROWS = 5, 6  # so that each solves in minutes


def valves(seed: int) -> Iterator[Valve]:
    """With outlets from 0.8 to 1.5 cage bores, pipes up to 1.6 outlets, and half of them at part travel."""
    random = np.random.default_rng(seed)
    for drawn in drillable_trims(seed):
        if drawn.shape == "cylindrical" and drawn.stages <= MAX_STAGES:
            trim = replace(drawn, rows=min(drawn.rows, MAX_ROWS))
            outlet = trim.inner_diameter * random.uniform(0.8, 1.5) * (1 if trim.direction == "inward" else 1.5)
            yield replace(
                default_valve(trim, outlet, outlet * float(random.choice([1, 1.2, 1.6]))),
                travel=float(random.choice([1, random.uniform(0.3, 1)])),
                rings=bool(random.random() < 0.7),
                widening=math.radians(float(random.choice([10, 30, 30, 90]))),
            )


def solve(valve: Valve, name: str, mach: float, cache: Path) -> str:
    solver, gas = CfdSolver(find_backend(), CfdSettings("coarse", cache=cache)), GASES[name]
    conditions = duty_for(valve.trim, gas, mach)
    cell = solver.solve(valve.trim, gas, conditions)
    sector = solve_sector(solver, valve, gas, conditions, cell)
    detail = sector.flow.cfd
    assert detail is not None
    change = sector.flow.cell_mass_flow / cell.cell_mass_flow - 1
    return (
        f"{name} from {conditions.inlet_pressure / 1e5:.1f} bar: {change:+.1%}"
        f" against the cell, outlet Mach {sector.duct['outlet'].mach:.2f}, balance {sector.balance:+.2%};"
        f" {detail.history[-1].iteration} iterations of {detail.settings}, {detail.seconds:.0f} s"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--valves", type=int, default=30)
    parser.add_argument("--solve", type=int, default=8, help="how many of the first valves to solve")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("runs", "sectors"))
    options = parser.parse_args()

    failures = 0
    for number, valve in enumerate(islice(valves(options.seed), options.valves)):
        trim = valve.trim
        print(
            f"{number + 1}. {' '.join(f'{bore * 1e3:g}' for bore in trim.bores)} mm; {trim.cells_around} x {trim.rows},"
            f" gap {trim.gap * 1e3:g}, {trim.direction}, travel {valve.travel:.0%},"
            f" {'baffles' if valve.rings else 'no baffles'}, widening {math.degrees(valve.widening):.0f}"
        )
        try:
            report = checked_sector(valve, "coarse")
            shape = f"non-orthogonality {report.non_orthogonality:.0f}, skewness {report.skewness:.1f}"
            print(f"    {report.cells} cells, volume {report.volume_error:+.2%}, {shape}", flush=True)
            if number < options.solve:
                gas, mach = list(GASES)[number % len(GASES)], (0.9, 0.6, 0.3)[number % 3]
                print("   ", solve(valve, gas, mach, options.out), flush=True)
        except (MeshError, SolverError) as error:
            failures += 1
            print("    FAILED:", error, flush=True)
    print(f"{failures} of {options.valves} valves failed.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
