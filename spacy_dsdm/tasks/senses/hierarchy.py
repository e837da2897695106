"""WordNet's hypernyms and antonyms, by synset name. They are loaded on first use."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ...lang import ENGLISH
from ...models.bundled import once, read_bundled
from ...models.packed import require_array, require_version
from ...models.sequences import Classes
from ...models.weight_file import State
from .task import wordnet

KIND, VERSION = "synset-relations", 1


@dataclass(frozen=True)
class Relations:
    hypernyms: Classes
    antonyms: Classes
    """Each has a row of synsets, sorted, and a row of those that they point to."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(wordnet().synset_names)}

    def follow(self, pointers: Classes, synset: str) -> list[str]:
        number = self.numbers.get(synset, -1)
        begin, end = pointers[0].searchsorted(np.array([number, number + 1], np.int32))
        return wordnet().synset_names.take(pointers[1, begin:end])

    @classmethod
    def from_state(cls, state: State) -> "Relations":
        require_version(state, VERSION)
        for name in ("hypernyms", "antonyms"):
            require_array(state[name], name, np.int32, (2, None), 0)
        return cls(state["hypernyms"], state["antonyms"])


@once
def relations() -> Relations:
    return read_bundled(ENGLISH, KIND, Relations.from_state)


@lru_cache(maxsize=4096)
def hypernyms(synset: str) -> tuple[str, ...]:
    """Everything that it is a kind or an instance of, nearest first."""
    found = [synset]
    for name in found:
        found += [
            one for one in relations().follow(relations().hypernyms, name) if one not in found
        ]
    return tuple(found[1:])


def antonyms(synset: str) -> list[str]:
    return relations().follow(relations().antonyms, synset)
