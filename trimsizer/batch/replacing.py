"""Refuse a batch that would replace another batch, another case's run, or a verification."""

from contextlib import suppress

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Job, Options
from trimsizer.case.faults import CaseError
from trimsizer.case.loading import checked_case
from trimsizer.commands.runs import Calculation, RunFolder
from trimsizer.folders.output import refusal
from trimsizer.report.folder import RESULT


class EarlierBatch:
    """What the folder holds, to be compared with each job of the new list in turn."""

    def __init__(self, batch: BatchFolder, options: Options) -> None:
        self._batch, self._options = batch, options
        self._folders, self._sources = set[str](), set[str]()
        self._is_related = False
        with suppress(CaseError):  # there is no earlier list
            for job in batch.jobs():
                self._folders.add(job.folder)
                self._sources.add(job.resolved_source or str(job.source_file.resolve()))

    def compare(self, job: Job) -> None:
        if job.folder in self._folders or job.resolved_source in self._sources:
            self._is_related = True

    def require_related(self) -> None:
        """Raise CaseError if the two lists had no case and no input file in common."""
        if self._sources and not (self._is_related or self._options.force):
            raise refusal(self._batch.path, f"another batch (from {min(self._sources)})")

    def require_replaceable(self, job: Job) -> None:
        """Raise CaseError if solving the job would replace another case's run, or a verification."""
        folder = self._batch.case_folder(job)
        if self._options.force or not (folder / RESULT).exists():
            return
        try:
            case = checked_case(job.tree, job.origin, job.name, job.command)
        except CaseError:
            return  # its worker reports the fault, and writes no result
        RunFolder(folder, job.source_file).require_room(case, Calculation(job.command, self._options.solver))
