"""A word's senses and rolesets, and a synset's words and kinds."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels.senses.targets import join, spelling_key
from ..tasks.roles.frames import PREDICATE_KINDS
from ..tasks.roles.inventory import propbank
from ..tasks.senses.hierarchy import relations
from ..tasks.senses.keys import NOUN, VERB
from ..tasks.senses.task import wordnet
from .rows import verb_of

# WordNet's own rules for regular forms.
ENDINGS = {
    NOUN: (("s", ""), ("es", ""), ("ies", "y"), ("men", "man")),
    VERB: (("s", ""), ("es", ""), ("ies", "y"), ("ed", "e"), ("ed", ""), ("ied", "y")),
}


class WordSense(NamedTuple):
    synset: str
    share: float
    """Of the word's uses in SemCor, smoothed."""


@lru_cache(maxsize=8192)
def senses_of(lemma: str, part: int) -> tuple[WordSense, ...]:
    """Commonest first."""
    inventory, lemma = wordnet(), lemma.lower().replace(" ", "_")
    entry = inventory.find.index.row(join(spelling_key(lemma), part)) - 1 if lemma else -1
    if not 0 <= entry < len(inventory.sizes):
        return ()
    own = slice(*inventory.starts[entry : entry + 2])
    counts = inventory.counts[own] + 1.0
    synsets = inventory.synset_names.take(inventory.synsets[own])
    return tuple(map(WordSense, synsets, (counts / counts.sum()).tolist()))


def base_form(word: str, part: int) -> str:
    """The word itself, unless WordNet has it without a regular ending."""
    forms = (word.removesuffix(old) + new for old, new in ENDINGS[part] if word.endswith(old))
    return next((form for form in forms if senses_of(form, part)), word)


def is_synset(name: str) -> bool:
    return name in relations().numbers


@lru_cache(maxsize=1024)
def words_under(synset: str) -> tuple[tuple[str, str, int], ...]:
    """The lemma, synset and depth of every sense that is this synset, or a kind of it."""
    inventory, (below, above) = wordnet(), relations().hypernyms
    depths = np.full(len(inventory.synset_names), -1, np.int8)
    level, depth = np.array([relations().numbers[synset]]), 0
    while len(level):
        depths[level], depth = depth, depth + 1
        level = below[np.isin(above, level)]
        level = level[depths[level] < 0]
    senses = np.flatnonzero(depths.take(inventory.synsets) >= 0).astype(np.int32)
    synsets = inventory.synsets[senses]
    lemmas = (key.partition("%")[0] for key in inventory.names.take(senses))
    names = inventory.synset_names.take(synsets)
    return tuple(zip(lemmas, names, depths[synsets].tolist(), strict=True))


def direct_hypernyms(synset: str) -> list[str]:
    return relations().follow(relations().hypernyms, synset)


@cache
def _rolesets() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in propbank().names:
        found.setdefault(verb_of(name), []).append(name)
    return found


def verbs_for(word: str) -> Iterator[str]:
    """The lemmas under which PropBank files a word: "acquire" for "acquisition"."""
    lemma = "_".join(word.lower().split())
    firsts = (propbank().find(lemma, lemma, kind=kind) for kind in PREDICATE_KINDS)
    own = [lemma] * (lemma in _rolesets())
    return iter(dict.fromkeys([*own, *(verb_of(first) for first in firsts if first)]))


def rolesets_of(word: str) -> list[str]:
    return [name for verb in verbs_for(word) for name in _rolesets().get(verb, ())]
