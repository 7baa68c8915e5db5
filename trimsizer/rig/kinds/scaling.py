"""Fit a valve family's power law, and scale it to sizes that were not tested."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from trimsizer.case.faults import Fault
from trimsizer.rig.findings import Findings, Measured, Row
from trimsizer.rig.fitting import Fit, TooFewError, linear_fit, mean, rms
from trimsizer.rig.formulas import circle
from trimsizer.rig.model import Series
from trimsizer.rig.settings import ScalingSection
from trimsizer.rig.values import Value, exp, log, nominal

MM = 1e-3
NOTABLE_MISS = 0.1  # of a scaled loss coefficient, where that size was measured


def power_law(losses: Sequence[Value], diameters: Sequence[Value], lifts: Sequence[Value]) -> Fit:
    """ln K, c and d of ξ = K D^c h^d, with D and h in mm (Knežević, 1999). Readings that follow ξ = D²/h exactly:

    >>> power_law([100.0, 50.0, 400.0], [0.01, 0.01, 0.02], [0.001, 0.002, 0.001]).best[1:].round(6).tolist()
    [2.0, -1.0]
    """
    terms = ([log(length / MM) for length in column] for column in (diameters, lifts))
    return linear_fit([log(loss) for loss in losses], [1.0] * len(losses), *terms)


def law_at(fit: Fit, diameter: float, lift: Value) -> Value:
    level, c, d = fit.best
    return np.exp(level) * (diameter / MM) ** c * (lift / MM) ** d


def _same(length: float) -> float:
    return float(f"{length:.12g}")


def _nominal_lifts(scaling: ScalingSection, series: Series, findings: Findings) -> dict[float, float]:
    """Return each diameter's nominal lift: as given, or A/(π Dm). Raises CaseError."""
    lifts, faults = {}, []
    for index, size in enumerate(scaling.sizes):
        if _same(size.diameter) in lifts:
            faults.append(Fault(("scaling", "sizes", index), "repeats a diameter. Give each once."))
        elif size.nominal_lift and not (size.area or size.seat_diameter):
            lifts[_same(size.diameter)] = size.nominal_lift
        elif size.area and size.seat_diameter and not size.nominal_lift:
            lifts[_same(size.diameter)] = size.area / (math.pi * size.seat_diameter)
        else:
            faults.append(Fault(("scaling", "sizes", index), "needs either nominal_lift, or area with seat_diameter."))
    tested = [size.key["diameter"] for size in series.split_by(["diameter"])]
    if _same(scaling.reference) not in tested:
        sizes = ", ".join(f"{float(size) / MM:g} mm" for size in tested)
        faults.append(Fault(("scaling", "reference"), f"was not tested in {series.place}. Choose from {sizes}."))
    elif _same(scaling.reference) not in lifts and not faults:
        faults.append(Fault(("scaling", "sizes"), "must include the reference valve, with its nominal lift."))
    if bool(scaling.flow) != bool(scaling.density):
        faults.append(Fault(("scaling",), "needs both flow and density for a pressure drop. Give both, or neither."))
    if faults:
        raise findings.test.origin.error(faults)
    return lifts


def scale_family(series: Series, fit: Fit, findings: Findings) -> None:
    scaling = findings.test.settings.scaling
    assert scaling is not None
    nominal_lifts, reference = _nominal_lifts(scaling, series, findings), _same(scaling.reference)
    measured = {
        (float(cell.key["diameter"]), float(cell.key["lift"])): nominal(mean(cell["loss_coefficient"]))
        for cell in series.split_by(["diameter", "lift"])
    }
    tested = sorted(lift for diameter, lift in measured if diameter == reference)
    level, c, d = fit.parameters
    scaled, misses = {}, []
    for diameter, nominal_lift in nominal_lifts.items():
        for lift in map(_same, scaling.lifts or tested):
            reference_lift = lift * nominal_lifts[reference] / nominal_lift
            loss = exp(level + c * math.log(reference / MM) + d * math.log(reference_lift / MM))
            scaled[diameter, lift] = nominal(loss)
            miss = nominal(loss) / measured[diameter, lift] - 1 if (diameter, lift) in measured else None
            if miss and diameter != reference:
                misses.append((abs(miss), diameter))
            row: Row = {
                "diameter": diameter,
                "lift": lift,
                "reference_lift": reference_lift,
                "extrapolated": not tested[0] <= _same(reference_lift) <= tested[-1],
                "loss_coefficient": Measured(loss),
                "over_measured": miss,
            }
            if scaling.flow and scaling.density:
                velocity = scaling.flow / circle(diameter)
                row = {**row, "pressure_drop": Measured(loss * scaling.density / 2 * velocity**2)}
            findings.add_row("scaled", "Sizes scaled from the reference valve", {**series.key, **row})
    if misses and max(misses)[0] > NOTABLE_MISS:
        miss, diameter = max(misses)
        findings.warn(
            series,
            f"Scaling misses the measured {diameter / MM:g} mm valve by up to {100 * miss:.0f} %, so the valves are "
            "not geometrically similar. The confidence intervals of the scaled values do not include this error.",
        )
    for basis, points in (("scaled", scaled), ("measured where tested", scaled | measured)):
        with suppress(TooFewError):  # one size or one lift has no law
            law = power_law(list(points.values()), *zip(*points, strict=True))
            row = {
                **series.key,
                "basis": basis,
                "factor": math.exp(law.best[0]),
                "diameter_exponent": law.best[1],
                "lift_exponent": law.best[2],
                "rms_error": rms(np.expm1(law.residuals)),
            }
            findings.add_row("family_laws", "The law of the whole family", row)
