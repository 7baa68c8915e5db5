"""The keys of a calibration file. A stored result's case holds them in place of the file's name."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, create_model, model_validator

from trimsizer.case.fields import OneOf, Percentage, Plain, Section, Text
from trimsizer.case.migration import migrated_calibration
from trimsizer.case.shapes import SHAPES
from trimsizer_solvers.calibration import QUANTITIES, SHIPPED, BodyCalibration, Calibration
from trimsizer_solvers.network.coefficients import BODY_MEANINGS, Body, BodyCoefficients
from trimsizer_solvers.orifice.coefficients import MEANINGS, Coefficients, Meaning

CALIBRATION_FORMAT = 1
LAYOUTS = tuple(layout for shape in SHAPES.values() for layout in shape.layouts)

Bound = Annotated[float, Plain(0, 1e12)]
_RANGES: dict[str, Any] = {
    name: (tuple[Bound, Bound] | None, Field(None, description=f"Minimum and maximum {quantity.words}"))
    for name, quantity in QUANTITIES.items()
}
RangesSection: Any = create_model("RangesSection", __base__=Section, **_RANGES)


def _section(title: str, meanings: Mapping[str, Meaning], shipped: Mapping[str, float]) -> Any:
    keys: dict[str, Any] = {
        name: (Annotated[float, Plain(least, most)], Field(shipped[name], description=words))
        for name, (least, most, words) in meanings.items()
    }
    return create_model(title, __base__=Section, **keys)


CoefficientsSection: Any = _section("CoefficientsSection", MEANINGS, SHIPPED.coefficients._asdict())
InwardSection: Any = _section("InwardSection", BODY_MEANINGS, SHIPPED.body.coefficients.inward._asdict())
OutwardSection: Any = _section("OutwardSection", BODY_MEANINGS, SHIPPED.body.coefficients.outward._asdict())


class BodySection(Section):
    source: Text = Field(description="What the body's constants were fitted to")
    flow_error: Annotated[float, Percentage(0.9)] = Field(description="The error that the body adds in flow")
    mach_error: Annotated[float, Plain(0, 1)] = Field(description="The error that the body adds in a row's Mach number")
    outlet_error: Annotated[float, Percentage(0.9)] = Field(description="The error in the outlet's Mach number")
    collector_error: Annotated[float, Plain(0, 10)] = Field(
        SHIPPED.body.collector_error, description="The growth of that in a row's Mach number with an uneven collector"
    )
    cross_flow_error: Annotated[float, Plain(0, 10)] = Field(
        SHIPPED.body.cross_flow_error, description="The error in the first stages' speeds, per unit of cross-flow"
    )
    sparse_error: Annotated[float, Plain(0, 10)] = Field(
        SHIPPED.body.sparse_error, description="The error in a stage's speeds after a sleeve with fewer holes"
    )
    inward: InwardSection
    outward: OutwardSection

    def resolved(self) -> BodyCalibration:
        coefficients = Body(BodyCoefficients(**dict(self.inward)), BodyCoefficients(**dict(self.outward)))
        errors = self.flow_error, self.mach_error, self.outlet_error, self.collector_error, self.cross_flow_error
        return BodyCalibration(self.source, coefficients, *errors, self.sparse_error)


class CalibrationSection(Section):
    format: Annotated[int, Plain(1, CALIBRATION_FORMAT, whole=True)] = CALIBRATION_FORMAT
    source: Text = Field(description="What it was fitted to")
    flow_error: Annotated[float, Percentage(0.9)] = Field(description="The model's uncertainty in flow")
    mach_error: Annotated[float, Plain(0, 1)] = Field(description="The model's uncertainty in a stage's Mach number")
    coefficients: CoefficientsSection
    ranges: RangesSection = Field(default_factory=RangesSection)
    layouts: tuple[Annotated[str, OneOf(LAYOUTS)], ...] = ()
    choking_error: Annotated[float, Plain(0, 0.9)] | None = Field(
        None, description="How much nearer to choking a fast stage may be than modelled; the shipped figure if left out"
    )
    jet_persistence: Annotated[float, Plain(0, 1)] | None = Field(
        None,
        description=(
            "How much of the speed of faster upstream jets carries over to the last stage; the shipped figure if left"
            " out"
        ),
    )
    measurement_error: Annotated[float, Percentage(0.9)] | None = Field(
        None, description="The error in a rounded hole's flow against measurement; the shipped figure if left out"
    )
    sharp_measurement_error: Annotated[float, Percentage(0.9)] | None = Field(
        None, description="The same for a sharp or chamfered hole"
    )
    body: BodySection | None = Field(None, description="The body's constants; the shipped ones if left out")

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, stored: Any) -> Any:
        return migrated_calibration(stored)

    def resolved(self) -> Calibration:
        ranges = {name: (min(ends), max(ends)) for name, ends in self.ranges if ends}
        coefficients = Coefficients(**dict(self.coefficients))
        optional = "choking_error", "jet_persistence", "measurement_error", "sharp_measurement_error"
        return Calibration(
            *(self.source, coefficients, self.flow_error, self.mach_error, ranges, self.layouts),
            body=self.body.resolved() if self.body else SHIPPED.body,
            **{key: getattr(self, key) for key in optional if getattr(self, key) is not None},
        )


def calibration_yaml(calibration: Calibration) -> str:
    body = calibration.body
    of_body = [
        *_errors(body),
        f"outlet_error: {100 * body.outlet_error:g} %",
        f"collector_error: {body.collector_error:g}",
        f"cross_flow_error: {body.cross_flow_error:g}",
        f"sparse_error: {body.sparse_error:g}",
        *_constants("inward", body.coefficients.inward._asdict(), BODY_MEANINGS),
        *_constants("outward", body.coefficients.outward._asdict(), BODY_MEANINGS),
    ]
    lines = [
        "# Constants of trimsizer's 1-D model. To use them, name this file in a case as `calibration: FILE`.",
        f"format: {CALIBRATION_FORMAT}",
        *_errors(calibration),
        *_constants("coefficients", calibration.coefficients._asdict(), MEANINGS),
        "ranges:",
        *(f"  {name}: [{least:g}, {most:g}]" for name, (least, most) in calibration.ranges.items()),
        f"layouts: [{', '.join(calibration.layouts)}]",
        f"choking_error: {calibration.choking_error:g}",
        f"jet_persistence: {calibration.jet_persistence:g}",
        f"measurement_error: {100 * calibration.measurement_error:g} %",
        f"sharp_measurement_error: {100 * calibration.sharp_measurement_error:g} %",
        "body:",
        *(f"  {line}" for line in of_body),
    ]
    return "\n".join(lines) + "\n"


def _errors(part: Calibration | BodyCalibration) -> list[str]:
    quoted = part.source.replace("'", "''")
    return [f"source: '{quoted}'", f"flow_error: {100 * part.flow_error:g} %", f"mach_error: {part.mach_error:g}"]


def _constants(key: str, values: Mapping[str, float], meanings: Mapping[str, Meaning]) -> list[str]:
    lines = (f"  {f'{name}: {value:g}':27} # {meanings[name].words}" for name, value in values.items())
    return [f"{key}:", *lines]
