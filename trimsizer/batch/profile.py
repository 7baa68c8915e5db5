"""The cluster profile: the resources that a batch requests from a scheduler."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from trimsizer.case import units
from trimsizer.case.fields import Measured, OneOf, Plain, Section, Words
from trimsizer.case.numbers import split_number
from trimsizer_solvers.fluent.licences import default_sessions


@dataclass(frozen=True)
class _Name(Words):
    """A name that is copied into a job script without quoting."""

    pattern: str = r"[\w.@+][\w.,:@+/-]*"
    example: str = "letters, digits and . _ - + @ : /"

    def read(self, text: str) -> str:
        if not re.fullmatch(self.pattern, text, re.ASCII):
            raise ValueError(f"{text!r} cannot be used in a job script. Write it as {self.example}.")
        return text


class _Line(Words):
    def read(self, text: str) -> str:
        if "\n" in text:
            raise ValueError("must be one line. Give each line as an item of the list.")
        return text


class _WallTime(Measured):
    def read(self, text: str) -> float:
        if clock := re.fullmatch(r"(?:(\d{1,3})-)?(\d{1,4}):([0-5]\d):([0-5]\d)", text):
            days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            text = f"{((days * 24 + hours) * 60 + minutes) * 60 + seconds} s"
        elif ":" in text:
            raise ValueError(
                f"{text} could be hours and minutes, or minutes and seconds. Write it as 02:30:00 or 2.5 h."
            )
        return super().read(text)


class _Memory(Words):
    def read(self, text: str) -> Any:
        size, unit = split_number(text, "an amount such as 8 GB")
        scale = re.fullmatch(r"([mgt])(i?b)?", unit.lower())
        if not scale or not 0 < size < 1e9:
            raise ValueError(f"{text} must be an amount such as 500 MB or 8 GB.")
        return max(round(size * 1024 ** "mgt".index(scale[1])), 1)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _licences(value: Any) -> Any:
    return [f"{name}:{count}" for name, count in value.items()] if isinstance(value, dict) else _listed(value)


Name = Annotated[str, _Name()]
Line = Annotated[str, _Line()]
Count = Annotated[int, Plain(1, 4e6, whole=True)]
Licence = Annotated[str, _Name(r"\w[\w.@-]*(: ?[1-9]\d*)?", "a name and a count, such as fluent:1")]


class Profile(Section):
    scheduler: Annotated[str, OneOf(("slurm", "pbs", "lsf"))] = Field(description="One of slurm, pbs and lsf")
    partition: Name | None = None
    account: Name | None = None
    time: Annotated[float, _WallTime(units.DURATION, "1 min", "365 d")] | None = None
    cores: Count = 1
    memory: Annotated[int, _Memory()] | None = None  # MB
    modules: Annotated[tuple[Name, ...], BeforeValidator(_listed)] = ()
    licences: Annotated[tuple[Licence, ...], BeforeValidator(_licences)] = ()
    max_running: Count | None = None
    cases_per_job: Count | None = None
    max_array_size: Count = 1000  # the default limit of Slurm and LSF
    options: Annotated[tuple[Line, ...], BeforeValidator(_listed)] = ()
    setup: Annotated[tuple[Line, ...], BeforeValidator(_listed)] = ()
    python: Line | None = None

    @property
    def licence_counts(self) -> list[tuple[str, int]]:
        return [(name, int(count or 1)) for name, _, count in (each.partition(":") for each in self.licences)]

    def within_licences(self, solver: str) -> "Profile":
        """Unless it counts the jobs or their licences, it runs only as many of Fluent as this machine would."""
        if solver == "fluent" and not (self.max_running or self.licences):
            return self.model_copy(update={"max_running": default_sessions()})
        return self

    @property
    def minutes(self) -> int | None:
        return -int(-self.time // 60) if self.time else None
