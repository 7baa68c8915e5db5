"""Replace a file that another process may be reading, and name the file in any error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

READER_TIMEOUT = 5.0  # s
POLL = 0.05  # s


def replace_file(source: Path, target: Path) -> None:
    """Rename `source` to `target`.

    Windows refuses while another process has either file open, even to read it, so wait for that process.
    """
    deadline = time.monotonic() + READER_TIMEOUT
    while True:
        try:
            source.replace(target)
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(POLL)
        else:
            return


@contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    """Make any OSError name this file. The system names none when a disk is full, and a draft's name means nothing."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
