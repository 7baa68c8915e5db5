"""The command line. Each command imports what it needs, so that `--help` loads no numerical library."""

from trimsizer.cli.commands import app
from trimsizer.cli.terminal import tolerate_any_console


def main() -> None:
    tolerate_any_console()
    app(prog_name="trimsizer")
