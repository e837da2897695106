"""The one record of a batch's annotation, which tasks read from and give to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.strings import StringStore

from ..kernels.core.tokens import intern, intern_chosen
from ..models.labels import Labels, Spelled
from ..models.sequences import COLUMN, Classes, Floats, Hashes, Sequences, is_full

# The layers with a value for each word. The tree's values are its relations.
TAGS, POS, LEMMAS, MORPHS, TREE, SPACES = "tags", "pos", "lemmas", "morphs", "tree", "spaces"
# The encoder's vectors, which the words carry. No Doc keeps them.
CONTEXT = "context"
# The layers of spans, each named as the span group that usually holds it.
CHUNKS_KEY, SENSES_KEY, ROLES_KEY, ENTITIES_KEY = "chunks", "senses", "roles", "entities"
MENTIONS_KEY, EVENTS_KEY = "mentions", "events"
MENTION_KINDS = ("PRONOUN", "NAME", "DESCRIPTION", "LIST")
# The day that each text was written.
DATES = "dates"


class Spans(NamedTuple):
    """In the order of their texts."""

    firsts: Classes
    lasts: Classes
    ids: Sequence[Hashes]
    """Their labels' string ids, and then any `kb_id`s and `id`s."""
    scores: Floats
    attrs: dict[str, Any] | None = None
    """For their span group."""


@dataclass(eq=False)
class Layers:
    lang: str
    words: Sequences
    """In sentences. Their `tag` column is the layer of tags."""
    text_bounds: Classes
    stores: Sequence[StringStore]
    """The texts' strings, which spell every id here."""
    values: dict[str, Hashes]
    """The other layers of words, with 0 where a word has no value."""
    heads: Classes
    """A root is its own head. Empty until there is a tree."""
    is_parsed: NDArray[np.bool_] | bool = False
    """For each text, or for all of them."""
    spans: dict[str, Spans] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    """The layers of words to which a task has added."""
    forgotten: set[str] = field(default_factory=set)
    """Those of them that are to replace the Docs' own."""
    dates: Sequence[str | None] = ()

    def __getitem__(self, layer: str) -> Hashes:
        return self.words.columns[:, COLUMN["tag"]] if layer == TAGS else self.values[layer]

    def has(self, layer: str) -> bool:
        """Whether it is complete."""
        if layer == TREE:
            return self.is_parsed is True
        return (
            is_full(self[layer]) if layer == TAGS or layer in self.values else layer in self.spans
        )

    def give(self, layer: str, values: Hashes, *strings: Labels | Spelled) -> None:
        """Fill a layer's gaps. `strings` spell the values."""
        present = self[layer]
        self.set(layer, np.where(present, present, values) if np.count_nonzero(present) else values)
        self.intern(*strings)

    def set(self, layer: str, values: Hashes) -> None:
        """For the tasks that follow. A Doc keeps its own values, unless those were forgotten."""
        if layer == TAGS:
            self[TAGS][:] = values
        else:
            self.values[layer] = values
        self.given.add(layer)

    def forget(self, layer: str) -> None:
        self.set(layer, np.zeros(len(self.words.columns), np.uint64))
        self.forgotten.add(layer)
        self.is_parsed = layer != TREE and self.is_parsed

    def give_tree(self, heads: Classes, relations: Hashes, labels: Labels) -> None:
        """To the texts that have none."""
        if self.is_parsed is not False:
            is_kept = np.broadcast_to(self.is_parsed, len(self.text_bounds) - 1)
            is_kept = is_kept.repeat(np.diff(self.text_bounds))
            heads = np.where(is_kept, self.heads, heads)
            relations = np.where(is_kept, self[TREE], relations)
        self.heads, self.is_parsed = heads, True
        self.set(TREE, relations)
        self.intern(labels)

    def intern(self, *strings: Labels | Spelled) -> None:
        """Checked for every batch, because a memory zone may since have freed the strings."""
        for store in self.stores:
            for some in strings:
                if not (some.token and some.token in store):
                    intern(store, some.ids, some.names)
                    store.add(some.token)

    def intern_chosen(self, ids: Hashes, names: Any, chosen: Classes) -> Hashes:
        """The string ids of a few among many names. `ids` remembers those that were asked for."""
        return [intern_chosen(store, ids, names, chosen) for store in self.stores][0]  # noqa: RUF015

    def give_spans(self, layer: str, rows: Sequence[tuple[int, int, str, str, str, float]]) -> None:
        """From each span's first and last word, label, `kb_id`, `id` and score."""
        firsts, lasts, *names, scores = zip(*rows, strict=True) if rows else [()] * 6
        ids = [[list(map(store.add, own)) for own in names] for store in self.stores][0]  # noqa: RUF015
        edges = np.array([firsts, lasts], np.int32)
        columns = list(np.array(ids, np.uint64))
        self.spans[layer] = Spans(edges[0], edges[1], columns, np.array(scores, np.float32))

    def span_rows(self, layer: str) -> list[tuple[Any, ...]]:
        """As `give_spans` takes them, with as many names as the layer has."""
        firsts, lasts, ids, scores, _ = self.spans[layer]
        names = (self.strings(own) for own in ids)
        return list(zip(firsts.tolist(), lasts.tolist(), *names, scores.tolist(), strict=True))

    def strings(self, ids: Hashes) -> list[str]:
        spell = self.stores[0].__getitem__ if len(self.stores) == 1 else self.string
        return list(map(spell, ids.tolist()))

    def string(self, string_id: int) -> str:
        return find_string(self.stores, string_id)


def find_string(stores: Sequence[StringStore], string_id: int) -> str:
    for store in stores[1:]:
        if string_id in store:
            return store[string_id]
    return stores[0][string_id]
