"""A CFD back end as a `Solver`: prepare, run and read, with a cache between them."""

import logging
from dataclasses import dataclass, field, replace
from pathlib import Path

from trimsizer_geometry import Trim
from trimsizer_geometry.errors import MeshError, MeshTooLargeError
from trimsizer_geometry.meshing import MeshPlan, TrimMesh, planned_mesh, refuse_oversize
from trimsizer_geometry.meshing.checked_sector import refuse_oversize_sector
from trimsizer_geometry.valve import Valve
from trimsizer_solvers.cfd import convergence
from trimsizer_solvers.cfd.domains import domain_of
from trimsizer_solvers.cfd.extraction import flow_result, y_plus
from trimsizer_solvers.cfd.perfect_gas import equivalent_gas, for_real_gas
from trimsizer_solvers.cfd.problem import Backend, Problem
from trimsizer_solvers.cfd.run import Run, history_row
from trimsizer_solvers.cfd.sections import sections
from trimsizer_solvers.cfd.store import FIELDS_FILE, Store
from trimsizer_solvers.cfd.validity import solution_warnings
from trimsizer_solvers.cfd.warm_start import dissimilarity
from trimsizer_solvers.gas import Gas
from trimsizer_solvers.orifice.solver import OrificeSolver
from trimsizer_solvers.protocol import (
    CfdDetail,
    CfdSettings,
    Conditions,
    FlowResult,
    Section,
    SolverError,
)

log = logging.getLogger("trimsizer")


@dataclass
class CfdSolver:
    backend: Backend
    settings: CfdSettings
    cfd_solves: int = 0
    model: OrificeSolver = field(default_factory=OrificeSolver)
    _solved: dict[Path, Problem] = field(default_factory=dict, init=False)  # the warm-start candidates

    assumptions = (
        "The CFD models one periodic cell, by steady RANS with k-ω SST and smooth, adiabatic walls.",
        "The solution is from a single mesh. On another mesh, the flow may differ by a few per cent and a stage's "
        "Mach number by 0.05 to 0.1.",
        "Cv is from the 1-D model, scaled at each duty by the ratio of the CFD flow to the 1-D flow.",
    )

    @property
    def name(self) -> str:
        return self.backend.name

    @property
    def description(self) -> str:
        return f"CFD in {self.backend.title}, k-ω SST on the {self.settings.mesh} mesh"

    @property
    def versions(self) -> dict[str, str]:
        program, release = self.backend.title.rsplit(" ", 1)
        return {program: release}

    def solve(self, trim: Trim, gas: Gas, conditions: Conditions) -> FlowResult:
        folder = self.prepare(trim, gas, conditions)
        solved = self.run(folder)
        self._solved[folder] = Store(folder).problem()
        flow = for_real_gas(self.read(folder), Store(folder).problem().gas, trim, gas, conditions)
        assert flow.cfd is not None
        return replace(flow, cfd=replace(flow.cfd, cached=not solved, one_d=self.model.solve(trim, gas, conditions)))

    def prepare(self, trim: Trim, gas: Gas, conditions: Conditions, valve: Valve | None = None) -> Path:
        """Write the problem for a cell or a sector into its cache folder, from which any process can run it."""
        plan = MeshPlan(self.settings.mesh, 1 if valve else self.settings.quarters)
        try:
            if valve:
                refuse_oversize_sector(valve, plan.level, self.settings.max_cells)
            else:
                refuse_oversize(trim, plan, self.settings.max_cells)
        except MeshTooLargeError:
            raise
        except MeshError as error:
            raise SolverError(str(error)) from error
        perfect = equivalent_gas(trim, gas, conditions)
        problem = Problem(trim, perfect, conditions, plan, self.backend.title, self.backend.numerics, valve=valve)
        store = Store(self.settings.cache / problem.key)
        try:
            with store.locked():
                store.save_problem(problem)
        except OSError as error:
            message = f"{store.folder} cannot be written: {error.strerror}. Choose another --out or --cache."
            raise SolverError(f"{self.backend.title} needs a folder to work in, and {message}") from error
        return store.folder

    def run(self, folder: Path) -> bool:
        """Solve, or resume an earlier run. Returns False if the solution was already in the cache."""
        store = Store(folder)
        with store.locked():
            saved = store.load()
            if saved and saved[0].converged and (folder / FIELDS_FILE).exists():
                log.info(
                    "This %s has been solved before, so the solution in %s is reused.",
                    domain_of(store.problem()).name,
                    folder,
                )
                return False
            try:
                run = Run(self.backend, self.settings, store, saved)
                if not saved and (earlier := self._most_similar(run.problem)):
                    run.start_from(earlier)
                run.finish()
            except MeshError as error:
                raise SolverError(str(error)) from error
        self.cfd_solves += 1
        return True

    def _most_similar(self, problem: Problem) -> Store | None:
        others = self._solved.items() if getattr(self.backend, "takes_warm_starts", False) else ()
        gaps = {folder: gap for folder, other in others if (gap := dissimilarity(problem, other)) is not None}
        return Store(min(gaps, key=gaps.__getitem__)) if gaps else None

    def read(self, folder: Path) -> FlowResult:
        """Read the result. Raises SolverError if the folder has no converged solution."""
        store = Store(folder)
        problem, (progress, fields) = store.problem(), store.solution()
        mesh = planned_mesh(problem.trim, problem.mesh)
        flow = flow_result(problem, convergence.mean_reading(progress.history))
        flow = replace(flow, cfd=self.detail(store, mesh, sections(problem, mesh, fields)))
        return replace(flow, warnings=(*self.backend.cautions, *solution_warnings(problem, mesh, fields, flow)))

    def detail(self, store: Store, mesh: TrimMesh, planes: tuple[Section, ...]) -> CfdDetail:
        problem, (progress, fields) = store.problem(), store.solution()
        return CfdDetail(
            mesh=progress.mesh,
            y_plus=y_plus(problem, mesh, fields),
            settings=self.backend.attempts[progress.attempt],
            retries=tuple(progress.failures),
            seconds=progress.seconds,
            history=tuple(map(history_row, progress.history)),
            mean_from=convergence.window(progress.history)[0].iteration,
            criteria=tuple(convergence.criteria(progress.history, problem.conditions.inlet_temperature)),
            sections=planes,
            fields_file=store.folder / FIELDS_FILE,
            one_d=self.model.solve(problem.trim, problem.gas.ideal, problem.conditions),
        )
