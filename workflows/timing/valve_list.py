"""A plant's list of valves, sized with its schedule as the command line does it."""

import csv
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from timing import Measure, seconds

VALVES, MAX_SECONDS = 200, 180.0
HEADER = (
    "Tag No.",
    "Service",
    "P&ID",
    "Fluid",
    "Case",
    "Flow [kg/h]",
    "P1 [barg]",
    "P2 [barg]",
    "T1 [degC]",
    "Max SPL [dBA]",
)
# Each with its molar mass, and an inlet temperature in °C at which it stays dry.
FLUIDS = (
    ("Methane", 16, 60),
    ("Nitrogen", 28, 30),
    ("Steam", 18, 350),
    ("Air", 29, 40),
    ("Hydrogen", 2, 40),
    ("CO2", 44, 110),
)
DUTIES = ("min", 0.3, 1.05), ("normal", 0.8, 1.0), ("max", 1.0, 0.95)  # with the fractions of flow and inlet pressure


def write_list(path: Path, count: int) -> None:
    """Three duties for each valve: 4 to 80 bar, pressure ratios of 1.3 to 8, and outlets of about NPS 2 to 12."""
    random = Random(200)

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for number in range(count):
            fluid, molar_mass, celsius = FLUIDS[number % len(FLUIDS)]
            inlet = between(4, 80)
            outlet = max(inlet / between(1.3, 8), 1.5)
            flow = (
                3600
                * between(2e-3, 7e-2)
                * 0.15
                * outlet
                * 1e5
                * math.sqrt(1.35 * molar_mass / (8314 * (celsius + 273)))
            )
            labels = (
                f"PV-{1001 + number}",
                f"{fluid} let-down {number // len(FLUIDS) + 1}",
                f"PID-{number // 8 + 1:03}",
                fluid,
            )
            for duty, flow_fraction, pressure_fraction in DUTIES:
                pressures = (round(each - 1, 1) for each in (inlet * pressure_fraction, outlet))
                writer.writerow([*labels, duty, round(flow * flow_fraction), *pressures, celsius, 85])


def valve_list() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        write_list(Path(folder, "list.csv"), VALVES)
        command = [sys.executable, "-m", "trimsizer", "batch", "run", "list.csv", "--solver", "orifice"]
        taken = seconds(lambda: subprocess.run(command, cwd=folder, capture_output=True, check=False))
        with Path(folder, "runs", "list", "summary.csv").open(encoding="utf-8-sig") as file:
            states = [row["state"] for row in csv.DictReader(file)]
        if not Path(folder, "runs", "list", "schedule.pdf").exists():
            raise RuntimeError("The list has no schedule.")
    yield Measure(f"a list of {VALVES} valves, with its schedule", taken, "s", most=MAX_SECONDS)
    yield Measure(
        "  valves that were sized", sum(state in ("done", "limit not met") for state in states), "", least=VALVES
    )
    yield Measure("  valves that meet their limits", states.count("done"), "")
