"""A list of valves, as an ordinary batch."""

import os
import shutil
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.job_status import BatchSnapshot
from trimsizer.folders.output import save_file
from trimsizer.report.layout.units import Units, figure, units_named
from trimsizer.web.orders import Order, UnitSystem, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import BATCH, RunsFolder
from trimsizer.web.tasks.cases import case_text
from trimsizer.web.tasks.columns import COLUMN_MAP, match
from trimsizer.web.tasks.commands import run_command

BASE, INPUTS = "base.yaml", "inputs"
PAGE_ROWS = 100
_TONES = {"done": "good", "queued": "quiet", "running": "busy", "not run": "quiet", "cancelled": "quiet"}


def prepare(runs: RunsFolder, upload: Path, order: Order) -> str:
    """Make the batch's folder, with a copy of the table. A list with faults in its headers or its base gets none."""
    _options(runs, upload, order)
    (inputs := (folder := runs.new_folder(order.title)) / INPUTS).mkdir()
    shutil.copyfile(upload, inputs / upload.name)
    order.save(folder)
    return runs.name_of(folder)


def run(runs: RunsFolder, name: str) -> None:
    """Running it again does only the valves that have no result."""
    folder, order = runs.sealed_folder(name), stored_order(runs, name)
    assert order
    order.model_copy(update={"failure": ""}).save(folder)
    try:
        table = runs.file(f"{name}/{INPUTS}/{order.table}")
        run_command(["batch", "run", str(table), f"--out={folder}", *_options(runs, table, order)])
    except RefusalError as error:
        order.model_copy(update={"failure": error.message}).save(folder)
        raise


def status(runs: RunsFolder, name: str, system: UnitSystem, page: int) -> dict[str, Any]:
    """The count of each state, and one page of valves."""
    folder, order = runs.sealed_folder(name), stored_order(runs, name)
    found = []
    if (folder / BATCH).exists() or not order:
        batch = BatchFolder(folder)
        jobs = [job for job in batch.jobs() if runs.path(f"{name}/cases/{job.folder}")]
        found = list(BatchSnapshot(batch).job_statuses(jobs))
    first, units = max(page, 0) * PAGE_ROWS, units_named(system)
    inputs = f"{folder / INPUTS}{os.sep}"
    return {
        "title": order.title if order else folder.name,
        "failure": order.failure if order else "",
        "can_resume": order is not None,
        "counts": Counter(each.state.value for each in found),
        "pages": -(-len(found) // PAGE_ROWS),
        "files": [file for file in ("summary.xlsx", "summary.csv") if (folder / file).is_file()],
        "valves": [
            {
                "name": each.job.name,
                "run": f"{name}/cases/{each.job.folder}" if each.state.has_result else None,
                "state": each.state.value,
                "tone": _TONES.get(each.state.value, "bad"),
                "message": "" if each.state.value == "done" else each.message.replace(inputs, ""),
                **_figures(each.status.figures if each.status else {}, units),
            }
            for each in found[first : first + PAGE_ROWS]
        ],
    }


def _options(runs: RunsFolder, table: Path, order: Order) -> list[str]:
    """Those of `batch run`. The column map and the base are written beside the table, and name no other file."""
    if not (found := match(table, order.sheet, order.columns))["valves"]:
        faults = [f"{column['title']} {column['fault']}" for column in found["columns"] if column["fault"]]
        raise RefusalError("\n".join([*found["faults"], *faults]))
    if order.form:
        save_file(table.with_name(BASE), case_text(runs, order.form))
    options = {
        "solver": order.solver,
        "units": order.units,
        "sheet": order.sheet,
        "columns": order.columns and table.with_name(COLUMN_MAP),
        "base": order.form and table.with_name(BASE),
    }
    return [f"--{name}={value}" for name, value in options.items() if value]


def _figures(stored: Mapping[str, Any], units: Units) -> dict[str, str]:
    size, cv, noise = (stored.get(key) for key in ("outer_diameter_m", "cv", "total_dba"))
    return {
        "stages": str(stored.get("stages") or ""),
        "size": units.length.of(size) if size else "",
        "cv": figure(cv) if cv else "",
        "noise": f"{noise:.1f} dBA" if noise else "",
        "warning": stored.get("input_warnings") or "",
    }
