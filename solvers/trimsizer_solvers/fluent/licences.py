"""Default numbers of Fluent cores and sessions, chosen to fit one base licence."""

from trimsizer_solvers.cfd.process import count_from

CORES_VARIABLE, SESSIONS_VARIABLE = "TRIMSIZER_FLUENT_CORES", "TRIMSIZER_FLUENT_SESSIONS"
BASE_LICENCE_CORES = 4  # Fluent's own banner: "Your license enables 4-way parallel execution"


def default_cores() -> int:
    """The maximum cores per session, unless the case sets cfd.cores."""
    return count_from(CORES_VARIABLE) or BASE_LICENCE_CORES


def default_sessions() -> int:
    """The maximum number of sessions that a batch or a design runs at once."""
    return count_from(SESSIONS_VARIABLE) or 1
