"""Feed damaged input to trimsizer's parsers. Each must promptly return a valid value or raise its own input error.

Each new kind of failure is printed with the input that caused it, and the exit code is then 1.
"""

import argparse
import io
import math
import random
import re
import shutil
import signal
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from foamlib import FoamFieldFile
from openpyxl import Workbook

import trimsizer
from trimsizer.batch.profile import Profile
from trimsizer.batch.schedulers import SCHEDULERS, SCRIPT
from trimsizer.case import units
from trimsizer.report.flow_test.folder import reduction_files
from trimsizer.rig import measures
from trimsizer.rig.accuracy import parse_accuracy
from trimsizer.tables import read_table
from trimsizer_geometry import PlateStack
from trimsizer_geometry.meshing import MeshPlan, planned_mesh
from trimsizer_solvers.cfd.problem import Fields
from trimsizer_solvers.fluent.commands import EXPORTED
from trimsizer_solvers.fluent.exported import PLACE, read_export
from trimsizer_solvers.openfoam import installation
from trimsizer_solvers.openfoam.snapshots import Snapshots

CASES = Path(__file__).parent.parent / "cases"
SLOW = 20  # s, for one input
PIECES = [
    *",;.\t\n\r \"'#%()[]{}/-+e:*&|0",
    *(
        "1e308",
        "1e-320",
        "1e999",
        "-1",
        "nan",
        "inf",
        "1/0",
        "9" * 40,
        "\0",
        "٣",
        "²",
        "½",
        "−",
        "\u00a0",
        "°",
        "İ",
        "\ufeff",
    ),
    *("barg", "psi", "degF", "m3", "**", "rpm", " of ", "=A1", "null", "1,000", "1.000", "0.0", "1e-9", "1e9"),
]
QUANTITIES = [
    "31 bar(g)",
    "70 °C",
    "1,234.5 kg/h",
    "120000 Nm³/h",
    "1 1/2 in",
    "1.1e-5 Pa s",
    "±0.5 % + 0.25 % of 10 bar",
    "900 1/min",
]
Trial = tuple[bytes, Callable[[], object]]


class SlowError(BaseException):
    """A parser took too long. It does not derive from Exception, so that no parser can catch it."""


def _give_up(*_: object) -> None:
    raise SlowError


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice((1, 1, 1, 2, 3, 6))):
        start, piece = rng.randrange(len(data) + 1), rng.choice(PIECES).encode()
        end, way = start + rng.choice((0, 1, 1, 3, 12, 200)), rng.randrange(8)
        if way < 3 and (numbers := list(re.finditer(rb"\d[\d.]*", data))):
            start, end = rng.choice(numbers).span()
            piece = (piece, b"0", data[start:end] + b"e%d" % rng.randint(-12, 12))[way]
        elif way > 4:
            piece = (b"", data[start:end] * 2, rng.randbytes(1))[way - 5]
        data = data[:start] + piece + data[end:]
    return data


def _finite(*values: Any) -> None:
    if not all(np.isfinite(value).all() for value in values):
        raise AssertionError("a value that is not finite was accepted")


def quantities(folder: Path, rng: random.Random) -> Iterator[Trial]:
    kinds = [each for each in vars(units).values() if isinstance(each, units.Kind)]
    ours = [each for each in vars(measures).values() if isinstance(each, measures.Measure)]

    def parse(text: str) -> None:
        units.is_unit(text)
        readers: list[Callable[[], float]] = [lambda: units.parse_flow(text).value]
        readers += [partial(units.parse_quantity, text, kind) for kind in kinds]
        readers += [lambda each=each: parse_accuracy(text, each).fixed for each in ours]
        readers += [partial(each.read, text) for each in ours]
        for reader in readers:
            with suppress(ValueError):
                _finite(reader())

    while data := damaged(rng.choice(QUANTITIES).encode(), rng) or b" ":
        yield data, lambda: parse(data.decode(errors="replace"))


def workbook_parts(rows: Sequence[Sequence[str]]) -> dict[str, bytes]:
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.worksheets[0].append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    book.worksheets[0].merge_cells("A3:A4")
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tables(folder: Path, rng: random.Random) -> Iterator[Trial]:
    text, path = (CASES / "rig" / "elbow.csv").read_bytes(), folder / "table.csv"
    dialects = [
        text,
        text.replace(b",", b";").replace(b"9;", b"9,5;"),
        text.replace(b",", b"\t"),
        text.decode().encode("utf-16"),
    ]
    parts = workbook_parts([line.split(",") for line in text.decode().splitlines()[1:]])

    def read() -> None:
        with suppress(trimsizer.CaseError):
            table = read_table(path, lambda name: "_" in name, "orifice_high")
            for row in table.rows:
                table.row_faults(row)

    for number in count():
        if number % 10:
            path.write_bytes(data := damaged(rng.choice(dialects), rng))
        else:
            data = damaged(parts[target := "xl/worksheets/sheet1.xml"], rng)
            with zipfile.ZipFile(path, "w") as archive:
                for name, content in (parts | {target: data}).items():
                    archive.writestr(name, content)
        yield data, read


def cases(folder: Path, rng: random.Random) -> Iterator[Trial]:
    """Damaged case files, which are read and then sized or rated."""
    path = folder / "case.yaml"

    def run(work: Callable[[trimsizer.Case, str], trimsizer.Design]) -> None:
        with suppress(trimsizer.CaseError):
            work(trimsizer.load_case(path), "orifice")

    while True:
        name, work = rng.choice((("letdown", trimsizer.size), ("published_trim", trimsizer.rate)))
        path.write_bytes(data := damaged((CASES / f"{name}.yaml").read_bytes(), rng))
        yield data, partial(run, work)


