"""Correct a list where it stands: a row at a time, by a revised table, or by another matching of its columns."""

import filecmp
import secrets
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trimsizer.folders.output import possible_names
from trimsizer.lists.valve_rows import valve_groups
from trimsizer.report.design.words import joined
from trimsizer.tables.corrections import Correction, row_keys
from trimsizer.web.orders import Order, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks.cases import case_text
from trimsizer.web.tasks.columns import understood_list
from trimsizer.web.tasks.listing import all_runs
from trimsizer.web.tasks.valve_list import INPUTS


def rows_of(runs: RunsFolder, run: str, line: int) -> dict[str, Any]:
    """The rows of the valve that starts on this line, as they now stand and as the file has them."""
    order, path = _list(runs, run)
    table = understood_list(path, order)
    rows = next((group for group in valve_groups(table) if group[0].line == line), None)
    if not rows:
        raise RefusalError("The list has changed since it was opened. Reload the page.")
    written = {row.line: (key, row) for key, row in zip(row_keys(table.written), table.written, strict=True)}
    width = max(len(table.columns), *(len(row.cells) for row in rows))
    headers = [table.heading(index) if index < len(table.columns) else "" for index in range(width)]
    return {
        "headers": headers,
        "rows": [
            {"key": written[row.line][0], "line": row.line, "cells": row.cells, "written": written[row.line][1].cells}
            for row in rows
        ],
    }


def correct(runs: RunsFolder, run: str, corrections: Mapping[str, Correction]) -> Order:
    """Each correction adds to what its row has already. A list that could not then be read is left as it is."""
    order, path = _list(runs, run)
    merged = dict(order.corrections)
    for key, new in corrections.items():
        merged[key] = replace(new, cells=merged.get(key, Correction()).cells | new.cells)
    order = order.model_copy(update={"corrections": merged, "remark": ""})
    understood_list(path, order)
    order.save(runs.folder(run))
    return order


def choices(runs: RunsFolder, run: str | None, title: str) -> dict[str, Any] | None:
    if run is None:
        lists = [entry for entry, _ in all_runs(runs) if entry["opens"] == "list" and entry["title"] == title]
        lists = [entry for entry in lists if not entry["is_archived"] and stored_order(runs, entry["run"])]
        if not lists:
            return None
        run = max(lists, key=lambda entry: entry["time"])["run"]
    order = _list(runs, run)[0]
    return {"run": run, "has_base": bool(order.form)} | order.model_dump(include={"title", "sheet", "columns"})


def reopen(runs: RunsFolder, run: str, tables: RunsFolder) -> dict[str, str]:
    """Put the list's table back among the uploads, so that its columns can be matched again."""
    path = _list(runs, run)[1]
    copy = tables.new_folder(secrets.token_hex(8)) / path.name
    shutil.copyfile(path, copy)
    return {"upload": tables.name_of(copy), "name": path.name}


def revise(runs: RunsFolder, run: str, upload: Path, new: Order) -> None:
    """The list keeps its title, its earlier tables, the corrections that still apply, and its base unless given one."""
    earlier, path = _list(runs, run)
    changes = new.model_dump(include={"sheet", "columns", "units"}) | {"form": new.form or earlier.form}
    order = earlier.model_copy(update=changes)
    keys = set(row_keys(understood_list(upload, order).written))
    if order.form:
        case_text(runs, order.form)
    overtaken = dict.fromkeys(each.label for key, each in order.corrections.items() if key not in keys)
    order.corrections = {key: each for key, each in order.corrections.items() if key in keys}
    order.remark = ""
    if overtaken:
        order.remark = f"The new file changes {joined(list(overtaken))}, so it replaces what was corrected here."
    if not filecmp.cmp(upload, path, shallow=False):
        name = next(name for name in possible_names(upload.name) if not path.with_name(name).exists())
        shutil.copyfile(upload, path.with_name(name))
        order.table, order.earlier_tables = name, [*earlier.earlier_tables, path.name]
    order.save(runs.folder(run))


def _list(runs: RunsFolder, run: str) -> tuple[Order, Path]:
    runs.sealed_folder(run)
    order = stored_order(runs, run)
    if not (order and order.table):
        raise RefusalError(f"{run} was not started from a table on this page. Correct its file, and run that again.")
    return order, runs.file(f"{run}/{INPUTS}/{order.table}")
