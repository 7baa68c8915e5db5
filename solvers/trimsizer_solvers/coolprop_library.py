"""Loading CoolProp."""

import os
import sys
from importlib import import_module
from typing import Any

_NO_FITS = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"


def prefer_quick_start() -> None:
    """Make CoolProp compute saturation on demand, instead of taking seconds to load a fit for every fluid.

    That holds for the whole process, so only the command line asks for it.
    """
    os.environ.setdefault(_NO_FITS, "1")


def load_coolprop() -> Any:
    if _NO_FITS not in os.environ or "CoolProp" in sys.modules:
        return import_module("CoolProp.CoolProp")
    # CoolProp announces that setting on standard output, which with --json must hold only the result.
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        return import_module("CoolProp.CoolProp")
    finally:
        os.dup2(kept, 1)
        os.close(kept)
