"""Test what affects the CFD discharge coefficient of one sharp hole, on an axisymmetric wedge in OpenFOAM.

python workflows/one_hole.py [--out runs/one_hole] [--only NAME ...]

Each trial changes one thing in the product's own numerics, and takes from seconds to a few minutes. The table is
written to workflows/evidence/one_hole.csv.
"""

import argparse
import csv
import math
import shutil
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from foamlib import FoamFieldFile, FoamFile

from trimsizer_geometry import PlateStack
from trimsizer_geometry.meshing import MeshPlan
from trimsizer_geometry.meshing.levels import cells_needed
from trimsizer_solvers.cfd.perfect_gas import PerfectGas
from trimsizer_solvers.cfd.problem import Problem
from trimsizer_solvers.openfoam.case import write_settings
from trimsizer_solvers.openfoam.installation import find_installation
from trimsizer_solvers.openfoam.recipes import RECIPES, WARM_UP
from trimsizer_solvers.orifice.compressible import flux_per_pascal, mach_at_ratio
from trimsizer_solvers.protocol import Conditions

TABLE = Path(__file__).parent / "evidence" / "one_hole.csv"
HOLE = 5e-3
AIR = PerfectGas(287.05, 1.4, 1.81e-5)
CONDITIONS = Conditions(10e5, 293.0, 9.8e5)
HALF_ANGLE = math.radians(2)
AHEAD, BEHIND, ASIDE = 4.0, 10.0, 4.0  # the domain, in hole diameters
GROWTH, READINGS = 0.15, 10

Changes = dict[tuple[str, str, str], Any]  # by file, dictionary and key


@dataclass(frozen=True)
class Trial:
    """Lengths are in hole diameters."""

    length: float = 2.0
    corner: float = 0.02  # the size of the cells at the inlet's corner and on the hole's wall
    largest: float = 0.05  # that of the largest in the hole
    intensity: float = 0.01  # of the turbulence at the inlet
    viscosity_ratio: float = 10.0
    iterations: int = 400
    changes: Changes = field(default_factory=dict)


SCHEMES, MODEL = "system/fvSchemes", "constant/turbulenceProperties"
SECOND_ORDER = {
    (SCHEMES, "divSchemes", f"div(phi,{name})"): ("bounded", "Gauss", "limitedLinear", 1) for name in ("k", "omega")
}
WEAK_LIMITER = {(MODEL, "RAS", "kOmegaSSTCoeffs"): {"a1": 0.47}}  # on the shear stress; the model's own a1 is 0.31
RESOLVED = Trial(corner=0.0003, iterations=1600)
TRIALS = {
    "as shipped": Trial(),
    "coarser corner": Trial(corner=0.04, largest=0.09),
    "finer corner": Trial(corner=0.005, iterations=600),
    "resolved wall": RESOLVED,
    "second-order turbulence": Trial(changes=SECOND_ORDER),
    "unlimited gradients": Trial(changes={(SCHEMES, "gradSchemes", "limited"): ("Gauss", "linear")}),
    "turbulent inlet": Trial(intensity=3, viscosity_ratio=1000),
    "weak limiter": Trial(changes=WEAK_LIMITER),
    "weak limiter and resolved wall": replace(RESOLVED, changes=WEAK_LIMITER),
    "one diameter long": Trial(length=1),
    "one diameter long with a weak limiter": Trial(length=1, changes=WEAK_LIMITER),
    "six diameters long": Trial(length=6),
}


