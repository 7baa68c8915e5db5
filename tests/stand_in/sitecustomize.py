"""With this folder on PYTHONPATH, the back end's worker gets the stand-in from PyFluent's two ways in."""

import atexit
import gc
import sys

# None in the watchdog, which is run as a script, though its command line ends with its child's.
MODULE = sys.orig_argv[sys.orig_argv.index("-m") + 1] if sys.argv[0] == "-m" else None
WORKER = "trimsizer_solvers.fluent.worker"

if MODULE in (WORKER, "fluent_stand_in"):
    # These processes are short, and would spend much of their time searching PyFluent's classes for garbage.
    gc.disable()
    atexit.register(gc.freeze)

if MODULE == WORKER:
    import fluent_stand_in

    fluent_stand_in.install()
