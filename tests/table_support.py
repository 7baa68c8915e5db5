"""Helpers that turn the text of a table into jobs and cases, and that edit a data sheet."""

from pathlib import Path

import openpyxl

from support import AIR, saved
from trimsizer.batch.sources import jobs_from, read_sources
from trimsizer.case.loading import checked_case


def jobs(content, base=AIR, name="t.csv", sheet=None, columns=None):
    if content is not None:
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    sources = read_sources([Path(name)], base and Path(saved(base, "base.yaml")), sheet, 1000, columns)
    return list(jobs_from(sources, "orifice", None, thorough=True))


def cases(*arguments, **options):
    found = jobs(*arguments, **options)
    assert not "".join(job.errors for job in found)
    return [checked_case(job.tree, job.origin, job.name, job.command) for job in found]


def beside(sheet, label):
    """The cells to the right of a label."""
    found = next(cell for row in sheet.iter_rows() for cell in row if cell.value == label)
    return sheet[found.row][found.column :]


def edited(path, copy, changes):
    book = openpyxl.load_workbook(path)
    for (label, place), value in changes.items():
        beside(book.worksheets[0], label)[place].value = value
    book.save(copy)
    return copy
