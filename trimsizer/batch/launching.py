"""Start the unfinished cases of a batch, locally or on a cluster, and cancel them."""

import itertools
import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass

from trimsizer.batch import MAX_WITH_REPORTS
from trimsizer.batch.dispatching import Allocation, allocate_cores, run_jobs
from trimsizer.batch.folder import BatchFolder
from trimsizer.batch.job_status import BatchSnapshot, JobStatus
from trimsizer.batch.profile import Profile
from trimsizer.batch.records import Job, Launch, Options, State
from trimsizer.batch.replacing import EarlierBatch
from trimsizer.batch.schedulers import SCHEDULERS, SCRIPT
from trimsizer.case.faults import CaseError, Fault
from trimsizer.folders.atomic import write_state
from trimsizer_solvers.cfd.process import allowed_cores
from trimsizer_solvers.fluent import licences
from trimsizer_solvers.fluent.installation import SERVER_VARIABLE
from trimsizer_solvers.registry import find_solver

log = logging.getLogger("trimsizer")

ONE_D_CASES_PER_JOB = 100  # a scheduler takes longer to start a job than the 1-D model takes to size a trim
CANCEL_TIMEOUT = 30.0  # s


@dataclass(frozen=True)
class Plan:
    """The cases of a batch that still have to be run."""

    batch: BatchFolder
    options: Options
    cases: list[tuple[str, str]]  # folders and fingerprints
    asked_cores: int | None  # the largest `cfd.cores` of any case
    bad: list[str]  # error messages of the cases that cannot be run

    def launch(self, scheduler: str, cores: int, cases_per_job: int) -> Launch:
        number = max(self.batch.launch_numbers(), default=0) + 1
        return Launch(
            number=number,
            options=self.options,
            scheduler=scheduler,
            cores=cores,
            cases_per_job=cases_per_job,
            cases=self.cases,
        )

    def jobs(self) -> Iterator[Job]:
        folders = {folder for folder, _ in self.cases}
        return (job for job in self.batch.jobs() if job.folder in folders)


def solver_for(batch: BatchFolder, name: str, runs_here: bool) -> str:
    """Choose one solver for the whole batch.

    `auto` reaches this function only if Fluent is installed, and is resolved by a trial start. A batch that already has
    Fluent results keeps Fluent: otherwise a busy licence server would cause them to be replaced by 1-D results.
    """
    if name != "auto":
        return name
    with suppress(CaseError):
        if batch.options().solver == "fluent" and any(each.status for each in BatchSnapshot(batch).job_statuses()):
            return "fluent"
    return find_solver(name).name if runs_here else "fluent"


def default_formats(solver: str, cases: int) -> list[str]:
    """Reports would take most of the time of a large batch on the 1-D model, so that gets none."""
    if solver == "orifice" and cases > MAX_WITH_REPORTS:
        return []
    return ["html"]


def plan(batch: BatchFolder, options: Options, jobs: Iterable[Job], keep: bool = True) -> Plan:
    """Find the cases to run and, if `keep` is true, save the job list. The caller must hold `batch.planning`."""
    snapshot = BatchSnapshot(batch)
    cases: list[tuple[str, str]] = []
    bad: list[str] = []
    cores = {0}
    earlier = EarlierBatch(batch, options)

    def checked_jobs() -> Iterator[Job]:
        for job_status in snapshot.job_statuses(jobs):
            job = job_status.job.model_copy(update={"resolved_source": str(job_status.job.source_file.resolve())})
            earlier.compare(job)
            if snapshot.has_other_inputs_under_way(job):
                message = (
                    f"is still running {job.name} with different inputs. Wait for it, or stop it with `trimsizer "
                    "batch cancel`."
                )
                raise CaseError(str(batch.path), [Fault((), message)])
            if job.errors:
                bad.append(job.errors)
            elif _has_work_left(job_status, options):
                if not job_status.status:
                    earlier.require_replaceable(job)
                cases.append((job.folder, job.fingerprint))
                cores.add(job.cores or 0)
            yield job
        earlier.require_related()

    if keep:
        batch.save(options, checked_jobs())
        if cases or bad:
            batch.drop_summary()
    else:
        sum(1 for _ in checked_jobs())
    return Plan(batch, options, cases, max(cores) or None, bad)


def _has_work_left(job_status: JobStatus, options: Options) -> bool:
    if job_status.status:
        return _lacks_reports(job_status, options)
    return not job_status.state.is_under_way


def _lacks_reports(job_status: JobStatus, options: Options) -> bool:
    status = job_status.status
    return status is not None and not set(options.formats) <= set(status.drawn_in(options.units))


def run_here(
    batch: BatchFolder, options: Options, jobs: Iterable[Job], cores: int | None = None, max_jobs: int | None = None
) -> None:
    """Run the cases that have no up-to-date result, by default on all the cores."""
    find_solver(options.solver)  # a missing one is reported once, and not for each case
    cores = cores or allowed_cores()
    with batch.planning():
        todo = plan(batch, options, jobs)
        if not todo.cases:
            return
        launch = todo.launch("local", cores, len(todo.cases))
        batch.launch_folder(launch.number).mkdir(parents=True)
        alive = batch.running_lock(launch).acquire()
        batch.save_launch(launch, todo.jobs())
    listed = batch.jobs(launch.number)
    if options.solver == "fluent":
        max_jobs, default_size = _fluent_sessions(max_jobs), licences.default_cores()
        listed = (job.model_copy(update={"cores": job.cores or default_size}) for job in listed)
    allocation = allocate_cores(cores, len(todo.cases), options.solver != "orifice", todo.asked_cores, max_jobs)
    log.info("Cases to run: %s, %d at a time, in %s.", f"{len(todo.cases):,}", allocation.workers, batch.path)
    with alive:
        try:
            _work(batch, launch, listed, len(todo.cases), allocation)
        except KeyboardInterrupt:
            batch.cancel_mark(launch).touch()
            raise


