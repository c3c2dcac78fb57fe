"""What a run tells its user. An error stops the run, and is an `InputError`; these let it go on."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from chinook_engine.values.corrections import Correction

RowKey: TypeAlias = tuple[str | int, ...]
"""Values that pick out a row of a step's table, such as a fishery and a year."""


@dataclass(frozen=True)
class Message:
    level: Literal["warning", "note"]
    """A warning says that the result may be wrong, or that something given was not used."""
    text: str
    setting: str = ""
    """The dotted recipe field that it is about, which places it on a step."""
    rows: tuple[RowKey, ...] = ()
    path: Path | None = None
    """The input that it is about. That gives the setting, if none is named."""
    correction: Correction | None = None
    """Set if an earlier release would have read the input otherwise."""

    @property
    def is_warning(self) -> bool:
        return self.level == "warning"

    def __str__(self) -> str:
        return f"{self.level.capitalize()}: {self.text}"


def warning(text: str, setting: str = "", rows: Iterable[RowKey] = ()) -> Message:
    return Message("warning", text, setting, tuple(rows))


def note(text: str, setting: str = "") -> Message:
    return Message("note", text, setting)


def warnings_first(messages: Iterable[Message]) -> list[Message]:
    """Each text once."""
    return sorted({message.text: message for message in messages}.values(), key=lambda message: not message.is_warning)


def texts(messages: Iterable[Message], level: str) -> list[str]:
    return [message.text for message in messages if message.level == level]
