"""Validation splits, and the Monte Carlo permutation test. Huang 2013, section 7.2."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DsdmError

# The sentences to train on, and those to test on.
Split = tuple[list[int], list[int]]

PERMUTATIONS = 5000


def _split(order: np.ndarray, tested: np.ndarray) -> Split:
    return np.setdiff1d(order, tested).tolist(), np.sort(tested).tolist()


def n_fold_splits(n_sentences: int, folds: int, seed: int, unit: str = "sentences") -> list[Split]:
    """Each sentence is tested exactly once."""
    if not 2 <= folds <= n_sentences:
        raise DsdmError(
            f"Cannot make {folds} folds of {n_sentences:,} {unit}: validation needs at least 2 "
            f"folds, and no more folds than {unit}."
        )
    order = np.random.default_rng(seed % 2**64).permutation(n_sentences)
    return [_split(order, tested) for tested in np.array_split(order, folds)]


def random_splits(
    n_sentences: int, repeats: int, test_share: float, seed: int, unit: str = "sentences"
) -> list[Split]:
    n_tested = round(test_share * n_sentences) if 0 < test_share < 1 else 0
    if repeats < 2 or not 0 < n_tested < n_sentences:
        raise DsdmError(
            f"Cannot make {repeats} splits that each test {test_share} of {n_sentences:,} "
            f"{unit}: validation needs at least 2 splits, with {unit} on both sides."
        )
    random = np.random.default_rng(seed % 2**64)
    orders = (random.permutation(n_sentences) for _ in range(repeats))
    return [_split(order, order[:n_tested]) for order in orders]


def permutation_test(
    first: Sequence[float], second: Sequence[float], seed: int, permutations: int = PERMUTATIONS
) -> float:
    """The one-sided p-value for the first mean's being higher, from reshuffling both samples.

    Ties count half. The order observed is one of the permutations, so p is never 0.
    """
    values = np.array([*first, *second])
    orders = np.random.default_rng(seed % 2**64).permuted(
        np.tile(values, (permutations, 1)), axis=1
    )
    orders = np.vstack([values, orders])
    differences = orders[:, : len(first)].mean(axis=1) - orders[:, len(first) :].mean(axis=1)
    ties = np.isclose(differences, differences[0], rtol=0, atol=1e-12)
    higher = (differences > differences[0]) & ~ties
    return float((higher.sum() + ties.sum() / 2) / len(differences))


def paired_permutation_test(
    first: ArrayLike, second: ArrayLike, seed: int, permutations: int = PERMUTATIONS
) -> float:
    """The one-sided p-value for the first total's being higher, from swapping pairs at random."""
    differences = np.subtract(first, second)
    differences = differences[differences != 0]
    signs = np.random.default_rng(seed % 2**64).choice([-1, 1], (permutations, len(differences)))
    return float((np.sum(signs @ differences >= differences.sum()) + 1) / (permutations + 1))
