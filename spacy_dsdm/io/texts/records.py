"""What the readers of texts take and yield."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..messages import place


class Record(NamedTuple):
    """The text of one Doc."""

    place: str
    id: Any
    """A string, or whichever JSON value the input gave."""
    text: str


class Fault(NamedTuple):
    """Stands in the stream for a record that cannot be annotated."""

    message: str


Item = Record | Fault


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read the inputs."""

    max_length: int
    """The most characters in one text."""
    format: str | None = None
    split: str = "file"
    text_field: str = "text"
    id_field: str | None = None
    """If it is named, every record must have it."""
    encoding: str | None = None


def fault_at(name: str, line: int, cause: str) -> Fault:
    return Fault(f"{place(name, line)}: {cause}")


def record_at(name: str, line: int, text: str, id: Any = None) -> Record:
    return Record(place(name, line), f"{name}:{line}" if id is None else id, text)
