"""Bring a folder's files up to date. Only a file that trimsizer wrote, and that is unchanged since, is ever deleted.

- A file that trimsizer did not write stays where it is, and the new one is written beside it as `NAME.new.EXT`.
  So does an input of the command, and a file that was meant to be edited and has been.
- Any other edited file is moved to `superseded/`. Under its usual name it would pass for part of the new result.
"""

import itertools
import logging
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from trimsizer.case.faults import CaseError, Fault
from trimsizer.folders.atomic import Content, draft_path, drafted, locked, put_in_place
from trimsizer.folders.manifest import MANIFEST, Entry, Subject, file_digest, read_manifest
from trimsizer_solvers.files import errors_naming, replace_file

log = logging.getLogger("trimsizer")

SUPERSEDED = "superseded"
DATA_SHEET, CALIBRATION, CASE = "datasheet.xlsx", "calibration.yaml", "case.yaml"
EDITABLE = (DATA_SHEET, CALIBRATION, CASE)  # users edit these and give them back as inputs


@dataclass(frozen=True)
class Output:
    files: Mapping[str, Content]
    subject: Subject | None = None
    fixed_names: Collection[str] = ()  # files that are found by name, and so cannot be written under another
    inputs: Collection[Path] = ()
    keeps_others: bool = False  # the earlier files that are not written again are still valid
    drops: Collection[str] = ()  # except for these
    force: bool = False  # a user's file may be moved to `superseded/` to free a fixed name


def refusal(folder: Path, holds: str) -> CaseError:
    message = f"holds {holds}, and was left as it is. Name another --out, or add --force to replace it."
    return CaseError(str(folder), [Fault((), message)])


def usual_name(name: str) -> str:
    """The name that a file would have had if a user's file had not been in its way.

    >>> usual_name("datasheet.new2.xlsx"), usual_name("report.pdf")
    ('datasheet.xlsx', 'report.pdf')
    """
    return re.sub(r"\.new\d*(?=\.\w+$)", "", name)


def possible_names(name: str) -> Iterator[str]:
    """A file's usual name, and then those that it takes if that is not free."""
    path = PurePosixPath(name)
    yield name
    yield str(path.with_suffix(f".new{path.suffix}"))
    for number in itertools.count(2):
        yield str(path.with_suffix(f".new{number}{path.suffix}"))


@contextmanager
def writing(path: Path, kind: str) -> Iterator["OutputFolder"]:
    """Lock a folder, so that what is found in it still holds when it is written."""
    with locked(path):
        yield OutputFolder(path, kind)


def save_file(path: Path, content: Content) -> Path:
    """Write a file that belongs with no others, and return the path that it got."""
    with writing(path.parent, path.name) as place:
        return place.write(Output({path.name: content}))[0]


