"""The shop's files of each format."""

import logging
from functools import partial

from trimsizer.design import Design
from trimsizer.report.design.csv_files import holes_csv, plate_holes_csv
from trimsizer.report.drawings.figures import Figures
from trimsizer.report.drawings.job import has_inch_tools, misses_limits
from trimsizer.report.layout.document import Content, deferred
from trimsizer.report.layout.units import SI, Units
from trimsizer_geometry.locating import located_cage, plate_rim

log = logging.getLogger("trimsizer")

# The most holes that a format is written for, and its bytes per hole.
MAX_HOLES = {"step": (20_000, 8000), "dxf": (200_000, 200)}


def excess_holes(design: Design, name: str) -> str | None:
    """Say how far the design is over the format's limit on holes, or return None if it is not."""
    if name not in MAX_HOLES:
        return None
    holes = design.trim.total_holes if design.trim else 0
    if name == "dxf":
        holes += sum(plate.holes for plate in design.downstream_plates)
    elif design.trim and design.trim.shape == "planar":
        return None  # flat plates are modelled without their holes
    limit, size = MAX_HOLES[name]
    if holes <= limit:
        return None
    return f"{holes:,} holes would make about {holes * size / 1e6:,.0f} MB, and the limit is {limit:,} holes"


def step_files(design: Design) -> dict[str, Content]:
    from trimsizer_geometry.cad.solids import write_baffles, write_sleeves

    if not (record := design.trim):
        return {}
    if record.shape == "planar":
        log.warning("There is no STEP for flat plates with their holes. The DXF files show them as they are.")
        return light_step_files(design)
    cage = located_cage(record.geometry(), has_inch_tools(design))
    files: dict[str, Content] = {"trim.step": partial(write_sleeves, cage, _model_name(design))}
    if cage.baffle_spans:
        files["rings.step"] = partial(write_baffles, cage)
    return files | light_step_files(design)


def light_step_files(design: Design) -> dict[str, Content]:
    """It is small whatever the number of holes. Rectangular plates have none."""
    from trimsizer_geometry.cad.light import LoosePlate, write_light_cage, write_light_stack

    if not design.trim:
        return {}
    trim, name, is_inch = design.trim.geometry(), _model_name(design), has_inch_tools(design)
    if trim.plate_diameter:
        return {"trim_light.step": partial(write_light_stack, trim, plate_rim(trim, is_inch), name)}
    if trim.shape == "planar":
        return {}
    plates = []
    for plate in design.downstream_plates:
        assert plate.position_m is not None
        rim = plate_rim(plate.geometry().trim, is_inch)
        plates.append(LoosePlate(rim.outer_diameter, plate.thickness_m, plate.position_m))
    return {"trim_light.step": partial(write_light_cage, located_cage(trim, is_inch), plates, name)}


def drawing_files(design: Design, units: Units) -> dict[str, Content]:
    from trimsizer.report.drawings.drawing_set import drawing_set
    from trimsizer.report.drawings.dxf import as_dxf
    from trimsizer.report.drawings.pdf import as_pdf

    figures = Figures(is_inch=units is not SI)
    if not (drawings := drawing_set(design, figures)):
        return {}
    labels = (str(design.case.get(key, "")) for key in ("tag", "customer", "project", "revision"))
    names = " ".join([design.name, design.verdict, *labels])
    files: dict[str, Content] = {
        "drawings.pdf": deferred(partial(as_pdf, drawings, figures, f"Drawings: {design.name}", names))
    }
    files |= {f"{drawing.name}.dxf": as_dxf(drawing, figures, names) for drawing in drawings}
    if design.trim:
        files["holes.csv"] = holes_csv(design.trim.geometry())
    if plates := design.downstream_plates:
        files["plate_holes.csv"] = plate_holes_csv([each.geometry().trim for each in plates])
    return files


def _model_name(design: Design) -> str:
    return "trim that misses its limits" if misses_limits(design) else "trim"
