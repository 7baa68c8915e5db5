"""Hands the page's tasks to the workers, so that the server answers at once and any task can be stopped.

A task is a function of `trimsizer.web.tasks`, named as `module.function`. A job is a task that outlasts its request. It
belongs to the server, so it goes on when the page is closed or reloaded.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any, Literal

from trimsizer.commands.pool import PoolClosedError, Progress, Worker, WorkerDiedError, WorkerPool
from trimsizer.web.refusal import FieldFault, RefusalError

READY_WORKERS, MAX_IDLE_WORKERS = 2, 3
MAX_SHORT_TASKS = 3  # at one time
INSTALLATION = ".openfoam"  # the name of that job, which no run can have
MAX_LINES = 200  # of a job's log
Kind = Literal["model", "cfd", "list", "files", "installation"]
MAX_AT_ONCE: dict[Kind, int] = {"model": 2, "cfd": 1, "list": 1, "files": 1, "installation": 1}


@dataclass
class Job:
    name: str  # of its run
    title: str
    kind: Kind
    state: Literal["queued", "running", "done", "failed", "cancelled"] = "queued"
    message: str = ""
    faults: list[FieldFault] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # the warnings among them, of the solving and then of the reports
    live: str = ""  # the latest of the values that replace each other
    solutions: int = 0  # that CFD has begun
    readings: list[Sequence[float]] = field(default_factory=list)  # of the latest: iteration, flow, imbalance, Mach
    has_result: bool = False  # which is stored before the reports are
    started: float = field(default_factory=time.monotonic)
    worker: Worker | None = None

    @property
    def is_under_way(self) -> bool:
        return self.state in ("queued", "running")

    def note(self, progress: Progress) -> None:
        """Lists are replaced and never changed, because another thread may be sending them to the page."""
        if progress.reading:
            is_new_solution = not self.readings or progress.reading[0] <= self.readings[-1][0]
            if is_new_solution:
                self.solutions += 1
                self.readings = []
            self.readings = [*self.readings, progress.reading]
        if progress.level == logging.DEBUG:
            self.live = progress.text
            return
        self.live = ""
        self.lines = [*self.lines[-MAX_LINES:], progress.text]
        if progress.level >= logging.WARNING:
            self.remarks = [*self.remarks[-MAX_LINES:], progress.text]
        if progress.has_result:
            self.remarks = []
            self.has_result = True

    def status(self) -> dict[str, Any]:
        shown = {key: value for key, value in vars(self).items() if key not in ("started", "worker")}
        return shown | {"seconds": round(time.monotonic() - self.started), "is_under_way": self.is_under_way}


class Jobs:
    def __init__(self) -> None:
        self._pool = WorkerPool(MAX_IDLE_WORKERS, READY_WORKERS, warm_up="trimsizer.web.tasks:warm_up")
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()
        self._short_tasks = threading.Semaphore(MAX_SHORT_TASKS)
        self._places = {kind: threading.Semaphore(most) for kind, most in MAX_AT_ONCE.items()}

    def close(self) -> None:
        self._pool.close()

    def call(self, task: str, *arguments: Any) -> Any:
        """Do a short task, and wait for its answer. Raises RefusalError for whatever goes wrong."""
        with self._short_tasks, self._borrowed(leave_one_ready=False) as worker:
            return _perform(worker, task, arguments, None)

    def start(self, job: Job, task: str, *arguments: Any) -> None:
        with self._lock:
            self.require_idle(job.name)
            self._jobs[job.name] = job
        threading.Thread(target=self._run, args=(job, task, arguments), daemon=True).start()

    def require_idle(self, name: str) -> None:
        earlier = self._jobs.get(name)
        if earlier and earlier.is_under_way:
            raise RefusalError(f"{earlier.title} is already under way. Wait, or cancel it.", HTTPStatus.CONFLICT)

    def status(self, name: str) -> dict[str, Any] | None:
        """None if this server has started no such job."""
        job = self._jobs.get(name)
        return job.status() if job else None

    def under_way(self) -> list[dict[str, str]]:
        jobs = [job for job in list(self._jobs.values()) if job.is_under_way]
        return [{"name": job.name, "title": job.title, "kind": job.kind, "state": job.state} for job in jobs]

    def cancel(self, name: str) -> None:
        with self._lock:
            job = self._jobs.get(name)
            if not job or not job.is_under_way:
                return
            job.state = "cancelled"
            worker = job.worker
            if not worker:
                return
            worker.ask_to_stop()  # within the lock, so that it is not lent to another task first
        worker.stop()

    @contextmanager
    def _borrowed(self, leave_one_ready: bool) -> Iterator[Worker]:
        try:
            with self._pool.borrowed(leave_one_ready) as worker:
                yield worker
        except WorkerDiedError as error:
            raise RefusalError(f"{error} Try again.", HTTPStatus.INTERNAL_SERVER_ERROR) from None
        except PoolClosedError:
            raise RefusalError("The server is stopping.", HTTPStatus.SERVICE_UNAVAILABLE) from None

    def _run(self, job: Job, task: str, arguments: Sequence[Any]) -> None:
        refusal = None
        try:
            with self._places[job.kind], self._borrowed(leave_one_ready=True) as worker:
                with self._lock:
                    if not job.is_under_way:
                        return
                    job.state, job.worker, job.started = "running", worker, time.monotonic()
                try:
                    _perform(worker, task, arguments, job.note)
                finally:
                    with self._lock:  # before it is lent to another task, which a cancel must not stop
                        job.worker = None
        except RefusalError as error:
            refusal = error
        with self._lock:
            if refusal and job.is_under_way:
                job.message, job.faults, job.state = refusal.message, refusal.faults, "failed"
            elif job.is_under_way:
                job.state = "done"


def _perform(
    worker: Worker, task: str, arguments: Sequence[Any], on_progress: Callable[[Progress], None] | None
) -> Any:
    answer = worker.call("trimsizer.web.tasks:perform", task, arguments, on_progress=on_progress)
    if isinstance(answer, RefusalError):
        raise answer
    return answer
