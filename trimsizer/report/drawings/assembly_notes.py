"""The notes of a cage's assembly drawing: what it fits, how it is built, and how it is finished."""

import math

from trimsizer.report.design.bore_treatment import bore_treatment
from trimsizer.report.design.headline import holds_at_shutoff
from trimsizer.report.drawings.job import Job
from trimsizer.report.drawings.materials import material_note, specification
from trimsizer.report.drawings.mating_parts import plug_positions
from trimsizer.report.drawings.sleeve import added_length_notes, form_tolerance, pilot_hole
from trimsizer.report.layout.units import SI, US
from trimsizer_geometry.cad.welding import FACE_STOCK, bore_stock, weld_depth
from trimsizer_geometry.locating import Cage
from trimsizer_geometry.valve import default_valve

WELD_NOTE = 6  # its number, to which the weld symbol refers
SETTING_CLEARANCE = 0.1e-3  # of the setting pin in the holes as drilled


def assembly_notes(job: Job, cage: Cage) -> list[str]:
    trim, figures = cage.trim, job.figures
    flow = "inward (flow to close)" if trim.direction == "inward" else "outward (flow to open)"
    closed, opened = map(figures.length, plug_positions(trim))
    notes = [
        f"Flow is {flow}. Datum A is the seat-end face, and B the cage bore. The plug's edge is {closed} from A when"
        f" closed and {opened} when open: a stroke of {figures.with_unit(trim.stroke)}. It does not seat at A.",
        f"{_rating(job, cage)} Parts in phantom are schematic, and are the valve maker's. Recesses"
        " centre the cage, and a retainer clamps it on gaskets that cover both end faces. THE CAGE IS NOT RATED FOR"
        " CLAMPING LOAD: the valve maker must check that, and thermal expansion.",
        material_note(job.design),
    ]
    return [*notes, *(_building_notes(job, cage) if cage.pins else ()), _galling_note(job)]


def _building_notes(job: Job, cage: Cage) -> list[str]:
    figures, material = job.figures, specification(job.design)
    has_loose = cage.baffle_spans and not all(map(cage.has_lands, range(len(cage.pins))))
    heat, last = "250 °F" if figures.is_inch else "120 °C", max(cage.pins, key=lambda pin: pin.floor)
    pin_material = "of the sleeves' alloy" if job.design.requirements else "stainless steel A2 or A4"
    setting_pin = min(map(pilot_hole, cage.pins)) - SETTING_CLEARANCE
    first = "Fix the loose baffles first. " if has_loose else ""
    return [
        f"{first}Build outwards on a flat plate, seat ends down, one gap at"
        f" a time. Fit ring E from the seat end. Warm the next sleeve to {heat}, slide it on with the 0° lines aligned,"
        f" and fit ring F. As it cools, and while it still turns, pass a Ø{figures.length(setting_pin)} setting pin"
        " through it and F into the blind hole: this sets the stagger of the holes. Once it is cold, tack both rings"
        " flush with the sleeves' ends.",
        "Remove the setting pin, and ream that gap's three holes together to H7, no deeper than the blind hole. Press"
        f" the pin ({pin_material}) home, below the outer face, before fitting the next sleeve.",
        "Seal weld each end ring to both its sleeves: square butt, no chamfer, laser or TIG without filler, fused at"
        f" least {figures.with_unit(weld_depth(cage))} below the finished face. Plug weld over pin"
        f" P{cage.pins.index(last) + 1} with {material.filler}, and dress flush. Qualify the procedure on a sectioned"
        f" sample. {material.after_welding} The strength of the baffles, pins and welds has not been calculated.",
        f"After welding, finish the faces ({figures.length(FACE_STOCK)} stock each) and the bore"
        f" ({figures.length(bore_stock(cage))} stock on diameter). In the same set-up, turn"
        f" the stock off both ends of the outside diameter, true to B within"
        f" {form_tolerance(figures, cage.trim.outer_diameter)}."
        f" {_bore_edges(cage)} Inspect all welds visually and by dye penetrant (ISO 3452-1): no cracks, linear"
        " indications or open pores.",
        *added_length_notes(figures, cage),
    ]


def _rating(job: Job, cage: Cage) -> str:
    """What the designer of the body has to provide."""
    design, figures = job.design, job.figures
    assert design.piping
    gallery = default_valve(cage.trim, design.piping.outlet_diameter_m, design.piping.pipe_inner_diameter_m).annulus
    across = figures.with_unit(math.ceil((cage.trim.outer_diameter + 2 * gallery) * 1e3) / 1e3)
    sentence = f"The flow is rated in an axial-flow body, whose gallery round the cage is {across} across."
    if not design.material:
        return sentence
    drop = (US if figures.is_inch else SI).drop.of(design.material.shutoff_drop_pa)
    if not holds_at_shutoff(design):
        return f"{sentence} THE CAGE IS TOO WEAK FOR ITS SHUT-OFF DROP OF {drop}."
    return f"{sentence} Strength is checked for {drop} across the whole cage; each outer sleeve takes only its share."


def _bore_edges(cage: Cage) -> str:
    if cage.trim.direction == "inward" or cage.trim.inlet_name == "sharp":
        return "Deburr the holes in the bore, leaving them sharp, and flush out."
    return (
        "The inlets of S1 were sunk to allow for the boring, and need no recutting. Gauge them again, as its own"
        " sheet says, once the bore is finished and treated. Recut only if they fail. Flush out."
    )


def _galling_note(job: Job) -> str:
    if job.design.material and job.design.material.name == "Monel 400":
        return "To prevent galling, the valve maker is to make the plug of the harder Monel K-500. The bore is bare."
    plug = "The valve maker is to hard-face the plug's guiding surfaces with cobalt alloy 6"
    if treatment := bore_treatment(job.design):
        return f"Last, to prevent galling, {treatment.instruction}. {plug}."
    return f"{plug}, since this alloy galls against itself. The bore is left untreated."
