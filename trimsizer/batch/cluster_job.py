"""Runs a verification as one cluster job. The job runs the same command on its node, and writes the run folder."""

import hashlib
import json
import logging
import shlex
from dataclasses import dataclass
from pathlib import Path

from trimsizer.batch.profile import Profile
from trimsizer.batch.records import State
from trimsizer.batch.schedulers import SCHEDULERS, SCRIPT, Scheduler, Task, polling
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
            earlier = json.loads(record.read_bytes()) if record.exists() else None
            if earlier and self._task(earlier).is_under_way:
                return earlier, False
            for stale in (ANSWER, LOG):
                (self.folder / stale).unlink(missing_ok=True)
            write_state(self.folder, SCRIPT, self.script)
            job = self.scheduler.submit(self.folder, self.profile, 1)
            write_state(self.folder, RECORD, json.dumps(job))
        return job, True

    def wait(self, job: str) -> Design:
        """The verified design. Raises SolverError if the job ends without one."""
        for _ in polling():
            task = self._task(job)
            if not task.is_under_way:
                break
            log.debug("Job %s is %s. %s", job, task.state, task.reason or self._last_logged_line())
        answer = self.folder / ANSWER
        if answer.exists() and answer.stat().st_size:
            return load_result(answer)
        ended = task.state or self.scheduler.ending(self._log_text())
        message = f"Job {job} left no verification ({ended})." if ended else f"Job {job} left no verification."
        if ended is State.TIMED_OUT:
            message += " Raise the profile's time, or run the command again to resume."
        message += f" Its log is {self.folder / LOG}"
        last_line = self._last_logged_line()
        raise SolverError(f"{message}, and ends: {last_line}" if last_line else message)

    def _last_logged_line(self) -> str:
        return self._log_text().strip().rpartition("\n")[2]

    def _task(self, job: str) -> Task:
        return self.scheduler.tasks(job).get(1, Task(None))

    def _log_text(self) -> str:
        path = self.folder / LOG
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
