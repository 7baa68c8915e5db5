"""Submit, query and cancel array jobs on Slurm, PBS Professional and LSF."""

import re
import shlex
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from trimsizer.batch.profile import Profile
from trimsizer.batch.records import State
from trimsizer_solvers.protocol import SolverError

SCRIPT = "job.sh"
COMMAND_TIMEOUT = 120.0  # s, for a scheduler's command


class Task(NamedTuple):
    """The scheduler's view of one array task. A state of None means that it has ended for an unknown reason."""

    state: State | None
    reason: str = ""

    @property
    def is_under_way(self) -> bool:
        return self.state is not None and self.state.is_under_way


def polling() -> Iterator[None]:
    """Loop for ever, with pauses that grow to a minute, since cluster administrators object to frequent queries."""
    pause = 1.0
    while True:
        yield
        time.sleep(pause)
        pause = min(pause * 1.2, 60.0)


class Scheduler(ABC):
    title: str
    prefix: str
    index: str  # the shell's expression for a job's number in its array
    endings: Sequence[tuple[str, State]]  # log patterns that show how a job ended, after the scheduler has forgotten it

    def script(self, profile: Profile, tasks: int, folder: Path, words: Sequence[str], ending: str) -> str:
        """Return a job script that runs trimsizer with the arguments `words`.

        `ending` is appended unquoted, for the shell to expand. The script is submitted from `folder`, and task N logs
        to N.log there.
        """
        command = [profile.python or sys.executable, "-m", "trimsizer", *words]
        lines = [
            "#!/bin/bash -l" if profile.modules or profile.setup else "#!/bin/bash",
            *(f"{self.prefix} {words}" for words in (*self.directives(profile, tasks, folder), *profile.options)),
            *profile.setup,
            *(f"module load {name} || exit" for name in profile.modules),
            f"exec {shlex.join(command)} {ending}",
        ]
        return "\n".join(lines) + "\n"

    def ending(self, log: str) -> State | None:
        return next((state for pattern, state in self.endings if re.search(pattern, log, re.MULTILINE)), None)

    @abstractmethod
    def directives(self, profile: Profile, tasks: int, folder: Path) -> Iterator[str]: ...

    @abstractmethod
    def submit(self, folder: Path, profile: Profile, tasks: int) -> str:
        """Submit the script in `folder`, and return the job id, or several separated by spaces."""

    @abstractmethod
    def tasks(self, job: str) -> dict[int, Task]:
        """Return the tasks of the job that the scheduler still remembers, by index."""

    @abstractmethod
    def cancel(self, job: str) -> None: ...

    def _ask(self, *command: str, folder: Path | None = None, text: str = "", gone: str | None = None) -> str:
        """Run a scheduler command. `gone` matches its "no such job" message, which is not an error."""
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                input=text,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=COMMAND_TIMEOUT,
            )
        except FileNotFoundError:
            raise SolverError(f"{command[0]} was not found. Run this command on a {self.title} login node.") from None
        except subprocess.TimeoutExpired:
            raise SolverError(f"{command[0]} did not answer in {COMMAND_TIMEOUT:g} s. Try again later.") from None
        if done.returncode and not (gone and re.search(gone, done.stderr + done.stdout)):
            raise SolverError(f"{self.title} refused `{shlex.join(command)}`: {(done.stderr or done.stdout).strip()}")
        return done.stdout

    def _job_id(self, pattern: str, answer: str) -> str:
        found = re.findall(pattern, answer, re.MULTILINE)
        if not found:
            raise SolverError(
                f"{self.title} returned no job id. Its reply was: {answer.strip()}. Check whether the job is queued."
            )
        return str(found[-1])


