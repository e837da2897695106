"""What is known about each word's tags, so that a model can see its neighbours' likely ones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ..kernels.core.words import word_key
from ..models.lookup import Lookup
from ..models.sequences import COLUMN, Hashes, Sequences
from ..models.weight_file import State

COLUMNS = slice(COLUMN["usual_tag"], COLUMN["listed_tags"] + 1)
# A rare word's own entry would give its tag away in training, which a new word's cannot.
MIN_COUNT = 3
MIN_FREQUENCY = 1 / 60_000
# A tag that a word has less often than this is taken for a slip.
MIN_SHARE = 0.05


class Entry(NamedTuple):
    """One reading of a word form. The lemma may be empty."""

    form: str
    tag: str
    lemma: str


class Lexicon:
    """Maps a word's hash to a profile: its usual tag, its tags in the corpus, its listed tags."""

    def __init__(self, words: Lookup, profiles: Hashes) -> None:
        if profiles.dtype != np.uint64 or profiles.shape[1:] != (3,):
            raise ValueError("a lexicon's profiles must be triples of hashes")
        if words.largest >= len(profiles):
            raise ValueError("a lexicon names a profile that it lacks")
        self._words, self._profiles = words, profiles

    @classmethod
    def learn(cls, word_tags: Mapping[tuple[int, str], int], listed: Iterable[Entry]) -> "Lexicon":
        """From how often each word, by its key, has each tag."""
        counts: dict[int, Counter[str]] = defaultdict(Counter)
        for (key, tag), count in word_tags.items():
            counts[key][tag] = count
        least = max(MIN_COUNT, MIN_FREQUENCY * sum(word_tags.values()))
        profiles: dict[int, list[set[str]]] = defaultdict(lambda: [set(), set(), set()])
        for key, seen in counts.items():
            if (total := seen.total()) >= least:
                profiles[key][0].add(max(sorted(seen), key=seen.__getitem__))
                profiles[key][1].update(tag for tag in seen if seen[tag] > MIN_SHARE * total)
        for entry in listed:
            profiles[word_key(entry.form)][2].add(entry.tag)
        numbers: dict[tuple[str, ...], int] = {("", "", ""): 0}
        mapping = {
            key: numbers.setdefault(tuple(" ".join(sorted(s)) for s in profiles[key]), len(numbers))
            for key in sorted(profiles)
        }
        hashes = np.array([list(map(get_string_id, profile)) for profile in numbers], np.uint64)
        return cls(Lookup.from_mapping(mapping), hashes)

    def fill_views(self, words: Sequences) -> None:
        numbers = self._words.get_all(words.views[:, COLUMN["word"]])
        words.views[:, COLUMNS] = self._profiles.take(numbers, axis=0)

    def to_state(self) -> State:
        return {"words": self._words.to_state(), "profiles": self._profiles}

    @classmethod
    def from_state(cls, state: State) -> "Lexicon":
        return cls(Lookup.from_state(state["words"]), state["profiles"])
