"""Reads YAML files other than cases, with the same tolerance of spelling and the same error messages."""

import difflib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from trimsizer.case.document import MAX_BYTES, parse_document
from trimsizer.case.faults import Fault, KeyPath, Origin
from trimsizer.case.fields import Section
from trimsizer.case.text import read_text

Settings = TypeVar("Settings", bound=Section)


def read_yaml(path: Path) -> tuple[Any, Origin, list[Fault]]:
    """A file's tree of text, where its keys are, and its repeated keys."""
    return parse_document(read_text(path, MAX_BYTES), str(path))


def read_settings(path: Path, model: type[Settings]) -> tuple[Settings, Origin]:
    """Raises CaseError, with every fault."""
    tree, origin, faults = read_yaml(path)
    return checked_settings(tree, model, origin, faults), origin


def checked_settings(tree: Any, model: type[Settings], origin: Origin, faults: list[Fault]) -> Settings:
    try:
        settings = model.model_validate(_without_blanks(tree))
    except ValidationError as error:
        raise origin.error([*faults, *(_fault(problem, model) for problem in error.errors())]) from None
    if faults:
        raise origin.error(faults)
    return settings


def beside(file: str | Path, written: str) -> Path:
    """A path that one file names, which may have been typed on Windows."""
    return Path(file).parent / Path(written.strip().replace("\\", "/")).expanduser()


def _without_blanks(tree: Any) -> Any:
    if not isinstance(tree, Mapping):
        return tree
    return {key: _without_blanks(value) for key, value in tree.items() if value is not None}


def _fault(problem: Any, model: type[Section]) -> Fault:
    key, kind = problem["loc"], problem["type"]
    if kind == "value_error":
        return Fault(key, str(problem["ctx"]["error"]))
    siblings = _section_at(model, key[:-1]).model_fields
    if kind == "extra_forbidden":
        known = [field.alias or name for name, field in siblings.items()]
        near = difflib.get_close_matches(str(key[-1])[:60], known, n=1)
        hint = f"Did you mean {near[0]}?" if near else f"The keys here are {', '.join(known)}."
        return Fault(key, f"is not a key. {hint}")
    if kind == "missing":
        what = siblings[key[-1]].description if key[-1] in siblings else None
        return Fault(key, f"is missing. Give {what[0].lower()}{what[1:]}." if what else "is missing.")
    if kind in ("model_type", "dict_type"):
        keys = f": {', '.join(_section_at(model, key).model_fields)}" if kind == "model_type" else ""
        return Fault(key, f"must be a section, with keys indented under it{keys}." if key else f"needs its keys{keys}.")
    if kind in ("tuple_type", "list_type"):
        return Fault(key, "must be a list, in square brackets.")
    return Fault(key, f"{problem['msg']}.")


def _section_at(model: type[Section], path: KeyPath) -> type[Section]:
    for part in path:
        if part in model.model_fields:
            model = next(sections_in(model.model_fields[str(part)].annotation), model)
    return model


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, Section):
        yield annotation
    for part in get_args(annotation):
        yield from sections_in(part)
