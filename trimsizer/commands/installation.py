"""Install OpenFOAM for this user."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from trimsizer_solvers.openfoam import installer
from trimsizer_solvers.openfoam.installation import CHOICE_VARIABLE, Installation, find_installation

log = logging.getLogger("trimsizer")


def install_openfoam(
    mirror: str | None = None, dry_run: bool = False, announce: Callable[[installer.Download], None] = log.info
) -> Installation | None:
    """Return the installation, or None if a dry run finds none. `announce` is given the download before it starts."""
    installer.require_usable_place()
    found = installer.installed()
    if not found:
        with installer.tools_locked():
            log.info("Looking up the packages.")
            download = installer.plan_download(mirror or os.environ.get("TRIMSIZER_MIRROR") or None)
            announce(download)
            if dry_run:
                return None
            found = installer.install(download)
    _warn_if_overridden(found.programs)
    return found


def _warn_if_overridden(programs: Path | None) -> None:
    if os.environ.get(CHOICE_VARIABLE):
        log.info("%s is set, and takes precedence. Unset it to use this installation.", CHOICE_VARIABLE)
        return
    taken = find_installation()
    if taken.programs != programs:
        log.info("This shell has loaded the OpenFOAM v%d in %s, which takes precedence.", taken.release, taken.programs)
