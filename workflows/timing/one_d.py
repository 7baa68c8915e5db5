"""The 1-D path: whole processes, calls, noise on arrays, and batches."""

import contextlib
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import CASES, ROOT, Measure, median_seconds, python, side_by_side


def _size_with_every_file(case: Path, folder: str) -> None:
    """Exit code 1 is an answer too: that no trim suits the case."""
    words = [sys.executable, "-m", "trimsizer", "size", str(case), "--solver", "orifice", "--out", folder]
    if (ended := subprocess.run(words, capture_output=True, text=True, check=False)).returncode > 1:
        raise RuntimeError(f"{case.name} was not sized: {ended.stderr}")


def processes() -> Iterator[Measure]:
    """Measure these while this process is still small, since a child starts with its parent's peak memory."""
    with tempfile.TemporaryDirectory() as folder:

        def command(name: str, case: str, formats: str) -> None:
            words = name, str(CASES / f"{case}.yaml"), "--solver", "orifice", "--formats", formats, "--out", folder
            python("-m", "trimsizer", *words)

        libraries = partial(python, "-c", "import numpy, scipy.optimize, pydantic, matplotlib.pyplot")
        for title, formats, target in (
            ("only result.json", "json", 1.5),
            ("the HTML report", "html", 2),
            ("every file", "html,pdf,csv,xlsx,step,dxf", 3),
        ):
            size, imports = side_by_side(partial(command, "size", "letdown", formats), libraries, 7)
            yield Measure(f"trimsizer size, with {title}", size, "s")
            yield Measure("  over a bare import of its libraries", size / imports, "×", most=target)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        yield Measure("  peak memory", peak, "MB", most=300)
        station = median_seconds(lambda: command("size", "station", "html"), 3)
        yield Measure("station.yaml, with the HTML report", station, "s", most=10)
        for path in sorted((CASES / "enquiries").glob("*.yaml")):
            seconds = median_seconds(partial(_size_with_every_file, path, folder), 1)
            yield Measure(f"{path.name}, with every file", seconds, "s", most=15)
        for name in ("quiet_letdown.yaml", "steam_vent.yaml"):
            seconds = median_seconds(partial(_size_with_every_file, CASES / name, folder), 1)
            yield Measure(f"{name}, with every file", seconds, "s", most=30)
        drawings = median_seconds(lambda: command("rate", "published_trim", "step,dxf"), 3)
        yield Measure("STEP and DXF of 12,882 holes", drawings, "s", most=60)
    yield Measure("trimsizer --help", median_seconds(lambda: python("-m", "trimsizer", "--help"), 5), "s")


def calls() -> Iterator[Measure]:
    import trimsizer
    from trimsizer.case.given_trim import given_trim
    from trimsizer_solvers.orifice.solver import OrificeSolver

    published, letdown = (trimsizer.load_case(CASES / f"{name}.yaml") for name in ("published_trim", "letdown"))
    trim, point = given_trim(published.given.trim), published.points[0]
    assert trim is not None
    flow = median_seconds(lambda: OrificeSolver().solve(trim, point.gas, point.conditions), 500)
    yield Measure("one rating of six stages", 1e3 * flow, "ms", most=1)
    yield Measure(
        "rate(), with noise, advice and checks", 1e3 * median_seconds(lambda: trimsizer.rate(published), 200), "ms"
    )
    yield Measure("size(), one duty", median_seconds(lambda: trimsizer.size(letdown), 9), "s", most=1)
    station = trimsizer.load_case(CASES / "station.yaml")
    yield Measure(
        "size(), three duties and a noise limit", median_seconds(lambda: trimsizer.size(station), 3), "s", most=5
    )


def noise(points: int = 10_000) -> Iterator[Measure]:
    """The same points by both codes, through all five regimes."""
    import numpy as np
    from fluids.control_valve import control_valve_noise_g_2011

    from trimsizer_noise import CV_PER_KV, Outlet, Source, Stream, predict

    outlets = np.linspace(0.4e5, 9.5e5, points)
    flows, sound_speed = 1e-6 * outlets, (1.22 * 8314.46 * 450 / 19.8) ** 0.5
    pairs = list(zip(flows.tolist(), outlets.tolist(), strict=True))

    def ours() -> object:
        stream = Stream(flows, 10e5, 5.3, 1.22, outlets, 5.3e-6 * outlets, sound_speed)
        return predict(stream, Source(90, 0.8, 0.3, a_eta=-3.8), Outlet(0.1, 0.2, 0.008)).total_dba

    def theirs() -> list[float]:
        valve = 90 / CV_PER_KV, 0.1, 0.2, 0.008, 0.3, 0.8
        return [control_valve_noise_g_2011(m, 10e5, p2, 450, 5.3, 1.22, 19.8, *valve, rho_pipe=8000) for m, p2 in pairs]

    if not np.allclose(np.asarray(ours()), theirs(), atol=0.01):
        raise RuntimeError("The two codes do not give the same levels.")
    fast, slow = side_by_side(ours, theirs, 7)
    yield Measure("noise on arrays", points / fast, "/s")
    yield Measure("  over fluids.control_valve_noise_g_2011", slow / fast, "×", least=10)


def _batch(samples: int) -> tuple[float, float]:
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


def batches() -> Iterator[Measure]:
    (seconds, memory), (more_seconds, more_memory) = _batch(1000), _batch(10_000)
    yield Measure("1,000 designs in a batch", seconds, "s", most=120)
    yield Measure("  peak memory", memory, "MB")
    yield Measure("10,000, over that time", more_seconds / seconds, "×", most=11)
    yield Measure("  over that memory", more_memory / memory, "×", most=1.25)
