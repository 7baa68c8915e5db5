"""The keys of a case as the form's fields, read from the case file's JSON Schema."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from trimsizer.case.labels import LABELS
from trimsizer.case.schema import json_schema

ANALYSIS, CALIBRATION = "gas.composition", "calibration"
_NOTES = "data_sheet"  # a section that takes any key
_FREE_TEXT = ("name", "tag", "customer", "project", "revision")


class Key(NamedTuple):
    label: str
    description: str
    choices: list[str]
    default: str
    types: frozenset[str]  # of JSON


def is_free_text(key: str) -> bool:
    return key.rpartition(".")[2] in _FREE_TEXT or key.startswith(f"{_NOTES}.")


@cache
def case_keys() -> dict[str, Key]:
    """By their dotted names. A duty's are `service.flow` and so on."""
    schema = json_schema()
    keys = dict(_keys_under(schema, "", schema["$defs"]))
    note = keys.pop(_NOTES)._replace(types=frozenset())
    return keys | {key: note._replace(label=label) for key, label in LABELS.items() if key.startswith(f"{_NOTES}.")}


@cache
def sections() -> frozenset[str]:
    return frozenset(key.rpartition(".")[0] for key in case_keys())


def _keys_under(section: dict[str, Any], prefix: str, definitions: dict[str, Any]) -> Iterator[tuple[str, Key]]:
    for name, node in section["properties"].items():
        options = [each for each in _options(node) if each.get("type") != "null"]
        reference = next((each["$ref"] for each in options if "$ref" in each), None)
        if reference and name != CALIBRATION:
            yield from _keys_under(definitions[reference.rpartition("/")[2]], f"{prefix}{name}.", definitions)
            continue
        kinds = [each.get("type", []) for each in options]
        types = frozenset(each for kind in kinds for each in ([kind] if isinstance(kind, str) else kind))
        choices = options[0].get("enum", []) if len(options) == 1 else []
        if types == {"boolean"}:
            choices = ["true", "false"]
        default = "" if node.get("default") is None else str(node["default"])
        key = prefix + name
        yield key, Key(LABELS.get(key, key), node.get("description", ""), choices, default, types)


def _options(node: dict[str, Any]) -> list[dict[str, Any]]:
    return [option for each in node["anyOf"] for option in _options(each)] if "anyOf" in node else [node]
