"""The check that each length of pipe after the valve holds its pressure."""

import math

from trimsizer.case.materials import PIPE_STEELS, ZERO_CELSIUS
from trimsizer.design import PipeRecord
from trimsizer.rating.evaluation import Evaluation
from trimsizer.rating.pipe_wall import MILL_TOLERANCE
from trimsizer.rating.plates import pipe_lengths
from trimsizer.results.checks import Finding, at_most
from trimsizer.results.draft import Draft
from trimsizer.results.suitability import add_pipe_material


def add_pipe(draft: Draft, evaluation: Evaluation) -> PipeRecord:
    """The record and the check are of the length that has least wall to spare."""
    case = draft.case
    length = max(pipe_lengths(evaluation), key=lambda each: each.required_wall / each.wall)
    load, steel = length.load, PIPE_STEELS[case.pipe_material]
    check = at_most("pipe_wall", length.required_wall, length.wall + 1e-9, unit="m", title="required pipe wall")
    sentence = (
        f"The pipe after {length.after} has a wall of {length.wall * 1e3:.4g} mm. For {load.gauge_pressure / 1e5:.1f}"
        f" barg at {load.temperature - ZERO_CELSIUS:.0f} °C, ASME B31.3 requires"
        f" {math.ceil(length.required_wall * 1e4) / 10:g} mm in {case.pipe_material}. Give a heavier wall, or the"
        " pipe's own steel if it is stronger (pipe.material)."
    )
    draft.add_findings([Finding(check, sentence)])
    add_pipe_material(draft)
    draft.assumptions.append(
        f"The pipe after the valve is seamless {steel.grade}. Its wall is checked by ASME B31.3 for the pressure and"
        f" temperature of each duty, with a mill tolerance of {100 * MILL_TOLERANCE:g} % and a corrosion allowance of"
        f" {load.corrosion_allowance * 1e3:g} mm. If its outlet can be blocked, it needs a relief device or a rating"
        " for the inlet pressure."
    )
    return PipeRecord(
        material=case.pipe_material,
        grade=steel.grade,
        corrosion_allowance_m=load.corrosion_allowance,
        gauge_pressure_pa=load.gauge_pressure,
        temperature_k=load.temperature,
        required_wall_m=length.required_wall,
    )
