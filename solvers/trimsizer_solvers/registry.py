"""From a solver's name to the solver."""

from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.protocol import Solver, SolverError

CFD_SOLVERS = ("fluent", "openfoam")


def find_solver(name: str) -> Solver:
    """The solver of that name. One that was asked for by name is never swapped for another."""
    if name in ("auto", "orifice"):
        return OrificeSolver()
    if name in CFD_SOLVERS:
        raise SolverError(f"This version has no {name} back end. Use --solver orifice for the 1-D model.")
    raise ValueError(f"There is no solver {name!r}. Choose from auto, orifice, {', '.join(CFD_SOLVERS)}.")
