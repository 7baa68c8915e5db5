"""A CFD back end as a `Solver`: prepare, run and read, with a cache between them."""

import logging
import time
from contextlib import closing
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

import numpy as np

from trimsizer_geometry import Trim
from trimsizer_geometry.errors import MeshError
from trimsizer_geometry.meshing import Mesh, MeshPlan, checked_mesh, planned_mesh, refuse_oversize
from trimsizer_solvers.cfd import convergence
from trimsizer_solvers.cfd.extraction import Reading, flow_result, take_reading, y_plus
from trimsizer_solvers.cfd.perfect_gas import equivalent_gas, for_real_gas
from trimsizer_solvers.cfd.problem import Attempt, Backend, DivergenceError, Fields, Problem
from trimsizer_solvers.cfd.process import allowed_cores
from trimsizer_solvers.cfd.sections import sections, write_fields
from trimsizer_solvers.cfd.start import one_dimensional_start
from trimsizer_solvers.cfd.store import FIELDS_FILE, Progress, Store
from trimsizer_solvers.cfd.validity import solution_warnings
from trimsizer_solvers.gas import Gas
from trimsizer_solvers.orifice import OrificeSolver
from trimsizer_solvers.protocol import (
    CfdDetail,
    CfdSettings,
    Conditions,
    FlowResult,
    HistoryRow,
    SolverError,
    SolverTimeoutError,
)

log = logging.getLogger("trimsizer")


