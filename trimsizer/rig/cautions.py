"""Warnings about inputs that are unused, that disagree, or that have no stated accuracy."""

from collections.abc import Iterator, Mapping, Sequence

from trimsizer.rig.accuracy import Accuracy
from trimsizer.rig.definition import TestKind
from trimsizer.rig.inputs import Sheet
from trimsizer.rig.model import Series, rows_named
from trimsizer.rig.planning import Plan
from trimsizer.rig.routes import sources
from trimsizer.rig.values import Value, half_width, nominal

AGREEMENT = 0.02  # allowed mismatch, beyond the instruments' errors, in a pressure drop that is measured twice


def unused(plan: Plan, constants: Mapping[str, Value], sheet: Sheet, idle: Sequence[str]) -> Iterator[str]:
    titles = [*(sheet.column(name).title for name in sheet.places if name not in plan.used), *sheet.unrecognised]
    if titles:
        yield f"These columns are not used: {', '.join(titles)}. To use one, name it under `columns` or `series`."
    if spare := [name for name in constants if name not in plan.used]:
        yield f"These constants are not used: {', '.join(spare)}."
    if idle:
        yield f"These accuracies apply to nothing that the test uses: {', '.join(idle)}."
    if sheet.left_out:
        yield f"Left out because of a leading #: {rows_named(sheet.left_out)}."


def disagreeing(plan: Plan, readings: Series) -> Iterator[str]:
    def is_apart(row: Mapping[str, Value]) -> bool:
        gap = row["inlet_pressure"] - row["outlet_pressure"] - row["pressure_drop"]
        return abs(nominal(gap)) > half_width(gap) + AGREEMENT * nominal(row["pressure_drop"])

    if not ("pressure_drop" in plan.used and readings.has("inlet_pressure") and readings.has("outlet_pressure")):
        return
    if apart := readings.having(is_apart):
        yield (
            f"In {apart.place}, pressure_drop is not the inlet pressure minus the outlet pressure. The results use "
            "pressure_drop."
        )


def taken_as_exact(
    kind: TestKind, plan: Plan, accuracy: Mapping[str, Accuracy], constants: Mapping[str, Value], sheet: Sheet
) -> Iterator[str]:
    """Warn about inputs that affect a result, with no accuracy stated for them or for any value in between."""
    bare_steps = [step for step in plan.steps if step.gives not in accuracy]
    reaching = sources([*kind.needs, *(name for name in kind.extras if name in plan.used)], bare_steps, plan.used)
    covered = {*accuracy, *plan.series_keys, "published_fit"}
    exact = [name for name in reaching if name not in covered and not half_width(constants.get(name, 0.0))]
    if [name for name in exact if name in sheet.places or accuracy]:
        yield (
            f"The uncertainties leave out {', '.join(exact)}. Give an accuracy for each under `accuracy`, or 0 if it "
            "is exact."
        )
