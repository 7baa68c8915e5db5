"""The flow at which an excess-flow valve shuts, from the balance of forces on its poppet (Pavičević, 2014)."""

from contextlib import suppress

from trimsizer.case.faults import Origin
from trimsizer.rig import measures
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import TooFewError, linear_fit, mean
from trimsizer.rig.formulas import circle
from trimsizer.rig.kinds.losses import LOSS_METHOD, warn_of_expansion
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.planning import common_formulas
from trimsizer.rig.quantities import Quantity
from trimsizer.rig.routes import Formula
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, exp, log, nominal, root

NEAREST = 4  # number of readings through which K is fitted as a power of the flow
STEEPEST = 0.9  # limit on that power; at 1 the drop would not rise with the flow
NOTABLE_GAP = 0.1  # in the logarithm of the flow, between the balance and the nearest reading


def balance_drop(
    spring_rate: Value,
    preload: Value,
    closure: Value,
    poppet_mass: Value,
    gravity: Value,
    inlet_gauge_pressure: Value,
    stem_diameter: Value,
    flow_force: Value,
    poppet_area: Value,
) -> Value:
    """p1 − p2 from p1 Ai + mg − p2 (Ai − Astem) − k (h0 + h) + Fflow = 0, in gauge pressures.

    With the spring alone, 100 N/m over 5 mm is 0.5 N, which on 5 cm² is 1 kPa:

    >>> balance_drop(100.0, 0.004, 0.001, 0.0, 9.81, 0.0, 0.0, 0.0, 5e-4)
    1000.0
    """
    closing = poppet_mass * gravity + inlet_gauge_pressure * circle(stem_diameter) + flow_force
    spare = spring_rate * (preload + closure) - closing
    if nominal(spare) <= 0:
        raise ValueError("the spring cannot hold the valve open even with no flow")
    return spare / poppet_area


def _incompressible_flow(balance_drop: Value, loss_coefficient: Value, density: Value, diameter: Value) -> Value:
    """Q = A √(2Δp/(ρK)), the inverse of `incompressible_loss`."""
    return circle(diameter) * root(2 * balance_drop / (density * loss_coefficient))


def _isothermal_flow(
    balance_drop: Value, loss_coefficient: Value, density: Value, diameter: Value, inlet_pressure: Value
) -> Value:
    """Q = A √(2 (p1/ρ1) ln(p1/p2)/(K − 1 + (p1/p2)²)), the inverse of `isothermal_loss`.

    >>> from trimsizer.rig.formulas import isothermal_loss
    >>> loss = isothermal_loss(2e5, 1.5e5, 2.4, velocity=40.0)
    >>> round(_isothermal_flow(0.5e5, loss, 2.4, 0.05, 2e5) / circle(0.05), 9)
    40.0
    """
    if nominal(balance_drop) >= nominal(inlet_pressure):
        raise ValueError("the spring needs a drop of more than the whole inlet pressure")
    ratio = inlet_pressure / (inlet_pressure - balance_drop)
    return circle(diameter) * root(2 * inlet_pressure / density * log(ratio) / (loss_coefficient - 1 + ratio**2))


def _formulas(settings: Settings, origin: Origin) -> list[Formula]:
    return [
        Formula("closure", lambda full_lift, lift: 0.0 if abs(nominal(full_lift - lift)) < 1e-12 else full_lift - lift),
        Formula("poppet_area", lambda poppet_diameter, stem_diameter: circle(poppet_diameter) - circle(stem_diameter)),
        Formula("balance_drop", balance_drop),
        Formula("balance_flow", _isothermal_flow if settings.loss == "isothermal" else _incompressible_flow),
        Formula(
            "poppet_mass",
            lambda: 0.0,
            "The poppet's weight is neglected, as in a horizontal pipe; set `poppet_mass` to include it.",
        ),
        Formula(
            "flow_force", lambda: 0.0, "The flow force on the poppet is neglected; set `flow_force` to include it."
        ),
        *common_formulas(settings),
    ]


def _balanced(lift: Series, findings: Findings) -> Value:
    """Find the balance flow at one lift. K varies with flow, so interpolate to where flow equals balance flow."""
    if not lift.has("flow"):
        return mean(lift["balance_flow"])
    pairs = [(log(flow), log(balance)) for flow, balance in zip(lift["flow"], lift["balance_flow"], strict=True)]
    pairs.sort(key=lambda pair: abs(nominal(pair[1] - pair[0])))
    gaps = [nominal(balance - flow) for flow, balance in pairs]
    if min(gaps) < 0 < max(gaps):
        other_side = next(index for index, gap in enumerate(gaps) if (gap < 0) != (gaps[0] < 0))
        flows, balances = zip(*pairs[: max(NEAREST, other_side + 1)], strict=True)
        with suppress(TooFewError):  # they are all at one flow
            level, slope = linear_fit(balances, [1.0] * len(flows), flows).parameters
            if nominal(slope) < STEEPEST:
                return exp(level / (1 - slope))
    if abs(gaps[0]) > NOTABLE_GAP:
        findings.warn(
            lift, "The balance flow lies outside the readings, so the loss coefficient of the nearest readings is used."
        )
    near = [balance for flow, balance in pairs if abs(nominal(flow - pairs[0][0])) <= NOTABLE_GAP]
    return exp(mean(near))


def _analyse(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        lifts = sorted(series.split_by(["lift"]), key=lambda part: -nominal(part["lift"][0]))
        flows = [_balanced(lift, findings) for lift in lifts]
        for lift, flow in zip(lifts, flows, strict=True):
            row = {"balance_drop": Measured(mean(lift["balance_drop"])), "balance_flow": Measured(flow)}
            findings.add_row("balance", "The balance at each lift", {**lift.key, **row})
        if nominal(lifts[0]["closure"][0]):
            findings.warn(series, "There is no reading at full lift, where the valve may hold a greater flow.")
        plot = findings.plot("Flow that holds the poppet at each lift", "lift", "balance_flow")
        plot.points(series.name or "balance", [lift["lift"][0] for lift in lifts], flows)
        plot.through("", [lift["lift"][0] for lift in lifts], flows)
        last, flow = max(zip(lifts, flows, strict=True), key=lambda pair: nominal(pair[1]))
        return {
            "closing_flow": Measured(flow),
            "closing_mass_flow": Measured(flow * mean(last["density"])),
            "closing_lift": float(last.key["lift"]),
        }

    warn_of_expansion(test, findings)
    findings.each_series(analyse)


EXCESS_FLOW_VALVE = TestKind(
    "Closing flow of an excess-flow valve",
    (
        LOSS_METHOD,
        "The poppet is in balance when p1 Ai + mg − p2 (Ai − Astem) − k (h0 + h) + Fflow = 0, where h is its "
        "distance from full lift. This gives the pressure drop at each lift. The loss coefficient at that lift then "
        "gives the flow, which is interpolated between the readings. The valve shuts above the greatest of these "
        "flows.",
    ),
    _analyse,
    needs=("lift", "loss_coefficient", "balance_drop", "balance_flow"),
    extras=("flow", "reynolds", "isothermal_loss"),
    outcomes={
        "closing_flow": Quantity("closing flow, at the inlet", measures.VOLUME_FLOW),
        "closing_mass_flow": Quantity("closing mass flow", measures.MASS_FLOW),
        "closing_lift": Quantity("lift from which it shuts", measures.LENGTH),
    },
    headline=("closing_flow", "closing_mass_flow", "closing_lift"),
    keys=("fluid", "meter", "loss"),
    formulas=_formulas,
)
