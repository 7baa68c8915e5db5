"""From a solver's name to the solver. A back end's libraries load only when it is asked for."""

from pathlib import Path
from typing import TYPE_CHECKING

from trimsizer_solvers import openfoam
from trimsizer_solvers.fluent import installation as fluent
from trimsizer_solvers.gas import Gas
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.protocol import CfdSettings, Conditions, Solver, SolverError

if TYPE_CHECKING:
    from trimsizer_geometry.meshing import Mesh, MeshPlan

CFD_SOLVERS = ("fluent", "openfoam")


def automatic_choice() -> tuple[str, str]:
    """The solver that `auto` stands for here, and a sentence that says why."""
    reason = "Fluent is not installed."
    if fluent.is_present():
        try:
            fluent.find_installation()
        except SolverError as error:
            reason = str(error)
        else:
            return "fluent", "Fluent is here, and is used. --solver orifice gives the 1-D answer at once."
    return "orifice", f"{reason} The 1-D orifice model is used."


def find_solver(name: str, settings: CfdSettings | None = None, model: OrificeSolver | None = None) -> Solver:
    """The solver of that name. One that was asked for by name is never swapped for another.

    `model` is the 1-D model as it is calibrated, which a CFD result is also set beside.
    """
    model = model or OrificeSolver()
    if name == "auto":
        name = automatic_choice()[0]
    if name == "orifice":
        return model
    if name not in CFD_SOLVERS:
        raise ValueError(f"There is no solver {name!r}. Choose from auto, orifice, {', '.join(CFD_SOLVERS)}.")
    from trimsizer_solvers.cfd.solver import CfdSolver

    if name == "openfoam":
        return CfdSolver(openfoam.find_backend(), settings or CfdSettings(), model=model)
    from trimsizer_solvers.fluent.backend import Fluent

    return CfdSolver(Fluent.at(fluent.find_installation()), settings or CfdSettings(), model=model)


def write_standalone_case(
    name: str, mesh: "Mesh", plan: "MeshPlan", gas: Gas, conditions: Conditions, folder: Path
) -> None:
    """Files with which a CFD solver runs by itself. It need not be on this machine."""
    from trimsizer_solvers.cfd.perfect_gas import equivalent_gas
    from trimsizer_solvers.cfd.problem import Problem

    trim = mesh.cell.trim
    problem = Problem(trim, equivalent_gas(trim, gas, conditions), conditions, plan, name)
    if name == "fluent":
        from trimsizer_solvers.fluent import journal

        journal.write_standalone_case(problem, mesh, folder)
    else:
        openfoam.require_foamlib()
        from trimsizer_solvers.openfoam import case

        case.write_standalone_case(problem, mesh, folder / "openfoam")
