"""The `rig` command, which reduces a flow test."""

from pathlib import Path
from typing import Annotated

import typer

import trimsizer
from trimsizer.cli.options import AsJson, Force, UnitSystem
from trimsizer.cli.progress import progress_shown
from trimsizer.cli.terminal import ExitCode, plain_errors, print_rows, written_row


def rig(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The flow test, in YAML.", show_default=False)],
    out: Annotated[Path | None, typer.Option(help="The run folder.", show_default="runs/FILE", metavar="DIR")] = None,
    formats: Annotated[
        str | None,
        typer.Option(
            help="Files to write besides result.json: any of html, pdf, csv and xlsx, or json for no others.",
            show_default="all",
        ),
    ] = None,
    as_json: AsJson = False,
    force: Force = False,
) -> None:
    """Reduce the readings of a flow test. `init --example trim_test` writes an example to start from."""
    with progress_shown(), plain_errors():
        from trimsizer.report.formats import chosen_formats

        names = chosen_formats(formats)
        reduction = trimsizer.reduce_test(file)
        written = trimsizer.write_reduction(reduction, out or Path("runs", file.stem), formats=names, force=force)
    _print(reduction, written, as_json)
    if not reduction.passed:
        raise typer.Exit(ExitCode.LIMIT_NOT_MET)


def report_again(
    run: Path, folder: Path, formats: str | None, as_json: bool, units: UnitSystem | None, force: bool
) -> None:
    from trimsizer.report.flow_test.folder import reduction_files
    from trimsizer.report.folder import write_reports

    reduction = trimsizer.load_reduction(run)
    if units is UnitSystem.US:
        typer.echo("Flow-test reports are available only in metric units.", err=True)
    _print(reduction, write_reports(reduction, run, folder, reduction_files(reduction, formats), force), as_json)


def _print(reduction: "trimsizer.Reduction", written: list[Path], as_json: bool) -> None:
    from trimsizer.folders.output import CALIBRATION
    from trimsizer.report.flow_test.report import summary_rows
    from trimsizer.report.folder import result_json

    if as_json:
        typer.echo(result_json(reduction), nl=False)
        return
    rows = [*summary_rows(reduction), *([written_row(written)] if written else [])]
    rows += [
        ("Next", f"to size with this calibration, add `calibration: {path}` to a case file")
        for path in written
        if path.name == CALIBRATION
    ]
    print_rows(f"{reduction.name}: {reduction.verdict}", "bold green" if reduction.passed else "bold red", rows)
