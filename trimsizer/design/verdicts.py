"""A verdict, worded from the checks. It never says that every limit is met while any check has failed."""

from collections.abc import Iterable, Sequence

from trimsizer.design.base import Check
from trimsizer.design.result import Design, VerdictParts
from trimsizer.design.verification import Study, VerificationRecord
from trimsizer_solvers.messages import Template

ALL_MET = "Every limit is met."
REQUIRED_MET = "The required limits are met."
ONCE_MET = "The design had passed before it was verified."


def failed_titles(checks: Iterable[Check]) -> list[str]:
    """The title of each failed check, once."""
    return list(dict.fromkeys(check.shown_title for check in checks if not check.passed))


def failures(checks: Iterable[Check], advisory: Iterable[Check]) -> list[str]:
    """One sentence that names the missed limits and one that names the failed advisory checks, where there are any."""
    missed = failed_titles(checks)
    advised = [title for title in failed_titles(advisory) if title not in missed]
    lists = {"Limits not met": missed, "Advisory checks not passed": advised}
    return [f"{opening}: {', '.join(titles)}." for opening, titles in lists.items() if titles]


def design_verdict(
    checks: Sequence[Check], advisory: Sequence[Check], parts: VerdictParts, claim: str | None = None
) -> str:
    """The verdict on a design. `claim` replaces the usual words for a design that meets its limits."""
    failed = failures(checks, advisory)
    if parts.opening:
        opening = [parts.opening]
    elif not checks:
        opening = ["No limit was set."]
    elif failed_titles(checks):
        opening = []
    else:
        opening = [claim or (REQUIRED_MET if failed else ALL_MET)]
    return Template(" ").join([*opening, *failed, *parts.notes])


def study_verdict(study: Study, method: str) -> str:
    """What one CFD study found. `method` names the study, as in "CFD of the whole valve"."""
    lists = {"Limits not met": study.checks, "Advisory checks not passed": study.screenings}
    failed = {opening: ", ".join(failed_titles(checks)) for opening, checks in lists.items()}
    if any(failed.values()):
        return " ".join(f"{opening} in {method}: {titles}." for opening, titles in failed.items() if titles)
    if not study.checks:
        return f"{method} confirms the limits that it checks."
    checked = ", ".join(dict.fromkeys(check.shown_title for check in study.checks))
    return f"{method} confirms the limits that it checks ({checked})."


def named_studies(verification: VerificationRecord) -> list[tuple[Study, str]]:
    """Each study that was run, with the name that a verdict gives it."""
    studies = verification.grid_study, verification.sector, verification.plates
    methods = "CFD on the fine mesh", "CFD of the whole valve", "CFD of the plates"
    return [(study, method) for study, method in zip(studies, methods, strict=True) if study]


def verified_verdict(design: Design, verification: VerificationRecord) -> str:
    """The verdict on an unverified design and its verification together. It names every check that either failed."""
    found = [
        study_verdict(study, method)
        for study, method in named_studies(verification)
        if failed_titles([*study.checks, *study.screenings])
    ]
    if not found:
        return design.verdict
    claim = REQUIRED_MET if verification.passed else ONCE_MET
    parts = design.verdict_parts
    parts = VerdictParts(opening=parts.opening and design.message(parts.opening), notes=parts.notes)
    own = design_verdict(design.checks, design.screenings, parts, claim)
    if verification.passed:
        return Template(" ").join([own, *found])
    return Template(" ").join(["Verification failed.", *found, own])
