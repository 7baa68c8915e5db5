"""The layout of a batch folder. Files are replaced atomically, so any process can be killed safely."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from trimsizer.batch.records import BATCH_FORMAT, Job, Launch, Options, Status, Stored
from trimsizer.case.faults import CaseError, Fault
from trimsizer.folders.atomic import Content, holding, shared_lock, write_state
from trimsizer.folders.output import Output, OutputFolder, writing
from trimsizer.report.folder import RESULT, load_result, result_json

OPTIONS, JOBS, STATUS, LAUNCH = "batch.json", "cases.jsonl", "status.json", "launch.json"
INDEX, SUMMARY_CSV, SUMMARY_XLSX = "index.html", "summary.csv", "summary.xlsx"
SCHEDULE_PDF = "schedule.pdf"
SUMMARIES = (INDEX, SUMMARY_CSV, SUMMARY_XLSX, SCHEDULE_PDF)


@dataclass(frozen=True)
class BatchFolder:
    path: Path

    def options(self) -> Options:
        """Read the batch's options. Raises CaseError if the folder is not a batch folder."""
        try:
            stored = json.loads((self.path / OPTIONS).read_bytes())
            if stored["format"] <= BATCH_FORMAT:
                return Options.model_validate(stored)
            message = (
                f"uses batch format {stored['format']}, but this trimsizer reads only up to format {BATCH_FORMAT}. "
                "Upgrade trimsizer."
            )
        except OSError:
            message = (
                "is not a batch folder. Give the folder that `batch run` wrote: by default, runs/ followed by the "
                "input file's name."
            )
        except (ValueError, KeyError, TypeError):
            message = f"has a damaged {OPTIONS}. Repeat the `batch run` command to rewrite it; the results are kept."
        raise CaseError(str(self.path), [Fault((), message)])

    @contextmanager
    def planning(self) -> Iterator[None]:
        """Lock the batch, so that two commands never launch the same case."""
        self.path.mkdir(parents=True, exist_ok=True)
        with holding(self.path / ".lock"):
            yield

    def save(self, options: Options, jobs: Iterable[Job]) -> None:
        files: dict[str, Content] = {JOBS: lambda file: _write_lines(jobs, file), OPTIONS: _text(options)}
        with self._writing() as place:
            place.write(Output(files, fixed_names=files, keeps_others=True, force=options.force))

    def save_summary(self, files: Mapping[str, Content]) -> list[Path]:
        inputs = {job.source_file for job in self.jobs()}
        with self._writing() as place:
            return place.write(Output(files, inputs=inputs, keeps_others=True, drops=SUMMARIES))

    def drop_summary(self) -> None:
        """Remove the summary files when they are out of date. `batch collect` rewrites them."""
        inputs = {job.source_file for job in self.jobs()}
        with self._writing() as place, suppress(PermissionError):  # as when Excel has one open
            place.write(Output({}, inputs=inputs, keeps_others=True, drops=SUMMARIES))

    @contextmanager
    def _writing(self) -> Iterator[OutputFolder]:
        with writing(self.path, "batch") as place:
            if not place.is_recorded and (self.path / OPTIONS).exists() and (self.path / JOBS).exists():
                place.preserve([OPTIONS, JOBS, *SUMMARIES])
            yield place

    def jobs(self, launch: int | None = None) -> Iterator[Job]:
        """Read the jobs one at a time, since there may be tens of thousands."""
        path = (self.launch_folder(launch) if launch else self.path) / JOBS
        try:
            with path.open("rb") as lines:
                yield from map(Job.model_validate_json, lines)
        except (OSError, ValueError):
            message = "is missing or damaged. Repeat the `batch run` command to rewrite it; the results are kept."
            raise CaseError(str(path), [Fault((), message)]) from None

    def case_folder(self, job: Job) -> Path:
        return self.path / "cases" / job.folder

    def status(self, job: Job) -> Status | None:
        """Return the job's stored status, or None if there is none for its current inputs."""
        try:
            status = Status.model_validate_json((self.case_folder(job) / STATUS).read_bytes())
        except (OSError, ValueError):
            return None
        return status if status.fingerprint == job.fingerprint else None

    def save_status(self, job: Job, status: Status) -> None:
        write_state(self.case_folder(job), STATUS, _text(status))

    def checksum(self, job: Job) -> int | None:
        """Return the checksum of the job's result, ignoring anything that `verify` has added."""
        path = self.case_folder(job) / RESULT
        try:
            stored = path.read_bytes()
            is_verified = b'\n  "verification": {' in stored
            return zlib.crc32(result_json(load_result(path).unverified()).encode() if is_verified else stored)
        except (OSError, CaseError):
            return None

    def older_result(self, job: Job, status: Status | None) -> int | None:
        """Return the checksum of any result in the job's folder that is not known to be for its present inputs."""
        if status and not status.state.has_result:
            return status.older_result
        if self.holds_result(job, status):
            return None
        return self.checksum(job)

    def holds_result(self, job: Job, status: Status | None) -> bool:
        return status is not None and status.state.has_result and status.result == self.checksum(job)

    def launch_folder(self, number: int) -> Path:
        return self.path / "jobs" / str(number)

    def launch_numbers(self) -> list[int]:
        """Return the launch numbers, latest first."""
        return sorted((int(path.name) for path in self.path.glob("jobs/*") if path.name.isdecimal()), reverse=True)

    def launch(self, number: int) -> Launch | None:
        try:
            return Launch.model_validate_json((self.launch_folder(number) / LAUNCH).read_bytes())
        except (OSError, ValueError):
            return None

    def launches(self) -> Iterator[Launch]:
        """Return the launches, latest first, except any that a scheduler rejected."""
        launches = filter(None, map(self.launch, self.launch_numbers()))
        return (launch for launch in launches if launch.job or launch.scheduler == "local")

    def save_launch(self, launch: Launch, jobs: Iterable[Job] | None = None) -> None:
        folder = self.launch_folder(launch.number)
        if jobs is not None:
            write_state(folder, JOBS, lambda file: _write_lines(jobs, file))
        write_state(folder, LAUNCH, launch.model_dump_json())

    def cancel_mark(self, launch: Launch) -> Path:
        return self.launch_folder(launch.number) / "cancelled"

    def running_lock(self, launch: Launch) -> FileLock:
        """Return the lock that a local run holds while it is alive. The OS releases it however the run ends."""
        return shared_lock(self.launch_folder(launch.number) / ".running")


def _text(record: Stored) -> str:
    return record.model_dump_json(indent=2) + "\n"


def _write_lines(jobs: Iterable[Job], file: BinaryIO) -> None:
    file.writelines(job.model_dump_json().encode() + b"\n" for job in jobs)
