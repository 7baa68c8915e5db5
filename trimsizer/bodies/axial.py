"""An axial body round a cage. The cage must fit the room that a typical globe body of its size has."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from trimsizer.bodies.typical import BODY_SIZES, Room, room, smallest_sizes, typical_body
from trimsizer.case.model import Case
from trimsizer.case.schema import ValveSection
from trimsizer.rating.constraint import Constraint, Value
from trimsizer.rating.piping import Pipe
from trimsizer_geometry.trims import Real, Trims
from trimsizer_geometry.valve import Casing
from trimsizer_solvers.messages import Template
from trimsizer_solvers.network.ducts import Ducts, axial_ducts

MAX_AREA_RATIO = 1.0  # the largest in the CFD sectors that the network is fitted to


class AxialBody:
    has_cage = True

    def ducts(self, case: Case, trims: Trims, casing: Casing) -> Ducts:
        return axial_ducts(trims, casing, case.calibration.body.coefficients)

    def limits(self, case: Case, sizing: bool) -> list[Constraint]:
        valve = case.given.valve
        listed = [area_ratio()]
        if case.given.limits.inner_diameter:
            listed.append(cage_bore(at_most=case.given.limits.inner_diameter))
        if sizing or valve.size or valve.cage_diameter or valve.stroke:
            listed += body_fit(valve, enforced=sizing)
        return listed

    def pipe_needs(self, case: Case, trims: Trims) -> tuple[Real, Real]:
        """The pipe is as wide as the cage bore, and no smaller than a body that is chosen."""
        if case.given.valve.plug_diameter:
            return trims.bore, np.zeros(trims.bore.shape)
        return trims.bore, smallest_sizes(Room(trims.bore, trims.outer_diameter, trims.stroke))

    def overflow(self, case: Case, trims: Trims, pipe: Pipe) -> Real:
        ratios = [trims.bore / pipe.bore]
        if not case.given.valve.plug_diameter:
            needed = trims.bore, trims.outer_diameter, trims.stroke
            ratios += [ours / most for ours, most in zip(needed, typical_body(pipe.size), strict=True)]
        return np.log(np.max(ratios, axis=0))


def hole_area_ratio(trims: Trims) -> Real:
    """The area of the holes that open into the cage bore, over the bore's own."""
    return trims.hole_areas[..., trims.stage_at_plug] / trims.bore_area


def area_ratio() -> Constraint:
    return Constraint(
        "cage_openness",
        "ratio of hole area to cage bore area",
        "at most",
        values=lambda found: [Value(hole_area_ratio(found.trims), MAX_AREA_RATIO)],
        explain=lambda _, ratio: (
            f"The innermost holes have {ratio.value:.3g} times the area of the cage bore, so the cage bore restricts"
            " the flow, and the predicted flow and noise are unreliable. Use fewer rows."
        ),
        is_dimension=True,
    )


def cage_bore(at_most: float) -> Constraint:
    return Constraint(
        "inner_diameter",
        "cage bore",
        "at most",
        values=lambda found: [Value(found.trims.bore, at_most)],
        explain=lambda _, bore: Template(
            "The cage bore is {:.1f mm}, but the limit is {:g mm}[ (limits.inner_diameter)]."
        ).format(bore.value, at_most),
        key="limits.inner_diameter",
        unit="m",
        is_dimension=True,
    )


def body_fit(valve: ValveSection, enforced: bool) -> Iterator[Constraint]:
    """The cage's bore, outside diameter and stroke, against those of the given body, or of a typical one."""
    typical = f"a typical NPS {valve.size:g} body" if valve.size else f"even a typical NPS {BODY_SIZES[-1]} body"

    def fit(key: str, title: str, size: Callable[[Trims], Real]) -> Constraint:
        limit = getattr(room(valve), key)
        is_given = bool(getattr(valve, key))
        body = Template("the body[ (valve.{})]").format(key) if is_given else typical
        return Constraint(
            key,
            title,
            "at most",
            values=lambda found: [Value(size(found.trims), limit)],
            explain=lambda _, ours: Template("The {} is {:.1f mm}, but {} allows only {:.4g mm}.").format(
                title, ours.value, body, limit
            ),
            key=f"valve.{key}" if is_given else "valve.size" if valve.size else None,
            unit="m",
            enforced=enforced or is_given,
            is_dimension=True,
        )

    if not valve.plug_diameter:
        yield fit("plug_diameter", "plug diameter", lambda trims: trims.bore)
    yield fit("cage_diameter", "cage's outside diameter", lambda trims: trims.outer_diameter)
    yield replace(fit("stroke", "stroke", lambda trims: trims.stroke), searched=not valve.stroke)
