"""What the workers do. Each task takes plain values, and returns what the page is sent as JSON."""

import logging
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from http import HTTPStatus
from importlib import import_module
from typing import Any

import trimsizer
from trimsizer.web.refusal import RefusalError

log = logging.getLogger("trimsizer")

_PRELOADED = ("trimsizer.web.tasks.solving", "trimsizer.web.tasks.opening", "trimsizer.sizing.driver")


def warm_up() -> None:
    for module in _PRELOADED:
        with suppress(ImportError):  # the task that needs it reports this to the page
            import_module(module)


def perform(task: str, arguments: Sequence[Any], send: Callable[[dict[str, Any]], None]) -> Any:
    """The task's answer, or a RefusalError. What it logs is sent on as it happens."""
    module, _, function = task.partition(".")
    log.setLevel(logging.DEBUG)
    log.addHandler(forwarder := _Forwarder(send))
    try:
        return getattr(import_module(f"{__name__}.{module}"), function)(*arguments)
    except Exception as error:
        return as_refusal(error)
    finally:
        log.removeHandler(forwarder)


def as_refusal(error: Exception) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    if isinstance(error, trimsizer.CaseError):
        return RefusalError(str(error))
    if isinstance(error, trimsizer.SolverError):
        message = str(error)
    elif isinstance(error, ImportError):
        message = f"A library does not load: {error}. Run `trimsizer doctor`."
    elif isinstance(error, OSError):
        message = f"{error.filename or 'A file'} cannot be used: {error.strerror or error}."
    else:
        details = "".join(traceback.format_exception(error))
        message = f"This is a fault in trimsizer. Please report it, with the case file.\n{details}"
    return RefusalError(message, HTTPStatus.INTERNAL_SERVER_ERROR)


class _Forwarder(logging.Handler):
    """As on the terminal, records at the DEBUG level are live values, and the others are events."""

    def __init__(self, send: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.DEBUG:
            marks = {"is_warning": record.levelno > logging.INFO, "has_result": getattr(record, "has_result", False)}
            self._send({"line": record.getMessage(), **marks})
            return
        numbers = [float(each) for each in record.args or () if isinstance(each, int | float)]
        is_reading = len(numbers) == 4 and str(record.msg).startswith("Iteration")
        self._send({"live": record.getMessage(), "reading": numbers if is_reading else None})
