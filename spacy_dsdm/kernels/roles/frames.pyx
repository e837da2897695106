"""Chooses each predicate's arguments together: none overlap, and no core role comes twice."""

from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport longest_sequence

import numpy

cdef enum:
    MOST_OPTIONS = 128
    N_CORE = 6
    N_SETS = 1 << N_CORE

cdef struct Option:
    int32_t first, last, row, label, core
    float gain


def bar(
    float[:, ::1] scores not None, const int32_t[::1] bounds not None,
    const uint8_t[::1] allowed not None, const uint8_t[::1] bits not None, float penalty,
):
    """Adds the penalty to each class whose bit is not among those allowed to its predicate."""
    cdef Py_ssize_t frame, label, row
    longest_sequence(bounds, scores.shape[0])
    if allowed.shape[0] != bounds.shape[0] - 1 or bits.shape[0] != scores.shape[1]:
        raise ValueError("Give the roles of every predicate, and the bit of every class.")
    with nogil:
        for frame in range(allowed.shape[0]):
            for label in range(bits.shape[0]):
                if not allowed[frame] & bits[label]:
                    for row in range(bounds[frame], bounds[frame + 1]):
                        scores[row, label] += penalty


def interleave(predicates, const float[:] confidences, arguments, const uint64_t[::1] labels):
    """Each predicate and then its arguments: rows of first and last words, rows of labels and
    rolesets, and confidences. A predicate's label is the first, and the roles' follow."""
    cdef const int32_t[:] words = predicates[0], stops = predicates[1]
    cdef const uint64_t[:] rolesets = predicates[2]
    cdef const Py_ssize_t[:] frames = arguments[0]
    cdef const int32_t[:] starts = arguments[1], ends = arguments[2], roles = arguments[3]
    cdef const float[:] shares = arguments[4]
    cdef Py_ssize_t n = words.shape[0], n_arguments = frames.shape[0], frame, i = 0, place
    if {len(confidences), *map(len, predicates)} != {n} or len(set(map(len, arguments))) != 1:
        raise ValueError("Give every field of each predicate and argument.")
    size = n + n_arguments
    result = (
        numpy.empty((2, size), numpy.int32), numpy.zeros((2, size), numpy.uint64),
        numpy.empty(size, numpy.float32),
    )
    cdef int32_t[:, ::1] edges = result[0]
    cdef uint64_t[:, ::1] ids = result[1]
    cdef float[::1] scores = result[2]
    for frame in range(n if labels.shape[0] else 0):
        place = frame + i
        edges[0, place], edges[1, place] = words[frame], stops[frame] - 1
        ids[0, place], ids[1, place], scores[place] = labels[0], rolesets[frame], confidences[frame]
        while i < n_arguments and frames[i] == frame and 0 <= roles[i] < labels.shape[0] - 1:
            place += 1
            edges[0, place], edges[1, place] = starts[i], ends[i] - 1
            ids[0, place], scores[place] = labels[roles[i] + 1], shares[i]
            i += 1
    if i < n_arguments or not labels.shape[0]:
        raise ValueError("Arguments must be in their predicates' order, and have known roles.")
    return result


def best_arguments(
    const float[:, ::1] probabilities, const int32_t[:] firsts, const int32_t[:] lasts,
    const int32_t[::1] bounds, const int32_t[::1] cores, const int32_t[::1] continues, float cost,
):
    """The rows chosen, from left to right for each predicate, and their classes.

    They have the highest total of probability less `cost`. Class 0 is no argument. `cores` numbers
    the core classes from 1 to 6, and `continues` gives the class, if any, that must come earlier.
    """
    cdef Py_ssize_t n = probabilities.shape[0], n_classes = probabilities.shape[1]
    cdef Py_ssize_t frame, row, label, size, n_chosen = 0, place
    longest_sequence(bounds, n)
    if not (len(firsts) == len(lasts) == n and len(cores) == len(continues) == n_classes > 0):
        raise ValueError("Give the bounds of every row, and the kind of every class.")
    for label in range(n_classes):
        if not 0 <= cores[label] <= N_CORE:
            raise ValueError(f"There are only {N_CORE} core roles.")
    for row in range(n):
        if firsts[row] > lasts[row]:
            raise ValueError("A span must not end before it begins.")
    result = numpy.empty((2, n + 1), numpy.int32)
    cdef int32_t[:, ::1] chosen = result
    cdef Option options[MOST_OPTIONS]
    with nogil:
        for frame in range(bounds.shape[0] - 1):
            size = 0
            for row in range(bounds[frame], bounds[frame + 1]):
                if probabilities[row, 0] >= 1 - cost:
                    continue
                for label in range(1, n_classes):
                    if probabilities[row, label] > cost and size < MOST_OPTIONS:
                        place = size
                        while place and options[place - 1].last > lasts[row]:
                            options[place] = options[place - 1]
                            place -= 1
                        options[place] = Option(
                            firsts[row], lasts[row], row, label, (1 << cores[label]) >> 1,
                            probabilities[row, label] - cost,
                        )
                        size += 1
            n_chosen += choose(
                options, size, &continues[0], &chosen[0, n_chosen], &chosen[1, n_chosen]
            )
    return result[0, :n_chosen], result[1, :n_chosen]


cdef Py_ssize_t choose(
    const Option* options, Py_ssize_t size, const int32_t* continues, int32_t* rows, int32_t* labels
) noexcept nogil:
    # best[i][roles] is the most that the first i options give, using only those core roles.
    cdef float best[MOST_OPTIONS + 1][N_SETS]
    cdef int32_t before[MOST_OPTIONS]
    cdef int32_t taken[MOST_OPTIONS]
    cdef Py_ssize_t i, j, n_taken = 0, n_kept = 0
    cdef int32_t roles, core, wanted
    for roles in range(N_SETS):
        best[0][roles] = 0
    for i in range(size):
        j, core = i, options[i].core
        while j and options[j - 1].last >= options[i].first:
            j -= 1
        before[i] = j
        for roles in range(N_SETS):
            best[i + 1][roles] = best[i][roles]
            if roles & core == core:
                best[i + 1][roles] = max(best[i][roles], best[j][roles ^ core] + options[i].gain)
    i, roles = size, N_SETS - 1
    while i:
        if best[i][roles] > best[i - 1][roles]:
            taken[n_taken] = i - 1
            n_taken += 1
            roles ^= options[i - 1].core
            i = before[i - 1]
        else:
            i -= 1
    for i in range(n_taken - 1, -1, -1):
        wanted = continues[options[taken[i]].label]
        for j in range(n_kept):
            wanted *= labels[j] != wanted
        if wanted == 0:
            rows[n_kept], labels[n_kept] = options[taken[i]].row, options[taken[i]].label
            n_kept += 1
    return n_kept
