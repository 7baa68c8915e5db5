"""The 1-D model's fitted constants, their accuracy, and the range over which they were fitted."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from trimsizer_geometry import Trim
from trimsizer_solvers.network.body_error import BodyError
from trimsizer_solvers.network.coefficients import FITTED_BODY, Body
from trimsizer_solvers.orifice.coefficients import SHIPPED_FILE, Coefficients
from trimsizer_solvers.protocol import Conditions

COVERAGE = 0.95  # fraction of the cells that lie within the stated accuracy


class Quantity(NamedTuple):
    words: str
    slack: float = 1.1  # factor by which a value may lie outside the fitted range without a warning


QUANTITIES = {
    "stages": Quantity("stage count", 1.0),
    "bore_ratio": Quantity("square root of the hole-area ratio of successive stages"),
    "hole_length": Quantity("wall thickness / hole diameter"),
    "gap": Quantity("gap / upstream hole diameter"),
    "rounding": Quantity("inlet radius / hole diameter"),
    "curvature": Quantity("(wall + gap) / cage bore"),
    "pitch": Quantity("hole pitch / last-stage hole diameter"),
    "row_pitch": Quantity("row pitch / last-stage hole diameter"),
    "thinning": Quantity("last-stage hole count / a stage's hole count"),
    "gamma": Quantity("γ", 1.03),
    "reynolds": Quantity("Reynolds number", 2.0),
    "pressure_ratio": Quantity("pressure ratio", 1.03),
}


def measured(trim: Trim, conditions: Conditions, gamma: float, reynolds: Sequence[float]) -> dict[str, Sequence[float]]:
    """Return a cell's values of each of QUANTITIES."""
    bores, stages = trim.bores, range(trim.stages)
    return {
        "stages": [trim.stages],
        "bore_ratio": [math.sqrt(area / after) for area, after in pairwise(map(trim.cell_hole_area, stages))],
        "hole_length": [trim.wall_of(stage) / bores[stage] for stage in stages],
        "gap": [trim.gap_after(stage) / bores[stage] for stage in stages[:-1]],
        "rounding": [trim.edge_ratio(stage) for stage in stages],
        "curvature": [trim.curvature],
        "pitch": [trim.pitch_at(trim.sleeve_diameters(trim.stages - 1)[0]) / trim.last_bore],
        "row_pitch": [trim.row_pitch / trim.last_bore],
        "thinning": [trim.thinning_of(stage) for stage in stages],
        "gamma": [gamma],
        "reynolds": reynolds,
        "pressure_ratio": [conditions.inlet_pressure / conditions.outlet_pressure],
    }


def _fraction(per_cent: str) -> float:
    return round(float(per_cent.removesuffix("%")) / 100, 9)


@dataclass(frozen=True)
class BodyCalibration:
    """The body's constants, and the errors that the body adds to those of the periodic cell."""

    source: str
    coefficients: Body
    flow_error: float  # ± fraction
    mach_error: float  # a fraction of the last stage's speeds, where the collector has an even pressure
    outlet_error: float  # a fraction of the Mach number in the outlet
    collector_error: float = SHIPPED_FILE["body"]["collector_error"]  # these three are as in `BodyError`
    cross_flow_error: float = SHIPPED_FILE["body"]["cross_flow_error"]
    sparse_error: float = SHIPPED_FILE["body"]["sparse_error"]

    @property
    def of_speeds(self) -> BodyError:
        return BodyError(self.mach_error, self.collector_error, self.cross_flow_error, self.sparse_error)


_BODY = SHIPPED_FILE["body"]
SHIPPED_BODY = BodyCalibration(
    _BODY["source"], FITTED_BODY, _fraction(_BODY["flow_error"]), _BODY["mach_error"], _fraction(_BODY["outlet_error"])
)


@dataclass(frozen=True)
class Calibration:
    source: str  # describes the data that it was fitted to
    coefficients: Coefficients
    flow_error: float  # ± fraction
    mach_error: float  # of a stage that is not choked
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by the keys of QUANTITIES
    layouts: Sequence[str] = ()  # as `Trim.layout` gives them
    choking_error: float = SHIPPED_FILE["choking_error"]  # how far the choking ratio of a fast stage may read low
    jet_persistence: float = SHIPPED_FILE["jet_persistence"]  # gain in the last jets' speed per unit of `excess_speed`
    body: BodyCalibration = SHIPPED_BODY
    measurement_error: float = _fraction(SHIPPED_FILE["measurement_error"])  # in a well-rounded hole's flow
    # the same for sharp and chamfered holes
    sharp_measurement_error: float = _fraction(SHIPPED_FILE["sharp_measurement_error"])

    def error_against_measurement(self, trim: Trim) -> float:
        return self.sharp_measurement_error if trim.is_sharp else self.measurement_error

    def departures(self, trim: Trim, values: Mapping[str, Sequence[float]]) -> Iterator[str]:
        """Yield a phrase for each way in which a cell lies outside the calibrated range."""
        for key, (lowest, highest) in self.ranges.items():
            words, slack = QUANTITIES[key]
            if beyond := [value for value in values[key] if not lowest / slack <= value <= highest * slack]:
                worst = max(beyond) if max(beyond) > highest else min(beyond)
                yield f"{words} {worst:.3g} (covered: {lowest:.3g} to {highest:.3g})"
        if self.layouts and trim.layout not in self.layouts:
            yield f"{trim.layout} flow (covered: {', '.join(self.layouts)})"


SHIPPED = Calibration(
    source=SHIPPED_FILE["source"],
    coefficients=Coefficients(),
    flow_error=_fraction(SHIPPED_FILE["flow_error"]),
    mach_error=SHIPPED_FILE["mach_error"],
    ranges={name: (float(lowest), float(highest)) for name, (lowest, highest) in SHIPPED_FILE["ranges"].items()},
    layouts=tuple(SHIPPED_FILE["layouts"]),
)
