"""A valve's loss coefficient against Reynolds number and opening, in the two forms of Pavičević (2014)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trimsizer.rig import measures
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import (
    Fit,
    Floats,
    TooFewError,
    at_optimum,
    curved_fit,
    linear_fit,
    require_readings,
    rms,
    worst,
)
from trimsizer.rig.kinds.losses import LOSS_METHOD, warn_of_expansion
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.quantities import OPENINGS, Quantity
from trimsizer.rig.values import Value, half_width, log, nominal, nominals

EXPONENTS = (0.05, 10.0)  # the search range for b
MIN_REYNOLDS = 2.0  # the logarithmic form has a pole at 1
NO_FIT = 1e9  # worse than any rms error
LN_10 = math.log(10)


class PowerForm(NamedTuple):
    """K = rise (Re/middle)^−b + B2. Scaling Re by the middle of the readings keeps the fit well conditioned."""

    middle: float
    rise: Value
    floor: Value
    exponent: Value

    def at(self, reynolds: Floats) -> Floats:
        return nominal(self.rise) * (reynolds / self.middle) ** -nominal(self.exponent) + nominal(self.floor)

    @property
    def b1(self) -> Measured:
        sign = float(np.sign(nominal(self.rise)))
        if not sign:
            return Measured(0.0)
        return Measured(log(sign * self.rise) + self.exponent * math.log(self.middle), is_logarithm=True, sign=sign)


def power_form(reynolds: Sequence[Value], losses: Sequence[Value], exponent: float | None) -> PowerForm:
    """Least squares on ln K. At each b the fit is nearly linear, so only b is searched for.

    Readings that follow K = 500/Re + 2 exactly:

    >>> form = power_form([100.0, 250.0, 500.0, 1000.0], [7.0, 4.0, 3.0, 2.5], None)
    >>> [round(value, 3) for value in (form.b1.estimate().value, nominal(form.exponent), nominal(form.floor))]
    [500.0, 1.0, 2.0]
    """
    from scipy.optimize import minimize_scalar

    require_readings(reynolds, 2 if exponent else 3, "Reynolds number")
    middle = float(np.exp(np.log(nominals(reynolds)).mean()))
    ratios, measured = nominals(reynolds) / middle, nominals(losses)

    def solved(b: float) -> tuple[float, Value, Floats]:
        """Gauss–Newton iteration, starting from the linear fit to the relative errors."""
        basis = np.column_stack([ratios**-b, np.ones_like(ratios)])
        factors = np.linalg.lstsq(basis / measured[:, None], np.ones_like(ratios), rcond=None)[0]
        for _ in range(8):
            fitted = basis @ factors
            if fitted.min() <= 0:
                return NO_FIT, factors, basis
            slopes, misses = basis / fitted[:, None], np.log(fitted / measured)
            best, factors = factors, factors - np.linalg.lstsq(slopes, misses, rcond=None)[0]
        return rms(misses), best, slopes

    b = exponent
    if not b:
        grid = np.geomspace(*EXPONENTS, 40)
        index = int(np.argmin([solved(each)[0] for each in grid]))
        bounds = grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)]
        b = float(minimize_scalar(lambda each: solved(each)[0], bounds=bounds, options={"xatol": 1e-9}).x)
    error, factors, slopes = solved(b)
    if error == NO_FIT:
        raise TooFewError("the readings do not follow a power of the Reynolds number. Check for an outlier.")
    rise, floor = map(float, factors)
    residuals = [log((rise * (re / middle) ** -b + floor) / loss) for re, loss in zip(reynolds, losses, strict=True)]
    if not exponent:
        factors, slopes = np.append(factors, b), np.column_stack([slopes, -rise * np.log(ratios) * slopes[:, 0]])
    rise, floor, *fitted_exponent = at_optimum(factors, residuals, slopes).parameters
    return PowerForm(middle, rise, floor, exponent or fitted_exponent[0])


def log_form(reynolds: Sequence[Value], losses: Sequence[Value]) -> Fit:
    """lg K = B1/(lg Re)² + B2. Readings that follow it exactly, with B1 = 4 and B2 = 1:

    >>> log_form([1e1, 1e2, 1e4], [1e5, 1e2, 10**1.25]).best.round(6).tolist()
    [4.0, 1.0]
    """
    return linear_fit(
        [log(loss) / LN_10 for loss in losses], [(log(re) / LN_10) ** -2 for re in reynolds], [1.0] * len(losses)
    )


def _errors(form: str, errors: Floats) -> dict[str, float]:
    return {f"{form}_rms": rms(errors), f"{form}_worst": worst(errors)}


def _analyse(test: FlowTest, findings: Findings) -> None:
    if creeping := test.readings.having(lambda row: nominal(row["reynolds"]) < MIN_REYNOLDS):
        raise test.refusal(
            creeping, f"the fits need a Reynolds number above {MIN_REYNOLDS:g}. Start the row with # to leave it out."
        )
    errors: dict[str, list[Floats]] = {"power": [], "log": [], "published": []}

    def analyse(series: Series) -> Row:
        reynolds, losses = series["reynolds"], series["loss_coefficient"]
        power, logarithmic = power_form(reynolds, losses, test.settings.exponent), log_form(reynolds, losses)
        if half_width(power.exponent) > nominal(power.exponent):
            loose.append(series)
        findings.add_column("power_fit", series, power.at(nominals(reynolds)).tolist())
        findings.add_column("log_fit", series, (nominals(losses) * 10**logarithmic.residuals).tolist())
        found = {"power": nominals(series["power_fit"]), "log": nominals(series["log_fit"])}
        row: dict[str, Measured | float] = {
            "power_b1": power.b1,
            "power_b2": Measured(power.floor),
            "power_exponent": Measured(power.exponent),
            "log_b1": Measured(logarithmic.parameters[0]),
            "log_b2": Measured(logarithmic.parameters[1]),
        }
        if series.has("published_fit"):
            found["published"] = nominals(series["published_fit"])
            row["published_b1"], row["published_b2"] = map(float, log_form(reynolds, series["published_fit"]).best)
        for form, values in found.items():
            errors[form].append(values / nominals(losses) - 1)
            row |= _errors(form, errors[form][-1])
        _draw(findings, series, power, logarithmic)
        return row

    loose: list[Series] = []
    warn_of_expansion(test, findings)
    findings.each_series(analyse)
    findings.overall["fitted_readings"] = sum(map(len, errors["power"]))
    for form in filter(errors.get, errors):
        findings.overall |= _errors(form, np.concatenate(errors[form]))
    if loose:
        findings.warnings.append(
            f"The readings barely determine b in {len(loose)} series, first in {loose[0].place}. The fit is valid "
            "within the readings, but not beyond them. Set `exponent` to fix b."
        )
    if test.readings.has("area_ratio"):
        for family in test.readings.split_by([key for key in test.series_keys if key not in OPENINGS]):
            _surfaces(family, findings)


def _draw(findings: Findings, series: Series, power: PowerForm, logarithmic: Fit) -> None:
    """Plot a series. If series have several keys, each value of the first key gets its own plot."""
    keys = list(series.key.items())
    panel, rest = (Series(dict(part), series.readings) for part in ((keys[:1], keys[1:]) if keys[1:] else ([], keys)))
    title = f"Loss coefficient at {panel.name}" if panel.key else "Loss coefficient"
    plot = findings.plot(title, "reynolds", "loss_coefficient", "xy")
    plot.readings(rest)
    plot.line("B1/Re^b + B2", series["reynolds"], power.at)
    b1, b2 = logarithmic.best
    plot.line(
        "lg K = B1/(lg Re)² + B2", series["reynolds"], lambda re: 10 ** (b1 / np.log10(re) ** 2 + b2), dashed=True
    )


def _surfaces(family: Series, findings: Findings) -> None:
    """Both forms over all openings, with B1 = C1 (A/A0)^m1 and B2 = C2 (A/A0)^m2."""
    if len(family.split_by(["area_ratio"])) < 2:
        return
    ratios, reynolds, losses = family["area_ratio"], family["reynolds"], family["loss_coefficient"]
    fixed = findings.test.settings.exponent

    def power(p: Sequence[float], ratio: Value, re: Value, loss: Value) -> Value:
        return (np.exp(p[0]) * ratio ** p[1] * re ** -(fixed or p[4]) + np.exp(p[2]) * ratio ** p[3]) / loss - 1

    def logarithmic(p: Sequence[float], ratio: Value, lg_re: Value, lg_loss: Value) -> Value:
        return 10 ** (p[0] * ratio ** p[1] / lg_re**2 + p[2] * ratio ** p[3] - lg_loss) - 1

    lg_re, lg_loss = ([log(value) / LN_10 for value in column] for column in (reynolds, losses))
    try:
        require_readings(reynolds, 5, "Reynolds number")
        level, slope = linear_fit(list(map(log, losses)), [1.0] * len(losses), list(map(log, ratios))).best
        half, middle = level - math.log(2), np.log(nominals(reynolds)).mean()
        start = [half + (fixed or 1) * middle, slope, half, slope, *([] if fixed else [1.0])]
        b1, b2 = log_form(reynolds, losses).best
        fits = {
            "power": curved_fit(power, start, ratios, reynolds, losses),
            "log": curved_fit(logarithmic, [b1, 0.0, b2, 0.0], ratios, lg_re, lg_loss),
        }
    except TooFewError as error:
        findings.warn(family, f"There is no law over all openings: {error}")
        return
    for form, fit in fits.items():
        c1, m1, c2, m2, *b = fit.parameters
        row: Row = {
            "form": form,
            "c1": Measured(c1, is_logarithm=form == "power"),
            "m1": Measured(m1),
            "c2": Measured(c2, is_logarithm=form == "power"),
            "m2": Measured(m2),
            "exponent": Measured(b[0] if b else fixed if form == "power" else 2.0),
            "rms_error": rms(fit.residuals),
            "worst_error": worst(fit.residuals),
        }
        findings.add_row(
            "surfaces", "Laws over all openings: B1 = C1 (A/A0)^m1 and B2 = C2 (A/A0)^m2", {**family.key, **row}
        )


_FORMS = {"power": "power form", "log": "log form", "published": "other fit"}
VALVE = TestKind(
    "Loss of a valve against Reynolds number",
    (
        LOSS_METHOD,
        "Each series is fitted in two forms. The power form is K = B1/Re^b + B2, by least squares on ln K. The log "
        "form is lg K = B1/(lg Re)² + B2. Errors are relative to the reading. Neither form is valid beyond the range "
        "of its readings.",
        "Where the area ratio A/A0 varies, both forms are also fitted over all openings, with B1 and B2 as power "
        "laws of A/A0.",
    ),
    _analyse,
    needs=("reynolds", "loss_coefficient"),
    extras=(*OPENINGS, "incompressible_loss", "isothermal_loss", "published_fit"),
    outcomes={
        **{f"{form}_{b}": Quantity(f"{b.upper()}, {words}") for form, words in _FORMS.items() for b in ("b1", "b2")},
        **{
            f"{form}_{what}": Quantity(f"{what} error, {words}", measures.FRACTION)
            for form, words in _FORMS.items()
            for what in ("rms", "worst")
        },
        "power_fit": Quantity("K by the power form"),
        "log_fit": Quantity("K by the log form"),
        "power_exponent": Quantity("b, power form"),
        "c1": Quantity("C1"),
        "c2": Quantity("C2"),
        "exponent": Quantity("b"),
        "rms_error": Quantity("rms error", measures.FRACTION),
        "worst_error": Quantity("worst error", measures.FRACTION),
    },
    headline=("power_b1", "power_b2", "power_exponent", "power_rms"),
    keys=("fluid", "meter", "loss", "exponent"),
    by_opening=True,
)
