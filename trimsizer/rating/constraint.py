"""The `Constraint` type: a limit, how to evaluate it, and how to explain a miss."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Generic, Literal, NamedTuple, Protocol, Self

import numpy as np
from typing_extensions import TypeVar

from trimsizer.rating.evaluation import Evaluation
from trimsizer_geometry.trims import Real

ROUNDING = 1e-9


class Uncertain(Protocol):
    @property
    def nominal(self) -> Self:
        """The same without the model's uncertainty."""


Judged = TypeVar("Judged", bound=Uncertain, default=Evaluation)


class Value(NamedTuple):
    value: Real  # it may have a last axis for the stages
    limit: Real
    point: str | None = None
    stage: int = 0  # of a worst value, counted from 1; 0 if the value is not for one stage


@dataclass(frozen=True)
class Constraint(Generic[Judged]):
    name: str  # the name of its checks in the result
    title: str  # the name used in a verdict
    sense: Literal["at most", "at least"]
    _: KW_ONLY
    values: Callable[[Judged], Iterable[Value]]  # the same number for every valve of a layout
    explain: Callable[[Judged, Value], str] = lambda *_: ""  # a miss, unless another message covers it
    key: str | None = None  # the case key that sets the limit
    unit: str = ""
    enforced: bool = True  # False makes it an advisory check
    sought: bool = False  # True if `size` tries to meet it even when it is advisory
    urgency: float = 1.0  # the weight of such a miss in the search
    scale: float | None = None  # if set, the violation is the difference over this, not a log ratio
    is_dimension: bool = False  # True if it needs no flow. The value may then equal its limit
    depends_on_pipe: bool = False  # True if a wider or heavier pipe eases it
    searched: bool = True  # False if another constraint or a bound enforces it in the search

    def violation(self, value: Value) -> Real:
        """By how much a value misses its limit: the logarithm of their ratio. It is negative within the limit."""
        if self.scale:
            over = (value.value - value.limit) / self.scale
        else:
            over = np.log(np.maximum(value.value, 1e-30) / value.limit)
        if self.sense == "at least":
            over = -over
        return over - ROUNDING if self.is_dimension else over

    def worst(self, evaluation: Judged) -> list[Value]:
        """One valve's worst value at each duty, or its one worst value if the constraint is not by duty."""
        return [self._worst_stage(value) for value in self.values(evaluation)]

    def is_met(self, evaluation: Judged) -> bool:
        return all(np.all(self.violation(value) <= 0) for value in self.values(evaluation))

    def _worst_stage(self, found: Value) -> Value:
        if not np.ndim(found.value):
            return Value(float(found.value), float(found.limit), found.point)
        stage = int(self.violation(found).argmax())
        return Value(float(found.value[stage]), float(found.limit), found.point, stage + 1)


def missed(constraints: Iterable[Constraint[Judged]], evaluation: Judged) -> list[Constraint[Judged]]:
    return [each for each in constraints if each.enforced and not each.is_met(evaluation)]
