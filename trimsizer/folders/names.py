"""Names for folders, from the names of valves."""

import re
import unicodedata

MAX_LENGTH = 60  # characters; each may take four of the 255 bytes that a file system allows
WINDOWS_DEVICE = re.compile(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)")


def plain_letters(name: str) -> str:
    """Latin letters lose their accents. Other scripts are kept as they are, so that their tags stay apart.

    >>> plain_letters("Düse КР-й1")
    'Duse КР-й1'
    """
    letters = []
    for letter in unicodedata.normalize("NFKC", name):
        base = unicodedata.normalize("NFD", letter)[0]
        letters.append(base if base.isascii() else letter)
    return "".join(letters)


class FolderNames:
    """Gives each name a folder of its own, which is valid on any file system."""

    def __init__(self) -> None:
        self._taken: dict[str, int] = {}

    def take(self, name: str) -> str:
        stem = re.sub(r"[^\w.-]+", "_", plain_letters(name))[:MAX_LENGTH].strip("._-") or "case"
        stem = WINDOWS_DEVICE.sub(r"\1_", stem)
        folder = stem
        while folder.casefold() in self._taken:
            self._taken[stem.casefold()] += 1
            folder = f"{stem}~{self._taken[stem.casefold()]}"
        self._taken[folder.casefold()] = 1
        return folder
