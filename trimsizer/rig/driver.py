"""`reduce_test`: from a flow test's YAML file to its reduced result."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from trimsizer.case.faults import CaseError, Fault, Origin
from trimsizer.case.settings import beside
from trimsizer.design.reduction import Reduction, TableRecord
from trimsizer.design.versions import tool_versions
from trimsizer.rig.accuracy import accuracies
from trimsizer.rig.cautions import disagreeing, taken_as_exact, unused
from trimsizer.rig.findings import Findings, Meter, measured
from trimsizer.rig.inputs import quantity_name, read_constants, read_sheet
from trimsizer.rig.kinds import KINDS
from trimsizer.rig.model import FlowTest, Series
from trimsizer.rig.planning import Plan, formulas_for, key_faults, make_plan, usable_quantities
from trimsizer.rig.quantities import QUANTITIES
from trimsizer.rig.settings import Settings, read_test_file
from trimsizer.rig.values import Value, nominal
from trimsizer.rig.working import work_readings

METER_SLACK = 1.1  # factor by which a flow may lie outside a meter's calibrated range without a warning
UNCERTAINTY = (
    "Each ± is a half-width at 95 % confidence. Instrument errors are propagated to first order, and are taken to be "
    "the same at every reading. For a fit or a mean, the Student-t interval of the scatter is added in quadrature."
)


def reduce_test(source: str | os.PathLike[str]) -> Reduction:
    """Reduce the readings of the flow test that a YAML file describes. Raises CaseError, which names each row."""
    findings, plan, constants, tree = _analysed(Path(source), ())
    test, kind, warnings = findings.test, KINDS[findings.test.settings.test], findings.warnings
    first, shown = test.readings.readings[0].values, [*plan.shown, *findings.added]
    readings = [
        findings.entries({"row": reading.line, **{name: measured(reading.values.get(name)) for name in shown}})
        for reading in test.readings.readings
    ]
    count = "1 reading" if len(readings) == 1 else f"{len(readings)} readings"
    if len(test.series) > 1:
        count += f" in {len(test.series)} series"
    return Reduction(
        name=test.settings.name or Path(source).stem,
        test=test.settings.test,
        source=test.settings.source,
        passed=not findings.failure,
        verdict=findings.failure or f"{kind.title}, from {count}.",
        series=[findings.key(name) for name in test.series_keys],
        results=[findings.entries(row) for row in findings.results],
        headline=[findings.key(name) for name in kind.headline],
        overall=findings.entries(findings.overall),
        tables={
            name: TableRecord(title=title, rows=[findings.entries(row) for row in rows])
            for name, (title, rows) in findings.tables.items()
        },
        warnings=list(dict.fromkeys(warnings)),
        assumptions=findings.assumptions,
        method=[*kind.method, UNCERTAINTY],
        calibration=findings.calibration,
        rig=findings.entries({name: measured(first[name]) for name in constants if name in plan.used}),
        readings=readings,
        plots=[findings.plot_record(plot) for plot in findings.plots.values()],
        labels=findings.labels,
        files=[str(file) for file in dict.fromkeys(findings.files)],
        settings=tree,
        versions=tool_versions("uncertainties"),
    )


def _analysed(path: Path, dependants: Sequence[Path]) -> tuple[Findings, Plan, Mapping[str, Value], dict[str, Any]]:
    """Analyse a test. `dependants` lists the tests that use this one as their meter, to detect cycles."""
    settings, origin, tree = read_test_file(path)
    kind, is_gas = KINDS[settings.test], settings.fluid == "air" or settings.test == "trim"
    faults, formulas = list(key_faults(kind, settings)), formulas_for(kind, settings, origin)
    constants: dict[str, Value] = read_constants(settings, usable_quantities(kind, formulas), is_gas, faults)
    if faults:
        raise origin.error(faults)
    calibrated = _meter(settings, origin, constants, (*dependants, path.resolve()))
    meter = calibrated.meter if calibrated else None
    constants |= meter.constants if meter else {}
    sheet = read_sheet(settings, origin, kind.needs[0], is_gas)
    plan = make_plan(kind, settings, origin, formulas, constants, sheet)
    stated = {quantity_name(key): text for key, text in settings.accuracy.items()}
    accuracy, idle = accuracies(stated, plan.used, [step.gives for step in plan.steps], faults)
    if faults:
        raise origin.error(faults)
    readings = Series({}, work_readings(plan, constants, sheet, accuracy))
    test = FlowTest(settings, origin, sheet.table.source, readings, plan.series_keys)
    findings = Findings(test, {**QUANTITIES, **kind.outcomes}, files=[path, Path(sheet.table.source)])
    findings.assumptions += [step.assumption for step in plan.steps if step.assumption] + sheet.table.assumptions
    findings.warnings += [*unused(plan, constants, sheet, idle), *disagreeing(plan, readings)]
    findings.warnings += taken_as_exact(kind, plan, accuracy, constants, sheet)
    if calibrated and meter:
        findings.files += calibrated.files
        findings.warnings += _meter_warnings(test, calibrated, meter)
    kind.analyse(test, findings)
    return findings, plan, constants, tree


def _meter(
    settings: Settings, origin: Origin, constants: Mapping[str, Value], dependants: Sequence[Path]
) -> Findings | None:
    if not settings.meter:
        return None

    def refusal(problem: str) -> CaseError:
        return origin.error([Fault(("meter",), problem)])

    path = beside(origin.source, settings.meter)
    if not path.is_file():
        raise refusal(
            f"there is no file {path}. Give the YAML file of a meter's calibration, relative to this file's folder."
        )
    if path.resolve() in dependants:
        raise refusal(f"{path} would be calibrated against itself. Name another meter.")
    findings = _analysed(path, dependants)[0]
    if not findings.meter:
        raise refusal(
            f"{path} is not the calibration of a single meter. Name an orifice_calibration or a venturi_calibration "
            "with one series."
        )
    if twice := [name for name in findings.meter.constants if name in constants]:
        raise refusal(f"gives {twice[0]}, which is also under `rig`. Keep one.")
    return findings


def _meter_warnings(test: FlowTest, calibrated: Findings, meter: Meter) -> Iterator[str]:
    if calibrated.test.settings.fluid != test.settings.fluid:
        yield f"The meter was calibrated in {calibrated.test.settings.fluid}, so it may misread {test.settings.fluid}."
    lowest, highest = meter.flows[0] / METER_SLACK, meter.flows[1] * METER_SLACK
    flowing = test.readings.having(lambda row: nominal(row.get("flow") or 0) != 0)
    outside = flowing.having(lambda row: not lowest <= nominal(row["flow"]) <= highest)
    if outside:
        span = " to ".join(map(QUANTITIES["flow"].measure.written, meter.flows))
        yield f"The flow in {outside.place} is outside the meter's calibration, which covers {span}."
