"""Converts constraints into the checks that a result stores."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trimsizer.design import Check
from trimsizer.rating.constraint import Constraint, Judged
from trimsizer_solvers.messages import Template


class Finding(NamedTuple):
    check: Check
    explanation: str  # shown if the check fails; empty if another message covers it


def at_most(
    name: str, value: float, limit: float, point: str | None = None, unit: str = "", title: str | None = None
) -> Check:
    return Check(name=name, value=value, limit=limit, passed=bool(value <= limit), unit=unit, point=point, title=title)


def findings(constraints: Iterable[Constraint[Judged]], evaluation: Judged) -> Iterator[Finding]:
    """The worst value of each constraint at each duty, both with the model's uncertainty and as calculated."""
    for each in constraints:
        for value, nominal in zip(each.worst(evaluation), each.worst(evaluation.nominal), strict=True):
            check = Check(
                name=each.name,
                value=value.value,
                limit=value.limit,
                passed=bool(each.violation(value) <= 0),
                unit=each.unit,
                bound=each.sense,
                point=value.point,
                title=each.title,
                nominal=nominal.value,
            )
            explanation = "" if check.passed else each.explain(evaluation, value)
            if explanation and value.value != nominal.value:
                explanation = Template("Allowing for the model's uncertainty, {:uncapitalised}").format(explanation)
            yield Finding(check, explanation)
