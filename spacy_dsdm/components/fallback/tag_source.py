"""The `tagger` setting: how a component that reads tags comes by them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...errors import CorpusError, DsdmError
from ...models.fitted import Dsdm
from ...models.labels import Labels
from ...models.sequences import COLUMN, is_full
from ...models.survey import Survey
from ...models.training import SequenceTrainingSet, TrainingLoop
from ...tagging.model import Tagger
from ...tagging.sources import TAG_SOURCES, TagSource
from ..base import stored
from ..doc.batch import Batch
from ..gold.alignment import Gold
from .tags import fill_tags

OWN_TAGGER_EPOCHS = 4
FOLDS = 4
MIN_SENTENCES_TO_JACKKNIFE = 500
NO_LABELS = Labels(())


@dataclass(frozen=True)
class TagFallback:
    name: str
    """The component's, for errors."""
    lang: str
    setting: str

    def __post_init__(self) -> None:
        if self.setting not in ("auto", *TAG_SOURCES):
            raise DsdmError(
                f"The `tagger` setting of {self.name!r} must be one of auto, "
                f"{', '.join(TAG_SOURCES)}; received {self.setting!r}."
            )

    def complete(self, source: TagSource, batch: Batch) -> None:
        """Leave a tag that the model knows in every word's `tag` view."""
        tags = batch.words.views[:, COLUMN["tag"]]
        if source.name == "upstream" and not is_full(tags):
            raise DsdmError(
                f"{self.name!r} takes its tags from upstream, but a Doc has none. Put a tagger "
                "before it, and in training list that tagger in `annotating_components`."
            )
        if source.name in ("upstream", "none") or source.known.index.has_all(tags):
            return
        tagger = source.tagger or stored.bundled("tagger", self.lang)
        tagger.complete_tags(batch.words, source.known)
        fill_tags(batch, tags, tagger)

    def survey(self, gold: Gold, survey: Survey) -> None:
        survey.add("tags", gold.count(gold.tags))
        if self.setting in ("auto", "own"):
            survey.add("word tags", gold.word_tags())

    def create_source(self, survey: Survey) -> TagSource:
        name, known = self._choose(has_tags=bool(survey["tags"])), survey.labels("tags")
        if name == "bundled":
            known = survey.labels("tags", stored.bundled("tagger", self.lang).labels)
        if name != "own":
            return TagSource(name, known, None)
        tagger = Tagger.create(Dsdm(), survey["word tags"], known, NO_LABELS, [])
        return TagSource(name, known, tagger)

    def _choose(self, has_tags: bool) -> str:
        if self.setting == "own" and not has_tags:
            raise CorpusError(f"{self.name!r} cannot train its own tagger: the corpus has no tags.")
        if self.setting != "auto":
            return self.setting
        if has_tags:
            return "own"
        return "bundled" if self.lang == stored.BUNDLED_LANGUAGE else "none"

    def jackknife(self, source: TagSource, gold: Gold) -> None:
        """Tag each part of the corpus with a tagger that never saw it, to err as on new text."""
        words = gold.batch.words
        tags = words.views[:, COLUMN["tag"]]
        if not source.tagger or len(words) < MIN_SENTENCES_TO_JACKKNIFE:
            return
        # Of a large corpus, the source's own tagger has so far seen only other blocks.
        is_ready, sentences = source.tagger.is_trained, np.arange(len(words))
        for fold in np.array_split(sentences, FOLDS):
            unseen, own = words.select(fold)
            # Where a Doc has other tags than the gold ones, they were already predicted.
            if ((tags[unseen] == gold.tags[unseen]) | (tags[unseen] == 0)).all():
                others = np.setdiff1d(sentences, fold)
                tagger = source.tagger if is_ready else _train_tagger(source, gold, others)
                tags[unseen] = tagger.predict_tags(own)

    def prepare(self, source: TagSource, gold: Gold) -> list[SequenceTrainingSet]:
        """Fill the `tag` view for training, and return what the source's own tagger must learn."""
        words = gold.batch.words
        # Tags predicted upstream come first, as the model will meet their mistakes later too.
        tags = words.views[:, COLUMN["tag"]]
        usable = tags != 0 if source.name == "upstream" else source.known.contain(tags)
        tags[~usable] = gold.tags[~usable]
        if source.name == "bundled" or not tags.any():
            self.complete(source, gold.batch)
        if not source.tagger:
            return []
        return [
            replace(source.tagger.tag_training_set(words, gold.tags), max_epochs=OWN_TAGGER_EPOCHS)
        ]


def _train_tagger(source: TagSource, gold: Gold, sentences: NDArray[np.intp]) -> Tagger:
    items, words = gold.batch.words.select(sentences)
    tagger = Tagger.create(Dsdm(), gold.word_tags(items), source.known, NO_LABELS, [])
    TrainingLoop(OWN_TAGGER_EPOCHS).run([tagger.tag_training_set(words, gold.tags[items])])
    return tagger
