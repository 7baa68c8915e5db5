"""YAML to plain dicts, lists and strings, with the line of every key.

Scalars stay text, so that our own parsers decide what `1,5` or `no` means. The tree is built from the
parser's events, which lets the size limits stop a file before it has been expanded.
"""

import re
from collections.abc import Iterator
from typing import Any, NoReturn

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from trimsizer.case.faults import CaseError, Fault, KeyPath, Origin

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 20_000  # a case with 200 points has under 3,000


def canonical_key(key: str) -> str:
    """
    >>> canonical_key(" Inlet Pressure"), canonical_key("INLET-PRESSURE")
    ('inlet_pressure', 'inlet_pressure')
    """
    return re.sub(r"[\s_-]+", "_", key.strip().lower())


def parse_document(text: str, source: str) -> tuple[Any, Origin, list[Fault]]:
    """The file's tree, where its keys are, and its repeated keys. Raises CaseError if it is not YAML."""
    builder = _Builder(source, YAML(typ="safe", pure=True).parse(text))
    try:
        tree = builder.document()
    except CaseError:
        raise
    except MarkedYAMLError as error:
        raise CaseError(source, [_syntax_fault(error, text)]) from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        message = f"is not YAML: {str(error).splitlines()[0]}. Is it a text file?"
        raise CaseError.about(source, message, line) from None
    return tree, Origin(source, builder.lines), builder.faults


def _syntax_fault(error: MarkedYAMLError, text: str) -> Fault:
    index = (error.problem_mark or error.context_mark).line
    if "\t" in "".join(text.split("\n")[index : index + 1]):
        return Fault((), "YAML allows no tabs here. Use spaces.", index + 1)
    begun = f", in the item that begins on line {error.context_mark.line + 1}" if error.context_mark else ""
    message = (
        f"is not valid YAML: {error.problem}{begun}. Check the indentation, the brackets and the space after"
        " each colon, and put quotes round text that holds a colon."
    )
    return Fault((), message, index + 1)


class _Builder:
    def __init__(self, source: str, stream: Iterator[Any]) -> None:
        self.source, self.stream = source, stream
        self.lines: dict[KeyPath, int] = {(): 1}
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[Any, int, int, int]] = {}
        self.bytes = self.values = self.deepest = 0

    def document(self) -> Any:
        tree = None
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                found = self._node(event, ())
                if tree is not None and found is not None:
                    self._refuse(event, "holds a second document. Keep one case in a file.")
                tree = found if tree is None else tree
        return tree

    def _node(self, event: Any, path: KeyPath) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                self._refuse(event, f"*{event.anchor} refers to nothing. Define &{event.anchor} above it.")
            value, size, values, depth = self.anchors[event.anchor]
            self._count(event, size, values, len(path) + depth)
            return value
        size, values, outer_deepest = self.bytes, self.values, self.deepest
        self.deepest = 0
        self._count(event, len(getattr(event, "value", "")) + 1, 1, len(path))
        if isinstance(event, events.ScalarEvent):
            blank = event.style is None and event.value in ("", "~", "null", "Null", "NULL")
            value = None if blank else event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(path)
        else:
            value = self._mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = value, self.bytes - size, self.values - values, self.deepest - len(path)
        self.deepest = max(self.deepest, outer_deepest)
        return value

    def _sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            self.lines[(*path, len(items))] = event.start_mark.line + 1
            items.append(self._node(event, (*path, len(items))))
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                self._refuse(event, "a key must be plain text.")
            self._count(event, len(event.value) + 1, 1, len(path))
            key, line = canonical_key(event.value), event.start_mark.line + 1
            first_line = self.lines.setdefault((*path, key), line)
            value = self._node(next(self.stream), (*path, key))
            if key == "<<":
                for defaults in value if isinstance(value, list) else [value]:
                    if not isinstance(defaults, dict):
                        self._refuse(event, "<< must be followed by an alias of a section.")
                    merged = defaults | merged
            elif key in own:
                message = f"is given twice, here and on line {first_line}. Keep one."
                self.faults.append(Fault((*path, key), message, line))
            else:
                own[key] = value
        return merged | own

    def _count(self, event: Any, size: int, values: int, depth: int) -> None:
        self.bytes += size
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            self._refuse(event, f"is nested deeper than the limit of {MAX_DEPTH} levels.")
        if self.bytes > MAX_BYTES or self.values > MAX_VALUES:
            limit = f"{MAX_BYTES / 1e6:g} MB or {MAX_VALUES} values"
            self._refuse(event, f"grows past the limit of {limit}, with its aliases expanded.")

    def _refuse(self, event: Any, message: str) -> NoReturn:
        raise CaseError.about(self.source, message, event.start_mark.line + 1)
