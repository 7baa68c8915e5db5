"""A campaign's table in workflows/evidence. Rows are stored as they come, so several processes can share the work."""

import argparse
import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

EVIDENCE = Path(__file__).parent.parent / "evidence"


@dataclass(frozen=True)
class ResultsTable:
    name: str

    @property
    def path(self) -> Path:
        return EVIDENCE / f"{self.name}.csv"

    def rows(self) -> list[dict[str, str]]:
        if not self.path.exists():
            return []
        with self.path.open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def store(self, row: dict[str, Any], cache: Path) -> None:
        """It replaces any row of the same name."""
        cache.mkdir(parents=True, exist_ok=True)
        with FileLock(cache / f"{self.name}.lock"):
            by_name = {each["name"]: each for each in [*self.rows(), row]}
            rows = [by_name[name] for name in sorted(by_name)]
            columns = list(dict.fromkeys(key for each in rows for key in each))
            with self.path.open("w", encoding="utf-8") as file:
                writer = csv.DictWriter(file, columns, lineterminator="\n")
                writer.writeheader()
                writer.writerows(rows)
        print(*row.values(), sep=" | ", flush=True)

    def column(self, key: str) -> list[float]:
        return [float(row[key]) for row in self.rows() if row.get(key)]


def root_mean_square(errors: Sequence[float]) -> float:
    return math.sqrt(sum(error**2 for error in errors) / len(errors))


def campaign_options(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cache", type=Path, default=Path("runs", "campaign"), help="the folder for CFD solutions")
    parser.add_argument("--only", type=int, nargs="*", help="the rows to solve, from 1; with none, only the tally")
    return parser.parse_args()


def chosen(items: Sequence[Any], only: list[int] | None) -> Sequence[Any]:
    return items if only is None else [items[number - 1] for number in only]
