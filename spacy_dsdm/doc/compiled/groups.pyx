"""Writes and reads span groups. spaCy's objects are used only as Python would use them."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, uint64_t

from ...kernels.core.common cimport longest_sequence
from ...kernels.core.table cimport KeyIndex, find
from ...kernels.core.words cimport LENGTH_SHIFT

cdef enum:
    ORTH, SPACY

cdef enum:
    ROW_BYTES = 24


def write_groups(
    docs, span_type, group_type, str key, dict attrs, const uint64_t[:, ::1] tokens not None,
    const uint64_t[:] flags not None, const int32_t[::1] doc_bounds not None,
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
    if tokens.shape[1] <= SPACY or flags.shape[0] != tokens.shape[0]:
        raise ValueError("Give each token's attributes and its flags.")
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
                    places[i - begin] + (flags[i] >> LENGTH_SHIFT) + tokens[i, SPACY]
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
