"""The one interface that every sequence model has."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from ..errors import DsdmError
from .sequences import Classes, Floats, Sequences
from .weight_file import State

MAX_CLASSES = 4096


@dataclass(frozen=True)
class Task:
    """What a model is to learn."""

    n_classes: int
    spans: bool
    """Whether the classes are outside, then begin, inside, end and single for each span type."""
    templates: tuple[str, ...]

    def __post_init__(self) -> None:
        if not 0 < self.n_classes <= MAX_CLASSES:
            raise DsdmError(
                f"A model takes 1 to {MAX_CLASSES:,} classes, but the labels make "
                f"{self.n_classes:,}. Check that the right column holds the labels."
            )


@dataclass(frozen=True)
class Architecture(ABC):
    """A kind of model with its settings: what a config's `model` block resolves to."""

    name: ClassVar[str]

    @abstractmethod
    def create(self, task: Task) -> "SequenceModel":
        """An untrained model."""

    def _require(self, setting: str, holds: bool, expected: str) -> None:
        if not holds:
            raise DsdmError(
                f"The {self.name} model's {setting} must be {expected}; "
                f"received {getattr(self, setting)!r}."
            )


class SequenceModel(ABC):
    architecture: Architecture
    task: Task

    @property
    @abstractmethod
    def is_trained(self) -> bool: ...

    @abstractmethod
    def update(self, sequences: Sequences, gold: Classes) -> float:
        """Learn from the sequences, and return the loss."""

    @abstractmethod
    def predict(self, sequences: Sequences) -> Classes: ...

    @abstractmethod
    def predict_with_confidence(self, sequences: Sequences) -> tuple[Classes, Floats]:
        """Each item's class, and that class's probability."""

    @abstractmethod
    def get_weights(self) -> State: ...

    @abstractmethod
    def set_weights(self, weights: State) -> None:
        """Raises ValueError if they do not suit the task."""

    def to_state(self) -> State:
        return {
            "architecture": self.architecture.name,
            "settings": asdict(self.architecture),
            "task": asdict(self.task),
            "weights": self.get_weights(),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_model, (self.architecture, self.task, self.get_weights())


def restore_model(architecture: Architecture, task: Task, weights: State) -> SequenceModel:
    model = architecture.create(task)
    model.set_weights(weights)
    return model
