"""What every component does alike: training, saving and loading."""

import inspect
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.vocab import Vocab

from ...errors import CorpusError, CorpusWarning, DsdmError, NotTrainedError, WeightFileError
from ...io.atomic import replacing
from ...kernels.core.words import VIEWS
from ...models.interface import Architecture
from ...models.labels import Labels
from ...models.sequences import Hashes
from ...models.survey import Survey
from ...models.training import TrainingLoop, TrainingSet
from ...pickling import scorer_from_pickle, scorer_to_pickle
from ..architectures import MODELS
from ..gold.alignment import Gold
from ..training.blocks import Blocks
from ..training.shards import ShardedCorpus, cut_shards
from . import stored
from .pipe import BatchPipe
from .settings import Check, Settings

DEFAULT_EPOCHS = 10
WEIGHT_FILE = "weights.dsdm"
# What spaCy passes to `initialize` when it has no corpus, as in `spacy assemble`.
PLACEHOLDER_WORDS = ["x", "y", "z"]

W = TypeVar("W", bound=stored.Weights)
C = TypeVar("C", bound="Component[Any]")


class Component(BatchPipe, Generic[W]):
    """Uses its own weights once it is trained or loaded, and until then the bundled ones."""

    kind: ClassVar[str]
    setting_checks: ClassVar[Mapping[str, Check]] = {}
    """The settings that can change after training."""
    bundled_model: ClassVar[str] = "dsdm"
    models: ClassVar[tuple[str, ...]]
    """The architectures that it takes."""
    views: ClassVar[tuple[str, ...]] = VIEWS
    """What its model's templates can name."""
    needs_gold_sentences: ClassVar[bool] = False

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        model: Architecture,
        scorer: Callable[..., dict[str, Any]] | None,
        **settings: Any,
    ) -> None:
        if not isinstance(model, Architecture):
            raise DsdmError(
                f"The model of {name!r} must be one of spacy-dsdm's architectures, such as "
                f'@architectures = "spacy_dsdm.dsdm.v1"; received {type(model).__name__}.'
            )
        if model.name not in self.models:
            raise DsdmError(
                f"dsdm_{self.kind} has no {model.name} model. Choose from {', '.join(self.models)}."
            )
        model.check_views(self.views)
        self.vocab = vocab
        self.name = name
        self.model = model
        self.scorer = scorer
        self._own: W | None = None
        self._settings = Settings(self.setting_checks, settings)

    def _survey(self, gold: Gold, survey: Survey) -> None:
        """Count what `_create_weights` must know, in one block of the corpus."""
        raise NotImplementedError

    def _create_weights(self, survey: Survey, **settings: Any) -> W:
        """Untrained weights for the corpus's labels."""
        raise NotImplementedError

    def _training_sets(self, weights: W, gold: Gold) -> Sequence[TrainingSet]:
        """What there is to learn from the gold data; the component's main model comes first."""
        raise NotImplementedError

    def _prepare_block(self, weights: W, gold: Gold) -> None:
        """What can be done only with much of the corpus at hand, as it is not in `update`."""

    def _is_annotated(self, reference: Doc) -> bool:
        """False if the Doc plainly has nothing for this component to learn."""
        raise NotImplementedError

    def _adopt(self, weights: W | None) -> None:
        self._own = weights

    def _weights_for(self, docs: Sequence[Doc]) -> W:
        if self._own is None:
            if self.model.name != self.bundled_model:
                raise NotTrainedError(
                    f"{self.name!r} is not trained, and no {self.model.name} weights are bundled. "
                    f"Train it: `spacy-dsdm train {self.kind} CORPUS OUT_DIR --model "
                    f"{self.model.name}`."
                )
            return stored.bundled(self.kind, docs[0].vocab.lang or self.vocab.lang)
        if not self._own.is_trained:
            raise NotTrainedError(
                f"{self.name!r} was initialized for a new corpus but is not trained. Train it with "
                "`nlp.update`, `spacy train` or `spacy-dsdm train`. To keep its weights while "
                "training other components, list it in `frozen_components`."
            )
        return self._own

    @property
    def _uses_bundled(self) -> bool:
        wanted = self.vocab.lang, self.model.name
        return self._own is None and wanted == (stored.BUNDLED_LANGUAGE, self.bundled_model)

    @property
    def is_trainable(self) -> bool:
        return True

    @property
    def _weights(self) -> W | None:
        return stored.bundled(self.kind, self.vocab.lang) if self._uses_bundled else self._own

    @property
    def labels(self) -> tuple[str, ...]:
        return self._weights.labels if self._weights else ()

    @property
    def label_data(self) -> list[str]:
        return list(self.labels)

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
        **settings: Any,
    ) -> None:
        examples = list(get_examples())
        validate_examples(examples, f"{type(self).__name__}.initialize")
        if len(examples) == 1 and _is_placeholder(examples[0].reference):
            return
        has_company = nlp is not None and len(nlp.pipe_names) > 1
        has_weights = self._uses_bundled or (self._own is not None and self._own.is_trained)
        if has_company and has_weights and not any(self._is_annotated(e.y) for e in examples):
            # The corpus is for another component. `spacy debug data` initializes even frozen ones.
            message = f"The corpus has nothing for {self.name!r}, which keeps its weights."
            warnings.warn(message, CorpusWarning, stacklevel=2)
        elif self.model.one_pass:
            # Counting in `update` would multiply the counts by the number of epochs.
            self._fit(
                [ShardedCorpus(cut_shards(examples))], TrainingLoop(DEFAULT_EPOCHS), **settings
            )
        else:
            self._adopt(self._weights_from([self._read_gold(examples)], **settings))

    def _read_gold(self, corpus: Iterable[Doc | Example]) -> Gold:
        """A Doc is its own reference."""
        pairs = [(item, item) if isinstance(item, Doc) else (item.x, item.y) for item in corpus]
        pairs = [(doc, reference) for doc, reference in pairs if len(reference)]
        if not pairs:
            raise CorpusError(f"{self.name!r} cannot be trained: the corpus is empty.")
        return self._line_up(pairs)

    def _line_up(self, pairs: list[tuple[Doc, Doc]]) -> Gold:
        docs, references = zip(*pairs, strict=True)
        model = self._own.architecture if self._own else self.model
        return Gold(docs, references, self.needs_gold_sentences, model.skips_marks)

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
        if any(self._is_annotated(example.reference) for example in examples):
            weights = self._trainable_weights()
            if not weights.architecture.one_pass:
                training_sets = self._training_sets(weights, self._read_gold(examples))
                own_loss, *_ = [training_set.train() for training_set in training_sets]
                losses[self.name] += own_loss
        return losses

    def finish_update(self, sgd: Any) -> None:
        """spaCy calls this after each batch, but `update` has already applied its steps."""

    def _trainable_weights(self) -> W:
        if self._uses_bundled:
            # Training resumes from a copy, as other pipelines share the bundled weights.
            self.from_bytes(stored.bundled_bytes(self.kind))
        if self._own is None:
            raise NotTrainedError(
                f"{self.name!r} has no labels yet. Call `nlp.initialize(lambda: examples)` first."
            )
        return self._own

    def _weights_from(self, blocks: Iterable[Gold], **settings: Any) -> W:
        survey = Survey()
        deque(map(partial(self._survey, survey=survey), blocks), maxlen=0)
        return self._create_weights(survey, **settings)

    def _fit(
        self,
        corpora: Sequence[ShardedCorpus],
        loop: TrainingLoop,
        *,
        resume: bool = False,
        **settings: Any,
    ) -> None:
        """`initialize`, then `update` for each epoch, with a block of each corpus in memory.

        resume: go on from the present weights, and keep their labels.
        """
        blocks = Blocks(corpora, self._read_gold, self.vocab.lang, loop.seed)
        previous = self._own
        weights = self._trainable_weights() if resume else self._weights_from(blocks, **settings)

        def prepare(gold: Gold) -> Sequence[TrainingSet]:
            self._prepare_block(weights, gold)
            return self._training_sets(weights, gold)

        # Adopted first, so that the loop's `progress` can score them.
        self._adopt(weights)
        try:
            with blocks.streams(prepare) as streams:
                loop.run_streams(streams)
        except BaseException:
            self._adopt(previous)
            raise

    def merge(self: C, other: C) -> None:
        """Add another component's counts to this one's, as if it had read both corpora."""
        if type(other) is not type(self) or self._own is None or other._own is None:
            raise DsdmError(f"Only two trained dsdm_{self.kind} components with counts can merge.")
        self._adopt(self._own.merged(other._own))

    def _require_known(self, gold: Gold, ids: Hashes, labels: Labels) -> None:
        unknown = ids[~labels.contain(ids) & (ids != 0)]
        if len(unknown):
            raise CorpusError(
                f"{self.name!r} has no label {gold.string(int(unknown[0]))!r}. Call "
                "`nlp.initialize` with examples of every label, or list them all in the setting "
                f"`initialize.components.{self.name}.labels`."
            )

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Bundled weights are saved too, so that a saved pipeline never changes its answers."""
        if "model" in exclude:
            return stored.to_bytes(self.kind, None, self._settings.changes)
        if self._uses_bundled and not self._settings.changes:
            return stored.bundled_bytes(self.kind)
        return stored.to_bytes(self.kind, self._weights, self._settings.changes)

    def from_bytes(self: C, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> C:
        return self._load(bytes_data, f"The weights of {self.name!r}", exclude)

    def _load(self: C, content: bytes, name: str, exclude: Iterable[str]) -> C:
        weights, changes = stored.from_bytes(self.kind, content, name)
        if "model" not in exclude:
            self._adopt(weights)
        self._settings.restore(changes)
        return self

    def to_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        with replacing(Path(path, WEIGHT_FILE)) as draft:
            draft.write_bytes(self.to_bytes(exclude=exclude))

    def from_disk(self: C, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> C:
        return self._load(*read_weight_file(path), exclude)

    def _options(self) -> dict[str, Any]:
        """The constructor's keywords, as the config gave them or as they were assigned since."""
        keywords = inspect.signature(type(self)).parameters.keys() - {"vocab", "model", "scorer"}
        plain = {key: value for key, value in vars(self).items() if key in keywords}
        return plain | self._settings.configured

    def _to_pickle(self) -> dict[str, Any]:
        """Without the bundled weights, which the process that unpickles it has too."""
        return {
            "vocab": self.vocab,
            "options": self._options(),
            "model": (self.model.name, asdict(self.model)),
            "scorer": scorer_to_pickle(self.scorer),
            "error_handler": vars(self).get("error_handler"),
            "weights": stored.to_bytes(self.kind, self._own, self._settings.changes),
        }

    @classmethod
    def _from_pickle(cls: type[C], state: dict[str, Any]) -> C:
        model, settings = state["model"]
        scorer = scorer_from_pickle(state["scorer"])
        pipe = cls(
            state["vocab"], model=MODELS[model](**settings), scorer=scorer, **state["options"]
        )
        if state["error_handler"]:
            pipe.set_error_handler(state["error_handler"])
        return pipe.from_bytes(state["weights"])


def read_weight_file(folder: str | PathLike[str]) -> tuple[bytes, str]:
    """Its content, and its name for errors."""
    file = Path(folder, WEIGHT_FILE)
    try:
        return file.read_bytes(), str(file)
    except OSError as error:
        raise WeightFileError(f"{file} cannot be loaded: {error.strerror}.") from None


def _is_placeholder(doc: Doc) -> bool:
    is_annotated = doc.spans or any(map(doc.has_annotation, ("TAG", "POS", "ENT_IOB")))
    return [token.text for token in doc] == PLACEHOLDER_WORDS and not is_annotated
