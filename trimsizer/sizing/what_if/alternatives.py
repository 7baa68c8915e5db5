"""Other valves that meet the same limits as the chosen one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from trimsizer.rating.constraint import missed
from trimsizer.sizing.limits import constraints
from trimsizer.sizing.valve import Sized, best_valve
from trimsizer.sizing.what_if import NO_CHANGE, Change, Option, changed
from trimsizer_geometry.trims import Trims
from trimsizer_solvers.protocol import SolverError

FLOW_TO_OPEN = Change("flow to open", {"trim.direction": "outward"})


def alternatives(sized: Sized) -> Iterator[Option]:
    """The cheapest valves that the search saw with a finer last hole, a coarser one and fewer stages.

    If the case does not specify a flow direction, the valve for flow to open follows. All have the same plates.
    """
    chosen = sized.branch.relaxed.trims
    hole = chosen.holes[0, -1]
    tests: list[Callable[[Trims], bool]] = [
        lambda other: other.holes[0, -1] < hole,
        lambda other: other.holes[0, -1] > hole,
        lambda other: other.stages < chosen.stages,
    ]
    branches = sorted(sized.search.branches.values(), key=lambda each: each.relaxed.merit)
    for differs in tests:
        branch = next((each for each in branches if each.relaxed.is_met and differs(each.relaxed.trims)), None)
        real = sized.search.first_real(branch) if branch else None
        if real and not missed(constraints(sized.case, sizing=True), sized.evaluator(real.valve)):
            yield Option(NO_CHANGE, real.valve, sized)
    if sized.evaluator.kind.body.has_cage and "direction" not in sized.case.given.trim.model_fields_set:
        with suppress(SolverError):  # there is then no such alternative to offer
            outward = best_valve(replace(sized.evaluator, case=changed(sized.case, FLOW_TO_OPEN.keys)), "quick")
            if outward.valve:
                yield Option(FLOW_TO_OPEN, outward.valve, outward)
