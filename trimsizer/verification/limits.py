"""Checks the case's limits against what a verification finds."""

from dataclasses import replace

from trimsizer.design import Check
from trimsizer.rating.evaluation import DutyFlow, PipedValve
from trimsizer.results.checks import findings
from trimsizer.sizing.cfd.adjustments import installed_path
from trimsizer.sizing.limits import constraints
from trimsizer.verification.subject import Subject
from trimsizer_solvers.messages import Template
from trimsizer_solvers.network.adjustment import Adjustment


def check_limits(
    subject: Subject, adjustment: Adjustment, where: str, advises: bool = True
) -> tuple[list[Check], list[Check], list[str]]:
    """Check the limits at the duty's own travel, using the 1-D network as adjusted to a CFD solution.

    Returns the checks, the advisory checks, and a sentence for each miss, which starts with `where`. The flow margin
    exists to absorb such differences, so it is only an advisory check here.
    """
    case, point, design = subject.case, subject.point, subject.design
    evaluator = subject.evaluator(adjustment)
    found = evaluator(PipedValve(subject.trim, subject.piping))
    if subject.valve:
        network = evaluator.network(point)
        path = installed_path(case, subject.valve, subject.trim)
        opened, running = network.at_duty(path, point.flow)
        if not point.flow:
            running = network.at_travel(path, subject.valve.open_share)
        found = replace(found, duties=[DutyFlow(point, opened[0], running[0])])
    listed = [
        replace(each, enforced=each.name != "margin")
        for each in constraints(case, sizing=False, margin=design.margin or 0.0)
        if each.enforced
    ]
    checks, advisory, sentences = list[Check](), list[Check](), list[str]()
    for each in listed:
        for check, explanation in findings([each], found):
            if check.point is not None:
                (checks if each.enforced else advisory).append(check)
            if explanation and check.point and (each.enforced or check.value >= 0):
                sentences.append(Template("{} {:uncapitalised}").format(where, explanation))
    if advises and not all(check.passed for check in checks):
        sentences.append(
            Template("Size the trim again by CFD[ (--solver {}{})].").format(
                subject.solver, " --sector" if subject.valve and not subject.valve.is_short else ""
            )
        )
    return checks, advisory, sentences
