"""Text files as editors and spreadsheets save them."""

import re
from pathlib import Path

from charset_normalizer import from_bytes

from trimsizer.case.faults import CaseError

# Given every code page to choose from, the library reads the °C of a short Windows-1252 file as a Chinese character.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def read_text(path: Path, max_bytes: int) -> str:
    """A file's text, with plain spaces and line ends. Raises CaseError."""
    try:
        with path.open("rb") as file:
            raw = file.read(max_bytes + 1)
    except OSError as error:
        message = "is a folder; name a file." if path.is_dir() else f"cannot be read: {error.strerror}."
        raise CaseError.about(path, message) from None
    if len(raw) > max_bytes:
        message = f"is larger than the limit of {max_bytes / 1e6:g} MB. Is it the right file?"
        raise CaseError.about(path, message)
    readings = from_bytes(raw, cp_isolation=ENCODINGS, threshold=1.0)  # a table is full of symbols, unlike prose
    if not readings:
        raise CaseError.about(path, "is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    # The library ranks readings by how much they look like prose, and so puts "Î”P" above "ΔP".
    return plain(str(max(readings, key=lambda reading: reading.encoding == "utf_8")))


def plain(text: str) -> str:
    r"""Text without the spaces and marks that word processors slip in.

    >>> plain("32\u00a0bar\u200b\r\n")
    '32 bar\n'
    """
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", text)
    return re.sub("\r\n?", "\n", re.sub("[\u200b\ufeff\x1a]", "", text))
