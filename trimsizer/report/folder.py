"""The run folder, which holds one result and the reports that are drawn from it."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from trimsizer.case.faults import CaseError, Fault
from trimsizer.design import SCHEMA_VERSION, Design
from trimsizer.design.reduction import Reduction
from trimsizer.folders.manifest import Subject
from trimsizer.folders.output import CALIBRATION, Output, OutputFolder, refusal, writing
from trimsizer.report import replacing, unrecorded
from trimsizer.report.formats import report_files
from trimsizer.report.layout.document import Content
from trimsizer.report.layout.units import units_named

RESULT = "result.json"
RUN = "run"  # the kind of output, in the folder's manifest
Stored = TypeVar("Stored", Design, Reduction)


class OtherResultError(CaseError):
    """A flow test where a design was wanted, or the other way about."""


def result_json(design: Design | Reduction) -> str:
    """ASCII, so that it reads the same whatever a console's or a script's code page."""
    return json.dumps(design.model_dump(mode="json"), indent=2) + "\n"


def write_run(
    design: Design,
    folder: str | os.PathLike[str],
    *,
    formats: str | Iterable[str] | None = None,
    units: str | None = None,
    source: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> list[Path]:
    """Write `result.json` and the reports, in `si` or `us` units, into a folder, and return their paths.

    `source` is the case's file, by which the folder knows the case again after an edit. Raises CaseError if the folder
    holds another case or a verification, unless `force` is true. No file of the user's is ever lost.
    """
    units = units or design.report_units
    files = report_files(design, formats, units_named(units))
    design = design.model_copy(update={"report_units": units.lower()})
    return write_result(design, Path(folder), files, [Path(source)] if source else [], force)


def write_result(
    result: Design | Reduction, folder: Path, files: Mapping[str, Content], inputs: list[Path], force: bool
) -> list[Path]:
    """Replace the folder's run. `inputs` are the files that were read, with the case or the flow test first."""
    subject = replacing.result_subject(result, inputs[0] if inputs else None, folder)
    with writing(folder, RUN) as place:
        stored, held = held_run(place)
        if held and not force:
            design = result if isinstance(result, Design) else None
            _refuse_loss(folder, stored, held, subject, design, bool(design and replacing.has_cfd(design)))
            if stored and not (replacing.is_revision(subject, held) and subject.command == held.command):
                place.preserve([RESULT])  # it may be another valve, so keep both
        if held:
            subject = replacing.successor(subject, held)
        files = {RESULT: result_json(result), **files}
        return place.write(Output(files, subject, (RESULT, CALIBRATION), inputs, force=force))


def require_replaceable(folder: Path, case: Subject, is_by_cfd: bool) -> None:
    """Raise CaseError now, before any solving, if `write_run` would refuse the case's result."""
    stored, held = held_run(OutputFolder(folder, RUN))
    if held:
        _refuse_loss(folder, stored, held, case, None, is_by_cfd)


def require_own_run(folder: Path, case: Subject) -> None:
    """Raise CaseError if the folder holds the run of another case, so that this case's files do not belong there."""
    held = held_run(OutputFolder(folder, RUN))[1]
    other = held and replacing.other_case(case.model_copy(update={"command": held.command}), held)
    if other:
        raise CaseError(str(folder), [Fault((), f"holds {other}. Name another --out, or add --force.")])


def _refuse_loss(
    folder: Path, stored: Design | Reduction | None, held: Subject, new: Subject, design: Design | None, is_by_cfd: bool
) -> None:
    loss = replacing.other_case(new, held)
    if isinstance(stored, Design):
        verification = design.verification if design and replacing.is_same_design(design, stored) else None
        loss = loss or replacing.lost_verification(stored.verification, verification)
        loss = loss or replacing.lost_cfd(stored, new.has_contents_of(held), is_by_cfd)
    if loss:
        raise refusal(folder, loss)


def held_run(place: OutputFolder) -> tuple[Design | Reduction | None, Subject | None]:
    """The result in a folder, and what the folder's files describe. A folder of reports alone has only the second."""
    stored = _readable_result(place.path / RESULT)
    if stored is None:
        return None, place.subject
    if not place.is_recorded:
        place.preserve([RESULT, *unrecorded.files_of(stored, place.path)])
    sources = place.subject.sources if place.subject else ()
    return stored, replacing.result_subject(stored, None, place.path).model_copy(update={"sources": sources})


def _readable_result(path: Path) -> Design | Reduction | None:
    with suppress(CaseError):
        try:
            return load_record(path, Design)
        except OtherResultError:
            return load_record(path, Reduction)
    return None


def write_reports(
    result: Design | Reduction, run: Path, folder: Path, files: Mapping[str, Content], force: bool = False
) -> list[Path]:
    """Write reports of the result that is stored in `run`, without mixing them with those of any other result."""
    file = result_file(run)
    subject = replacing.result_subject(result, file, folder)
    with writing(folder, RUN) as place:
        stored, held = held_run(place)
        if stored and _calculated(stored) == _calculated(result):
            return place.write(Output(files, held, keeps_others=True))
        if stored and file.samefile(folder / RESULT):
            raise CaseError(str(file), [Fault((), "was replaced while its reports were drawn. Repeat the command.")])
        if held and not force and (stored or not subject.shares_inputs_with(held)):
            raise refusal(folder, f"another result ({held.title})")
        if stored:
            files = {RESULT: result_json(result), **files}
            subject = subject.model_copy(update={"sources": ()})
            return place.write(Output(files, subject, [RESULT], [file], force=force))
        # Reports in other formats stay only if they were drawn from this very result.
        drawn_from = replacing.case_subject(result.command, result.name, _calculated(result), file, folder)
        is_same = held is not None and drawn_from.has_contents_of(held)
        return place.write(Output(files, drawn_from, inputs=[file], keeps_others=is_same))


def _calculated(result: Design | Reduction) -> dict[str, object]:
    return result.model_dump(mode="json", exclude={"report_units"})


def result_file(run: str | os.PathLike[str]) -> Path:
    return Path(run) / RESULT if Path(run).is_dir() else Path(run)


def load_result(run: str | os.PathLike[str]) -> Design:
    """Open a run folder, or its `result.json`. Raises CaseError if it holds no result."""
    return load_record(run, Design)


def load_record(run: str | os.PathLike[str], model: type[Stored]) -> Stored:
    path = result_file(run)
    try:
        stored = json.loads(path.read_bytes())
        version = stored.get("schema_version") if isinstance(stored, dict) else None
        if isinstance(version, int) and version > SCHEMA_VERSION:
            faults = [Fault((), f"has format {version}, and this trimsizer reads {SCHEMA_VERSION}. Upgrade it.")]
        elif version is None:
            faults = [Fault((), "is not a trimsizer result. Name a run folder.")]
        elif (stored.get("command") == "rig") != (model is Reduction):
            what = "a design, and not a flow test" if model is Reduction else "a flow test, and not a design"
            raise OtherResultError(str(path), [Fault((), f"holds {what}. Name another run folder.")])
        else:
            return model.model_validate(stored)
    except CaseError:
        raise
    except OSError as error:
        faults = [Fault((), f"cannot be read: {error.strerror}. Name the folder that `size` or `rate` wrote.")]
    except ValidationError as error:
        faults = [Fault(e["loc"], f"is damaged: {e['msg']}. Run the case again.") for e in error.errors()]
    except (ValueError, RecursionError) as error:
        faults = [Fault((), "is not a result in JSON. Name a run folder.", getattr(error, "lineno", None))]
    raise CaseError(str(path), faults)
