"""Least squares. Each parameter carries the instruments' errors, and a Student-t interval from the scatter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from trimsizer.rig.values import SCATTER, Value, half_width, nominal, nominals, unit_error

CONFIDENCE = 0.95
Floats = NDArray[np.float64]


class TooFewError(ValueError):
    """The readings do not determine a fit. The message says what is needed."""


@dataclass(frozen=True)
class Fit:
    parameters: list[Value]
    residuals: Floats

    @property
    def best(self) -> Floats:
        return nominals(self.parameters)

    def r_squared(self, measured: Sequence[Value]) -> float | None:
        """R², taken about the mean even for a line through the origin."""
        spread = float(np.var(nominals(measured)))
        return 1 - float(np.mean(self.residuals**2)) / spread if spread else None


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def worst(values: Floats) -> float:
    return float(np.max(np.abs(values)))


def require_readings(values: Sequence[Value], parameters: int, words: str) -> None:
    """Require more readings than parameters, so that the fit can be checked, and enough distinct settings."""
    settings = len({f"{nominal(value):.9g}" for value in values})
    if len(values) > parameters and settings >= parameters:
        return
    needed, there = f"{parameters + 1} readings or more", "is 1" if len(values) == 1 else f"are {len(values)}"
    if parameters > 1:
        needed += f", at {parameters} or more values of the {words}"
        there += f", at {settings}"
    raise TooFewError(f"the fit needs {needed}. There {there}.")


def at_optimum(best: Floats, residuals: Sequence[Value], slopes: Floats) -> Fit:
    """Attach uncertainties to fitted parameters. `slopes` is the residuals' Jacobian, one column per parameter."""
    scale = np.linalg.norm(slopes, axis=0)
    scale[scale == 0] = 1
    inverse = np.linalg.pinv(slopes / scale, rcond=1e-13) / scale[:, None]
    misses, freedom = nominals(residuals), len(residuals) - len(best)
    width = special.stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(misses @ misses / freedom) if freedom else 0.0
    # Express the parameters' covariance as independent errors, so that derived values get the right uncertainty.
    mixing, errors = width * np.linalg.qr(inverse.T).R.T, [unit_error(SCATTER) for _ in best]
    shifts = [(index, each - nominal(each)) for index, each in enumerate(residuals) if half_width(each)]
    parameters = [
        float(value)
        - sum(float(weights[index]) * shift for index, shift in shifts)
        + sum(float(fraction) * error for fraction, error in zip(fractions, errors, strict=True))
        for value, weights, fractions in zip(best, inverse, mixing, strict=True)
    ]
    return Fit(parameters, misses)


def linear_fit(target: Sequence[Value], *terms: Sequence[Value]) -> Fit:
    """Fit the target as a linear combination of the terms.

    >>> [round(nominal(factor), 6) for factor in linear_fit([1, 3, 5], [1, 1, 1], [0, 1, 2]).parameters]
    [1.0, 2.0]
    """
    slopes = np.column_stack([nominals(term) for term in terms])
    scale = np.linalg.norm(slopes, axis=0)
    if not scale.all() or np.linalg.matrix_rank(slopes / scale, tol=1e-9) < len(terms):
        raise TooFewError("the readings do not vary enough to determine the fit. Add some at other settings.")
    best = np.linalg.lstsq(slopes / scale, nominals(target), rcond=None)[0] / scale
    residuals = [
        sum(float(factor) * value for factor, value in zip(best, row, strict=True)) - wanted
        for wanted, *row in zip(target, *terms, strict=True)
    ]
    return at_optimum(best, residuals, slopes)


def mean(values: Sequence[Value]) -> Value:
    """The mean, with its uncertainty. A single value has no scatter, and keeps its instrument errors.

    The half-width is t s/√n. Here s is 1, and Student's t for two degrees of freedom is 4.303:

    >>> round(half_width(mean([1.0, 2.0, 3.0])) * 3**0.5, 3)
    4.303
    """
    return linear_fit(values, [1.0] * len(values)).parameters[0]


def curved_fit(residual: Callable[..., Value], start: Sequence[float], *columns: Sequence[Value]) -> Fit:
    """Nonlinear least squares. `residual(parameters, *values)` must accept arrays, and single uncertain values."""
    from scipy.optimize import least_squares

    arrays = [nominals(column) for column in columns]

    def residuals(trial: Floats) -> Floats:
        return np.asarray(residual(trial, *arrays))

    with np.errstate(all="ignore"):
        found = least_squares(residuals, start, x_scale="jac", jac="3-point", ftol=1e-12)
    slopes = np.asarray(found.jac)
    if not found.success or not np.isfinite(slopes).all():
        raise TooFewError("the fit does not converge. Add readings over a wider range.")
    best = [float(value) for value in found.x]
    return at_optimum(found.x, [residual(best, *row) for row in zip(*columns, strict=True)], slopes)
