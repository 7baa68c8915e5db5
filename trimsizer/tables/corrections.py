"""Changes to the rows of a table, which are kept apart from the customer's file.

A correction is tied to what its row says and not to its place, so it outlasts a revision that only moves the row.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from trimsizer.case.spreadsheet.cells import Row
from trimsizer.case.spreadsheet.workbook import MAX_COLUMNS


@dataclass(frozen=True)
class Correction:
    cells: dict[int, str] = field(default_factory=dict)  # the new text, by column
    is_left_out: bool = False
    label: str = ""  # of its valve


Corrections = Mapping[str, Correction]  # by the keys that `row_keys` gives


def row_keys(rows: Sequence[Row]) -> list[str]:
    """A digest of each row's cells. Rows that are alike are told apart by their order."""
    seen, keys = Counter[str](), []
    for row in rows:
        filled = {index: cell for index, cell in enumerate(row.cells) if cell}
        digest = hashlib.sha256(json.dumps(filled).encode()).hexdigest()[:16]
        seen[digest] += 1
        keys.append(f"{digest}-{seen[digest]}")
    return keys


def corrected(rows: Sequence[Row], corrections: Corrections) -> tuple[list[Row], list[Row]]:
    """The rows that are kept, with their corrections, and those that are left out."""
    if not corrections:
        return list(rows), []
    kept, omitted = list[Row](), list[Row]()
    for key, row in zip(row_keys(rows), rows, strict=True):
        correction = corrections.get(key, Correction())
        (omitted if correction.is_left_out else kept).append(_with_cells(row, correction.cells))
    return kept, omitted


def _with_cells(row: Row, typed: Mapping[int, str]) -> Row:
    cells = dict(enumerate(row.cells)) | {index: " ".join(text.split()) for index, text in typed.items()}
    return replace(
        row,
        cells=[cells.get(index, "") for index in range(min(max(cells) + 1, MAX_COLUMNS))],
        read_errors={index: error for index, error in row.read_errors.items() if index not in typed},
        exact=row.exact.difference(typed),
        struck=row.struck.difference(typed),
    )