class Slurm(Scheduler):
    """Slurm. Job states come from `squeue`, since `sacct` fails on a cluster without accounting."""

    title, prefix, index = "Slurm", "#SBATCH", "$SLURM_ARRAY_TASK_ID"
    endings = (
        ("DUE TO TIME LIMIT", State.TIMED_OUT),
        ("DUE TO (NODE FAILURE|PREEMPTION)|oom[-_]kill", State.KILLED),
        ("CANCELLED AT", State.CANCELLED),
    )
    _STATES = (
        ("PENDING|CONFIGURING|REQUEUE.*|RESV_DEL_HOLD|SPECIAL_EXIT", State.QUEUED),
        ("TIMEOUT|DEADLINE", State.TIMED_OUT),
        ("CANCELLED", State.CANCELLED),
        ("OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|PREEMPTED", State.KILLED),
        ("COMPLETED|FAILED", None),
        (".*", State.RUNNING),
    )

    def directives(self, profile: Profile, tasks: int, folder: Path) -> Iterator[str]:
        yield from ("--job-name=trimsizer", f"--array=1-{tasks}{_cap(profile)}", "--output=%a.log")
        yield from ("--nodes=1", f"--ntasks={profile.cores}")
        licences = ",".join(f"{name}:{count}" for name, count in profile.licence_counts)
        asked = profile.partition, profile.account, profile.minutes, profile.memory, licences
        yield from _given(("--partition={}", "--account={}", "--time={}", "--mem={}M", "--licenses={}"), asked)

    def submit(self, folder: Path, profile: Profile, tasks: int) -> str:
        return self._job_id(r"^\d+(?:;\S+)?$", self._ask("sbatch", "--parsable", SCRIPT, folder=folder))

    def tasks(self, job: str) -> dict[int, Task]:
        words = "--noheader", "--array", "--states=all", "--format=%K|%T|%r", "--jobs", *self._named(job)
        found = re.findall(r"^(\d+)\|(\w+)\|(.*)$", self._ask("squeue", *words, gone="Invalid job id"), re.MULTILINE)
        return {
            int(task): Task(_state(self._STATES, state), "" if why == "None" else why) for task, state, why in found
        }

    def cancel(self, job: str) -> None:
        self._ask("scancel", *self._named(job), gone="Invalid job id|already completing")

    def _named(self, job: str) -> list[str]:
        number, _, cluster = job.partition(";")
        return [number, f"--clusters={cluster}"] if cluster else [number]


class Pbs(Scheduler):
    """PBS Professional and OpenPBS, whose arrays need at least two jobs. Torque has other options.

    OpenPBS 20 and earlier cannot limit how many jobs of an array run at once: they have neither `-J 1-N%M` nor
    `max_run_subjobs`. So the jobs are split into arrays of `max_running`, and each array waits for the one before.
    """

    title, prefix, index = "PBS", "#PBS", "${PBS_ARRAY_INDEX:-1}"
    endings = (("job killed: walltime", State.TIMED_OUT), ("job killed: ", State.KILLED))
    _STATES = (("[QHWTM]", State.QUEUED), ("[XF]", None), (".", State.RUNNING))
    _GONE = "Unknown Job Id|Job has finished"

    def directives(self, profile: Profile, tasks: int, folder: Path) -> Iterator[str]:
        yield from ("-N trimsizer", "-S /bin/bash", "-j oe", "-V")  # without -V, PBS drops the environment
        if tasks > 1:
            yield from (f"-J {self._ranges(profile, tasks)[0]}", "-r y", "-o ^array_index^.log")
        else:
            yield "-o 1.log"
        memory = f":mem={profile.memory}mb" if profile.memory else ""
        yield f"-l select=1:ncpus={profile.cores}:mpiprocs={profile.cores}{memory}"
        limit = profile.minutes and f"{_clock(profile.minutes)}:00"
        yield from _given(("-q {}", "-A {}", "-l walltime={}"), (profile.partition, profile.account, limit))
        yield from (f"-l {name}={count}" for name, count in profile.licence_counts)

    def submit(self, folder: Path, profile: Profile, tasks: int) -> str:
        ids = [self._qsub(folder)]
        try:
            for indices in self._ranges(profile, tasks)[1:]:
                ids.append(self._qsub(folder, "-J", indices, "-W", f"depend=afterany:{ids[-1]}"))
        except (SolverError, KeyboardInterrupt):
            self.cancel(" ".join(ids))  # the batch will have no record of them
            raise
        return " ".join(ids)

    def _qsub(self, folder: Path, *options: str) -> str:
        """Options on the command line take precedence over the script's directives."""
        return self._job_id(r"^\d+(?:\[\])?(?:\.\S+)?$", self._ask("qsub", *options, SCRIPT, folder=folder))

    def _ranges(self, profile: Profile, tasks: int) -> list[str]:
        """The indices of each array. A range must end above its start, so a lone job steps over the end."""
        size, ranges = profile.max_running or tasks, []
        for first in range(1, tasks + 1, size):
            last = min(first + size - 1, tasks)
            ranges.append(f"{first}-{last}" if last > first else f"{first}-{first + 1}:2")
        return ranges

    def tasks(self, job: str) -> dict[int, Task]:
        """Parse `qstat`. It lists the array first, whose comment applies to queued tasks that have none."""
        tasks, of_array = {}, ""
        answer = self._ask("qstat", "-f", "-t", *job.split(), gone=self._GONE).replace("\n\t", "")  # unfold long lines
        for part in re.split(r"(?m)^Job Id: ", answer)[1:]:
            number, state = re.match(r"\d+(?:\[(\d*)\])?", part), re.search(r"(?m)^ *job_state = (\w)", part)
            if number and number[1] == "":
                of_array = self._reason(part)
            elif number and state:
                known = _state(self._STATES, state[1])
                reason = self._reason(part) or of_array if known is State.QUEUED else ""
                tasks[int(number[1] or 1)] = Task(known, reason)
        return tasks

    def _reason(self, listing: str) -> str:
        comment = re.search(r"(?mi)^ *comment = (Not Running: |Can Never Run: |(?=job held))(.*)", listing)
        if not comment:
            return ""
        if "never" in comment[1].lower():
            return f"PBS says that it can never run: {comment[2]}. Cancel it, and correct the profile"
        return comment[2]

    def cancel(self, job: str) -> None:
        self._ask("qdel", *reversed(job.split()), gone=self._GONE)  # the last first, so that none is released to run


