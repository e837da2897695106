"""Ranks candidates with a table of one class. A sequence is the candidates for one choice."""

cimport cython
from libc.math cimport fabsf, log, sqrtf
from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport GOLDEN, longest_sequence, mix
from ..core.posteriors cimport softmax
from ..core.table cimport Table
from ..core.trainer cimport GrowingTable

import numpy

cdef enum:
    # Looked up together, so that their cache misses overlap.
    KEYS_AT_ONCE = 512

cdef float NEGLIGIBLE = 0.01
cdef float BARRED = -1e30


cdef inline uint64_t crossed(uint64_t context, int32_t attribute) noexcept nogil:
    cdef uint64_t key = mix(context + <uint64_t>attribute * GOLDEN) >> 32
    return (key << 32 | key) if context else 0


cdef int check_choices(
    const uint64_t[:, ::1] contexts, const int32_t[::1] kinds, Py_ssize_t n_kinds,
    const int32_t[::1] bounds, Py_ssize_t n_candidates,
) except -1:
    cdef Py_ssize_t feature
    longest_sequence(bounds, n_candidates)
    if kinds.shape[0] != contexts.shape[1] or contexts.shape[0] != bounds.shape[0] - 1:
        raise ValueError("Expected a kind for each feature, and contexts for each choice.")
    for feature in range(kinds.shape[0]):
        if not 0 <= kinds[feature] < n_kinds:
            raise ValueError(f"Kinds must be below {n_kinds}.")
    return 0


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
    check_choices(contexts, kinds, attributes.shape[1], bounds, attributes.shape[0])
    result = numpy.empty((n_features, attributes.shape[0]), numpy.uint64)
    cdef uint64_t[:, ::1] keys = result
    with nogil:
        for choice in range(contexts.shape[0]):
            for i in range(bounds[choice], bounds[choice + 1]):
                for feature in range(n_features):
                    keys[feature, i] = crossed(
                        contexts[choice, feature], attributes[i, kinds[feature]]
                    )
    return result


def score_crossed(
    Table table not None, const uint64_t[:, ::1] contexts, const int32_t[::1] kinds,
    const int32_t[:, ::1] attributes, const int32_t[::1] senses, const int32_t[::1] bounds,
):
    """The table's score for the keys of `cross`. Candidate i has the attributes of senses[i]."""
    cdef Py_ssize_t n_features = kinds.shape[0], n = senses.shape[0], choice = 0, first = 0
    cdef Py_ssize_t i, feature, count
    check_choices(contexts, kinds, attributes.shape[1], bounds, n)
    if table.n_classes != 1 or not 0 < n_features <= KEYS_AT_ONCE:
        raise ValueError(f"Expected a table of one class, and 1 to {KEYS_AT_ONCE} features.")
    for i in range(n):
        if not 0 <= senses[i] < attributes.shape[0]:
            raise ValueError("A sense is out of range.")
    result = numpy.empty(n, numpy.float32)
    cdef float[::1] scores = result
    cdef uint64_t keys[KEYS_AT_ONCE]
    cdef int32_t rows[KEYS_AT_ONCE]
    with nogil:
        while first < n:
            count = min(KEYS_AT_ONCE // n_features, n - first)
            for i in range(count):
                while bounds[choice + 1] <= first + i:
                    choice += 1
                for feature in range(n_features):
                    keys[i * n_features + feature] = crossed(
                        contexts[choice, feature], attributes[senses[first + i], kinds[feature]]
                    )
            table.find_rows(keys, count * n_features, rows)
            for i in range(count):
                table.sum_rows(rows + i * n_features, n_features, table.scale, &scores[first + i])
            first += count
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


cdef int check_targets(
    const int32_t[::1] targets, const int32_t[::1] entries, const int32_t[::1] starts
) except -1:
    cdef Py_ssize_t i, n_entries = starts.shape[0] - 1
    for i in range(targets.shape[0]):
        if not (0 <= targets[i] < entries.shape[0] and 0 <= entries[targets[i]] < n_entries):
            raise ValueError("A target or its entry is out of range.")
    return 0


def keep_ambiguous(
    const int32_t[::1] targets not None, const int32_t[::1] entries not None,
    const int32_t[::1] starts not None,
):
    """The targets with several senses. Entry e's run from starts[e] up to starts[e + 1]."""
    check_targets(targets, entries, starts)
    result = numpy.empty(targets.shape[0], numpy.int32)
    cdef int32_t[::1] kept = result
    cdef Py_ssize_t i, count = 0
    for i in range(targets.shape[0]):
        kept[count] = targets[i]
        count += starts[entries[targets[i]] + 1] - starts[entries[targets[i]]] > 1
    return result[:count]


def settle(
    const int32_t[::1] targets not None, const int32_t[::1] entries not None,
    const int32_t[::1] starts not None, float[::1] scores not None, const uint8_t[::1] names=None,
    const uint8_t[::1] barred_from=None,
):
    """Each target's first best sense and its probability, from the ambiguous ones' scores.

    A sense is out if its expression's number in `names` reaches its own in `barred_from`.
    The scores become probabilities.
    """
    check_targets(targets, entries, starts)
    if names is not None and (barred_from is None or names.shape[0] != entries.shape[0]):
        raise ValueError("Give a kind for each expression, and a bar for each sense.")
    result = numpy.empty(len(targets), numpy.int32), numpy.empty(len(targets), numpy.float32)
    cdef int32_t[::1] senses = result[0]
    cdef float[::1] confidences = result[1]
    cdef Py_ssize_t t, i, sense, size, best, first = 0
    for t in range(targets.shape[0]):
        sense = starts[entries[targets[t]]]
        size, best, confidences[t] = starts[entries[targets[t]] + 1] - sense, 0, 1
        if size > 1:
            if first + size > scores.shape[0] or names is not None and not (
                0 <= sense <= barred_from.shape[0] - size
            ):
                raise ValueError("Give a score and a bar for every candidate.")
            for i in range(size):
                if names is not None and names[targets[t]] >= barred_from[sense + i]:
                    scores[first + i] = BARRED
                best = i if scores[first + i] > scores[first + best] else best
            softmax(&scores[first], 1, size)
            confidences[t], first = scores[first + best], first + size
        senses[t] = sense + best
    return result


@cython.final
cdef class Ranker(GrowingTable):
    """AdaGrad on the likelihood of choosing any right candidate, set as AdaGradLearner is.

    `gold` is 0 for a right candidate, and -1 for another.
    """

    cdef float learn_rate, damping, margin

    def __cinit__(self, *_, float learn_rate, float damping, float margin, **__):
        if self.n_classes != 1:
            raise ValueError(f"A ranker's table has one class; received {self.n_classes}.")
        self.history = numpy.square(numpy.asarray(self.values) / numpy.float32(learn_rate))
        self.learn_rate, self.damping, self.margin = learn_rate, damping, margin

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
            values[item] -= self.margin if gold[item] == 0 else 0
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
