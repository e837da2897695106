"""Viterbi and forward-backward, for models with class-to-class scores.

`transitions[item, h, b, c]` scores class c after class b, where h came before b. The last index
along an axis stands for the start of the sequence, or for c its end. The first axis has length 1 if
all items share the scores, and the second if the model is of first order. A state is a pair (h, b).
"""

from libc.math cimport INFINITY, exp
from libc.stdint cimport int32_t, uint16_t

from .common cimport longest_sequence

import numpy

# As in posteriors.pyx, a floor keeps every path possible.
cdef double FLOOR = -60


cdef Chain describe(const float[:, ::1] scores, const double[:, :, :, ::1] transitions) except *:
    cdef Py_ssize_t width = scores.shape[1] + 1, steps = transitions.shape[0]
    if not (
        1 < width < 1 << 16 and transitions.shape[2] == transitions.shape[3] == width
        and transitions.shape[1] in (1, width) and steps in (1, scores.shape[0])
    ):
        raise ValueError(f"The transitions do not suit {width - 1} classes.")
    return Chain(
        &transitions[0, 0, 0, 0], 0 if steps == 1 else transitions.shape[1] * width * width,
        transitions.shape[1], width - 1,
    )


cdef inline Py_ssize_t successors(Chain chain, Py_ssize_t state) noexcept nogil:
    # The state that class 0 leads to; the other classes' follow it.
    return 0 if chain.n_histories == 1 else state % (chain.n_classes + 1) * (chain.n_classes + 1)


cdef void best_path(
    Chain chain, const float* scores, Py_ssize_t n_items,
    double* totals, uint16_t* origins, int32_t* classes,
) noexcept nogil:
    # `totals` holds two values for each state, and `origins` one for each item and state: the
    # class that the step into that state forgot.
    cdef Py_ssize_t width = chain.n_classes + 1, n_states = chain.n_histories * width
    cdef Py_ssize_t item, state, c, first, best = 0
    cdef double* before = totals
    cdef double* after = totals + n_states
    cdef const double* row
    cdef uint16_t* origin
    cdef uint16_t forgotten
    cdef double total, top = -INFINITY
    for state in range(n_states):
        before[state] = -INFINITY
    before[n_states - 1] = 0
    for item in range(n_items):
        origin = origins + item * n_states
        for state in range(n_states):
            after[state], origin[state] = -INFINITY, 0
        for state in range(n_states):
            if before[state] == -INFINITY:
                continue
            row = chain.transitions + item * chain.step + state * width
            first = successors(chain, state)
            forgotten = state if chain.n_histories == 1 else state // width
            for c in range(chain.n_classes):
                total = before[state] + row[c] + scores[item * chain.n_classes + c]
                if total > after[first + c]:
                    after[first + c], origin[first + c] = total, forgotten
        before, after = after, before
    row = chain.transitions + (n_items - 1) * chain.step + chain.n_classes
    for state in range(n_states):
        if before[state] + row[state * width] > top:
            best, top = state, before[state] + row[state * width]
    for item in range(n_items - 1, -1, -1):
        # The bound only matters if no path is possible.
        classes[item] = min(best % width, chain.n_classes - 1)
        forgotten = origins[item * n_states + best]
        best = forgotten if chain.n_histories == 1 else forgotten * width + best // width


def viterbi(const float[:, ::1] scores, const int32_t[::1] bounds, transitions):
    """For each sequence, the classes with the highest total of scores and transitions."""
    cdef Py_ssize_t longest = longest_sequence(bounds, scores.shape[0]), i
    cdef const double[:, :, :, ::1] steps = numpy.ascontiguousarray(transitions, numpy.float64)
    cdef Chain chain = describe(scores, steps)
    cdef Py_ssize_t n_states = chain.n_histories * (chain.n_classes + 1)
    cdef double[::1] totals = numpy.empty(2 * n_states)
    cdef uint16_t[::1] origins = numpy.empty(longest * n_states, numpy.uint16)
    result = numpy.empty(scores.shape[0], numpy.int32)
    cdef int32_t[::1] classes = result
    with nogil:
        for i in range(bounds.shape[0] - 1):
            if bounds[i + 1] > bounds[i]:
                chain.transitions = &steps[0, 0, 0, 0] + bounds[i] * chain.step
                best_path(
                    chain, &scores[bounds[i], 0], bounds[i + 1] - bounds[i],
                    &totals[0], &origins[0], &classes[bounds[i]],
                )
    return result


