"""Writes results to Docs. spaCy's objects are given, and used only as Python would use them."""

from libc.stdint cimport int32_t, uint8_t, uint64_t

from .common cimport longest_sequence
from .marks cimport BLANK, CLOSING, OPENING, SECOND_HALF, STUCK_NOTE

import numpy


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


cdef void take_in_marks(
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
            take_in_marks(&kinds[0], kinds.shape[0], &edges[0, i], &edges[1, i])
    return result


def write_groups(
    docs, span_type, group_type, str key, dict attrs, const uint64_t[:] orths not None,
    const int32_t[::1] doc_bounds not None, const int32_t[:, ::1] edges not None, scores,
    const uint64_t[::1] labels not None, const uint64_t[::1] kb_ids=None,
    const uint64_t[::1] ids=None,
):
    """Sets each Doc's group from the spans that lie in it. Those must be in the Docs' order.

    A group of spans without `kb_ids` also gets `rows`: each span's start, end and label.
    """
    cdef Py_ssize_t n_spans = edges.shape[1], number = 0, first = 0, last, i
    cdef int32_t begin, end
    cdef uint64_t checksum
    cdef list spans, rows
    longest_sequence(doc_bounds, orths.shape[0])
    if len(docs) != doc_bounds.shape[0] - 1 or edges.shape[0] != 2:
        raise ValueError("Give each Doc's bounds, and each span's start and end.")
    if labels.shape[0] != n_spans or kb_ids is not None and kb_ids.shape[0] != n_spans:
        raise ValueError(f"Give a label for each of {n_spans} spans.")
    if ids is not None and ids.shape[0] != n_spans:
        raise ValueError(f"Give an id for each of {n_spans} spans.")
    for doc in docs:
        begin, end, number = doc_bounds[number], doc_bounds[number + 1], number + 1
        checksum, last, spans, rows = 0, first, [], []
        for i in range(begin, end):
            checksum += orths[i]
        while last < n_spans and edges[0, last] < end:
            start, stop, label = edges[0, last] - begin, edges[1, last] - begin, labels[last]
            if kb_ids is None:
                spans.append(span_type(doc, start, stop, label))
                rows += start, stop, label
            else:
                # The arguments for a vector and its norm stand between the label and the ids.
                span_id = 0 if ids is None else ids[last]
                spans.append(span_type(doc, start, stop, label, None, None, kb_ids[last], span_id))
            last += 1
        attrs["scores"], attrs["n_tokens"] = scores[first:last].copy(), end - begin
        attrs["checksum"] = checksum
        group = group_type(doc, name=key, attrs=attrs, spans=spans)
        group.rows = rows
        doc.spans[key] = group
        first = last
