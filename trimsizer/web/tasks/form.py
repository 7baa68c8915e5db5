"""From the form's fields to a case file's tree and text, and back. Values stay as they were typed."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq

from trimsizer import CaseError
from trimsizer.case.analysis import analysis_text, read_analysis
from trimsizer.case.document import MAX_DEPTH, parse_document
from trimsizer.case.faults import Fault, KeyPath
from trimsizer.case.schema import MAX_POINTS
from trimsizer.case.text import plain
from trimsizer.web.orders import Form
from trimsizer.web.tasks.keys import ANALYSIS, case_keys, is_free_text, sections

_DUTY_FIELD = re.compile(r"service\.(\d{1,9})\.(.+)", re.DOTALL)
_LIST_SEPARATOR = re.compile(r";|,(?!\d)|(?<!\d),")  # a comma between two digits is a decimal mark


def case_tree(form: Form) -> tuple[dict[str, Any], list[Fault]]:
    """With the faults of the fields that could not be read, and are left out."""
    tree: dict[str, Any] = {}
    duties, faults = dict[int, dict[str, Any]](), list[Fault]()
    for field, typed in sorted(form.items(), key=lambda item: _place(item[0])):
        text = plain(typed).strip()
        if not text:
            continue
        duty = _DUTY_FIELD.fullmatch(field)
        path: KeyPath = tuple(field.split(".", 1 if is_free_text(field) else MAX_DEPTH))
        if duty:
            path = "service", int(duty[1]), duty[2]
        try:
            if duty and int(duty[1]) < MAX_POINTS:
                duties.setdefault(int(duty[1]), {})[duty[2]] = _value(key_of(field), text)
            elif path[0] == "service":
                raise ValueError(f"does not belong to one of the {MAX_POINTS} duties that a case may have.")
            else:
                _section_for(tree, path)[path[-1]] = _value(field, text)
        except ValueError as error:
            faults.append(Fault(path, str(error)))
    points = [duties.get(index, {}) for index in range(max(duties, default=-1) + 1)]
    if points:
        tree["service"] = points if len(points) > 1 else points[0]
    order = list(dict.fromkeys(key.partition(".")[0] for key in case_keys()))
    return {key: tree[key] for key in (*order, *tree) if key in tree}, faults


def form_of(tree: Mapping[str, Any]) -> Form:
    """Of a tree with the manual's keys, whose `service` is a list. Unknown keys become fields too, to be corrected."""
    form = dict(_fields({key: value for key, value in tree.items() if key != "service"}, ""))
    for index, point in enumerate(tree.get("service", ())):
        for key, text in _fields(point, "service."):
            form[key.replace("service.", f"service.{index}.", 1)] = text
    return {field: text for field, text in form.items() if text}


def yaml_text(tree: Any, on_one_line: bool = False) -> str:
    writer, stream = YAML(), io.StringIO()
    writer.width = 2**30
    writer.indent(mapping=2, sequence=4, offset=2)
    writer.dump(_styled(tree, on_one_line), stream)
    return stream.getvalue()


def key_of(field: str) -> str:
    return _DUTY_FIELD.sub(r"service.\2", field)


def _place(field: str) -> int:
    keys = list(case_keys())
    return keys.index(key_of(field)) if key_of(field) in case_keys() else len(keys)


def _section_for(tree: dict[Any, Any], path: KeyPath) -> dict[Any, Any]:
    for part in path[:-1]:
        tree = tree.setdefault(part, {})
        if not isinstance(tree, dict):
            raise ValueError(f"lies under {part}, which has a value of its own. Empty one of them.")
    if path[-1] in tree:
        raise ValueError("is a section, and takes no value of its own. Empty it.")
    return tree


def _value(key: str, text: str) -> Any:
    """Raises ValueError."""
    if key == ANALYSIS:
        return read_analysis(text)
    if is_free_text(key):
        return text
    if text.startswith(("[", "{")):
        try:
            value, _, faults = parse_document(text, key)
        except CaseError as error:
            faults = list(error.faults)
        if faults:
            raise ValueError(faults[0].message)
        return value
    types = case_keys()[key].types if key in case_keys() else frozenset()
    items = [item.strip() for item in _LIST_SEPARATOR.split(text)]
    return items if types == {"array"} or ("array" in types and items[1:]) else text


def _fields(section: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for name, value in section.items():
        key = f"{prefix}{name}"
        if key in sections() and isinstance(value, Mapping):
            yield from _fields(value, f"{key}.")
        elif value is not None:
            yield key, _text(key, value)


def _text(key: str, value: Any) -> str:
    if key == ANALYSIS and isinstance(value, Mapping):
        return analysis_text(value)
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, Mapping | list | tuple):
        return " ".join(str(value).splitlines())
    if isinstance(value, list | tuple) and not is_free_text(key):
        items = [str(each) for each in value if isinstance(each, str | int | float)]
        text = ", ".join(items)
        if len(items) == len(value) and _value(key, text) == items:
            return text
    return yaml_text(value, on_one_line=True).strip()


def _styled(node: Any, on_one_line: bool) -> Any:
    """Lists of values go on one line, and numbers go without quotes if they read back as the same text."""
    styled: CommentedMap | CommentedSeq
    if isinstance(node, Mapping):
        styled = CommentedMap((key, _styled(value, on_one_line)) for key, value in node.items())
    elif isinstance(node, list | tuple):
        styled = CommentedSeq(_styled(each, on_one_line) for each in node)
        on_one_line |= not any(isinstance(each, Mapping) for each in node)
    elif isinstance(node, str) and re.fullmatch(r"-?\d{1,15}(\.\d{1,17})?", node):
        number = float(node) if "." in node else int(node)
        return number if str(number) == node else node
    else:
        return node
    if on_one_line:
        styled.fa.set_flow_style()
    return styled
