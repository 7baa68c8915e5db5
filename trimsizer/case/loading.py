"""Read a case and check it whole."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trimsizer.case.document import MOST_BYTES, parse_document
from trimsizer.case.faults import Fault, Origin
from trimsizer.case.model import Case
from trimsizer.case.points import resolve_points
from trimsizer.case.rules import Command, conflicts, unmet_needs
from trimsizer.case.text import read_text
from trimsizer.case.validation import validate


def load_case(source: str | os.PathLike[str] | Mapping[str, Any], *, command: Command | None = None) -> Case:
    """Read a case from a YAML file, or from a mapping with the same keys and values.

    Raises CaseError, which lists every fault. With `command`, that list includes the keys that the command
    needs and the case lacks.
    """
    faults: list[Fault] = []
    if isinstance(source, Mapping):
        tree, origin, title = source, Origin("case"), "Untitled case"
    else:
        path = Path(source)
        text, guessed = read_text(path, MOST_BYTES)
        tree, origin, faults = parse_document(text, str(path))
        origin, title = replace(origin, guessed_code_page=guessed), path.stem
    if not isinstance(tree, Mapping):
        raise origin.error([Fault((), "holds no case: it needs gas and service. `trimsizer init` writes one.")])
    service = next((value for key, value in tree.items() if str(key).lower() == "service"), None)
    origin = replace(origin, lone_point=isinstance(service, Mapping))

    given, invalid, dropped = validate(tree)
    faults += invalid
    points = resolve_points(given, dropped, faults)
    faults += [*conflicts(given), *unmet_needs(given, command, dropped)]
    if faults:
        raise origin.error(faults)
    return Case(given.name or title, points, given, origin)


def require(case: Case, command: Command) -> None:
    """Raise CaseError unless the case has what the command needs."""
    if not isinstance(case, Case):
        raise TypeError(f"{command}() takes a Case, not a {type(case).__name__}. Read it with load_case() first.")
    if faults := list(unmet_needs(case.given, command, set())):
        raise case.origin.error(faults)
