"""A case's keys as a table's headers or a sweep name them, such as `service.flow` and `service[2].flow`."""

import difflib
import re
from functools import cache

from trimsizer.case.document import canonical_key
from trimsizer.case.faults import KeyPath
from trimsizer.case.schema import MOST_POINTS, json_schema
from trimsizer.case.validation import KEYS

COMPOSITION = ("gas", "composition")
_LEAVES = [key for key in KEYS if key[0] != "calibration" and not any(other[:-1] == key for other in KEYS)]
_LEAVES.append(("calibration",))
_SHORT: dict[str, KeyPath] = {str(key[-1]): key for key in _LEAVES if key[0] == "service"}
_SHORT |= {"name": ("name",), "tag": ("name",), "gas": ("gas", "name")}


def key_named(name: str) -> KeyPath | None:
    """
    >>> key_named("Service.Inlet Pressure"), key_named("service[2].flow"), key_named("flow"), key_named("trim.colour")
    (('service', 'inlet_pressure'), ('service', 1, 'flow'), ('service', 'flow'), None)
    """
    if point := re.fullmatch(r"service ?\[(\d{1,3})\] ?\.(.*)", name, re.IGNORECASE):
        key = key_named(f"service.{point[2]}")
        return ("service", int(point[1]) - 1, key[-1]) if key and 1 <= int(point[1]) <= MOST_POINTS else None
    key = tuple(map(canonical_key, name.split(".")))
    if key in _LEAVES or (key[:2] == COMPOSITION and len(key) == 3):
        return key
    return _SHORT.get(str(key[0])) if len(key) == 1 else None


def likely_key(name: str) -> str | None:
    """The key that a name which is none may have been meant for."""
    word, dotted = canonical_key(name[:80]), [".".join(map(str, key)) for key in _LEAVES]
    if re.search(r"(^|_)(gas|fluid|medium|media)(_name|_type)?$", word):
        return "gas.name"
    same_end = [key for key in dotted if key.endswith(f".{word.rpartition('.')[2]}")]
    near = (
        difflib.get_close_matches(word, dotted, 1, 0.8) or same_end or difflib.get_close_matches(word, _SHORT, 1, 0.7)
    )
    return near[0] if near else None


def is_in_a_section(name: str) -> bool:
    return "." in name and (canonical_key(re.split(r"[.\[]", name)[0]),) in KEYS


@cache
def is_whole(key: KeyPath) -> bool:
    """
    >>> is_whole(("trim", "rows")), is_whole(("trim", "fillet_ratio"))
    (True, False)
    """
    schema = node = json_schema()
    for part in filter(lambda part: isinstance(part, str), key):
        node = node.get("properties", {}).get(part, {})
        node = node.get("anyOf", [node])[0]
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    return node.get("type") == "integer"
