"""What a roleset shares with others in the frame files, so that a rare one borrows from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from spacy.strings import get_string_id

from ...kernels.roles.features import ARGUMENT_COLUMNS
from ...models.lookup import Lookup
from ...models.sequences import Hashes, Sequences, sizes_of
from ...models.weight_file import State

CLASS, ROLES = map(ARGUMENT_COLUMNS.index, ("verb_class", "verb_roles"))


@dataclass(frozen=True)
class RolesetClasses:
    numbers: Lookup
    """By a roleset's string id: its class's number, times 2¹⁶, plus that of its list of roles."""

    @classmethod
    def build(cls, described: Mapping[str, tuple[str, str]]) -> "RolesetClasses":
        """From each roleset's VerbNet class and its list of roles, either of which may be empty."""
        numbers, mapping = {"": 0}, {}
        for name, pair in sorted(described.items()):
            verb_class, roles = (numbers.setdefault(text, len(numbers)) for text in pair)
            mapping[get_string_id(name)] = verb_class << 16 | roles
        return cls(Lookup.from_mapping(mapping))

    def fill_columns(self, candidates: Sequences, rolesets: Hashes) -> None:
        numbers = self.numbers.get_all(rolesets).astype(np.uint64)
        numbers = numbers.repeat(sizes_of(candidates.bounds))
        candidates.columns[:, CLASS], candidates.columns[:, ROLES] = numbers >> 16, numbers & 0xFFFF

    def to_state(self) -> State:
        return self.numbers.to_state()

    @classmethod
    def from_state(cls, state: State) -> "RolesetClasses":
        return cls(Lookup.from_state(state))
