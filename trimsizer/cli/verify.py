"""The `verify` command."""

import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import trimsizer
from trimsizer.cli.options import AsJson, Cache, Force, Run, RunUnits, SolverName
from trimsizer.cli.progress import STOPPED, progress_shown
from trimsizer.cli.terminal import ExitCode, plain_errors, print_rows, written_row

if TYPE_CHECKING:
    from trimsizer.batch.cluster_job import ClusterJob
    from trimsizer.verification.subject import Subject

log = logging.getLogger("trimsizer")


def _of(panel: str, text: str, default: str | bool = False, metavar: str | None = None) -> Any:
    return typer.Option(help=text, show_default=default, metavar=metavar, rich_help_panel=panel)


SECTOR, SOLVING = "The sector", "Solving"


def verify(
    run: Run,
    grid: Annotated[
        bool, typer.Option("--grid", help="Solve the trim's periodic cell on three meshes, to estimate the mesh error.")
    ] = False,
    sector: Annotated[
        bool, typer.Option("--sector", help="Solve a wedge of the whole valve, with its outlet and pipe.")
    ] = False,
    point: Annotated[
        str | None,
        typer.Option(help="The name of the duty to verify.", show_default="the governing duty", metavar="NAME"),
    ] = None,
    travel: Annotated[
        str | None, _of(SECTOR, "Plug travel, such as 60%, or 'duty' for the duty's own travel.", "100%", "PERCENT")
    ] = None,
    mesh: Annotated[str | None, _of(SECTOR, "The sector's mesh: coarse, medium or fine.", "coarse", "LEVEL")] = None,
    short: Annotated[
        bool,
        typer.Option("--short", help="Mesh holes only in the end rows, which is quicker.", rich_help_panel=SECTOR),
    ] = False,
    no_rings: Annotated[
        bool, typer.Option("--no-rings", help="Leave out the baffles between the sleeves.", rich_help_panel=SECTOR)
    ] = False,
    annulus: Annotated[
        str | None, _of(SECTOR, "Radial depth of the gallery around the cage, such as 90mm.", False, "LENGTH")
    ] = None,
    outlet_length: Annotated[
        str | None, _of(SECTOR, "Length of the straight part of the outlet.", "half its bore", "LENGTH")
    ] = None,
    widening: Annotated[
        str | None, _of(SECTOR, "Included angle of the cone at each change of bore.", "30", "DEGREES")
    ] = None,
    pipe_length: Annotated[
        str | None, _of(SECTOR, "Length of the downstream pipe, such as 1.5m.", "3 pipe bores or more", "LENGTH")
    ] = None,
    solver: Annotated[
        SolverName,
        typer.Option(
            help="The CFD solver. auto takes the one that made the run, or else an installed one.",
            case_sensitive=False,
            rich_help_panel=SOLVING,
        ),
    ] = SolverName.AUTO,
    cores: Annotated[
        int | None, _of(SOLVING, "The number of cores that the solver may use.", "the case's, or all")
    ] = None,
    timeout: Annotated[
        str | None, _of(SOLVING, "Time allowed for each solution, such as 8h.", "the case's, or 2h", "TIME")
    ] = None,
    max_cells: Annotated[
        int | None, _of(SOLVING, "Refuse a mesh with more cells than this.", "the case's, or a million")
    ] = None,
    profile: Annotated[
        Path | None, _of(SOLVING, "Submit the work to the cluster that this profile file describes.")
    ] = None,
    wait: Annotated[
        bool, typer.Option("--wait", help="Wait for the cluster's job, and show its result.", rich_help_panel=SOLVING)
    ] = False,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run", help="Show the mesh sizes and the estimated time, without solving.", rich_help_panel=SOLVING
        ),
    ] = False,
    cache: Cache = None,
    out: Annotated[
        Path | None, typer.Option(help="Write the result to this folder, and leave RUN unchanged.", metavar="DIR")
    ] = None,
    formats: Annotated[
        str | None, typer.Option(help="The reports to rewrite.", show_default="html, and any that exist")
    ] = None,
    units: RunUnits = None,
    as_json: AsJson = False,
    plates: Annotated[bool, typer.Option("--plates", help="Solve the periodic cell of each downstream plate.")] = False,
    force: Force = False,
) -> None:
    """Check a finished run by CFD: on three meshes, as a whole valve, or for its downstream plates."""
    options: dict[str, str | float | None] = {
        "point": point,
        "travel": travel,
        "mesh": mesh,
        "short": short or None,
        "rings": False if no_rings else None,
        "annulus": annulus,
        "outlet_length": outlet_length,
        "widening": widening,
        "pipe_length": pipe_length,
        "cores": cores,
        "timeout": timeout,
        "max_cells": max_cells,
    }
    on_stop = "Stopped. A job that was already submitted keeps running." if profile else STOPPED
    with progress_shown(on_stop), plain_errors():
        from trimsizer.commands.verified_run import require_room, verify_run
        from trimsizer.report.folder import result_file
        from trimsizer.report.formats import chosen_formats, require_writable
        from trimsizer.verification.driver import prepared
        from trimsizer.verification.options import refusal

        names = chosen_formats(formats)
        design = trimsizer.load_result(run)
        result = result_file(run)
        if wait and not profile:
            raise refusal(("wait", "waits for a cluster job. Add --profile, or leave this out."))
        if not (out and force):
            require_room(out or result.parent, design)
        require_writable(design, names or [])
        cache = cache or result.parent / "cfd"
        if profile or dry_run:
            subject = prepared(design, solver.value, grid, sector, cache, options, plates)
            flags = {"grid": grid, "sector": sector, "solver": subject.solver, "formats": formats, "units": units}
            flags |= {"plates": plates, "no_rings": no_rings, "cache": cache.resolve(), "out": out and out.resolve()}
            job = _job(profile, result, cache, flags | options | {"rings": None, "force": force}) if profile else None
            design = _estimate_and_submit(subject, grid, job, dry_run, wait, as_json)
            written = [result_file(out or result)]
        else:
            studies = {"solver": solver.value, "grid": grid, "sector": sector, "plates": plates, "cache": cache}
            design, written = verify_run(result, design, out, names, units and units.value, force, **studies | options)
    _finish(design, written, as_json)


