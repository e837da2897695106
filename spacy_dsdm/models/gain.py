"""Economic gain: how a model's probabilities become decisions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import DsdmError
from ..kernels.core.decode import pick
from .lattices import Lattice
from .sequences import Classes, Floats

# gain[true class][assigned class]
Gains = Mapping[str, Mapping[str, float]]


class Prediction(NamedTuple):
    classes: Classes
    confidences: Floats
    """Each chosen class's probability."""
    is_clear: Floats | None
    """1 where the class passed a threshold above 1, and 0 where it did not."""


@dataclass(frozen=True)
class Decision:
    threshold: float = 1.0
    """θ. Above 1, a class must beat every rival by that ratio. Below 1, it need only reach that
    share of the outside class, which is class 0."""
    gain: Floats | None = None
    """Shape (true classes, assigned classes), with no negative entry."""

    def apply(self, lattice: Lattice) -> Prediction:
        probabilities = expected = lattice.posteriors()
        if self.gain is not None:
            weights = np.ones((len(self.gain), 1), np.float32)
            weights[0] = min(1, self.threshold)
            expected = probabilities @ (self.gain * weights)
            classes = lattice.best_total(expected)
        elif self.threshold < 1:
            scores = lattice.scores.copy()
            scores[:, 0] += math.log(self.threshold)
            classes = lattice.best(scores)
        else:
            classes = lattice.best(lattice.scores)
        is_clear = self._beats_rivals(expected, classes) if self.threshold > 1 else None
        return Prediction(classes, pick(probabilities, classes), is_clear)

    def _beats_rivals(self, expected: Floats, classes: Classes) -> Floats:
        rivals = expected.astype(np.float64)
        rivals[np.arange(len(classes)), classes] = 0
        return (pick(expected, classes) > self.threshold * rivals.max(axis=1)).astype(np.float32)


def check_threshold(threshold: float) -> float:
    if not (isinstance(threshold, int | float | np.number) and 0 < threshold < math.inf):
        raise DsdmError(f"The threshold must be a number above 0; received {threshold!r}.")
    return float(threshold)


def check_gains(gains: Gains | None) -> dict[str, dict[str, float]] | None:
    """A plain copy."""
    if gains is None:
        return None
    try:
        copy = {true: {to: float(gain) for to, gain in row.items()} for true, row in gains.items()}
        if all(abs(gain) < 1e30 for row in copy.values() for gain in row.values()):
            return copy
    except (AttributeError, TypeError, ValueError):
        pass
    raise DsdmError(
        "The gain matrix must map true classes to assigned classes to finite numbers, as in "
        f'{{"O": {{"O": 2}}}}; received {gains!r}.'
    )


def gain_matrix(gains: Gains, class_names: Sequence[str]) -> Floats:
    """An entry that is not given is 1 for the right class, and 0 for a wrong one."""
    numbers = {name: number for number, name in enumerate(class_names)}
    matrix = np.identity(len(numbers), np.float32)
    for true, row in gains.items():
        if unknown := [name for name in (true, *row) if name not in numbers]:
            raise DsdmError(
                f"The gain matrix names {unknown[0]!r}, which is not one of this model's classes: "
                f"{', '.join(class_names)}."
            )
        for assigned, gain in row.items():
            matrix[numbers[true], numbers[assigned]] = gain
    # A constant added to a row changes no decision, and without negatives θ is a ratio again.
    return matrix - np.minimum(0, matrix.min(axis=1, keepdims=True))
