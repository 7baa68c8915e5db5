"""A gas test of a trim: measured and predicted Cv and xT, by the equations of IEC 60534-2-1."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from trimsizer.case.faults import Fault, Origin
from trimsizer.case.gas_checks import label_faults
from trimsizer.case.gases import resolve_gas
from trimsizer.case.points import MIN_DROP
from trimsizer.rig import measures
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import Fit, TooFewError, curved_fit, linear_fit, mean, require_readings, rms
from trimsizer.rig.formulas import PRESSURES
from trimsizer.rig.kinds.trim_model import TestedTrim, calibrate, tested_trim
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.quantities import Quantity
from trimsizer.rig.routes import Formula
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, half_width, linearised, log, nominal, nominals, root
from trimsizer_noise.flow_coefficient import CV_PER_KV, N6, heat_ratio_factor
from trimsizer_solvers.gas import Gas, GasState

MIN_SPAN = 0.95  # lowest flow over highest flow, above which all the readings may be choked
CHOKED_RISE = 0.15  # d ln(flow)/d ln(x): 0.5 at a small drop, and this at 78 % of the choking drop


def _gas(settings: Settings, origin: Origin) -> Gas:
    faults: list[Fault] = []
    if not settings.gas:
        raise origin.error([Fault(("gas",), "is missing. Give the gas of the test, such as `gas: {name: air}`.")])
    gas = resolve_gas(settings.gas, set(), faults)
    if gas:
        faults += label_faults(settings.gas, gas)
    if faults or not gas:
        raise origin.error(faults)
    return gas


def _drop_ratio(pressure_drop: Value, inlet_pressure: Value) -> Value:
    ratio = pressure_drop / inlet_pressure
    if not MIN_DROP <= nominal(ratio) < 1:
        raise ValueError(f"the drop must be under the inlet pressure, and at least {MIN_DROP:.2%} of it")
    return ratio


def _formulas(settings: Settings, origin: Origin) -> list[Formula]:
    gas = _gas(settings, origin)

    @lru_cache(maxsize=8)
    def state(pressure: float, temperature: float) -> GasState:
        return gas.throttle(pressure, temperature, pressure * (1 - MIN_DROP)).at(pressure)

    def density(inlet_pressure: Value, temperature: Value) -> Value:
        return linearised(lambda p, t: p / state(p, t).p_over_rho, inlet_pressure, temperature)

    return [
        *PRESSURES,
        Formula("density", density),
        Formula(
            "gamma", lambda inlet_pressure, temperature: state(nominal(inlet_pressure), nominal(temperature)).gamma
        ),
        Formula("mass_flow", lambda normal_flow: normal_flow * gas.molar_mass),
        Formula("mass_flow", lambda flow, density: flow * density),
        Formula("drop_ratio", _drop_ratio),
        Formula(
            "apparent_cv",
            lambda mass_flow, pressure_drop, density: mass_flow / (N6 * root(pressure_drop * density)),
        ),
    ]


def _apparent(parameters: Sequence[float], ratio: Value) -> Value:
    """Cv Y at x/Fγ, from Cv and 1/xT. Past choking the flow is constant, so this falls.

    Y = 1 − x/(3 Fγ xT), which is 2/3 at choking (IEC 60534-2-1). At four times that drop, Cv Y √x is the same:

    >>> [round(_apparent([90.0, 1 / 0.2], ratio), 6) for ratio in (0.0, 0.2, 0.8)]
    [90.0, 60.0, 30.0]
    """
    cv, inverse_xt = parameters
    load = ratio * inverse_xt
    if isinstance(load, np.ndarray):
        return cv * np.where(load < 1, 1 - load / 3, 2 / 3 / np.sqrt(np.maximum(load, 1)))
    return cv * (1 - load / 3 if nominal(load) < 1 else 2 / 3 / root(load))


def _coefficients(ratios: Sequence[Value], apparent: Sequence[Value]) -> Fit:
    cv, slope = linear_fit(apparent, [1.0] * len(ratios), ratios).best
    return curved_fit(lambda p, ratio, found: _apparent(p, ratio) / found - 1, [cv, -3 * slope / cv], ratios, apparent)


def _if_all_choked(ratios: Sequence[Value], apparent: Sequence[Value]) -> Measured | None:
    """Return Cv √xT if every reading is choked, or None if the readings can separate Cv from xT."""
    require_readings(ratios, 2, "pressure drop ratio")
    flows = [found * root(ratio) for found, ratio in zip(apparent, ratios, strict=True)]
    if nominals(flows).min() < MIN_SPAN * nominals(flows).max():
        return None
    rise = linear_fit(list(map(log, flows)), [1.0] * len(flows), list(map(log, ratios))).parameters[1]
    if nominal(rise) + half_width(rise) > CHOKED_RISE:
        raise TooFewError(
            "the readings are too close together to determine Cv and xT. Add some at other pressure drops."
        )
    return Measured(1.5 * mean(flows))


def _xt(fit: Fit) -> Measured | None:
    """Return xT, or None if the readings show no significant expansion."""
    inverse = fit.parameters[1]
    return Measured(1 / inverse) if nominal(inverse) > 2 * half_width(inverse) else None


def _travel(series: Series, trim: TestedTrim | None, findings: Findings) -> Row:
    ratios = [
        x / float(heat_ratio_factor(nominal(gamma)))
        for x, gamma in zip(series["drop_ratio"], series["gamma"], strict=True)
    ]
    if choked := _if_all_choked(ratios, series["apparent_cv"]):
        findings.warn(
            series,
            "Every reading is choked or nearly so, which determines only Cv √xT. Add readings at a small "
            "pressure drop.",
        )
        return {"choked_capacity": choked}
    fit = _coefficients(ratios, series["apparent_cv"])
    cv = fit.parameters[0]
    if nominal(cv) <= half_width(cv):
        raise TooFewError("the readings do not determine Cv. Add some at a smaller pressure drop.")
    xt = _xt(fit)
    if not xt:
        findings.warn(series, "The readings do not determine xT. Add some at a larger pressure drop.")
    elif nominals(ratios).max() < nominal(xt.value) / 2:
        findings.warn(
            series,
            "No reading comes halfway to choking, so xT is an extrapolation. Add some at a larger pressure drop.",
        )
    if nominals(ratios).min() * fit.best[1] > 0.5:
        findings.warn(series, "No reading is at a small pressure drop, so Cv is an extrapolation.")
    plot = findings.plot("Cv Y against the drop ratio", "drop_ratio", "apparent_cv")
    factor = nominal(ratios[0]) / nominal(series["drop_ratio"][0])  # 1/Fγ
    plot.readings(series)
    plot.line("fit", [0, *series["drop_ratio"]], lambda x: _apparent(fit.best.tolist(), x * factor))
    row: Row = {"cv": Measured(cv), "kv": Measured(cv / CV_PER_KV), "xt": xt, "rms_error": rms(fit.residuals)}
    if not trim:
        return row
    expected = nominals(series["apparent_cv"]) * nominals(series["predicted_flow"]) / nominals(series["mass_flow"])
    plot.through("predicted", series["drop_ratio"], expected, dashed=True)
    predicted = _coefficients(nominals(ratios).tolist(), expected.tolist())
    predicted_xt = _xt(predicted)
    return {
        **row,
        "predicted_cv": float(predicted.best[0]),
        "predicted_xt": nominal(predicted_xt.value) if predicted_xt else None,
        "cv_over_predicted": Measured(cv / float(predicted.best[0]) - 1),
    }


def _analyse(test: FlowTest, findings: Findings) -> None:
    if stopped := test.readings.having(lambda row: not nominal(row["mass_flow"])):
        raise test.refusal(stopped, "there is no flow. Start the row with # to leave it out.")
    trim = tested_trim(test, _gas(test.settings, test.origin), findings)
    if trim:
        flows = [trim.flow(reading) for reading in test.readings.readings]
        findings.add_column("predicted_flow", test.readings, flows)
        pairs = zip(test.readings["mass_flow"], flows, strict=True)
        findings.add_column("over_predicted", test.readings, [found / expected - 1 for found, expected in pairs])
    findings.each_series(lambda series: _travel(series, trim, findings))
    if trim:
        plot = findings.plot("Deviation of measured from predicted flow", "drop_ratio", "over_predicted")
        for series in test.series:
            plot.readings(series)
        calibrate(trim, test, findings)
    else:
        findings.warnings.append("There is no prediction and no calibration: give the trim under `trim` or `case`.")


TRIM = TestKind(
    "Gas test of a trim",
    (
        "By IEC 60534-2-1, the flow is N6 Cv Y √(x p1 ρ1), with Y = 1 − x/(3 Fγ xT) and x no more than Fγ xT. Cv and "
        "xT are fitted to all the readings at each travel, so xT is found even if the trim never chokes. No "
        "allowance is made for reducers or for pipe between the taps.",
        "The 1-D model is solved at each reading's pressures, and the predicted Cv and xT are fitted to its flows in "
        "the same way. The calibration is the factor on the model's discharge coefficients that best matches the "
        "fully open readings. That factor also absorbs the body's loss, leakage and drilling errors.",
    ),
    _analyse,
    needs=(
        "inlet_pressure",
        "outlet_pressure",
        "temperature",
        "mass_flow",
        "density",
        "gamma",
        "drop_ratio",
        "apparent_cv",
    ),
    extras=("travel", "diameter"),
    outcomes={
        "cv": Quantity("Cv"),
        "kv": Quantity("Kv"),
        "xt": Quantity("xT"),
        "choked_capacity": Quantity("Cv √xT"),
        "predicted_cv": Quantity("predicted Cv"),
        "predicted_xt": Quantity("predicted xT"),
        "cv_over_predicted": Quantity("deviation of Cv from predicted", measures.FRACTION),
        "rms_error": Quantity("rms error of the fit", measures.FRACTION),
        "predicted_flow": Quantity("predicted flow", measures.MASS_FLOW),
        "over_predicted": Quantity("deviation of flow from predicted", measures.FRACTION),
        "discharge": Quantity("discharge factor, calibrated"),
        "discharge_before": Quantity("discharge factor before calibration"),
        "calibrated_rms": Quantity("rms error after calibration", measures.FRACTION),
        "flow_error": Quantity("flow accuracy of the calibration", measures.FRACTION),
    },
    headline=("cv", "predicted_cv", "xt", "predicted_xt", "choked_capacity"),
    keys=("gas", "trim", "case"),
    formulas=_formulas,
    by_opening=True,
)
