"""The solutions and the time that a design by CFD may take."""

import math
import time
from dataclasses import dataclass, field

from trimsizer.case.model import Case

DEFAULT_VALVES = 8  # the default budget is the solutions that would confirm this many valves


@dataclass
class Budget:
    per_valve: int  # the solutions that confirm one valve
    max_solves: int
    max_seconds: float
    solves: int = 0  # those from the cache count too, so that a repeated run tries the same valves
    started: float = field(default_factory=time.monotonic)

    @classmethod
    def of(cls, case: Case, per_valve: int) -> "Budget":
        given = case.given.cfd
        return cls(per_valve, given.max_solves or DEFAULT_VALVES * per_valve, given.max_time or math.inf)

    @property
    def time_used(self) -> float:
        """As a fraction of that allowed."""
        return (time.monotonic() - self.started) / self.max_seconds

    def allows(self, solves: int) -> bool:
        return self.solves + solves <= self.max_solves and self.time_used < 1

    @property
    def is_low(self) -> bool:
        """Whether it may not last for two more valves."""
        return not self.allows(2 * self.per_valve) or self.time_used > 0.5

    @property
    def exhausted_key(self) -> str:
        return "cfd.max_time" if self.time_used >= 1 else "cfd.max_solves"
