"""A model's scores for some sequences, with the decoder that suits them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..kernels.core import chains, decode, posteriors
from .sequences import Classes, Floats


@dataclass(slots=True)
class Lattice:
    """Each item takes its own best class."""

    scores: Floats
    """Shape (items, classes): log probabilities, up to a constant for each item."""
    bounds: NDArray[np.int32]

    def best(self, scores: Floats) -> Classes:
        """The model's own choice, had it given these scores."""
        return self.best_total(scores)

    def best_total(self, gains: Floats) -> Classes:
        """The permitted classes with the highest sum of `gains`."""
        return decode.best_classes(gains)

    def posteriors(self) -> Floats:
        probabilities = self.scores.copy()
        posteriors.to_class_posteriors(probabilities)
        return probabilities


class SpanLattice(Lattice):
    """Only well-formed labellings count."""

    __slots__ = ()

    def best_total(self, gains: Floats) -> Classes:
        return decode.best_labelling(gains, self.bounds)

    def posteriors(self) -> Floats:
        probabilities = self.scores.copy()
        posteriors.to_span_posteriors(probabilities, self.bounds)
        return probabilities


@dataclass(slots=True)
class ChainLattice(Lattice):
    """The most probable path wins."""

    transitions: NDArray[np.floating]
    """Laid out as kernels/core/chains.pyx describes."""

    def best(self, scores: Floats) -> Classes:
        return chains.viterbi(scores, self.bounds, self.transitions)

    def posteriors(self) -> Floats:
        return chains.marginals(self.scores, self.bounds, self.transitions)


class MarginalLattice(ChainLattice):
    """Each item takes its most probable class, summed over all paths."""

    __slots__ = ()

    def best(self, scores: Floats) -> Classes:
        return self.best_total(chains.marginals(scores, self.bounds, self.transitions))
