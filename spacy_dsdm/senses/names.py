"""A proper noun takes only a name's sense, which WordNet writes with a capital, or none."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.core.table import KeyIndex
from ..models.packed import read_bundled, require_version
from ..models.sequences import COLUMN, Classes, Sequences
from ..models.weight_file import State
from .inventory import Inventory
from .keys import NOUN, SUPERSENSES

KIND = "names"
VERSION = 1
# The bit of the `traits` view, as in kernels/core/words.pxd.
STARTS_LOWER = np.uint64(1 << 14)
# Where capitals say nothing, a noun that SemCor tags this often is common, whatever the tagger
# says. The second figure is for a noun that WordNet also has as a name.
COMMON_COUNTS = np.array([2, 20])
# A given name alone is seldom the apostle, or his gospel.
IS_NAMESAKE = np.isin(SUPERSENSES, ["noun.person", "noun.communication"])


class Cues(NamedTuple):
    """For each word."""

    is_proper: NDArray[np.bool_]
    is_content: NDArray[np.bool_]
    is_inflected: NDArray[np.bool_]


class Names(NamedTuple):
    nameless: NDArray[np.intp]
    """The expressions that are names, but have no name's sense."""
    kinds: NDArray[np.uint8]
    """For each expression: 1 if it is a name, 2 if it is a given name, and else 0."""


class NameLists(NamedTuple):
    given: KeyIndex
    """The keys of entries such as "John", which alone picks out none of WordNet's people."""
    both_ways: list[str]
    """The senses that WordNet writes with and without a capital, such as the planet Earth."""

    @classmethod
    def from_state(cls, state: State) -> "NameLists":
        require_version(state, VERSION)
        return cls(KeyIndex(state["given"]), state["both_ways"])


@cache
def _lists() -> NameLists:
    return read_bundled(KIND, NameLists.from_state)


@lru_cache(maxsize=2)
def _has_capital(inventory: Inventory) -> NDArray[np.bool_]:
    has_capital = inventory.cases > 0
    numbers = map(inventory.number_of, _lists().both_ways)
    has_capital[[number for number in numbers if number is not None]] = True
    return has_capital


def find_names(
    sentences: Sequences, cues: Cues, lasts: Classes, entries: Classes, inventory: Inventory
) -> Names | None:
    """Among expressions with these last words and WordNet entries. None if there is no name."""
    found = np.flatnonzero(cues.is_proper.take(lasts) & (entries >= 0))
    found = found[inventory.parts.take(entries.take(found)) == NOUN]
    if not len(found):
        return None
    words, entries = lasts.take(found), entries.take(found)
    senses, bounds = inventory.candidates(entries)
    starts, is_capitalised = bounds[:-1], _has_capital(inventory).take(senses)
    uses = np.add.reduceat(inventory.counts.take(senses) * ~is_capitalised, starts, dtype=np.int64)
    is_common = uses >= COMMON_COUNTS.take(np.logical_or.reduceat(is_capitalised, starts))
    is_given = _lists().given.rows(inventory.keys.take(entries)) > 0
    is_name = ~is_common
    if is_common.any():
        is_name |= _capital_tells(sentences, cues, words)
    kinds = np.zeros(len(lasts), np.uint8)
    kinds[found] = own = is_name * (1 + is_given)
    barred = barred_senses(inventory, senses, own.repeat(np.diff(bounds)))
    return Names(found[np.logical_and.reduceat(barred, starts)], kinds)


def barred_senses(
    inventory: Inventory, senses: Classes, kinds: NDArray[np.uint8]
) -> NDArray[np.bool_]:
    """For each candidate sense, given its expression's kind."""
    is_namesake = IS_NAMESAKE.take(inventory.classes[0].take(inventory.synsets.take(senses)))
    return (kinds > 0) & ~_has_capital(inventory).take(senses) | (kinds > 1) & is_namesake


def _capital_tells(sentences: Sequences, cues: Cues, words: Classes) -> NDArray[np.bool_]:
    """Not in a headline, nor for a plural that opens a sentence: taggers take those for names."""
    is_lower = sentences.views[:, COLUMN["traits"]] & STARTS_LOWER != 0
    numbers = sentences.bounds.searchsorted(words, "right")
    starts, ends = sentences.bounds.take(numbers - 1), sentences.bounds.take(numbers)
    in_lower_case = np.flatnonzero(is_lower & cues.is_content)
    is_prose = in_lower_case.searchsorted(ends) > in_lower_case.searchsorted(starts)
    return is_prose & ~is_lower.take(words) & ~((words == starts) & cues.is_inflected.take(words))
