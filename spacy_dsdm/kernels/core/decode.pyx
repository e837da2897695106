"""Scores to classes, and span classes to spans.

Span classes are ordered: outside, then begin, inside, end and single, each for every type.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t

from .common cimport best_class, longest_sequence
from .posteriors cimport count_span_types

import numpy


def best_classes(const float[:, ::1] scores):
    """Each item's highest-scoring class; the first wins a tie."""
    if scores.shape[1] == 0:
        raise ValueError("There are no classes to choose from.")
    result = numpy.empty(scores.shape[0], numpy.int32)
    cdef int32_t[::1] classes = result
    cdef Py_ssize_t item
    with nogil:
        for item in range(scores.shape[0]):
            classes[item] = best_class(&scores[item, 0], scores.shape[1])
    return result


cdef void viterbi(
    const float* scores, Py_ssize_t n_items, Py_ssize_t n_types,
    float* opened, uint8_t* continued, int32_t* classes,
) noexcept nogil:
    # opened[t]: the best total with a span of type t open, less the best total with none open.
    # continued[item, t]: whether that span began before the item.
    # classes[item] first holds the best way to leave no span open after the item.
    cdef Py_ssize_t item, t, best
    cdef const float* begin
    cdef const float* inside
    cdef const float* end
    cdef const float* single
    cdef float closed, total
    for t in range(n_types):
        opened[t] = -INFINITY
    for item in range(n_items):
        begin = scores + item * (4 * n_types + 1) + 1
        inside, end, single = begin + n_types, begin + 2 * n_types, begin + 3 * n_types
        best, closed = 0, (begin - 1)[0]
        for t in range(n_types):
            total = opened[t] + end[t]
            best = 1 + 2 * n_types + t if total > closed else best
            closed = total if total > closed else closed
            best = 1 + 3 * n_types + t if single[t] > closed else best
            closed = single[t] if single[t] > closed else closed
        classes[item] = best
        for t in range(n_types):
            total = opened[t] + inside[t]
            continued[item * n_types + t] = total > begin[t]
            opened[t] = (total if total > begin[t] else begin[t]) - closed
    t = -1
    for item in range(n_items - 1, -1, -1):
        if t < 0:
            if 2 * n_types < classes[item] <= 3 * n_types:
                t = classes[item] - 1 - 2 * n_types
        elif continued[item * n_types + t]:
            classes[item] = 1 + n_types + t
        else:
            classes[item], t = 1 + t, -1


def best_labelling(const float[:, ::1] scores, const int32_t[::1] bounds):
    """For each sequence, the well-formed span labelling with the highest total score."""
    cdef Py_ssize_t n_types = count_span_types(scores.shape[1]), i
    cdef Py_ssize_t longest = longest_sequence(bounds, scores.shape[0])
    result = numpy.empty(scores.shape[0], numpy.int32)
    cdef int32_t[::1] classes = result
    cdef float[::1] workspace = numpy.empty(n_types + longest * n_types // 4 + 1, numpy.float32)
    with nogil:
        for i in range(bounds.shape[0] - 1):
            if bounds[i + 1] > bounds[i]:
                viterbi(
                    &scores[bounds[i], 0], bounds[i + 1] - bounds[i], n_types,
                    &workspace[0], <uint8_t*>&workspace[n_types], &classes[bounds[i]],
                )
    return result


def read_spans(
    const int32_t[::1] classes, const float[::1] confidences, const int32_t[::1] bounds,
    const int32_t[:, ::1] meanings,
):
    """The spans of any labelling, and the lowest confidence within each.

    `meanings[class]` is its span type (-1 for outside), whether it can continue a span, and whether
    it leaves one open. A class that has nothing to continue begins a span.
    The spans come as three rows: first item, last item, type.
    """
    cdef Py_ssize_t n_items = classes.shape[0], sequence, item, last = -1
    longest_sequence(bounds, n_items)
    if confidences.shape[0] != n_items or meanings.shape[1] != 3:
        raise ValueError("Give a confidence for each item, and three meanings for each class.")
    for item in range(n_items):
        if not 0 <= classes[item] < meanings.shape[0]:
            raise ValueError(f"Class {classes[item]} has no meaning.")
    span_result = numpy.empty((3, n_items), numpy.int32)
    lowest_result = numpy.empty(n_items, numpy.float32)
    cdef int32_t[:, ::1] spans = span_result
    cdef float[::1] lowest = lowest_result
    cdef const int32_t* meaning
    cdef int32_t open_type
    with nogil:
        for sequence in range(bounds.shape[0] - 1):
            open_type = -1
            for item in range(bounds[sequence], bounds[sequence + 1]):
                meaning = &meanings[classes[item], 0]
                if meaning[0] >= 0:
                    if not (meaning[1] and meaning[0] == open_type):
                        last += 1
                        spans[0, last], spans[2, last], lowest[last] = item, meaning[0], 1
                    spans[1, last] = item
                    lowest[last] = min(lowest[last], confidences[item])
                open_type = meaning[0] if meaning[2] else -1
    return span_result[:, :last + 1], lowest_result[:last + 1]


def gather(const int32_t[::1] bounds not None, const int32_t[:] chosen not None):
    """The items of the chosen runs in one array, and the runs' bounds in it."""
    cdef Py_ssize_t i, item, run, size = 0
    gathered = numpy.empty(chosen.shape[0] + 1, numpy.int32)
    cdef int32_t[::1] ends = gathered
    ends[0] = 0
    for i in range(chosen.shape[0]):
        run = chosen[i]
        if not (0 <= run < bounds.shape[0] - 1 and bounds[run] <= bounds[run + 1]):
            raise ValueError(f"There is no run {run}.")
        size += bounds[run + 1] - bounds[run]
        if size >> 31:
            raise ValueError("The runs have too many items.")
        ends[i + 1] = size
    result = numpy.empty(size, numpy.int32)
    cdef int32_t[::1] items = result
    with nogil:
        for i in range(chosen.shape[0]):
            for item in range(ends[i + 1] - ends[i]):
                items[ends[i] + item] = bounds[chosen[i]] + item
    return result, gathered


def pick(const float[:, ::1] values, const int32_t[::1] classes):
    """`values[item, classes[item]]` for each item."""
    if classes.shape[0] != values.shape[0]:
        raise ValueError("Give one class for each row of values.")
    result = numpy.empty(classes.shape[0], numpy.float32)
    cdef float[::1] picked = result
    cdef Py_ssize_t item
    for item in range(classes.shape[0]):
        if not 0 <= classes[item] < values.shape[1]:
            raise ValueError(f"Class {classes[item]} has no value.")
        picked[item] = values[item, classes[item]]
    return result
