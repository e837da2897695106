"""What a task tells the engine and the Trainer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from spacy.tokens import Doc

from ..errors import CorpusError, DsdmError, NotTrainedError
from ..kernels.core.words import FEATURE_COLUMNS
from ..lang import ENGLISH
from ..models.bundled import is_bundled, once, read_bundled
from ..models.catalogue import ARCHITECTURES
from ..models.fitted import Dsdm
from ..models.gain import Decision, Gains, check_gains, check_threshold, gain_matrix
from ..models.interface import Architecture
from ..models.labels import Labels
from ..models.sequences import Hashes
from ..models.statistics import CorpusStatistics
from ..models.training import TrainingSet
from ..models.weight_file import State
from .gold import Gold
from .layers import Layers
from .need import Need

# A task's weights, which have `to_state` and `from_state`.
W = TypeVar("W", bound=Any)


class Measures(NamedTuple):
    """How a task is scored."""

    keys: dict[str, str]
    """Of the scores that `compare` shows, by name. The first is the main one."""
    agreement: tuple[str, ...]
    """Of those that `distill` shows."""
    given: tuple[str, ...] = ()
    """What it can start from besides text and words; by default the first that the corpus has."""
    unit: str = "sentences"
    """What `compare` deals out: sentences, or whole Docs."""


@dataclass(frozen=True, kw_only=True)
class Task(Generic[W]):
    """A source of layers, with its component's settings. It holds no weights."""

    name: ClassVar[str]
    gives: ClassVar[tuple[str, ...]]
    weights_type: ClassVar[Any]
    checks: ClassVar[Mapping[str, Callable[[Any], Any]]] = {}
    """For some settings: a function that returns the value to keep, or raises DsdmError."""

    component: str = ""
    """For errors."""
    lang: str = ENGLISH

    def __post_init__(self) -> None:
        for setting, check in self.checks.items():
            object.__setattr__(self, setting, check(getattr(self, setting)))

    @property
    def settings(self) -> State:
        names = (one.name for one in fields(self))
        return {
            key: getattr(self, key) for key in names if key not in ("component", "lang", "model")
        }

    def key_for(self, layer: str) -> str:
        """The span group in which a Doc is to keep a layer that this gives."""
        return getattr(self, "spans_key", layer)

    def needs(self, weights: W) -> Sequence[Need]:
        """The engine supplies those that a Doc lacks, in this order."""
        return ()

    def has_work(self, layers: Layers) -> bool:
        return True

    def skips_markup(self, weights: W) -> bool:
        return bool(weights.architecture.skips_markup)

    def predict(self, weights: W, layers: Layers) -> None:
        """Give the layers."""
        raise NotImplementedError

    def supply(self, weights: W, layers: Layers, need: Need) -> None:
        """Give at least what another task needs."""
        self.predict(weights, layers)

    @property
    def bundled_name(self) -> str:
        """The file of the bundled weights that these settings ask for."""
        return self.name

    @property
    def has_bundled(self) -> bool:
        return is_bundled(self.lang, self.bundled_name)

    def bundled(self) -> W:
        """Loaded on first use and shared by every pipeline, so never to be trained."""
        if not is_bundled(self.lang, self.bundled_name):
            raise NotTrainedError(
                f"The bundled dsdm_{self.name} weights are for English, but this pipeline's "
                f"language is {self.lang!r}. Train your own with `spacy-dsdm train {self.name} "
                f"CORPUS OUT_DIR --lang {self.lang}`, or with `spacy train`."
            )
        return _load_bundled(type(self), self.lang, self.bundled_name)

    @classmethod
    def build_bundled(cls, lang: str, state: State) -> W:
        """A file that `extends` the task's plain one holds only what differs from that."""
        if state.pop("extends", False):
            state = read_bundled(lang, cls.name, dict) | state
        return cls.weights_type.from_state(state)


@once
def _load_bundled(kind: type[Task[Any]], lang: str, name: str) -> Any:
    return read_bundled(lang, kind.name, partial(kind.build_bundled, lang), name)


