"""The one interface that every sequence model has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import DsdmError
from ..kernels.core.words import FEATURE_COLUMNS
from .gain import Decision, Prediction
from .lattices import Lattice
from .sequences import Classes, Sequences
from .templates import parse_template
from .weight_file import State

MAX_CLASSES = 4096
SETTING_TYPES: dict[Any, tuple[Any, str]] = {
    float: (int | float, "a number"),
    int: (int, "a whole number"),
    bool: (bool, "true or false"),
    bool | None: (bool | None, "true, false or null"),
    str: (str, "a name"),
}
LABEL_SCHEMES = ("iob1", "iob2", "bioes")
# Released names of settings, and what those are called now.
RENAMED = {"skip_marks": "skip_markup", "spread": "beam_threshold"}
# Items scored at a time, so that their keys and scores stay in the processor's cache.
BLOCK_SIZE = 1024
# The settings that only some components read. Any other is read wherever its model is taken.
READERS = {
    setting: components
    for components, settings in {
        ("chunker", "ner"): "scheme well_formed",
        ("wsd",): "window context neighbours abstain equal_priors sum_scores",
        ("srl",): "step_down roots",
        ("chunker", "wsd"): "drop_punctuation drop_stop_words",
        ("tagger", "chunker", "wsd"): "symbol lower_case fold_digits stem alphas "
        "min_count min_tf min_df max_df min_tf_idf",
    }.items()
    for setting in settings.split()
}

A = TypeVar("A", bound="Architecture")


@dataclass(frozen=True)
class ModelSpec:
    """What a model is to learn."""

    n_classes: int
    spans: bool
    """Whether the classes are outside, then begin, inside, end and single for each span type."""
    templates: tuple[str, ...]
    columns: tuple[str, ...] = FEATURE_COLUMNS
    """What the columns of an item are, and its templates can name."""

    def __post_init__(self) -> None:
        if not 0 < self.n_classes <= MAX_CLASSES:
            raise DsdmError(
                f"A model takes 1 to {MAX_CLASSES:,} classes, but the labels make "
                f"{self.n_classes:,}. Check that the right column holds the labels."
            )
        if self.spans and self.n_classes % 4 != 1:
            raise DsdmError(f"Spans cannot be written with {self.n_classes} classes.")

    def __setstate__(self, state: State) -> None:
        """The first release's pickles call the columns views."""
        vars(self).update({"columns" if key == "views" else key: state[key] for key in state})

    @cached_property
    def has_tags(self) -> bool:
        return self.reads_column("tag")

    def reads_column(self, name: str) -> bool:
        return any(column == name for t in self.templates for column, _ in parse_template(t))


# The name in the first release's pickles.
Task = ModelSpec


@dataclass(frozen=True, kw_only=True)
class Architecture(ABC):
    """A kind of model with its settings: what a config's `model` block resolves to."""

    name: ClassVar[str]
    one_pass: ClassVar[bool] = False
    """Whether seeing the corpus again would count it twice."""
    readers: ClassVar[Mapping[str, tuple[str, ...]]] = READERS

    scheme: str = "bioes"
    """How a chunker writes spans as classes."""

    def __post_init__(self) -> None:
        for field in fields(self):
            if field.type in SETTING_TYPES:
                accepted, description = SETTING_TYPES[field.type]
                self._require(
                    field.name, isinstance(getattr(self, field.name), accepted), description
                )
        self._require("scheme", self.scheme in LABEL_SCHEMES, f"one of {', '.join(LABEL_SCHEMES)}")

    @classmethod
    def from_settings(cls: type[A], settings: Mapping[str, Any]) -> A:
        """A setting may have its former name, which counts unless it is None, 0 or false."""
        former = {new: settings[old] for old, new in RENAMED.items() if settings.get(old)}
        return cls(**{key: settings[key] for key in settings if key not in RENAMED} | former)

    def __getattr__(self, name: str) -> Any:
        return object.__getattribute__(self, RENAMED.get(name, name))

    @property
    def drops_words(self) -> bool:
        return False

    @property
    def skips_markup(self) -> bool:
        return False

    def ignored_settings(self, component: str) -> list[str]:
        """Those that the component does not read, and that are not at their defaults."""
        plain = type(self)()
        return [
            field.name
            for field in fields(self)
            if component not in self.readers.get(field.name, (component,))
            and getattr(self, field.name) not in (field.default, getattr(plain, field.name))
        ]

    def check_columns(self, columns: Sequence[str]) -> None:  # noqa: B027
        """Raises DsdmError if the settings name a column that the component lacks."""

    def kept_items(self, sequences: Sequences) -> NDArray[np.intp]:
        """The items that the model is to see."""
        return np.arange(len(sequences.columns))

    @abstractmethod
    def create(self, spec: ModelSpec) -> "SequenceModel":
        """An untrained model."""

    def _require(self, setting: str, holds: bool, expected: str) -> None:
        if not holds:
            raise DsdmError(
                f"The {self.name} model's {setting} must be {expected}; "
                f"received {getattr(self, setting)!r}."
            )


class SequenceModel(ABC):
    architecture: Architecture
    spec: ModelSpec

    @property
    @abstractmethod
    def is_trained(self) -> bool: ...

    @abstractmethod
    def update(self, sequences: Sequences, gold: Classes) -> float:
        """Learn from the sequences, and return the loss."""

    @abstractmethod
    def lattice(self, sequences: Sequences) -> Lattice:
        """The scores for a block of sequences, all at once."""

    def _lattices(self, sequences: Sequences) -> Iterable[Lattice]:
        if len(sequences.columns) <= BLOCK_SIZE:
            return [self.lattice(sequences)]
        return (self.lattice(block) for _, block in sequences.blocks(BLOCK_SIZE))

    def predict(self, sequences: Sequences) -> Classes:
        """The model's own choice, without the cost of probabilities."""
        parts = [lattice.best(lattice.scores) for lattice in self._lattices(sequences)]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def decide(self, sequences: Sequences, decision: Decision) -> Prediction:
        parts = list(map(decision.apply, self._lattices(sequences)))
        if len(parts) == 1:
            return parts[0]
        classes, confidences, is_clear = zip(*parts, strict=True)
        return Prediction(
            np.concatenate(classes),
            np.concatenate(confidences),
            None if is_clear[0] is None else np.concatenate(is_clear),
        )

    @abstractmethod
    def get_weights(self) -> State: ...

    @abstractmethod
    def set_weights(self, weights: State) -> None:
        """Raises ValueError if they do not suit the task."""

    def to_state(self) -> State:
        return {
            "architecture": self.architecture.name,
            "settings": asdict(self.architecture),
            "task": {key: value for key, value in asdict(self.spec).items() if key != "columns"},
            "weights": self.get_weights(),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_model, (self.architecture, self.spec, self.get_weights())


def restore_model(architecture: Architecture, spec: ModelSpec, weights: State) -> SequenceModel:
    model = architecture.create(spec)
    model.set_weights(weights)
    return model
