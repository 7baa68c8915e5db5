"""What a machine shop can drill."""

from trimsizer.case.model import Case
from trimsizer.rating.constraint import Constraint, Value
from trimsizer.rating.shop import DEFAULT_HOLE_DEPTH, DEFAULT_MIN_HOLE, has_fine_holes
from trimsizer_solvers.messages import Template


def drilling_limits(case: Case, sizing: bool) -> list[Constraint]:
    """They are advisory for sizes that the case gives, unless it also sets the limits."""
    limits = case.given.limits
    chooses_holes = sizing and not has_fine_holes(case)
    chooses_depth = chooses_holes and case.given.trim.wall is None
    return [
        min_hole(limits.min_hole, enforced=chooses_holes if sizing else bool(limits.min_hole)),
        hole_depth(limits.hole_depth, enforced=chooses_depth or bool(limits.hole_depth)),
    ]


def small_holes(part: str, hole: Value) -> str:
    return Template("{} {} has holes of {:g mm}. Those under {:g mm} are slow to drill, and block easily.").format(
        part, hole.stage, hole.value, hole.limit
    )


def min_hole(at_least: float | None, enforced: bool) -> Constraint:
    """The smallest hole diameter. The search enforces it as a bound on each hole, and not as a constraint."""
    return Constraint(
        "min_hole",
        "hole diameter",
        "at least",
        values=lambda found: [Value(found.trims.holes, at_least or DEFAULT_MIN_HOLE)],
        explain=lambda _, hole: small_holes("Stage", hole),
        key="limits.min_hole" if enforced else None,
        unit="m",
        enforced=enforced,
        is_dimension=True,
        searched=False,
    )


def hole_depth(at_most: float | None, enforced: bool) -> Constraint:
    limit = at_most or DEFAULT_HOLE_DEPTH
    reach = Template("the limit is {:g}[ (limits.hole_depth)]" if at_most else "ordinary drilling reaches {:g}")
    return Constraint(
        "hole_depth",
        "hole depth",
        "at most",
        values=lambda found: [Value(found.trims.walls / found.trims.holes, limit)],
        explain=lambda _, depth: Template("The holes of stage {} are {:.3g} diameters deep, but {}.").format(
            depth.stage, depth.value, reach.format(limit)
        ),
        key="limits.hole_depth" if enforced else None,
        enforced=enforced,
        sought=True,
        is_dimension=True,
    )
