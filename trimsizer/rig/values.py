"""Numbers with uncertainties, propagated to first order by the `uncertainties` package.

What that package calls a standard deviation is here a half-width at 95 % confidence. Both add in quadrature.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from uncertainties import nominal_value, std_dev, ufloat, umath

Value: TypeAlias = Any  # a float, if it is exact
SCATTER = "scatter"
STEP = 1e-4  # relative; far above the tolerance of the solvers that are differenced

log, exp, sin, cos = umath.log, umath.exp, umath.sin, umath.cos  # of exact and uncertain values alike


def nominal(value: Value) -> float:
    return float(nominal_value(value))


def nominals(values: Iterable[Value]) -> NDArray[np.float64]:
    return np.array([nominal(value) for value in values])


def half_width(value: Value) -> float:
    return float(std_dev(value))


def scatter_width(value: Value) -> float:
    parts = value.error_components() if half_width(value) else {}
    return float(np.sqrt(sum(part**2 for source, part in parts.items() if source.tag == SCATTER)))


def unit_error(tag: str) -> Value:
    """0 ± 1, independent of every other."""
    return ufloat(0.0, 1.0, tag)


def root(value: Value) -> Value:
    """The square root. Its slope at zero is infinite, so a reading of exactly zero stays exact."""
    return umath.sqrt(value) if nominal(value) else 0.0


def linearised(function: Callable[..., float], *values: Value) -> Value:
    """Evaluate a function of floats, propagating its arguments' uncertainties by finite differences."""
    at = [nominal(value) for value in values]
    centre = function(*at)
    result: Value = centre
    for index, value in enumerate(values):
        if half_width(value):
            step = STEP * (abs(at[index]) or half_width(value))
            slope = (function(*at[:index], at[index] + step, *at[index + 1 :]) - centre) / step
            result = result + slope * (value - at[index])
    return result
