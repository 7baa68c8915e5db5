"""Published discharge coefficients of single holes, and the fit of the hole correlation to them."""

import csv
import math
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares

from trimsizer_geometry import PlateStack
from trimsizer_geometry.trim import Inlet, cell_hole_area
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.losses import Loss
from trimsizer_solvers.losses.drilled import equivalent_rounding, lone_hole
from trimsizer_solvers.orifice.coefficients import MEANINGS, MEASURED, Coefficients
from trimsizer_solvers.orifice.compressible import flux_per_pascal, mach_at_ratio, total_over_static
from trimsizer_solvers.orifice.solver import solve_cell
from trimsizer_solvers.orifice.stage import solve_stage
from trimsizer_solvers.protocol import SolverError

HOLE, PRESSURE, TEMPERATURE = 5e-3, 1e6, 300.0  # any will do, since the viscosity is set to give the Reynolds number
SHORTEST, LONGEST, LARGEST_EDGE = 0.5, 8.0, 0.2  # in hole diameters: the range found in trims
OUTSIDE_WEIGHT = 0.5  # weight in the fit of holes outside that range


class Reference(NamedTuple):
    title: str
    is_fitted: bool


REFERENCES = {
    "lichtarowicz": Reference("Lichtarowicz et al. (1965), long sharp holes", True),
    "idelchik_thick": Reference("Idelchik, sharp hole in a thick wall", True),
    "parker_kercher": Reference("Parker and Kercher (1991), up to choking", True),
    "idelchik_entrance": Reference("Idelchik, rounded entrance", True),
    "idelchik_thin_rounded": Reference("Idelchik, thin rounded hole", True),
    "idelchik_thin_chamfered": Reference("Idelchik, thin chamfered hole", True),
    "perry": Reference("Perry (1949), thin sharp hole in air", True),
    "idelchik_plate": Reference("Idelchik, sharp perforated plate", False),
    "harris_entrance": Reference("Harris (1930), rounded entrance", False),
    "schiller": Reference("Schiller (1933), thin sharp hole in steam", False),
    "rohde_rounded": Reference("Rohde et al. (1969), rounded hole in cross-flow", False),
    "rohde_sharp": Reference("Rohde et al. (1969), sharp hole in cross-flow", False),
}


class Measurement(NamedTuple):
    reference: str
    inlet: Inlet
    edge: float  # the inlet's radius or its chamfer's depth, in hole diameters
    length: float  # in hole diameters
    pressure_ratio: float  # static pressure after the hole over total pressure ahead
    gamma: float
    reynolds: float
    cd: float  # flow over isentropic flow, which is held at its choked value

    @property
    def is_in_range(self) -> bool:
        return SHORTEST <= self.length <= LONGEST and self.edge <= LARGEST_EDGE


@cache
def measurements() -> Sequence[Measurement]:
    lines = (files("trimsizer.calibration") / "measurements.csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return [
        Measurement(reference, "chamfered" if inlet == "chamfered" else "rounded", *map(float, numbers))
        for reference, inlet, *numbers in rows
    ]


def modelled_cd(point: Measurement, fitted: Coefficients) -> float:
    """Compute Cd with the code that rates a trim. The perforated plate is a planar cell of the default porosity."""
    after = PRESSURE * point.pressure_ratio
    stream = IdealGas(0.029, point.gamma, 1.0).throttle(PRESSURE, TEMPERATURE, after)
    mach = min(mach_at_ratio(PRESSURE / after, point.gamma), 1.0)
    flux = PRESSURE / total_over_static(mach, point.gamma) * flux_per_pascal(mach, stream.at(PRESSURE))
    gas = IdealGas(0.029, point.gamma, point.cd * flux * HOLE / point.reynolds)
    stream, ideal = gas.throttle(PRESSURE, TEMPERATURE, after), flux * cell_hole_area(HOLE)
    if point.reference == "idelchik_plate":  # whose loss is that of total pressure
        plate = PlateStack((HOLE,), 1, 1, point.length * HOLE, HOLE, point.edge)
        cd = solve_cell(plate, fitted, stream, PRESSURE, after)[0] / ideal
        return float((cd**-2 - (cell_hole_area(HOLE) / plate.cell_outlet_area) ** 2) ** -0.5)
    rounding = equivalent_rounding(point.inlet, point.edge, fitted)
    hole = Loss(*map(float, lone_hole(HOLE, point.length - point.edge + rounding, rounding, fitted)))

    def excess(cd: float) -> float:
        return float(solve_stage(hole, 1.0, stream.at(PRESSURE), cd * ideal, after, 0.0).inlet_pressure - PRESSURE)

    return float(brentq(excess, 0.05, 2.0))


def errors_by_reference(fitted: Coefficients, in_range: bool = False) -> dict[str, list[float]]:
    """Return the model's relative flow errors. `in_range` keeps only the hole shapes found in trims."""
    found: dict[str, list[float]] = {}
    for point in measurements():
        if point.is_in_range or not in_range:
            found.setdefault(point.reference, []).append(modelled_cd(point, fitted) / point.cd - 1)
    return found


def fitted_to_measurements(start: Coefficients) -> Coefficients:
    """Fit a single hole's constants. Each reference's weight is the square root of its number of points."""
    training = [point for point in measurements() if REFERENCES[point.reference].is_fitted]
    counts = {name: sum(point.reference == name for point in training) for name in REFERENCES}
    weights = [counts[point.reference] ** -0.25 * (1 if point.is_in_range else OUTSIDE_WEIGHT) for point in training]

    def with_values(values: Iterable[float]) -> Coefficients:
        return start._replace(discharge=1.0, **dict(zip(MEASURED, map(float, values), strict=True)))

    def residuals(values: Iterable[float], /) -> list[float]:
        trial = with_values(values)
        return [w * math.log(modelled_cd(point, trial) / point.cd) for w, point in zip(weights, training, strict=True)]

    lowest, highest = (np.array([MEANINGS[name][end] for name in MEASURED], float) for end in (0, 1))
    found = least_squares(residuals, (lowest + highest) / 2, bounds=(lowest, highest), x_scale=highest - lowest)
    if not found.success:
        raise SolverError(f"The fit to the measurements did not converge: {found.message}")
    return with_values(found.x.round(3))
