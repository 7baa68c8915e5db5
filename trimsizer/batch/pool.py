"""Worker processes that each take one case at a time.

The standard library's pools break when one worker dies, cannot say which task it had, and outlive a killed parent. In
this pool a dead worker loses only its own case, and the workers exit with their parent.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.records import Job, Options, State, Status

POLL_SECONDS = 0.3
MAX_PIPES_PER_WAIT = 60  # on Windows, Python before 3.13 waits for at most 63 handles at once
GROUP_POLL_SECONDS = 0.01  # with more pipes than that, so that a quiet group does not hold up the others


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
    workers = max(min(cores // (asked or 1 if cfd else 1), cases, max_jobs or cores), 1)
    return Allocation(workers, cores // workers)


class _Worker:
    def __init__(self, *arguments: Any) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, *arguments))
        self.process.start()
        theirs.close()

    def end(self) -> int:
        self.process.kill()  # the solver's watchdog then stops the solver
        self.process.join()
        self.pipe.close()
        return self.process.exitcode or 0


def run_jobs(
    batch: BatchFolder,
    jobs: Iterable[Job],
    options: Options,
    launch: int,
    allocation: Allocation,
    is_cancelled: Callable[[], bool] = bool,
) -> Generator[tuple[Job, Status], None, None]:
    """Run the jobs, and yield each with its status as it finishes."""
    waiting, idle, busy = iter(jobs), list[_Worker](), dict[Any, tuple[_Worker, Job]]()
    try:
        while not is_cancelled():
            while len(busy) < allocation.workers and (job := next(waiting, None)):
                worker = idle.pop() if idle else _Worker(batch, options, launch, allocation.cores)
                busy[worker.pipe] = worker, job
                worker.pipe.send(job.model_dump_json())
            if not busy:
                return
            for pipe in _ready(list(busy)):
                worker, job = busy[pipe]
                try:
                    status = Status.model_validate_json(worker.pipe.recv())
                    idle.append(worker)
                except (EOFError, OSError):
                    time.sleep(1)  # a scheduler signals every process of a job, and our own signal may be on its way
                    status = _record_dead_worker(batch, job, launch, worker.end())
                del busy[pipe]
                yield job, status
    finally:
        for worker in (*idle, *(worker for worker, _ in busy.values())):
            worker.end()


def _ready(pipes: list[Any]) -> list[Any]:
    """Wait briefly, and return the pipes whose workers have answered or died."""
    groups = [pipes[start : start + MAX_PIPES_PER_WAIT] for start in range(0, len(pipes), MAX_PIPES_PER_WAIT)]
    timeout = POLL_SECONDS if len(groups) == 1 else GROUP_POLL_SECONDS
    return [pipe for group in groups for pipe in wait(group, timeout)]


def _record_dead_worker(batch: BatchFolder, job: Job, launch: int, code: int) -> Status:
    if (last := batch.status(job)) and batch.holds_result(job, last):
        return last
    cause = f"signal {-code}" + ", possibly because memory ran out" * (code == -9) if code < 0 else f"exit code {code}"
    status = Status(
        state=State.KILLED if code < 0 else State.FAILED,
        fingerprint=job.fingerprint,
        launch=launch,
        message=f"The worker process ended with {cause}.",
        older_result=last.older_result if last and not last.state.has_result else batch.checksum(job),
    )
    batch.save_status(job, status)
    return status


def _serve(pipe: Connection, batch: BatchFolder, options: Options, launch: int, cores: int) -> None:
    def end_with_the_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=end_with_the_parent, daemon=True).start()
    for threads in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(threads, "1")
    from trimsizer.batch.worker import run_job

    while True:
        try:
            job = Job.model_validate_json(pipe.recv())
        except EOFError:
            return
        pipe.send(run_job(batch, job, options, launch, cores).model_dump_json())