def flow_tests(folder: Path, rng: random.Random) -> Iterator[Trial]:
    """Damaged flow tests, which are read, reduced and sometimes reported."""
    files = sorted(Path(shutil.copytree(CASES / "rig", folder / "rig")).iterdir())

    def run(path: Path, formats: str) -> None:
        with suppress(trimsizer.CaseError):
            reduction_files(trimsizer.reduce_test(path.with_suffix(".yaml")), formats)

    for number in count():
        whole = (path := rng.choice(files)).read_bytes()
        path.write_bytes(data := damaged(b"".join(whole.splitlines(keepends=True)[:62]), rng))
        yield data, partial(run, path, "csv" if number % 8 else "html,xlsx")
        path.write_bytes(whole)


def solver_fields(folder: Path, rng: random.Random) -> Iterator[Trial]:
    """Fluent's export and OpenFOAM's fields. A value that is not finite is left for the run to call divergence."""
    mesh = planned_mesh(PlateStack((0.008,), 20, 2, 0.008, 0.004), MeshPlan("coarse"))
    text = io.BytesIO()
    rows = np.column_stack([mesh.centres, np.ones((mesh.count, len(EXPORTED)))])
    np.savetxt(text, rows, "%.9g", ",", header=",".join((*PLACE, *EXPORTED)), comments="")
    (folder / "1").mkdir()
    for name in ("p", "T", "k", "omega", "U", "phi"):
        field: Any = FoamFieldFile(folder / "1" / name)
        with field:
            field.internal_field = (
                np.arange(1.0, 13).reshape(4, 3) if name == "U" else np.arange(1.0, 6)[: 4 + (name == "phi")] * 1.5
            )
            field.boundary_field = {
                end: {"type": "calculated", "value": np.arange(1.0, 6)} for end in ("inlet", "outlet")
            }
    fields = {path.name: path.read_bytes() for path in (folder / "1").iterdir()}

    def read(reader: Callable[[], Fields], cells: int) -> None:
        with suppress(ValueError, KeyError):  # the back ends name the log
            if reader().velocity.shape != (cells, 3):
                raise AssertionError("fields of the wrong size were accepted")

    while True:
        (folder / "export").write_bytes(data := damaged(text.getvalue(), rng))
        yield data[:300], lambda: read(lambda: read_export(folder / "export", mesh, 1, 1), mesh.count)
        (folder / "1").mkdir(exist_ok=True)
        data = damaged(fields[name := rng.choice(list(fields))], rng)
        for each, content in (fields | {name: data}).items():
            (folder / "1" / each).write_bytes(content)
        yield data, lambda: read(lambda: Snapshots(folder, 1, 4).take(1), 4)


def answers(folder: Path, rng: random.Random) -> Iterator[Trial]:
    """Damaged replies from the cluster schedulers, and from OpenFOAM when asked for its release."""
    replies = [
        b"1|PENDING|Licenses\n2|RUNNING|None\n",
        b"Job Id: 7[1].s\n job_state = Q\n comment = Not Running: no\n",
        b"1 RUN\n2 EXIT\n",
    ]
    replies += [b"123;north\n", b"Job <5> is submitted", b"Using: OpenFOAM-v2312 (2312) - visit www.openfoam.com"]
    (folder / SCRIPT).touch()

    def read(text: str) -> None:
        for scheduler in SCHEDULERS.values():
            with patch.object(scheduler, "_ask", return_value=text), suppress(trimsizer.SolverError):
                scheduler.tasks("7")
                scheduler.submit(folder, Profile(scheduler="pbs"), 1)
        with patch.object(installation, "_answer", return_value=text), suppress(trimsizer.SolverError):
            installation._tried(folder, {})

    while data := damaged(rng.choice(replies), rng) or b" ":
        yield data, lambda: read(data.decode(errors="replace"))


TARGETS = {each.__name__: each for each in (quantities, tables, cases, flow_tests, solver_fields, answers)}


def failures(target: str, seed: int, seconds: float = math.inf, most: float = math.inf) -> tuple[int, dict[str, bytes]]:
    """How many inputs were tried; and for each kind of failure, the first input."""
    found, end, tried = dict[str, bytes](), time.monotonic() + seconds, 0
    signal.signal(signal.SIGALRM, _give_up)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", RuntimeWarning)
        for tried, (data, work) in enumerate(TARGETS[target](Path(folder), random.Random(seed)), 1):
            signal.alarm(SLOW)
            try:
                work()
            except (Exception, SlowError) as error:
                frames = traceback.extract_tb(error.__traceback__)
                last = next((each for each in reversed(frames) if "site-packages" not in each.filename), frames[-1])
                found.setdefault(f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}", data)
            finally:
                signal.alarm(0)
            if time.monotonic() > end or tried >= most:
                break
    return tried, found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=list(TARGETS), nargs="+")
    parser.add_argument("--seconds", type=float, default=180, help="time to spend on each parser")
    parser.add_argument("--seed", type=int, default=1)
    options, failed = parser.parse_args(), False
    for target in options.only or TARGETS:
        tried, found = failures(target, options.seed, options.seconds)
        print(f"{target}: {tried:,} inputs, {len(found)} kinds of failure", flush=True)
        for kind, data in found.items():
            print(f"  {kind}\n    {data!r}", flush=True)
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