def _fluent_sessions(asked: int | None) -> int:
    """Return how many Fluent sessions may run at once. Each needs a licence, and a server holds only one case."""
    return 1 if os.environ.get(SERVER_VARIABLE) else asked or licences.default_sessions()


def array_for(todo: Plan, profile: Profile) -> tuple[Launch, str]:
    """Return the launch and its job script. Raises CaseError if the array would be too large."""
    cases, max_tasks = len(todo.cases), profile.max_array_size
    default_size = max(ONE_D_CASES_PER_JOB, -(-cases // max_tasks)) if todo.options.solver == "orifice" else 1
    launch = todo.launch(profile.scheduler, profile.cores, profile.cases_per_job or default_size)
    if launch.tasks > max_tasks:
        message = (
            f"is {max_tasks}, but {cases} cases need {launch.tasks} jobs. Raise it if the cluster allows, or set "
            f"cases_per_job to {-(-cases // max_tasks)}."
        )
        raise CaseError("profile", [Fault(("max_array_size",), message)])
    limited = _within_licences(profile, launch)
    if limited != profile:
        message = "Fluent jobs will run %d at a time. To run more, set max_running or licences in the profile."
        log.info(message, limited.max_running)
    scheduler, folder = SCHEDULERS[profile.scheduler], todo.batch.launch_folder(launch.number).resolve()
    words = "batch", "work", str(todo.batch.path.resolve()), str(launch.number)
    return launch, scheduler.script(limited, launch.tasks, folder, words, f'"{scheduler.index}"')


def _within_licences(profile: Profile, launch: Launch) -> Profile:
    return profile.within_licences(launch.options.solver) if launch.tasks > 1 else profile


def submit(todo: Plan, profile: Profile) -> Launch:
    """Submit the plan as an array job. The caller must hold `batch.planning`."""
    launch, script = array_for(todo, profile)
    batch = todo.batch
    batch.save_launch(launch, todo.jobs())
    folder = batch.launch_folder(launch.number)
    write_state(folder, SCRIPT, script)
    job = SCHEDULERS[profile.scheduler].submit(folder, _within_licences(profile, launch), launch.tasks)
    launch = launch.model_copy(update={"job": job})
    batch.save_launch(launch)
    return launch


def work(batch: BatchFolder, number: int, task: int) -> None:
    """Run the cases of one array task, on a compute node."""
    launch = batch.launch(number)
    if not launch:
        raise CaseError(str(batch.launch_folder(number)), [Fault((), "cannot be read. Can this node see the folder?")])
    jobs = list(itertools.islice(batch.jobs(number), (task - 1) * launch.cases_per_job, task * launch.cases_per_job))
    cfd = launch.options.solver != "orifice"
    _work(batch, launch, jobs, len(jobs), allocate_cores(launch.cores, len(jobs), cfd, max_jobs=1 if cfd else None))


def write_missing_reports(batch: BatchFolder, options: Options, cores: int | None) -> None:
    """Write any missing reports for the cases that have a result."""
    lacking = {each.job.folder for each in BatchSnapshot(batch).job_statuses() if _lacks_reports(each, options)}
    jobs, number = (job for job in batch.jobs() if job.folder in lacking), max(batch.launch_numbers(), default=0)
    allocation = allocate_cores(cores or allowed_cores(), len(lacking), cfd=False)
    with closing(run_jobs(batch, jobs, options, number, allocation)) as ended:
        for count, _ in enumerate(ended, 1):
            log.debug("%d of %d reports written.", count, len(lacking))


def cancel(batch: BatchFolder) -> int:
    """Cancel every queued or running launch, and return how many there were."""
    snapshot = BatchSnapshot(batch)
    live = [launch for launch in batch.launches() if snapshot.is_under_way(launch)]
    for launch in live:
        if launch.job:
            SCHEDULERS[launch.scheduler].cancel(launch.job)
        batch.cancel_mark(launch).touch()
    deadline = time.monotonic() + CANCEL_TIMEOUT
    while any(map(BatchSnapshot(batch).is_under_way, live)) and time.monotonic() < deadline:
        time.sleep(1)
    return len(live)


def _work(batch: BatchFolder, launch: Launch, jobs: Iterable[Job], count: int, allocation: Allocation) -> None:
    is_cancelled, is_slow = batch.cancel_mark(launch).exists, launch.options.solver != "orifice"
    with closing(run_jobs(batch, jobs, launch.options, launch.number, allocation, is_cancelled)) as ended:
        for number, (job, status) in enumerate(ended, 1):
            level = logging.INFO if is_slow or status.state in (State.FAILED, State.KILLED) else logging.DEBUG
            log.log(level, "%d of %d: %s, %s.", number, count, job.name, status.state)
