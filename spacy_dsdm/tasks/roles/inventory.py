"""The rolesets that PropBank's frame files have, and their numbered roles, without the texts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...lang import ENGLISH
from ...lang.en.spelling import spellings
from ...models.bundled import once, read_bundled
from ...models.labels import Labels
from ...models.lookup import Lookup
from ...models.packed import Strings, require_array, require_version
from ...models.sequences import Hashes
from ...models.weight_file import State
from .frames import PREDICATE_KINDS

KIND = "rolesets"
VERSION = 1
NUMBERED = re.compile(r"(?:[RC]-)?ARG([0-6])")
# A set of roles has a bit for each number, and one for all the roles that have none.
UNNUMBERED, EVERY_ROLE = 1 << 7, (1 << 8) - 1
# Any verb can be light, though the frame files spell that out for only two.
LIGHT_VERB = ".LV"


@dataclass(frozen=True, eq=False)
class RolesetInventory:
    names: Strings
    places: Lookup
    """From a roleset's string id to its place in `names`, from 1."""
    aliases: Lookup
    """The same from a lemma and its kind, for its first roleset; see `alias_key`."""
    role_sets: NDArray[np.uint8]
    """By place. Place 0 is for a guess, which may have any role."""

    def __post_init__(self) -> None:
        require_array(self.role_sets, "rolesets' roles", np.uint8, (len(self.names) + 1,))
        if max(self.places.largest, self.aliases.largest) > len(self.names):
            raise ValueError("it names a roleset that it lacks")

    @classmethod
    def build(
        cls, roles: Mapping[str, Sequence[str]], aliases: Mapping[tuple[str, str], str]
    ) -> "RolesetInventory":
        """From each roleset's numbered roles, and the roleset for each lemma and kind."""
        places = {name: place for place, name in enumerate(sorted(roles), 1)}
        sets = [UNNUMBERED + sum(set(map(_role_bit, roles[name]))) for name in places]
        return cls(
            Strings.pack(places),
            Lookup.from_mapping({get_string_id(name): place for name, place in places.items()}),
            Lookup.from_mapping({alias_key(*key): places[name] for key, name in aliases.items()}),
            np.array([EVERY_ROLE, *sets], np.uint8),
        )

    def __contains__(self, roleset: str) -> bool:
        return self.places.get(get_string_id(roleset)) > 0

    def roles_of(self, rolesets: Hashes) -> NDArray[np.uint8]:
        """For each string id, a set of the bits that `role_bits` gives."""
        return self.role_sets.take(self.places.get_all(rolesets))

    def find(
        self, lemma: str, word: str = "", particle: str = "", kind: str = "verb"
    ) -> str | None:
        """The first roleset of the lemma, with the particle if one is given."""
        for spelling in spellings(lemma.lower(), word.lower()):
            whole = f"{spelling}_{particle.lower()}" if particle else spelling
            if place := self.aliases.get(alias_key(whole, kind)):
                return self.names[place - 1]
        return None

    def guess(self, lemma: str, word: str = "", particle: str = "", kind: str = "verb") -> str:
        """A roleset for a predicate unseen in training: `lemma.01` if the frame files have none."""
        found = (particle and self.find(lemma, word, particle, kind)) or self.find(
            lemma, word, kind=kind
        )
        as_others = (self.find(lemma, kind=other) for other in PREDICATE_KINDS)
        return found or next(filter(None, as_others), f"{lemma.lower()}.01")

    def current_name(self, roleset: str, kind: str = "verb") -> str:
        """The frame files are newer than the corpora, and have merged or renumbered some."""
        if roleset in self or roleset.endswith(LIGHT_VERB):
            return roleset
        lemma, _, number = roleset.rpartition(".")
        found = self.guess(lemma, lemma, kind=kind)
        with_its_number = f"{found.rpartition('.')[0]}.{number}"
        return next((name for name in (with_its_number, found) if name in self), roleset)

    def to_state(self) -> State:
        return {
            "version": VERSION,
            "names": self.names.array,
            "places": self.places.to_state(),
            "aliases": self.aliases.to_state(),
            "role_sets": self.role_sets,
        }

    @classmethod
    def from_state(cls, state: State) -> "RolesetInventory":
        require_version(state, VERSION)
        places, aliases = (Lookup.from_state(state[name]) for name in ("places", "aliases"))
        return cls(Strings(state["names"]), places, aliases, state["role_sets"])


@once
def propbank() -> RolesetInventory:
    return read_bundled(ENGLISH, KIND, RolesetInventory.from_state)


def alias_key(lemma: str, kind: str) -> int:
    """The same with or without hyphens, as in "co-found"."""
    return get_string_id(f"{lemma.lower().replace('-', '').replace(' ', '_')} {kind}")


def _role_bit(role: str) -> int:
    match = NUMBERED.fullmatch(role)
    return 1 << int(match[1]) if match else UNNUMBERED


@lru_cache(maxsize=16)
def role_bits(roles: Labels) -> NDArray[np.uint8]:
    """For the class of no role, and then for each role."""
    return np.array(list(map(_role_bit, ("", *roles.names))), np.uint8)
