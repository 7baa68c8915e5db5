"""The number of holes in each row, counted from the end that the plug uncovers first."""

from functools import lru_cache
from typing import Any

import numpy as np

# For tapered rows, the open area grows by the factor exp(growth) per unit of travel. The growth is at least MIN_GROWTH,
# and at least GROWTH_PER_TAPER × ln(taper), which leaves a steep trim enough full rows to reach its largest duty before
# the end of its stroke.
MIN_GROWTH, GROWTH_PER_TAPER = 3.5, 2.2


@lru_cache(maxsize=1024)
def equal_percentage_rows(cells_around: int, rows: int, rangeability: float) -> tuple[int, ...]:
    """Open holes grow as R^(travel − 1) (IEC 60534-2-4), and the fullest row is full.

    No row is left empty, since the valve would not respond there.

    >>> equal_percentage_rows(32, 4, 16)
    (8, 8, 16, 32)
    """
    opened = [rangeability ** (row / rows - 1) for row in range(1, rows + 1)]
    total = cells_around / max(opened[0], 1 - rangeability ** (-1 / rows))
    counts, drilled = [], 0
    for fraction in opened:
        counts.append(min(max(round(total * fraction) - drilled, 1), cells_around))
        drilled += counts[-1]
    return tuple(counts)


def tapered_opening(taper: Any, travel: Any) -> Any:
    """The open holes, over those of a trim with every row full. A full row has `taper` times the holes of the first.

    The first rows are alike. From there the open holes grow by equal percentages, until the rows are full.

    >>> tapered_opening(np.array([1, 10]), np.array([0.5, 0.1])).round(6).tolist()
    [0.5, 0.01]
    """
    growth = np.maximum(MIN_GROWTH, GROWTH_PER_TAPER * np.log(taper))
    full_from = (1 + np.log(taper)) / growth
    growing = np.exp(growth * np.minimum(travel - full_from, 0)) / growth + np.maximum(travel - full_from, 0)
    return np.where(travel <= 1 / growth, travel / taper, growing)


def tapered_rows(per_row: Any, rows: Any, taper: Any) -> Any:
    """Whole holes that follow `tapered_opening` from below. No row is empty, or has fewer holes than the one before.

    Each argument has a value for each trim. The result has a line for each trim, which is padded with zeros.

    >>> tapered_rows(np.array([20]), np.array([8]), np.array([5])).astype(int).tolist()
    [[4, 4, 4, 7, 11, 17, 20, 20]]
    """
    numbers = np.arange(1, rows.max() + 1)[:, np.newaxis]
    wanted = np.floor(per_row * rows * tapered_opening(taper, numbers / rows) + 1e-9)
    counts = np.empty_like(wanted)
    drilled = np.zeros(len(rows))
    for row, total in enumerate(wanted):
        counts[row] = np.minimum(np.maximum(total - drilled, 1), per_row)
        drilled += counts[row]
    exists = numbers <= rows
    ordered = np.sort(np.where(exists, counts, np.inf), axis=0)
    return np.where(exists, ordered, 0.0).T
