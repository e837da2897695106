from itertools import pairwise

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core import chains
from spacy_dsdm.kernels.core.sparse import SparseTable, hash_rows
from spacy_dsdm.kernels.core.trainer import PerceptronLearner

rngs = st.integers(0, 2**32).map(np.random.default_rng)


@given(
    rngs, st.integers(1, 3), st.lists(st.integers(0, 4), min_size=1), st.booleans(), st.booleans()
)
def test_viterbi_and_marginals_equal_enumeration(rng, n_classes, lengths, second_order, per_item):
    bounds = np.cumsum([0, *lengths[:3]], dtype=np.int32)
    scores = rng.normal(0, 2, (bounds[-1], n_classes)).astype(np.float32)
    width = n_classes + 1
    shape = (len(scores) if per_item else 1, width if second_order else 1, width, width)
    transitions = rng.normal(0, 2, shape)
    path, found = (f(scores, bounds, transitions) for f in (chains.viterbi, chains.marginals))
    for items in (slice(a, b) for a, b in pairwise(bounds) if b > a):
        own = transitions[items] if per_item else transitions
        paths = reference.path_probabilities(scores[items].tolist(), own.tolist())
        assert tuple(path[items]) == max(paths, key=paths.get)
        np.testing.assert_allclose(found[items], reference.marginals(paths, n_classes), atol=1e-5)


def test_the_dissertations_sequence():
    """Huang 2013, sections 4.1.2 and 4.2.5.

    Its path is right. Of its table of posteriors only the last two columns sum to 1, and its best
    total, -23.33, is a slip for -22.59.
    """
    emissions = {
        "A": [0.3, 0.4, 0.2],
        "B": [0.2, 0.1, 0.25],
        "C": [0.4, 0.1, 0.15],
        "D": [0.1, 0.3, 0.2],
        "E": [1e-30, 0.1, 0.2],
    }
    steps = [[0.3, 0.3, 0.4, 1], [0.3, 0.4, 0.3, 1], [0.25, 0.25, 0.5, 1], [0.33, 0.33, 0.33, 1]]
    scores = np.log([emissions[letter] for letter in "ACDBBCE"], dtype=np.float32)
    arguments = scores, np.array([0, 7], np.int32), np.log([[steps]])
    path, posteriors = chains.viterbi(*arguments), chains.marginals(*arguments)
    assert (path + 1).tolist() == (posteriors.argmax(axis=1) + 1).tolist() == [2, 1, 3, 3, 3, 1, 3]
    expected = [[0.517576, 0.124167, 0.358257], [0, 0.262475, 0.737525]]
    np.testing.assert_allclose(posteriors[-2:], expected, atol=1e-5)
    total = reference.path_total(scores, arguments[2], path)
    assert total / np.log(2) == pytest.approx(-22.59, abs=0.01)


def test_transitions_of_the_wrong_shape_are_refused():
    for shape in [(1, 1, 3, 3), (2, 1, 4, 4), (1, 2, 4, 4)]:
        for kernel in (chains.viterbi, chains.marginals):
            with pytest.raises(ValueError, match="do not suit"):
                kernel(np.zeros((3, 3), np.float32), np.array([0, 3], np.int32), np.zeros(shape))


@given(rngs)
def test_the_perceptron_matches_the_reference(rng):
    # Random transitions to start from, so that no two paths tie.
    start = rng.normal(0, 0.1, (4, 4)).astype(np.float32)
    keys = rng.choice(rng.integers(0, 2**64, 8, dtype=np.uint64), (2, 12))
    gold, bounds = rng.integers(0, 3, 12, dtype=np.int32), np.arange(0, 13, 3, dtype=np.int32)
    nothing = np.empty(0, np.uint64), np.empty((0, 3), np.float32)
    learner = PerceptronLearner(*nothing, transitions=start, seed=0, max_rows=99)
    learner.update(keys, bounds, gold, 0)
    sequences = [(keys.T[a:b].tolist(), gold[a:b].tolist()) for a, b in pairwise(bounds)]
    weights, pairs = reference.averaged_perceptron(sequences, start.tolist())
    found = dict(zip(learner.index.keys.tolist(), learner.weights, strict=True))
    for (key, c), weight in weights.items():
        assert found.get(key, [0] * 3)[c] == pytest.approx(weight, abs=1e-4)
    for pair, weight in pairs.items():
        assert learner.transitions[pair] == pytest.approx(weight, abs=1e-4)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 2), st.integers(1, 9))))
def test_sparse_rows_match_the_reference(cells):
    keys, columns, values = np.array(cells, np.uint64).reshape(-1, 3).T
    expected = [[sum(v for *at, v in cells if at == [k, c]) for c in range(3)] for k in range(7)]
    assert (
        SparseTable(keys, columns, values, 3).rows(np.arange(7, dtype=np.uint64)).tolist()
        == expected
    )


@given(rngs, st.integers(0, 4), st.integers(0, 3))
def test_row_hashes_match_the_reference(rng, n_rows, width):
    values = rng.integers(0, 2**64, (n_rows, width, 2), dtype=np.uint64)
    assert hash_rows(values).tolist() == [reference.hash_row(r.ravel().tolist()) for r in values]
