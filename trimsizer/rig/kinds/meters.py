"""Calibration of flow meters against a timed volume, and of a hole by draining a tank."""

import numpy as np

from trimsizer.case.faults import Origin
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Meter, Row
from trimsizer.rig.fitting import linear_fit, mean, require_readings
from trimsizer.rig.formulas import MILLIAMPERE, ORIFICE_METER, VENTURI_METER, circle, incompressible_loss, jet_velocity
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.planning import common_formulas
from trimsizer.rig.quantities import Quantity
from trimsizer.rig.routes import Formula
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, nominal, nominals, root


def _record_meter(findings: Findings, series: Series, **constants: Value) -> None:
    flows = [flow for flow in nominals(series["flow"]) if flow]
    if len(findings.test.series) == 1:
        findings.meter = Meter(constants, (min(flows), max(flows)))


def _orifice_formulas(settings: Settings, origin: Origin) -> list[Formula]:
    return [
        Formula("meter_constant", lambda flow, meter_drop, density: flow / jet_velocity(meter_drop, density)),
        Formula(
            "loss_coefficient", lambda meter_drop, density, velocity: incompressible_loss(meter_drop, density, velocity)
        ),
        Formula("meter_drop", lambda pressure_drop: pressure_drop),
        *(formula for formula in common_formulas(settings) if formula is not ORIFICE_METER),
    ]


def _orifice(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        require_readings(series["flow"], 1, "flow")
        constant, density = mean(series["meter_constant"]), nominals(series["density"]).mean()
        _record_meter(findings, series, meter_constant=constant)
        plot = findings.plot("Flow against the meter's drop", "meter_drop", "flow")
        plot.readings(series)
        plot.line("mean kb", series["meter_drop"], lambda drop: nominal(constant) * np.sqrt(2 * drop / density))
        loss = Measured(mean(series["loss_coefficient"])) if series.has("loss_coefficient") else None
        return {"meter_constant": Measured(constant), "loss_coefficient": loss}

    findings.each_series(analyse)


ORIFICE = TestKind(
    "Calibration of an orifice meter",
    (
        "The flow Q is a volume over a time. The meter's constant is kb = Q/√(2Δp/ρ), and its loss coefficient is"
        " ζ = 2Δp/(ρU²), with U the pipe's velocity. Both are averaged over the readings.",
    ),
    _orifice,
    needs=("flow", "meter_drop", "density", "meter_constant"),
    extras=("reynolds", "loss_coefficient"),
    headline=("meter_constant", "loss_coefficient"),
    formulas=_orifice_formulas,
)


def _venturi(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        require_readings(series["flow"], 1, "flow")
        fit = linear_fit(series["flow"], [root(signal / MILLIAMPERE) for signal in series["signal"]])
        if nominal(fit.parameters[0]) <= 0:
            raise test.refusal(series, "the flow is zero wherever the transmitter shows a signal. Check both columns.")
        zero = series["zero_current"][0]
        _record_meter(findings, series, venturi_constant=fit.parameters[0], zero_current=zero)
        plot = findings.plot("Flow against the transmitter's current", "current", "flow")
        plot.readings(series)
        plot.line("fit", series["current"], lambda i: fit.best[0] * np.sqrt(abs(i - nominal(zero)) / MILLIAMPERE))
        return {
            "venturi_constant": Measured(fit.parameters[0]),
            "zero_current": Measured(zero),
            "r_squared": fit.r_squared(series["flow"]),
        }

    findings.each_series(analyse)


VENTURI = TestKind(
    "Calibration of a venturi and its transmitter",
    ("Q = K √(I − I0) is fitted by least squares through the origin, with the currents in mA. R² is about the mean.",),
    _venturi,
    needs=("flow", "current", "zero_current", "signal"),
    outcomes={"r_squared": Quantity("R²")},
    headline=("venturi_constant", "r_squared"),
    formulas=lambda settings, origin: [each for each in common_formulas(settings) if each is not VENTURI_METER],
)


def draining_coefficient(
    tank_area: Value,
    outlet_depth: Value,
    level_start: Value,
    level_end: Value,
    time: Value,
    diameter: Value,
    gravity: Value,
) -> Value:
    """μ = 8A (√(z0 + H1) − √(z0 + H2)) / (T d² π √(2g)), from Torricelli's law.

    >>> round(draining_coefficient(1.0, 0.0, 1.0, 0.0, 57.49, 0.1, 9.81), 3)  # A/a √(2H/g) seconds, with no loss
    1.0
    """
    if nominal(outlet_depth + level_end) < 0 or nominal(outlet_depth + level_start) < 0:
        raise ValueError("the level is below the outlet")
    fall = root(outlet_depth + level_start) - root(outlet_depth + level_end)
    return 2 * tank_area * fall / (time * circle(diameter) * root(2 * gravity))


def _tank(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        coefficient = mean(series["discharge_coefficient"])
        if nominal(coefficient) > 1:
            findings.warn(
                series,
                "A discharge coefficient above 1 is not possible. Check the hole's diameter and the tank's area.",
            )
        plot = findings.plot("Discharge coefficient of each run", "level_end", "discharge_coefficient")
        plot.readings(series)
        plot.line("mean", series["level_end"], lambda _: nominal(coefficient))
        return {"discharge_coefficient": Measured(coefficient)}

    findings.each_series(analyse)


TANK = TestKind(
    "Draining of a tank",
    ("The hole's discharge coefficient is μ = 8A (√(z0 + H1) − √(z0 + H2)) / (T d² π √(2g)), averaged over the runs.",),
    _tank,
    needs=("level_end", "discharge_coefficient"),
    headline=("discharge_coefficient",),
    keys=(),
    formulas=lambda settings, origin: [
        Formula("discharge_coefficient", draining_coefficient),
        *common_formulas(settings),
    ],
)
