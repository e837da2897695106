"""Reads WordNet's database files, and makes the inventory that the bundled weights hold."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spacy_dsdm.kernels.senses.targets import beginning_keys, join, spelling_key
from spacy_dsdm.models.packed import Strings
from spacy_dsdm.tasks.senses.inventory import Inventory, Sense
from spacy_dsdm.tasks.senses.keys import POS_BY_DIGIT, SUPERSENSES

FILES = ("noun", "verb", "adj", "adv")
LETTERS = {"n": 0, "v": 1, "a": 2, "s": 2, "r": 3}
QUOTED = re.compile(r'"([^"]+)"')
# A family is the lowest synset that has at least this many at or below it, by part of speech.
FAMILY_SIZES = (150, 30, 2, 2)
# WordNet's sentence frames by what follows the verb: nothing, an object, a preposition, a clause,
# an infinitive or gerund, an adjective.
FRAME_GROUPS = (
    {1, 2, 3, 23},
    {8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 30, 31},
    {4, 12, 13, 22, 27},
    {26, 29, 34},
    {28, 32, 33, 35},
    {5, 6, 7},
)


@dataclass
class Synset:
    part: int
    is_satellite: bool
    name: str
    supersense: int
    words: list[str]
    pointers: list[tuple[str, int]]
    """Each relation's symbol, and the other synset's number."""
    frames: set[int]
    definition: str
    examples: list[str]


@dataclass
class WordNet:
    synsets: list[Synset]
    senses: dict[tuple[str, int], list[Sense]]
    """By lemma and part of speech, in WordNet's order."""
    exceptions: dict[tuple[str, int], list[str]]
    """Irregular forms' lemmas."""


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf-8").splitlines() if not line.startswith(" ")]


def read_wordnet(folder: Path) -> WordNet:
    lines = [
        (part, line) for part, name in enumerate(FILES) for line in _lines(folder / f"data.{name}")
    ]
    numbers = {(part, line[:8]): number for number, (part, line) in enumerate(lines)}
    orders = {}
    for part, name in enumerate(FILES):
        for fields in map(str.split, _lines(folder / f"index.{name}")):
            orders[fields[0], part] = [numbers[part, at] for at in fields[-int(fields[2]) :]]
    synsets = [_synset(part, line, numbers, orders) for part, line in lines]
    senses = defaultdict(list)
    for key, offset, _, count in map(str.split, _lines(folder / "index.sense")):
        lemma, _, rest = key.partition("%")
        number = numbers[POS_BY_DIGIT[rest[0]], offset]
        is_capitalised = lemma not in synsets[number].words
        senses[lemma, POS_BY_DIGIT[rest[0]]].append(Sense(key, number, int(count), is_capitalised))
    for entry, own in senses.items():
        own.sort(key=lambda sense: orders[entry].index(sense.synset))
    exceptions = {
        (form, part): lemmas
        for part, name in enumerate(FILES)
        for form, *lemmas in map(str.split, _lines(folder / f"{name}.exc"))
    }
    return WordNet(synsets, dict(senses), exceptions)


def _synset(
    part: int,
    line: str,
    numbers: dict[tuple[int, str], int],
    orders: dict[tuple[str, int], list[int]],
) -> Synset:
    head, _, gloss = line.partition("|")
    offset, supersense, letter, n_words, *rest = head.split()
    cut = 2 * int(n_words, 16)
    words = [word.partition("(")[0] for word in rest[:cut:2]]
    end = cut + 1 + 4 * int(rest[cut])
    pointers = [
        (rest[i], numbers[LETTERS[rest[i + 2]], rest[i + 1]]) for i in range(cut + 1, end, 4)
    ]
    rank = orders[words[0].lower(), part].index(numbers[part, offset]) + 1
    return Synset(
        part,
        letter == "s",
        # NLTK's releases number satellites (.s.) differently, but all resolve them as adjectives.
        f"{words[0].lower()}.{'nvar'[part]}.{rank:02}",
        int(supersense),
        words,
        pointers,
        set(map(int, rest[end + 2 :: 3])),
        gloss.partition('"')[0].strip(" ;:"),
        QUOTED.findall(gloss),
    )


def _classes(synsets: list[Synset]) -> np.ndarray:
    """A satellite's head stands for its hypernym, and a synset with neither for its own."""
    parents = []
    for number, synset in enumerate(synsets):
        symbols = ("&",) if synset.is_satellite else ("@", "@i")
        parents.append(next((to for by, to in synset.pointers if by in symbols), number))
    lineages = []
    for number in range(len(synsets)):
        lineage = [number]
        while parents[lineage[-1]] not in lineage:
            lineage.append(parents[lineage[-1]])
        lineages.append(lineage)
    sizes = np.bincount([ancestor for lineage in lineages for ancestor in lineage])
    families = [
        next((up for up in lineage if sizes[up] >= FAMILY_SIZES[synset.part]), lineage[-1])
        for synset, lineage in zip(synsets, lineages, strict=True)
    ]
    frames = [
        sum(1 << bit for bit, group in enumerate(FRAME_GROUPS) if synset.frames & group)
        for synset in synsets
    ]
    return np.array([[s.supersense for s in synsets], parents, families, frames], np.int32)


def make_inventory(wordnet: WordNet) -> Inventory:
    entries: dict[int, list[Sense]] = defaultdict(list)
    for (lemma, part), senses in wordnet.senses.items():
        # "make-up" and "make up" are one entry, as a tokenizer cannot tell them apart.
        entries[join(spelling_key(lemma), part)] += senses
    for senses in entries.values():
        if len({sense.name.partition("%")[0] for sense in senses}) > 1:
            senses.sort(key=lambda sense: -sense.count)
    aliases = {
        join(spelling_key(form), part): key
        for (form, part), lemmas in wordnet.exceptions.items()
        for lemma in reversed(lemmas)
        if (key := join(spelling_key(lemma), part)) in entries
    }
    spellings = [spelling for spelling, _ in (*wordnet.senses, *wordnet.exceptions)]
    return Inventory.build(
        entries,
        aliases,
        (key for spelling in spellings for key in beginning_keys(spelling)),
        is_wordnet=True,
        synset_names=Strings.pack(synset.name for synset in wordnet.synsets),
        classes=_classes(wordnet.synsets),
        supersenses=SUPERSENSES,
    )
