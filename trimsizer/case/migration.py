"""The one place that knows how earlier releases wrote calibrations and data sheets.

Each step turns such a file's contents into what today's reader expects, so that it gives the results that it gave then.
"""

import re
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from trimsizer.case.written import Ambiguity

# The values that switch off the terms that the hole's law has gained. A calibration that has its own hole constants
# but lacks these was fitted without those terms.
_WITHOUT_LATER_TERMS = {
    "reattachment": 2.0,
    "gap_reattachment": 0.0,
    "choked_contraction": 1.0,
    "bore_friction": 0.0,
    "overrun_fading": 0.0,
    "sparse_relief": 0.0,
}
# A calibration that has ranges but lacks these was fitted to the default hole pattern alone.
_DEFAULT_PATTERN = {"pitch": (1.44, 1.44), "row_pitch": (1.25, 1.25), "thinning": (1.0, 1.0)}

_RENAMED_LABELS = {"mach limit": "Mach limit in the holes", "unbalanced plug force": "Thrust"}
RETIRED_RESULTS = ("Total holes",)  # labels of calculated cells
_PROPERTIES = "docProps/core.xml"
_UNDATED = 1980  # the earliest year that a zip archive can state


def migrated_calibration(stored: Any) -> Any:
    """A calibration file's keys, or those in a stored result's case, with what an earlier release left unsaid.

    Anything malformed is returned as it is, for the schema to refuse.
    """
    if not isinstance(stored, Mapping):
        return stored
    migrated = dict(stored)
    coefficients, ranges = _given(stored.get("coefficients")), _given(stored.get("ranges"))
    if "contraction" in coefficients:
        migrated["coefficients"] = _WITHOUT_LATER_TERMS | coefficients
    if ranges:
        migrated["ranges"] = _DEFAULT_PATTERN | ranges
    return migrated


def _given(section: Any) -> dict[str, Any]:
    if not isinstance(section, Mapping):
        return {}
    return {key: value for key, value in section.items() if value is not None}


def migrated_label(label: str) -> str:
    """Today's label for a field of a data sheet."""
    return _RENAMED_LABELS.get(label.casefold().strip(" :"), label)


def readings_of_its_run(sheet: Path, ambiguous: Iterable[Ambiguity]) -> tuple[str, ...]:
    """A warning for each ambiguous value that may keep its earlier reading; none if somebody has saved the sheet since.

    Earlier releases accepted such values, and copied them into the data sheet. Unchanged, it is the record of that run.
    """
    warnings = tuple(
        f"{each.text} is read as {each.literal}, as in the run that wrote this sheet." for each in ambiguous
    )
    return warnings if warnings and _is_as_we_wrote_it(sheet) else ()


def _is_as_we_wrote_it(path: Path) -> bool:
    """Whether trimsizer wrote this workbook, and no program has saved it since."""
    with zipfile.ZipFile(path) as archive:
        if _PROPERTIES not in archive.namelist():
            return False
        properties = archive.read(_PROPERTIES)
        year = archive.getinfo(_PROPERTIES).date_time[0]
    times = set(re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", properties))
    # The times are whole seconds. A script that saves within one dates the archive's parts, as our writer does not.
    return b"<dc:creator>trimsizer<" in properties and len(times) == 1 and year == _UNDATED
