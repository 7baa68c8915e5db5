"""The one list of constraints. The search, the CFD loop, `rate`, `verify` and the report all read it."""

from trimsizer.case.model import Case
from trimsizer.sizing.constraints import envelope, flow, manufacture, noise, strength, velocity
from trimsizer.sizing.constraints.base import Constraint
from trimsizer.sizing.evaluate import ModelError
from trimsizer.sizing.shop import has_fine_holes

DEFAULT_MARGIN = 0.1  # so that the valve still controls at its largest duty
DEFAULT_TRAVEL = 0.1, 0.9


def has_plug(case: Case, sizing: bool) -> bool:
    """Whether the trim throttles. Round plates have no plug, and `size` makes all plates round."""
    trim = case.given.trim
    return not (trim.plate_diameter or (sizing and trim.shape == "planar"))


def flow_margin(case: Case, sizing: bool) -> float:
    margin = case.given.limits.margin
    return (DEFAULT_MARGIN if sizing and has_plug(case, sizing) else 0.0) if margin is None else margin


def travel_range(case: Case, sizing: bool, margin: float) -> tuple[float, float]:
    """The minimum and maximum travel. If the flow margin is below the default, the default maximum rises to match."""
    if not has_plug(case, sizing) or not (sizing or case.given.limits.travel):
        return 0.0, 1.0
    least, most = DEFAULT_TRAVEL
    return case.given.limits.travel or (least, most if margin >= DEFAULT_MARGIN else 1 / (1 + margin))


def sizing_error(case: Case) -> ModelError:
    multiple = case.given.limits.model_error
    return ModelError.of(case, 1.0 if multiple is None else multiple)


def constraints(case: Case, sizing: bool, margin: float | None = None) -> list[Constraint]:
    """All the constraints of a case. `sizing` is True for a trim that `size` chooses, and False for a given one."""
    limits, trim, valve = case.given.limits, case.given.trim, case.given.valve
    margin = flow_margin(case, sizing) if margin is None else margin
    has_sleeves, throttles = trim.shape == "cylindrical", has_plug(case, sizing)
    min_travel, max_travel = travel_range(case, sizing, margin)
    chooses_holes, chooses_walls = sizing and not has_fine_holes(case), sizing and trim.wall is None
    must_hold = chooses_walls or bool(limits.stress or trim.material or limits.shutoff_drop or valve.design_pressure)
    part = "sleeve" if has_sleeves else "plate"
    has_body = has_sleeves and (sizing or valve.size or valve.cage_diameter or valve.stroke)
    is_fixed = not throttles and limits.margin is None
    listed = [
        "max_stages" in limits.model_fields_set and envelope.stage_count(at_most=limits.max_stages),
        has_sleeves and envelope.area_ratio(),
        has_sleeves and limits.inner_diameter and envelope.cage_bore(at_most=limits.inner_diameter),
        *(envelope.body_fit(valve, enforced=sizing) if has_body else ()),
        flow.capacity(is_fixed),
        margin and flow.margin(at_least=margin),
        sizing and flow.oversize(1.0 if is_fixed else (1 + margin) / (1 - sizing_error(case).flow), max_travel),
        min_travel and flow.min_travel(at_least=min_travel),
        max_travel < 1 and flow.max_travel(at_most=max_travel),
        throttles and flow.open_rows(enforced=sizing or len(trim.bores or ()) > 1),
        velocity.stage_mach(at_most=limits.mach, margin=margin),
        velocity.jet_speed(margin),
        velocity.choked_stages(margin),
        has_sleeves and velocity.cage_mach(at_most=limits.mach, margin=margin),
        velocity.outlet_mach(at_most=limits.outlet_mach),
        velocity.pipe_mach(enforced=bool(limits.noise)),
        velocity.kinetic_energy(
            limits.kinetic_energy, enforced=bool(limits.kinetic_energy) or (sizing and has_sleeves)
        ),
        limits.noise and noise.level(at_most=limits.noise),
        noise.last_stage_load(enforced=sizing),
        noise.ligament(),
        strength.stress(f"{part} stress", bool(limits.stress), enforced=must_hold),
        has_sleeves and strength.collapse(enforced=must_hold),
        not must_hold and strength.yielding(f"{part} yield"),
        has_sleeves and not must_hold and strength.buckling(),
        manufacture.min_hole(limits.min_hole, enforced=chooses_holes if sizing else bool(limits.min_hole)),
        manufacture.hole_depth(
            limits.hole_depth, enforced=bool(limits.hole_depth) or (chooses_holes and chooses_walls)
        ),
        has_sleeves and manufacture.baffle_width(),
    ]
    return [each for each in listed if isinstance(each, Constraint)]
