"""A problem's folder in the cache. Files are replaced atomically, so a run can be killed safely."""

import json
import logging
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout
from pydantic import TypeAdapter

from trimsizer_geometry.meshing import MeshReport
from trimsizer_geometry.shapes import trim_from_dict
from trimsizer_solvers.cfd.extraction import Reading
from trimsizer_solvers.cfd.problem import Fields, Problem
from trimsizer_solvers.files import errors_naming, replace_file
from trimsizer_solvers.protocol import SolverError

log = logging.getLogger("trimsizer")

FIELDS_FILE = "fields.vtu"
_NAMES = tuple(Fields.__dataclass_fields__)


@dataclass
class Progress:
    """The saved progress of a solution."""

    mesh: MeshReport
    attempt: int = 0
    failures: list[str] = field(default_factory=list)  # why each earlier attempt was given up
    history: list[Reading] = field(default_factory=list)  # of this attempt
    seconds: float = 0.0
    converged: bool = False
    warm: bool = False  # this attempt began from a similar problem's solution
    is_partly_warm: bool = False  # that was a cell's, which starts only the rows of a sector


_PROBLEM, _PROGRESS = TypeAdapter(Problem), TypeAdapter(Progress)


@dataclass(frozen=True)
class Store:
    folder: Path

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Lock the folder. The OS releases the lock if its holder dies."""
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.folder / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            log.info("Another run is solving the same problem in %s. Waiting for it.", self.folder)
            lock.acquire(poll_interval=0.5)
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def replacing(self, name: str) -> Iterator[Path]:
        """Yield a temporary path that replaces the file once it is written. The caller must hold the lock."""
        draft = self.folder / f".{name}"
        with errors_naming(self.folder / name):
            yield draft
            replace_file(draft, self.folder / name)

    def save_problem(self, problem: Problem) -> None:
        with self.replacing("problem.json") as draft:
            stored = _PROBLEM.dump_python(problem, mode="json") | {"trim": asdict(problem.trim)}  # of whatever shape
            draft.write_text(json.dumps(stored, indent=2), encoding="ascii")

    def problem(self) -> Problem:
        try:
            stored = json.loads((self.folder / "problem.json").read_bytes())
            return replace(_PROBLEM.validate_python(stored), trim=trim_from_dict(stored["trim"]))
        except (OSError, ValueError) as error:
            raise SolverError(f"{self.folder} has no readable CFD problem. Prepare it again.") from error

    def save(self, progress: Progress, fields: Fields) -> None:
        with self.replacing("state.npz") as draft:
            record = np.frombuffer(_PROGRESS.dump_json(progress), np.uint8)
            np.savez(draft, progress=record, **{name: getattr(fields, name) for name in _NAMES})

    def is_solved(self) -> bool:
        saved = self.load()
        return bool(saved and saved[0].converged and (self.folder / FIELDS_FILE).exists())

    def solution(self) -> tuple[Progress, Fields]:
        """Load the converged solution. Raises SolverError if there is none."""
        if not (saved := self.load()) or not saved[0].converged:
            raise SolverError(f"{self.folder} holds no converged solution. Run it first.")
        return saved

    def load(self) -> tuple[Progress, Fields] | None:
        """Load the saved state, or return None if it is missing or damaged."""
        path = self.folder / "state.npz"
        if not path.exists():
            return None
        try:
            with path.open("rb") as file, np.load(file) as saved:
                fields = Fields(**{name: saved[name][()] for name in _NAMES})
                return _PROGRESS.validate_json(saved["progress"].tobytes()), fields
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            log.info("%s is damaged, so the problem is solved again.", path)
            return None
