"""A pump, a belt brake and a Pelton wheel (Guć, 2016)."""

from collections.abc import Sequence

import numpy as np

from trimsizer.case.faults import Fault, Origin
from trimsizer.rig import measures
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import TooFewError, linear_fit, mean, require_readings
from trimsizer.rig.formulas import jet_velocity
from trimsizer.rig.groups import group
from trimsizer.rig.inputs import quantity_name
from trimsizer.rig.measures import Measure
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.planning import common_formulas
from trimsizer.rig.quantities import QUANTITIES, Quantity
from trimsizer.rig.routes import Formula
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, cos, log, nominal, nominals, root

MAX_SLIP = 0.08  # allowed spread of a pump's speed along one curve; an induction motor slips by less
GROUPED = ("torque", "flow", "power", "pressure", "jet_velocity", "speed")


def ideal_efficiency(speed_ratio: Value, bucket_angle: Value) -> Value:
    """η = 2 Π (1 − Π)(1 − cos β), of a Pelton wheel with no friction (Guć, 2016).

    At half the jet's speed it is exactly (1 − cos β)/2:

    >>> round(ideal_efficiency(0.5, np.radians(150)), 3)
    0.933
    """
    return 2 * speed_ratio * (1 - speed_ratio) * (1 - cos(bucket_angle))


_SHAFT = (
    Formula("force", lambda tight_force, slack_force: tight_force - slack_force),
    Formula("torque", lambda force, drum_diameter: force * drum_diameter / 2),
    Formula("power", lambda torque, speed: torque * speed),
    Formula("torque", lambda power, speed: power / speed),
    Formula("pressure", lambda head, density, gravity: density * gravity * head),
    Formula("head", lambda pressure, density, gravity: pressure / (density * gravity)),
    Formula("hydraulic_power", lambda pressure, flow: pressure * flow),
)


def _pump_formulas(settings: Settings, origin: Origin) -> list[Formula]:
    return [
        *_SHAFT,
        Formula("pressure", lambda inlet_pressure, outlet_pressure: outlet_pressure - inlet_pressure),
        Formula("pressure", lambda pressure_drop: pressure_drop),
        Formula("efficiency", lambda hydraulic_power, power: hydraulic_power / power),
        *(formula for formula in common_formulas(settings) if formula.gives != "pressure_drop"),
    ]


def _wheel_formulas(settings: Settings, origin: Origin) -> list[Formula]:
    return [
        *_SHAFT,
        Formula("jet_velocity", jet_velocity),
        Formula("speed_ratio", lambda speed, radius, jet_velocity: speed * radius / jet_velocity),
        Formula("efficiency", lambda power, hydraulic_power: power / hydraulic_power),
        Formula("ideal_efficiency", ideal_efficiency),
        Formula("ideal_power", lambda ideal_efficiency, hydraulic_power: ideal_efficiency * hydraulic_power),
        *common_formulas(settings),
    ]


def _add_groups(test: FlowTest, findings: Findings, default: Sequence[str]) -> None:
    readings, asked = test.readings, test.settings.repeating
    repeating = [quantity_name(name) for name in asked or default]
    known = [name for name in readings.readings[0].values if name in QUANTITIES]
    if not asked and not set(default) <= set(known):
        return
    try:
        if unknown := [name for name in repeating if name not in known]:
            raise ValueError(f"{unknown[0]} is not among the test's quantities: {', '.join(known)}.")
        groups = {name: group(name, repeating) for name in GROUPED if name in known and name not in repeating}
    except ValueError as error:
        raise test.origin.error([Fault(("repeating",), str(error))]) from None
    for name, found in groups.items():
        findings.quantities[f"{name}_group"] = Quantity(str(found))
        findings.add_column(f"{name}_group", readings, [found.of(reading.values) for reading in readings.readings])
        findings.add_row("groups", "Dimensionless groups", {"quantity": name, "group": str(found)})


def _warn_of_excess(test: FlowTest, findings: Findings) -> None:
    if over := test.readings.having(lambda row: nominal(row.get("efficiency") or 0) > 1):
        findings.warnings.append(f"The efficiency in {over.place} is over 100 %. Check the readings and their units.")


