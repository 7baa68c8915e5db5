"""Hand a batch's cases to worker processes, one case to each at a time."""

import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Job, Options, State, Status
from trimsizer.commands.pool import WorkerDiedError, WorkerPool

POLL_SECONDS = 0.3  # between looks at whether the batch has been cancelled
RUN_JOB = "trimsizer.batch.worker:run_job"


class Allocation(NamedTuple):
    workers: int
    cores: int  # for each


def allocate_cores(
    cores: int, cases: int, cfd: bool, asked: int | None = None, max_jobs: int | None = None
) -> Allocation:
    """Divide the cores among workers. One core per case is most efficient unless there are fewer cases than cores.

    >>> allocate_cores(8, 100, cfd=True), allocate_cores(8, 3, cfd=True), allocate_cores(8, 100, cfd=True, asked=4)
    (Allocation(workers=8, cores=1), Allocation(workers=3, cores=2), Allocation(workers=2, cores=4))
    """
    cores_per_case = asked if cfd and asked else 1
    workers = max(min(cores // cores_per_case, cases, max_jobs or cores), 1)
    return Allocation(workers, cores // workers)


def run_jobs(
    batch: BatchFolder,
    jobs: Iterable[Job],
    options: Options,
    launch: int,
    allocation: Allocation,
    is_cancelled: Callable[[], bool] = bool,
) -> Generator[tuple[Job, Status], None, None]:
    """Run the jobs, and yield each with its status as it finishes."""
    waiting = iter(jobs)
    running: dict[Future[Status], Job] = {}
    with ThreadPoolExecutor(allocation.workers) as threads, closing(WorkerPool(allocation.workers)) as pool:
        while not is_cancelled():
            for job in islice(waiting, allocation.workers - len(running)):
                running[threads.submit(pool.call, RUN_JOB, batch, job, options, launch, allocation.cores)] = job
            if not running:
                return
            for finished in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                job = running.pop(finished)
                try:
                    status = finished.result()
                except WorkerDiedError as error:
                    time.sleep(1)  # a scheduler signals every process of a job, and our own signal may be on its way
                    status = _record_dead_worker(batch, job, launch, error)
                yield job, status


def _record_dead_worker(batch: BatchFolder, job: Job, launch: int, error: WorkerDiedError) -> Status:
    last = batch.status(job)
    if last and batch.holds_result(job, last):
        return last
    status = Status(
        state=State.KILLED if error.exit_code < 0 else State.FAILED,
        fingerprint=job.fingerprint,
        launch=launch,
        message=str(error),
        older_result=batch.older_result(job, last),
    )
    batch.save_status(job, status)
    return status
