"""The flow coefficient of a catalogue valve, by IEC 60534-2-1."""

from collections.abc import Iterator
from dataclasses import replace

from trimsizer.case import catalogue_valve
from trimsizer.case.duty_valve import DutyValve, valve_at
from trimsizer.case.faults import Fault
from trimsizer.case.loading import require
from trimsizer.case.model import Case, Point
from trimsizer.case.schema import ServiceSection
from trimsizer.catalogue.common import add_catalogue_plates, add_service_checks, warn_of_unchecked, warn_of_unused
from trimsizer.design import CapacityRecord, Design
from trimsizer.fluids.gas.noise_inputs import rated_cv
from trimsizer.results.checks import Finding, at_most
from trimsizer.results.downstream import plate_stages
from trimsizer.results.draft import Draft
from trimsizer.sizing.downstream.given import with_listed_plates
from trimsizer_noise import CV_PER_KV
from trimsizer_noise.non_turbulent import TURBULENT_REYNOLDS
from trimsizer_solvers.gas import IdealGas
from trimsizer_solvers.messages import Template

MAX_CV_PER_SIZE = 30 / 0.0254**2  # 30 for each square inch of nominal size; only line-of-sight valves have more
NEARLY_CHOKED = 0.005  # of the choked flow; within this, the rounding of a Cv decides the outlet pressure
CV_ROUNDING = 5e-4  # of a Cv that is printed to four figures
NOTABLE_DIFFERENCE = 1.01  # between the Cv by the two editions of the standard


def valve_cv(case: Case) -> Design:
    """The Cv that each flow needs; or, from the valve's Cv, the flow or the outlet pressure that a point leaves out."""
    require(case, "cv")
    case = with_listed_plates(case)
    draft = Draft("cv", case)
    warn_of_unchecked(draft, {"margin"} if rated_cv(case.given.valve) else set())
    warn_of_unused(draft, ("valve.stages", "valve.last_stage"))
    for point, service in zip(case.points, case.given.service, strict=True):
        try:
            _add_capacity(draft, point, service)
        except ValueError as error:
            raise case.origin.error([Fault(("valve", "outlet_diameter"), f"{error} Make it larger.")]) from None
    add_catalogue_plates(draft, case.given.pipe.inner_diameter or 0.0)
    add_service_checks(draft)
    reducers = catalogue_valve.reducers(case.given)
    fittings = "short concentric reducers" if reducers else "no fittings"
    draft.assumptions.append(
        f"The flow is calculated by IEC 60534-2-1 with {fittings} at the valve, and is corrected for viscosity where it"
        " is not turbulent."
    )
    if reducers and rated_cv(case.given.valve):
        draft.assumptions.append("FP and xTP are calculated at the valve's rated Cv.")
    return draft.finish(governing_point=max(draft.points, key=lambda point: point.cv or 0.0).name)


def _add_capacity(draft: Draft, point: Point, service: ServiceSection) -> None:
    given, p1, p2 = draft.case.given, point.conditions.inlet_pressure, point.conditions.outlet_pressure
    valve = valve_at(given, service, p1, point.stream.at(p1), point.gas.molar_mass)
    rated_flow = valve.rated_flow(p2) if valve.rated_cv else None
    flow = point.flow or rated_flow
    assert flow
    cv = valve.required_cv(flow, p2)
    capacity = valve.turbulent_steps(flow, p2)
    is_corrected = cv > valve.turbulent_cv(flow, p2)
    steps = CapacityRecord(
        pressure_drop_ratio=float(capacity.pressure_drop_ratio),
        choked_drop_ratio=float(capacity.choked_drop_ratio),
        choked=bool(capacity.pressure_drop_ratio >= capacity.choked_drop_ratio),
        expansion_factor=float(capacity.expansion_factor),
        piping_factor=float(capacity.piping_factor),
        xtp=float(capacity.xtp),
        rated_mass_flow_kg_s=rated_flow,
        reynolds=valve.viscous.reynolds(cv, flow) if is_corrected else None,
        reynolds_factor=valve.viscous.factor(cv, flow) if is_corrected else None,
    )
    is_found = point.outlet_is_found
    warnings = list(_viscosity_warnings(draft, point, service, valve, flow))
    if steps.choked and not is_found:
        warnings.append("The valve is choked: a lower outlet pressure would pass no more.")
    results = {"cv": cv, "kv": cv / CV_PER_KV, "xt": valve.xt, "capacity": steps, "outlet_is_found": is_found}
    draft.add_point(point, warnings, mass_flow_kg_s=flow, plates=plate_stages(point, flow), **results)
    _judge_size(draft, point, cv, valve.rated_cv)
    if valve.rated_cv and is_found:
        _judge_found_outlet(draft, point, valve)
    elif valve.rated_cv and point.flow:
        needed = valve.by_actual_volume().required_cv(flow, p2)
        draft.add_findings([_cv_finding(draft, point, needed, valve.rated_cv, "The duty")])


