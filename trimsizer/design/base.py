"""The base class of every stored record, and the two records that all commands use."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, defer_build=True)


class Check(Record):
    name: str
    value: float
    limit: float
    passed: bool
    unit: str = ""
    bound: Literal["at most", "at least"] = "at most"
    point: str | None = None
    title: str | None = None  # the name used in a verdict
    nominal: float | None = None  # the calculated value; `value` also allows for the model's uncertainty

    @property
    def shown_title(self) -> str:
        """A check such as `noise` needs no title but its name."""
        return self.title or self.name


class Choice(Record):
    """A value that the case did not specify, and the reason for the one chosen."""

    key: str
    value: str
    reason: str
