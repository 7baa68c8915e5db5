"""How far the 1-D model may be trusted for this trim and these duties."""

from collections.abc import Sequence

from trimsizer.design import CalibrationRecord
from trimsizer.sizing.assembly import Draft
from trimsizer.sizing.operation import Operation
from trimsizer_solvers.orifice.calibration import COVERAGE, Calibration, measured


def add_calibration(draft: Draft, operations: Sequence[Operation]) -> None:
    calibration = draft.case.calibration
    outside = {each.point.name: _departures(calibration, each) for each in operations}
    draft.parts["calibration"] = CalibrationRecord(
        source=calibration.source,
        coefficients=calibration.coefficients._asdict(),
        flow_error=calibration.flow_error,
        mach_error=calibration.mach_error,
        ranges=dict(calibration.ranges),
        in_range=not any(outside.values()),
    )
    if operations[0].opened.cfd:
        return
    draft.assumptions.append(
        f"The 1-D model's error band holds {100 * COVERAGE:g} % of the flows, and of the unchoked stages' Mach numbers,"
        " that it was checked on. A stage whose jet is near Mach 1 may be choked though the model does not find it so."
        " Confirm a design by CFD or test before it is made."
    )
    for point, phrases in outside.items():
        sentence = f"The 1-D model is outside its calibration, and may miss its error band: {phrases}."
        draft.warn(point, [sentence] * bool(phrases))


def _departures(calibration: Calibration, operation: Operation) -> str:
    trim, point = operation.trim, operation.point
    gamma = point.stream.at(point.conditions.inlet_pressure).gamma
    values = measured(trim, point.conditions, gamma, [stage.reynolds for stage in operation.running.stages])
    return "; ".join(calibration.departures(trim, values))
