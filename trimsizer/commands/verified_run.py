"""Verify a run, and write the findings into its folder, which another process may have changed meanwhile."""

import logging
from pathlib import Path
from typing import Any

import trimsizer
from trimsizer.case.faults import CaseError, Fault
from trimsizer.design import Design, VerificationRecord
from trimsizer.folders.atomic import Content, drafted, put_in_place
from trimsizer.folders.output import DATA_SHEET, Output, OutputFolder, refusal, usual_name, writing
from trimsizer.report.folder import RESULT, RUN, held_run, load_result, result_json
from trimsizer.report.formats import formats_within_limits, report_files
from trimsizer.report.layout.units import units_named
from trimsizer.report.replacing import is_same_design, lost_verification, result_subject
from trimsizer.verification.driver import with_findings

log = logging.getLogger("trimsizer")

# The files that show a verification. The drawings do so in their status.
REPORTS = {"html": "report.html", "pdf": "report.pdf", "xlsx": DATA_SHEET, "dxf": "drawings.pdf"}


def verify_run(
    result: Path,
    design: Design,
    out: Path | None,
    formats: list[str] | None,
    units: str | None,
    force: bool,
    **studies: Any,
) -> tuple[Design, list[Path]]:
    """Verify the design that the file `result` holds, and return it with the files written.

    The findings go into its own run, or into the folder `out`. `studies` are the arguments of `trimsizer.verify`.
    """
    found = trimsizer.verify(design.unverified(), **studies).verification
    assert found
    if out:
        return write_beside(out, design, found, formats, units, force)
    return add_to_run(result, design, found, formats, units, force)


def require_room(folder: Path, design: Design) -> None:
    """Raise CaseError if the folder holds anything but this design."""
    stored, held = held_run(OutputFolder(folder, RUN))
    if held and not _holds(stored, design) and (stored or held.name != design.name):
        raise refusal(folder, f"another design ({held.title})")


def add_to_run(
    result: Path, design: Design, found: VerificationRecord, formats: list[str] | None, units: str | None, force: bool
) -> tuple[Design, list[Path]]:
    """Add the findings to the run.

    By default the HTML report and any other existing reports and drawings are rewritten.
    """
    with writing(result.parent, RUN) as place:
        if not is_same_design(load_result(result), design):
            message = (
                "holds another design now, which replaced the one being verified, so it was left unchanged. Verify it"
                " again."
            )
            raise CaseError(str(result), [Fault((), message)])
        require_room(result.parent, design)
        return _added(place, result.name, found, formats, units, force)


def write_beside(
    folder: Path, design: Design, found: VerificationRecord, formats: list[str] | None, units: str | None, force: bool
) -> tuple[Design, list[Path]]:
    """Write the verified design to another folder, and leave the original run unchanged."""
    with writing(folder, RUN) as place:
        if _holds(held_run(place)[0], design):
            return _added(place, RESULT, found, formats, units, force)
        if not force:
            require_room(folder, design)
        verified = with_findings(design, found).model_copy(update={"report_units": units or design.report_units})
        names = ["html", "pdf", "xlsx"] if formats is None else formats
        files = {RESULT: result_json(verified), **report_files(verified, names, units_named(verified.report_units))}
        return verified, place.write(Output(files, result_subject(verified, None, folder), [RESULT], force=force))


def _added(
    place: OutputFolder, name: str, found: VerificationRecord, formats: list[str] | None, units: str | None, force: bool
) -> tuple[Design, list[Path]]:
    """Add the findings to the result in the file `name`."""
    held, now = held_run(place)[1], load_result(place.path / name)
    verified = with_findings(now, found).model_copy(update={"report_units": units or now.report_units})
    if not force and (loss := lost_verification(now.verification, verified.verification)):
        raise refusal(place.path, loss)
    present = {usual_name(file) for file in place.names()}
    there = [kind for kind, file in REPORTS.items() if file in present]
    names = formats_within_limits(verified, dict.fromkeys(["html", *there])) if formats is None else formats
    if left := [REPORTS[kind] for kind in there if kind not in names]:
        log.info("These reports were not rewritten, so they lack this verification: %s.", ", ".join(left))
    files = report_files(verified, names, units_named(verified.report_units))
    result: dict[str, Content] = {name: result_json(verified)}
    if name == RESULT:
        place.release(RESULT)
        return verified, place.write(Output(result | files, held, [RESULT], keeps_others=True))
    # A result that the user has renamed stays out of the manifest, so that no later run removes it.
    with drafted(place.path, result) as drafts:
        written = place.write(Output(files, held or result_subject(verified, None, place.path), keeps_others=True))
        put_in_place(drafts[name], place.path / name)
    return verified, [place.path / name, *written]


def _holds(stored: object, design: Design) -> bool:
    return isinstance(stored, Design) and is_same_design(stored, design)
