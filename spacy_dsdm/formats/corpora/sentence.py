"""What the readers yield."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ...tasks.chunks.iob import Chunk
from ...tasks.chunks.phrase_trees import Tree
from ...tasks.roles.frames import Proposition

# Stands for each word of a corpus whose words are in another file.
MASKED_WORD = "[WORD]"


class SenseTag(NamedTuple):
    """One acceptable sense of the words from `start` to `end`."""

    start: int
    end: int
    label: str
    sense: str
    synset: str = ""


@dataclass(slots=True)
class Sentence:
    """One sentence of a corpus. A layer that the file lacks is None; a missing value is ""."""

    words: list[str]
    spaces: list[bool] | None = None
    tags: list[str] | None = None
    pos: list[str] | None = None
    lemmas: list[str] | None = None
    morphs: list[str] | None = None
    # The index of each word's head: its own for the root, None where unknown.
    heads: list[int | None] | None = None
    deps: list[str] | None = None
    chunks: list[Chunk] | None = None
    entities: list[Chunk] | None = None
    senses: list[SenseTag] | None = None
    propositions: list[Proposition] | None = None
    # Each is labelled with its chain's number in the document.
    mentions: list[Chunk] | None = None
    tree: Tree | None = None
    # Set on a document's first sentence: its id, or "" if it has none.
    document: str | None = None
    # The sentence's own id.
    name: str | None = None
    # The tokens that their words do not spell, each labelled with its spelling.
    multiwords: list[Chunk] | None = None

    @property
    def roles(self) -> list[tuple[Any, ...]]:
        """The propositions as a Doc stores them: each predicate, and then its arguments."""
        return [span for proposition in self.propositions or () for span in proposition.spans()]


def unless_missing(values: list[str]) -> list[str] | None:
    """A layer from a column in which `_` marks a missing value."""
    layer = ["" if value == "_" else value for value in values]
    return layer if any(layer) else None
