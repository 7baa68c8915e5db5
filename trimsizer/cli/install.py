"""The `install` command."""

from enum import StrEnum
from typing import Annotated

import typer

from trimsizer.cli.progress import progress_shown
from trimsizer.cli.terminal import plain_errors

STOPPED = "Stopped. Repeat the command to resume the download."


class Tool(StrEnum):
    OPENFOAM = "openfoam"


def install(
    tool: Annotated[Tool, typer.Argument(help="What to install.", case_sensitive=False, show_default=False)],
    mirror: Annotated[
        str | None,
        typer.Option(help="The URL or folder of a conda-forge mirror.", envvar="TRIMSIZER_MIRROR", metavar="URL"),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the download size without installing anything.")
    ] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Remove what this command installed.")] = False,
) -> None:
    """Install OpenFOAM, and the system libraries that gmsh needs, for this user. Root and conda are not needed."""
    with progress_shown(STOPPED), plain_errors():
        from trimsizer.commands.installation import install_openfoam
        from trimsizer_geometry.user_tools import openfoam_prefix
        from trimsizer_solvers.openfoam import installer

        prefix = openfoam_prefix()
        if remove and dry_run:
            typer.echo(f"{prefix} would be removed." if prefix.exists() else f"Nothing is installed in {prefix}.")
            return
        if remove:
            with installer.tools_locked():
                typer.echo(f"Removed {prefix}." if installer.remove() else f"Nothing is installed in {prefix}.")
            return
        found = install_openfoam(mirror, dry_run, announce=typer.echo)
        if found:
            typer.echo(f"OpenFOAM v{found.release} is installed in {prefix}. Use it with --solver {tool}.")
