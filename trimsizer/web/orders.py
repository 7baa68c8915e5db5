"""What the page asked for, kept in the run's folder so that the run can be reopened as typed, or resumed."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from trimsizer.folders.atomic import write_state
from trimsizer.tables.corrections import Correction
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder

ORDER = "form.json"

Form = dict[str, str]  # the text of each field that is filled in, by its key: `trim.wall`, `service.0.flow`
UnitSystem = Literal["si", "us"]
SolverName = Literal["orifice", "openfoam", "fluent"]


class Order(BaseModel):
    title: str
    units: UnitSystem = "si"
    solver: SolverName = "orifice"
    form: Form = {}  # of one valve; or the base of a list
    table: str | None = None  # the file of a list of valves, in the folder's `inputs`
    sheet: str | None = None
    columns: dict[str, str] = {}  # what the user said that the table's headers mean
    earlier_tables: list[str] = []  # those that it has replaced, which stay in `inputs`
    corrections: dict[str, Correction] = {}  # of its rows, as they were made on the page
    remark: str = ""  # about corrections that a new table has overtaken
    follows: str | None = None  # the run from which this one was made
    adopted: str | None = None  # the letter that this valve has among that run's alternatives
    failure: str = ""
    case_digest: str = ""  # of the result's case, since a command may later write another result into the folder

    def save(self, folder: Path) -> None:
        write_state(folder, ORDER, self.model_dump_json(indent=2, exclude_defaults=True) + "\n")


def stored_order(runs: RunsFolder, run: str) -> Order | None:
    """None for a run that the command line made."""
    path = runs.path(f"{run}/{ORDER}")
    if not path.is_file():
        return None
    try:
        return Order.model_validate_json(path.read_bytes())
    except ValidationError:
        raise RefusalError(f"{run}/{ORDER} is damaged. Remove it, and the run opens from its result.") from None
