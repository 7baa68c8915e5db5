"""`init`: a shipped example, copied out for editing."""

import json
from pathlib import Path

import trimsizer
from trimsizer.case.faults import CaseError, Fault
from trimsizer.case.schema import json_schema
from trimsizer.report.folder import write_files

SCHEMA_FILE = "trimsizer.schema.json"


def examples() -> dict[str, Path]:
    """The wheel carries them inside the package; a checkout has them beside it."""
    package = Path(trimsizer.__file__).parent
    folders = [package / "examples", package / "batch_examples"]
    if not folders[0].is_dir():
        folders = [package.parent / "cases", package.parent / "workflows" / "examples"]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.yaml"))}


def example_command(text: str) -> str:
    """The command that an example's opening comment says to run it with, with FILE for its own name."""
    return text.partition("with: trimsizer ")[2].partition("\n")[0]


def schema_json() -> str:
    return json.dumps(json_schema(), indent=2) + "\n"


def write_starter(path: Path, example: str) -> tuple[Path, str]:
    """Returns the file written and the command to run it with. Never replaces a case."""
    shipped = examples()
    if example not in shipped:
        raise CaseError("--example", [Fault((), f"'{example}' is not one of {', '.join(shipped)}.")])
    if path.is_dir() or not path.suffix:
        path /= "case.yaml"
    if path.exists():
        raise CaseError(str(path), [Fault((), "exists already, and was left as it is. Name another file.")])
    text = shipped[example].read_text(encoding="utf-8")
    command, header = example_command(text), f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
    files = {path.name: text} if command.startswith("batch") else {path.name: header + text, SCHEMA_FILE: schema_json()}
    write_files(path.parent, files)
    return path, command
