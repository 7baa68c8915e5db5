"""What was typed on the page and not yet run.

The server keeps it, since a browser ties its own storage to the port, and that changes at each start.
"""

import hashlib
import secrets
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from trimsizer.folders.atomic import write_state
from trimsizer.web.runs import RunsFolder, slug

UNCLAIMED_SECONDS = 24 * 3600  # for which an uploaded table is kept although no draft names it


class Draft(BaseModel):
    id: str
    title: str = ""
    value: dict[str, Any] | None = None  # None drops the draft
    writer: str  # the browser's tab
    time: float  # by that tab's clock, in ms


class Drafts:
    """Colleagues may share a runs folder, so each has a hidden folder in it."""

    def __init__(self, runs: RunsFolder) -> None:
        self._folder = runs.root / f".drafts-{slug(Path.home().name)}"
        self._lock = threading.Lock()

    def all(self) -> dict[str, Draft]:
        drafts = filter(None, map(_read, self._folder.glob("*.json")))
        return {draft.id: draft for draft in drafts}

    def keep(self, draft: Draft, seen: float | None) -> None:
        """`seen` is the time of the version that the tab started from. Another tab's later form is kept beside it."""
        with self._lock:
            stored = _read(self._path(draft.id))
            if stored and stored.writer == draft.writer and stored.time > draft.time:
                return
            if stored and stored.writer != draft.writer and stored.time != seen and "form" in (stored.value or {}):
                form = (stored.value or {})["form"]
                self._write(stored.model_copy(update={"id": f"new:{secrets.token_hex(8)}", "value": {"form": form}}))
            if draft.value is None:
                self._path(draft.id).unlink(missing_ok=True)
            else:
                self._write(draft)

    def tables(self) -> RunsFolder:
        """Where uploaded tables wait until their columns are matched."""
        folder = self._made() / "tables"
        folder.mkdir(exist_ok=True)
        return RunsFolder(folder)

    def remove_unclaimed_tables(self) -> None:
        claimed = {str((draft.value or {}).get("upload")).partition("/")[0] for draft in self.all().values()}
        for folder in self._folder.glob("tables/*"):
            with suppress(OSError):
                if folder.name not in claimed and time.time() - folder.stat().st_mtime > UNCLAIMED_SECONDS:
                    shutil.rmtree(folder)

    def _write(self, draft: Draft) -> None:
        write_state(self._made(), self._path(draft.id).name, draft.model_dump_json())

    def _made(self) -> Path:
        self._folder.mkdir(mode=0o700, exist_ok=True)
        return self._folder

    def _path(self, name: str) -> Path:
        return self._folder / f"{hashlib.sha256(name.encode()).hexdigest()[:20]}.json"


def _read(path: Path) -> Draft | None:
    with suppress(OSError, ValidationError):
        return Draft.model_validate_json(path.read_bytes())
    return None
