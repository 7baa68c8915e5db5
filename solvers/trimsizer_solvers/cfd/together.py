"""Solve several prepared problems at once: on this machine's cores, or wherever a `Queue` sends them."""

from collections.abc import Callable, Mapping, Sequence
from multiprocessing.pool import ThreadPool
from pathlib import Path
from threading import Event
from typing import NamedTuple, Protocol

from trimsizer_solvers.protocol import CfdSettings, SolverError


class Job(NamedTuple):
    folder: Path  # of a prepared problem
    start: Path | None = None  # of a similar one that is solved
    is_shown: bool = True  # its readings are logged; of several jobs side by side, only one's can be followed


class Queue(Protocol):
    """A place other than this machine, such as a cluster, that solves problems in a shared cache."""

    @property
    def width(self) -> int:
        """How many problems it is worth sending at once."""

    def run(self, solver: str, settings: CfdSettings, jobs: Sequence[Job]) -> Mapping[Path, SolverError]:
        """Wait for every job, and return the error of each that failed."""


def side_by_side(solve: Callable[[Job, Event], None], jobs: Sequence[Job], workers: int) -> dict[Path, SolverError]:
    """Each solver is a process, so a thread is enough to follow it. Returns the error of each job that failed."""
    stop = Event()
    errors = {}

    def attempt(job: Job) -> None:
        try:
            solve(job, stop)
        except SolverError as error:
            errors[job.folder] = error

    if workers == 1:
        for job in jobs:
            attempt(job)
        return errors
    jobs = [job._replace(is_shown=job is jobs[0]) for job in jobs]
    with ThreadPool(workers) as pool:  # its threads are daemons, so Ctrl-C does not wait for them
        try:
            pool.map(attempt, jobs, chunksize=1)
        finally:
            stop.set()
    return errors
