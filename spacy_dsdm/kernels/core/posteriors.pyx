"""Scores to probabilities, for single items and over well-formed span labellings.

Span classes are ordered: outside, then begin, inside, end and single, each for every type.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from .common cimport longest_sequence

import numpy

cdef enum:
    LANES = 4


cdef Py_ssize_t count_span_types(Py_ssize_t n_classes) except -1:
    if n_classes % 4 != 1:
        raise ValueError(f"Spans need one class plus four for each type; received {n_classes}.")
    return n_classes // 4


cdef inline float exponential(float x) noexcept nogil:
    # e^x for x <= 0, to 6 digits. Unlike the C library's it vectorises and is the same everywhere.
    # The floor keeps every labelling possible, so nothing ever divides by zero.
    x = (x if x > <float>-60 else <float>-60) * <float>1.4426950409
    cdef int32_t whole = <int32_t>(x - <float>0.5)
    cdef float y = (x - whole) * <float>0.6931471806, power
    whole = (whole + 127) << 23
    memcpy(&power, &whole, sizeof(float))
    return power * (<float>1 + y * (<float>1 + y * (<float>0.5 + y * (
        <float>0.1666666667 + y * (<float>0.0419175 + y * <float>0.0083691)
    ))))


cdef inline float largest(const float* values, Py_ssize_t count) noexcept nogil:
    cdef float best[LANES]
    cdef Py_ssize_t i, lane
    for lane in range(LANES):
        best[lane] = values[0]
    for i in range(count // LANES):
        for lane in range(LANES):
            best[lane] = max(best[lane], values[i * LANES + lane])
    for i in range(count - count % LANES, count):
        best[0] = max(best[0], values[i])
    return max(max(best[0], best[1]), max(best[2], best[3]))


cdef void exponentiate(float* scores, Py_ssize_t n_items, Py_ssize_t n_classes) noexcept nogil:
    cdef Py_ssize_t item, i
    cdef float top
    for item in range(n_items):
        top = largest(scores + item * n_classes, n_classes)
        for i in range(item * n_classes, (item + 1) * n_classes):
            scores[i] -= top
    for i in range(n_items * n_classes):
        scores[i] = exponential(scores[i])


cdef void softmax(float* scores, Py_ssize_t n_items, Py_ssize_t n_classes) noexcept nogil:
    cdef Py_ssize_t item, i
    cdef float total
    exponentiate(scores, n_items, n_classes)
    for item in range(n_items):
        total = 0
        for i in range(item * n_classes, (item + 1) * n_classes):
            total += scores[i]
        for i in range(item * n_classes, (item + 1) * n_classes):
            scores[i] /= total


cdef void span_marginals(
    float* scores, Py_ssize_t n_items, Py_ssize_t n_types, double* workspace
) noexcept nogil:
    # Forward-backward over the gaps between items. At a gap either a span of type t is open
    # (state t) or none is (state n_types), so a step is linear in the classes.
    # The workspace holds (n_items + 2) * (n_types + 1) values.
    cdef Py_ssize_t n_classes = 4 * n_types + 1, n_states = n_types + 1, item, t
    cdef double* before
    cdef double* after
    cdef double* behind = workspace + (n_items + 1) * n_states
    cdef float* outside
    cdef float* begin
    cdef float* inside
    cdef float* end
    cdef float* single
    cdef double closed, total, closed_before, closed_behind, opened
    exponentiate(scores, n_items, n_classes)
    for t in range(n_types):
        workspace[t] = behind[t] = 0
    workspace[n_types] = 1
    for item in range(n_items):
        before = workspace + item * n_states
        after = before + n_states
        outside = scores + item * n_classes
        begin = outside + 1
        inside, end, single = begin + n_types, begin + 2 * n_types, begin + 3 * n_types
        closed_before = before[n_types]
        closed, total = closed_before * outside[0], 0
        for t in range(n_types):
            closed += closed_before * single[t] + before[t] * end[t]
            after[t] = closed_before * begin[t] + before[t] * inside[t]
            total += after[t]
        after[n_types] = closed
        # The last gap admits no open span.
        total = 1 / (closed if item == n_items - 1 else total + closed)
        for t in range(n_states):
            after[t] *= total
        # The weights take the same scale, which the backward pass then shares.
        for t in range(n_classes):
            outside[t] *= <float>total
    closed_behind = 1
    for item in range(n_items - 1, -1, -1):
        before = workspace + item * n_states
        outside = scores + item * n_classes
        begin = outside + 1
        inside, end, single = begin + n_types, begin + 2 * n_types, begin + 3 * n_types
        closed_before = before[n_types]
        closed = outside[0] * closed_behind
        outside[0] = <float>(closed_before * closed)
        for t in range(n_types):
            closed += begin[t] * behind[t] + single[t] * closed_behind
            opened = inside[t] * behind[t] + end[t] * closed_behind
            begin[t] = <float>(closed_before * begin[t] * behind[t])
            inside[t] = <float>(before[t] * inside[t] * behind[t])
            end[t] = <float>(before[t] * end[t] * closed_behind)
            single[t] = <float>(closed_before * single[t] * closed_behind)
            behind[t] = opened
        closed_behind = closed


def to_class_posteriors(float[:, ::1] scores):
    """Replace each item's scores by its own class probabilities."""
    if scores.shape[0] and scores.shape[1]:
        with nogil:
            softmax(&scores[0, 0], scores.shape[0], scores.shape[1])


def to_span_posteriors(float[:, ::1] scores, const int32_t[::1] bounds):
    """Replace scores by each class's probability among the sequence's well-formed labellings."""
    cdef Py_ssize_t n_types = count_span_types(scores.shape[1]), i
    cdef Py_ssize_t longest = longest_sequence(bounds, scores.shape[0])
    cdef double[::1] workspace = numpy.empty((longest + 2) * (n_types + 1))
    with nogil:
        for i in range(bounds.shape[0] - 1):
            if bounds[i + 1] > bounds[i]:
                span_marginals(
                    &scores[bounds[i], 0], bounds[i + 1] - bounds[i], n_types, &workspace[0]
                )