class OutputFolder:
    """One kind of output in a folder. The files of any other kind are left alone, as a user's are."""

    def __init__(self, path: Path, kind: str) -> None:
        self.path, self._manifest = path, read_manifest(path)
        self.is_recorded = kind in self._manifest.outputs
        self._entry = self._manifest.outputs.setdefault(kind, Entry())

    @property
    def subject(self) -> Subject | None:
        """What the files describe, unless they are all gone."""
        return self._entry.subject if self.names() else None

    def names(self) -> list[str]:
        """The files that trimsizer wrote and that are still there, edited or not."""
        return [name for name in self._entry.files if (self.path / name).is_file()]

    def preserve(self, names: Iterable[str]) -> None:
        """Count these files as trimsizer's, but move them to `superseded/` instead of ever deleting them."""
        self._entry.files |= {name: [] for name in names if (self.path / name).is_file()}

    def release(self, name: str) -> None:
        """Let this file be replaced as it now is, because its successor holds all that it does."""
        self._entry.files[name] = [file_digest(self.path / name)]

    def write(self, output: Output) -> list[Path]:
        """Write the files, and return their paths. No file is touched until all the new ones are on the disk."""
        with drafted(self.path, output.files) as drafts:
            outgoing = self._outgoing(output)
            digests = {name: file_digest(draft) for name, draft in drafts.items()}
            targets = {name: self._target(name, digests[name], outgoing, output) for name in drafts}
            written = {targets[name]: [digest] for name, digest in digests.items()}
            others = {name: known for name, known in self._entry.files.items() if not self._is_outdated(name, output)}
            self._exchange({targets[name]: draft for name, draft in drafts.items()}, written, outgoing, output)
        self._save(Entry(subject=output.subject, files=others | written))
        for name, target in targets.items():
            if target != name:
                log.warning("%s is yours, and was left as it is. The new one is %s.", self.path / name, target)
        return [self.path / target for target in targets.values()]

    def _exchange(
        self, drafts: Mapping[str, Path], written: Mapping[str, list[str]], outgoing: list[str], output: Output
    ) -> None:
        """Take the old files out before the new ones go in, so that the folder never describes two results."""
        for name in outgoing:
            (self.path / name).open("ab").close()  # fails if it is read-only, or if a spreadsheet holds it open
        to_keep = [name for name in dict.fromkeys([*outgoing, *written]) if self._would_be_lost(name, written)]
        # Other processes may look for a fixed name at any time, so that file is replaced in one step.
        to_remove = [name for name in outgoing if name not in written or name not in output.fixed_names]
        with ExitStack() as undo:
            superseded = self._copy_to_superseded(to_keep, undo)
            hidden = [self._withdraw(name, undo) for name in to_remove]
            self._expect(written, undo)
            for name, draft in drafts.items():
                put_in_place(draft, self.path / name)
                undo.pop_all()  # the old files must not come back beside a new one
            undo.pop_all()
        for path in hidden:
            path.unlink()
        self._remove_empty_folders(to_remove)
        if superseded:
            log.warning(
                "These earlier files may hold your work, and are now in %s: %s.", superseded, ", ".join(to_keep)
            )

    def _is_outdated(self, name: str, output: Output) -> bool:
        return not output.keeps_others or usual_name(name) in (*output.files, *output.drops)

    def _is_input(self, name: str, output: Output) -> bool:
        path = self.path / name
        return path.exists() and any(file.exists() and file.samefile(path) for file in output.inputs)

    def _outgoing(self, output: Output) -> list[str]:
        """The earlier files that must make way."""
        outgoing = []
        for name in self.names():
            if not self._is_outdated(name, output) or self._is_input(name, output):
                continue
            known = self._entry.files[name]
            if usual_name(name) in EDITABLE and known and file_digest(self.path / name) not in known:
                continue
            outgoing.append(name)
        return outgoing

    def _target(self, name: str, digest: str, outgoing: Collection[str], output: Output) -> str:
        def is_free(candidate: str) -> bool:
            path = self.path / candidate
            if candidate in outgoing or not os.path.lexists(path):
                return True
            return path.is_file() and not self._is_input(candidate, output) and file_digest(path) == digest

        if name not in output.fixed_names or is_free(name):
            return next(filter(is_free, possible_names(name)))
        if self._is_input(name, output) or not (self.path / name).is_file():
            message = "is in the way, and was left as it is. Name another --out."
        elif output.force:
            return name
        else:
            message = (
                "has been edited, or was not written by this command, so it was left as it is. Name another --out, "
                f"or add --force to move it to {SUPERSEDED}/."
            )
        raise CaseError(str(self.path / name), [Fault((), message)])

    def _would_be_lost(self, name: str, written: Mapping[str, list[str]]) -> bool:
        path = self.path / name
        return path.is_file() and file_digest(path) not in [*self._entry.files.get(name, []), *written.get(name, [])]

    def _copy_to_superseded(self, names: Collection[str], undo: ExitStack) -> Path | None:
        if not names:
            return None
        places = (self.path / SUPERSEDED / str(number) for number in itertools.count(1))
        place = next(each for each in places if not os.path.lexists(each))
        place.mkdir(parents=True)
        undo.callback(shutil.rmtree, place)
        for name in names:
            with errors_naming(place / name):
                (place / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(self.path / name, place / name)
        return place

    def _withdraw(self, name: str, undo: ExitStack) -> Path:
        """Hide a file. If a viewer holds one open on Windows, this fails while the others can still be put back."""
        path, hidden = self.path / name, draft_path(self.path, name)
        with errors_naming(path):
            replace_file(path, hidden)
        undo.callback(replace_file, hidden, path)
        return hidden

    def _remove_empty_folders(self, names: Iterable[str]) -> None:
        for name in names:
            for parent in PurePosixPath(name).parents[:-1]:
                with suppress(OSError):  # it is not empty
                    (self.path / parent).rmdir()

    def _expect(self, written: Mapping[str, list[str]], undo: ExitStack) -> None:
        """Record the new files beside the old, so that both are still recognised if this process is killed."""
        earlier = self._entry.model_copy(deep=True)
        files = {name: [*earlier.files.get(name, []), *digests] for name, digests in written.items()}
        self._save(Entry(subject=earlier.subject, files={**earlier.files, **files}))
        undo.callback(self._save, earlier)

    def _save(self, entry: Entry) -> None:
        self._entry.subject, self._entry.files = entry.subject, entry.files
        with drafted(self.path, {MANIFEST: self._manifest.model_dump_json(indent=2) + "\n"}) as drafts:
            put_in_place(drafts[MANIFEST], self.path / MANIFEST)
