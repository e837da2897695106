"""What a sense model is asked: for some targets, which of their candidate senses is meant."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...models.sequences import Classes, Floats, sizes_of
from ...models.training import TrainingSet
from ...models.weight_file import State
from .expressions import Expressions
from .names import name_tables


@dataclass
class Choices:
    expressions: Expressions
    targets: Classes
    """Expressions, in order."""

    def __post_init__(self) -> None:
        self.inventory = self.expressions.inventory
        self.entries = self.expressions.entries.take(self.targets)
        # Target t's candidates run from bounds[t] up to bounds[t + 1].
        self.senses, self.bounds = self.inventory.candidates(self.entries)

    @cached_property
    def owners(self) -> NDArray[np.intp]:
        """Each candidate's place among the targets."""
        return np.arange(len(self.targets)).repeat(sizes_of(self.bounds))

    @cached_property
    def ranks(self) -> Classes:
        """Each candidate's place in its entry, from 0."""
        return self.senses - self.inventory.starts.take(self.entries).take(self.owners)

    @property
    def barred(self) -> NDArray[np.bool_] | None:
        """The candidates that a name cannot take. None if the text has no name."""
        if (names := self.expressions.names) is None:
            return None
        kinds = names.take(self.targets).repeat(sizes_of(self.bounds))
        return kinds >= name_tables(self.inventory).barred_from.take(self.senses)


class SenseModel(ABC):
    @property
    @abstractmethod
    def is_trained(self) -> bool: ...

    @abstractmethod
    def score(self, choices: Choices) -> Floats:
        """For each candidate: its log probability, up to a constant for each target."""

    @abstractmethod
    def training_set(
        self, choices: Choices, is_right: NDArray[np.bool_], offsets: Floats
    ) -> TrainingSet:
        """`offsets` will be added to the scores, so the model need learn only what they miss."""

    @abstractmethod
    def get_weights(self) -> State: ...

    @abstractmethod
    def set_weights(self, weights: State) -> None: ...
