"""The encoder's kernels, a word at a time. Floats have 32 bits, and are summed in their order."""

from typing import NamedTuple

import numpy as np

F = np.float32
N_DISTANCES = 32


class Layer(NamedTuple):
    weights: np.ndarray
    scales: np.ndarray
    biases: np.ndarray


def floats(rng, *shape, scale=1.0):
    return (rng.normal(size=shape) * scale).astype(F)


def random_vectors(rng, n_words, width):
    return rng.integers(0, 256, (n_words, width), np.uint8)


def random_layer(rng, n_in, n_out, scale=3e-4):
    weights = rng.integers(-63, 64, (n_out, n_in), np.int8)
    return Layer(weights, floats(rng, n_out, scale=scale / n_in**0.5), floats(rng, n_out))


def random_layers(rng, n_in, size):
    return [random_layer(rng, n, 4 * size) for n in [n_in, size] * 2 + [2 * size, size] * 2]


def products(layer, vectors):
    return ((vectors.astype(int) - 128) @ layer.weights.T.astype(int)).astype(F) * layer.scales


def linear(layer, vectors):
    return products(layer, vectors) + layer.biases


def embed(table, scales, rows):
    total = sum(table[row].astype(F) * scales[row] for row in rows)
    return (total * 32 + 128.5).clip(1, 255).astype(np.uint8)


def tanh(x):
    """As a numerator and a denominator."""
    x = x.clip(F(-3.64), F(3.64))
    square = x * x
    return ((square + 105) * square + 945) * x, (square * 15 + 420) * square + 945


def lstm(entering, recurrent, vectors):
    """One sentence, from its first vector to its last."""
    size = recurrent.weights.shape[1]
    cells, states = np.zeros(size, F), np.empty((len(vectors), size), np.uint8)
    for time, gates in enumerate(linear(entering, vectors)):
        if time:
            gates = gates + products(recurrent, states[time - 1])
        (i, f, g, o), (i_below, f_below, g_below, o_below) = tanh(gates.reshape(4, size))
        both = i_below * g_below
        cells = ((f + f_below) * cells * both + (i + i_below) * g * f_below) / (both * f_below * 2)
        c, c_below = tanh(cells)
        states[time] = (o + o_below) * c / (o_below * c_below) * 63.5 + 128.5
    return states


def both_ways(layers, vectors):
    return np.hstack([lstm(*layers[:2], vectors), lstm(*layers[2:], vectors[::-1])[::-1]])


def encode(layers, embedded):
    lower = both_ways(layers[:4], embedded)
    return ((both_ways(layers[4:], lower).astype(int) + lower + 1) // 2).astype(np.uint8)


def match(query, row, scale):
    lanes = sum((query * row.astype(F)).reshape(-1, 16)).reshape(4, 4)
    a, b, c, d = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
    return ((a + b) + (c + d)) * scale


def arc_scores(ends, size):
    """Shape (words, heads)."""
    words = np.arange(len(ends))
    offsets = words - words[:, None]
    # Lengths up to 8 have a bucket each, and longer ones share theirs by fours.
    buckets = np.searchsorted([*range(9), 12, 16, 20, 24, 28, 32], abs(offsets)) * np.sign(offsets)
    biases = ends[words[:, None], 2 * size + N_DISTANCES // 2 + buckets]
    return sum(np.outer(ends[:, d], ends[:, size + d]) for d in range(size)) + biases


def arc_probabilities(ends, size):
    scores = arc_scores(ends, size)
    shares = 1 + (scores - scores.max(1, keepdims=True)).clip(-30, 0) / 256
    for _ in range(8):
        shares = shares * shares
    return shares * (1 / sum(shares.T))[:, None]


def label_scores(word, head, side, weights):
    """The last row of `weights` holds the biases."""
    return sum(np.maximum(word + head + side, 0)[:, None] * weights[:-1], weights[-1])
