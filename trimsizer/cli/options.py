"""The options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class SolverName(StrEnum):
    AUTO = "auto"
    FLUENT = "fluent"
    OPENFOAM = "openfoam"
    ORIFICE = "orifice"


class UnitSystem(StrEnum):
    SI = "si"
    US = "us"


CasePath = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, in YAML.", show_default=False)]
Run = Annotated[Path, typer.Argument(metavar="RUN", help="A run folder, or its result.json.")]
RunUnits = Annotated[
    UnitSystem | None, typer.Option(help="The units of the reports.", show_default="the run's", case_sensitive=False)
]
RunFolder = Annotated[
    Path | None, typer.Option(help="The folder to write the results to.", show_default="runs/CASE", metavar="DIR")
]
OptionalFolder = Annotated[Path | None, typer.Option(help="Also write a run folder here.", metavar="DIR")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Force = Annotated[
    bool, typer.Option("--force", help="Replace a run that holds another case, or a verification. Your files are kept.")
]
Formats = Annotated[
    str | None,
    typer.Option(
        help="The files to write besides result.json: any of html, pdf, csv, xlsx, step, dxf. Give json for no others.",
        show_default="all",
    ),
]
Units = Annotated[UnitSystem, typer.Option(help="The units of the summary and the reports.", case_sensitive=False)]
Solver = Annotated[
    SolverName,
    typer.Option(
        help="The flow solver: orifice is the fast 1-D model, and openfoam and fluent are CFD.", case_sensitive=False
    ),
]
Cache = Annotated[
    Path | None,
    typer.Option(
        help="The folder for cached CFD solutions, which runs can share.",
        show_default="cfd, in the run folder",
        metavar="DIR",
    ),
]
Base = Annotated[
    Path | None, typer.Option(help="The base case, which each table row or sweep point modifies.", metavar="CASE")
]
Sheet = Annotated[str | None, typer.Option(help="The sheet to read, if the workbook has several.", metavar="NAME")]


def announced(solver: SolverName) -> str:
    """The name to pass to `find_solver`.

    If `auto` picks Fluent it stays `auto`, since Fluent may still fail to start.
    """
    name = first_choice(solver)
    return solver.value if name == "fluent" else name


def first_choice(solver: SolverName) -> str:
    """The solver that is tried first. For `auto`, also print which it is and why."""
    if solver is not SolverName.AUTO:
        return solver.value
    from trimsizer_solvers import openfoam
    from trimsizer_solvers.registry import automatic_choice

    name, why = automatic_choice()
    if name == "orifice" and openfoam.is_present():
        why += " OpenFOAM is installed: --solver openfoam confirms the numbers by CFD."
    typer.echo(f"Solver auto: {why}", err=True)
    return name


def quoted(path: Path) -> str:
    """A path, quoted if necessary, for a command that the user is to type."""
    return f'"{path}"' if " " in str(path) else str(path)
