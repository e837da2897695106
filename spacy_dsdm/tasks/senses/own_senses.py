"""Inventories of a user's own senses, made from the corpus that uses them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...errors import CorpusError
from ...kernels.senses.targets import beginning_keys, join, spelling_key
from ...models.interface import MAX_CLASSES
from ...models.packed import Strings
from ...models.sequences import Classes
from .inventory import SYNSET_CLASSES, Inventory, Sense
from .keys import NOUN

# An entry's key, and the name of one of its senses.
OwnSense = tuple[int, str]


class Use(NamedTuple):
    """A target in the corpus, with one of its gold senses."""

    form: str
    lemma: str
    sense: str
    label: str


def entry_key(spelling: str) -> int:
    return join(spelling_key(spelling), NOUN)


def learn_inventory(uses: Iterable[Use], labels: Iterable[str] = ()) -> Inventory:
    """Forms and lemmas that were ever seen together are one entry, under its commonest lemma.

    `labels` join the corpus's own.
    """
    counted = Counter(uses)
    lemma_counts: Counter[int] = Counter()
    links: dict[int, set[int]] = defaultdict(set)
    for use, count in counted.items():
        form, lemma = entry_key(use.form), entry_key(use.lemma)
        lemma_counts[lemma] += count
        links[form].add(lemma)
        links[lemma].add(form)
    homes = _connect(links, [lemma for lemma, _ in lemma_counts.most_common()])
    counts: Counter[OwnSense] = Counter()
    for use, count in counted.items():
        counts[homes[entry_key(use.lemma)], use.sense] += count
    beginnings = {key for use in counted for text in use[:2] for key in beginning_keys(text)}
    return _build(counts, {use.sense: use.label for use in counted}, homes, beginnings, labels)


def _connect(links: Mapping[int, set[int]], preferred: list[int]) -> dict[int, int]:
    """For each key, the first preferred one that it can reach."""
    homes: dict[int, int] = {}
    for home in preferred:
        waiting = [home]
        while waiting:
            if (key := waiting.pop()) not in homes:
                homes[key] = home
                waiting += links[key]
    return homes


def _build(
    counts: Counter[OwnSense],
    labels: Mapping[str, str],
    homes: Mapping[int, int],
    beginnings: set[int],
    more_labels: Iterable[str] = (),
) -> Inventory:
    """Senses of one name share a synset, which has no name."""
    synsets = {name: number for number, name in enumerate(sorted(labels))}
    supersenses = {
        label: number for number, label in enumerate(sorted({*labels.values(), *more_labels}))
    }
    entries: dict[int, list[Sense]] = defaultdict(list)
    for (key, name), count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        entries[key].append(Sense(name, synsets[name], count))
        if len(entries[key]) > MAX_CLASSES:
            raise CorpusError(
                f"A target has more than {MAX_CLASSES:,} senses, such as {name!r}. Check that the "
                "right column holds them."
            )
    classes = np.tile(np.arange(len(synsets), dtype=np.int32), (len(SYNSET_CLASSES), 1))
    classes[0] = [supersenses[labels[name]] for name in synsets]
    return Inventory.build(
        entries,
        dict(sorted(homes.items())),
        beginnings,
        is_wordnet=False,
        synset_names=Strings.pack([""] * len(synsets)),
        classes=classes,
        supersenses=list(supersenses),
    )


def number_senses(inventory: Inventory) -> dict[OwnSense, int]:
    """By name, under every spelling of their entries."""
    names = list(inventory.names)
    return {
        (key, names[sense]): sense
        for key, entry in _spellings(inventory)
        for sense in range(inventory.starts[entry], inventory.starts[entry + 1])
    }


def _spellings(inventory: Inventory) -> Iterable[tuple[int, int]]:
    entries = [*range(len(inventory.sizes)), *inventory.aliases.tolist()]
    return zip(inventory.keys.tolist(), entries, strict=False)


def merge_inventories(parts: list[Inventory]) -> tuple[Inventory, list[Classes]]:
    """One inventory with every part's senses, and where each part's are in it."""
    links: dict[int, set[int]] = defaultdict(set)
    for part in parts:
        for key, entry in _spellings(part):
            links[key].add(int(part.keys[entry]))
            links[int(part.keys[entry])].add(key)
    homes = _connect(links, [key for part in parts for key, _ in _spellings(part)])
    counts: Counter[OwnSense] = Counter()
    labels, senses = {}, []
    for part in parts:
        keys = part.keys[part.entries].tolist()
        senses.append([(homes[key], name) for key, name in zip(keys, part.names, strict=True)])
        for number, sense in enumerate(senses[-1]):
            counts[sense] += int(part.counts[number])
            labels[sense[1]] = part.supersenses[part.classes[0, part.synsets[number]]]
    beginnings = {key for part in parts for key in part.keys.tolist()} - set(homes)
    merged = _build(counts, labels, homes, beginnings)
    numbers = number_senses(merged)
    return merged, [np.array([numbers[sense] for sense in own], np.int32) for own in senses]
