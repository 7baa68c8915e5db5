"""The column map: a YAML file that says which case key each of a table's headers stands for."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from trimsizer.case.document import canonical_key
from trimsizer.case.faults import Fault
from trimsizer.case.settings import read_yaml
from trimsizer.lists.headers import Meaning, meaning_of
from trimsizer.lists.keys import likely_key
from trimsizer.tables import Column

ColumnMap = Mapping[str, Meaning]  # by `canonical_key` of the header

_CHOICES = "a key such as `service.flow [kg/h]`, `pressure basis`, or `note`"


def read_column_map(path: Path) -> ColumnMap:
    """Read a column map. Raises CaseError."""
    tree, origin, faults = read_yaml(path)
    if not (isinstance(tree, dict) and set(tree) == {"columns"} and isinstance(tree["columns"], dict)):
        raise origin.error(
            [
                Fault(
                    (),
                    "is not a column map. Start it with `columns:`, followed by one indented "
                    "`header: meaning` line for each column.",
                )
            ]
        )
    found = {}
    for header, written in tree["columns"].items():
        column = Column.titled(written.strip() if isinstance(written, str) else "")
        meaning = meaning_of(column.name)
        if meaning.role == "unknown":
            meant = column.name and likely_key(column.name)
            problem = f"'{column.name}' is not a case key." if column.name else "has no meaning yet."
            hint = f"Did you mean {meant}?" if meant else f"Give {_CHOICES}."
            faults.append(Fault(("columns", header), f"{problem} {hint}"))
        found[header] = meaning._replace(unit=column.unit or meaning.unit)
    if faults:
        raise origin.error(faults)
    return found


def mapped(column_map: ColumnMap, column: Column) -> Meaning | None:
    """Look a column up in the map, which may list its header with or without the unit."""
    return column_map.get(canonical_key(column.title)) or column_map.get(canonical_key(column.name))


def starter(columns: Sequence[Column]) -> str:
    """Return a template column map for the user to fill in.

    Suggested keys appear only as comments, so that none is used without being checked.
    """
    lines = [
        f"To define these columns, save the lines below as columns.yaml, give each header {_CHOICES}, and add "
        "`--columns columns.yaml` to the command.",
        "columns:",
    ]
    names = Counter(column.name for column in columns)
    for column in columns:
        is_plain = column.name and names[column.name] == 1 and column.title.startswith(column.name)
        name = column.name if is_plain and ", column " not in column.title else column.title
        meant = likely_key(column.name)
        lines.append(f"  {json.dumps(name, ensure_ascii=False)}:{f'  # {meant}?' if meant else ''}")
    return "\n".join(lines)
