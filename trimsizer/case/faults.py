"""What is wrong with an input, and where."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from trimsizer.case.own_words import OwnWords

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    key: KeyPath
    message: str
    line: int | None = None
    name: str = ""  # what the user calls the key, if that is not its name in a case file

    @property
    def dotted_key(self) -> str:
        """The key as users write it, with list items counted from 1.

        >>> Fault(("service", 0, "flow"), "").dotted_key
        'service[1].flow'
        """
        return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in self.key)[1:]


class CaseError(ValueError):
    """Bad input. The message lists every fault found, one a line, each with its location and its remedy."""

    def __init__(self, source: str, faults: Iterable[Fault]) -> None:
        self.source = source
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: fault.line or 0))
        super().__init__(source, self.faults)

    @classmethod
    def about(cls, file: object, message: str, line: int | None = None) -> Self:
        """One fault of a file as a whole, or of one of its lines."""
        return cls(str(file), [Fault((), message, line)])

    def __str__(self) -> str:
        lines = []
        for fault in self.faults:
            place = self.source if fault.line is None else f"{self.source}:{fault.line}"
            lines.append("  ".join(filter(None, (place, fault.name or fault.dotted_key, fault.message))))
        return "\n".join(lines)


@dataclass(frozen=True)
class Origin:
    """Where a case came from, so that a fault found at any later time can name its line."""

    source: str
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    lone_point: bool = False  # `service` was written as one point, and not as a list
    warnings: tuple[str, ...] = ()  # about values that are ambiguous in the file
    words: "OwnWords | None" = None  # of a case that was not typed as YAML

    def error(self, faults: Iterable[Fault]) -> CaseError:
        return CaseError(self.source, map(self._placed, faults))

    def _placed(self, fault: Fault) -> Fault:
        """The fault at its key's line or, if the key is missing, at that of its section."""
        key = fault.key
        if self.lone_point and key[:2] == ("service", 0):
            key = ("service", *key[2:])
        lines = (self.lines.get(key[:end]) for end in range(len(key), -1, -1))
        placed = Fault(key, fault.message, fault.line or next(filter(None, lines), None), fault.name)
        return self.words.reworded(placed) if self.words else placed
