"""What the page can ask. Each request is a record that knows its answer."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from trimsizer.tables.corrections import Correction
from trimsizer.web.drafts import Draft, Drafts
from trimsizer.web.jobs import INSTALLATION, Job, Jobs
from trimsizer.web.orders import Form, Order, SolverName, UnitSystem, stored_order
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import ARCHIVED, RESULT, RunsFolder


@dataclass(frozen=True)
class Services:
    runs: RunsFolder
    scratch: RunsFolder  # for uploads; it is hidden inside the runs folder, and removed when the server stops
    drafts: Drafts
    jobs: Jobs

    def start(self, run: str, order: Order) -> dict[str, str]:
        if order.table:
            self.jobs.start(Job(run, order.title, "list"), "valve_list.run", self.runs, run)
        else:
            kind: Literal["model", "cfd"] = "model" if order.solver == "orifice" else "cfd"
            self.jobs.start(Job(run, order.title, kind), "solving.solve", self.runs, run)
        return {"run": run}


class Question(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @abstractmethod
    def answer(self, services: Services) -> Any: ...


class Layout(Question):
    def answer(self, services: Services) -> Any:
        return services.jobs.call("layout.layout")


class AllDrafts(Question):
    def answer(self, services: Services) -> Any:
        return {name: draft.model_dump() for name, draft in services.drafts.all().items()}


class KeepDraft(Question):
    draft: Draft
    seen: float | None = None

    def answer(self, services: Services) -> Any:
        services.drafts.keep(self.draft, self.seen)


class Example(Question):
    name: str

    def answer(self, services: Services) -> Any:
        return services.jobs.call("opening.open_example", self.name)


class Check(Question):
    form: Form

    def answer(self, services: Services) -> Any:
        return services.jobs.call("cases.check", services.runs, self.form)


class Save(Check):
    def answer(self, services: Services) -> Any:
        return services.jobs.call("cases.case_file", services.runs, self.form)


class Preview(Check):
    """Rate a given trim, and store nothing."""

    units: UnitSystem = "si"

    def answer(self, services: Services) -> Any:
        return services.jobs.call("solving.preview", services.runs, self.form, self.units)


class Start(Preview):
    solver: SolverName = "orifice"
    follows: str | None = None

    def answer(self, services: Services) -> Any:
        order = Order(title="", **self.model_dump())
        return services.start(*services.jobs.call("solving.prepare", services.runs, order))


class Run(Question):
    run: str
    units: UnitSystem = "si"
    point: int | None = None

    def answer(self, services: Services) -> Any:
        job = services.jobs.status(self.run)  # first, so that a job that is done has its result
        return services.jobs.call("opening.open_run", services.runs, self.run, self.units, self.point) | {"job": job}


class Fields(Run):
    def answer(self, services: Services) -> Any:
        return services.jobs.call("cfd.fields", services.runs, self.run, self.point)


class Files(Question):
    run: str

    def answer(self, services: Services) -> Any:
        folder = services.runs.folder(self.run)
        paths = services.runs.files_of(self.run)
        return [{"name": path.relative_to(folder).as_posix(), "bytes": path.stat().st_size} for path in paths]


class WriteFiles(Files):
    units: UnitSystem | None = None

    def answer(self, services: Services) -> Any:
        folder = services.runs.sealed_folder(self.run)
        services.runs.file(f"{self.run}/{RESULT}")
        services.jobs.start(Job(self.run, folder.name, "files"), "solving.write_files", folder, self.units)


class Adopt(Files):
    letter: str
    digest: str
    units: UnitSystem = "si"

    def answer(self, services: Services) -> Any:
        task = "solving.adopt_alternative"
        run = services.jobs.call(task, services.runs, self.run, self.letter, self.digest, self.units)
        WriteFiles(run=run).answer(services)
        return {"run": run}


class Resume(Files):
    def answer(self, services: Services) -> Any:
        services.runs.folder(self.run)
        order = stored_order(services.runs, self.run)
        if not order:
            raise RefusalError(f"{self.run} was started from the command line. Run the same command again.")
        if services.runs.path(f"{self.run}/{RESULT}").exists():
            raise RefusalError(f"{self.run} has its result already. Open it under Runs.")
        return services.start(self.run, order)


class Progress(Files):
    def answer(self, services: Services) -> Any:
        return services.jobs.status(self.run)


class Cancel(Files):
    def answer(self, services: Services) -> Any:
        services.jobs.cancel(self.run)


class UnderWay(Question):
    def answer(self, services: Services) -> Any:
        return services.jobs.under_way()


class Archive(Files):
    is_archived: bool

    def answer(self, services: Services) -> Any:
        mark = services.runs.sealed_folder(self.run) / ARCHIVED
        if self.is_archived:
            mark.touch()
        else:
            mark.unlink(missing_ok=True)


class Runs(Question):
    search: str = ""
    shows_archived: bool = False

    def answer(self, services: Services) -> Any:
        states = {job["name"]: job["state"] for job in services.jobs.under_way()}
        found = services.jobs.call("listing.runs_in", services.runs, self.search, self.shows_archived)
        for run in found["runs"]:
            if run["run"] in states:
                run |= {"state": states[run["run"]], "tone": "busy"}
        return found | {"folder": str(services.runs.root)}


class Solvers(Question):
    def answer(self, services: Services) -> Any:
        return services.jobs.call("cfd.solvers") | {"installation": services.jobs.status(INSTALLATION)}


class Install(Question):
    def answer(self, services: Services) -> Any:
        job = Job(INSTALLATION, "The installation of OpenFOAM", "installation")
        services.jobs.start(job, "cfd.install")
        return job.status()


class Columns(Question):
    upload: str
    sheet: str | None = None
    columns: dict[str, str] = {}  # what the user says that a header means

    def answer(self, services: Services) -> Any:
        return services.jobs.call("columns.match", services.drafts.tables().file(self.upload), self.sheet, self.columns)


class StartList(Columns):
    title: str
    base: Form = {}
    units: UnitSystem = "si"
    revises: str | None = None  # the list whose table this one replaces

    def answer(self, services: Services) -> Any:
        table = services.drafts.tables().file(self.upload)
        order = Order(form=self.base, table=table.name, **self.model_dump(exclude={"upload", "base", "revises"}))
        if self.revises:
            services.jobs.require_idle(self.revises)
            services.jobs.call("corrections.revise", services.runs, self.revises, table, order)
        run = self.revises or services.jobs.call("valve_list.prepare", services.runs, table, order)
        return services.start(run, order)


class ListChoices(Question):
    """How the columns of a list were matched: of this run, or else of the latest list with this title."""

    run: str | None = None
    title: str = ""

    def answer(self, services: Services) -> Any:
        return services.jobs.call("corrections.choices", services.runs, self.run, self.title)


class ReopenTable(Files):
    def answer(self, services: Services) -> Any:
        return services.jobs.call("corrections.reopen", services.runs, self.run, services.drafts.tables())


class Rows(Files):
    line: int

    def answer(self, services: Services) -> Any:
        return services.jobs.call("corrections.rows_of", services.runs, self.run, self.line)


class Correct(Files):
    corrections: dict[str, Correction]

    def answer(self, services: Services) -> Any:
        services.jobs.require_idle(self.run)
        order = services.jobs.call("corrections.correct", services.runs, self.run, self.corrections)
        return services.start(self.run, order)


class ListStatus(Files):
    page: int = 0

    def answer(self, services: Services) -> Any:
        job = services.jobs.status(self.run)
        return services.jobs.call("valve_list.status", services.runs, self.run, self.page) | {"job": job}


QUESTIONS: dict[str, type[Question]] = {
    "layout": Layout,
    "drafts": AllDrafts,
    "keep-draft": KeepDraft,
    "example": Example,
    "check": Check,
    "save": Save,
    "preview": Preview,
    "start": Start,
    "run": Run,
    "fields": Fields,
    "files": Files,
    "write-files": WriteFiles,
    "adopt": Adopt,
    "resume": Resume,
    "progress": Progress,
    "cancel": Cancel,
    "under-way": UnderWay,
    "runs": Runs,
    "archive": Archive,
    "solvers": Solvers,
    "install": Install,
    "columns": Columns,
    "start-list": StartList,
    "list": ListStatus,
    "list-choices": ListChoices,
    "reopen-table": ReopenTable,
    "rows": Rows,
    "correct": Correct,
}
