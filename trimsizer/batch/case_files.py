"""The case files of a batch, and its base case."""

import logging
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from trimsizer.case.faults import CaseError, Fault, Origin
from trimsizer.case.respelling import respell
from trimsizer.case.validation import tidied, validate
from trimsizer.lists.data_sheets import Written
from trimsizer.lists.entries import Entry
from trimsizer.loading import case_text, read_case


def read_base(path: Path) -> dict[str, Any]:
    return checked_base(*read_case(path))


def checked_base(tree: Mapping[str, Any], origin: Origin, faults: list[Fault]) -> dict[str, Any]:
    """Validate a base case. It may omit keys that the rows supply, but an invalid value would break every row."""
    faults = [*faults, *validate(tree)[1]]
    if faults:
        raise origin.error(faults)
    for warning in origin.warnings:
        logging.getLogger("trimsizer").warning("%s", warning)
    base = tidied(tree, (), [])
    respell(base)
    return {key: value for key, value in base.items() if key not in ("name", "tag")}


def file_entry(path: Path) -> Entry:
    try:
        tree, origin, faults = read_case(path)
    except CaseError as error:
        return Entry(path.stem, {}, Origin(str(path)), error=error)
    return Entry(path.stem, tree, origin, error=origin.error(faults) if faults else None)


def sheet_entries(path: Path, sheets: Mapping[str, Callable[[], Written]]) -> Iterator[Entry]:
    """A case for each data sheet of a workbook. Two with one tag are revisions, of which only one can be meant."""
    places = dict[str, list[str]]()
    read = {place: sheet() for place, sheet in sheets.items()}
    names = {place: str(tree.get("tag") or f"{path.stem} {place}") for place, (tree, _, _) in read.items()}
    for place, name in names.items():
        places.setdefault(name, []).append(place)
    for place, written in read.items():
        name = names[place]
        try:
            tree, origin, faults = case_text(*written)
        except CaseError as error:
            yield Entry(name, {}, Origin(str(path)), error=error)
            continue
        if places[name][1:]:
            message = f"is on the sheets {' and '.join(places[name])}. Keep one, and delete or hide the others."
            faults.append(Fault(("tag",), message))
        yield Entry(name, tree, origin, error=origin.error(faults) if faults else None)
