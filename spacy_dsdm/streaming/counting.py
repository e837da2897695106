"""Trains a counted model by adding up the counts that workers make of its shards.

Whatever is fitted, such as a chunker's own tagger, depends on the order of the sentences. It is
trained here as ever, so the weights are the same as one process gives.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..components.base import DEFAULT_EPOCHS, Component
from ..components.pipelines import blank, model_config
from ..errors import DsdmError
from ..models.catalogue import ARCHITECTURES
from ..models.counting import CountedModel, Counting
from ..models.interface import Task
from ..models.sequences import COLUMN, Classes, Sequences
from ..models.training import Lesson, Progress, Teachable
from .cluster import cluster
from .workers import Workers

SHARD_WORDS = 30_000


@dataclass
class SpreadLesson(Lesson):
    workers: Workers = field(kw_only=True)

    def teach_in_order(self, order: np.ndarray) -> float:
        """Counts are the same in any order."""
        assert isinstance(self.model, CountedModel)
        classes = np.arange(self.model.task.n_classes, dtype=np.int32)
        for counted in self.workers.map(self._tasks(self.model)):
            self.model.add_counts(counted, classes)
        return 0.0

    def _tasks(self, model: CountedModel) -> Iterator[Callable[[], CountedModel]]:
        for items, block in self.sequences.blocks(SHARD_WORDS):
            # Counting needs only a word's spelling, which is far smaller than a vocabulary.
            orths = np.unique(block.views[:, COLUMN["orth"]]).tolist()
            words = {orth: SimpleNamespace(text=block.lexeme(orth).text) for orth in orths}
            shard = Sequences(block.views, block.bounds, words.__getitem__)
            yield partial(count_shard, model.architecture, model.task, shard, self.gold[items])


def count_shard(kind: Counting, task: Task, sequences: Sequences, gold: Classes) -> CountedModel:
    model = kind.create(task)
    model.update(sequences, gold)
    return model


def require_counted(model: str) -> None:
    counted = [name for name, kind in ARCHITECTURES.items() if issubclass(kind, Counting)]
    if model.partition(":")[0] not in counted:
        raise DsdmError(
            f"Only counted models train on a cluster. Choose --model from {', '.join(counted)}."
        )


def train_at(
    address: str, report: Callable[[str], None], *arguments: Any, **options: Any
) -> Language:
    with cluster(address, report) as workers:
        return train_on(workers, *arguments, **options)


def train_on(
    workers: Workers,
    component: str,
    corpus: Iterable[Doc],
    *,
    lang: str = "en",
    model: str,
    config: dict[str, Any] | None = None,
    epochs: int = DEFAULT_EPOCHS,
    seed: int = 0,
    progress: Progress | None = None,
    **settings: Any,
) -> Language:
    """`spacy_dsdm.train`, with the counting done by the workers."""
    require_counted(model)
    nlp = blank(lang)
    pipe = nlp.add_pipe(
        f"dsdm_{component}", config={**(config or {}), "model": model_config(model)}
    )
    assert isinstance(pipe, Component)
    own_lessons = pipe._lessons

    def spread_lessons(*arguments: Any) -> list[Teachable]:
        lessons = [_spread(lesson, workers) for lesson in own_lessons(*arguments)]
        if not any(isinstance(lesson, SpreadLesson) for lesson in lessons):
            raise DsdmError(f"dsdm_{component} cannot train on a cluster. Leave out --scheduler.")
        return lessons

    # Only this instance's lessons are swapped, so that every other step is the component's own.
    vars(pipe)["_lessons"] = spread_lessons
    pipe._fit(corpus, epochs, seed, progress, **settings)
    del vars(pipe)["_lessons"]
    return nlp


def _spread(lesson: Teachable, workers: Workers) -> Teachable:
    if isinstance(lesson, Lesson) and isinstance(lesson.model, CountedModel):
        return SpreadLesson(lesson.model, lesson.sequences, lesson.gold, workers=workers)
    return lesson
