"""Ranks candidates with a table of one class. A sequence is the candidates for one choice."""

cimport cython
from libc.math cimport fabsf, log, sqrtf
from libc.stdint cimport int32_t, uint64_t

from ..core.common cimport GOLDEN, longest_sequence, mix
from ..core.posteriors cimport softmax
from ..core.trainer cimport GrowingTable

import numpy

cdef float NEGLIGIBLE = 0.01


def cross(
    const uint64_t[:, ::1] contexts, const int32_t[::1] kinds, const int32_t[:, ::1] attributes,
    const int32_t[::1] bounds,
):
    """Keys of shape (features, candidates): each context paired with a candidate's attribute.

    `contexts` has shape (choices, features), and `attributes` (candidates, kinds). Feature f takes
    the attribute kinds[f]. The context 0 is absent, and gives the key 0.

    A key is 32 bits, twice over, as keys take most of the space in a table of one class.
    """
    cdef Py_ssize_t n_features = contexts.shape[1], feature, choice, i
    longest_sequence(bounds, attributes.shape[0])
    if kinds.shape[0] != n_features or contexts.shape[0] != bounds.shape[0] - 1:
        raise ValueError("Expected a kind for each feature, and contexts for each choice.")
    for feature in range(n_features):
        if not 0 <= kinds[feature] < attributes.shape[1]:
            raise ValueError(f"Kinds must be below {attributes.shape[1]}.")
    result = numpy.empty((n_features, attributes.shape[0]), numpy.uint64)
    cdef uint64_t[:, ::1] keys = result
    cdef uint64_t context, key
    with nogil:
        for choice in range(contexts.shape[0]):
            for i in range(bounds[choice], bounds[choice + 1]):
                for feature in range(n_features):
                    context = contexts[choice, feature]
                    key = mix(context + <uint64_t>attributes[i, kinds[feature]] * GOLDEN) >> 32
                    keys[feature, i] = (key << 32 | key) if context else 0
    return result


def normalise(const float[::1] scores, const int32_t[::1] bounds):
    """Each candidate's probability, and each choice's first best candidate."""
    cdef Py_ssize_t choice, first, i
    longest_sequence(bounds, scores.shape[0])
    for choice in range(bounds.shape[0] - 1):
        if bounds[choice] == bounds[choice + 1]:
            raise ValueError("Every choice needs a candidate.")
    result = numpy.array(scores), numpy.empty(bounds.shape[0] - 1, numpy.int32)
    cdef float[::1] probabilities = result[0]
    cdef int32_t[::1] best = result[1]
    with nogil:
        for choice in range(best.shape[0]):
            first = best[choice] = bounds[choice]
            for i in range(first + 1, bounds[choice + 1]):
                if scores[i] > scores[best[choice]]:
                    best[choice] = i
            softmax(&probabilities[first], 1, bounds[choice + 1] - first)
    return result


@cython.final
cdef class Ranker(GrowingTable):
    """AdaGrad on the likelihood of choosing any right candidate. The settings are Trainer's."""

    cdef float learn_rate, damping, margin
    cdef const float[::1] offsets

    def __cinit__(self, *_, float learn_rate, float damping, float margin, **__):
        if self.n_classes != 1:
            raise ValueError(f"A ranker's table has one class; received {self.n_classes}.")
        self.history = numpy.square(numpy.asarray(self.values) / numpy.float32(learn_rate))
        self.learn_rate, self.damping, self.margin = learn_rate, damping, margin
        self.offsets = numpy.empty(0, numpy.float32)

    def update(self, keys, bounds, gold, dropout, offsets=None):
        """`gold` is 0 for a right candidate and -1 for another. `offsets` add to their scores."""
        self.offsets = numpy.zeros(len(gold), numpy.float32) if offsets is None else offsets
        if self.offsets.shape[0] != len(gold):
            raise ValueError(f"Expected an offset for each of {len(gold)} candidates.")
        return GrowingTable.update(self, keys, bounds, gold, dropout)

    cdef int make_workspace(self, Py_ssize_t longest) except -1:
        return 0

    cdef double step(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] scores,
    ) noexcept nogil:
        cdef float* values = &scores[0, 0]
        cdef float right = 0, gradient
        cdef Py_ssize_t item, feature
        cdef int32_t row
        for item in range(length):
            values[item] += self.offsets[first + item] - (self.margin if gold[item] == 0 else 0)
        softmax(values, 1, length)
        for item in range(length):
            right += values[item] if gold[item] == 0 else 0
        if right == 0:
            return 0
        for item in range(length):
            gradient = values[item] - (values[item] / right if gold[item] == 0 else 0)
            for feature in range(rows.shape[1] if fabsf(gradient) > NEGLIGIBLE else 0):
                row = rows[item, feature]
                if row == 0 and keys[feature, first + item]:
                    row = self.admit(keys[feature, first + item])
                if row > 0:
                    self.history[row, 0] += gradient * gradient
                    self.values[row, 0] -= (
                        self.learn_rate * gradient / sqrtf(self.history[row, 0] + self.damping)
                    )
        return -log(min(1.0, right))
