"""Mach numbers, choking and kinetic energy, in every row."""

from collections.abc import Iterator

from trimsizer.sizing.constraints.base import Constraint, Value
from trimsizer.sizing.evaluate import DutyFlow, Evaluation, body_error_weights
from trimsizer_geometry.trim import cell_hole_area
from trimsizer_noise.expander import MAX_PIPE_MACH
from trimsizer_solvers.network import ValveFlow
from trimsizer_solvers.orifice.compressible import mach_at_static, velocity

DEFAULT_KINETIC_ENERGY = 480e3  # Pa; Miller's criterion, taken second-hand; it is in no standard
# The minimum ratio of the jet speed leaving the cage bore to the mean speed at outlet pressure. It keeps a design
# within the fitted CFD sectors. Beyond them, the network would let a choking bore take the drop of whole stages.
BORE_CONTRACTION = 1.45
NEARLY_OPEN = 1.15  # a duty counts as nearly fully open if capacity is under this times the duty and its margin


def _travels(duty: DutyFlow, margin: float) -> tuple[ValveFlow, ...]:
    """The openings to check.

    A duty that needs nearly full travel is also checked fully open, so that its margin is usable.
    """
    return (duty.running, duty.opened) if 1 + duty.excess < NEARLY_OPEN * (1 + margin) else (duty.running,)


def _by_stage(found: Evaluation, name: str, margin: float) -> Iterator[tuple[float, float, str, int]]:
    """For each duty and stage: the highest value in any row, the weight of the body's uncertainty, the duty and the
    stage.
    """
    for duty in found.duties:
        travels = _travels(duty, margin)
        by_travel = (flow.highest(name) for flow in travels)
        weights = body_error_weights(travels[-1], found.valve.piping.outlet_diameter_m)
        for stage, (weight, *values) in enumerate(zip(weights, *by_travel, strict=True), 1):
            yield max(values), weight, duty.point.name, stage


def stage_mach(at_most: float, margin: float) -> Constraint:
    return Constraint(
        *("mach", "stage Mach number", "at most"),
        values=lambda found: (
            Value(found.error.fastest(mach, weight), at_most, point, stage)
            for mach, weight, point, stage in _by_stage(found, "mach", margin)
        ),
        explain=lambda _, mach: (
            f"The fastest row of stage {mach.stage} runs at Mach {mach.value:.3f}, over the limit of {at_most:g}."
        ),
        key="limits.mach",
    )


def _choking_ratios(found: Evaluation, margin: float) -> Iterator[Value]:
    for ratio, weight, point, stage in _by_stage(found, "choking_ratio", margin):
        yield Value(ratio * found.error.jet_factor(weight), 1.0, point, stage)


def jet_speed(margin: float) -> Constraint:
    """Choking, expressed as a ratio that varies smoothly, which the search needs."""
    return Constraint(
        *("choking_ratio", "choking", "at most"),
        values=lambda found: _choking_ratios(found, margin),
        explain=lambda _, ratio: (
            f"Stage {ratio.stage} chokes: the jets of its fastest row need {ratio.value:.3f} times their choking speed."
        ),
    )


def choked_stages(margin: float) -> Constraint:
    def values(found: Evaluation) -> Iterator[Value]:
        ratios = list(_choking_ratios(found, margin))
        for start in range(0, len(ratios), count := found.trim.stages):
            yield Value(sum(each.value > 1 for each in ratios[start : start + count]), 0, ratios[start].point)

    return Constraint("choked_stages", "choking", "at most", values, lambda *_: "", scale=1, searched=False)


def cage_mach(at_most: float, margin: float) -> Constraint:
    def mach(flow: ValveFlow, found: Evaluation) -> float:
        if found.trim.direction == "outward":
            return flow.bore_mach
        return max(flow.speeds.cage, BORE_CONTRACTION * flow.bore_mach) * (1 + found.error.outlet)

    return Constraint(
        *("cage_mach", "cage-bore Mach number", "at most"),
        values=lambda found: (
            Value(max(mach(flow, found) for flow in _travels(duty, margin)), at_most, duty.point.name)
            for duty in found.duties
        ),
        explain=lambda _, mach: (
            f"The gas reaches Mach {mach.value:.2f} at the open end of the cage bore, over the limit of {at_most:g}."
        ),
        key="limits.mach",
    )


def outlet_mach(at_most: float | None) -> Constraint:
    """Without a limit, the outlet must not choke."""
    return Constraint(
        *("outlet_mach", "outlet Mach number", "at most"),
        values=lambda found: (
            Value(duty.running.speeds.outlet * (1 + found.error.outlet), at_most or 1.0, duty.point.name)
            for duty in found.duties
        ),
        explain=lambda found, mach: (
            f"This flow needs Mach {mach.value:.2f} in the {found.valve.piping.outlet_diameter_m * 1e3:.4g} mm outlet,"
            + (f" over the limit of {at_most:g}." if at_most else " which chokes it.")
        ),
        key="limits.outlet_mach" if at_most else None,
        eased_by=("a better pipe",),
    )


def pipe_mach(enforced: bool) -> Constraint:
    """The upper end of the noise method's range, beyond which no noise limit can be shown to be met.

    The noise method gives the warning.
    """
    return Constraint(
        *("pipe_mach", "pipe Mach number", "at most"),
        values=lambda found: (Value(d.running.speeds.pipe, MAX_PIPE_MACH, d.point.name) for d in found.duties),
        explain=lambda *_: "",
        enforced=enforced,
        eased_by=("a better pipe",),
    )


def exit_energy(flow: ValveFlow, error: float = 0.0) -> float:
    """The exit kinetic energy ρV²/2 in the row with most flow: gas at outlet pressure filling the last holes, up to
    Mach 1.
    """
    pressure = flow.conditions.outlet_pressure
    gas, flux = flow.stream.at(pressure), (1 + error) * flow.highest_cell_flow / cell_hole_area(flow.trim.last_bore)
    return flux * velocity(min(mach_at_static(flux, pressure, gas), 1), gas) / 2


def kinetic_energy(at_most: float | None, enforced: bool) -> Constraint:
    limit = at_most or DEFAULT_KINETIC_ENERGY
    return Constraint(
        *("kinetic_energy", "exit kinetic energy", "at most"),
        values=lambda found: (
            Value(exit_energy(duty.running, found.error.flow), limit, duty.point.name) for duty in found.duties
        ),
        explain=lambda _, energy: (
            f"The jets leave the trim with a kinetic energy, ρV²/2, of {energy.value / 1e3:.0f} kPa, above the"
            f" {limit / 1e3:g} kPa"
            + (" limit." if at_most else " limit that is customary against vibration and erosion.")
        ),
        key="limits.kinetic_energy" if enforced else None,
        unit="Pa",
        enforced=enforced,
    )
