"""The body that holds a trim: its size, its pressure class, and the force on its plug."""

from trimsizer.case.materials import BODY_MATERIALS
from trimsizer.case.model import Case
from trimsizer.case.nominal import INCH
from trimsizer.design import BodyFitRecord
from trimsizer.results.draft import Draft
from trimsizer.results.pressure_class import add_ends, add_pressure_class
from trimsizer.results.suitability import add_body_material
from trimsizer.sizing.bodies import BODY_SIZES, Room, room, smallest_size
from trimsizer.sizing.evaluate import PipedValve
from trimsizer.sizing.shutoff import ShutOff

OUTLET_PER_SIZE = 1.05  # the bore of a pipe of standard weight, over its nominal size


def add_body(draft: Draft, valve: PipedValve) -> BodyFitRecord | None:
    """Choose or check the body. Restriction plates have no body, so only their flanges are checked."""
    case, given, trim = draft.case, draft.case.given.valve, valve.trim
    add_body_material(draft)
    pressure_class = add_pressure_class(draft)
    if trim.shape == "planar":
        return None
    cage_size = smallest_size(Room.needed_by(trim))
    wide = (size for size in BODY_SIZES if size * INCH * OUTLET_PER_SIZE >= valve.piping.outlet_diameter_m)
    outlet_size = next(wide, None)
    is_chosen = not (given.size or given.plug_diameter) and cage_size and outlet_size
    is_typical = given.size and not (given.plug_diameter and given.cage_diameter and given.stroke)
    assumed = _typical_dimensions(case) if is_typical else None
    draft.assumptions += filter(None, [assumed])
    size = max(cage_size or 0, outlet_size or 0) if is_chosen else given.size
    return BodyFitRecord(
        size_nps=size,
        size_is_given=bool(given.size),
        cage_size_nps=cage_size,
        pressure_class=pressure_class,
        class_is_given=bool(given.pressure_class),
        ends=add_ends(draft, pressure_class, size or (cage_size and outlet_size and max(cage_size, outlet_size))),
        material=case.body_material,
        rating_source=BODY_MATERIALS[case.body_material].rating_source(pressure_class),
        assumed=assumed,
        plug_force_n=ShutOff.of(case).drop * trim.cage_area,
    )


def _typical_dimensions(case: Case) -> str:
    given = case.given.valve
    titles = {"plug_diameter": "a plug", "cage_diameter": "a cage", "stroke": "a stroke"}
    missing = {key: size for key, size in room(given)._asdict().items() if not getattr(given, key)}
    sizes = ", ".join(f"{titles[key]} of up to {size * 1e3:.4g} mm" for key, size in missing.items())
    keys = ", ".join(f"valve.{key}" for key in missing)
    return (
        f"The NPS {given.size:g} body is assumed to have typical dimensions: {sizes}. Confirm them for the actual body"
        f" ({keys})."
    )
