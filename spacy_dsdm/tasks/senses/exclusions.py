"""Senses that a word must not take: by a user's settings, or as the head of a compound."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import DsdmError
from ...models.sequences import Classes
from .expressions import Expressions
from .inventory import SYNSET_CLASSES, Inventory
from .keys import NOUN, describe_key

SUPERSENSE, HYPERNYM = map(SYNSET_CLASSES.index, ("supersense", "hypernym"))

LONGEST_ACRONYM = 3


def check_barred(value: Any) -> list[str]:
    if not (isinstance(value, list | tuple) and all(isinstance(name, str) for name in value)):
        raise DsdmError(f'`bar` must list senses, as in ["player.n.01"]; received {value!r}.')
    return list(value)


def check_pinned(value: Any) -> dict[str, str]:
    if not (
        isinstance(value, Mapping) and all(isinstance(v, str) for v in (*value, *value.values()))
    ):
        raise DsdmError(
            f'`pin` must map words to senses, as in {{"bank": "bank.n.02"}}; received {value!r}.'
        )
    return dict(value)


def barred_senses(
    inventory: Inventory, bar: Sequence[str], pin: Mapping[str, str]
) -> NDArray[np.bool_]:
    """For each sense. A name is a sense's or a synset's."""
    numbers = defaultdict(list)
    for number, (name, synset) in enumerate(
        zip(inventory.names, inventory.synset_names.take(inventory.synsets), strict=True)
    ):
        for own in {name, synset}:
            numbers[own].append(number)
    if unknown := [name for name in (*bar, *pin.values()) if name not in numbers]:
        raise DsdmError(
            f"There is no sense {unknown[0]!r} to pin or bar. `spacy-dsdm lookup WORD` lists "
            "WordNet's."
        )
    is_barred = np.zeros(len(inventory.names), bool)
    for word, name in pin.items():
        lemma = word.lower().replace(" ", "_")
        own = [
            n for n in numbers[name] if not inventory.is_wordnet or _lemma(inventory, n) == lemma
        ]
        if not own:
            raise DsdmError(f"{name!r} is not a sense of {word!r}. Give the word's lemma.")
        is_barred[inventory.candidates(inventory.entries[own])[0]] = True
        is_barred[own] = False
    is_barred[[number for name in bar for number in numbers[name]]] = True
    return is_barred


def _lemma(inventory: Inventory, sense: int) -> str:
    key = describe_key(inventory.names[sense])
    return key.lemma if key else ""


def find_odd_compounds(wordnet: Inventory) -> Classes:
    """Rows of a hypernym and an entry, for compounds whose head has none of its own senses.

    No sense of "player" is a thing, as "CD player" is, so "DVD player" is likely one too.
    """
    nouns: dict[str, list[int]] = defaultdict(list)
    for sense in np.flatnonzero(wordnet.parts[wordnet.entries] == NOUN).tolist():
        nouns[_lemma(wordnet, sense)].append(sense)
    kinds, parents = wordnet.classes[[SUPERSENSE, HYPERNYM]][:, wordnet.synsets].tolist()
    odd, plain = set(), set()
    for lemma, senses in nouns.items():
        modifier, _, head = lemma.partition("_")
        # A capital marks a name, unless it is that of an acronym, as in "CD player".
        is_name = wordnet.cases[senses[0]] and len(modifier) > LONGEST_ACRONYM
        if head in nouns and modifier in nouns and not is_name:
            own, entry = kinds[senses[0]], int(wordnet.entries[nouns[head][0]])
            if any(kinds[sense] == own for sense in nouns[head]):
                plain |= {(parents[sense], entry) for sense in nouns[modifier]}
            else:
                odd |= {(parents[sense], entry) for sense in nouns[modifier] if kinds[sense] == own}
    return np.array(sorted(odd - plain), np.int32)


class OddCompounds:
    def __init__(self, pairs: Classes, wordnet: Inventory) -> None:
        self.pairs, self._known = pairs, set(map(tuple, pairs.tolist()))
        self._is_head = np.zeros(len(wordnet.sizes), bool)
        self._is_head[pairs[:, 1]] = True

    def find(self, expressions: Expressions, targets: Classes) -> list[int]:
        """The places of the targets that head one."""
        entries, wordnet = expressions.entries, expressions.inventory
        places = (
            self._is_head.take(entries.take(targets))
            & (expressions.classes.take(targets - 1) == NOUN)
        ).nonzero()[0]
        if not len(places):
            return []
        heads = targets[places]
        parents = wordnet.classes[
            HYPERNYM, wordnet.synsets[wordnet.starts[entries[heads - 1].clip(0)]]
        ]
        rows = zip(places.tolist(), parents.tolist(), entries[heads].tolist(), strict=True)
        found = [place for place, parent, entry in rows if (parent, entry) in self._known]
        return [place for place in found if targets[place] not in expressions.sentences]
