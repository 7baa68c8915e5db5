"""The 1-D model: a chain of compressible orifices."""

from trimsizer_solvers.orifice.solver import OrificeSolver, effective_area

__all__ = ["OrificeSolver", "effective_area"]
