"""Friction in a pipe, and the loss of a fitting or of a valve at each opening."""

import numpy as np
from fluids.friction import Clamond

from trimsizer.case.faults import Origin
from trimsizer.rig import measures
from trimsizer.rig.definition import TestKind
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import mean
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.planning import common_formulas
from trimsizer.rig.quantities import OPENINGS, Quantity
from trimsizer.rig.routes import Formula
from trimsizer.rig.settings import Settings
from trimsizer.rig.values import Value, linearised, nominal, nominals, root

LAMINAR_BELOW, TURBULENT_ABOVE = 2300.0, 4000.0  # Reynolds numbers
NOTABLE_EXPANSION = 0.02  # difference between the incompressible and the isothermal loss coefficient
LOSS_METHOD = (
    "The incompressible loss coefficient is K = Δp/(½ρv²). The isothermal one, for a gas, is K = 1 − (v2/v1)² + "
    "(2RT/v1²) ln(p1/p2). Both are based on the pipe velocity at the inlet."
)


def colebrook(reynolds: float, relative_roughness: float) -> float:
    """Darcy's λ from 1/√λ = −2 lg(ε/(3.7 D) + 2.51/(Re √λ)) (Colebrook, 1939); 64/Re in laminar flow.

    >>> round(colebrook(1e5, 1e-3), 4)  # as on Moody's chart
    0.0222
    """
    if reynolds < LAMINAR_BELOW:
        return 64 / reynolds
    if relative_roughness > 0.25:
        raise ValueError("the roughness is over a quarter of the bore")
    return float(Clamond(reynolds, relative_roughness))


def _pipe_formulas(settings: Settings, origin: Origin) -> list[Formula]:
    return [
        Formula("friction_factor", lambda loss_coefficient, diameter, length: loss_coefficient * diameter / length),
        Formula(
            "colebrook", lambda reynolds, roughness, diameter: linearised(colebrook, reynolds, roughness / diameter)
        ),
        Formula("over_colebrook", lambda friction_factor, colebrook: friction_factor / colebrook - 1),
        Formula("roughness", lambda: 0.0, "Colebrook's λ is for a smooth pipe; set `roughness` to change that."),
        *common_formulas(settings),
    ]


def _implied_roughness(friction_factor: Value, reynolds: Value, diameter: Value) -> Value:
    """Colebrook's equation, solved for ε. Moody's chart has λ = 0.0222 at Re 100,000 and ε/D = 0.001:

    >>> round(_implied_roughness(0.0222, 1e5, 1.0), 4)
    0.001
    """
    return 3.7 * diameter * (10 ** (-0.5 / root(friction_factor)) - 2.51 / (reynolds * root(friction_factor)))


def _pipe(test: FlowTest, findings: Findings) -> None:
    def analyse(series: Series) -> Row:
        if between := series.having(lambda row: LAMINAR_BELOW <= nominal(row["reynolds"]) < TURBULENT_ABOVE):
            findings.warn(
                series, f"The flow in {between.place} may be laminar or turbulent, so Colebrook may not hold."
            )
        rough = series.having(lambda row: nominal(row["reynolds"]) >= TURBULENT_ABOVE)
        implied = list(map(_implied_roughness, rough["friction_factor"], rough["reynolds"], rough["diameter"]))
        roughness = mean(implied) if implied else None
        if roughness is not None and nominal(roughness) < 0:
            findings.warn(
                series, "The friction factor is below that of a smooth pipe, so no roughness can be inferred."
            )
            roughness = None
        relative = float(np.mean(nominals(series["roughness"]) / nominals(series["diameter"])))
        plot = findings.plot("Friction factor, measured and by Colebrook", "reynolds", "friction_factor", "xy")
        plot.readings(series)
        plot.line("Colebrook", series["reynolds"], lambda numbers: [colebrook(each, relative) for each in numbers])
        return {
            "friction_factor": Measured(mean(series["friction_factor"])),
            "over_colebrook": Measured(mean(series["over_colebrook"])),
            "implied_roughness": None if roughness is None else Measured(roughness),
        }

    warn_of_expansion(test, findings)
    findings.each_series(analyse)