def _best(series: Series, name: str, *others: str) -> Row:
    """Return the values of the reading in which `name` is greatest."""
    defined = series.having(lambda row: row.get(name) is not None)
    if not defined:
        return {}
    values = max(defined.readings, key=lambda reading: nominal(reading.values[name])).values
    return {f"best_{each}": Measured(values[each]) for each in (name, *others)}


def _pump(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        flows = series["flow"]
        if series.has("speed") and np.ptp(nominals(series["speed"])) > MAX_SLIP * nominals(series["speed"]).max():
            raise test.refusal(series, "the speeds differ, but a pump curve is for one speed. Add `series: [speed]`.")
        require_readings(flows, 3, "flow")
        fit = linear_fit(series["pressure"], [flow * flow for flow in flows], flows, [1.0] * len(flows))
        a, b, c = fit.parameters
        for title, name, law in (
            ("Pump curve", "pressure", lambda flow: np.polyval(fit.best, flow)),
            ("Hydraulic power", "hydraulic_power", lambda flow: flow * np.polyval(fit.best, flow)),
        ):
            plot = findings.plot(title, "flow", name)
            plot.readings(series)
            plot.line("fit", flows, law)
        if "efficiency" in series.readings[0].values:
            findings.plot("Efficiency", "flow", "efficiency").readings(series)
        row = {"a": Measured(a), "b": Measured(b), "shut_off_pressure": Measured(c)}
        # The root of d(pQ)/dQ = 3aQ² + 2bQ + c at which the power is greatest.
        square = b * b - 3 * a * c
        peak = c / (root(square) - b) if nominal(square) > 0 and nominal(root(square) - b) > 0 else -1.0
        if nominals(flows).min() <= nominal(peak) <= nominals(flows).max():
            row |= {"peak_power": Measured(((a * peak + b) * peak + c) * peak), "peak_flow": Measured(peak)}
        else:
            findings.warn(series, "The hydraulic power does not peak within the readings.")
        return {**row, "r_squared": fit.r_squared(series["pressure"]), **_best(series, "efficiency", "flow")}

    _warn_of_excess(test, findings)
    _add_groups(test, findings, ("density", "speed", "diameter"))
    findings.each_series(analyse)


PUMP = TestKind(
    "Curve of a pump",
    (
        "The pressure rise is fitted as p = aQ² + bQ + c, in Pa and m³/s. The hydraulic power is pQ, and the "
        "efficiency is the hydraulic power divided by the shaft power.",
    ),
    _pump,
    needs=("flow", "pressure", "hydraulic_power"),
    extras=("head", "density", "speed", "diameter", "power", "efficiency"),
    outcomes={
        "a": Quantity("a", Measure(None, "pa_s2_m6", "Pa s²/m⁶")),
        "b": Quantity("b", Measure(None, "pa_s_m3", "Pa s/m³")),
        "shut_off_pressure": Quantity("c, the shut-off pressure", measures.GAUGE),
        "peak_power": Quantity("peak hydraulic power", measures.POWER),
        "peak_flow": Quantity("flow at that peak", measures.VOLUME_FLOW),
        "r_squared": Quantity("R²"),
        "best_efficiency": Quantity("best measured efficiency", measures.FRACTION),
        "best_flow": Quantity("flow at that reading", measures.VOLUME_FLOW),
    },
    headline=("shut_off_pressure", "peak_power", "peak_flow"),
    keys=("meter", "repeating"),
    formulas=_pump_formulas,
)


def _brake(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        require_readings(series["slack_force"], 1, "force")
        fit = linear_fit(series["tight_force"], series["slack_force"])
        plot = findings.plot("Forces on the belt", "slack_force", "tight_force")
        plot.readings(series)
        plot.line("fit", series["slack_force"], lambda slack: fit.best[0] * slack)
        if series.has("power"):
            findings.plot("Power taken by the brake", "speed", "power").readings(series)
        ratio = fit.parameters[0]
        return {
            "force_ratio": Measured(ratio),
            "friction": Measured(log(ratio) / mean(series["wrap_angle"])) if series.has("wrap_angle") else None,
            "r_squared": fit.r_squared(series["tight_force"]),
            **_best(series, "power", "speed"),
        }

    findings.each_series(analyse)


_BEST_POWER = {
    "best_power": Quantity("greatest measured power", measures.POWER),
    "best_speed": Quantity("speed at that reading", measures.ROTATION),
}
BRAKE = TestKind(
    "A belt brake",
    (
        "The torque is M = (F1 − F2) D/2, and the power Mω. The ratio F1/F2 = e^(μθ) is fitted through the origin,"
        " and gives the friction coefficient μ if the angle of wrap θ is known.",
    ),
    _brake,
    needs=("tight_force", "slack_force", "force", "torque"),
    extras=("speed", "power", "wrap_angle"),
    outcomes={
        "force_ratio": Quantity("F1/F2"),
        "friction": Quantity("friction coefficient μ"),
        "r_squared": Quantity("R²"),
        **_BEST_POWER,
    },
    headline=("force_ratio", "friction", "best_power"),
    keys=(),
    formulas=lambda settings, origin: _SHAFT[:3],
)


def _pelton(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        ratios, angle = series["speed_ratio"], mean(series["bucket_angle"])
        row = {"ideal_peak_efficiency": Measured(ideal_efficiency(0.5, angle)), **_best(series, "power", "speed")}
        plot = findings.plot("Efficiency, measured and ideal", "speed_ratio", "efficiency")
        plot.readings(series)
        plot.line("ideal", [0, 1], lambda ratio: ideal_efficiency(ratio, nominal(angle)), dashed=True)
        powers = findings.plot("Power, measured and ideal", "speed", "power")
        powers.readings(series)
        powers.through("ideal", series["speed"], series["ideal_power"], dashed=True)
        findings.plot("Torque", "speed", "torque").readings(series)
        try:
            require_readings(ratios, 2, "speed")
            fit = linear_fit(series["efficiency"], ratios, [ratio * ratio for ratio in ratios])
        except TooFewError as error:
            findings.warn(series, f"No peak is fitted to {series.place}: {error}")
            return row
        plot.line("fit", ratios, lambda ratio: np.polyval([*fit.best[::-1], 0], ratio))
        a, b = fit.parameters
        if nominal(b) < 0 and nominals(ratios).min() <= nominal(-a / (2 * b)) <= nominals(ratios).max():
            return {"peak_efficiency": Measured(-a * a / (4 * b)), "peak_speed_ratio": Measured(-a / (2 * b)), **row}
        findings.warn(series, "The efficiency does not peak within the readings.")
        return row

    _warn_of_excess(test, findings)
    _add_groups(test, findings, ("density", "speed", "radius"))
    findings.each_series(analyse)


PELTON = TestKind(
    "A Pelton wheel",
    (
        "The jet has v = √(2p/ρ), and the speed ratio is Π = ωR/v. The efficiency is η = Mω/(pQ), and its peak is that"
        " of a parabola through the origin. The ideal wheel has η = 2Π(1 − Π)(1 − cos β), which peaks at Π = 0.5.",
        "The dimensionless groups follow from the quantities' units, by Buckingham's theorem.",
    ),
    _pelton,
    needs=(
        *("flow", "pressure", "speed", "torque", "power", "hydraulic_power", "jet_velocity", "speed_ratio"),
        *("efficiency", "ideal_efficiency", "ideal_power"),
    ),
    outcomes={
        "peak_efficiency": Quantity("peak efficiency", measures.FRACTION),
        "peak_speed_ratio": Quantity("speed ratio at that peak"),
        "ideal_peak_efficiency": Quantity("ideal peak efficiency", measures.FRACTION),
        **_BEST_POWER,
    },
    headline=("peak_efficiency", "peak_speed_ratio", "ideal_peak_efficiency", "best_power"),
    keys=("meter", "repeating"),
    formulas=_wheel_formulas,
)
