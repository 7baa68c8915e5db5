"""Tests on repeated readings: equal variances, two-way analysis of variance, and lack of fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from trimsizer.rig.fitting import Floats

SIGNIFICANCE = 0.05


class TestResult(NamedTuple):
    statistic: float
    critical: float

    @property
    def passed(self) -> bool:
        return self.statistic <= self.critical


class Squares(NamedTuple):
    total: float
    freedom: int

    def less(self, other: "Squares") -> "Squares":
        return Squares(max(self.total - other.total, 0.0), self.freedom - other.freedom)

    def against(self, error: "Squares") -> TestResult | None:
        """The F test. None if either has no degrees of freedom, or if the repeats agree exactly."""
        if not (self.freedom and error.freedom and error.total):
            return None
        ratio = self.total / self.freedom / (error.total / error.freedom)
        return TestResult(ratio, float(stats.f.isf(SIGNIFICANCE, self.freedom, error.freedom)))


def cochran(cells: Sequence[Floats]) -> TestResult:
    """The largest variance over their sum, for cells with equal repeats (Cochran, 1941).

    >>> round(cochran([np.array([0.0, 1, 2])] * 10).critical, 3)  # his table has 0.4450
    0.445
    """
    variances, count, freedom = [float(np.var(cell, ddof=1)) for cell in cells], len(cells), len(cells[0]) - 1
    ratio = stats.f.isf(SIGNIFICANCE / count, freedom, (count - 1) * freedom)
    return TestResult(max(variances) / sum(variances), float(1 / (1 + (count - 1) / ratio)))


def bartlett(cells: Sequence[Floats]) -> TestResult:
    """Bartlett's test, which allows unequal repeats. Each cell must have some scatter (Bartlett, 1937).

    With two degrees of freedom and variances of 1 and 4, χ² is exactly (4 ln 2.5 − 2 ln 4)/1.25:

    >>> round(bartlett([np.array([0.0, 1, 2]), np.array([0.0, 2, 4])]).statistic, 3)
    0.714
    """
    return TestResult(float(stats.bartlett(*cells).statistic), float(stats.chi2.isf(SIGNIFICANCE, len(cells) - 1)))


def within(cells: Sequence[Floats]) -> Squares:
    """The pure error."""
    total = sum(float(np.sum((cell - cell.mean()) ** 2)) for cell in cells if np.ptp(cell))
    return Squares(total, sum(len(cell) - 1 for cell in cells))


def two_way(values: Floats, first: Floats, second: Floats, error: Squares) -> tuple[Squares, Squares, Squares]:
    """Type II sums of squares of two factors and their interaction, which allow unequal repeats."""
    both = _left_over(values, first, second)
    return _left_over(values, second).less(both), _left_over(values, first).less(both), both.less(error)


def correlations(values: Floats, first: Floats, second: Floats) -> tuple[float, float]:
    """The partial correlation of the values with each factor, with the other held constant."""
    r = np.asarray(np.corrcoef([values, first, second]))
    with np.errstate(all="ignore"):
        a, b = (
            (r[0, i] - r[0, j] * r[1, 2]) / np.sqrt((1 - r[0, j] ** 2) * (1 - r[1, 2] ** 2))
            for i, j in ((1, 2), (2, 1))
        )
    return float(a), float(b)


def _left_over(values: Floats, *factors: Floats) -> Squares:
    design = np.hstack([factor[:, None] == np.unique(factor) for factor in factors]).astype(float)
    effects, _, rank, _ = np.linalg.lstsq(design, values, rcond=None)
    return Squares(float(np.sum((values - design @ effects) ** 2)), len(values) - int(rank))
