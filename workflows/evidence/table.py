"""Reads and writes checks.csv, the table of validation checks, and generates docs/validation.md from it."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import groupby
from pathlib import Path
from typing import Any

TABLE = Path(__file__).with_name("checks.csv")
PAGE = Path(__file__).parent.parent.parent / "docs" / "validation.md"
MARK = "<!-- `python workflows/validate.py` writes the rest of this page. -->\n"
BASES = ("measured", "published", "other code", "exact", "round trip", "regression")


@dataclass(frozen=True)
class Check:
    group: str
    what: str  # may be "subject: quantity"
    basis: str  # one of BASES
    source: str
    study: str  # a name in `studies.STUDIES`
    key: str  # the path to the value in the study's result, with / as separator
    expected: str
    tolerance: str  # plus or minus; relative if it ends in %
    ours: str  # as last recorded
    miss: str  # why it is outside the tolerance, if it is

    @property
    def subject(self) -> str:
        return self.what.partition(": ")[0]

    @property
    def quantity(self) -> str:
        return self.what.partition(": ")[2]

    @property
    def allowed(self) -> float:
        number = float(self.tolerance.removesuffix("%"))
        return number / 100 * abs(float(self.expected)) if self.tolerance.endswith("%") else number

    def is_met_by(self, value: float) -> bool:
        return abs(value - float(self.expected)) <= self.allowed

    def read(self, result: Any) -> float:
        for step in self.key.split("/"):
            result = result[int(step)] if isinstance(result, Sequence) else result[step]
        return float(result["value"] if isinstance(result, Mapping) else result)


def checks() -> list[Check]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return [Check(**row) for row in csv.DictReader(file)]


def recorded(study: str, key: str) -> float:
    return float(next(check.ours for check in checks() if (check.study, check.key) == (study, key)))


def save(rows: Sequence[Check]) -> None:
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Check)], lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(asdict, rows))
    PAGE.write_text(page(rows), encoding="utf-8")


def page(rows: Sequence[Check]) -> str:
    misses = sum(bool(check.miss) for check in rows)
    lines = ["", f"The tables hold {len(rows)} checks. All but {misses} are met, and the misses are marked."]
    for group, members in groupby(rows, lambda check: check.group):
        lines += ["", f"## {group}", "", *_table(members)]
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n".join(lines) + "\n"


def _table(rows: Iterable[Check]) -> list[str]:
    """Neighbouring checks share a line if only their quantities and values differ. A source is named once."""
    lines = [_line("source", "check", "expected", "trimsizer", "tolerance"), _line(*["---"] * 5)]
    for (source, basis), from_source in groupby(rows, lambda check: (check.source, check.basis)):
        label = f"{source}; *{basis}*"
        for _, alike in groupby(from_source, lambda check: (check.subject, check.tolerance, check.miss)):
            lines.append(_line(label, *_cells(list(alike))))
            label = ""
    return lines


def _cells(alike: Sequence[Check]) -> list[str]:
    first, *others = alike
    what = "; ".join([first.what, *(check.quantity for check in others)])
    if first.miss:
        what += f" (**missed:** {first.miss})"
    expected = "; ".join(check.expected for check in alike)
    ours = "; ".join(check.ours for check in alike)
    return [what, expected, ours, first.tolerance]


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
