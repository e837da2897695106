"""A tagger's weights, and how they are learned and applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS as POS_IDS

from ...encoder.heads import ContextHead, head_state
from ...errors import DsdmError
from ...lang.en.clitics import find_clitics, find_perfects
from ...models.catalogue import model_from_state
from ...models.fitted import Dsdm
from ...models.gain import Decision
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.papers.counting import merge_counts
from ...models.sequences import COLUMN, Hashes, Sequences
from ...models.templates import without_column
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from .lemmatizer import Lemmatizer
from .lexicon import Entry, Lexicon
from .morphology import Morphologizer
from .templates import POS_TEMPLATES, TAG_TEMPLATES
from .verbs import Verbs

POS_MODEL = Dsdm(margin=0, temperature=1, dropout=0.1, prune=0.2)
POS_EPOCHS = 4


@dataclass
class Tagger:
    tags: Labels
    lexicon: Lexicon
    model: SequenceModel
    pos: Labels
    pos_model: SequenceModel | None
    lemmatizer: Lemmatizer | None = None
    morphologizer: Morphologizer | None = None
    context: ContextHead | None = None

    def __post_init__(self) -> None:
        if self.context:
            self.context.require("tags", len(self.tags))
        self._verbs = Verbs(self.tags.names)
        self._profiles = self.lexicon.compile(self.tags.names)

    @classmethod
    def create(
        cls,
        architecture: Architecture,
        word_tags: Mapping[tuple[int, str], int],
        tags: Labels,
        pos: Labels,
        listed: list[Entry],
        lang: str,
    ) -> "Tagger":
        """An untrained tagger, with a lexicon from Gold.word_tags. `pos` may be empty."""
        if architecture.drops_words:
            raise DsdmError(
                "A tagger must see every word: it cannot drop punctuation or stop words."
            )
        templates = TAG_TEMPLATES if listed else without_column(TAG_TEMPLATES, "listed_tags")
        return cls(
            tags,
            Lexicon.learn(word_tags, listed, lang),
            architecture.create(ModelSpec(len(tags), False, templates)),
            pos,
            POS_MODEL.create(ModelSpec(len(pos), False, POS_TEMPLATES)) if pos else None,
        )

    @property
    def architecture(self) -> Architecture:
        return self.model.architecture

    @property
    def is_trained(self) -> bool:
        return self.model.is_trained

    @property
    def labels(self) -> tuple[str, ...]:
        return self.tags.names

    @property
    def class_names(self) -> tuple[str, ...]:
        return self.tags.names

    def merged(self, other: "Tagger") -> "Tagger":
        """With both taggers' counts, and this one's parts of speech, lemmas and features."""
        tags = self.tags.union(other.tags)
        spec = replace(self.model.spec, n_classes=len(tags))
        models = [(tagger.model, tagger.labels) for tagger in (self, other)]
        return replace(self, tags=tags, model=merge_counts(models, spec, tags.names))

    def _prepare(self, words: Sequences, to_learn: bool = False) -> Sequences:
        if to_learn or not (self.context and getattr(self.model, "is_empty", False)):
            self._profiles.fill(words.columns, words.bounds)
            self._verbs.fill_column(words, "usual_tag", "usual_verbs")
        return words.with_offsets(self.context.score("tags", words)) if self.context else words

    def find_perfects(self, tagged_words: Sequences) -> Sequence[int]:
        """The places where English's "'s" is "has"."""
        if not self.context:
            return find_perfects(tagged_words)
        if len(clitics := find_clitics(tagged_words)):
            clitics = clitics[self.context.score("perfects", tagged_words, clitics)[:, 0] > 0]
        return clitics.tolist()

    def tag_training_set(self, words: Sequences, gold_tags: Hashes) -> SequenceTrainingSet:
        words = self._prepare(words, to_learn=True)
        return SequenceTrainingSet(self.model, words, self.tags.classes(gold_tags))

    def pos_training_sets(
        self, tagged_words: Sequences, gold_pos: Hashes
    ) -> list[SequenceTrainingSet]:
        if self.pos_model is None:
            return []
        return [
            SequenceTrainingSet(
                self.pos_model, tagged_words, self.pos.classes(gold_pos), POS_EPOCHS
            )
        ]

    def predict_tags(self, words: Sequences) -> Hashes:
        return self.tags.ids.take(self.model.predict(self._prepare(words)))

    def decide_tags(self, words: Sequences, decision: Decision) -> tuple[Hashes, NDArray[np.bool_]]:
        """Each word's tag, and whether it passed the threshold."""
        # Tags have no outside class, which is all that a threshold below 1 acts on.
        decision = replace(decision, threshold=max(1, decision.threshold))
        classes, _, is_clear = self.model.decide(self._prepare(words), decision)
        passed = np.ones(len(classes), bool) if is_clear is None else is_clear > 0
        return self.tags.ids.take(classes), passed

    def predict_pos(self, tagged_words: Sequences) -> Hashes | None:
        if self.pos_model is None or not self.pos_model.is_trained:
            return None
        return self.pos.ids.take(self.pos_model.predict(tagged_words))

    def complete_tags(self, words: Sequences, known: Labels) -> Hashes | None:
        """Predict the `tag` column wherever it is not a known tag. None if it always is."""
        tags = words.columns[:, COLUMN["tag"]]
        if known.index.has_all(tags):
            return None
        predicted = self.predict_tags(words)
        if np.count_nonzero(tags):
            np.copyto(predicted, tags, where=known.contain(tags))
        tags[:] = predicted
        return predicted

    def __setstate__(self, state: State) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Tagger.from_state, (self.to_state(),)

    def to_state(self) -> State:
        state: State = {
            "tags": self.tags.names,
            "lexicon": self.lexicon.to_state(),
            "model": self.model.to_state(),
            "pos": self.pos.names,
            "pos_model": self.pos_model and self.pos_model.to_state(),
            "lemmatizer": self.lemmatizer and self.lemmatizer.to_state(),
        }
        if self.morphologizer:
            state["morphologizer"] = self.morphologizer.to_state()
        return state | head_state(self.context)

    @classmethod
    def from_state(cls, state: State) -> "Tagger":
        tags, pos = Labels(state["tags"]), Labels(state["pos"])
        if not POS_IDS.keys() >= set(pos.names):
            raise ValueError("it has a part of speech that spaCy does not know")
        return cls(
            tags,
            Lexicon.from_state(state["lexicon"]),
            model_from_state(state["model"], len(tags)),
            pos,
            model_from_state(state["pos_model"], len(pos)) if state["pos_model"] else None,
            state["lemmatizer"] and Lemmatizer.from_state(state["lemmatizer"]),
            Morphologizer.from_state(state["morphologizer"]) if "morphologizer" in state else None,
            ContextHead.find_in(state),
        )
