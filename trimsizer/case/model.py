"""A case once it has been read and checked."""

from dataclasses import dataclass, field

from trimsizer.case.faults import Origin
from trimsizer.case.schema import CaseFile
from trimsizer_solvers.gas import Gas, Throttling
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.orifice.calibration import SHIPPED, Calibration
from trimsizer_solvers.protocol import Conditions


@dataclass(frozen=True)
class Point:
    """One operating point."""

    name: str
    conditions: Conditions
    gas: Gas
    stream: Throttling
    flow: float | None  # the duty, in kg/s
    flow_as_given: str | None  # with its reference state, unless it was given in kg/s

    def density(self, pressure: float) -> float:
        """Of the throttled gas, at rest."""
        return pressure / self.stream.at(pressure).flow_work


@dataclass(frozen=True)
class Case:
    """A checked case, in SI. Make one with `load_case`."""

    name: str
    points: tuple[Point, ...]
    given: CaseFile
    origin: Origin = field(compare=False, repr=False)

    @property
    def calibration(self) -> Calibration:
        return self.given.calibration.resolved() if self.given.calibration else SHIPPED

    @property
    def model(self) -> OrificeSolver:
        return OrificeSolver(self.calibration.coefficients)
