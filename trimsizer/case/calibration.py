"""The keys of a calibration file. A stored result's case holds them in place of the file's name."""

from typing import Annotated, Any

from pydantic import Field, create_model

from trimsizer.case.fields import OneOf, Percentage, Plain, Section, Text
from trimsizer_solvers.orifice.calibration import QUANTITIES, Calibration
from trimsizer_solvers.orifice.coefficients import MEANINGS, Coefficients

CALIBRATION_FORMAT = 1

Bound = Annotated[float, Plain(0, 1e12)]
_COEFFICIENTS: dict[str, Any] = {
    name: (Annotated[float, Plain(least, most)], Field(getattr(Coefficients(), name), description=words))
    for name, (least, most, words) in MEANINGS.items()
}
_RANGES: dict[str, Any] = {
    name: (tuple[Bound, Bound] | None, Field(None, description=f"Least and most {quantity.words}"))
    for name, quantity in QUANTITIES.items()
}
CoefficientsSection: Any = create_model("CoefficientsSection", __base__=Section, **_COEFFICIENTS)
RangesSection: Any = create_model("RangesSection", __base__=Section, **_RANGES)


class CalibrationSection(Section):
    format: Annotated[int, Plain(1, CALIBRATION_FORMAT, whole=True)] = CALIBRATION_FORMAT
    source: Text = Field(description="What it was fitted to")
    flow_error: Annotated[float, Percentage(0.9)] = Field(description="The error band in flow")
    mach_error: Annotated[float, Plain(0, 1)] = Field(description="The error band in a stage's Mach number")
    coefficients: CoefficientsSection
    ranges: RangesSection = Field(default_factory=RangesSection)
    layouts: tuple[Annotated[str, OneOf(("inward", "outward", "planar"))], ...] = ()

    def resolved(self) -> Calibration:
        ranges = {name: (min(ends), max(ends)) for name, ends in self.ranges if ends}
        coefficients = Coefficients(**dict(self.coefficients))
        return Calibration(self.source, coefficients, self.flow_error, self.mach_error, ranges, self.layouts)


def calibration_yaml(calibration: Calibration) -> str:
    quoted = calibration.source.replace("'", "''")
    lines = [
        "# Constants of trimsizer's 1-D model. To use them, name this file in a case as `calibration: FILE`.",
        f"format: {CALIBRATION_FORMAT}",
        f"source: '{quoted}'",
        f"flow_error: {100 * calibration.flow_error:g} %",
        f"mach_error: {calibration.mach_error:g}",
        "coefficients:",
        *(
            f"  {f'{name}: {value:g}':24}# {MEANINGS[name].words}"
            for name, value in calibration.coefficients._asdict().items()
        ),
        "ranges:",
        *(f"  {name}: [{least:g}, {most:g}]" for name, (least, most) in calibration.ranges.items()),
        f"layouts: [{', '.join(calibration.layouts)}]",
    ]
    return "\n".join(lines) + "\n"
