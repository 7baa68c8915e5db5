"""What the workers do. Each task takes plain values, and returns what the page is sent as JSON."""

from collections.abc import Sequence
from contextlib import suppress
from http import HTTPStatus
from pkgutil import resolve_name
from typing import Any

from trimsizer.commands.failures import Cause, failure_of
from trimsizer.web.refusal import RefusalError

_PRELOADED = ("trimsizer.web.tasks.solving:solve", "trimsizer.web.tasks.opening:open_run", "trimsizer:size")


def warm_up() -> None:
    for name in _PRELOADED:
        with suppress(ImportError):  # the task that needs it reports this to the page
            resolve_name(name)


def perform(task: str, arguments: Sequence[Any]) -> Any:
    """Return the task's answer, or a RefusalError."""
    module, _, function = task.partition(".")
    try:
        return resolve_name(f"{__name__}.{module}:{function}")(*arguments)
    except Exception as error:
        return as_refusal(error)


def as_refusal(error: Exception) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    cause, message = failure_of(error)
    if cause is Cause.BAD_INPUT:
        return RefusalError(message)
    if isinstance(error, OSError):  # the page has no other place to write to, and may only have been reading
        message = f"{error.filename or 'A file'} cannot be used: {error.strerror or error}."
    return RefusalError(message, HTTPStatus.INTERNAL_SERVER_ERROR)
