"""Chooses each predicate's arguments together: none overlap, and no core role comes twice."""

from libc.stdint cimport int32_t

from ..core.common cimport longest_sequence

import numpy

cdef enum:
    MOST_OPTIONS = 128
    N_CORE = 6
    N_SETS = 1 << N_CORE

cdef struct Option:
    int32_t first, last, row, label, core
    float gain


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