def mesh(trial: Trial) -> dict[str, Any]:
    """Five blocks: the hole, and an inner and an outer one on each side of it."""
    xs, radii = (-AHEAD, 0.0, trial.length, trial.length + BEHIND), (0.0, 0.5, ASIDE)
    points = [
        [HOLE * x, HOLE * r * math.cos(HALF_ANGLE), HOLE * r * side * math.sin(HALF_ANGLE)]
        for x in xs
        for r in radii
        for side in (-1, 1)
    ]

    def node(column: int, ring: int, side: int) -> int:
        return 6 * column + 2 * ring + side * (ring > 0)

    def graded(length: float, first: float, highest: float, reverse: bool = False) -> tuple[int, list[list[float]]]:
        """Cells that grow from one end, and then keep their size."""
        growing = min((highest - first) / GROWTH, length)
        count = max(round(cells_needed(growing, first, math.inf, GROWTH)), 1) if growing > 0 else 0
        ratio, even = 1 + GROWTH * growing / first, round((length - growing) / highest)
        parts = [[growing, count, 1 / ratio if reverse else ratio]] * bool(count)
        parts += [[length - growing, even, 1]] * bool(even)
        return count + even, parts[::-1] if reverse else parts

    along = graded(AHEAD, trial.corner, 1, True), graded(trial.length, trial.corner, trial.largest)
    columns = (*along, graded(BEHIND, trial.largest, 1))
    rings = graded(0.5, trial.corner, trial.largest, True), graded(ASIDE - 0.5, trial.corner, 1)
    places = [(0, 0), (0, 1), (1, 0), (2, 0), (2, 1)]
    blocks: list[Any] = []
    for i, j in places:
        corners = [node(i + a, j + b, side) for side in (0, 1) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        blocks += ["hex", corners, [columns[i][0], rings[j][0], 1], "simpleGrading", [columns[i][1], rings[j][1], 1]]

    def face(start: tuple[int, int], end: tuple[int, int]) -> list[int]:
        return [node(*start, 0), node(*start, 1), node(*end, 1), node(*end, 0)]

    def sides(side: int) -> list[list[int]]:
        return [[node(i + a, j + b, side) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))] for i, j in places]

    patches = {
        "inlet": ("patch", [face((0, 0), (0, 1)), face((0, 1), (0, 2))]),
        "outlet": ("patch", [face((3, 0), (3, 1)), face((3, 1), (3, 2))]),
        "wall": ("wall", [face((1, 1), (1, 2)), face((1, 1), (2, 1)), face((2, 1), (2, 2))]),
        "far": ("symmetry", [face((0, 2), (1, 2)), face((2, 2), (3, 2))]),
        "front": ("wedge", sides(0)),
        "back": ("wedge", sides(1)),
    }
    boundary = [(name, {"type": kind, "faces": faces}) for name, (kind, faces) in patches.items()]
    return {"vertices": points, "blocks": blocks, "edges": [], "boundary": boundary}


def write_fields(trial: Trial, folder: Path) -> None:
    p1, t1, p2 = CONDITIONS.inlet_pressure, CONDITIONS.inlet_temperature, CONDITIONS.outlet_pressure
    density = p1 / (AIR.gas_constant * t1)
    speed = 0.8 * math.sqrt(2 * (p1 - p2) / density) * (0.5 / ASIDE) ** 2
    k = 1.5 * (trial.intensity * speed) ** 2
    omega = density * k / (AIR.viscosity * trial.viscosity_ratio)

    def patch(kind: str, value: Any, **more: Any) -> dict[str, Any]:
        return {"type": kind, **more, "value": value}

    def backflow(value: Any) -> dict[str, Any]:
        return patch("inletOutlet", value, inletValue=value)

    level, calculated, still = {"type": "zeroGradient"}, patch("calculated", 0.0), [0.0, 0.0, 0.0]
    total = patch("totalPressure", p1, p0=("uniform", p1), psi="thermo:psi", gamma=AIR.gamma)
    fields: dict[str, tuple[Any, ...]] = {
        "p": ((1, -1, -2, 0), (p1 + p2) / 2, total, patch("fixedValue", p2), level),
        "T": ((0, 0, 0, 1), t1, patch("fixedValue", t1), backflow(t1), level),
        "U": ((0, 1, -1, 0), still, patch("pressureInletOutletVelocity", still), backflow(still), {"type": "noSlip"}),
        "k": ((0, 2, -2, 0), 1.0, patch("fixedValue", k), backflow(k), patch("kqRWallFunction", k)),
        "omega": ((0, 0, -1, 0), 2e3, patch("fixedValue", omega), backflow(omega), patch("omegaWallFunction", omega)),
        "nut": ((0, 2, -1, 0), 0.0, calculated, calculated, patch("nutUSpaldingWallFunction", 0.0)),
        "alphat": ((1, -1, -1, 0), 0.0, calculated, calculated, patch("compressible::alphatWallFunction", 0.0)),
    }
    others = {"far": {"type": "symmetry"}, "front": {"type": "wedge"}, "back": {"type": "wedge"}}
    for name, (dimensions, value, *patches) in fields.items():
        with FoamFieldFile(folder / "0" / name) as file:
            file.dimensions = [*dimensions, 0, 0, 0]
            file.internal_field = value
            file.boundary_field = dict(zip(("inlet", "outlet", "wall"), patches, strict=True)) | others


