"""The `dsdm_tagger` component."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import MORPH, ORTH, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..errors import CorpusError
from ..models.gain import Gains
from ..models.interface import Architecture
from ..models.sequences import COLUMN, Hashes
from ..models.survey import Survey
from ..models.training import SequenceTrainingSet
from ..tagging.lemmatizer import Lemmatizer
from ..tagging.lexicon import Entry
from ..tagging.model import Tagger
from ..tagging.morphology import Morphologizer
from .base.decision import DecidingComponent
from .doc.batch import STARTS, Batch, Strings, read_attributes
from .doc.marks import MARK_TAGS
from .fallback.tags import UNIVERSAL_POS, predict_lemmas, predict_morphs, predict_pos
from .gold.alignment import Gold

OUTPUTS = ["TAG", "POS", "LEMMA", "MORPH", "SENT_START"]


@dataclass
class TagPrediction:
    batch: Batch
    values: Hashes
    """A row of OUTPUTS for each token; 0 where the tagger has no value."""
    strings: Sequence[Strings]
    """The strings that the values refer to."""


class DsdmTagger(DecidingComponent[Tagger]):
    """Sets `tag_`, `pos_`, `lemma_` and `morph`, and sentence starts if the Doc has none."""

    kind = "tagger"

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_tagger",
        *,
        model: Architecture,
        overwrite: bool = False,
        threshold: float = 1.0,
        gain: Gains | None = None,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(vocab, name, model, scorer, threshold=threshold, gain=gain)
        self.overwrite = overwrite

    def predict(self, docs: Sequence[Doc]) -> TagPrediction:
        tagger = self._weights_for(docs)
        batch = Batch(docs, skip_marks=tagger.architecture.skips_marks)
        tags = batch.words.views[:, COLUMN["tag"]]
        if self.overwrite:
            tags[:] = 0
        unsure = self._complete_tags(tagger, batch)
        values = np.zeros((len(batch.tokens), len(OUTPUTS)), np.uint64)
        values[:, 0] = batch.spread(tags, MARK_TAGS)
        values[:, 1] = predict_pos(batch, tagger)
        values[:, 2], lemmas = predict_lemmas(batch, tagger)
        values[:, 3], morphs = predict_morphs(batch, tagger, self.vocab.lang)
        if unsure is not None:
            values[batch.positions[unsure]] = 0
        values[:, 4] = batch.tokens[:, STARTS]
        return TagPrediction(batch, values, (tagger.tags, lemmas, morphs))

    def _complete_tags(self, tagger: Tagger, batch: Batch) -> NDArray[np.bool_] | None:
        """Fill the `tag` view, and return the words whose tags fall short of the threshold."""
        decision = self._decision(tagger.class_names)
        if decision.gain is None and decision.threshold <= 1:
            tagger.complete_tags(batch.words, tagger.tags)
            return None
        tags = batch.words.views[:, COLUMN["tag"]]
        missing = ~tagger.tags.contain(tags)
        predicted, passed = tagger.decide_tags(batch.words, decision)
        tags[missing] = predicted[missing]
        return missing & ~passed

    def set_annotations(self, docs: Sequence[Doc], prediction: TagPrediction) -> None:
        present, predicted = read_attributes(docs, OUTPUTS), prediction.values
        first, second = (predicted, present) if self.overwrite else (present, predicted)
        prediction.batch.intern(*prediction.strings)
        prediction.batch.write(docs, OUTPUTS, np.where(first, first, second))

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: list[str] | None = None,
        lexicon: Path | str | None = None,
    ) -> None:
        """Start afresh with the corpus's tags and any further `labels`, and learn its lemmas.

        lexicon: a word list with a form, a tag and optionally a lemma on each line.
        """
        self._initialize(get_examples, nlp, labels=labels, lexicon=lexicon)

    def _is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and any(map(reference.has_annotation, (TAG, POS)))

    def _survey(self, gold: Gold, survey: Survey) -> None:
        for name, ids in (
            ("tags", gold.tags),
            ("pos", _gold_pos(gold)),
            ("morphs", gold.values(MORPH)),
        ):
            survey.add(name, gold.count(ids))
        survey.add("word tags", gold.word_tags())
        readings = np.stack([gold.values(ORTH), gold.tags, gold.lemmas()], axis=1)
        counts = Counter(map(tuple, readings[readings.all(axis=1)].tolist()))
        survey.add("lemmas", {Entry(*map(gold.string, ids)): n for ids, n in counts.items()})

    def _create_weights(self, survey: Survey, **settings: Any) -> Tagger:
        from .gold.word_lists import read_lexicon  # Annotating never needs the readers.

        if not survey["tags"]:
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no labels. It needs tags or "
                "parts of speech."
            )
        listed = read_lexicon(Path(settings["lexicon"])) if settings.get("lexicon") else []
        tags = survey.labels("tags", settings.get("labels") or ())
        tagger = Tagger.create(self.model, survey["word tags"], tags, survey.labels("pos"), listed)
        if survey["lemmas"] or any(entry.lemma for entry in listed):
            tagger.lemmatizer = Lemmatizer.learn(survey["lemmas"], listed)
        if settings.get("morphology", True):
            tagger.morphologizer = Morphologizer.create(survey["morphs"])
        return tagger

    def _training_sets(self, weights: Tagger, gold: Gold) -> list[SequenceTrainingSet]:
        self._require_known(gold, gold.tags, weights.tags)
        words = gold.batch.words
        words.views[:, COLUMN["tag"]] = gold.tags
        training_sets = [
            weights.tag_training_set(words, gold.tags),
            *weights.pos_training_sets(words, _gold_pos(gold)),
        ]
        if weights.morphologizer:
            training_sets += weights.morphologizer.training_sets(words, gold.morphs(), gold.string)
        return training_sets


def _gold_pos(gold: Gold) -> Hashes:
    """A column file has one tag column, which may hold universal parts of speech."""
    pos = gold.values(POS)
    is_universal = UNIVERSAL_POS.contain(gold.tags[gold.tags != 0]).all()
    return gold.tags if is_universal and not pos.any() else pos
