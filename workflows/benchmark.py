"""Time the 1-D path against its targets. Run it on a quiet machine; it exits with 1 if a target is missed.

The batches take some minutes.
"""

import argparse
import contextlib
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "cases"

Measure = tuple[str, float, str, float | None]  # its label, value, unit and target


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def command_seconds(command: str, case: str, formats: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        words = command, str(CASES / f"{case}.yaml"), "--solver", "orifice", "--formats", formats, "--out", folder
        return median_seconds(lambda: python("-m", "trimsizer", *words), 3)


def whole_processes() -> list[Measure]:
    """Measured while this process is still small, since a child starts with its parent's peak memory."""
    size = command_seconds("size", "letdown", "html")
    every_file = command_seconds("size", "letdown", "html,pdf,csv,xlsx,step,dxf")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    imports = median_seconds(lambda: python("-c", "import numpy, scipy.optimize, pydantic, matplotlib.pyplot"), 5)
    return [
        ("trimsizer size: peak memory", peak, "MB", 300),
        ("trimsizer size, with every file", every_file, "s", None),
        ("trimsizer size, with the HTML report", size, "s", None),
        ("  over a bare import of its libraries", size / imports, "×", None),
        ("the same for station.yaml", command_seconds("size", "station", "html"), "s", 10),
        ("STEP and DXF of 12,882 holes", command_seconds("rate", "published_trim", "step,dxf"), "s", 60),
        ("trimsizer --help", median_seconds(lambda: python("-m", "trimsizer", "--help"), 5), "s", None),
    ]


def batch(samples: int) -> tuple[float, float]:
    """Seconds, and the peak of all its processes' memory together in MB, for the shipped hypercube."""
    import psutil

    text = (ROOT / "workflows" / "examples" / "hypercube.yaml").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sweep.yaml").write_text(re.sub(r"samples: \d+", f"samples: {samples}", text), encoding="utf-8")
        command = [sys.executable, "-m", "trimsizer", "batch", "run", "sweep.yaml", "--solver", "orifice"]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.2)
        if process.returncode > 1:
            raise RuntimeError(f"The batch ended with {process.returncode}.")
        return time.perf_counter() - start, peak / 1e6


def batches() -> list[Measure]:
    (seconds, memory), (more_seconds, more_memory) = batch(1000), batch(10_000)
    return [
        ("1,000 designs in a batch", seconds, "s", 120),
        ("  peak memory", memory, "MB", None),
        ("10,000, over that time", more_seconds / seconds, "×", 11),
        ("  over that memory", more_memory / memory, "×", 1.25),
    ]


def calls() -> list[Measure]:
    import trimsizer
    from trimsizer.case.given_trim import given_trim
    from trimsizer_solvers.orifice import OrificeSolver

    published, letdown = (trimsizer.load_case(CASES / f"{name}.yaml") for name in ("published_trim", "letdown"))
    trim, point = given_trim(published.given.trim), published.points[0]
    assert trim is not None
    flow = median_seconds(lambda: OrificeSolver().solve(trim, point.gas, point.conditions), 500)
    return [
        ("one rating of six stages", 1e3 * flow, "ms", 1),
        (
            "rate(), with noise, advice and checks",
            1e3 * median_seconds(lambda: trimsizer.rate(published), 500),
            "ms",
            None,
        ),
        ("size(), one design", median_seconds(lambda: trimsizer.size(letdown), 20), "s", 0.3),
    ]


def main() -> int:
    parts = {"processes": whole_processes, "calls": calls, "batches": batches}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts))
    only = parser.parse_args().only
    rows = [row for name, part in parts.items() if only in (None, name) for row in part()]
    for label, value, unit, target in rows:
        verdict = "" if target is None else f"target {target:g}: {'met' if value < target else 'MISSED'}"
        print(f"{label:42}{value:8.3g} {unit:4}{verdict}")
    return any(target is not None and value >= target for _, value, _, target in rows)


if __name__ == "__main__":
    sys.exit(int(main()))
