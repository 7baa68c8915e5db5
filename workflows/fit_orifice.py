"""Fit the 1-D model's constants to orifice_cells.csv, and show its error on every cell.

python workflows/fit_orifice.py
"""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from scipy.optimize import least_squares

from trimsizer_geometry import Trim
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.orifice.coefficients import Coefficients
from trimsizer_solvers.protocol import Conditions

VISCOSITY = 1.8e-5  # Pa s, in every cell of the table
# Errors of these sizes weigh the same in the fit.
FLOW_SCALE, MACH_SCALE, PRESSURE_SCALE = 0.01, 0.02, 0.04


@dataclass(frozen=True)
class Cell:
    fitted: bool  # otherwise it was left out of the fit, as a check
    trim: Trim
    gas: IdealGas
    conditions: Conditions
    flow: float
    machs: list[float]
    exit_pressures: list[float]

    def errors(self, coefficients: Coefficients) -> tuple[float, list[float], list[float]]:
        """The model's relative error in flow, and each stage's errors in Mach number and exit pressure."""
        result = OrificeSolver(coefficients).solve(self.trim, self.gas, self.conditions)
        machs = [stage.mach - mach for stage, mach in zip(result.stages, self.machs, strict=True)]
        pressures = [
            stage.exit_pressure / pressure - 1
            for stage, pressure in zip(result.stages, self.exit_pressures, strict=True)
            if not stage.choked
        ]
        return result.cell_mass_flow / self.flow - 1, machs, pressures + [0.0] * (len(machs) - len(pressures))


def read_cells() -> list[Cell]:
    lines = Path(__file__).with_name("orifice_cells.csv").read_text(encoding="utf-8").splitlines()
    cells = []
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        many = {key: [float(word) for word in text.split()] for key, text in row.items() if key != "use"}
        one = {key: values[0] for key, values in many.items()}
        bores = tuple(bore / 1e3 for bore in many["bores_mm"])
        cells.append(
            Cell(
                fitted=row["use"] == "fit",
                trim=Trim(bores, 1, 2, one["wall_mm"] / 1e3, one["gap_mm"] / 1e3, one["fillet_ratio"], "planar"),
                gas=IdealGas(one["molar_mass_kg_kmol"] / 1e3, one["gamma"], VISCOSITY),
                conditions=Conditions(one["inlet_bar"] * 1e5, one["inlet_k"], one["outlet_bar"] * 1e5),
                flow=one["cell_flow_kg_s"],
                machs=many["machs"],
                exit_pressures=[pressure * 1e5 for pressure in many["exit_bars"]],
            )
        )
    return cells


def fit(cells: list[Cell]) -> Coefficients:
    def residuals(values: Iterable[float], /) -> list[float]:
        scaled = []
        for cell in cells:
            flow, machs, pressures = cell.errors(Coefficients(*map(float, values)))
            scaled += [
                flow / FLOW_SCALE,
                *(e / MACH_SCALE for e in machs),
                *(e / PRESSURE_SCALE for e in pressures),
            ]
        return scaled

    solution = least_squares(residuals, Coefficients(), bounds=(0, 10), diff_step=[1e-4], loss="soft_l1")
    return Coefficients(*(round(float(value), 3) for value in solution.x))


def main() -> None:
    cells = read_cells()
    print("shipped:", Coefficients())
    print("refitted:", fit([cell for cell in cells if cell.fitted]))
    print("\nThe shipped model, less CFD:")
    for cell in cells:
        flow, machs, _ = cell.errors(Coefficients())
        trim, ratio = cell.trim, cell.conditions.inlet_pressure / cell.conditions.outlet_pressure
        print(
            f"{'fit' if cell.fitted else 'check':6}{' '.join(f'{bore * 1e3:g}' for bore in trim.bores):18}"
            f"wall {trim.wall * 1e3:<4g} gap {trim.gap * 1e3:<4g} rounding {trim.fillet_ratio:<5g} p1/p2 {ratio:<6.2f}"
            f"flow {flow:+6.1%}  Mach {max(machs, key=abs):+.3f}"
        )


if __name__ == "__main__":
    main()
