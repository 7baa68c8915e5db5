"""Write files whole or not at all, one process at a time."""

import re
import secrets
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from trimsizer_solvers.files import errors_naming, replace_file

Content = str | bytes | Callable[[BinaryIO], None]  # of a file; a long one is streamed

LOCK = ".trimsizer.lock"
MAX_WRITERS = 3
_DRAFT = re.compile(r"\..+\.[0-9a-f]{8}\.part")


def shared_lock(path: Path) -> FileLock:
    """A lock that colleagues who share the folder can take too."""
    return FileLock(path, mode=0o666)


@contextmanager
def holding(lock: Path) -> Iterator[None]:
    """Wait for a lock. If it cannot be taken, the error names its file."""
    with ExitStack() as stack:
        with errors_naming(lock):
            stack.enter_context(shared_lock(lock))
        yield


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, wait for its lock, and clear any drafts that a killed process left."""
    folder.mkdir(parents=True, exist_ok=True)
    with holding(folder / LOCK):
        for path in folder.iterdir():
            if _DRAFT.fullmatch(path.name):
                path.unlink()
        yield


def draft_path(folder: Path, name: str) -> Path:
    return folder / f".{Path(name).name}.{secrets.token_hex(4)}.part"


@contextmanager
def drafted(folder: Path, files: Mapping[str, Content]) -> Iterator[dict[str, Path]]:
    """Write each file under a hidden name, and remove those that are not moved. The caller must hold the lock."""
    drafts = {name: draft_path(folder, name) for name in files}

    def write(name: str) -> None:
        content = files[name]
        with errors_naming(folder / name):
            if callable(content):
                with drafts[name].open("wb") as stream:
                    content(stream)
            else:
                drafts[name].write_bytes(content.encode("utf-8") if isinstance(content, str) else content)

    try:
        # Typesetting a PDF and writing a large file both leave the interpreter free, so they overlap.
        with ThreadPoolExecutor(MAX_WRITERS) as writers:
            list(writers.map(write, files))
        yield drafts
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def put_in_place(draft: Path, path: Path) -> None:
    with errors_naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(draft, path)


def write_state(folder: Path, name: str, content: Content) -> None:
    """Replace one of trimsizer's working files, such as a job's status. Users' results go through `OutputFolder`."""
    with locked(folder), drafted(folder, {name: content}) as drafts:
        put_in_place(drafts[name], folder / name)
