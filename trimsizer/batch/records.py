"""The records that a batch stores in its folder."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from trimsizer.case.faults import KeyPath, Origin
from trimsizer.case.own_words import OwnWords
from trimsizer.case.rules import Command

BATCH_FORMAT = 1

Figures = dict[str, str | int | float | bool | None]


class State(StrEnum):
    DONE = "done"
    LIMIT_NOT_MET = "limit not met"
    BAD_INPUT = "bad input"
    FAILED = "failed"
    KILLED = "killed"
    TIMED_OUT = "timed out"
    CANCELLED = "cancelled"
    QUEUED = "queued"
    RUNNING = "running"
    NOT_RUN = "not run"

    @property
    def has_result(self) -> bool:
        return self in (State.DONE, State.LIMIT_NOT_MET)

    @property
    def is_under_way(self) -> bool:
        return self in (State.QUEUED, State.RUNNING)


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Options(Stored):
    """`batch.json`."""

    format: int = BATCH_FORMAT
    title: str
    solver: str
    formats: list[str]
    units: str = "si"
    cache: str = "cfd"  # relative to the batch folder
    force: bool = False  # a case may replace a run that holds another case, or a verification


class Job(Stored):
    """One line of `cases.jsonl`. It holds the whole case, so the input files are not needed again."""

    folder: str
    name: str
    command: Command
    tree: dict[str, Any]
    source: str
    lines: list[tuple[KeyPath, int]]
    inputs: dict[str, str]
    errors: str = ""
    fingerprint: str = ""  # hash of everything that the result depends on
    cores: int | None = None  # the case's `cfd.cores`
    warnings: list[str] = []  # about ambiguous values in the input file
    resolved_source: str = ""  # `source` as an absolute path, since a cluster's job starts in another folder
    words: OwnWords | None = None  # of a table or a data sheet

    @property
    def source_file(self) -> Path:
        return Path(self.resolved_source or self.source)

    @property
    def origin(self) -> Origin:
        return Origin(self.source, dict(self.lines), warnings=tuple(self.warnings), words=self.words)

    @property
    def labels(self) -> dict[str, str]:
        """Its tag, service, customer and project, even if the case could not be read."""
        notes = self.tree.get("data_sheet")
        labels = {key: str(self.tree.get(key) or "") for key in ("tag", "customer", "project")}
        service = notes.get("service") if isinstance(notes, dict) else None
        return labels | {"service": str(service or ("" if self.name == labels["tag"] else self.name))}

    def by_row(self, message: str) -> str:
        """A message about this case for a reader who has the list in front of them, and no use for its path."""
        start = "Row " if self.words else "Line "
        message = re.sub(rf"{re.escape(self.source)}:(\d+)  (.+?)  ", rf"{start}\1, \2: ", message)
        message = re.sub(rf"{re.escape(self.source)}:(\d+)  ", rf"{start}\1 ", message)
        return message.replace(self.source, Path(self.source).name)


class Status(Stored):
    """`status.json`. While the case's worker is alive, no other process writes it."""

    state: State
    fingerprint: str
    launch: int
    message: str = ""
    seconds: float | None = None
    older_result: int | None = None  # checksum of the result that was there before these inputs were first tried
    result: int | None = None  # checksum
    figures: Figures = {}
    outcome: tuple[str, str] | None = None  # the verdict in a few words, and its tone
    drawn: list[str] = []  # the report formats that have been written
    units: str = "si"

    def drawn_in(self, units: str) -> list[str]:
        return self.drawn if self.units == units else []


class Launch(Stored):
    """`launch.json`: one local run, or one array job."""

    number: int
    options: Options
    scheduler: str  # or "local"
    job: str | None = None  # the scheduler's ids, separated by spaces, once it has accepted the script
    cores: int
    cases_per_job: int
    cases: list[tuple[str, str]]  # folders and fingerprints

    @property
    def job_title(self) -> str:
        """The job's id, or the first and last of several."""
        ids = (self.job or "").split()
        return f"{ids[0]} to {ids[-1]}" if len(ids) > 1 else "".join(ids)

    @property
    def tasks(self) -> int:
        return -(-len(self.cases) // self.cases_per_job)
