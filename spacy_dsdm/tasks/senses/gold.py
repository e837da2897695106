"""A corpus's gold senses, lined up with the words that the component will see."""

import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from spacy import attrs

from ...errors import CorpusError, CorpusWarning
from ...models.labels import Spelled
from ...models.sequences import COLUMN
from ..gold import Gold
from ..layers import LEMMAS, POS, TAGS, Layers
from .inventory import Inventory
from .keys import describe_key
from .model import GoldSenses
from .own_senses import Use, entry_key, number_senses


class Tagged(NamedTuple):
    """One acceptable sense of the words from `first` to `last`."""

    first: int
    last: int
    sense: str
    label: str
    lemma: str
    """The corpus's, if it gives one."""


def borrow_annotation(gold: Gold) -> None:
    """The corpus's tags, parts of speech and lemmas fill any gaps that the pipeline left."""
    given = gold.values(attrs.TAG), gold.values(attrs.POS), gold.lemmas()
    for layer, values in zip((TAGS, POS, LEMMAS), given, strict=True):
        strings = [gold.string(value) for value in np.unique(values[values != 0]).tolist()]
        gold.layers.give(layer, values, Spelled.of(strings))


def read_tagged(gold: Gold, key: str) -> list[Tagged]:
    """In order. Of targets that overlap the first is kept, and a target must be whole words."""
    known = np.flatnonzero(gold.first >= 0)
    firsts, lasts = gold.first[known], gold.last[known]
    tagged: list[Tagged] = []
    for start, end, *names in sorted(_gold_spans(gold, key), key=lambda s: (s[0], -s[1])):
        low, high = lasts.searchsorted(start), firsts.searchsorted(end) - 1
        if low <= high and firsts[low] >= start and lasts[high] < end:
            one = Tagged(int(known[low]), int(known[high]), *names)
            if not tagged or tagged[-1].last < one.first or tagged[-1][:2] == one[:2]:
                tagged.append(one)
    return tagged


def _gold_spans(gold: Gold, key: str) -> Iterator[tuple[int, int, str, str, str]]:
    offset = 0
    for doc in gold.references:
        has_lemmas = doc.has_annotation("LEMMA")
        for span in doc.spans.get(key, ()):
            if not (sense := span.kb_id_ or span.label_):
                raise CorpusError(
                    f"The gold span {span.text!r} has no sense, in the Doc that begins "
                    f"{doc[:8].text!r}. Give it a kb_id or a label."
                )
            lemmas = [token.lemma_ for token in span] if has_lemmas else [""]
            lemma = " ".join(lemmas) if all(lemmas) else ""
            yield offset + span.start, offset + span.end, sense, span.label_ or sense, lemma
        offset += len(doc)


def are_wordnet_keys(tagged: Iterable[Tagged | Use]) -> bool:
    return all(map(describe_key, {one.sense for one in tagged}))


def uses(layers: Layers, tagged: list[Tagged]) -> Iterator[Use]:
    for one in tagged:
        own = slice(one.first, one.last + 1)
        orths = layers.words.columns[own, COLUMN["orth"]].tolist()
        forms = list(map(layers.string, orths))
        pairs = zip(layers[LEMMAS][own].tolist(), orths, strict=True)
        lemmas = [layers.string(lemma or orth) for lemma, orth in pairs]
        yield Use(" ".join(forms), one.lemma or " ".join(lemmas), one.sense, one.label)


def number_gold(
    layers: Layers, tagged: list[Tagged], inventory: Inventory, name: str
) -> GoldSenses:
    if inventory.is_wordnet:
        numbers = [inventory.numbers.get(one.sense, -1) for one in tagged]
    else:
        own = number_senses(inventory)
        numbers = [
            own.get(
                (entry_key(use.form), use.sense), own.get((entry_key(use.lemma), use.sense), -1)
            )
            for use in uses(layers, tagged)
        ]
    if unknown := [one.sense for one, number in zip(tagged, numbers, strict=True) if number < 0]:
        if not (inventory.is_wordnet and are_wordnet_keys(tagged)):
            raise CorpusError(
                f"{name!r} has no sense {unknown[0]!r} for its word. Call `nlp.initialize` with "
                "examples of every sense of every target."
            )
        message = f"Skipped {len(unknown):,} senses that WordNet 3.0 lacks, such as {unknown[0]}"
        warnings.warn(message, CorpusWarning, stacklevel=2)
    rows = [(*one[:2], n) for one, n in zip(tagged, numbers, strict=True) if n >= 0]
    return GoldSenses(*np.array(rows, np.int32).reshape(-1, 3).T)
