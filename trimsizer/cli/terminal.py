"""What the commands print, and how they end."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trimsizer.commands.failures import Cause, failure_of

MAX_LISTED_FILES = 5


class ExitCode(IntEnum):
    LIMIT_NOT_MET = 1
    BAD_INPUT = 2
    TOOL_FAILED = 3


def tolerate_any_console() -> None:
    """A console in a legacy code page gets `?` for γ, and not a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def print_rows(heading: str, style: str, rows: Iterable[tuple[str, str]]) -> None:
    """Labelled lines under a heading. Users' words are never read as markup."""
    console = Console(highlight=False)
    console.print(Text(heading, style), soft_wrap=True)
    if not console.is_terminal:  # a log or a pipe: one line a row, to be searched
        rows = list(rows)
        width = max(len(label) for label, _ in rows)
        typer.echo("\n".join(f"  {label:{width}}  {text}" for label, text in rows))
        return
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True, collapse_padding=False)
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for label, text in rows:
        table.add_row(Text(label, "yellow" if label == "Warning" else "dim"), Text(text))
    console.print(table)


def written_row(paths: Sequence[Path]) -> tuple[str, str]:
    """Of files in one folder, with the most important first."""
    listed = ", ".join([str(paths[0]), *(path.name for path in paths[1:MAX_LISTED_FILES])])
    others = len(paths) - MAX_LISTED_FILES
    return "Written", f"{listed} and {others} more" if others > 0 else listed


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn each failure into its message and its exit code."""
    try:
        yield
    except (BrokenPipeError, typer.Exit):
        raise
    except Exception as error:  # left alone, Python would exit with 1, which here means a finished design
        failure = failure_of(error)
        typer.echo(failure.message, err=True)
        is_the_users = failure.cause in (Cause.BAD_INPUT, Cause.FILE)
        raise typer.Exit(ExitCode.BAD_INPUT if is_the_users else ExitCode.TOOL_FAILED) from None