def _estimate_and_submit(
    subject: "Subject", grid: bool, job: "ClusterJob | None", dry_run: bool, wait: bool, as_json: bool
) -> "trimsizer.Design":
    """Return the design that the cluster has verified. The command ends here unless it is to wait for that."""
    from trimsizer.verification.estimate import estimate

    cost = estimate(subject, grid, job.profile.cores if job else None)
    log.info("Verifying %s with --solver %s. %s", subject, subject.solver, cost)
    facts: dict[str, Any] = {"cells": cost.cells, "estimated_seconds": cost.seconds, "cores": cost.cores}
    if dry_run or not job:
        log.info("Nothing was solved or written.")
        script = job.script if job else None
        _planned(facts | {"script": script}, script or "", as_json)
    number, is_new = job.submit()
    sent = f"{'Sent as' if is_new else 'Already under way as'} job {number}. Its log is {job.folder / '1.log'}."
    if not wait:
        then = "The job adds its findings to the run. Repeat the command with --wait to wait for it.\n"
        _planned(facts | {"job": number}, f"{sent} {then}", as_json)
    log.info(sent)
    return job.wait(number)


def _job(profile: Path, result: Path, cache: Path, flags: dict[str, Any]) -> "ClusterJob":
    from trimsizer.batch.cluster_job import ClusterJob
    from trimsizer.batch.profile import Profile
    from trimsizer.case.settings import read_settings
    from trimsizer.verification.options import refusal

    if flags["cores"]:
        raise refusal(("cores", "applies only to this machine. For a cluster, set the cores in the profile."))
    cluster = read_settings(profile, Profile)[0]
    # The scheduler enforces the time limit. A job that it stops resumes from there when it is submitted again.
    flags |= {"cores": cluster.cores, "timeout": flags["timeout"] or (cluster.time and f"{min(cluster.time, 5e6):g} s")}
    given = {f"--{key.replace('_', '-')}": value for key, value in flags.items() if value not in (None, False)}
    words = [flag if value is True else f"{flag}={value}" for flag, value in given.items()]
    return ClusterJob(cluster, ["verify", str(result.resolve()), *words], cache)


def _planned(facts: dict[str, Any], text: str, as_json: bool) -> NoReturn:
    """Print what would be done, or what was submitted, and end the command."""
    typer.echo(json.dumps(facts, indent=2) + "\n" if as_json else text, nl=False)
    raise typer.Exit


def _finish(design: "trimsizer.Design", written: list[Path], as_json: bool) -> None:
    from trimsizer.design.verdicts import failures
    from trimsizer.report.folder import result_json
    from trimsizer.report.layout.units import units_named
    from trimsizer.report.verification.words import verdict, verification_rows

    assert design.verification
    passed = design.passed and design.verification.passed
    if as_json:
        typer.echo(result_json(design), nl=False)
    else:
        rows = [*verification_rows(design, units_named(design.report_units)), written_row(written)]
        earlier = " ".join(failures(design.checks, design.screenings))
        own = f" The design's own findings still stand. {earlier}" if earlier else ""
        print_rows(f"{design.name}: {verdict(design.verification)}{own}", "bold green" if passed else "bold red", rows)
    if not passed:
        raise typer.Exit(ExitCode.LIMIT_NOT_MET)
