"""Read a case and check it whole."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trimsizer.case.ambiguity import ambiguities
from trimsizer.case.calibration import CalibrationSection
from trimsizer.case.catalogue_valve import resolved_coefficients
from trimsizer.case.document import canonical_key
from trimsizer.case.faults import Fault, Origin
from trimsizer.case.fields import Section
from trimsizer.case.model import Case
from trimsizer.case.piping import resolved_outlet, resolved_pipe
from trimsizer.case.plausibility import implausible_inputs
from trimsizer.case.points import resolve_points
from trimsizer.case.reading import Reading
from trimsizer.case.rules import Command, conflicts, unmet_needs
from trimsizer.case.settings import beside, checked_settings, read_settings, read_yaml
from trimsizer.case.validation import tidied_case, validate
from trimsizer.case.vocabulary import standard_key, standard_path


def load_case(source: str | os.PathLike[str] | Mapping[str, Any], *, command: Command | None = None) -> Case:
    """Read a case from a YAML file, from an xlsx data sheet, or from a mapping with the same keys and values.

    Raises CaseError, which lists every fault. With `command`, that list includes the keys that the command
    needs and the case lacks.
    """
    if isinstance(source, Mapping):
        tree, origin, faults = case_text(source, Origin("case"), [])
        return checked_case(tree, origin, "Untitled case", command, faults)
    tree, origin, faults = read_case(Path(source))
    return checked_case(tree, origin, Path(source).stem, command, faults)


def read_case(path: Path) -> tuple[Mapping[str, Any], Origin, list[Fault]]:
    """A case file or a data sheet, as a tree of text that needs no other file."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from trimsizer.case.data_sheet import read_sheet

        return case_text(*read_sheet(path))
    return case_text(*read_yaml(path))


def case_text(tree: Any, origin: Origin, faults: list[Fault]) -> tuple[Mapping[str, Any], Origin, list[Fault]]:
    """A whole case as one person wrote it, with its calibration read in and its ambiguous values found."""
    tree = with_calibration(tree, origin)
    lines = {standard_path(key): line for key, line in origin.lines.items()}
    origin = replace(origin, lines=lines, lone_point=_has_lone_point(tree))
    return tree, origin, [*faults, *(each.fault for each in ambiguities(tree))]


def with_calibration(tree: Any, origin: Origin) -> Mapping[str, Any]:
    """The case, with the contents of the calibration file that it names in place of the name."""
    if not isinstance(tree, Mapping):
        message = "holds no case, which is a text file with gas and service. `trimsizer init` writes one."
        raise origin.error([Fault((), message)])
    key = next((key for key in tree if canonical_key(str(key)) == "calibration"), None)
    if key is None or tree[key] is None:
        return tree
    if isinstance(tree[key], str | os.PathLike):
        path = beside(origin.source, str(tree[key]))
        if not path.is_file():
            message = f"there is no file {path}. Name one that `calibrate` or `rig` wrote, from this file's folder."
            raise origin.error([Fault(("calibration",), message)])
        section = read_settings(path, CalibrationSection)[0]
    else:
        section = checked_settings({"calibration": tree[key]}, _Inline, origin, []).calibration
    return {**tree, key: section.model_dump(mode="json", exclude_none=True)}


class _Inline(Section):
    calibration: CalibrationSection


def checked_case(
    tree: Mapping[str, Any], origin: Origin, title: str, command: Command | None, known: Iterable[Fault] = ()
) -> Case:
    """`known` are the faults that were found in reading the tree."""
    origin = replace(origin, lone_point=_has_lone_point(tree))
    given, invalid, dropped = validate(tree)
    reading = Reading(tidied_case(tree, []), dropped, [*known, *invalid], list(origin.warnings))
    pipe = resolved_pipe(given.pipe, reading)
    valve = resolved_coefficients(resolved_outlet(given.valve, pipe, reading), reading)
    given, points = resolve_points(given.model_copy(update={"pipe": pipe, "valve": valve}), reading)
    faults = [*reading.faults, *conflicts(given), *unmet_needs(given, command, reading.dropped)]
    if command:  # a stored result is opened with none, whatever its duty
        faults += implausible_inputs(given, list(points.items()))
    if faults:
        raise origin.error(faults)
    name = given.name or given.tag or title
    typed = _as_text({key: value for key, value in reading.written.items() if key != "calibration"})
    return Case(name, tuple(points.values()), given, origin, tuple(reading.warnings), tuple(reading.notes), typed)


def _as_text(node: Any) -> Any:
    """A copy in which a program's numbers are text, as a file's are."""
    if isinstance(node, Mapping):
        return {key: _as_text(value) for key, value in node.items() if value is not None}
    return [_as_text(item) for item in node] if isinstance(node, list) else str(node)


def _has_lone_point(tree: Mapping[str, Any]) -> bool:
    sections = {standard_key((), canonical_key(str(key))): value for key, value in tree.items()}
    return isinstance(sections.get("service"), Mapping)


def require(case: Case, command: Command) -> None:
    """Raise CaseError unless the case has what the command needs."""
    if not isinstance(case, Case):
        raise TypeError(f"{command}() takes a Case, not a {type(case).__name__}. Read it with load_case() first.")
    faults = [*unmet_needs(case.given, command, set()), *implausible_inputs(case.given, list(enumerate(case.points)))]
    if faults:
        raise case.origin.error(faults)
