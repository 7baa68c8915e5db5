"""The files of each format, and what writes each of them."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial

from trimsizer.case.faults import CaseError, Fault
from trimsizer.design import Design
from trimsizer.folders.output import DATA_SHEET
from trimsizer.report.design.csv_files import stages_csv
from trimsizer.report.design.words import FOR_THE_MAKER
from trimsizer.report.drawings.files import drawing_files, excess_holes, light_step_files, step_files
from trimsizer.report.layout.document import Content, Document, Table, deferred
from trimsizer.report.layout.units import SI, Units

log = logging.getLogger("trimsizer")

QUOTATION = "quotation.pdf"
FORMATS = ("html", "pdf", "csv", "xlsx", "step", "dxf")


def chosen_formats(formats: str | Iterable[str] | None) -> list[str] | None:
    """Names from a list or from `html,csv`. None stands for all, and `json` for none beside the result."""
    if formats is None:
        return None
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if unknown := [name for name in names if name not in (*FORMATS, "json", "")]:
        message = f"'{unknown[0]}' is not a format. Choose from {', '.join(FORMATS)} and json."
        raise CaseError("formats", [Fault((), message)])
    return [name for name in FORMATS if name in names]


def report_files(design: Design, formats: str | Iterable[str] | None, units: Units) -> dict[str, Content]:
    """Raises CaseError if a format that is named would hold too many holes. By default such a format is left out."""
    names, reports = chosen_formats(formats), _Reports(design, units)
    if names is None:
        names = formats_within_limits(design, FORMATS)
        if "step" not in names:
            names.append("light_step")
    else:
        require_writable(design, names)
        lacking = [name for name in names if name in ("csv", "step", "dxf")]
        if lacking and not design.drilled:
            subject = "standard trim" if design.trim else "catalogue valve"
            log.warning("There is no %s for a %s.", " or ".join(lacking), subject)
    return {file: content for name in names for file, content in getattr(reports, name)().items()}


def require_writable(design: Design, names: Iterable[str]) -> None:
    """Raise CaseError if any of these formats would hold too many holes."""
    remedy = "Leave it out, or name no formats to get all that can be written."
    excesses = {name: excess_holes(design, name) for name in names}
    faults = [Fault((name,), f"cannot be written: {excess}. {remedy}") for name, excess in excesses.items() if excess]
    if faults:
        raise CaseError("formats", faults)


def formats_within_limits(design: Design, names: Iterable[str]) -> list[str]:
    """Leave out, with a warning, each format that would hold too many holes."""
    within = []
    for name in names:
        if excess := excess_holes(design, name):
            log.warning("%s is left out: %s.", "The full STEP" if name == "step" else name.upper(), excess)
        else:
            within.append(name)
    return within


@dataclass
class _Reports:
    """Each format imports what it needs, so that a run with few formats starts quickly."""

    design: Design
    units: Units

    @cached_property
    def document(self) -> Document:
        from trimsizer.report.design.chapters import design_report

        return design_report(self.design, self.units)

    def html(self) -> dict[str, Content]:
        from trimsizer.report.layout.html import as_html

        return {"report.html": as_html(self.document)}

    def pdf(self) -> dict[str, Content]:
        from trimsizer.report.design.quotation import quotation
        from trimsizer.report.layout.pdf import as_pdf

        name, paper = self.design.name, self.units.paper
        pages = quotation(self.design, self.units)
        report = [pages[0], self.document.for_print(without_chapter="Alternatives")]
        return {
            QUOTATION: deferred(partial(as_pdf, name, pages, paper)),
            "report.pdf": deferred(partial(as_pdf, name, report, paper, FOR_THE_MAKER)),
        }

    def csv(self) -> dict[str, Content]:
        return {"stages.csv": stages_csv(self.design)} if self.design.drilled else {}

    def xlsx(self) -> dict[str, Content]:
        from trimsizer.report.design.data_sheet import data_sheet
        from trimsizer.report.design.workbook_tables import appendix_tables, result_tables
        from trimsizer.report.layout.workbook import as_xlsx

        shared = (block for block in self.document.blocks if isinstance(block, Table))
        name, is_a4 = self.design.name, self.units is SI
        results = result_tables(self.design, self.units, for_maker=False)
        tables = *result_tables(self.design, self.units, True), *shared, *appendix_tables(self.design, self.units)
        return {
            DATA_SHEET: as_xlsx(name, results, data_sheet(self.design, self.units), is_a4),
            "report.xlsx": as_xlsx(name, tables, is_a4=is_a4),
        }

    def step(self) -> dict[str, Content]:
        return step_files(self.design)

    def light_step(self) -> dict[str, Content]:
        return light_step_files(self.design)

    def dxf(self) -> dict[str, Content]:
        return drawing_files(self.design, self.units)