@dataclass
class CfdSolver:
    backend: Backend
    settings: CfdSettings
    cfd_solves: int = 0
    model: OrificeSolver = field(default_factory=OrificeSolver)

    assumptions = (
        "The flow is that of one periodic cell, by steady RANS with k-ω SST and smooth, adiabatic walls. Every row"
        " is taken to pass the same, with no leakage past the piston and no loss in the valve's body.",
        "The solution is that of one mesh. On another, the flow may differ by a few per cent and a stage's Mach"
        " number by 0.05 to 0.1.",
        "Cv is the 1-D model's, scaled at each point so that with that model's xT it gives CFD's flow.",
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
        flow = for_real_gas(self.read(folder), Store(folder).problem().gas, trim, gas, conditions)
        assert flow.cfd is not None
        return replace(flow, cfd=replace(flow.cfd, cached=not solved, one_d=self.model.solve(trim, gas, conditions)))

    def prepare(self, trim: Trim, gas: Gas, conditions: Conditions) -> Path:
        """Write the problem into its folder of the cache. Any process may then run it."""
        plan = MeshPlan(self.settings.mesh, self.settings.quarters)
        refuse_oversize(trim, plan, self.settings.most_cells)
        perfect = equivalent_gas(trim, gas, conditions)
        problem = Problem(trim, perfect, conditions, plan, self.backend.title, self.backend.numerics)
        store = Store(self.settings.cache / problem.key)
        try:
            with store.locked():
                store.save_problem(problem)
        except OSError as error:
            message = f"{store.folder} cannot be written: {error.strerror}. Name another --out or --cache."
            raise SolverError(f"{self.backend.title} needs a folder to work in, and {message}") from error
        return store.folder

    def run(self, folder: Path) -> bool:
        """Solve, or go on from where an earlier run stopped. False if there was nothing left to do."""
        store = Store(folder)
        with store.locked():
            saved = store.load()
            if saved and saved[0].converged and (folder / FIELDS_FILE).exists():
                log.info("This cell has been solved before: %s.", folder)
                return False
            try:
                _Run(self.backend, self.settings, store, saved).finish()
            except MeshError as error:
                raise SolverError(str(error)) from error
        self.cfd_solves += 1
        return True

    def read(self, folder: Path) -> FlowResult:
        """Raises SolverError unless the folder holds a converged solution."""
        store = Store(folder)
        problem, saved = store.problem(), store.load()
        if not saved or not saved[0].converged:
            raise SolverError(f"{folder} holds no converged solution. Run it first.")
        (progress, fields), mesh = saved, planned_mesh(problem.trim, problem.mesh)
        detail = CfdDetail(
            mesh=progress.mesh,
            y_plus=y_plus(problem, mesh, fields),
            settings=self.backend.attempts[progress.attempt],
            retries=tuple(progress.failures),
            seconds=progress.seconds,
            history=tuple(map(_history_row, progress.history)),
            mean_from=convergence.window(progress.history)[0].iteration,
            criteria=tuple(convergence.criteria(progress.history, problem.conditions.inlet_temperature)),
            sections=sections(problem, mesh, fields),
            fields_file=folder / FIELDS_FILE,
            one_d=problem.gas.rate(problem.trim, problem.conditions),
        )
        flow = replace(flow_result(problem, convergence.mean_reading(progress.history)), cfd=detail)
        return replace(flow, warnings=(*self.backend.cautions, *solution_warnings(problem, mesh, fields, flow)))


class _UnsettledError(DivergenceError):
    pass


class _Run:
    """The attempts at one problem."""

    def __init__(
        self, backend: Backend, settings: CfdSettings, store: Store, saved: tuple[Progress, Fields] | None
    ) -> None:
        self.backend, self.settings, self.store = backend, settings, store
        self.problem = problem = store.problem()
        self.clock = time.monotonic()
        self.deadline = self.clock + settings.timeout
        self.mesh: Mesh
        if saved and saved[0].attempt < len(backend.attempts):
            self.mesh, (self.progress, self.fields) = planned_mesh(problem.trim, problem.mesh), saved
            log.info("Going on from iteration %d of an earlier run.", self._iteration)
        else:
            self.mesh, report = checked_mesh(problem.trim, problem.mesh)
            self.progress, self.fields = Progress(report), one_dimensional_start(problem, self.mesh)
            log.info("Solving %s cells in %s.", f"{report.cells:,}", store.folder)

    def finish(self) -> None:
        progress, attempts = self.progress, self.backend.attempts
        while not progress.converged:
            try:
                self._attempt()
            except TimeoutError:
                go_on = ", or run again to go on from there" if progress.history else ""
                raise SolverTimeoutError(
                    f"{self.backend.title} had not converged when its {self.settings.timeout:g} s ran out, at"
                    f" iteration {self._iteration}. Raise cfd.timeout{go_on}. The log is"
                    f" {self._folder / 'log'}"
                ) from None
            except DivergenceError as error:
                self._give_up_attempt(
                    f"With {attempts[progress.attempt]} it {error}.", isinstance(error, _UnsettledError)
                )
        with self.store.replacing(FIELDS_FILE) as draft:
            write_fields(self.problem, self.mesh, self.fields, draft)
        log.info("Converged after %d iterations, in %.0f s.", self._iteration, progress.seconds)

    def _attempt(self) -> None:
        problem, progress, done = self.problem, self.progress, self._iteration
        temperature, cores = problem.conditions.inlet_temperature, self.settings.cores or allowed_cores()
        attempt = Attempt(progress.attempt, self._folder, cores, self.deadline, resumed=done > 0)
        with closing(self.backend.iterate(problem, self.mesh, self.fields, attempt)) as samples:
            for iteration, fields in samples:
                progress.history.append(reading := self._reading(fields, done + iteration))
                progress.converged = convergence.has_converged(progress.history, temperature)
                self.fields = fields
                self._save()
                row = _history_row(reading)
                live = "Iteration %d: %.5g kg/s a cell, balance %+.2f %%, highest Mach %.3f"
                log.debug(live, row.iteration, row.cell_mass_flow, 100 * row.balance, max(row.machs))
                if progress.converged:
                    return
        unmet = [c for c in convergence.criteria(progress.history, temperature) if c.value > c.limit]
        causes = ", ".join(f"{c.name} {c.value:.3g} (at most {c.limit:g})" for c in unmet) or "too few readings"
        raise _UnsettledError(f"had not settled after {self._iteration} iterations: {causes}")

    def _reading(self, fields: Fields, iteration: int) -> Reading:
        with np.errstate(all="ignore"):
            reading = take_reading(self.problem, self.mesh, fields, iteration)
        values = np.concatenate([np.ravel(part) for part in astuple(reading)])
        if not (np.isfinite(values).all() and reading.inflow > 0):
            raise DivergenceError(f"diverged by iteration {iteration}: the flow is reversed or not finite")
        return reading

    def _give_up_attempt(self, cause: str, unsettled: bool) -> None:
        progress, log_file = self.progress, self._folder / "log"
        progress.failures.append(cause)
        progress.attempt, progress.history = progress.attempt + 1, []
        if not unsettled:  # a solution that only oscillates is the better start
            self.fields = one_dimensional_start(self.problem, self.mesh)
        self._save()
        if progress.attempt == len(self.backend.attempts):
            raise SolverError(
                f"{self.backend.title} did not converge, so there is no result. {' '.join(progress.failures)} Flow that"
                " is choked hard, or that sheds vortices, may have no steady solution: look at the 1-D rating"
                f" (--solver orifice), or try another cfd.mesh. The log is {log_file}"
            )
        log.info("%s Trying %s.", cause, self.backend.attempts[progress.attempt])

    def _save(self) -> None:
        earlier, self.clock = self.clock, time.monotonic()
        self.progress.seconds += self.clock - earlier
        self.store.save(self.progress, self.fields)

    @property
    def _iteration(self) -> int:
        return self.progress.history[-1].iteration if self.progress.history else 0

    @property
    def _folder(self) -> Path:
        return self.store.folder / f"attempt_{self.progress.attempt + 1}"


def _history_row(reading: Reading) -> HistoryRow:
    balance, machs = reading.outflow / reading.inflow - 1, tuple(stage.mach for stage in reading.stages)
    return HistoryRow(reading.iteration, reading.inflow, balance, reading.outlet_total_temperature, machs)
