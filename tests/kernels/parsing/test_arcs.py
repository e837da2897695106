from itertools import pairwise, product

import numpy as np
import pytest
import reference_encoder as reference
from helpers import instruction_sets
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_encoder import floats, random_layer, random_vectors
from reference_parser import is_projective, is_tree

from spacy_dsdm.kernels.core.table import Table
from spacy_dsdm.kernels.encoder.forward import Linear
from spacy_dsdm.kernels.parsing.arcs import N_DISTANCES, ArcHead
from spacy_dsdm.kernels.parsing.beam import FIRST_ARC, ROOT_ACTION, parse
from spacy_dsdm.tasks.parsing.templates import FEATURE_SETS
from spacy_dsdm.tasks.parsing.transitions import compile_features

GENERATORS = st.integers(0, 2**32).map(np.random.default_rng)
FEATURES = compile_features(FEATURE_SETS["rich"])
NO_ROWS = Table(np.empty(0, np.uint64), np.empty((0, FIRST_ARC + 2), np.int8), 1)
WIDTH, ARC_SIZE, LABEL_SIZE, N_LABELS = 32, 6, 10, 5
ACTIONS = np.arange(FIRST_ARC, FIRST_ARC + 2 * N_LABELS, dtype=np.int32).reshape(-1, 2)


class Weights:
    def __init__(self, rng):
        self.ends = random_layer(rng, WIDTH, 2 * (ARC_SIZE + LABEL_SIZE) + N_DISTANCES)
        self.sides, self.labels = floats(rng, 3, LABEL_SIZE), floats(rng, LABEL_SIZE + 1, N_LABELS)

    def head(self, actions=ACTIONS, weight=1.0):
        return ArcHead(Linear(*self.ends), self.sides, self.labels, actions, weight)

    def probabilities(self, vectors):
        return reference.arc_probabilities(reference.linear(self.ends, vectors), ARC_SIZE)

    def label_scores(self, vectors, heads):
        own, above = np.hsplit(reference.linear(self.ends, vectors)[:, -2 * LABEL_SIZE :], 2)
        sides = self.sides[1 + np.sign(heads - np.arange(len(heads)))]
        arcs = zip(own, above[heads], sides, strict=True)
        return np.array([reference.label_scores(*arc, self.labels) for arc in arcs])


def search(head, vectors, lengths, width, label_scores=None):
    words, bounds = np.ones((len(vectors), 6), np.uint64), np.cumsum([0, *lengths], dtype=np.int32)
    return parse(NO_ROWS, FEATURES, None, words, bounds, width, 0, head, vectors, label_scores)


@given(GENERATORS, st.integers(1, 70))
def test_probabilities_agree_with_the_reference_and_are_near_the_softmax(rng, n_words):
    weights, vectors = Weights(rng), random_vectors(rng, n_words, WIDTH)
    expected = weights.probabilities(vectors)
    for _ in instruction_sets():
        assert weights.head().probabilities(vectors).tobytes() == expected.tobytes()
    exact = np.exp(reference.arc_scores(reference.linear(weights.ends, vectors), ARC_SIZE))
    assert np.allclose(expected, exact / exact.sum(1, keepdims=True), atol=0.02)


@given(GENERATORS, st.lists(st.integers(1, 60), min_size=1, max_size=4))
def test_labels_agree_with_the_reference_in_any_batch(rng, lengths):
    weights, vectors = Weights(rng), random_vectors(rng, sum(lengths), WIDTH)
    bounds = np.cumsum([0, *lengths], dtype=np.int32)
    heads = np.concatenate([rng.integers(a, b, b - a, np.int32) for a, b in pairwise(bounds)])
    for _ in instruction_sets():
        found = weights.head().score_labels(vectors, bounds, heads)
        assert found.tobytes() == weights.label_scores(vectors, heads).tobytes()


@settings(max_examples=40)
@given(GENERATORS, st.integers(1, 5))
def test_a_wide_beam_finds_the_tree_with_the_most_expected_heads(rng, n_words):
    weights, vectors = Weights(rng), random_vectors(rng, n_words, WIDTH)
    shares, words = weights.probabilities(vectors), range(n_words)
    trees = [own for own in map(list, product(words, repeat=n_words)) if is_tree(own)]
    best = max(shares[words, own].sum() for own in trees if is_projective(own))
    heads, _ = search(weights.head(), vectors, [n_words], 64)
    assert shares[words, heads].sum() == pytest.approx(best, abs=1e-4)


@settings(max_examples=30)
@given(GENERATORS, st.lists(st.integers(1, 40), min_size=1, max_size=4), st.integers(1, 4))
def test_in_any_batch_a_sentence_has_one_tree_with_its_best_labels(rng, lengths, width):
    weights, vectors = Weights(rng), random_vectors(rng, sum(lengths), WIDTH)
    head, words = weights.head(), np.arange(len(vectors))
    heads, actions = search(head, vectors, lengths, width)
    expected = weights.label_scores(vectors, heads)
    best = ACTIONS[expected.argmax(1), (heads < words).astype(int)]
    assert actions.tolist() == np.where(heads == words, ROOT_ACTION, best).tolist()
    for _ in instruction_sets():
        for start, end in pairwise(np.cumsum([0, *lengths])):
            scores = np.empty((end - start, N_LABELS), np.float32)
            alone = search(head, vectors[start:end], [end - start], width, scores)[0].tolist()
            assert is_tree(alone)
            assert alone == (heads[start:end] - start).tolist()
            assert scores.tobytes() == expected[start:end].tobytes()


@pytest.mark.parametrize(
    "change",
    [{"actions": ACTIONS[1:]}, {"actions": ACTIONS + 1}, {"actions": ACTIONS + 64}, {"weight": 0}],
)
def test_a_head_that_does_not_suit_its_labels_is_refused(change):
    with pytest.raises(ValueError, match="does not suit its labels"):
        Weights(np.random.default_rng(0)).head(**change)


def test_nothing_is_read_out_of_bounds():
    rng = np.random.default_rng(0)
    head, vectors = Weights(rng).head(), random_vectors(rng, 2, WIDTH)
    bounds = np.arange(3, dtype=np.int32)
    with pytest.raises(ValueError, match="must be in its sentence"):
        head.score_labels(vectors, bounds, np.zeros(2, np.int32))
    with pytest.raises(ValueError, match="Expected 2 vectors of 32"):
        head.score_labels(vectors[:1], bounds, bounds[:2])