cdef inline void normalise(double* values, Py_ssize_t count) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(count):
        total += values[i]
    for i in range(count):
        values[i] /= total


cdef void forward_backward(
    Chain chain, const double* weights, Py_ssize_t n_items, double* forward, double* posteriors
) noexcept nogil:
    # Here transitions and weights are probabilities. `forward` holds n_items + 3 rows of states,
    # each scaled to sum to 1, so no length underflows.
    cdef Py_ssize_t n_classes = chain.n_classes, width = n_classes + 1
    cdef Py_ssize_t n_states = chain.n_histories * width, item, state, c, first
    cdef double* before
    cdef double* after
    cdef double* behind = forward + (n_items + 1) * n_states
    cdef double* spare = behind + n_states
    cdef const double* row
    cdef double total
    for state in range((n_items + 1) * n_states):
        forward[state] = 0
    forward[n_states - 1] = 1
    for item in range(n_items):
        before = forward + item * n_states
        after = before + n_states
        for state in range(n_states):
            row = chain.transitions + item * chain.step + state * width
            first = successors(chain, state)
            for c in range(n_classes if before[state] > 0 else 0):
                after[first + c] += before[state] * row[c] * weights[item * n_classes + c]
        normalise(after, n_states)
    for state in range(n_states):
        behind[state] = chain.transitions[(n_items - 1) * chain.step + state * width + n_classes]
    for item in range(n_items - 1, -1, -1):
        after = forward + (item + 1) * n_states
        for state in range(n_states):
            if state % width < n_classes:
                posteriors[item * n_classes + state % width] += after[state] * behind[state]
            row = chain.transitions + item * chain.step + state * width
            first, total = successors(chain, state), 0
            for c in range(n_classes):
                total += row[c] * weights[item * n_classes + c] * behind[first + c]
            spare[state] = total
        normalise(posteriors + item * n_classes, n_classes)
        normalise(spare, n_states)
        behind, spare = spare, behind


def marginals(const float[:, ::1] scores, const int32_t[::1] bounds, transitions):
    """Each class's probability at each item, where a path weighs e to the power of its total."""
    cdef Py_ssize_t longest = longest_sequence(bounds, scores.shape[0]), i, c
    cdef Py_ssize_t n_items = scores.shape[0], n_classes = scores.shape[1]
    shifted = numpy.asarray(transitions, numpy.float64) - numpy.max(transitions, initial=0)
    cdef const double[:, :, :, ::1] steps = numpy.exp(numpy.maximum(shifted, FLOOR), order="C")
    cdef Chain chain = describe(scores, steps)
    cdef double[::1] forward = numpy.empty((longest + 3) * chain.n_histories * (n_classes + 1))
    cdef double[:, ::1] weights = numpy.empty((n_items, n_classes))
    result = numpy.zeros((n_items, n_classes))
    cdef double[:, ::1] posteriors = result
    cdef float top
    with nogil:
        for i in range(n_items):
            top = scores[i, 0]
            for c in range(n_classes):
                top = max(top, scores[i, c])
            for c in range(n_classes):
                weights[i, c] = exp(max(FLOOR, scores[i, c] - top))
        for i in range(bounds.shape[0] - 1):
            if bounds[i + 1] > bounds[i]:
                chain.transitions = &steps[0, 0, 0, 0] + bounds[i] * chain.step
                forward_backward(
                    chain, &weights[bounds[i], 0], bounds[i + 1] - bounds[i],
                    &forward[0], &posteriors[bounds[i], 0],
                )
    return result.astype(numpy.float32)
