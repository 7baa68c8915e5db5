"""The runs folder. Every path that a request or a case names passes through `RunsFolder.path`."""

import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

from trimsizer.folders.names import MAX_LENGTH, WINDOWS_DEVICE, plain_letters
from trimsizer.web.refusal import RefusalError

RESULT, BATCH = "result.json", "batch.json"
ARCHIVED = ".archived"  # a folder with this file is listed only on request


@dataclass(frozen=True)
class RunsFolder:
    root: Path  # resolved

    def path(self, name: str) -> Path:
        """A path inside the folder. It may not pass through `..`, a hidden name or a symbolic link."""
        path = self.root / name
        try:
            parts = path.relative_to(self.root).parts
            if parts and not any(part.startswith(".") for part in parts) and path.resolve() == path:
                path.exists()  # raises for a name that the system does not take
                return path
        except (ValueError, OSError, RuntimeError):
            pass
        raise RefusalError(
            f"{name[:200]} is not inside the runs folder, {self.root}, or is hidden or a link. The page uses no other"
            " files: copy it into that folder.",
            HTTPStatus.FORBIDDEN,
        )

    def file(self, name: str) -> Path:
        path = self.path(name)
        if not path.is_file():
            raise RefusalError(f"There is no file {name} in {self.root}.", HTTPStatus.NOT_FOUND)
        return path

    def folder(self, name: str) -> Path:
        path = self.path(name)
        if not path.is_dir():
            raise RefusalError(f"There is no run {name} in {self.root}. Choose one under Runs.", HTTPStatus.NOT_FOUND)
        return path

    def sealed_folder(self, name: str) -> Path:
        """A folder that can be handed to a command, because no link in it leads out of the runs folder."""
        folder = self.folder(name)
        for place, folders, files in os.walk(folder):
            for path in (Path(place, each) for each in (*folders, *files)):
                if path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(self.root):
                    message = f"{self.name_of(path)} is a link that leads out of the runs folder. Remove it."
                    raise RefusalError(message, HTTPStatus.FORBIDDEN)
        return folder

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def new_folder(self, title: str) -> Path:
        """It never takes the place of an earlier run."""
        stem = slug(title)
        for number in itertools.count(1):
            folder = self.root / (stem if number == 1 else f"{stem}-{number}")
            try:
                folder.mkdir()
            except FileExistsError:
                continue
            break
        return folder

    def files_of(self, name: str) -> Iterator[Path]:
        """Every ordinary file of a run, those at its top first."""
        for place, folders, files in os.walk(self.folder(name)):
            folders[:] = sorted(each for each in folders if not each.startswith("."))
            paths = (Path(place, each) for each in sorted(files) if not each.startswith("."))
            yield from (path for path in paths if not path.is_symlink() and path.is_file())


def slug(title: str) -> str:
    """A name that any file system takes.

    >>> slug("Düse <b>3</b>, 32 to 3 bar"), slug("../.."), slug("NUL")
    ('duse-b-3-b-32-to-3-bar', 'valve', 'nul-valve')
    """
    words = re.findall(r"[^\W_]+", plain_letters(title).lower())
    name = "-".join(words)[:MAX_LENGTH].rstrip("-") or "valve"
    return f"{name}-valve" if WINDOWS_DEVICE.match(name) else name
