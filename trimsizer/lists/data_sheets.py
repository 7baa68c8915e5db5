"""Find the data sheets in a workbook: ours, or other people's."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from trimsizer.case.data_sheet import own_sheet_starts, read_own_sheet
from trimsizer.case.faults import CaseError, Fault, Origin
from trimsizer.case.spreadsheet.workbook import sheets
from trimsizer.lists.keys import holds_text
from trimsizer.lists.other_sheet import read_other_sheet
from trimsizer.lists.sheet_fields import Field, flow_field, labelled_fields

MAX_ROWS = 20_000

Written = tuple[dict[str, Any], Origin, list[Fault]]


def data_sheets(path: Path) -> dict[str, Callable[[], Written]]:
    """What reads each data sheet, by its place. Beside one of ours, the other tabs are its tables of results."""
    if not path.is_file():
        raise CaseError.about(path, "does not exist. Name a case file or a data sheet.")
    tabs = sheets(path, MAX_ROWS)
    found: dict[str, Callable[[], Written]] = {
        f"'{title}' at row {rows[start].line}": partial(read_own_sheet, path, rows[start:])
        for title, rows in tabs.items()
        for start in own_sheet_starts(rows)
    }
    if found:
        return found
    labelled = {title: labelled_fields(rows) for title, rows in tabs.items()}
    strays = [fault for title, fields in labelled.items() for fault in _stray_inputs(title, fields)]
    return {
        f"'{title}'": partial(read_other_sheet, path, tabs[title], fields, strays)
        for title, fields in labelled.items()
        if flow_field(fields)
    }


def _stray_inputs(title: str, fields: Sequence[Field]) -> Iterator[Fault]:
    """A tab with no flow is no data sheet, but it may be the second page of any of them."""
    inputs = [each for each in fields if each.meaning.key and each.numbers and not holds_text(each.meaning.key)]
    if inputs and not flow_field(fields):
        message = (
            f"has a tab with no flow whose figures would be lost: '{title}' gives {inputs[0].column.title}. If it"
            " continues a data sheet, move its rows there. If it is another valve, give its flow. Otherwise hide it."
        )
        yield Fault((), message)


def read_only_sheet(path: Path) -> Written:
    """The case in a workbook that has exactly one data sheet. Raises CaseError."""
    found = data_sheets(path)
    if len(found) == 1:
        return found.popitem()[1]()
    if found:
        message = (
            f"has {len(found)} data sheets: {' and '.join(found)}. Which one is meant? Keep that one, and delete or"
            " hide the others. If each is another valve, `trimsizer batch run` sizes them all."
        )
    else:
        message = (
            "has no data sheet, which needs rows labelled such as Flow and Inlet pressure, with their values beside"
            " them. `trimsizer init sheet.xlsx` writes a blank one. A list of valves goes to `trimsizer batch run`."
        )
    raise CaseError.about(path, message)
