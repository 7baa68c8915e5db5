"""Print the table of cells on which the 1-D model is fitted and checked. docs/calibration.md says how to run it.

It is two Latin hypercubes over a wide range of the default pattern; one over inward trims with a narrow cage bore and
every stage near its limit; one over the patterns that a shop's rules lead to; and a small one of seven or eight stages.
"""

import csv
import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from scipy.stats import qmc

from trimsizer_geometry import Direction, PlateStack, Trim, drilling_faults, with_shape

# Molar mass in kg/kmol, γ and viscosity in Pa s.
GASES = (
    (16.043, 1.31, 1.1e-5),  # methane
    (2.016, 1.41, 8.9e-6),  # hydrogen
    (28.965, 1.40, 1.8e-5),  # air
    (44.010, 1.29, 1.5e-5),  # CO2
    (4.003, 1.66, 2.0e-5),  # helium
    (18.015, 1.30, 2.0e-5),  # steam
    (44.097, 1.13, 8.2e-6),  # propane
    (18.0, 1.28, 1.1e-5),  # natural gas
)
INWARD: tuple[str, Direction] = "cylindrical", "inward"
LAYOUTS: tuple[tuple[str, Direction], ...] = ("planar", "inward"), ("cylindrical", "outward"), INWARD, INWARD, INWARD
OUTWARD: tuple[str, Direction] = "cylindrical", "outward"
T = TypeVar("T")
MAX_STAGES = 6
DRAWS = 12 + MAX_STAGES


class Region(NamedTuple):
    stages: Sequence[int] = (1, 2, 2, 3, 3, 4, 4, 5, 5, MAX_STAGES)
    drop: tuple[float, float] = (0.03, 0.5)  # the logarithm of each stage's pressure ratio
    relief: float = 0.3  # how much oversized the last stage may be relative to the others, as in a quiet trim
    wall: tuple[float, float] = (0.4, 2)  # in last-stage hole diameters
    gap: tuple[float, float] = (0.35, 1.2)
    rounding: Sequence[float] = (0, 0.05, 0.1, 0.12, 0.15, 0.15, 0.15, 0.15, 0.18, 0.2)
    layouts: Sequence[tuple[str, Direction]] = LAYOUTS
    area_ratio: tuple[float, float] = (0.1, 0.9)  # the holes' area over the cage bore's
    widening: float = 1.0  # of the stages between the first and the last


SIZED = Region(
    (3, 4, 5, 5, 6), (0.33, 0.49), 0, (0.4, 1.2), (0.4, 0.9), (0.12, 0.15, 0.15, 0.18), [INWARD], (0.55, 1), 1.07
)
HYPERCUBES = {1: (160, Region()), 2: (64, Region()), 3: (40, SIZED)}  # by seed
SHOP = Region(
    (1, 2, 2, 3, 3, 3, 4, 4),
    (0.12, 0.5),
    0.3,
    (0.5, 1.3),
    (0.5, 1.2),
    (0.13, 0.15, 0.17),
    [*LAYOUTS[:3], OUTWARD, INWARD],
)
SHOP_SEED, SHOP_CELLS, SHOP_DRAWS = 4, 72, 5
DEEP = Region((7, 8), (0.24, 0.38), 0, (0.5, 1), (0.5, 0.9), (0.13, 0.15, 0.17), [INWARD, OUTWARD], (0.3, 0.7), 1.07)
DEEP_SEED, DEEP_CELLS = 5, 8
UNSTEADY = {3, 61}  # the cells that had not converged after twenty minutes of OpenFOAM


def cell(draws: Sequence[float], region: Region) -> dict[str, object] | None:
    """Build a table row from random numbers between 0 and 1, or return None if its trim cannot be drilled."""
    draw: Iterator[float] = iter(draws)

    def between(lowest: float, highest: float) -> float:
        return float(lowest * (highest / lowest) ** next(draw))

    def one_of(options: Sequence[T]) -> T:
        return options[int(next(draw) * len(options))]

    stages = one_of(region.stages)
    drop = region.drop[0] + (region.drop[1] - region.drop[0]) * next(draw) ** 0.6  # mostly near the limit
    last = round(between(2, 12), 1)
    relief = 1 - region.relief * max(2 * next(draw) - 1, 0)
    wall, gap = round(last * between(*region.wall), 1), round(last * between(*region.gap), 1)
    rounding = one_of(region.rounding)
    shape, direction = one_of(region.layouts)
    around = round(between(20, 150))
    rows = max(round(between(*region.area_ratio) * around * 0.21), 1)
    molar_mass, gamma, viscosity = one_of(GASES)
    outlet = round(between(1.5, 30), 2)
    ahead = [last * relief * math.exp(-drop * back / 2) * between(0.93, 1.07) for back in range(1, stages)]
    ahead[:-1] = [bore * region.widening for bore in ahead[:-1]]
    bores = sorted([*(min(round(bore, 2), last) for bore in ahead), last])
    inlet = outlet * math.exp(drop * (stages - 1 + relief**2))
    trim = Trim(tuple(bore / 1e3 for bore in bores), around, rows, wall / 1e3, gap / 1e3, rounding, direction=direction)
    trim = with_shape(trim, shape)
    if drilling_faults(trim):
        return None
    return {
        "gas.molar_mass [kg/kmol]": molar_mass,
        "gas.gamma": gamma,
        "gas.z": 1,  # a perfect gas, even where the real one would be liquid
        "gas.viscosity [Pa s]": viscosity,
        "service.inlet_pressure [bar]": round(inlet, 3),
        "service.outlet_pressure [bar]": outlet,
        "service.inlet_temperature [K]": 320,
        "trim.bores [mm]": " ".join(f"{bore:g}" for bore in bores),
        "trim.cells_around": around,
        "trim.rows": rows,
        "trim.wall [mm]": wall,
        "trim.gap [mm]": gap,
        "trim.fillet_ratio": rounding,
        "trim.shape": shape,
        "trim.direction": direction,
    }