class Lsf(Scheduler):
    """LSF 10.1.0.9 or later, which can reserve memory and licences per job instead of per core."""

    title, prefix, index = "LSF", "#BSUB", "$LSB_JOBINDEX"
    endings = (
        ("^TERM_(RUNLIMIT|CPULIMIT|DEADLINE)", State.TIMED_OUT),
        ("^TERM_(FORCE_)?(OWNER|ADMIN)", State.CANCELLED),
        ("^TERM_[A-Z_]+: ", State.KILLED),
    )
    _STATES = (("PEND|PSUSP|WAIT|PROV", State.QUEUED), ("DONE|EXIT", None), (".*", State.RUNNING))
    _GONE = "is not found|No (matching |unfinished )?job found|already finished"

    def directives(self, profile: Profile, tasks: int, folder: Path) -> Iterator[str]:
        # A cluster may change a job's working directory, so use an absolute log path unless it would need escaping.
        log = f"{folder}/%I.log" if re.fullmatch(r"[\w/.+@-]+", str(folder)) else "%I.log"
        yield from (f'-J "trimsizer[1-{tasks}]{_cap(profile)}"', f"-oo {log}", f"-n {profile.cores}")
        usage = [f"mem={profile.memory}MB/job"] if profile.memory else []
        usage += [f"{name}={count}/job" for name, count in profile.licence_counts]
        reserved = f" rusage[{':'.join(usage)}]" if usage else ""
        yield f'-R "span[hosts=1]{reserved}"'
        asked = profile.partition, profile.account, profile.minutes and _clock(profile.minutes), profile.memory
        yield from _given(("-q {}", "-P {}", "-W {}", "-M {}MB"), asked)

    def submit(self, folder: Path, profile: Profile, tasks: int) -> str:
        script = (folder / SCRIPT).read_text(encoding="utf-8")  # bsub reads directives only from standard input
        return self._job_id(r"Job <(\d+)> is submitted", self._ask("bsub", folder=folder, text=script))

    def tasks(self, job: str) -> dict[int, Task]:
        answer = self._ask("bjobs", "-a", "-noheader", "-o", "jobindex stat", job, gone=self._GONE)
        found = re.findall(r"^\s*(\d+)\s+([A-Z]+)\s*$", answer, re.MULTILINE)
        return {int(task): Task(_state(self._STATES, state)) for task, state in found}

    def cancel(self, job: str) -> None:
        self._ask("bkill", job, gone=self._GONE)


SCHEDULERS: dict[str, Scheduler] = {"slurm": Slurm(), "pbs": Pbs(), "lsf": Lsf()}


def _cap(profile: Profile) -> str:
    return f"%{profile.max_running}" if profile.max_running else ""


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _given(forms: Sequence[str], values: Sequence[object]) -> Iterator[str]:
    return (form.format(value) for form, value in zip(forms, values, strict=True) if value)


def _state(known: Sequence[tuple[str, State | None]], word: str) -> State | None:
    return next(state for pattern, state in known if re.fullmatch(pattern, word))
