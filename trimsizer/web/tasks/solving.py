"""Size or rate the form's case, with the functions that the command line calls."""

import logging
from pathlib import Path
from typing import Any

import trimsizer
from trimsizer.commands.runs import Calculation, RunFolder, draw_reports
from trimsizer.folders.output import CASE, save_file
from trimsizer.web.orders import Form, Order, UnitSystem, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks import as_refusal
from trimsizer.web.tasks.cases import case_text, checked_case, command_for, refusal_of, title_of
from trimsizer.web.tasks.stored import case_digest
from trimsizer.web.tasks.view import design_view

log = logging.getLogger("trimsizer")


def prepare(runs: RunsFolder, order: Order) -> tuple[str, Order]:
    """Check the case, and make its folder. A case with faults gets none."""
    checked_case(runs, order.form)
    by_cfd = order.solver != "orifice"
    if by_cfd and command_for(order.form) not in ("size", "rate"):
        raise RefusalError("CFD needs a drilled trim, and this case describes a catalogue valve.")
    order = order.model_copy(update={"title": title_of(order.form)})
    folder = runs.new_folder(f"{order.title[:56]} cfd" if by_cfd else order.title[:56])
    order.save(folder)
    return runs.name_of(folder), order


def solve(runs: RunsFolder, run: str) -> None:
    """The result is stored first, so that the page can show it while the reports are drawn."""
    folder, order = runs.sealed_folder(run), stored_order(runs, run)
    assert order
    order.model_copy(update={"failure": ""}).save(folder)
    try:
        case = checked_case(runs, order.form)
        source = save_file(folder / CASE, case_text(runs, order.form))
        design = Calculation(command_for(order.form), order.solver, folder / "cfd").design(case)
        order.model_copy(update={"failure": "", "case_digest": case_digest(design)}).save(folder)
        RunFolder(folder, source, order.units).store(design, formats=[])
    except Exception as error:
        refusal = refusal_of(error.faults, order.form) if isinstance(error, trimsizer.CaseError) else as_refusal(error)
        order.model_copy(update={"failure": refusal.message}).save(folder)
        raise refusal from None
    log.info("The result is stored.", extra={"has_result": True})
    draw_reports(design, folder, units=order.units)


def write_files(folder: Path) -> None:
    """Write every report and drawing of a stored result."""
    draw_reports(trimsizer.load_result(folder), folder)


def preview(runs: RunsFolder, form: Form, units: UnitSystem) -> dict[str, Any]:
    """A given trim by the 1-D model."""
    try:
        return design_view(trimsizer.rate(checked_case(runs, form), "orifice"), form, units, None)
    except trimsizer.CaseError as error:
        raise refusal_of(error.faults, form) from None
