"""The datasets' shards as arrays of rows and answers. Each is converted once."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id
from spacy.tokens import Doc

from scripts.weights.datasets import NLP
from scripts.weights.encoder.vocabulary import FEATURES, SHAPE, Vocabulary, extract
from scripts.weights.rewriting.variations import capitalise
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.kernels.core.table import KeyIndex
from spacy_dsdm.lang.en.tags import ENTITY_TYPES
from spacy_dsdm.models.labels import Labels
from spacy_dsdm.models.sequences import COLUMN, UNKNOWN, Classes
from spacy_dsdm.tasks.chunks.span_classes import SpanClasses
from spacy_dsdm.tasks.gold import Gold
from spacy_dsdm.tasks.layers import SENSES_KEY
from spacy_dsdm.tasks.parsing.task import Parsing
from spacy_dsdm.tasks.senses.task import wordnet
from spacy_dsdm.tasks.tagging.task import Tagging
from spacy_dsdm.tasks.task import Task
from spacy_dsdm.training.alignment import align
from spacy_dsdm.training.shards import DocShard

# The labels are those of the tables that need no encoder.
TAGS: Labels = Tagging(context=False).bundled().tags
RELATIONS: Labels = Parsing(context=False).bundled().relations
ENTITY_CLASSES = SpanClasses(ENTITY_TYPES.names)
RECASINGS: tuple[Callable[[str], str], ...] = (str.lower, str.upper, capitalise)


@dataclass
class Arrays:
    """A row for each word. An answer that is not known is UNKNOWN."""

    rows: Classes
    shapes: Classes
    """The word's row for its shape under each of RECASINGS."""
    tags: NDArray[np.int8]
    heads: NDArray[np.int16]
    """By their places in the sentence."""
    relations: NDArray[np.int8]
    perfects: NDArray[np.int8]
    """For a finite "has", "is" or "'s": whether it makes a perfect."""
    entities: NDArray[np.int8]
    senses: Classes
    """On the first word of each ambiguous expression."""
    lengths: Classes
    """Of the sentences."""

    @classmethod
    def join(cls, parts: list["Arrays"]) -> "Arrays":
        return cls(*(np.concatenate([vars(p)[one.name] for p in parts]) for one in fields(cls)))

    def take(self, words: NDArray[Any], lengths: Classes) -> "Arrays":
        own = {name: values[words] for name, values in vars(self).items() if name != "lengths"}
        return Arrays(**own, lengths=lengths)


def load_arrays(shard: DocShard, vocabulary: Vocabulary, folder: Path) -> Arrays:
    source = Path(str(shard.source))
    saved = folder / source.parent.name / f"{source.stem}.npz"
    if not saved.exists() or saved.stat().st_mtime < source.stat().st_mtime:
        with replacing(saved) as draft, draft.open("wb") as file:
            np.savez(file, **vars(convert(shard.read(NLP.vocab), vocabulary)))
    return Arrays(**np.load(saved))


def convert(docs: list[Doc], vocabulary: Vocabulary) -> Arrays:
    gold = align(Task(), docs, docs, gold_sentences=True, skip_markup=True)
    columns, bounds = gold.words.columns, gold.words.bounds
    orths, owners = np.unique(columns[:, COLUMN["orth"]], return_inverse=True)
    words = list(map(gold.string, orths.tolist()))
    shapes = [vocabulary.rows(extract(list(map(one, words))), SHAPE) for one in RECASINGS]
    (heads, deps), lengths = gold.arcs(), np.diff(bounds)
    places = heads - bounds[:-1].repeat(lengths)
    places[(heads < 0) | (places < 0) | (places >= lengths.repeat(lengths))] = UNKNOWN
    return Arrays(
        np.stack([vocabulary.rows(columns, feature) for feature in range(len(FEATURES))], axis=1),
        np.stack(shapes, axis=1)[owners],
        TAGS.classes(gold.tags).astype(np.int8),
        places.astype(np.int16),
        np.where(places < 0, UNKNOWN, RELATIONS.classes(deps)).astype(np.int8),
        _perfects(gold, heads, deps),
        _entities(gold),
        _senses(gold),
        lengths,
    )


def _perfects(gold: Gold, heads: Classes, deps: NDArray[np.uint64]) -> NDArray[np.int8]:
    """The teacher's lemma of "'s" comes from a rule, so its tree is asked instead."""
    has, be, clitic = extract(["has", "is", "'s"])[:, COLUMN["word"]]
    words, tags = gold.words.columns[:, COLUMN["word"]], gold.tags
    is_aux = deps == np.uint64(get_string_id("aux"))
    following = np.minimum(np.arange(len(tags)) + 1, len(tags) - 1)
    is_past = Labels(["VBN", "VBD"]).contain(tags)
    is_perfect = is_aux & (
        is_past[heads] | (words[following] == extract(["been"])[0, COLUMN["word"]])
    )
    is_clitic = (words == clitic) & (tags == np.uint64(get_string_id("VBZ"))) & (heads >= 0)
    cases = [is_clitic, (words == has) & is_aux, words == be]
    return np.select(cases, [is_perfect, 1, 0], UNKNOWN).astype(np.int8)


def _entities(gold: Gold) -> NDArray[np.int8]:
    if not any(doc.has_annotation("ENT_IOB") for doc in gold.references):
        return np.full(len(gold.first), UNKNOWN, np.int8)
    spans, ids = gold.spans(lambda doc: (doc.ents, False))
    classes = ENTITY_CLASSES.encode(spans, ENTITY_TYPES.classes(ids), gold.words.bounds)
    return np.where((spans >= 0) & ~ENTITY_TYPES.contain(ids), UNKNOWN, classes).astype(np.int8)


@cache
def _sense_index() -> KeyIndex:
    return KeyIndex(np.array(list(map(get_string_id, wordnet().names)), np.uint64))


def _senses(gold: Gold) -> Classes:
    ids, offset, inventory = np.zeros(len(gold.tokens), np.uint64), 0, wordnet()
    for doc in gold.references:
        for span in doc.spans.get(SENSES_KEY, ()):
            ids[offset + span.start] = span.kb_id
        offset += len(doc)
    senses = _sense_index().rows(ids[gold.first]) - 1
    return np.where(inventory.sizes[inventory.entries[senses]] > 1, senses, UNKNOWN).astype(
        np.int32
    )
