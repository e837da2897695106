"""Edits to many dependency trees at once. Each leaves every tree a tree."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..kernels.core.table import KeyIndex
from ..kernels.core.words import word_key
from ..models.labels import Labels
from ..models.sequences import COLUMN, Classes, Sequences

Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
NONE = -1


class TreeEditor:
    """Tagged words with their arcs. Sets of labels, tags and words are written between spaces."""

    def __init__(self, words: Sequences, heads: Classes, labels: Classes, names: Labels) -> None:
        self.words = np.arange(len(heads))
        self.heads: Places = heads.astype(np.intp)
        self.labels, self._names = labels.astype(np.intp), names
        self._tags = words.columns[:, COLUMN["tag"]].copy()
        self._forms = words.columns[:, COLUMN["word"]].copy()

    def labelled(self, labels: str) -> Mask:
        return _label_set(self._names, labels).take(self.labels)

    def tagged(self, tags: str) -> Mask:
        return _tag_set(tags).contain(self._tags)

    def spelt(self, words: str) -> Mask:
        return _word_set(words).rows(self._forms) > 0

    @property
    def before(self) -> Mask:
        """Whether a word comes before its head."""
        return self.words < self.heads

    @property
    def after(self) -> Mask:
        return self.words > self.heads

    def of_head(self, values: np.ndarray) -> np.ndarray:
        return values.take(self.heads)

    def relabel(self, chosen: Mask, label: str) -> None:
        self.labels[chosen & (self.heads != self.words)] = self._names.names.index(label)

    def has(self, children: Mask) -> Mask:
        found = np.zeros(len(children), bool)
        found[self.heads[children & (self.heads != self.words)]] = True
        return found

    def first(self, children: Mask) -> Places:
        """Each word's first child among these, or NONE."""
        chosen = np.flatnonzero(children & (self.heads != self.words))
        found = np.full(len(children), len(children))
        np.minimum.at(found, self.heads[chosen], chosen)
        return np.where(found < len(children), found, NONE)

    def last(self, children: Mask) -> Places:
        chosen = np.flatnonzero(children & (self.heads != self.words))
        found = np.full(len(children), NONE)
        np.maximum.at(found, self.heads[chosen], chosen)
        return found

    def previous(self, wanted: Mask, siblings: Mask) -> Places:
        """For each wanted word, its nearest earlier sibling among these; otherwise NONE."""
        chosen = np.flatnonzero((wanted | siblings) & (self.heads != self.words))
        # Heads are nearly in order already, which a stable sort exploits.
        chosen = chosen[self.heads[chosen].argsort(kind="stable")]
        latest = np.maximum.accumulate(np.where(siblings[chosen], np.arange(len(chosen)), NONE))
        later, earlier = chosen[1:], chosen[latest[:-1]]
        is_found = wanted[later] & (latest[:-1] >= 0) & (self.heads[earlier] == self.heads[later])
        found = np.full(len(wanted), NONE)
        found[later[is_found]] = earlier[is_found]
        return found

    def lower(self, chosen: Mask, siblings: Places) -> Mask:
        """Hang words from their siblings, where they have one: all earlier ones, or all later."""
        moved = chosen & (siblings != NONE) & (siblings != self.words) & (self.heads != self.words)
        self.heads = np.where(moved, siblings, self.heads)
        return moved

    def lift(self, chosen: Mask) -> Mask:
        """Hang words from their heads' heads, where there are such."""
        above = self.of_head(self.heads)
        moved = chosen & (above != self.heads)
        self.heads = np.where(moved, above, self.heads)
        return moved

    def promote(self, heirs: Places, followers: Mask, label: str) -> Mask:
        """Give each word's place and label to its heir, a child, and hang the word from it.

        The `followers` among its other children go to the heir too. An heir that has an heir of its
        own stays where it is. Returns the words that gave way, which have the new label.
        """
        gives_way = (heirs != NONE) & (heirs.take(heirs) == NONE)
        old, new = np.flatnonzero(gives_way), heirs[gives_way]
        is_root = self.heads == self.words
        heads = np.where(followers & self.of_head(gives_way), self.of_head(heirs), self.heads)
        heads[new] = np.where(is_root[old], new, heads[old])
        heads[old] = new
        self.heads, self.labels[new] = heads, self.labels[old]
        self.relabel(gives_way, label)
        return gives_way


@cache
def _label_set(names: Labels, labels: str) -> Mask:
    members = np.zeros(len(names), bool)
    members[list(map(names.names.index, labels.split()))] = True
    return members


@cache
def _tag_set(tags: str) -> Labels:
    return Labels(tags.split())


@cache
def _word_set(words: str) -> KeyIndex:
    return KeyIndex(np.array(sorted(set(map(word_key, words.split()))), np.uint64))
