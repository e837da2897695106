"""Frames as plain data."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..chunks.iob import Chunk

PREDICATE = "V"
CONTINUATION = "C-"
# A word's class is its place here, from 1, or 0 if it is no predicate.
PREDICATE_KINDS = ("verb", "noun", "adjective")
CORE_ROLES = tuple(f"ARG{number}" for number in range(6))
# PropBank marks these so that every verb has a roleset, but they have no roles of their own.
AUXILIARIES = frozenset(("be.03", "have.01", "do.01", "get.03"))
SHORT_ROLE = re.compile(r"^([RC]-)?A(?=[0-5A]$|M-)")


class Proposition(NamedTuple):
    """A predicate over the words `start` to `end`, with its arguments."""

    start: int
    end: int
    roleset: str
    arguments: tuple[Chunk, ...]

    @property
    def is_auxiliary(self) -> bool:
        return self.roleset in AUXILIARIES and not self.arguments

    def moved(self, places: Sequence[int]) -> "Proposition":
        """With each bound replaced by its entry in `places`."""
        arguments = tuple(Chunk(places[a], places[b], role) for a, b, role in self.arguments)
        return Proposition(places[self.start], places[self.end], self.roleset, arguments)

    def spans(self) -> list[tuple[Any, ...]]:
        return [(self.start, self.end, PREDICATE, self.roleset), *self.arguments]


def full_name(role: str) -> str:
    """CoNLL-2005 writes A0 and AM-TMP for ARG0 and ARGM-TMP."""
    return SHORT_ROLE.sub(r"\1ARG", role)
