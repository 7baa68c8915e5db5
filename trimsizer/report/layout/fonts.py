"""The fonts that a text needs: DejaVu Sans, which matplotlib brings, and the system's for any other script."""

import logging
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

log = logging.getLogger("trimsizer")

MAIN_FAMILY = "DejaVu Sans"
# DejaVu Sans is known to have these, and all of Latin, so most documents need no font to be opened.
_OUR_SIGNS = frozenset("αβγδεζηθλμνξπρστφΔΣΩ–—‘’“”…′″−√≤≥≈→⁴⁰₁₂∅⌀")
_END_OF_LATIN = 0x250


class Font(NamedTuple):
    family: str
    file: Path


def font_files(text: str) -> list[Path]:
    return [font.file for font in _fonts(text)]


def font_families(text: str) -> list[str]:
    return [font.family for font in _fonts(text)]


def _fonts(text: str) -> tuple[Font, ...]:
    """DejaVu Sans comes first."""
    rare = {each for each in set(text) - _OUR_SIGNS if ord(each) >= _END_OF_LATIN}
    printed = frozenset(ord(each) for each in rare if unicodedata.category(each)[0] not in "CZ")
    return _main_font(), *(_fallback_fonts(printed) if printed else ())


@cache
def _main_font() -> Font:
    return Font(MAIN_FAMILY, Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf")


@cache
def _fallback_fonts(characters: frozenset[int]) -> tuple[Font, ...]:
    """Logs what to install if some of the characters are in no font."""
    missing, found = set(characters) - _opened(_main_font().file)[1], list[Font]()
    for file in sorted(map(Path, font_manager.findSystemFonts()), key=_preference) if missing else ():
        family, covered = _opened(file)
        if missing & covered:
            found.append(Font(family, file))
            missing -= covered
        if not missing:
            break
    if missing:
        log.warning(
            "No font on this computer has the characters %s, so they print as boxes in the PDF files. Install the Noto"
            " fonts (on Debian or Ubuntu: fonts-noto-core and fonts-noto-cjk), and run `trimsizer report`.",
            "".join(map(chr, sorted(missing)[:12])),
        )
    return tuple(found)


def _preference(file: Path) -> tuple[bool, bool, bool, str]:
    """Upright sans-serif faces of normal weight match the rest of the page best."""
    name = file.stem.lower()
    is_styled = any(style in name for style in ("bold", "italic", "oblique", "light", "thin", "black", "mono"))
    return is_styled, "sans" not in name, "cjk" not in name, name


def _opened(file: Path) -> tuple[str, set[int]]:
    """A font's family and its characters. A file that cannot be read has none."""
    try:
        font = FT2Font(str(file))
    except (OSError, RuntimeError):
        return "", set()
    return font.family_name, set() if "last resort" in font.family_name.lower() else set(font.get_charmap())
