"""Tags, and what follows from them: parts of speech, lemmas and morphological features."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from spacy import attrs
from spacy.tokens import Doc

from ...errors import CorpusError
from ...lang import ENGLISH
from ...lang.en.morphology import english_features
from ...lang.schemes import UNIVERSAL_POS
from ...models.labels import Spelled
from ...models.sequences import Hashes
from ...models.statistics import CorpusStatistics
from ...models.training import SequenceTrainingSet
from ..gold import Gold
from ..layers import LEMMAS, MORPHS, POS, TAGS, Layers
from ..need import Need, context_needs
from ..task import DecidingTask, Measures
from .lemmatizer import Lemmatizer
from .lexicon import Entry
from .model import Tagger
from .morphology import Morphologizer


@dataclass(frozen=True, kw_only=True)
class Tagging(DecidingTask[Tagger]):
    name, weights_type = "tagger", Tagger
    gives = (TAGS, POS, LEMMAS, MORPHS)
    learns = "tags or parts of speech"
    measures = Measures(
        {"accuracy": "tag_acc", "equal_prior_accuracy": "tag_equal_prior_acc"},
        agreement=("tag_acc", "pos_acc", "lemma_acc"),
    )

    overwrite: bool = False

    def needs(self, weights: Tagger) -> Sequence[Need]:
        return context_needs(weights.context)

    def predict(self, weights: Tagger, layers: Layers) -> None:
        for layer in self.gives if self.overwrite else ():
            layers.forget(layer)
        tags, decision, is_sure = layers[TAGS], self.decision(weights), None
        if decision.gain is None and decision.threshold <= 1:
            weights.complete_tags(layers.words, weights.tags)
        else:
            is_known = weights.tags.contain(tags)
            predicted, passed = weights.decide_tags(layers.words, decision)
            np.copyto(tags, predicted, where=~is_known)
            is_sure = is_known | passed
        for layer in self.gives[1:]:
            if (values := derive(layer, weights, layers)) is not None:
                layers.give(layer, values if is_sure is None else values * is_sure)
        layers.set(TAGS, tags if is_sure is None else tags * is_sure)
        layers.intern(weights.tags)

    def supply(self, weights: Tagger, layers: Layers, need: Need) -> None:
        tags, known = layers[TAGS], need.known or weights.tags
        if need.layer == TAGS or not layers.has(TAGS):
            weights.complete_tags(layers.words, known)
            layers.set(TAGS, tags)
            layers.intern(weights.tags)
        if need.layer != TAGS:
            # Tags of another set stay for the task that asked, but tell this one nothing.
            given = None if known.index.has_all(tags) else tags.copy()
            weights.complete_tags(layers.words, known)
            if (values := derive(need.layer, weights, layers)) is not None:
                layers.give(need.layer, values)
            tags[:] = tags if given is None else given

    def is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and any(map(reference.has_annotation, ("TAG", "POS")))

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        for name, ids in (
            ("tags", gold.tags),
            ("pos", _gold_pos(gold)),
            ("morphs", gold.values(attrs.MORPH)),
        ):
            statistics.add(name, gold.count(ids))
        statistics.add("word tags", gold.word_tags())
        readings = np.stack([gold.values(attrs.ORTH), gold.tags, gold.lemmas()], axis=1)
        counts = Counter(map(tuple, readings[readings.all(axis=1)].tolist()))
        statistics.add("lemmas", {Entry(*map(gold.string, ids)): n for ids, n in counts.items()})

    def create(self, statistics: CorpusStatistics, **options: Any) -> Tagger:
        """options: labels, lexicon, morphology (whether to learn it) and reads_clitics."""
        from .word_lists import read_lexicon  # Annotating never needs the readers.

        if not statistics["tags"]:
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no labels. It needs tags or "
                "parts of speech."
            )
        listed = read_lexicon(Path(options["lexicon"])) if options.get("lexicon") else []
        tags = statistics.labels("tags", options.get("labels") or ())
        tagger = Tagger.create(
            self.model, statistics["word tags"], tags, statistics.labels("pos"), listed, self.lang
        )
        if statistics["lemmas"] or any(entry.lemma for entry in listed):
            tagger.lemmatizer = Lemmatizer.learn(
                statistics["lemmas"], listed, options.get("reads_clitics", False)
            )
        if options.get("morphology", True):
            tagger.morphologizer = Morphologizer.create(statistics["morphs"])
        return tagger

    def training_sets(self, weights: Tagger, gold: Gold) -> list[SequenceTrainingSet]:
        self.require_known(gold, gold.tags, weights.tags)
        gold.supply(self.needs(weights))
        words = gold.words
        gold.layers.set(TAGS, gold.tags)
        training_sets = [
            weights.tag_training_set(words, gold.tags),
            *weights.pos_training_sets(words, _gold_pos(gold)),
        ]
        if weights.morphologizer:
            training_sets += weights.morphologizer.training_sets(words, gold.morphs(), gold.string)
        return training_sets


def _gold_pos(gold: Gold) -> Hashes:
    """A column file has one tag column, which may hold universal parts of speech."""
    pos = gold.values(attrs.POS)
    is_universal = UNIVERSAL_POS.contain(gold.tags[gold.tags != 0]).all()
    return gold.tags if is_universal and not pos.any() else pos


def derive(layer: str, tagger: Tagger, layers: Layers) -> Hashes | None:
    """A layer that follows from the words and their tags, if the tagger knows how."""
    if layer == POS:
        return tagger.predict_pos(layers.words)
    if layer == LEMMAS and tagger.lemmatizer:
        ids, strings = tagger.lemmatizer.apply(
            layers.words, layers.string, tagger.tags, tagger.find_perfects
        )
    elif layer == MORPHS and tagger.morphologizer and tagger.morphologizer.is_trained:
        ids, names = tagger.morphologizer.predict(layers.words)
        strings = Spelled.of(names)
    elif layer == MORPHS and layers.lang == ENGLISH:
        ids, strings = english_features().predict(layers.words)
    else:
        return None
    layers.intern(strings)
    return ids
