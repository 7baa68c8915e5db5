"""The base class of every stored record, the two records that all commands use, and how messages are stored."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, WrapValidator

from trimsizer_solvers.messages import Message, Part

# Text in which a `Message` keeps its parts, until the whole result stores them.
Text = Annotated[str, WrapValidator(lambda text, as_string: text if isinstance(text, Message) else as_string(text))]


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
    value: Text
    reason: Text


def messages_in(value: object) -> dict[str, list[Part]]:
    """The parts of each message that has a quantity or a case key, by its text, from anywhere in records and lists."""
    if isinstance(value, Message) and any(len(part) > 1 for part in value.parts):
        return {str(value): value.parts}
    if isinstance(value, Record):
        value = list(vars(value).values())
    if not isinstance(value, list):
        return {}
    return {text: parts for each in value for text, parts in messages_in(each).items()}
