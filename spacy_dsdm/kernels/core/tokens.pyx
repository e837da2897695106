"""Between a Doc's tokens and the words that models read: gaps, strings and spans."""

from libc.stdint cimport int32_t, uint8_t, uint64_t

from .common cimport longest_sequence
from .markup cimport BLANK, CLOSING, OPENING, SECOND_HALF, STUCK_NOTE

import numpy

# spaCy's values of ENT_IOB.
cdef enum:
    INSIDE = 1
    OUTSIDE = 2
    BEGINS = 3


def find_gaps(const uint64_t[:, ::1] tokens not None, const int32_t[::1] text_bounds not None):
    """For each text, a bit for each column in which it has a 0. Then the bits that some text has,
    and those that every text with tokens has."""
    longest_sequence(text_bounds, tokens.shape[0])
    if tokens.shape[1] > 30:
        raise ValueError("Expected at most 30 columns.")
    result = numpy.empty(text_bounds.shape[0] - 1, numpy.int32)
    cdef int32_t[::1] gaps = result
    cdef int32_t own, in_some = 0, in_all = -1
    cdef Py_ssize_t text, i, column
    for text in range(gaps.shape[0]):
        own = 0
        for i in range(text_bounds[text], text_bounds[text + 1]):
            for column in range(tokens.shape[1]):
                own |= (tokens[i, column] == 0) << column
        gaps[text], in_some = own, in_some | own
        in_all &= own if text_bounds[text] < text_bounds[text + 1] else -1
    return result, in_some, in_all & in_some


def intern(strings, uint64_t[::1] ids not None, names):
    """Adds to a StringStore those of the names whose ids it lacks."""
    cdef Py_ssize_t i
    if len(names) != ids.shape[0]:
        raise ValueError("Give a name for each id.")
    for i in range(ids.shape[0]):
        if ids[i] not in strings:
            strings.add(names[i])


def intern_chosen(strings, uint64_t[::1] ids not None, names, const int32_t[:] chosen not None):
    """The chosen names' ids. `ids` remembers them, so that a name is seldom spelled out."""
    result = numpy.empty(chosen.shape[0], numpy.uint64)
    cdef uint64_t[::1] found = result
    cdef Py_ssize_t i, place, n_names = min(ids.shape[0], len(names))
    for i in range(chosen.shape[0]):
        place = chosen[i]
        if not 0 <= place < n_names:
            raise ValueError(f"A name's number must be below {n_names}.")
        if not ids[place] or ids[place] not in strings:
            ids[place] = strings.add(names[place])
        found[i] = ids[place]
    return result


cdef void take_in_markup(
    const uint8_t* kinds, int32_t n_tokens, int32_t* start, int32_t* end
) noexcept nogil:
    # A span has the whole of its last word, and both ends of an emphasis or neither.
    cdef int32_t i, n_open = 0
    if end[0] + 1 < n_tokens and kinds[end[0]] == BLANK and kinds[end[0] + 1] == SECOND_HALF:
        end[0] += 2
    while end[0] < n_tokens and kinds[end[0]] == STUCK_NOTE:
        end[0] += 1
    for i in range(start[0], end[0]):
        if kinds[i] == OPENING:
            n_open += 1
        elif kinds[i] == CLOSING and n_open:
            n_open -= 1
        elif kinds[i] == CLOSING and start[0] and kinds[start[0] - 1] == OPENING:
            start[0] -= 1
    while n_open and end[0] < n_tokens and kinds[end[0]] == CLOSING:
        n_open, end[0] = n_open - 1, end[0] + 1


def locate(
    const int32_t[:] firsts not None, const int32_t[:] lasts not None,
    const int32_t[::1] positions not None, const uint8_t[::1] kinds,
):
    """Rows of the starts and ends among the tokens, for spans from `firsts` to `lasts` among the
    words. `kinds` is None if no token is a mark."""
    cdef Py_ssize_t i, n_words = positions.shape[0]
    if lasts.shape[0] != firsts.shape[0]:
        raise ValueError("Give a first and a last word for each span.")
    result = numpy.empty((2, firsts.shape[0]), numpy.int32)
    cdef int32_t[:, ::1] edges = result
    for i in range(firsts.shape[0]):
        if not 0 <= firsts[i] <= lasts[i] < n_words:
            raise ValueError(f"A span's words must be in order, and below {n_words}.")
        edges[0, i], edges[1, i] = positions[firsts[i]], positions[lasts[i]] + 1
        if kinds is not None:
            if not 0 <= edges[0, i] < edges[1, i] <= kinds.shape[0]:
                raise ValueError("Give a kind for every token.")
            take_in_markup(&kinds[0], kinds.shape[0], &edges[0, i], &edges[1, i])
    return result


def mark_entities(
    uint64_t[:, ::1] tokens not None, const int32_t[:, ::1] edges not None,
    const uint64_t[::1] labels not None,
):
    """Adds the spans that fit to rows of ENT_IOB and ENT_TYPE. Other tokens are then outside."""
    cdef Py_ssize_t span, i
    cdef bint is_free
    if tokens.shape[1] != 2 or edges.shape[0] != 2 or edges.shape[1] != labels.shape[0]:
        raise ValueError("Give each token's two attributes, and each span's edges and label.")
    for i in range(tokens.shape[0]):
        tokens[i, 0] = tokens[i, 0] or OUTSIDE
    for span in range(labels.shape[0]):
        if not 0 <= edges[0, span] < edges[1, span] <= tokens.shape[0]:
            raise ValueError("A span is out of range.")
        is_free = True
        for i in range(edges[0, span], edges[1, span]):
            is_free &= tokens[i, 0] == OUTSIDE
        for i in range(edges[0, span], edges[1, span] if is_free else 0):
            tokens[i, 0], tokens[i, 1] = BEGINS if i == edges[0, span] else INSIDE, labels[span]
