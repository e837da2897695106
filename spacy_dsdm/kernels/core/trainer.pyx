"""Learns a table's weights: by conditional likelihood, or by the averaged perceptron."""

cimport cython
from libc.math cimport fabsf, log, sqrtf
from libc.stdint cimport int32_t, uint16_t, uint64_t

from .chains cimport Chain, best_path
from .common cimport GOLDEN, longest_sequence, mix, prefetch
from .posteriors cimport count_span_types, softmax, span_marginals
from .table cimport KeyIndex, find

import numpy

cdef enum:
    DROPPED = -1
    REQUESTS_PER_ROW = 16
    LARGEST_MIN_COUNT = 16

# Smaller gradients are skipped: updates stay sparse, and easy items add no rows.
cdef float NEGLIGIBLE = 0.01


cdef grow(float[:, ::1] rows, Py_ssize_t n_rows):
    grown = numpy.zeros((n_rows, rows.shape[1]), numpy.float32)
    grown[:rows.shape[0]] = rows
    return grown


cdef class GrowingTable:
    """Weights in training, starting from `weights`. Not safe to use from two threads at once.

    When it nears `max_rows`, its weaker half goes, and new features must be commoner to come in.
    """

    def __cinit__(self, keys, weights, *, uint64_t seed, Py_ssize_t max_rows, **_):
        if weights.ndim != 2 or len(weights) != len(keys) or weights.shape[1] == 0:
            raise ValueError(f"Expected one row of weights for each of {len(keys)} keys.")
        self.n_classes = weights.shape[1]
        self.index = KeyIndex(keys)
        self.values = numpy.vstack([numpy.zeros(self.n_classes), weights], dtype=numpy.float32)
        self.history = numpy.zeros_like(self.values)
        self.random_state, self.max_rows, self.min_count = seed, max_rows, 1

    @property
    def weights(self):
        return numpy.asarray(self.values)[1:self.index.size + 1]

    def average(self, Py_ssize_t n_steps):
        """For a perceptron, whose `history` sums each update times the steps before it."""
        rows = slice(1, self.index.size + 1)
        averages = numpy.asarray(self.history)[rows] / numpy.float32(-max(1, n_steps))
        averages += numpy.asarray(self.values)[rows]
        return averages

    def update(
        self, const uint64_t[:, ::1] keys, const int32_t[::1] bounds, const int32_t[::1] gold,
        float dropout, const float[:, ::1] offsets=None,
    ):
        """Take one step for each sequence, and return the loss.

        `keys` has shape (features, items). A negative gold class means that it is unknown.
        `offsets`, of shape (items, classes), add to the scores.
        """
        cdef Py_ssize_t n_items = keys.shape[1], i, j, first, length
        cdef Py_ssize_t longest = longest_sequence(bounds, n_items)
        if gold.shape[0] != n_items or numpy.max(gold, initial=0) >= self.n_classes:
            raise ValueError(f"Expected {n_items} gold classes, each below {self.n_classes}.")
        if offsets is not None and numpy.shape(offsets) != (n_items, self.n_classes):
            raise ValueError(f"Expected an offset for each class of each of {n_items} items.")
        if not 0 <= dropout < 1:
            raise ValueError(f"Dropout must be at least 0 and below 1; received {dropout}.")
        self.make_room(n_items * keys.shape[0])
        self.make_workspace(longest)
        cdef int32_t[:, ::1] rows = numpy.empty((longest, keys.shape[0]), numpy.int32)
        cdef float[:, ::1] scores = numpy.empty((longest, self.n_classes), numpy.float32)
        cdef double loss = 0
        with nogil:
            for i in range(bounds.shape[0] - 1):
                first, length = bounds[i], bounds[i + 1] - bounds[i]
                if length:
                    self.find_rows(keys, first, length, dropout, rows)
                    self.sum_rows(rows, length, 1 / (1 - dropout), scores)
                    for j in range(0 if offsets is None else length * self.n_classes):
                        (&scores[0, 0])[j] += (&offsets[first, 0])[j]
                    loss += self.step(keys, first, length, &gold[first], rows, scores)
        return loss

    cdef int make_workspace(self, Py_ssize_t longest) except -1:
        raise NotImplementedError

    cdef double step(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] scores,
    ) noexcept nogil:
        # A learner's update from one scored sequence. Returns its loss.
        return 0

    cdef int make_room(self, Py_ssize_t n_new) except -1:
        cdef Py_ssize_t size = self.index.size, capacity = self.values.shape[0] - 1
        if size + n_new <= capacity:
            return 0
        if capacity >= self.max_rows:
            return self.evict() if size + min(n_new, 1 + capacity // 4) > capacity else 0
        capacity = min(self.max_rows, 2 * (size + n_new))
        # One at a time, so that only one is ever held twice.
        self.values = grow(self.values[:size + 1], capacity + 1)
        self.history = grow(self.history[:size + 1], capacity + 1)
        return self.index.reserve(capacity)

    cdef int evict(self) except -1:
        cdef Py_ssize_t size = self.index.size, capacity = self.values.shape[0] - 1, i
        values, history = numpy.asarray(self.values), numpy.asarray(self.history)
        sizes = numpy.maximum(values[1:size + 1].max(axis=1), -values[1:size + 1].min(axis=1))
        kept = numpy.sort(sizes.argsort(kind="stable")[size - min(size, capacity // 2):])
        cdef Py_ssize_t[::1] rows = kept + 1
        for i in range(rows.shape[0]):
            self.values[i + 1, :] = self.values[rows[i], :]
            self.history[i + 1, :] = self.history[rows[i], :]
        values[len(kept) + 1:] = history[len(kept) + 1:] = 0
        self.index = KeyIndex(self.index.keys[kept])
        self.min_count = min(self.min_count + 1, LARGEST_MIN_COUNT)
        self.requests = numpy.zeros(REQUESTS_PER_ROW * capacity + 1, numpy.uint8)
        return self.index.reserve(capacity)

    cdef int32_t admit(self, uint64_t key) noexcept nogil:
        # The key's row, which is new if the feature has now asked often enough; or else 0.
        cdef Py_ssize_t place
        if self.min_count > 1 and not find(self.index, key):
            place = key % <uint64_t>self.requests.shape[0]
            self.requests[place] += 1
            if self.requests[place] < self.min_count:
                return 0
            self.requests[place] = 0
        return self.index.add(key)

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
                self.random_state += GOLDEN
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


cdef float rule_out(float* shares, Py_ssize_t n_classes, Py_ssize_t barred) noexcept nogil:
    # From probabilities to the gradient, if any class but one is right. Returns those classes' sum.
    cdef float rest = 1e-30
    cdef Py_ssize_t i
    for i in range(n_classes):
        rest += shares[i] * (i != barred)
    for i in range(n_classes):
        shares[i] -= shares[i] / rest if i != barred else 0
    return min(rest, <float>1)


@cython.final
cdef class AdaGradLearner(GrowingTable):
    """AdaGrad on conditional likelihood. `history` is each weight's sum of squared gradients.

    With `spans`, likelihood is over well-formed labellings; otherwise item by item.
    `damping` is added to the squared gradients, so that a rare feature moves less.
    The gold class is handicapped by `margin`, so that it has to win by that much.
    Item by item, the gold class -2 - c means any class but c.
    """

    cdef bint spans
    cdef float learn_rate, damping, margin
    cdef int32_t[::1] moving     # the classes whose gradient is not negligible
    cdef double[::1] workspace   # for span_marginals

    def __cinit__(self, *_, bint spans, float learn_rate, float damping, float margin, **__):
        if spans:
            count_span_types(self.n_classes)
        # A weight that is already large has been learned, and should move slowly.
        self.history = numpy.square(numpy.asarray(self.values) / numpy.float32(learn_rate))
        self.spans, self.learn_rate, self.damping, self.margin = spans, learn_rate, damping, margin

    cdef int make_workspace(self, Py_ssize_t longest) except -1:
        self.moving = numpy.empty(self.n_classes, numpy.int32)
        self.workspace = numpy.empty((longest + 2) * (self.n_classes // 4 + 1))
        return 0

    cdef double step(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] scores,
    ) noexcept nogil:
        # The loss is the gold classes' negative log probability.
        cdef Py_ssize_t item, feature, i, n_moving
        cdef int32_t row, column, barred
        cdef int32_t* moving = &self.moving[0]
        cdef float* gradient
        cdef double loss = 0
        for item in range(length):
            if gold[item] >= 0:
                scores[item, gold[item]] -= self.margin
        if self.spans:
            span_marginals(&scores[0, 0], length, self.n_classes // 4, &self.workspace[0])
        else:
            softmax(&scores[0, 0], length, self.n_classes)
        for item in range(length):
            gradient, barred = &scores[item, 0], -2 - gold[item]
            if gold[item] >= 0:
                loss -= log(min(1.0, max(1e-30, gradient[gold[item]])))
                gradient[gold[item]] -= 1
            elif 0 <= barred < self.n_classes and not self.spans:
                loss -= log(rule_out(gradient, self.n_classes, barred))
            else:
                continue
            n_moving = 0
            for i in range(self.n_classes):
                moving[n_moving] = i
                n_moving += fabsf(gradient[i]) > NEGLIGIBLE
            for feature in range(rows.shape[1] if n_moving else 0):
                row = rows[item, feature]
                if row == 0:
                    row = self.admit(keys[feature, first + item])
                for i in range(n_moving if row > 0 else 0):
                    column = moving[i]
                    self.history[row, column] += gradient[column] * gradient[column]
                    self.values[row, column] -= (
                        self.learn_rate * gradient[column]
                        / sqrtf(self.history[row, column] + self.damping)
                    )
        return loss


@cython.final
cdef class PerceptronLearner(GrowingTable):
    """Collins's structured perceptron, with a weight for each pair of neighbouring classes.

    `history` sums each update times the steps before it, which gives the average over all steps.
    """

    cdef double[:, ::1] pair_values    # (classes + 1, classes + 1), laid out as in chains.pyx
    cdef double[:, ::1] pair_history
    cdef Py_ssize_t n_steps
    cdef double[::1] totals            # these three are for best_path
    cdef uint16_t[::1] origins
    cdef int32_t[::1] guess

    def __cinit__(self, *_, transitions, **__):
        if transitions.shape != (self.n_classes + 1, self.n_classes + 1) or self.n_classes >> 15:
            raise ValueError(f"The transitions do not suit {self.n_classes} classes.")
        self.pair_values = numpy.array(transitions, numpy.float64)
        self.pair_history = numpy.zeros_like(self.pair_values)

    @property
    def weights(self):
        return self.average(self.n_steps)

    @property
    def transitions(self):
        history = numpy.asarray(self.pair_history) / max(1, self.n_steps)
        return (numpy.asarray(self.pair_values) - history).astype(numpy.float32)

    cdef int make_workspace(self, Py_ssize_t longest) except -1:
        self.totals = numpy.empty(2 * (self.n_classes + 1))
        self.origins = numpy.empty(longest * (self.n_classes + 1), numpy.uint16)
        self.guess = numpy.empty(longest, numpy.int32)
        return 0

    cdef double step(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] scores,
    ) noexcept nogil:
        # The loss is the number of items that were labelled wrongly.
        cdef Py_ssize_t item, feature, n_wrong = 0
        cdef int32_t row, right, wrong, last_right = self.n_classes, last_wrong = self.n_classes
        cdef int32_t* guess = &self.guess[0]
        cdef Chain chain = Chain(&self.pair_values[0, 0], 0, 1, self.n_classes)
        best_path(chain, &scores[0, 0], length, &self.totals[0], &self.origins[0], guess)
        for item in range(length + 1):
            wrong = guess[item] if item < length else self.n_classes
            right = gold[item] if item < length and gold[item] >= 0 else wrong
            if right != wrong or last_right != last_wrong:
                self.pair_values[last_right, right] += 1
                self.pair_values[last_wrong, wrong] -= 1
                self.pair_history[last_right, right] += self.n_steps
                self.pair_history[last_wrong, wrong] -= self.n_steps
            last_right, last_wrong = right, wrong
            n_wrong += right != wrong
            for feature in range(rows.shape[1] if right != wrong else 0):
                row = rows[item, feature] or self.admit(keys[feature, first + item])
                if row > 0:
                    self.values[row, right] += 1
                    self.values[row, wrong] -= 1
                    self.history[row, right] += self.n_steps
                    self.history[row, wrong] -= self.n_steps
        self.n_steps += 1
        return n_wrong
