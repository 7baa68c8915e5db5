"""Write the synthetic readings of cases/rig/, for the tests whose measurements were never published.

    python workflows/synthetic_readings.py [FOLDER]

Each setting is read twice, with equal errors above and below its curve. A fit then recovers the curve's constants
exactly, while the scatter still gives each a confidence interval. The trim's readings have plain random scatter.
"""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from trimsizer_geometry import Trim
from trimsizer_solvers.gas import GAS_CONSTANT, IdealGas
from trimsizer_solvers.orifice.coefficients import Coefficients
from trimsizer_solvers.orifice.solver import OrificeSolver
from trimsizer_solvers.protocol import Conditions

AIR = IdealGas(0.0289647, 1.4, 1.83e-5)
TRIM = Trim((0.004, 0.005, 0.006), cells_around=24, rows=4, wall=0.004, gap=0.003)
TRUE_DISCHARGE = 0.92
Rows = Iterator[Sequence[float]]
Random = np.random.Generator


def paired(settings: Iterable[float], scatter: float, random: Random) -> Iterator[tuple[float, float]]:
    """Yield each setting twice, with the error factor on its reading."""
    for setting in settings:
        error = scatter * random.normal()
        yield from ((setting, 1 + error), (setting, 1 - error))


def venturi(random: Random) -> Rows:
    for current, off in paired((4.5, 5, 5.5, 6, 7, 8, 9), 0.006, random):
        yield current, 30, 1e3 * 30 * 2.971e-4 * math.sqrt(current - 4.24) * off


def tank_draining(random: Random) -> Rows:
    for end, off in paired((0.6, 0.4, 0.2), 0.005, random):
        fall = math.sqrt(0.12 + 0.9) - math.sqrt(0.12 + end)
        yield 900, 1e3 * end, 8 * 0.43 * 0.44 * fall / (0.62 * off * 0.015**2 * math.pi * math.sqrt(2 * 9.81))


def _air_drop(loss: float, flow: float, gauge: float) -> float:
    """In a 27.028 mm pipe at 20 °C, by the isothermal form. The flow is in kg/s, and pressures in Pa."""
    inlet, work, ratio = gauge + 101_325, GAS_CONSTANT * 293.15 / AIR.molar_mass, 1.0
    velocity = flow * work / inlet / (math.pi / 4 * 0.027028**2)
    for _ in range(50):
        ratio = math.exp((loss - 1 + ratio**2) * velocity**2 / (2 * work))
    return inlet * (1 - 1 / ratio)


def gas_valve(random: Random) -> Rows:
    for angle, loss, highest in ((30, 180, 30), (45, 42, 60), (60, 11, 100), (90, 1.4, 120)):
        for flow, off in paired((highest / 2, highest), 0.015, random):
            yield angle, flow, _air_drop(loss * off, flow / 3600, 4e4) / 100


def closing_flow(random: Random) -> Rows:
    for lift, settled, highest in ((3.0, 14, 36), (2.0, 26, 28), (1.0, 90, 16)):
        for flow, off in paired((0.55 * highest, 0.75 * highest, highest), 0.01, random):
            yield lift, flow, _air_drop(settled * (1 + 2 / flow) * off, flow / 3600, 1e4) / 100


def pump(random: Random) -> Rows:
    for flow, off in paired(np.linspace(1e-4, 7e-4, 7), 0.008, random):
        yield 1e3 * flow, (-5.97e10 * flow**2 - 4.66e8 * flow + 440198) * off / 1e3


def belt_brake(random: Random) -> Rows:
    for slack, off in paired((2, 4, 6, 8, 10, 12), 0.012, random):
        yield 3.3394 * slack * off, slack, 1650 - 120 * slack


def pelton(random: Random) -> Rows:
    pressure, flow, radius = 2.2e5, 4.4e-4, 0.11
    for ratio, off in paired((0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8), 0.012, random):
        speed = ratio * math.sqrt(2 * pressure / 1000) / radius
        efficiency = 0.68 * ratio * (0.92 - ratio) / 0.46**2 * off
        yield pressure / 1e3, 1e3 * flow, speed * 30 / math.pi, 2 * efficiency * pressure * flow / speed / 0.053


def trim_test(random: Random, discharge: float = TRUE_DISCHARGE) -> Rows:
    model = OrificeSolver(Coefficients(discharge=discharge))
    for travel in (1.0, 0.5):
        for outlet in (9.5, 9, 8, 7, 6, 5, 4, 3):
            solved = model.solve(TRIM.throttled(travel), AIR, Conditions(10e5, 293.15, outlet * 1e5))
            yield 100 * travel, 10, outlet, solved.cell_mass_flow * TRIM.cells * travel * (1 + 0.004 * random.normal())


TABLES: dict[Callable[[Random], Rows], tuple[str, str]] = {
    venturi: ("Q = 2.971e-4 √(I − 4.24), the curve of Guć (2016)", "current [mA],time [s],volume [l]"),
    tank_draining: ("a discharge coefficient of 0.62", "level_start [mm],level_end [mm],time [s]"),
    gas_valve: ("isothermal losses of 180, 42, 11 and 1.4", "angle [deg],flow [kg/h],pressure_drop [mbar]"),
    closing_flow: ("invented losses that fall with flow", "lift [mm],flow [kg/h],pressure_drop [mbar]"),
    pump: ("p = −5.97e10 Q² − 4.66e8 Q + 440198, the curve of Guć (2016)", "flow [l/s],pressure [kPa]"),
    belt_brake: ("F1/F2 = 3.3394, the ratio of Guć (2016)", "tight_force [N],slack_force [N],speed [rpm]"),
    pelton: ("an invented peak of 68 % at a speed ratio of 0.46", "pressure [kPa],flow [l/s],speed [rpm],force [N]"),
    trim_test: (
        f"the 1-D model with a discharge factor of {TRUE_DISCHARGE}",
        "travel [%],inlet_pressure [bar],outlet_pressure [bar],flow [kg/s]",
    ),
}


def table_text(make: Callable[[Random], Rows], rows: Rows | None = None) -> str:
    origin, header = TABLES[make]
    lines = (",".join(f"{value:.6g}" for value in row) for row in rows or make(np.random.default_rng(1)))
    return "\n".join([f"# Synthetic readings. They were made from {origin}", header, *lines, ""])


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "cases" / "rig"
    for each in TABLES:
        (folder / f"{each.__name__}.csv").write_text(table_text(each), encoding="utf-8")
