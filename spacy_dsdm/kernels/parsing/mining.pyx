"""Finds the conditions that best tell a rule's right matches from its wrong ones.

Patterns grow one condition at a time over the rows that still match, as in PrefixSpan. A pattern's
gain is at most its support, and support only falls as it grows, so most are never visited.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t

import numpy

cdef enum:
    MOST_COLUMNS = 16


@cython.final
cdef class Search:
    cdef const int32_t[:, ::1] values   # (columns, rows); 0 is no value
    cdef const int32_t[::1] sentences
    cdef const uint8_t[::1] is_right
    cdef int32_t[:, ::1] rows           # for each depth, those that match, by their next value
    cdef int32_t[:, ::1] ends           # for each depth, where each value's rows end
    cdef int32_t[:, ::1] frequent       # for each depth, the values still to try
    cdef int32_t[::1] counts, last_seen
    cdef int32_t conditions[MOST_COLUMNS]
    cdef int32_t best[MOST_COLUMNS]
    cdef Py_ssize_t gain, min_support, budget
    cdef bint found

    cdef void visit(
        self, const int32_t* rows, Py_ssize_t size, Py_ssize_t depth, Py_ssize_t column
    ) noexcept nogil:
        cdef Py_ssize_t i, n_matches = 0, support = 0, n_values, begin, end
        cdef int32_t sentence, last = -1, last_right = -1
        for i in range(size):
            sentence = self.sentences[rows[i]]
            n_matches += sentence != last
            last = sentence
            if self.is_right[rows[i]] and sentence != last_right:
                support, last_right = support + 1, sentence
        if support >= self.min_support and 2 * support - n_matches > self.gain:
            self.gain, self.best, self.found = 2 * support - n_matches, self.conditions, True
        if depth + 1 == self.rows.shape[0]:
            return
        while column < self.values.shape[0] and support > self.gain and self.budget > 0:
            n_values, end = self.find_frequent(rows, size, depth, column), 0
            if n_values:
                self.deal(rows, size, depth, column, n_values)
            self.budget -= size
            for i in range(n_values):
                begin, end = end, self.ends[depth, i]
                # A condition that excludes nothing only makes the rule longer.
                if end - begin < size:
                    self.conditions[column] = self.frequent[depth, i]
                    self.visit(&self.rows[depth, begin], end - begin, depth + 1, column + 1)
                    self.conditions[column] = 0
            column += 1

    cdef void deal(
        self, const int32_t* rows, Py_ssize_t size, Py_ssize_t depth, Py_ssize_t column,
        Py_ssize_t n_values,
    ) noexcept nogil:
        # A counting sort of the rows that have a frequent value.
        cdef int32_t* ends = &self.ends[depth, 0]
        cdef int32_t* places = &self.counts[0]
        cdef const int32_t* values = &self.values[column, 0]
        cdef Py_ssize_t i
        cdef int32_t place
        for i in range(n_values):
            places[self.frequent[depth, i]], ends[i + 1] = i + 1, 0
        for i in range(size):
            ends[places[values[rows[i]]]] += 1
        ends[0] = 0
        for i in range(n_values):
            ends[i + 1] += ends[i]
        for i in range(size):
            place = places[values[rows[i]]]
            if place:
                self.rows[depth, ends[place - 1]] = rows[i]
                ends[place - 1] += 1
        for i in range(n_values):
            places[self.frequent[depth, i]] = 0

    cdef Py_ssize_t find_frequent(
        self, const int32_t* rows, Py_ssize_t size, Py_ssize_t depth, Py_ssize_t column
    ) noexcept nogil:
        cdef Py_ssize_t i, n_found = 0, least = max(self.min_support, self.gain + 1)
        cdef int32_t row, value
        for i in range(size):
            row = rows[i]
            value = self.values[column, row] if self.is_right[row] else 0
            if value and self.last_seen[value] != self.sentences[row] + 1:
                self.last_seen[value] = self.sentences[row] + 1
                self.counts[value] += 1
                if self.counts[value] == least:
                    self.frequent[depth, n_found] = value
                    n_found += 1
        for i in range(size):
            if self.is_right[rows[i]]:
                value = self.values[column, rows[i]]
                self.counts[value] = self.last_seen[value] = 0
        return n_found


def best_conditions(
    values, sentences, is_right, *, Py_ssize_t gain, Py_ssize_t min_support,
    Py_ssize_t max_conditions, Py_ssize_t budget,
):
    """The highest gain above `gain`, and a value or 0 for each column; or None. Then what is left
    of `budget`, which counts the rows examined.

    Gain is twice the sentences with a right match, less those with any. Rows are in sentence order.
    """
    n_columns, n_rows = values.shape
    if not (n_rows == len(sentences) == len(is_right) > 0 and 0 < n_columns <= MOST_COLUMNS):
        raise ValueError(f"Give rows of at most {MOST_COLUMNS} values, each with its sentence.")
    if values.min() < 0 or sentences.min() < 0 or min(min_support, max_conditions + 1) < 1:
        raise ValueError("Values, sentences and limits must not be negative.")
    cdef Search search = Search()
    search.values, search.sentences, search.is_right = values, sentences, is_right
    shape = (3, max_conditions + 1, n_rows + 1)
    search.rows, search.ends, search.frequent = numpy.zeros(shape, numpy.int32)
    search.counts, search.last_seen = numpy.zeros((2, values.max() + 1), numpy.int32)
    search.gain, search.min_support, search.budget = gain, min_support, budget
    cdef int32_t[::1] every = numpy.arange(n_rows, dtype=numpy.int32)
    with nogil:
        search.visit(&every[0], every.shape[0], 0, 0)
    best = search.gain, [search.best[i] for i in range(n_columns)]
    return best if search.found else None, search.budget
