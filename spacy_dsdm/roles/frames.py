"""Frames as plain data."""

from typing import Any, NamedTuple

from ..chunks.schemes import Chunk

PREDICATE = "V"


class Proposition(NamedTuple):
    """A predicate over the words `start` to `end`, with its arguments."""

    start: int
    end: int
    roleset: str
    arguments: tuple[Chunk, ...]

    def spans(self) -> list[tuple[Any, ...]]:
        return [(self.start, self.end, PREDICATE, self.roleset), *self.arguments]
