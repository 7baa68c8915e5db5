"""The status of each job in a batch, from its status file or, failing that, from whatever launched it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from filelock import Timeout

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Job, Launch, State, Status
from trimsizer.batch.schedulers import SCHEDULERS, Task

_ENDED = Task(None)


class JobStatus(NamedTuple):
    job: Job
    state: State
    message: str = ""
    status: Status | None = None  # only with a result


class _Place(NamedTuple):
    launch: Launch
    task: int
    fingerprint: str


class BatchSnapshot:
    """A snapshot of a batch. The scheduler is queried at most once per launch, and only if a case needs it."""

    def __init__(self, batch: BatchFolder) -> None:
        self.batch, self._places, self._tasks = batch, dict[str, _Place](), dict[int, dict[int, Task]]()
        for launch in batch.launches():
            for index, (folder, fingerprint) in enumerate(launch.cases):
                self._places.setdefault(folder, _Place(launch, index // launch.cases_per_job + 1, fingerprint))

    def job_statuses(self, jobs: Iterable[Job] | None = None) -> Iterator[JobStatus]:
        return map(self._job_status, self.batch.jobs() if jobs is None else jobs)

    def is_under_way(self, launch: Launch) -> bool:
        return any(task.is_under_way for task in self._tasks_of(launch).values())

    def has_other_inputs_under_way(self, job: Job) -> bool:
        place = self._places.get(job.folder)
        if not place or place.fingerprint == job.fingerprint:
            return False
        launched = job.model_copy(update={"fingerprint": place.fingerprint, "errors": ""})
        return self._job_status(launched).state.is_under_way

    def _job_status(self, job: Job) -> JobStatus:
        if job.errors:
            return JobStatus(job, State.BAD_INPUT, job.errors)
        place = self._places.get(job.folder)
        place = place if place and place.fingerprint == job.fingerprint else None
        if own := self._by_its_status(job, place):
            return own
        if not place:
            return JobStatus(job, State.NOT_RUN)
        task = self._tasks_of(place.launch).get(place.task, _ENDED)
        # It may have ended while the scheduler was being asked.
        return self._by_its_status(job, place) or self._by_its_task(job, place, task)

    def _by_its_status(self, job: Job, place: _Place | None) -> JobStatus | None:
        status = self.batch.status(job)
        if not status or status.state is State.RUNNING:
            return None
        if self.batch.holds_result(job, status):
            return JobStatus(job, status.state, status.message, status)
        if place and status.launch < place.launch.number:
            return None
        if status.state.has_result:
            return JobStatus(job, State.NOT_RUN, "The case's result.json has been changed or removed.")
        return JobStatus(job, status.state, status.message)

    def _by_its_task(self, job: Job, place: _Place, task: Task) -> JobStatus:
        launch, status = place.launch, self.batch.status(job)
        begun = status is not None and status.launch == launch.number
        if task.state is State.RUNNING and begun:
            return JobStatus(job, State.RUNNING)
        if task.is_under_way:
            return JobStatus(job, State.QUEUED, f"Waiting: {task.reason}." if task.reason else "")
        when = "while the case was running" if begun else "before the case started"
        cancelled = self.batch.cancel_mark(launch).exists()
        if launch.scheduler == "local":
            state = State.CANCELLED if cancelled else State.KILLED if begun else State.NOT_RUN
            return JobStatus(job, state, f"The batch was {'stopped' if cancelled else 'killed'} {when}.")
        scheduler, path = SCHEDULERS[launch.scheduler], self.batch.launch_folder(launch.number) / f"{place.task}.log"
        log = path.read_text(encoding="utf-8", errors="replace") if path.exists() else None
        named = f"Job {place.task} of {scheduler.title}'s array {launch.job_title}"
        gave_up = bool(log) and not begun  # the job exited by itself, before any cancellation
        ended = task.state or scheduler.ending(log or "")
        if ended is State.TIMED_OUT:
            remedy = "Raise `time` in the profile, or repeat the command to resume."
            return JobStatus(job, ended, f"{named} reached its time limit {when}. {remedy}")
        if ended is State.CANCELLED or (cancelled and not ended and not gave_up):
            return JobStatus(job, State.CANCELLED, f"{named} was cancelled {when}.")
        if ended:
            return JobStatus(job, ended, f"{named} was killed {when}.")
        if log is None:
            return JobStatus(job, State.KILLED if begun else State.CANCELLED, f"{named} ended {when}, and left no log.")
        last = "".join(f": {line}" for line in log.strip().splitlines()[-1:])
        return JobStatus(job, State.KILLED if begun else State.FAILED, f"{named} ended {when}. See {path}{last}")

    def _tasks_of(self, launch: Launch) -> dict[int, Task]:
        if launch.number not in self._tasks:
            self._tasks[launch.number] = (
                SCHEDULERS[launch.scheduler].tasks(launch.job) if launch.job else self._local(launch)
            )
        return self._tasks[launch.number]

    def _local(self, launch: Launch) -> dict[int, Task]:
        try:
            with suppress(PermissionError), self.batch.running_lock(launch).acquire(timeout=0.2):
                pass
        except Timeout:
            return {1: Task(State.RUNNING)}
        return {}
