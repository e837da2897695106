from itertools import pairwise

import numpy as np
import pytest
import reference_encoder as reference
from helpers import instruction_sets
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_encoder import floats, random_layer, random_layers, random_vectors

from spacy_dsdm.kernels.core.table import KeyIndex
from spacy_dsdm.kernels.encoder.forward import (
    INSTRUCTION_SETS,
    MAX_WEIGHT,
    Linear,
    Network,
    embedding_keys,
    match,
)

GENERATORS = st.integers(0, 2**32).map(np.random.default_rng)
# Two features, read from these columns, know these values.
COLUMNS, KNOWN = [2, 0], [5, 6, 7]


def bounds_of(lengths):
    return np.cumsum([0, *lengths], dtype=np.int32)


class Weights:
    def __init__(self, rng, n_in=8, size=16):
        self.table = rng.integers(-127, 128, (2 + 2 * len(KNOWN), n_in), np.int8)
        self.scales = floats(rng, len(self.table), scale=0.03)
        self.layers = random_layers(rng, n_in, size)

    def network(self):
        keys = np.concatenate([embedding_keys(np.array(KNOWN, np.uint64), f) for f in (0, 1)])
        layers = [Linear(*layer) for layer in self.layers]
        return Network(np.array(COLUMNS, np.int32), KeyIndex(keys), self.table, self.scales, layers)

    def encode(self, sentence):
        rows = [
            [2 + f * len(KNOWN) + KNOWN.index(v) if v in KNOWN else f for f, v in enumerate(word)]
            for word in sentence[:, COLUMNS].tolist()
        ]
        embedded = [reference.embed(self.table, self.scales, own) for own in rows]
        return reference.encode(self.layers, np.array(embedded))


def encode(network, words, bounds):
    vectors = np.empty((len(words), network.width), np.uint8)
    network.encode(words, bounds, vectors)
    return vectors


def test_plain_c_is_the_last_resort():
    assert INSTRUCTION_SETS[-1] == "plain"


@given(GENERATORS, st.integers(1, 70), st.integers(1, 150), st.integers(0, 110))
def test_a_layer_agrees_with_the_reference(rng, n_fours, n_out, n_words):
    layer = random_layer(rng, 4 * n_fours, n_out)
    vectors = random_vectors(rng, n_words, 4 * n_fours)
    chosen = rng.integers(0, max(n_words, 1), n_words // 2, np.int32)
    expected = reference.linear(layer, vectors)
    for _ in instruction_sets():
        assert Linear(*layer)(vectors).tobytes() == expected.tobytes()
        assert Linear(*layer)(vectors, chosen).tobytes() == expected[chosen].tobytes()


def test_the_largest_products_do_not_overflow():
    weights = np.repeat(np.array([[MAX_WEIGHT], [-MAX_WEIGHT]], np.int8), 1024, axis=1)
    layer = Linear(weights, np.ones(2, np.float32), np.zeros(2, np.float32))
    vectors = np.repeat(np.array([[255], [0]], np.uint8), 1024, axis=1)
    for _ in instruction_sets():
        assert (layer(vectors) / (1024 * MAX_WEIGHT)).tolist() == [[127, -127], [-128, 128]]


@settings(max_examples=25)
@given(
    GENERATORS,
    st.sampled_from([4, 24, 100]),
    st.sampled_from([16, 48]),
    st.lists(st.integers(0, 9) | st.integers(40, 60), max_size=14),
)
def test_in_any_batch_a_sentence_has_the_references_vectors(rng, n_in, size, lengths):
    weights, bounds = Weights(rng, n_in, size), bounds_of(lengths)
    network, words = weights.network(), rng.integers(4, 9, (sum(lengths), 3), np.uint64)
    sentences = [words[start:end] for start, end in pairwise(bounds) if start < end]
    expected = b"".join(weights.encode(sentence).tobytes() for sentence in sentences)
    for _ in instruction_sets():
        assert encode(network, words, bounds).tobytes() == expected
        alone = [encode(network, one, bounds_of([len(one)])).tobytes() for one in sentences]
        assert b"".join(alone) == expected


def test_the_references_recurrence_is_an_lstm():
    rng = np.random.default_rng(0)
    entering, recurrent = random_layers(rng, 8, 16)[:2]
    vectors, cells, state = random_vectors(rng, 20, 8), 0, np.zeros(16)
    for vector, found in zip(vectors, reference.lstm(entering, recurrent, vectors), strict=True):
        gates = reference.linear(entering, vector) + recurrent.weights @ state * recurrent.scales
        i, f, g, o = np.tanh(gates.reshape(4, 16))
        cells = (f + 1) / 2 * cells + (i + 1) / 2 * g
        state = 127 * (o + 1) / 2 * np.tanh(cells)
        assert abs(found - 128.0 - state).max() < 2


@given(GENERATORS, st.sampled_from([16, 64]), st.lists(st.integers(0, 4), max_size=5))
def test_matching_agrees_with_the_reference(rng, width, sizes):
    table, scales = rng.integers(-127, 128, (7, width), np.int8), floats(rng, 7)
    queries, rows = floats(rng, len(sizes), width), rng.integers(0, 7, sum(sizes), np.int32)
    pairs = zip(queries.repeat(sizes, axis=0), rows, strict=True)
    expected = [reference.match(query, table[row], scales[row]) for query, row in pairs]
    assert match(queries, bounds_of(sizes), rows, table, scales).tolist() == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": np.full((3, 8), 64, np.int8)}, "more than 7 bits"),
        ({"weights": np.full((3, 8), -128, np.int8)}, "more than 7 bits"),
        ({"weights": np.zeros((3, 6), np.int8)}, "cannot have weights"),
        ({"weights": np.zeros((3, 8), np.float32)}, "cannot have weights"),
        ({"scales": np.full(3, np.nan, np.float32)}, "out of range"),
    ],
)
def test_an_impossible_layer_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        Linear(*random_layer(np.random.default_rng(0), 8, 3)._replace(**change))


def test_a_network_whose_parts_do_not_fit_is_refused():
    short, mixed = (Weights(np.random.default_rng(0)) for _ in range(2))
    short.table = short.table[:-1]
    mixed.layers[4] = mixed.layers[0]
    with pytest.raises(ValueError, match="do not match their keys"):
        short.network()
    with pytest.raises(ValueError, match="do not fit together"):
        mixed.network()


def test_nothing_is_read_or_written_out_of_bounds():
    rng = np.random.default_rng(0)
    layer, network = Linear(*random_layer(rng, 8, 3)), Weights(rng).network()
    words, table = np.zeros((2, 3), np.uint64), np.zeros((1, 16), np.int8)
    with pytest.raises(ValueError, match="Expected vectors of 8"):
        layer(random_vectors(rng, 2, 4))
    with pytest.raises(ValueError, match="no vector 2"):
        layer(random_vectors(rng, 2, 8), np.array([2], np.int32))
    with pytest.raises(ValueError, match="no column 2"):
        encode(network, words[:, :2].copy(), bounds_of([2]))
    with pytest.raises(ValueError, match="room for 2 vectors"):
        network.encode(words, bounds_of([2]), random_vectors(rng, 1, 32))
    with pytest.raises(ValueError, match="no row 1"):
        match(floats(rng, 1, 16), bounds_of([1]), np.ones(1, np.int32), table, floats(rng, 1))
