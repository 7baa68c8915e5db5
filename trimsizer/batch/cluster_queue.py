"""Runs the CFD solutions of a design as cluster jobs, which share its cache folder. Each batch of them is an array."""

import logging
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

from pydantic import BaseModel

from trimsizer.batch.profile import Profile
from trimsizer.batch.schedulers import SCHEDULERS, SCRIPT, polling
from trimsizer.folders.atomic import write_state
from trimsizer_solvers.cfd.solver import CfdSolver
from trimsizer_solvers.cfd.store import Store
from trimsizer_solvers.cfd.together import Job
from trimsizer_solvers.protocol import CfdSettings, SolverError, UnsolvableError
from trimsizer_solvers.registry import find_solver

log = logging.getLogger("trimsizer")

ORDER = "order.json"
DEFAULT_WIDTH = 3


class _Order(BaseModel):
    solver: str
    settings: CfdSettings
    jobs: list[Job]


@dataclass(frozen=True)
class ClusterQueue:
    profile: Profile

    @property
    def width(self) -> int:
        return self.profile.max_running or DEFAULT_WIDTH

    def run(self, solver: str, settings: CfdSettings, jobs: Sequence[Job]) -> dict[Path, SolverError]:
        """The jobs are cancelled if this process is stopped. They resume from the cache when it is run again."""
        scheduler, cache = SCHEDULERS[self.profile.scheduler], settings.cache.resolve()
        folder = Path(tempfile.mkdtemp(prefix="jobs_", dir=cache))
        settings = replace(settings, cores=self.profile.cores, cache=cache)
        absolute = [Job(job.folder.resolve(), job.start and job.start.resolve()) for job in jobs]
        write_state(folder, ORDER, _Order(solver=solver, settings=settings, jobs=absolute).model_dump_json())
        script = scheduler.script(self.profile, len(jobs), folder, ["solve", str(folder)], scheduler.index)
        write_state(folder, SCRIPT, script)
        number = scheduler.submit(folder, self.profile, len(jobs))
        log.info("Sent %d to solve as job %s. The logs are in %s.", len(jobs), number, folder)
        try:
            for _ in polling():
                left = sum(task.is_under_way for task in scheduler.tasks(number).values())
                if not left:
                    break
                log.debug("Job %s: %d of %d are queued or running.", number, left, len(jobs))
        except BaseException:
            scheduler.cancel(number)
            raise
        unsolved = ((task, job) for task, job in enumerate(jobs, 1) if not Store(job.folder).is_solved())
        return {job.folder: _failure(folder, number, task) for task, job in unsolved}


def solve_task(folder: Path, task: int) -> None:
    """Solve one problem of an array job, on its node. Raises SolverError."""
    order = _Order.model_validate_json((folder / ORDER).read_bytes())
    solver, job = find_solver(order.solver, order.settings), order.jobs[task - 1]
    assert isinstance(solver, CfdSolver) and order.settings.cores
    wanted = Store(job.folder).problem().backend
    if solver.backend.title != wanted:
        raise SolverError(
            f"The node has {solver.backend.title}, but the design began with {wanted}. Load the same one."
        )
    try:
        solver.run_job(job, order.settings.cores, Event())
    except UnsolvableError as error:
        write_state(folder, f"{task}.unsolvable", str(error))
        raise


def _failure(folder: Path, number: str, task: int) -> SolverError:
    reason = folder / f"{task}.unsolvable"
    if reason.exists():
        return UnsolvableError(reason.read_text(encoding="utf-8"))
    return SolverError(f"Task {task} of job {number} left no solution. Its log is {folder / f'{task}.log'}")
