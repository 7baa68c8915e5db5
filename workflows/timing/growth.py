"""How time and memory grow with ten times the stages, the points or the holes."""

import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import trimsizer
from timing import Measure, side_by_side

TENFOLD = 11.0  # with a tenth for the noise of timing
SEARCH = 20.0  # a search has ten times the variables as well as ten times the work in each evaluation
AIR = {"molar_mass": "29 kg/kmol", "gamma": 1.4}


def _service(inlet: float = 12, flow: float = 5) -> dict[str, str]:
    return {
        "inlet_pressure": f"{inlet} bar",
        "inlet_temperature": "300 K",
        "outlet_pressure": "4 bar",
        "flow": f"{flow} kg/s",
    }


def _size(**sections: Any) -> trimsizer.Design:
    return trimsizer.size(trimsizer.load_case({"gas": AIR, **sections}), "orifice")


def _rate(**sections: Any) -> trimsizer.Design:
    return trimsizer.rate(trimsizer.load_case({"gas": AIR, **sections}), "orifice")


def _write(design: trimsizer.Design, formats: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trimsizer.write_run(design, folder, formats=formats)


def _trim(stages: int = 3, cells_around: int = 60) -> dict[str, Any]:
    return {"bores": ["5 mm"] * (stages - 1) + ["6 mm"], "cells_around": cells_around, "rows": 10}


def rated_stages(times: int) -> None:
    _write(_rate(service=_service(), trim=_trim(stages=3 * times)), "html,csv,xlsx")


def sized_stages(times: int) -> None:
    """A lower Mach limit makes the same duty take ten times the stages."""
    design = _size(service=_service(), limits={"mach": {1: 0.95, 10: 0.24}[times]})
    if not (design.passed and design.trim and len(design.trim.bores_m) == 3 * times):
        raise RuntimeError(f"The case has not {3 * times} stages, but {design.trim and len(design.trim.bores_m)}.")


def sized_points(times: int) -> None:
    points = [_service(12 + 2 * n / (20 * times), 5 - 3 * n / (20 * times)) for n in range(20 * times)]
    _write(_size(service=points), "html,csv,xlsx")


def sized_holes(times: int) -> None:
    _size(service=_service(flow=5 * times), trim={"last_bore": "6 mm"})


def drawn_holes(times: int) -> None:
    _write(_rate(service=_service(), trim=_trim(cells_around=60 * times)), "step,dxf")


def _peak_memory(work: Callable[[], None]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth() -> Iterator[Measure]:
    for label, work, most in (
        ("size(), 30 stages over 3", sized_stages, SEARCH),
        ("rate and report, 30 stages over 3", rated_stages, TENFOLD),
        ("size and report, 200 points over 20", sized_points, TENFOLD),
        ("size(), ten times the flow and the holes", sized_holes, TENFOLD),
        ("STEP and DXF, 18,000 holes over 1,800", drawn_holes, TENFOLD),
    ):
        small = partial(work, 1)
        large = partial(work, 10)
        small()  # loads its libraries
        short, long = side_by_side(small, large, 3 if work is sized_stages else 1)
        yield Measure(label, long, "s")
        yield Measure("  time", long / short, "×", most=most)
        yield Measure("  memory", _peak_memory(large) / _peak_memory(small), "×", most=TENFOLD)
