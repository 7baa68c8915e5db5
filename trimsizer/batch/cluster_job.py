"""Runs a verification as one cluster job. The job runs the same command on its node, and writes the run folder."""

import hashlib
import json
import logging
import shlex
import time
from dataclasses import dataclass
from pathlib import Path

from trimsizer.batch.profile import Profile
from trimsizer.batch.records import State
from trimsizer.batch.schedulers import SCHEDULERS, SCRIPT, Scheduler, Task
from trimsizer.design import Design
from trimsizer.folders.atomic import holding, write_state
from trimsizer.report.folder import load_result
from trimsizer_solvers.protocol import SolverError

log = logging.getLogger("trimsizer")

RECORD, ANSWER, LOG = "job.json", "answer.json", "1.log"


@dataclass(frozen=True)
class ClusterJob:
    profile: Profile
    words: list[str]  # the arguments of `trimsizer`, with absolute paths
    cache: Path

    @property
    def scheduler(self) -> Scheduler:
        return SCHEDULERS[self.profile.scheduler]

    @property
    def folder(self) -> Path:
        name = hashlib.sha256(json.dumps([self.profile.scheduler, *self.words]).encode()).hexdigest()[:12]
        return self.cache.resolve() / f"job_{name}"

    @property
    def script(self) -> str:
        answer = shlex.quote(str(self.folder / ANSWER))
        return self.scheduler.script(self.profile, 1, self.folder, self.words, f"--json > {answer}")

    def submit(self) -> tuple[str, bool]:
        """Submit the job, unless it is already queued or running. Returns its id, and whether it is new."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with holding(self.folder / "lock"):
            record = self.folder / RECORD
            if record.exists() and self._task(job := json.loads(record.read_bytes())).state in (
                State.QUEUED,
                State.RUNNING,
            ):
                return job, False
            for stale in (ANSWER, LOG):
                (self.folder / stale).unlink(missing_ok=True)
            write_state(self.folder, SCRIPT, self.script)
            job = self.scheduler.submit(self.folder, self.profile, 1)
            write_state(self.folder, RECORD, json.dumps(job))
        return job, True

    def wait(self, job: str) -> Design:
        """The verified design. Raises SolverError if the job ends without one."""
        pause = 1.0
        while (task := self._task(job)).state in (State.QUEUED, State.RUNNING):
            log.debug("Job %s is %s. %s", job, task.state, task.reason or "".join(self._log_text().splitlines()[-1:]))
            time.sleep(pause)
            pause = min(pause * 1.2, 60.0)  # cluster administrators object to frequent polling
        if (answer := self.folder / ANSWER).exists() and answer.stat().st_size:
            return load_result(answer)
        ended = task.state or self.scheduler.ending(self._log_text())
        remedy = " Raise the profile's time, or run the command again to resume." * (ended is State.TIMED_OUT)
        last = "".join(f", and ends: {line}" for line in self._log_text().strip().splitlines()[-1:])
        raise SolverError(
            f"Job {job} left no verification{f' ({ended})' * bool(ended)}.{remedy} Its log is {self.folder / LOG}{last}"
        )

    def _task(self, job: str) -> Task:
        return self.scheduler.tasks(job).get(1, Task(None))

    def _log_text(self) -> str:
        path = self.folder / LOG
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