def solve(trial: Trial, folder: Path) -> dict[str, float]:
    """Return the mean discharge coefficient over the last half of the iterations, and its largest deviation."""
    installation = find_installation()

    def run(program: str) -> None:
        with (folder / "log").open("a", encoding="utf-8") as log:
            command = [str(installation.program(program))]
            subprocess.run(command, cwd=folder, env=dict(installation.environment), stdout=log, stderr=log, check=True)

    shutil.rmtree(folder, ignore_errors=True)
    for name in ("0", "constant", "system"):
        (folder / name).mkdir(parents=True)
    with FoamFile(folder / "system" / "blockMeshDict") as file:
        for key, entry in mesh(trial).items():
            file[key] = entry
    write_fields(trial, folder)
    trim = PlateStack((HOLE,), 1, 1, trial.length * HOLE, HOLE, 0.0)
    problem, interval = Problem(trim, AIR, CONDITIONS, MeshPlan("medium", 1), ""), trial.iterations // READINGS // 2
    write_settings(problem, replace(WARM_UP, iterations=interval, interval=interval), 1, folder)
    run("blockMesh")
    run("rhoSimpleFoam")
    write_settings(problem, replace(RECIPES[0], iterations=trial.iterations, interval=interval), 1, folder)
    for (name, dictionary, key), value in trial.changes.items():
        FoamFile(folder / name)[dictionary, key] = value
    run("rhoSimpleFoam")

    p1, t1, p2 = CONDITIONS.inlet_pressure, CONDITIONS.inlet_temperature, CONDITIONS.outlet_pressure
    gas = AIR.ideal.throttle(p1, t1, p2).at(p1)
    ideal = p2 * flux_per_pascal(mach_at_ratio(p1 / p2, AIR.gamma), gas) * HOLE**2 / 8 * math.sin(2 * HALF_ANGLE)
    patches: list[Any] = [
        FoamFieldFile(folder / str(trial.iterations - back * interval) / "phi").boundary_field
        for back in range(READINGS)
    ]
    found = [-float(np.sum(each["inlet"]["value"])) / ideal for each in patches]
    return {"cd": round(fmean(found), 4), "swing": round(max(abs(each - fmean(found)) for each in found), 4)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=Path("runs", "one_hole"))
    parser.add_argument("--only", nargs="+", choices=TRIALS, default=list(TRIALS), metavar="NAME")
    options = parser.parse_args()
    lines = TABLE.read_text(encoding="utf-8").splitlines() if TABLE.exists() else []
    rows: dict[str, dict[str, Any]] = {row["trial"]: row for row in csv.DictReader(lines)}
    for name in options.only:
        rows[name] = {"trial": name, **solve(TRIALS[name], options.out / name.replace(" ", "_"))}
        print(*rows[name].values(), sep=" | ", flush=True)
        with TABLE.open("w", encoding="utf-8") as file:
            writer = csv.DictWriter(file, ["trial", "cd", "swing"], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows[each] for each in TRIALS if each in rows)


if __name__ == "__main__":
    main()