@dataclass(frozen=True, kw_only=True)
class TrainableTask(Task[W]):
    """Its weights also have `architecture`, `is_trained`, `labels` and `merged`."""

    learns: ClassVar[str]
    """In words, for errors."""
    measures: ClassVar[Measures]
    models: ClassVar[tuple[str, ...]]
    """The architectures that it takes."""
    bundled_model: ClassVar[str] = "dsdm"
    columns: ClassVar[tuple[str, ...]] = FEATURE_COLUMNS
    """What its model's templates can name."""
    needs_gold_sentences: ClassVar[bool] = False

    model: Architecture = field(default_factory=Dsdm)
    context: bool = True
    """Whether the bundled weights that it uses, its own or others', read the encoder."""

    def __post_init__(self) -> None:
        if not isinstance(self.model, Architecture):
            raise DsdmError(
                f"The model of {self.component!r} must be one of spacy-dsdm's architectures, such "
                f'as @architectures = "spacy_dsdm.dsdm.v1"; received {type(self.model).__name__}.'
            )
        if self.model.name not in self.models:
            raise DsdmError(
                f"dsdm_{self.name} has no {self.model.name} model. Choose from "
                f"{', '.join(self.models)}."
            )
        if not isinstance(self.context, bool):
            raise DsdmError(f"context must be true or false; received {self.context!r}.")
        self.model.check_columns(self.columns)
        super().__post_init__()

    @property
    def bundled_name(self) -> str:
        name = f"{self.name}-context"
        return name if self.context and is_bundled(self.lang, name) else self.name

    @property
    def has_bundled(self) -> bool:
        return self.model.name == self.bundled_model and super().has_bundled

    def bundled(self) -> W:
        if self.model.name != self.bundled_model:
            raise NotTrainedError(
                f"{self.component!r} is not trained, and no {self.model.name} weights are bundled. "
                f"Train it: `spacy-dsdm train {self.name} CORPUS OUT_DIR --model "
                f"{self.model.name}`."
            )
        return super().bundled()

    def is_annotated(self, reference: Doc) -> bool:
        """False if the Doc plainly has nothing for this task to learn."""
        raise NotImplementedError

    def pair_up(self, pairs: list[tuple[Doc, Doc]]) -> list[tuple[Doc, Doc]]:
        """The inputs to learn on, each with its reference."""
        return pairs

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        """Count what `create` must know, in one block of the corpus."""
        raise NotImplementedError

    def create(self, statistics: CorpusStatistics, **options: Any) -> W:
        """Untrained weights for the corpus's labels."""
        raise NotImplementedError

    def resume(self, weights: W) -> W:
        """Trained weights, as they are to go on learning."""
        return weights

    def prepare(self, weights: W, gold: Gold) -> None:
        """What can be done only with much of the corpus at hand, as it is not in `update`."""

    def training_sets(self, weights: W, gold: Gold) -> Sequence[TrainingSet]:
        """What there is to learn from the gold data; the main model comes first."""
        raise NotImplementedError

    def require_known(self, gold: Gold, ids: Hashes, labels: Labels) -> None:
        unknown = ids[~labels.contain(ids) & (ids != 0)]
        if len(unknown):
            raise CorpusError(
                f"{self.component!r} has no label {gold.string(int(unknown[0]))!r}. Call "
                "`nlp.initialize` with examples of every label, or list them all in the setting "
                f"`initialize.components.{self.component}.labels`."
            )


@dataclass(frozen=True, kw_only=True)
class DecidingTask(TrainableTask[W]):
    """Gives each word a class, by a threshold and a gain matrix. Its weights have `class_names`."""

    models = tuple(ARCHITECTURES)
    checks = {"threshold": check_threshold, "gain": check_gains}  # noqa: RUF012

    threshold: float = 1.0
    gain: Gains | None = None

    def decision(self, weights: W) -> Decision:
        if (names := weights.class_names) not in self._decisions:
            matrix = gain_matrix(self.gain, names) if self.gain else None
            self._decisions[names] = Decision(self.threshold, matrix)
        return self._decisions[names]

    @cached_property
    def _decisions(self) -> dict[tuple[str, ...], Decision]:
        return {}