def shop_cell(draws: Sequence[float]) -> dict[str, object] | None:
    """Build a row with a wider pitch, a thick wall at the plug and fewer first-stage holes; or widely spaced plates."""
    base = cell(draws[:DRAWS], SHOP)
    if not base:
        return None
    draw = iter(draws[DRAWS:])

    def between(lowest: float, highest: float) -> float:
        return float(lowest * (highest / lowest) ** next(draw))

    bores = [float(each) for each in str(base["trim.bores [mm]"]).split()]
    last, stages, is_planar = bores[-1], len(bores), base["trim.shape"] == "planar"
    pitch, spread, thick = round(between(1.45, 2.4), 2), max(between(0.5, 2.4), 1), between(0.8, 7)
    plate_gap, sparseness = between(1, 6), next(draw)
    thinning = [1] * stages
    for stage, bore in enumerate(bores[:-1]):
        wanted = (4 if stage == 0 and sparseness > 0.75 else 2) if sparseness > 0.55 and stages < 5 else 1
        thinning[stage] = max(each for each in (1, 2, 4) if each <= wanted and bore * each**0.5 <= 1.04 * last)
        bores[stage] = min(round(bore * thinning[stage] ** 0.5, 2), last)
    around = 8 * math.ceil(int(str(base["trim.cells_around"])) / 8)
    walls = [float(str(base["trim.wall [mm]"]))] * stages
    at_plug = 0 if base["trim.direction"] == "outward" else stages - 1
    for stage in range(stages) if is_planar else [at_plug]:
        walls[stage] = round(max(walls[stage], min(thick * bores[at_plug], 7.5 * bores[stage])), 1)
    gap = round(last * plate_gap, 1) if is_planar else float(str(base["trim.gap [mm]"]))
    row_pitch = round(pitch * last * 3**0.5 / 2, 1)
    pitch = pitch if is_planar else round(pitch * spread, 2)
    trim = (PlateStack if is_planar else Trim)(
        *(tuple(bore / 1e3 for bore in bores), around, 1, walls[-1] / 1e3, gap / 1e3),
        float(str(base["trim.fillet_ratio"])),
        walls=tuple(wall / 1e3 for wall in walls),
        pitch=pitch,
        row_spacing=row_pitch / 1e3,
    )
    if drilling_faults(replace(trim, direction="outward" if at_plug == 0 else "inward")):
        return None
    return base | {
        "trim.bores [mm]": " ".join(f"{bore:g}" for bore in bores),
        "trim.cells_around": around,
        "trim.holes_per_row": " ".join(str(around // each) for each in thinning),
        "trim.wall [mm]": " ".join(f"{wall:g}" for wall in walls),
        "trim.gap [mm]": gap,
        "trim.pitch": pitch,
        "trim.row_pitch [mm]": row_pitch,
    }


def rows() -> Iterator[dict[str, object]]:
    for seed, (count, region) in HYPERCUBES.items():
        cells = filter(
            None, (cell(draws, region) for draws in qmc.LatinHypercube(DRAWS, seed=seed).random(count).tolist())
        )
        yield from ({"name": f"cell {seed}-{number:03}"} | row for number, row in enumerate(cells, 1))
    shop = qmc.LatinHypercube(DRAWS + SHOP_DRAWS, seed=SHOP_SEED).random(SHOP_CELLS).tolist()
    for number, row in enumerate(filter(None, map(shop_cell, shop)), 1):
        if number not in UNSTEADY:
            yield {"name": f"cell {SHOP_SEED}-{number:03}"} | row
    deep = qmc.LatinHypercube(DRAWS + 2, seed=DEEP_SEED).random(DEEP_CELLS).tolist()
    for number, row in enumerate(filter(None, (cell(draws, DEEP) for draws in deep)), 1):
        yield {"name": f"cell {DEEP_SEED}-{number:03}"} | row


if __name__ == "__main__":
    table = [row | {"cfd.baffles": "no"} for row in rows()]
    fullest = max(table, key=len)
    writer = csv.DictWriter(sys.stdout, list(fullest), lineterminator="\n")
    writer.writeheader()
    writer.writerows(table)
