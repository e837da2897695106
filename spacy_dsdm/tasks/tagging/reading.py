"""The `tagger` setting: how a task that reads tags comes by them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...errors import CorpusError, DsdmError
from ...models.fitted import Dsdm
from ...models.labels import Labels
from ...models.statistics import CorpusStatistics
from ...models.training import SequenceTrainingSet, TrainingLoop
from ..gold import Gold
from ..layers import TAGS
from ..need import Need
from ..registry import supplier
from ..task import TrainableTask, W
from .model import Tagger
from .sources import TAG_SOURCES, TagSource

OWN_TAGGER_EPOCHS = 4
FOLDS = 4
MIN_SENTENCES_TO_JACKKNIFE = 500
NO_LABELS = Labels(())


@dataclass(frozen=True, kw_only=True)
class TagReadingTask(TrainableTask[W]):
    tagger: str = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tagger not in ("auto", *TAG_SOURCES):
            raise DsdmError(
                f"The `tagger` setting of {self.component!r} must be one of auto, "
                f"{', '.join(TAG_SOURCES)}; received {self.tagger!r}."
            )

    def count_tags(self, gold: Gold, statistics: CorpusStatistics) -> None:
        statistics.add("tags", gold.count(gold.tags))
        if self.tagger in ("auto", "own"):
            statistics.add("word tags", gold.word_tags())

    def create_source(self, statistics: CorpusStatistics) -> TagSource:
        name, known, tagging = self.tagger, statistics.labels("tags"), supplier(TAGS, self.lang)
        if name == "auto":
            name = "own" if known else "bundled" if tagging.has_bundled else "none"
        if name == "bundled":
            known = statistics.labels("tags", tagging.bundled().labels)
        if name != "own":
            return TagSource(name, known, None)
        if not known:
            raise CorpusError(
                f"{self.component!r} cannot train its own tagger: the corpus has no tags."
            )
        tagger = Tagger.create(Dsdm(), statistics["word tags"], known, NO_LABELS, [], self.lang)
        return TagSource(name, known, tagger)

    def prepare_tags(self, source: TagSource, gold: Gold) -> list[SequenceTrainingSet]:
        """Complete the tags for training, and return what the source's own tagger must learn."""
        # Tags predicted upstream come first, as the model will meet their mistakes later too.
        tags = gold.layers[TAGS]
        usable = tags != 0 if source.name == "upstream" else source.known.contain(tags)
        tags[~usable] = gold.tags[~usable]
        if source.name == "bundled" or not tags.any():
            gold.supply(tag_needs(source))
        if not source.tagger:
            return []
        own = source.tagger.tag_training_set(gold.words, gold.tags)
        return [replace(own, max_epochs=OWN_TAGGER_EPOCHS)]


def tag_needs(source: TagSource, *derived: str) -> list[Need]:
    """derived: layers to go with the tags, if those are the bundled tagger's."""
    if source.name in ("none", "upstream"):
        return [Need(TAGS, from_upstream=True)] if source.name == "upstream" else []
    others = map(Need, derived if source.name == "bundled" else ())
    return [Need(TAGS, source.known, source.tagger), *others]


def jackknife(source: TagSource, gold: Gold) -> None:
    """Tag each part of the corpus with a tagger that never saw it, to err as on new text."""
    words = gold.words
    tags = gold.layers[TAGS]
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


def _train_tagger(source: TagSource, gold: Gold, sentences: NDArray[np.intp]) -> Tagger:
    items, words = gold.words.select(sentences)
    tagger = Tagger.create(
        Dsdm(), gold.word_tags(items), source.known, NO_LABELS, [], gold.layers.lang
    )
    TrainingLoop(OWN_TAGGER_EPOCHS).run([tagger.tag_training_set(words, gold.tags[items])])
    return tagger
