"""Compiles the 1-D model with numba on first use, and keeps the machine code for later processes.

A function that is marked `compilable` is plain Python that compiled code may call. One that is marked `compiled` is
called from Python, and runs as machine code.
"""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record", bound=tuple[Any, ...])

PACKAGE = Path(__file__).parent
SOURCES = ("gas/state.py", "losses/__init__.py", "orifice/*.py", "network/*.py")  # all that compiled code is made from
QUIET_WAIT = 10.0  # s; loading the machine code takes under one

log = logging.getLogger("trimsizer")
_unregistered: list[Callable[..., Any]] = []


def compilable(function: Function) -> Function:
    _unregistered.append(function)
    return function


def compiled(function: Function) -> Function:
    """Processes that start together take turns at their first call, so that only one of them compiles."""
    machine_code: Callable[..., Any] | None = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal machine_code
        if machine_code:
            return machine_code(*arguments)
        dispatcher = _dispatcher(function)
        with _turn_to_compile(), _compiling_announced():
            result = dispatcher(*arguments)
        machine_code = dispatcher
        return result

    return cast(Function, call)


def records(fields: tuple[Any, ...], shape: tuple[int, ...]) -> Any:
    """A named tuple of arrays as an array of records, whose fields compiled code reads by the same names."""
    packed = np.empty((*shape, len(fields)))
    for index, values in enumerate(fields):
        packed[..., index] = values
    return packed.view(_record_type(type(fields)))[..., 0]


@cache
def _record_type(fields: Any) -> np.dtype[Any]:
    return np.dtype([(name, float) for name in fields._fields])


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(error_model="numpy")(_unregistered.pop())
    folder = _cache_folder()
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(function, cache=bool(folder), error_model="numpy")
    finally:
        numba.config.CACHE_DIR = users_folder


@contextmanager
def _turn_to_compile() -> Iterator[None]:
    folder = _cache_folder()
    if not folder:
        yield
        return
    lock = FileLock(folder / "lock", mode=0o666)
    try:
        lock.acquire(timeout=QUIET_WAIT)
    except Timeout:
        log.warning("Waiting for another process, which is compiling the 1-D model.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _compiling_announced() -> Iterator[None]:
    """Only numba knows whether its cache serves: another Python, numba or processor needs other machine code."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: object) -> None:
            _announce()

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


@cache
def _cache_folder() -> Path | None:
    """Beside the package or, if that is read-only, in the user's cache. None if neither can be written.

    numba would miss a change in a file other than the compiled function's own, so the name depends on all of them.
    """
    paths = sorted(path for pattern in SOURCES for path in PACKAGE.glob(pattern))
    name = "model-" + hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
    for parent in (PACKAGE / "__pycache__", user_cache_path("trimsizer")):
        try:
            (parent / name).mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(parent / name, os.W_OK):
            return parent / name
    return None


@cache
def _announce() -> None:
    if _cache_folder():
        log.warning("Compiling the 1-D model. This takes about half a minute, and later runs will not repeat it.")
    else:
        log.warning(
            "Compiling the 1-D model, which takes about half a minute. Every run will repeat it, because %s cannot be"
            " written.",
            user_cache_path("trimsizer"),
        )
