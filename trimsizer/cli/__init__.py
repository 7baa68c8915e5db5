"""The command line. Each command imports what it needs, so that `--help` loads no numerical library."""

import atexit
import gc

from trimsizer.cli.commands import app
from trimsizer.cli.serve import serve
from trimsizer.cli.terminal import tolerate_any_console
from trimsizer_solvers.coolprop_library import prefer_quick_start

app.command()(serve)


def main() -> None:
    # What the libraries make as they load lasts to the end. Sweeping it would take a seventh of a short run.
    gc.set_threshold(250_000, 10, 10)
    atexit.register(gc.freeze)
    tolerate_any_console()
    prefer_quick_start()
    app(prog_name="trimsizer")
