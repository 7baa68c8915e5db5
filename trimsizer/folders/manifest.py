"""The hidden record of which files trimsizer wrote in a folder, and from what."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

MANIFEST = ".trimsizer.json"

# A path inside the folder, with no part that is hidden or leads out of it.
FileName = Annotated[str, StringConstraints(pattern=r"^\w[\w.-]*(/\w[\w.-]*)*$")]


class Subject(BaseModel):
    """What a set of files describes."""

    model_config = ConfigDict(frozen=True)

    command: str
    name: str
    digest: str = ""  # of the inputs' contents
    sources: tuple[str, ...] = ()  # the input files, as `source_names` gives them

    def shares_inputs_with(self, other: "Subject") -> bool:
        """Whether both come from one file, which may have been edited, or from files that say the same."""
        return self.has_contents_of(other) or not set(self.sources).isdisjoint(other.sources)

    def has_contents_of(self, other: "Subject") -> bool:
        return bool(self.digest) and self.digest == other.digest

    @property
    def title(self) -> str:
        return f"{self.name}, from {self.sources[0]}" if self.sources else self.name


class Entry(BaseModel):
    """The files of one kind of output, such as a run or a mesh."""

    subject: Subject | None = None
    # The digests that show a file to be unchanged. It has two while it is being replaced, and none if it is unknown.
    files: dict[FileName, list[str]] = {}


class Manifest(BaseModel):
    outputs: dict[str, Entry] = {}


def read_manifest(folder: Path) -> Manifest:
    """If it is missing or damaged, no file counts as unchanged, and so none is removed."""
    try:
        return Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return Manifest()


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()


def source_names(files: Iterable[Path], folder: Path) -> tuple[str, ...]:
    """Each file's absolute path and its path from the folder. One still matches if the folder or the project moves."""
    names = []
    for file in files:
        names.append(file.resolve().as_posix())
        with suppress(ValueError):  # Windows has no path from one drive to another
            names.append(Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix())
    return tuple(os.fsencode(name).decode("utf-8", "backslashreplace") for name in names)
