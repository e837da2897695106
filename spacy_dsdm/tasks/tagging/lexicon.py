"""What is known about each word's tags, so that a model can see its neighbours' likely ones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...kernels.core.table import KeyIndex
from ...kernels.core.tagging import READINGS, Profiles
from ...kernels.core.words import word_key
from ...lang import ENGLISH, word_keys, word_lists
from ...lang.en.tags import READING_TAGS
from ...models.labels import Labels
from ...models.lookup import Lookup
from ...models.packed import require_array
from ...models.sequences import Hashes
from ...models.weight_file import State
from .verbs import VERB_PREFIXES

# A rare word's own entry would give its tag away in training, which a new word's cannot.
MIN_COUNT, MAX_MIN_COUNT = 3, 12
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

    def __init__(
        self,
        words: Lookup,
        profiles: Hashes,
        readings: NDArray[np.uint8] | None = None,
        helpers: Hashes | None = None,
    ) -> None:
        """`readings` has the kernel's bits for each profile. `helpers` are the helping verbs' keys:
        a lexicon that was saved without them learned from English's, whatever its language."""
        self._helpers = word_keys(word_lists(ENGLISH).helping_verbs) if helpers is None else helpers
        require_array(profiles, "lexicon's profiles", np.uint64, (None, 3))
        self._words, self._profiles = words, profiles
        self._readings = np.zeros(len(profiles), np.uint8) if readings is None else readings
        require_array(self._readings, "lexicon's readings", np.uint8, (len(profiles),))

    def __setstate__(self, state: State) -> None:
        Lexicon.__init__(self, state["_words"], state["_profiles"], state.get("_readings"))

    @classmethod
    def learn(
        cls, word_tags: Mapping[tuple[int, str], int], listed: Iterable[Entry], lang: str
    ) -> "Lexicon":
        """From how often each word, by its key, has each tag."""
        counts: dict[int, Counter[str]] = defaultdict(Counter)
        for (key, tag), count in word_tags.items():
            counts[key][tag] = count
        least = min(MAX_MIN_COUNT, max(MIN_COUNT, MIN_FREQUENCY * sum(word_tags.values())))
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
        readings = np.array([_readings(" ".join(own).split()) for own in numbers], np.uint8)
        return cls(
            Lookup.from_mapping(mapping),
            hashes,
            readings,
            word_keys(word_lists(lang).helping_verbs),
        )

    def compile(self, tags: Iterable[str]) -> Profiles:
        verbs = Labels(tag for tag in tags if tag.startswith((*VERB_PREFIXES, "TO")))
        numbers = self._words.values.astype(np.int32)
        return Profiles(
            self._words.index,
            numbers,
            self._profiles,
            self._readings,
            verbs.index,
            KeyIndex(self._helpers),
        )

    def to_state(self) -> State:
        arrays = {"profiles": self._profiles, "readings": self._readings, "helpers": self._helpers}
        return {"words": self._words.to_state(), **arrays}

    @classmethod
    def from_state(cls, state: State) -> "Lexicon":
        words = Lookup.from_state(state["words"])
        return cls(words, state["profiles"], state.get("readings"), state.get("helpers"))


def _readings(tags: list[str]) -> int:
    return sum(
        any(tag in tags for tag in READING_TAGS[name]) << bit for bit, name in enumerate(READINGS)
    )
