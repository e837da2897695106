"""A sense inventory: the words that have senses, those senses, and the classes that they share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.senses.targets import TargetFinder, join, spelling_key
from ...models.packed import Strings, require_array
from ...models.sequences import Classes, Floats, Hashes, gather_runs
from ...models.weight_file import State
from .keys import SUPERSENSE_PARTS, describe_key

# What a feature can ask about a candidate sense.
ATTRIBUTES = ("sense", "synset", "case", "supersense", "hypernym", "family", "frames")
SYNSET_CLASSES = ATTRIBUTES[3:]


class Sense(NamedTuple):
    name: str
    synset: int
    count: int = 0  # type: ignore[assignment]
    is_capitalised: bool = False


@dataclass(frozen=True, eq=False)
class Inventory:
    """An entry is a lemma with a part of speech. Its senses are numbered together, by rank."""

    is_wordnet: bool
    keys: Hashes
    aliases: Classes
    literal: NDArray[np.uint8]
    """These three are TargetFinder's."""
    sizes: NDArray[np.uint16]
    """For each entry, its number of senses."""
    names: Strings
    synsets: Classes
    counts: NDArray[np.uint16]
    cases: NDArray[np.uint8]
    """For each sense: its name, its synset, how often it was tagged, and 1 if it is capitalised."""
    synset_names: Strings
    classes: Classes
    """Shape (SYNSET_CLASSES, synsets). A hypernym or a family is a synset."""
    supersenses: Sequence[str]

    def __post_init__(self) -> None:
        n_senses, n_synsets = len(self.names), len(self.synset_names)
        require_array(self.sizes, "entries", np.uint16, (len(self.literal),), 1)
        if self.starts[-1] != n_senses:
            raise ValueError(f"its entries have {self.starts[-1]} senses, but it names {n_senses}")
        require_array(self.synsets, "synsets", np.int32, (n_senses,), 0, n_synsets)
        require_array(self.counts, "counts", np.uint16, (n_senses,))
        require_array(self.cases, "cases", np.uint8, (n_senses,))
        require_array(self.classes, "classes", np.int32, (len(SYNSET_CLASSES), n_synsets), 0)
        require_array(self.classes[0], "supersenses", np.int32, (None,), 0, len(self.supersenses))
        require_array(self.classes[1:3], "hypernyms", np.int32, (2, None), 0, n_synsets)
        if not all(isinstance(name, str) and name for name in self.supersenses):
            raise ValueError("its supersenses must be strings, and not empty")
        self.find  # noqa: B018  It checks the keys.

    @classmethod
    def build(
        cls,
        entries: Mapping[int, Sequence[Sense]],
        aliases: Mapping[int, int],
        beginnings: Iterable[int],
        **others: Any,
    ) -> "Inventory":
        """Entries and aliases are given by key; an alias maps to its entry's."""
        numbers = {key: number for number, key in enumerate(entries)}
        aliases = {alias: key for alias, key in aliases.items() if alias not in entries}
        senses = [sense for own in entries.values() for sense in own]
        return cls(
            keys=np.array([*entries, *aliases, *sorted(set(beginnings))], np.uint64),
            aliases=np.array([numbers[key] for key in aliases.values()], np.int32),
            literal=np.zeros(len(entries), np.uint8),
            sizes=np.array([len(own) for own in entries.values()], np.uint16),
            names=Strings.pack(sense.name for sense in senses),
            synsets=np.array([sense.synset for sense in senses], np.int32),
            counts=np.array([min(sense.count, 2**16 - 1) for sense in senses], np.uint16),
            cases=np.array([sense.is_capitalised for sense in senses], np.uint8),
            **others,
        )

    @cached_property
    def find(self) -> TargetFinder:
        return TargetFinder(self.keys, self.aliases, self.literal, self.is_wordnet)

    @cached_property
    def starts(self) -> Classes:
        """Entry e's senses run from starts[e] up to starts[e + 1]."""
        return np.concatenate([[0], self.sizes.cumsum(dtype=np.int64)]).astype(np.int32)

    @cached_property
    def entries(self) -> Classes:
        """Each sense's entry."""
        return np.arange(len(self.sizes), dtype=np.int32).repeat(self.sizes)

    @cached_property
    def parts(self) -> NDArray[np.uint8]:
        """Each entry's part of speech, in WordNet."""
        supersenses = self.classes[0].take(self.synsets.take(self.starts[:-1]))
        return np.array(SUPERSENSE_PARTS, np.uint8).take(supersenses, mode="clip")

    @cached_property
    def ambiguous_synsets(self) -> Classes:
        """Those that a word with several senses has, in order."""
        is_ambiguous = np.zeros(len(self.synset_names), bool)
        is_ambiguous[self.synsets[(self.sizes > 1).repeat(self.sizes)]] = True
        return np.flatnonzero(is_ambiguous).astype(np.int32)

    @cached_property
    def ambiguous_rows(self) -> Classes:
        """For each sense of such a word, its synset's place among those."""
        places = np.zeros(len(self.synset_names), np.int32)
        places[self.ambiguous_synsets] = np.arange(len(self.ambiguous_synsets))
        return places.take(self.synsets)

    def prior_terms(self, senses: Classes, ranks: NDArray[Any]) -> Floats:
        """Shape (senses, 2): from how often SemCor tags each, and from WordNet's order."""
        places = ranks + 1.0
        return np.log(
            np.stack([self.counts[senses] + 1 / places, places], axis=1), dtype=np.float32
        )

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Senses by name, for training. Only WordNet's names are sure to be distinct."""
        return {name: number for number, name in enumerate(self.names)}

    def number_of(self, sense: str) -> int | None:
        """For one WordNet sense key, without the cost of `numbers`."""
        if not (key := describe_key(sense)):
            return None
        entry = self.find.index.row(join(spelling_key(key.lemma), key.part)) - 1
        own = range(*self.starts[entry : entry + 2]) if 0 <= entry < len(self.sizes) else ()
        return next((number for number in own if self.names[number] == sense), None)

    def synset_of(self, sense: str) -> str | None:
        number = self.number_of(sense)
        return None if number is None else self.synset_names[self.synsets[number]]

    def candidates(self, entries: Classes) -> tuple[Classes, Classes]:
        """The entries' senses in one array, and the bounds of each entry's among them."""
        return gather_runs(self.starts, entries)

    @cached_property
    def attributes(self) -> Classes:
        """Shape (senses, ATTRIBUTES)."""
        table = np.empty((len(self.synsets), len(ATTRIBUTES)), np.int32)
        table[:, 0], table[:, 1], table[:, 2] = np.arange(len(table)), self.synsets, self.cases
        table[:, 3:] = self.classes.take(self.synsets, axis=1).T
        return table

    @cached_property
    def string_ids(self) -> list[Hashes]:
        """Of the supersenses', senses' and synsets' names; 0 until one is written to a Doc."""
        names = self.supersenses, self.names, self.synset_names
        return [np.zeros(len(own), np.uint64) for own in names]

    def to_state(self) -> State:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {"names": self.names.array, "synset_names": self.synset_names.array}

    @classmethod
    def from_state(cls, state: State) -> "Inventory":
        strings: State = {name: Strings(state[name]) for name in ("names", "synset_names")}
        return cls(**state | strings)
