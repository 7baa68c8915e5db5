"""A family of similar valves: repeatability, analysis of variance, and the law ξ = K D^c h^d (Knežević, 1999)."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from trimsizer.rig import measures, variance
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import Floats, TooFewError, require_readings, rms, worst
from trimsizer.rig.kinds.scaling import law_at, power_law, scale_family
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.quantities import Quantity
from trimsizer.rig.values import nominals
from trimsizer.rig.variance import Squares


def _equal_variances(series: Series, cells: Sequence[Series], findings: Findings) -> Row:
    repeats = [nominals(cell["loss_coefficient"]) for cell in cells]
    counts = [len(cell) for cell in cells]
    typical = max(counts, key=counts.count)
    if odd := [cell for cell in cells if len(cell) != typical]:
        places = "; ".join(f"{len(cell)} in {cell.place}" for cell in odd[:5])
        findings.warn(
            series,
            f"The repeats are unequal: most settings have {typical}, but there are {places}. Cochran's test needs "
            "equal numbers, so Bartlett's test is used instead, on the settings whose repeated readings are not "
            "identical.",
        )
    scattered = [cell for cell in repeats if np.ptp(cell)]
    if len(scattered) < (2 if odd else 1):
        findings.warn(
            series,
            "Too few settings have repeats that differ to test the variances. Take more readings at each setting.",
        )
        return {}
    name, outcome = ("bartlett", variance.bartlett(scattered)) if odd else ("cochran", variance.cochran(repeats))
    if not outcome.passed:
        widest = cells[int(np.argmax([np.var(cell) for cell in repeats]))]
        findings.warn(
            series,
            f"{name.title()}'s test fails, so the F tests are only approximate. "
            f"The repeats scatter most in {widest.place}.",
        )
    return {name: outcome.statistic, f"{name}_critical": outcome.critical, "equal_variances": outcome.passed}


def _analysis_of_variance(series: Series, cells: Sequence[Series], findings: Findings) -> None:
    error = variance.within([nominals(cell["loss_coefficient"]) for cell in cells])
    effects = variance.two_way(
        nominals(series["loss_coefficient"]), nominals(series["lift"]), nominals(series["diameter"]), error
    )
    for source, squares in zip(("lift", "diameter", "interaction", "error"), (*effects, error), strict=True):
        outcome = squares.against(error) if source != "error" else None
        row: Row = {
            "source": source,
            "sum_of_squares": squares.total,
            "freedom": squares.freedom,
            "f": outcome.statistic if outcome else None,
            "f_critical": outcome.critical if outcome else None,
            "significant": not outcome.passed if outcome else None,
        }
        findings.add_row("variance", "Analysis of variance of the loss coefficient", {**series.key, **row})


def _lack_of_fit(series: Series, cells: Sequence[Series], residuals: Floats, findings: Findings) -> Row:
    """Test the lack of fit of ξ itself, as Knežević does, and of the logarithms, to which the law is fitted."""
    repeats = [nominals(cell["loss_coefficient"]) for cell in cells]
    error, log_error = variance.within(repeats), variance.within([np.log(cell) for cell in repeats])
    misses = nominals(series["loss_coefficient"]) * np.expm1(residuals)
    lack, log_lack = (Squares(float(each @ each), len(each) - 3) for each in (misses, residuals))
    lack, logarithmic = lack.less(error), log_lack.less(log_error).against(log_error)
    outcome = lack.against(error)
    if not outcome:
        findings.warn(series, "Lack of fit is not tested: it needs four settings or more, and repeats that differ.")
        return {}
    if not outcome.passed:
        findings.warn(
            series,
            f"The law fails the test for lack of fit: its rms error is {100 * rms(np.expm1(residuals)):.2g} %, but "
            f"the repeats scatter by only {100 * math.sqrt(log_error.total / error.freedom):.2g} %. Its confidence "
            "intervals are only approximate.",
        )
    return {
        "lack_of_fit": outcome.statistic,
        "log_lack_of_fit": logarithmic.statistic if logarithmic else None,
        "lack_of_fit_critical": outcome.critical,
        "lack_of_fit_freedom": lack.freedom,
        "error_freedom": error.freedom,
        "law_adequate": outcome.passed,
    }


def _family(findings: Findings, series: Series) -> Row:
    sizes, cells = series.split_by(["diameter"]), series.split_by(["diameter", "lift"])
    if len(sizes) < 2 or len(series.split_by(["lift"])) < 2:
        raise TooFewError("a family's law needs two diameters or more, and two lifts or more.")
    require_readings(range(len(series)), 3, "diameter and lift")
    losses, diameters, lifts = (series[name] for name in ("loss_coefficient", "diameter", "lift"))
    fit = power_law(losses, diameters, lifts)
    logs = [np.log(nominals(column)) for column in (losses, diameters, lifts)]
    with_diameter, with_lift = variance.correlations(*logs) if np.ptp(logs[0]) else (math.nan, math.nan)
    title = f"Loss coefficient: {series.name}" if series.key else "Loss coefficient"
    plot = findings.plot(title, "lift", "loss_coefficient", "xy")
    for size in sizes:
        plot.readings(Series({"diameter": size.key["diameter"]}, size.readings))
        plot.line("power law", size["lift"], partial(law_at, fit, float(size.key["diameter"])))
    _analysis_of_variance(series, cells, findings)
    row: Row = {
        "factor": Measured(fit.parameters[0], is_logarithm=True),
        "diameter_exponent": Measured(fit.parameters[1]),
        "lift_exponent": Measured(fit.parameters[2]),
        "rms_error": rms(np.expm1(fit.residuals)),
        "worst_error": worst(np.expm1(fit.residuals)),
        **_equal_variances(series, cells, findings),
        **_lack_of_fit(series, cells, fit.residuals, findings),
        "multiple_correlation": math.sqrt(max(fit.r_squared(logs[0].tolist()) or 0, 0)),
        "diameter_correlation": with_diameter,
        "lift_correlation": with_lift,
    }
    if findings.test.settings.scaling:
        scale_family(series, fit, findings)
    return row


def _analyse(test: FlowTest, findings: Findings) -> None:
    findings.each_series(partial(_family, findings))


FAMILY = TestKind(
    "A family of similar valves",
    (
        "Cochran's test checks that the repeats have the same variance at every setting. A two-way (type II) "
        "analysis of variance tests the effects of lift and diameter. All tests are at the 5 % significance level.",
        "The law ξ = K D^c h^d, with D and h in mm, is fitted by least squares on the logarithms. Its lack of fit is"
        " tested on ξ itself, against the repeats. The correlations are of the logarithms too.",
        "Other sizes are given the reference valve's ξ at the same ratio of lift to nominal lift, and Δp = "
        "8ρξQ²/(π²D⁴).",
    ),
    _analyse,
    needs=("diameter", "lift", "loss_coefficient"),
    outcomes={
        "factor": Quantity("K"),
        "diameter_exponent": Quantity("c, the exponent of D"),
        "lift_exponent": Quantity("d, the exponent of h"),
        "rms_error": Quantity("rms error", measures.FRACTION),
        "worst_error": Quantity("worst error", measures.FRACTION),
        "cochran": Quantity("Cochran's G"),
        "cochran_critical": Quantity("critical G"),
        "bartlett": Quantity("Bartlett's χ²"),
        "bartlett_critical": Quantity("critical χ²"),
        "lack_of_fit": Quantity("F of the lack of fit"),
        "log_lack_of_fit": Quantity("F of the lack of fit, in logarithms"),
        "lack_of_fit_critical": Quantity("critical F"),
        "lack_of_fit_freedom": Quantity("degrees of freedom of the lack of fit"),
        "error_freedom": Quantity("degrees of freedom of the repeats"),
        "diameter_correlation": Quantity("partial correlation with D"),
        "lift_correlation": Quantity("partial correlation with h"),
        "freedom": Quantity("degrees of freedom"),
        "f": Quantity("F"),
        "f_critical": Quantity("critical F"),
        "reference_lift": Quantity("reference valve's lift", measures.LENGTH),
        "over_measured": Quantity("deviation from measured", measures.FRACTION),
    },
    headline=("factor", "diameter_exponent", "lift_exponent", "rms_error"),
    keys=("fluid", "meter", "loss", "scaling"),
)