def warn_of_expansion(test: FlowTest, findings: Findings) -> None:
    if "loss" in test.settings.model_fields_set or not test.readings.has("isothermal_loss"):
        return
    apart = test.readings.having(
        lambda row: abs(nominal(row["isothermal_loss"] / row["loss_coefficient"]) - 1) > NOTABLE_EXPANSION
    )
    if apart:
        findings.warnings.append(
            f"The gas expands enough in {apart.place} to change the loss coefficient by more than "
            f"{100 * NOTABLE_EXPANSION:g} %. The results assume incompressible flow; set `loss: isothermal` to allow "
            "for expansion."
        )


PIPE = TestKind(
    "Friction in a pipe",
    (
        "Darcy's friction factor is λ = 2ΔpD/(ρLU²). It is compared with Colebrook's, or with 64/Re below a Reynolds "
        "number of 2300. The implied roughness is the mean of the roughnesses at which Colebrook's equation matches "
        "each turbulent reading.",
    ),
    _pipe,
    needs=("flow", "pressure_drop", "velocity", "reynolds", "friction_factor", "colebrook", "over_colebrook"),
    extras=("isothermal_loss",),
    outcomes={"implied_roughness": Quantity("implied roughness", measures.LENGTH)},
    headline=("friction_factor", "over_colebrook", "implied_roughness"),
    keys=("fluid", "meter", "loss"),
    formulas=_pipe_formulas,
)


def _loss(test: FlowTest, findings: Findings) -> None:
    means: list[tuple[Series, Value]] = []

    def analyse(series: Series) -> Row:
        loss = mean(series["loss_coefficient"])
        means.append((series, loss))
        if series.has("reynolds"):
            plot = findings.plot(
                "Loss coefficient of each reading", "reynolds", "loss_coefficient", "y" if opening else ""
            )
            plot.readings(series)
            plot.line("mean", series["reynolds"], lambda _: nominal(loss))
        forms = [name for name in ("incompressible_loss", "isothermal_loss") if series.has("isothermal_loss")]
        return {
            "loss_coefficient": Measured(loss),
            **{name: Measured(mean(series[name])) for name in forms if series.has(name)},
        }

    opening = next((name for name in OPENINGS if name in test.series_keys), None)
    warn_of_expansion(test, findings)
    findings.each_series(analyse)
    if opening:
        plot = findings.plot("Loss coefficient by opening", opening, "loss_coefficient", "y")
        for family in test.readings.split_by([key for key in test.series_keys if key != opening]):
            members = [pair for pair in means if family.key.items() <= pair[0].key.items()]
            openings, losses = [series.key[opening] for series, _ in members], [loss for _, loss in members]
            plot.points(family.name or "mean", openings, losses)
            plot.through("", openings, losses)


def _valve(test: FlowTest, findings: Findings) -> None:
    if not (test.series_keys or any(map(test.readings.has, OPENINGS))):
        raise test.refusal(test.readings, "there is no opening. Add a column travel, angle, lift or area_ratio.")
    _loss(test, findings)


_EXTRAS = ("flow", "pressure_drop", "velocity", "reynolds", "incompressible_loss", "isothermal_loss")
FITTING = TestKind(
    "Loss of a fitting",
    (LOSS_METHOD, "It includes the friction of the pipe between the taps, and is averaged over the readings."),
    _loss,
    needs=("loss_coefficient",),
    extras=_EXTRAS,
    headline=("loss_coefficient",),
    keys=("fluid", "meter", "loss"),
)
VALVE = TestKind(
    "Loss of a valve at each opening",
    (LOSS_METHOD, "It includes the friction of the pipe between the taps, and is averaged at each opening."),
    _valve,
    needs=("loss_coefficient",),
    extras=(*OPENINGS, *_EXTRAS),
    headline=("loss_coefficient",),
    keys=("fluid", "meter", "loss"),
    by_opening=True,
)
