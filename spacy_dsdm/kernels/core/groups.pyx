"""Writes results to Docs. spaCy's objects are given, and used only as Python would use them."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, uint8_t, uint64_t

from .common cimport longest_sequence
from .marks cimport BLANK, CLOSING, OPENING, SECOND_HALF, STUCK_NOTE
from .table cimport KeyIndex, find
from .words cimport LENGTH_SHIFT

import numpy

cdef enum:
    ORTH, SPACY

cdef enum:
    ROW_BYTES = 24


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
    docs, span_type, group_type, str key, dict attrs, const uint64_t[:, ::1] tokens not None,
    const uint64_t[:] traits not None, const int32_t[::1] doc_bounds not None,
    const int32_t[:, ::1] edges not None, scores, const uint64_t[::1] labels not None,
    const uint64_t[::1] kb_ids=None, const uint64_t[::1] ids=None,
):
    """Sets each Doc's group from the spans that lie in it. Those must be in the Docs' order.

    A row of `tokens` begins with the token's ORTH and SPACY. A group of spans without `kb_ids`
    also gets `rows`: each span's start, end and label, as 64-bit numbers.
    """
    cdef Py_ssize_t n_spans = edges.shape[1], number = 0, first = 0, last, i
    cdef Py_ssize_t longest = longest_sequence(doc_bounds, tokens.shape[0])
    cdef int32_t begin, end, start, stop
    cdef bint can_move = False
    if len(docs) != doc_bounds.shape[0] - 1 or edges.shape[0] != 2:
        raise ValueError("Give each Doc's bounds, and each span's start and end.")
    if tokens.shape[1] <= SPACY or traits.shape[0] != tokens.shape[0]:
        raise ValueError("Give each token's attributes and its traits.")
    if labels.shape[0] != n_spans or kb_ids is not None and kb_ids.shape[0] != n_spans:
        raise ValueError(f"Give a label for each of {n_spans} spans.")
    if ids is not None and ids.shape[0] != n_spans:
        raise ValueError(f"Give an id for each of {n_spans} spans.")
    memory = PyBytes_FromStringAndSize(NULL, (longest + 1) * sizeof(uint64_t))
    cdef uint64_t* places = <uint64_t*>PyBytes_AS_STRING(memory)
    cdef uint64_t* row
    for doc in docs:
        begin, end, number = doc_bounds[number], doc_bounds[number + 1], number + 1
        last = first
        while last < n_spans and edges[0, last] < end:
            if not begin <= edges[0, last] < edges[1, last] <= end:
                raise ValueError("A span must lie in one Doc.")
            last += 1
        attrs["scores"], attrs["n_tokens"] = scores[first:last].copy(), end - begin
        attrs["checksum"] = sum_orths(tokens, begin, end)
        group = group_type(doc, name=key, attrs=attrs)
        rows = PyBytes_FromStringAndSize(NULL, ROW_BYTES * (last - first) * (kb_ids is None))
        row = <uint64_t*>PyBytes_AS_STRING(rows)
        if last > first:
            places[0] = 0
            for i in range(begin, end):
                places[i - begin + 1] = (
                    places[i - begin] + (traits[i] >> LENGTH_SHIFT) + tokens[i, SPACY]
                )
            # A group copies the span that it is given, and moving one costs less than making one.
            span, append = span_type(doc, 0, end - begin), group.append
            # `from_array` can change a Doc's spaces and leave its offsets.
            can_move = span.end_char == places[end - begin] - tokens[end - 1, SPACY]
        for i in range(first, last):
            start, stop, label = edges[0, i] - begin, edges[1, i] - begin, labels[i]
            if can_move:
                span.start, span.end, span.start_char = start, stop, places[start]
                span.end_char = places[stop] - tokens[begin + stop - 1, SPACY]
            else:
                span = span_type(doc, start, stop)
            span.label = label
            if kb_ids is None:
                row[0], row[1], row[2] = start, stop, labels[i]
                row += 3
            else:
                span.kb_id = kb_ids[i]
            if ids is not None:
                span.id = ids[i]
            append(span)
        group.rows = rows
        doc.spans.data[key] = group
        first = last


cdef uint64_t sum_orths(
    const uint64_t[:, ::1] tokens, Py_ssize_t begin, Py_ssize_t end
) noexcept nogil:
    cdef uint64_t total = 0
    cdef Py_ssize_t i
    for i in range(begin, end):
        total += tokens[i, ORTH]
    return total


def plain_phrases(
    bytes rows not None, const uint64_t[:, ::1] tokens not None, checksum, label,
    KeyIndex conjunctions not None,
):
    """The bounds of the `rows` with that label. `tokens` has each token's ORTH and LOWER.

    None if they need more thought: if the tokens' checksum differs, or two of the spans touch, or
    one has a conjunction inside.
    """
    cdef const uint64_t* row = <const uint64_t*>PyBytes_AS_STRING(rows)
    cdef uint64_t wanted = label, n_tokens = tokens.shape[0], previous_end = n_tokens, i
    cdef Py_ssize_t _
    cdef list phrases = []
    if tokens.shape[1] != 2 or sum_orths(tokens, 0, n_tokens) != checksum:
        return None
    for _ in range(len(rows) // ROW_BYTES):
        if row[2] == wanted:
            if row[0] == previous_end or not row[0] < row[1] <= n_tokens:
                return None
            for i in range(row[0] + 1, row[1] - 1):
                if find(conjunctions, tokens[i, 1]):
                    return None
            phrases.append((row[0], row[1], label))
            previous_end = row[1]
        row += 3
    return phrases
