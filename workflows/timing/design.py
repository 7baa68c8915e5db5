"""The processor time of a whole design by CFD, and of its check of the whole valve, for the README's valve."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from timing import ROOT, Measure
from timing.one_d import checked_out


def _processor_time(source: Path, *words: str | Path) -> tuple[float, Any]:
    """Run a command of the trimsizer in `source`, on one core. Returns its time with its solvers', and its result."""
    packages = os.pathsep.join(str(source / folder) for folder in ("", "geometry", "solvers", "noise"))
    environment = os.environ | {"PYTHONPATH": packages, "TRIMSIZER_CORES": "1"}
    command = [sys.executable, "-P", "-m", "trimsizer", *words, "--formats", "json", "--json"]
    before = os.times()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    after = os.times()
    return sum(after[:4]) - sum(before[:4]), json.loads(done.stdout)


def design(revision: str) -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as place, checked_out(revision) as old:
        case, old_run, run = (Path(place, name) for name in ("case.yaml", "old", "new"))
        case.write_text(re.findall(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[0])
        _processor_time(old, "size", case, "--solver", "orifice", "--out", old_run)
        reference, old_result = _processor_time(old, "verify", old_run, "--sector", "--solver", "openfoam")
        yield Measure(f"verify --sector at {revision}", reference, "s")

        seconds, result = _processor_time(ROOT, "size", case, "--solver", "openfoam", "--out", run)
        yield Measure(f"size by CFD, in {result['solver']['cfd_solves']} solves", seconds, "s")
        yield Measure("  over that verification", seconds / reference, "×", most=0.5)

        # The 1-D design, and an empty cache, give each sector a cold start.
        one_d = Path(place, "one_d")
        _processor_time(ROOT, "size", case, "--solver", "orifice", "--out", one_d)
        results = [_processor_time(ROOT, "verify", one_d, "--sector", *more)[1] for more in (["--short"], [])]
        short, full, old_full = (each["verification"]["sector"]["cfd"] for each in (*results, old_result))
        yield Measure(f"the short sector, on {short['mesh']['cells']:,} cells", short["seconds"], "s")
        for name, other in (("the full one", full), (f"{revision}'s", old_full)):
            label = f"  faster than {name}, on {other['mesh']['cells']:,}"
            yield Measure(label, other["seconds"] / short["seconds"], "×", least=5)
