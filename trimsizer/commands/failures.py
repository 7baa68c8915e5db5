"""Why a command failed, as data. Each front end turns the cause into its exit code, case state or HTTP status."""

import traceback
from enum import Enum, auto
from typing import NamedTuple

from trimsizer.case.faults import CaseError


class Cause(Enum):
    BAD_INPUT = auto()
    FILE = auto()  # one that cannot be written
    TIMED_OUT = auto()
    TOOL = auto()  # a solver, a library or trimsizer itself


class Failure(NamedTuple):
    cause: Cause
    message: str


def failure_of(error: Exception) -> Failure:
    """
    >>> failure_of(ImportError("No module named 'typst'")).message
    "A library does not load: No module named 'typst'. Run `trimsizer doctor`."
    """
    if isinstance(error, CaseError):
        return Failure(Cause.BAD_INPUT, str(error))
    if isinstance(error, ImportError):
        return Failure(Cause.TOOL, f"A library does not load: {error}. Run `trimsizer doctor`.")
    if isinstance(error, OSError):
        remedy = "Write somewhere else, or close it if it is open."
        message = f"{error.filename or 'A file'}  cannot be written: {error.strerror or error}. {remedy}"
        return Failure(Cause.FILE, message)

    from trimsizer_solvers.protocol import SolverError, SolverTimeoutError  # loads NumPy, which `--help` must not

    if isinstance(error, SolverTimeoutError):
        return Failure(Cause.TIMED_OUT, str(error))
    if isinstance(error, SolverError):
        return Failure(Cause.TOOL, str(error))
    details = "".join(traceback.format_exception(error))
    return Failure(Cause.TOOL, f"{details}This is a fault in trimsizer. Please report it, with the case file.")