def _viscosity_warnings(
    draft: Draft, point: Point, service: ServiceSection, valve: DutyValve, flow: float
) -> Iterator[str]:
    given, p2 = draft.case.given, point.conditions.outlet_pressure
    turbulent, cv = valve.turbulent_cv(flow, p2), valve.required_cv(flow, p2)
    actual = valve.by_actual_volume()
    if actual.viscous.reynolds(turbulent, flow) >= TURBULENT_REYNOLDS:
        return
    cautious = actual.required_cv(flow, p2)
    sentences = [f"The flow is not fully turbulent, so the Cv is less certain. Turbulent flow needs {turbulent:.3g}."]
    if cautious > NOTABLE_DIFFERENCE * cv:
        sentences.append(
            f"The 1998 edition of IEC 60534-2-1 gives {cv:.3g}. With the actual volume flow in the Reynolds number, as"
            f" its 2011 edition has it, the duty needs {cautious:.3g}: select the valve for that."
        )
    assumed = []
    if not given.valve.fd:
        assumed.append(Template("an Fd of {:g}[ (valve.fd)]").format(valve.viscous.fd))
    if not (service.fl or given.valve.fl):
        assumed.append(Template("an FL of {:g}[ (valve.fl)]").format(valve.viscous.fl))
    if not given.valve.outlet_diameter:
        assumed.append(Template("a trim that is small for its body[ (valve.size)]").format())
    if isinstance(point.gas, IdealGas) and not given.gas.viscosity:
        assumed.append(Template("a viscosity of {:g} Pa s[ (gas.viscosity)]").format(valve.viscous.viscosity))
    if assumed:
        sentences.append("The correction assumes " + Template(", ").join(assumed) + ". Give the real figures.")
    yield Template(" ").join(sentences)


def _judge_size(draft: Draft, point: Point, cv: float, rated: float | None) -> None:
    """A body of a given size holds only so much Cv, unless its maker's rating shows otherwise."""
    size = draft.case.given.valve.outlet_diameter
    if not size or max(cv, rated or 0.0) <= MAX_CV_PER_SIZE * size**2:
        return
    unusual = Template("Cv {:.4g} is more than a {:g mm} valve usually has").format(max(cv, rated or 0.0), size)
    if rated:
        draft.warn(point.name, [unusual + ", and the method loses accuracy there."])
        return
    check = at_most("cv_for_size", cv, MAX_CV_PER_SIZE * size**2, point.name, title="flow coefficient for this size")
    remedy = Template("{}. Select a larger valve or, for a ball or butterfly valve, give its rated Cv[ (valve.cv)].")
    draft.add_findings([Finding(check, remedy.format(unusual))])


def _cv_finding(draft: Draft, point: Point, needed: float, rated: float, opening: str) -> Finding:
    margin = draft.case.given.limits.margin or 0.0
    needed *= 1 + margin
    needs = Template("{} needs Cv {:.4g}{}").format(opening, needed, " with its margin" if margin else "")
    remedy = Template("{}, and the valve has {:.4g}. Select a larger valve.").format(needs, rated)
    return Finding(at_most("cv", needed, rated, point.name, title="flow coefficient"), remedy)


def _judge_found_outlet(draft: Draft, point: Point, valve: DutyValve) -> None:
    """Check a duty whose outlet pressure was calculated. Once the valve chokes, no outlet pressure gives more flow."""
    rated, outlet = valve.rated_cv, point.units.pressure(point.conditions.outlet_pressure)
    assert point.flow and rated
    choking, cautious = valve.choking_pressure(), valve.by_actual_volume()
    most, needed = cautious.rated_flow(choking), cautious.required_cv(point.flow, choking)
    is_too_small = needed > rated * (1 + CV_ROUNDING)
    opening = "Even when choked, the duty"
    if is_too_small:
        opening = Template(
            "No outlet pressure gives this flow. The valve chokes at {}, and then passes {:.4g kg/s}, or {:.1%} of the"
            " duty. {}"
        ).format(point.units.pressure(choking), most, most / point.flow, opening)
    else:
        needed = min(needed, rated)
        found = Template("The outlet pressure that goes with this flow is {}.").format(outlet)
        draft.case = replace(draft.case, notes=(*draft.case.notes, draft.about(point.name, found)))
    if is_too_small or abs(point.flow / most - 1) <= NEARLY_CHOKED:
        warning = Template(
            "The valve is choked at this flow, so the outlet pressure is not unique: every pressure up to {} gives the"
            " same flow, to {:g} %. The downstream piping determines the actual pressure."
        ).format(outlet, 100 * NEARLY_CHOKED)
        draft.warn(point.name, [warning])
    draft.add_findings([_cv_finding(draft, point, needed, rated, opening)])
