"""What was chosen for the trim where the case does not specify it, and why."""

from collections.abc import Iterable, Iterator

from trimsizer.case.given_trim import DEFAULT_RANGEABILITY
from trimsizer.case.model import DEFAULT_MIN_FLOW, Case
from trimsizer.design import Choice
from trimsizer.sizing.constraints import flow_margin, has_plug, travel_range
from trimsizer.sizing.family import Family
from trimsizer.sizing.problem import DesignProblem
from trimsizer.sizing.shutoff import ShutOff
from trimsizer_geometry import Trim


def default_choices(case: Case, trim: Trim, sizing: bool) -> Iterator[Choice]:
    section, stages, is_planar = case.given.trim, range(trim.stages), trim.shape == "planar"
    default = "half the last stage's hole diameter, and at least 2 mm"
    if section.wall is None:
        reason = "each wall is as thick as its pressure drop requires"
        reason += "" if is_planar else "; the sleeve next to the plug takes the full shut-off drop"
        yield _choice("wall", map(trim.wall_of, stages), reason if sizing else default)
    if section.gap is None and trim.stages > 1:
        reason = (
            "five hole diameters, so that the jets can spread"
            if is_planar
            else "wide enough for each jet to turn, and at least 2 mm"
        )
        yield _choice("gap", map(trim.gap_after, stages[:-1]), reason if sizing else default)
    if trim.rangeability and section.rangeability is None:
        yield Choice(key="trim.rangeability", value=f"{DEFAULT_RANGEABILITY:g}", reason="a typical value for cages")
    if case.given.limits.shutoff_drop is None:
        inlet = "design pressure" if case.given.valve.design_pressure else "highest inlet pressure"
        reason = f"the {inlet} against a vented outlet"
        yield Choice(key="limits.shutoff_drop", value=f"{ShutOff.of(case).drop / 1e5:.4g} bar", reason=reason)
    if case.part_loads and case.given.downstream.min_flow is None:
        reason = "of each duty; plates take little pressure drop at a low flow, so the valve is checked there too"
        yield Choice(key="downstream.min_flow", value=f"{100 * DEFAULT_MIN_FLOW:g} %", reason=reason)


def sizing_choices(problem: DesignProblem, family: Family, trim: Trim) -> Iterator[Choice]:
    case, section = problem.case, problem.case.given.trim
    if section.direction == "auto" and not family.is_planar:
        yield Choice(
            key="trim.direction", value=trim.direction, reason="this flow direction gives the more economical trim"
        )
    if section.last_bore is None:
        is_default = trim.last_bore == problem.default_hole
        reason = (
            "the standard drill for a trim of this size"
            if is_default
            else "the most economical drill that meets the limits"
        )
        yield _choice("last_bore", [trim.last_bore], reason)
    if section.bore_step is None and trim.stages > 1:
        yield _choice("bore_step", [family.drill_step], f"the step of {section.drills or 'metric'} drills of this size")
    if trim.edges:
        yield _choice(
            "inlet_size", trim.edges, f"the standard tool sizes nearest to {trim.fillet_ratio:g} of each hole diameter"
        )
    if section.pitch is None:
        reason = f"in last-stage hole diameters: at least {family.min_pitch:.3g}, and more where there is room"
        yield Choice(key="trim.pitch", value=f"{trim.pitch:.3g}", reason=reason)
    if not (family.is_planar or section.rows):
        yield Choice(
            key="trim.rows", value=str(trim.rows), reason="this number gives the most economical cage within the limits"
        )
    if not (family.is_planar or section.row_pitch):
        reason = (
            "the rows fill the stroke"
            if case.given.valve.stroke
            else "leaves room for baffles that are wide enough to machine"
        )
        yield _choice("row_pitch", [trim.row_pitch], reason)
    yield from _limit_choices(case)


def _limit_choices(case: Case) -> Iterator[Choice]:
    limits, margin = case.given.limits, flow_margin(case, sizing=True)
    if limits.margin is None and margin:
        reason = "so that the valve still controls at its largest duty"
        yield Choice(key="limits.margin", value=f"{100 * margin:g} %", reason=reason)
    if limits.travel is None and has_plug(case, sizing=True):
        least, most = travel_range(case, True, margin)
        yield Choice(
            key="limits.travel", value=f"{100 * least:g} to {100 * most:.3g} %", reason="the normal control range"
        )


def _choice(key: str, lengths: Iterable[float], reason: str) -> Choice:
    sizes = [f"{length * 1e3:.4g} mm" for length in lengths]
    return Choice(key=f"trim.{key}", value=f"[{', '.join(sizes)}]" if len(set(sizes)) > 1 else sizes[0], reason=reason)
