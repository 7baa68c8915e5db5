"""Size or rate the form's case, with the functions that the command line calls."""

import logging
from http import HTTPStatus
from pathlib import Path
from typing import Any

import trimsizer
from trimsizer.commands.runs import Calculation, RunFolder, draw_reports
from trimsizer.commands.size import adopt
from trimsizer.folders.output import CASE, save_file
from trimsizer.web.orders import Form, Order, UnitSystem, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder
from trimsizer.web.tasks import as_refusal
from trimsizer.web.tasks.cases import case_text, checked_case, command_for, refusal_of, title_of
from trimsizer.web.tasks.opening import order_of, stored_design
from trimsizer.web.tasks.stored import alternatives_digest, built_form, case_digest, stored_form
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


def adopt_alternative(runs: RunsFolder, run: str, letter: str, digest: str, units: UnitSystem) -> str:
    """Store one of a run's alternatives as a new run, and return that. `digest` is of the list that the page shows.

    The new run's form gives every dimension, so that a hand edit or CFD starts from this very valve.
    """
    listed = stored_design(runs, run)
    if digest != alternatives_digest(listed):
        raise RefusalError(f"{run} has changed since it was opened. Reload the page.", HTTPStatus.CONFLICT)
    design = adopt(listed, letter)
    earlier = order_of(listed, stored_order(runs, run))
    form = built_form(design, earlier.form if earlier else stored_form(listed), prefer_inches=units == "us")
    text = case_text(runs, form)
    folder = runs.new_folder(design.name)
    order = Order(title=design.name, units=units, form=form, follows=run, adopted=letter)
    order.model_copy(update={"case_digest": case_digest(design)}).save(folder)
    RunFolder(folder, save_file(folder / CASE, text), units).store(design, formats=[])
    return runs.name_of(folder)


def write_files(folder: Path, units: UnitSystem | None) -> None:
    """Write every report and drawing of a stored result."""
    draw_reports(trimsizer.load_result(folder), folder, units=units)


def preview(runs: RunsFolder, form: Form, units: UnitSystem) -> dict[str, Any]:
    """A given trim by the 1-D model."""
    try:
        return design_view(trimsizer.rate(checked_case(runs, form), "orifice"), form, units, None)
    except trimsizer.CaseError as error:
        raise refusal_of(error.faults, form) from None
