"""Find a chain of formulas from the quantities that a test gives to those that it needs."""

import inspect
from collections.abc import Callable, Collection, Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from trimsizer.rig.values import Value


@dataclass(frozen=True)
class Formula:
    """A formula for one quantity. The parameters of `work` are named after the quantities that it takes."""

    gives: str
    work: Callable[..., Value]
    assumption: str = ""  # for the report, if it is used

    @cached_property
    def takes(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.work).parameters)


def route(
    name: str, known: Set[str], formulas: Sequence[Formula], busy: Set[str] = frozenset()
) -> list[Formula] | None:
    """Return the steps to a quantity, by its first formula whose inputs can be found; or None.

    >>> area = Formula("area", lambda side: side**2)
    >>> route("area", {"side"}, [area]) == [area], route("area", set(), [area])
    (True, None)
    """
    if name in known:
        return []
    if name in busy:
        return None
    for formula in (each for each in formulas if each.gives == name):
        steps: list[Formula] = []
        for part in formula.takes:
            more = route(part, known | {step.gives for step in steps}, formulas, busy | {name})
            if more is None:
                break
            steps += more
        else:
            return [*steps, formula]
    return None


def lacking(
    name: str, known: Set[str], idle: Set[str], formulas: Sequence[Formula], busy: Set[str] = frozenset()
) -> tuple[set[str], set[str]]:
    """Guess which inputs the user omitted for a quantity. Also return the `idle` inputs that they would put to use.

    The likeliest route is the one that uses the most idle inputs, and then the one with the fewest missing.
    """
    steps = route(name, known, formulas, busy)
    if steps is not None:
        return set(), set(idle & {name, *(part for step in steps for part in step.takes)})
    ways = [({name}, set[str]())]
    for formula in formulas:
        if formula.gives == name and not busy & set(formula.takes):
            parts = [lacking(part, known, idle, formulas, busy | {name}) for part in formula.takes]
            ways.append((set().union(*(part[0] for part in parts)), set().union(*(part[1] for part in parts))))
    return min(ways, key=lambda way: (-len(way[1]), len(way[0])))


def sources(names: Iterable[str], steps: Sequence[Formula], given: Collection[str]) -> list[str]:
    """Return the given quantities on which these depend."""
    by_name, found = {step.gives: step for step in steps}, list[str]()
    for name in names:
        if name in by_name:
            found += sources(by_name[name].takes, steps, given)
        elif name in given:
            found.append(name)
    return list(dict.fromkeys(found))
