"""A cage of concentric drilled sleeves, with a plug in its bore."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from trimsizer.design import Design, PointRecord
from trimsizer.report.design import words
from trimsizer.report.design.bore_treatment import bore_treatment
from trimsizer.report.design.trim_plots import trim_drawing
from trimsizer.report.drawings.assembly import assembly_drawing
from trimsizer.report.drawings.baffle import baffle_drawing
from trimsizer.report.drawings.ends import ends_drawing
from trimsizer.report.drawings.job import Job, has_inch_tools, model_name
from trimsizer.report.drawings.shapes import Drawing
from trimsizer.report.drawings.sleeve import sleeve_drawing
from trimsizer.report.kinds.base import MM, Kind
from trimsizer.report.kinds.cage.section import draw_cage_valve
from trimsizer.report.kinds.view import View
from trimsizer.report.layout.document import Content
from trimsizer.report.layout.svg import Frame, Svg
from trimsizer.report.layout.units import Unit, Units
from trimsizer_geometry import locating
from trimsizer_geometry.cad.light import LoosePlate, write_light_cage
from trimsizer_geometry.cad.solids import write_baffles, write_ends, write_sleeves
from trimsizer_geometry.cad.unrolled import Hole, unrolled_holes
from trimsizer_geometry.trim import leading_period


class Cage(Kind):
    models_holes = True

    def arrangement(self) -> str:
        return f"concentric sleeves; {words.flow_direction(self.record)}; {self._drilling()}"

    def title(self, rating: str) -> str:
        return f"{super().title(rating)}; {self._characteristic()}; {words.flow_direction(self.record)}"

    def data_sheet_values(self, design: Design, units: Units) -> dict[str, str]:
        length = units.length.of
        values = {
            "trim.shape": "drilled cage",
            "trim.direction": words.flow_direction(self.record),
            "trim.characteristic": self._characteristic(),
            "valve.plug_diameter": f"{length(self.record.inner_diameter_m)} (the cage bore)",
            "valve.cage_diameter": length(self.record.outer_diameter_m),
            "valve.stroke": length(self.trim.stroke),
        }
        if design.cage:
            values["valve.cage_diameter"] = length(design.cage.end_diameter_m)
            values["valve.cage_height"] = length(design.cage.height_m)
        treatment = bore_treatment(design)
        if design.material and treatment:
            values["trim.material"] = f"{design.material.grade}; bore {treatment.name}"
        return values

    def travel_remarks(self, units: Units) -> list[str]:
        trim, length = self.trim, units.length.of
        hole = trim.bores[trim.stage_at_plug]
        uncovering = min(hole + min(trim.axial_stagger, hole), trim.row_pitch)
        remarks = [
            f"The plug crosses {words.count(trim.rows, 'row')}, and uncovers holes for {length(uncovering)} of every"
            f" {length(trim.row_pitch)} of travel."
        ]
        if trim.axial_stagger:
            remarks.append(
                f"In the innermost sleeve, one hole in {leading_period(trim.stages)} opens"
                f" {length(trim.axial_stagger)} ahead of the rest of its row."
            )
        if trim.ring_positions:
            remarks.append("The curve is for the trim with its baffles.")
        return remarks

    def draw_section(self, svg: Svg, frame: Frame, design: Design, point: PointRecord, units: Units) -> View:
        return draw_cage_valve(svg, frame, design, point, units)

    def section_remarks(self) -> list[str]:
        return ["Baffles are orange."] if self.trim.ring_positions else []

    def pattern_picture(self, length: Unit) -> Callable[[], str]:
        return partial(trim_drawing, self.trim, length, "Section across the axis")

    def view_3d(self) -> dict[str, Any]:
        remarks = ["Baffles are not drawn."] if self.trim.stages > 1 else []
        controls = {"title": "The cage", "painter": "paintSleeves", "opener": "Cut away"}
        return controls | self._stages_3d(self._sleeve_3d, *remarks)

    def holes(self, stage: int, design: Design) -> Iterator[Hole]:
        return unrolled_holes(self.trim, stage, self._as_made(design).band_start)

    def drawings(self, job: Job) -> list[Drawing]:
        is_inch, length = has_inch_tools(job.design), job.figures.length
        loose_parts = []
        for number, plate in enumerate(job.design.downstream_plates, 1):
            diameter = locating.plate_rim(plate.geometry().trim, is_inch).outer_diameter
            size = f"Ø{length(diameter)} × {length(plate.thickness_m)}"
            loose_parts.append((f"D{number}", "1", "Plate after the valve, loose", size, job.number(f"D{number}")))
        cage, stages = self._as_made(job.design), range(self.trim.stages)
        drawings = [
            assembly_drawing(job, cage, loose_parts),
            *(sleeve_drawing(job, cage, stage) for stage in stages),
            *(baffle_drawing(job, cage, gap) for gap in stages[:-1]),
        ]
        if cage.ends and not cage.is_one_piece:
            drawings.append(ends_drawing(job, cage))
        return drawings

    def step_files(self, design: Design) -> dict[str, Content]:
        cage = self._as_made(design)
        files: dict[str, Content] = {"trim.step": partial(write_sleeves, cage, model_name(design))}
        if cage.baffle_spans:
            files["rings.step"] = partial(write_baffles, cage)
        if cage.ends and not cage.is_one_piece:
            files["ends.step"] = partial(write_ends, cage)
        return files

    def light_step_files(self, design: Design) -> dict[str, Content]:
        is_inch = has_inch_tools(design)
        plates = []
        for plate in design.downstream_plates:
            assert plate.position_m is not None
            rim = locating.plate_rim(plate.geometry().trim, is_inch)
            plates.append(LoosePlate(rim.outer_diameter, plate.thickness_m, plate.position_m))
        cage = self._as_made(design)
        return {"trim_light.step": partial(write_light_cage, cage, plates, model_name(design))}

    def _as_made(self, design: Design) -> locating.Cage:
        ends = design.cage.geometry() if design.cage else None
        return locating.located_cage(self.trim, has_inch_tools(design), ends)

    def _sleeve_3d(self, stage: int, has_holes: bool) -> dict[str, Any]:
        """Each hole is an angle and a height."""
        trim = self.trim
        inner, outer = trim.sleeve_diameters(stage)
        centres = trim.hole_centres(stage) if has_holes else ()
        first_row = trim.row_position(0)
        holes = [(round(angle, 4), round(MM * (first_row + along), 2)) for angle, along in centres]
        return {"inner": MM * inner / 2, "outer": MM * outer / 2, "holes": holes}

    def _diameters_words(self, length: Unit) -> str:
        return f"{super()._diameters_words(length)}, stroke {length.of(self.trim.stroke)}"

    def _characteristic(self) -> str:
        if self.record.is_fitted:
            return words.modified_characteristic(self.trim.share_at(0.5))
        if self.record.equal_percentage:
            return f"equal percentage, {self.record.equal_percentage:g} to 1"
        return "linear"

    def _drilling(self) -> str:
        """If all the holes of a row open together, the characteristic has a step for each row."""
        rows = words.count(self.record.rows, "staggered row" if self.trim.axial_stagger else "step")
        return f"{self._characteristic()}, in {rows}"
