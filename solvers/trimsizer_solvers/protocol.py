"""The one question that every solver answers: this trim, this gas, these pressures; what flows?"""

from dataclasses import dataclass
from typing import Protocol

from trimsizer_geometry import Trim
from trimsizer_solvers.gas import Gas


class SolverError(RuntimeError):
    """A solver or a tool that it needs failed, or is missing."""


@dataclass(frozen=True)
class Conditions:
    inlet_pressure: float  # total
    inlet_temperature: float  # total
    outlet_pressure: float  # static


@dataclass(frozen=True)
class StageFlow:
    inlet_pressure: float  # total, ahead of the stage
    outlet_pressure: float  # the next stage's inlet pressure; after the last stage, the outlet's
    exit_pressure: float  # static, where the gas leaves the bore
    mach: float  # mass-weighted mean over the straight part of the bore
    choked: bool
    jet_mach: float  # in the contracted jet
    reynolds: float
    discharge_coefficient: float


@dataclass(frozen=True)
class VenaContracta:
    """Static values in the section of the last bore with the lowest mean pressure."""

    pressure: float
    temperature: float
    sound_speed: float
    mach: float


@dataclass(frozen=True)
class FlowResult:
    cell_mass_flow: float
    stages: tuple[StageFlow, ...]
    vena_contracta: VenaContracta
    warnings: tuple[str, ...] = ()


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def description(self) -> str:
        """What stands behind the numbers, in words for a report's first lines."""

    @property
    def assumptions(self) -> tuple[str, ...]: ...

    @property
    def cfd_solves(self) -> int:
        """How many CFD solutions this solver has computed so far."""

    def solve(self, trim: Trim, gas: Gas, conditions: Conditions) -> FlowResult:
        """The flow through one cell of the fully open trim. Raises SolverError unless it converges."""
