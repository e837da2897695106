"""Fits a table by conditional likelihood, with AdaGrad and feature dropout."""

cimport cython
from libc.math cimport fabsf, log, sqrtf
from libc.stdint cimport int32_t, uint64_t

from .common cimport longest_sequence, mix, prefetch
from .posteriors cimport count_span_types, softmax, span_marginals
from .table cimport KeyIndex, find

import numpy

cdef enum:
    DROPPED = -1

# Smaller gradients are skipped: updates stay sparse, and easy items add no rows.
cdef float NEGLIGIBLE = 0.01


@cython.final
cdef class Trainer:
    """A growing table of weights. Not safe to call from two threads at once."""

    cdef readonly KeyIndex index
    cdef float[:, ::1] values    # (rows + 1, classes); row 0 stays 0
    cdef float[:, ::1] squares   # the squared gradients that each weight has received
    cdef Py_ssize_t n_classes, max_rows
    cdef bint spans
    cdef float learn_rate, damping, margin
    cdef uint64_t random_state

    def __cinit__(
        self, keys, weights, *, bint spans, float learn_rate, float damping, float margin,
        uint64_t seed, Py_ssize_t max_rows,
    ):
        """Start from `weights`, of shape (keys, classes).

        With `spans`, likelihood is over well-formed labellings; otherwise item by item.
        `damping` is added to the squared gradients, so that a rare feature moves less.
        The gold class is handicapped by `margin`, so that it has to win by that much.
        """
        if weights.ndim != 2 or len(weights) != len(keys) or weights.shape[1] == 0:
            raise ValueError(f"Expected one row of weights for each of {len(keys)} keys.")
        self.n_classes = weights.shape[1]
        if spans:
            count_span_types(self.n_classes)
        self.index = KeyIndex(keys)
        self.values = numpy.vstack([numpy.zeros(self.n_classes), weights], dtype=numpy.float32)
        # A weight that is already large has been learned, and should move slowly.
        self.squares = numpy.square(numpy.asarray(self.values) / numpy.float32(learn_rate))
        self.spans, self.learn_rate, self.damping = spans, learn_rate, damping
        self.margin, self.random_state, self.max_rows = margin, seed, max_rows

    @property
    def weights(self):
        return numpy.asarray(self.values)[1:self.index.size + 1]

    cdef int make_room(self, Py_ssize_t n_new) except -1:
        cdef Py_ssize_t size = self.index.size, capacity = self.values.shape[0] - 1
        if size + n_new <= capacity or capacity >= self.max_rows:
            return 0
        capacity = min(self.max_rows, 2 * (size + n_new))
        grown = [numpy.zeros((capacity + 1, self.n_classes), numpy.float32) for _ in range(2)]
        grown[0][:size + 1] = self.values[:size + 1]
        grown[1][:size + 1] = self.squares[:size + 1]
        self.values, self.squares = grown
        return self.index.reserve(capacity)

    def update(
        self, const uint64_t[:, ::1] keys, const int32_t[::1] bounds, const int32_t[::1] gold,
        float dropout,
    ):
        """Take one step for each sequence, and return the gold classes' negative log probability.

        `keys` has shape (features, items). A negative gold class means that it is unknown.
        """
        cdef Py_ssize_t n_features = keys.shape[0], n_items = keys.shape[1], i, item, first, length
        cdef Py_ssize_t longest = longest_sequence(bounds, n_items)
        if gold.shape[0] != n_items or numpy.max(gold, initial=0) >= self.n_classes:
            raise ValueError(f"Expected {n_items} gold classes, each below {self.n_classes}.")
        if not 0 <= dropout < 1:
            raise ValueError(f"Dropout must be at least 0 and below 1; received {dropout}.")
        self.make_room(n_items * n_features)
        cdef int32_t[:, ::1] rows = numpy.empty((longest, n_features), numpy.int32)
        cdef float[:, ::1] scores = numpy.empty((longest, self.n_classes), numpy.float32)
        cdef int32_t[::1] moving = numpy.empty(self.n_classes, numpy.int32)
        cdef double[::1] workspace = numpy.empty((longest + 2) * (self.n_classes // 4 + 1))
        cdef double loss = 0
        with nogil:
            for i in range(bounds.shape[0] - 1):
                first, length = bounds[i], bounds[i + 1] - bounds[i]
                if length == 0:
                    continue
                self.find_rows(keys, first, length, dropout, rows)
                self.sum_rows(rows, length, 1 / (1 - dropout), scores)
                for item in range(length):
                    if gold[first + item] >= 0:
                        scores[item, gold[first + item]] -= self.margin
                if self.spans:
                    span_marginals(&scores[0, 0], length, self.n_classes // 4, &workspace[0])
                else:
                    softmax(&scores[0, 0], length, self.n_classes)
                loss += self.descend(keys, first, length, &gold[first], rows, scores, &moving[0])
        return loss

    cdef void find_rows(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length, float dropout,
        int32_t[:, ::1] rows,
    ) noexcept nogil:
        cdef uint64_t threshold = <uint64_t>(dropout * 4294967296.0)
        cdef Py_ssize_t item, feature
        for feature in range(keys.shape[0]):
            for item in range(length):
                prefetch(&self.index.slots[keys[feature, first + item] >> self.index.shift])
        for item in range(length):
            for feature in range(keys.shape[0]):
                self.random_state += 0x9E3779B97F4A7C15ULL
                if mix(self.random_state) >> 32 < threshold:
                    rows[item, feature] = DROPPED
                else:
                    rows[item, feature] = find(self.index, keys[feature, first + item])
                    prefetch(&self.values[rows[item, feature], 0])

    cdef void sum_rows(
        self, const int32_t[:, ::1] rows, Py_ssize_t length, float scale, float[:, ::1] scores
    ) noexcept nogil:
        cdef Py_ssize_t item, feature, i, n_classes = self.n_classes
        cdef const float* row
        cdef float* total
        for item in range(length):
            total = &scores[item, 0]
            for i in range(n_classes):
                total[i] = 0
            for feature in range(rows.shape[1]):
                if rows[item, feature] > 0:
                    row = &self.values[rows[item, feature], 0]
                    for i in range(n_classes):
                        total[i] += row[i]
            for i in range(n_classes):
                total[i] *= scale

    cdef double descend(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] posteriors, int32_t* moving,
    ) noexcept nogil:
        cdef Py_ssize_t item, feature, i, n_moving
        cdef int32_t row, column
        cdef float* gradient
        cdef double loss = 0
        for item in range(length):
            if gold[item] < 0:
                continue
            gradient = &posteriors[item, 0]
            loss -= log(min(1.0, max(1e-30, gradient[gold[item]])))
            gradient[gold[item]] -= 1
            n_moving = 0
            for i in range(self.n_classes):
                moving[n_moving] = i
                n_moving += fabsf(gradient[i]) > NEGLIGIBLE
            for feature in range(rows.shape[1] if n_moving else 0):
                row = rows[item, feature]
                if row == 0:
                    row = self.index.add(keys[feature, first + item])
                for i in range(n_moving if row > 0 else 0):
                    column = moving[i]
                    self.squares[row, column] += gradient[column] * gradient[column]
                    self.values[row, column] -= (
                        self.learn_rate * gradient[column]
                        / sqrtf(self.squares[row, column] + self.damping)
                    )
        return loss
