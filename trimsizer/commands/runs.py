"""Calculate a case, and store its result and reports in a run folder."""

from dataclasses import dataclass
from pathlib import Path

import trimsizer
from trimsizer.case.model import Case
from trimsizer.case.rules import Command
from trimsizer.design import Design
from trimsizer.report.folder import require_replaceable, write_reports, write_run
from trimsizer.report.formats import report_files
from trimsizer.report.layout.units import units_named
from trimsizer.report.replacing import case_subject
from trimsizer_solvers.cfd.together import Queue


@dataclass(frozen=True)
class Calculation:
    """What to find for a case, and by which solver."""

    command: Command
    solver: str = "orifice"
    cache: Path | None = None  # of CFD solutions
    sector: bool = False
    alternative: str | None = None  # the letter of the listed valve to give, in place of the chosen one
    queue: Queue | None = None  # that takes the CFD solutions of `size`

    def design(self, case: Case) -> Design:
        if self.command == "size":
            return trimsizer.size(
                case, self.solver, cache=self.cache, sector=self.sector, alternative=self.alternative, queue=self.queue
            )
        if self.command == "rate":
            return trimsizer.rate(case, self.solver, cache=self.cache)

        from trimsizer.catalogue import valve_cv, valve_noise

        if self.command == "noise":
            return valve_noise(case)
        return valve_cv(case)


@dataclass(frozen=True)
class RunFolder:
    """Where a case's result goes."""

    path: Path
    source: Path  # the case's file, by which the folder knows the case again after an edit
    units: str = "si"
    force: bool = False  # replace another case's run, or a verification

    def require_room(self, case: Case, calculation: Calculation) -> None:
        """Raise CaseError now, before any solving, if `store` would refuse the result."""
        if not self.force:
            subject = case_subject(calculation.command, case.name, case.as_typed, self.source, self.path)
            require_replaceable(self.path, subject, is_by_cfd=calculation.solver != "orifice")

    def store(self, design: Design, formats: list[str] | None) -> list[Path]:
        return write_run(design, self.path, formats=formats, units=self.units, source=self.source, force=self.force)


def run_case(
    case: Case, calculation: Calculation, folder: RunFolder, formats: list[str] | None
) -> tuple[Design, list[Path]]:
    """Return the design and the files written. `formats` are the reports to write with the result; None is all."""
    folder.require_room(case, calculation)
    design = calculation.design(case).model_copy(update={"report_units": folder.units})
    return design, folder.store(design, formats)


def draw_reports(
    design: Design,
    run: Path,
    formats: list[str] | None = None,
    units: str | None = None,
    out: Path | None = None,
    force: bool = False,
) -> list[Path]:
    """Write reports of the design that is stored in `run`, there or in `out`. The default units are the design's."""
    files = report_files(design, formats, units_named(units or design.report_units))
    return write_reports(design, run, out or run, files, force)
