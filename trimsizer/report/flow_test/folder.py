"""The run folder of a flow test."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from trimsizer.design.reduction import Reduction
from trimsizer.folders.output import CALIBRATION
from trimsizer.report.flow_test.report import reduction_report
from trimsizer.report.flow_test.tables import readings_csv, sheet_table
from trimsizer.report.folder import load_record, write_result
from trimsizer.report.formats import chosen_formats
from trimsizer.report.layout.document import Content
from trimsizer.report.layout.html import as_html
from trimsizer.report.layout.pdf import as_pdf
from trimsizer.report.layout.workbook import as_xlsx

log = logging.getLogger("trimsizer")

FILES = {"html": "report.html", "pdf": "report.pdf", "csv": "reduced.csv", "xlsx": "reduced.xlsx"}


def load_reduction(run: str | os.PathLike[str]) -> Reduction:
    """Open the run folder of a flow test, or its `result.json`. Raises CaseError if it holds none."""
    return load_record(run, Reduction)


def reduction_files(reduction: Reduction, formats: str | Iterable[str] | None) -> dict[str, Content]:
    chosen = chosen_formats(formats)
    names = list(FILES) if chosen is None else chosen
    if lacking := [name for name in names if name not in FILES]:
        log.warning("There is no %s for a flow test.", " or ".join(lacking))
    files: dict[str, Content] = {}
    if "html" in names or "pdf" in names:
        document = reduction_report(reduction)
        if "html" in names:
            files[FILES["html"]] = as_html(document)
        if "pdf" in names:
            files[FILES["pdf"]] = as_pdf(document.title, [document])
    if "csv" in names:
        files[FILES["csv"]] = readings_csv(reduction)
    if "xlsx" in names:
        sheets = {"Readings": reduction.readings, "Results": reduction.results, "Overall": [reduction.overall]}
        sheets |= {name.replace("_", " ").capitalize(): table.rows for name, table in reduction.tables.items()}
        tables = [sheet_table(rows, sheet, reduction) for sheet, rows in sheets.items() if rows[0]]
        files[FILES["xlsx"]] = as_xlsx(reduction.name, tables)
    return files


def write_reduction(
    reduction: Reduction,
    folder: str | os.PathLike[str],
    *,
    formats: str | Iterable[str] | None = None,
    force: bool = False,
) -> list[Path]:
    """Write `result.json`, the reports and any calibration into a folder, and return their paths.

    Raises CaseError if the folder holds another run or an edited calibration, unless `force` is true.
    """
    files: dict[str, Content] = {CALIBRATION: reduction.calibration} if reduction.calibration else {}
    files |= reduction_files(reduction, formats)
    return write_result(reduction, Path(folder), files, [Path(file) for file in reduction.files], force)
