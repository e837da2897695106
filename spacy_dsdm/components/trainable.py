"""spaCy's training methods, for every pipe that has them."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_examples

from ..errors import CorpusWarning, DsdmError, NotTrainedError
from ..models.gain import Gains, check_gains, gain_matrix
from ..models.interface import Architecture
from ..models.training import TrainingLoop
from ..tasks.task import W
from ..training.shards import ShardedCorpus, shard_corpus
from ..training.trainer import DEFAULT_EPOCHS, Trainer
from .pipe import Setting, TaskPipe

# What spaCy passes to `initialize` when it has no corpus, as in `spacy assemble`.
PLACEHOLDER_WORDS = ["x", "y", "z"]

C = TypeVar("C", bound="Component[Any]")


class Component(TaskPipe[W]):
    is_trainable = True
    model = Setting[Architecture]()
    context = Setting[bool]()
    """Whether the bundled weights use the encoder."""

    def weights_for(self, docs: Sequence[Doc]) -> W:
        if self._own is not None and not self._own.is_trained:
            raise NotTrainedError(
                f"{self.name!r} was initialized for a new corpus but is not trained. Train it with "
                "`nlp.update`, `spacy train` or `spacy-dsdm train`. To keep its weights while "
                "training other components, list it in `frozen_components`."
            )
        return super().weights_for(docs)

    def own_weights(self) -> W:
        """To train or to change: a copy of the bundled ones, which other pipelines share."""
        if self.uses_bundled:
            self.from_bytes(self._dump_all((), with_encoder=False))
        if self._own is None:
            raise NotTrainedError(
                f"{self.name!r} has no labels yet. Call `nlp.initialize(lambda: examples)` first."
            )
        return self._own

    @property
    def labels(self) -> tuple[str, ...]:
        return self.weights.labels if self.weights else ()

    @property
    def label_data(self) -> list[str]:
        """The labels that it learns, before any conversion."""
        return list(self.weights.labels if self.weights else ())

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: list[str] | None = None,
    ) -> None:
        """Start afresh with the corpus's labels, and any further `labels`."""
        self._initialize(get_examples, nlp, labels=labels)

    def _initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        nlp: Language | None = None,
        **options: Any,
    ) -> None:
        examples = list(get_examples())
        validate_examples(examples, f"{type(self).__name__}.initialize")
        if len(examples) == 1 and _is_placeholder(examples[0].reference):
            return
        has_company = nlp is not None and len(nlp.pipe_names) > 1
        has_weights = self.uses_bundled or (self._own is not None and self._own.is_trained)
        if has_company and has_weights and not any(self.task.is_annotated(e.y) for e in examples):
            # The corpus is for another component. `spacy debug data` initializes even frozen ones.
            message = f"The corpus has nothing for {self.name!r}, which keeps its weights."
            warnings.warn(message, CorpusWarning, stacklevel=2)
        elif self.model.one_pass:
            # Counting in `update` would multiply the counts by the number of epochs.
            self.fit(
                [ShardedCorpus(shard_corpus(examples))], TrainingLoop(DEFAULT_EPOCHS), **options
            )
        else:
            trainer = Trainer(self.task)
            self.weights = trainer.create([trainer.read(examples)], **options)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Any = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn from a batch. The model has its own optimiser and dropout, so ignores spaCy's."""
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{type(self).__name__}.update")
        if any(self.task.is_annotated(example.reference) for example in examples):
            self.weights = weights = self.task.resume(self.own_weights())
            if not weights.architecture.one_pass:
                losses[self.name] += Trainer(self.task, weights).update(examples)
        return losses

    def finish_update(self, sgd: Any) -> None:
        """spaCy calls this after each batch, but `update` has already applied its steps."""

    def fit(
        self,
        corpora: Sequence[ShardedCorpus],
        loop: TrainingLoop,
        *,
        resume: bool = False,
        **options: Any,
    ) -> None:
        """As `Trainer.fit`. resume: go on from the present weights, and keep their labels."""
        previous = self._own
        trainer = Trainer(self.task, self.task.resume(self.own_weights()) if resume else None)
        try:
            # The pipe has them from the start, so that the loop's `progress` can score it.
            trainer.fit(corpora, loop, lambda own: setattr(self, "weights", own), **options)
        except BaseException:
            self.weights = previous
            raise

    def merge(self: C, other: C) -> None:
        """Add another component's counts to this one's, as if it had read both corpora."""
        if type(other) is not type(self) or self._own is None or other._own is None:
            raise DsdmError(
                f"Only two trained dsdm_{self.task.name} components with counts can merge."
            )
        self.weights = self._own.merged(other._own)

    def __setstate__(self, state: tuple[str, dict[str, Any]]) -> None:
        """The first release's pickles hold the pipe's attributes as they then were."""
        own_name, old = state
        names = {"model", "scorer", "spans_key", "annotate_ents", "overwrite"} & old.keys()
        settings = {name: old[name] for name in names} | old["_settings"]._configured
        settings |= {"tagger": old["_tags"].setting} if "_tags" in old else {}
        TaskPipe.__init__(self, old["vocab"], own_name, **settings)
        self.task, self.weights = replace(self.task, **old["_settings"].values), old["_own"]
        if old.get("error_handler"):
            self.set_error_handler(old["error_handler"])


class DecidingComponent(Component[W]):
    threshold = Setting[float]()
    """θ: raise it for precision, and lower it for recall."""

    @property
    def gain(self) -> Gains | None:
        """A copy of gain[true class][assigned class]. Assign a whole matrix to change it."""
        return check_gains(self.task.gain)

    @gain.setter
    def gain(self, value: Gains | None) -> None:
        if (gains := check_gains(value)) and self.classes:
            gain_matrix(gains, self.classes)
        self.task = replace(self.task, gain=value)

    @property
    def classes(self) -> tuple[str, ...]:
        """What the model chooses among for each word, and a gain matrix names."""
        return self.weights.class_names if self.weights else ()


def _is_placeholder(doc: Doc) -> bool:
    is_annotated = doc.spans or any(map(doc.has_annotation, ("TAG", "POS", "ENT_IOB")))
    return [token.text for token in doc] == PLACEHOLDER_WORDS and not is_annotated
