"""What the drills' tolerance and the model's error would do to flow, Mach number and noise."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from trimsizer.case.model import Case
from trimsizer.case.schema import CaseFile
from trimsizer.design import PipingRecord, SensitivityRecord
from trimsizer.sizing.loudness import level
from trimsizer.sizing.operation import Operation, moved, operate
from trimsizer_geometry import Trim
from trimsizer_solvers.orifice import OrificeSolver

# Our own default: about what a twist drill holds in a jig, and less for the smallest drills.
USUAL_TOLERANCE, MOST_USUAL_TOLERANCE = 0.05e-3, 0.02
CFD_ERROR = 0.03  # in flow


def bore_tolerance(trim: Trim, given: CaseFile) -> float:
    usual = min(USUAL_TOLERANCE, round(MOST_USUAL_TOLERANCE * min(trim.bores), 5) or 1e-5)
    return min(given.trim.bore_tolerance or usual, min(trim.bores) / 2)


def sensitivity(
    operations: Sequence[Operation], model: OrificeSolver, case: Case, piping: PipingRecord
) -> list[SensitivityRecord]:
    """`operations` starts with the one that governs the flow."""
    trim, given, records = operations[0].trim, case.given, []
    error = CFD_ERROR if operations[0].opened.cfd else case.calibration.flow_error
    for label, bores in _departures(trim.bores, bore_tolerance(trim, given), error):
        changed = [_drilled(each, model, bores) for each in operations]
        records.append(
            SensitivityRecord(
                label=label,
                flow_change=changed[0].capacity / operations[0].capacity - 1,
                flow_margin=changed[0].excess if changed[0].point.flow else None,
                mach=max(each.mach for each in changed),
                choked=any(stage.choked for each in changed for stage in each.running.stages),
                total_dba=max(level(each, given, piping).total for each in changed),
            )
        )
    return records


def _departures(bores: tuple[float, ...], tolerance: float, error: float) -> Iterator[tuple[str, tuple[float, ...]]]:
    """An error in what a hole passes is taken as the same error in its area."""
    size, share = f"{tolerance * 1e3:g} mm", f"{100 * error:g} %"
    over, under = (tuple(bore + sign * tolerance for bore in bores) for sign in (1, -1))
    more, less = (tuple(bore * math.sqrt(1 + sign * error) for bore in bores) for sign in (1, -1))
    yield f"Every bore {size} over size", over
    yield f"Every bore {size} under size", under
    if len(bores) > 1:
        yield f"The last bore {size} under, and the others over", (*over[:-1], under[-1])
    yield f"Every stage passes {share} more than modelled", more
    yield f"Every stage passes {share} less than modelled", less
    if len(bores) > 1:
        yield f"The last stage passes {share} less, and the others more", (*more[:-1], less[-1])


def _drilled(operation: Operation, model: OrificeSolver, bores: tuple[float, ...]) -> Operation:
    trim, point = operation.trim, operation.point
    if not operation.opened.cfd:
        return operate(trim, point, replace(model, drilled=bores))
    model = model.corrected(trim, point.stream, point.conditions.outlet_pressure, operation.opened)
    before, after = operate(trim, point, model), operate(trim, point, replace(model, drilled=bores))
    opened = moved(operation.opened, before.opened, after.opened)
    return replace(operation, opened=opened, running=moved(operation.running, before.running, after.running))
