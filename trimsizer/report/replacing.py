"""Whether a new result may take the place of the one that a folder holds."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trimsizer.design import Design, VerificationRecord
from trimsizer.design.reduction import Reduction
from trimsizer.folders.manifest import Subject, source_names, text_digest
from trimsizer.folders.output import DATA_SHEET, usual_name

_TRIM_COMMANDS = {"size", "rate"}  # a user may add a trim to a case, and then rate it
_STUDIES = ("grid_study", "sector", "plates")


def case_subject(command: str, name: str, inputs: Mapping[str, Any], source: Path | None, folder: Path) -> Subject:
    digest = text_digest(json.dumps(inputs, sort_keys=True, default=str))
    return Subject(command=command, name=name, digest=digest, sources=source_names([source] if source else [], folder))


def result_subject(result: Design | Reduction, source: Path | None, folder: Path) -> Subject:
    if isinstance(result, Reduction):
        inputs = result.model_dump(mode="json", include={"settings", "readings"})
    else:
        inputs = result.case_as_typed
    return case_subject(result.command, result.name, inputs, source, folder)


def is_same_design(one: Design, other: Design) -> bool:
    """Whether they differ in nothing but their verification and the wording of their reports."""
    return (one.case, one.trim, one.piping, one.points) == (other.case, other.trim, other.piping, other.points)


def is_revision(new: Subject, held: Subject) -> bool:
    """Whether the new case is known to be the folder's own: from the same file, or from the folder's data sheet."""
    return new.shares_inputs_with(held) or DATA_SHEET in map(usual_name, new.sources)


def successor(new: Subject, held: Subject) -> Subject:
    """The new subject, which also answers to the folder's earlier case files if it is a revision of them."""
    without_contents = new.model_copy(update={"digest": ""})
    if is_revision(without_contents, held) or (not new.sources and new.has_contents_of(held)):
        return new.model_copy(update={"sources": tuple(dict.fromkeys([*held.sources, *new.sources]))})
    return new


def other_case(new: Subject, held: Subject) -> str | None:
    """Describe what the folder holds, if that is something else. If either file is unknown, the names decide."""
    if new.command != held.command and {new.command, held.command} != _TRIM_COMMANDS:
        return f"the result of `{held.command}` for {held.name}"
    if is_revision(new, held) or (new.name == held.name and not (new.sources and held.sources)):
        return None
    return f"another case ({held.title})"


def lost_verification(held: VerificationRecord | None, new: VerificationRecord | None) -> str | None:
    """Describe the verification, if the new one lacks any of its studies or turns a failure into a pass.

    A study that `size` or `rate` made goes with their result.
    """
    for kind in _STUDIES:
        before, after = getattr(held, kind, None), getattr(new, kind, None)
        if before and not before.is_own and (not after or (after.passed and not before.passed)):
            return "a verification by CFD" if held and held.passed else "a verification by CFD that failed"
    return None


def lost_cfd(held: Design, is_same_case: bool, is_by_cfd: bool) -> str | None:
    """Describe the result, if the 1-D model's answer would replace CFD's answer to the same case."""
    if is_same_case and not is_by_cfd and has_cfd(held):
        return "this case as solved by CFD"
    return None


def has_cfd(design: Design) -> bool:
    return any(point.cfd for point in design.points)
