"""A proper noun takes only a name's sense, which WordNet writes with a capital, or none."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.table import KeyIndex
from ...kernels.senses.names import FACTS
from ...lang import ENGLISH
from ...models.bundled import once, read_bundled
from ...models.packed import require_version
from ...models.weight_file import State
from .inventory import Inventory
from .keys import NOUN, SUPERSENSES

KIND = "names"
VERSION = 1
# Where capitals say nothing, a noun that SemCor tags this often is common, whatever the tagger
# says. The second figure is for a noun that WordNet also has as a name.
COMMON_COUNTS = np.array([2, 20])
# A given name alone is seldom the apostle, or his gospel.
IS_NAMESAKE = np.isin(SUPERSENSES, ["noun.person", "noun.communication"])


class NameTables(NamedTuple):
    facts: NDArray[np.uint8]
    """For each entry, the kernel's FACTS."""
    barred_from: NDArray[np.uint8]
    """For each sense: 1 if no name takes it, 2 if only a given name does not, and else 3."""


class NameLists(NamedTuple):
    given: KeyIndex
    """The keys of entries such as "John", which alone picks out none of WordNet's people."""
    both_ways: list[str]
    """The senses that WordNet writes with and without a capital, such as the planet Earth."""

    @classmethod
    def from_state(cls, state: State) -> "NameLists":
        require_version(state, VERSION)
        return cls(KeyIndex(state["given"]), state["both_ways"])


@once
def _lists() -> NameLists:
    return read_bundled(ENGLISH, KIND, NameLists.from_state)


@lru_cache(maxsize=2)
def name_tables(inventory: Inventory) -> NameTables:
    has_capital, starts = inventory.cases > 0, inventory.starts[:-1]
    numbers = map(inventory.number_of, _lists().both_ways)
    has_capital[[number for number in numbers if number is not None]] = True
    supersenses = inventory.classes[0].take(inventory.synsets)
    is_namesake = IS_NAMESAKE.take(supersenses)
    barred_from = (1 + has_capital * (2 - is_namesake)).astype(np.uint8)
    most = np.maximum.reduceat(barred_from, starts)
    uses = np.add.reduceat(inventory.counts * ~has_capital, starts, dtype=np.int32)
    is_given = _lists().given.rows(inventory.keys[: len(starts)]) > 0
    holds = {
        "noun": inventory.parts == NOUN,
        "common": uses >= COMMON_COUNTS.take(most > 1),
        "given name": is_given,
        "no sense as a name": most <= 1 + is_given,
        "time": np.logical_or.reduceat(
            has_capital & (supersenses == SUPERSENSES.index("noun.time")), starts
        ),
    }
    facts = sum(holds[fact] * np.uint8(1 << bit) for bit, fact in enumerate(FACTS))
    return NameTables(np.asarray(facts, np.uint8), barred_from)
