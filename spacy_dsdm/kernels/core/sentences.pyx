"""Finds sentences, and lays their words out as the sequences that models label."""

from libc.stdint cimport int32_t, uint64_t

from .common cimport longest_sequence
from .table cimport KeyIndex, find
from .words cimport (
    ABBREVIATION, BLANK_LINE, BULLET, CASING, CLOSER, COMMA, ELLIPSIS, FULL_STOP, HAS_LOWER,
    HYPHEN, JOINT, LENGTH_SHIFT, LINE_BREAK, N_VIEWS, OPENER, QUOTE, SPACE, STARTS_DIGIT,
    STARTS_LOWER, STARTS_UPPER, TERMINAL, TRAITS,
)

import numpy

cdef enum:
    # Lines shorter than this many characters were broken on purpose, not by wrapping.
    SHORT_LINE = 48

cdef enum Casing:
    MIXED_CASE, LOWER_CASE, UPPER_CASE, TITLE_CASE

# What the segmenter remembers. Fields named for a word hold its traits.
cdef struct Context:
    uint64_t first      # the sentence's first word that begins with a letter
    uint64_t previous
    uint64_t stop       # the mark that may have ended the sentence, or 0
    uint64_t before_stop
    uint64_t gap        # the white space since the previous word
    Py_ssize_t n_words
    Py_ssize_t line_length
    bint wrapped        # the sentence has already run over a line break
    bint in_quote


cdef inline uint64_t length_of(uint64_t traits) noexcept nogil:
    return traits >> LENGTH_SHIFT


cdef inline bint extends_stop(const Context* seen, uint64_t word, bint glued) noexcept nogil:
    return word & (TERMINAL | CLOSER) or (word & QUOTE and (glued or seen.in_quote))


cdef bint follows_stop(const Context* seen, uint64_t word) noexcept nogil:
    if word & COMMA:
        return False
    if seen.stop & ELLIPSIS:
        return word & STARTS_UPPER and length_of(word) > 1
    if word & STARTS_LOWER:
        # '"Why?" she asked' goes on; in text without capitals, any stop is an end.
        return seen.previous & FULL_STOP or not seen.first & STARTS_UPPER
    if word & STARTS_DIGIT and seen.previous & FULL_STOP:
        # "No. 5", "Fig. 2"
        return not (seen.before_stop & STARTS_UPPER and length_of(seen.before_stop) <= 3)
    return True


cdef bint follows_line_break(const Context* seen, uint64_t word) noexcept nogil:
    if word & BULLET:
        return True
    if seen.wrapped or seen.line_length >= SHORT_LINE or seen.previous & (COMMA | HYPHEN):
        return False
    if seen.previous & STARTS_LOWER and length_of(seen.previous) <= 3:
        return False
    return word & (STARTS_UPPER | STARTS_DIGIT)


cdef bint starts_sentence(const Context* seen, uint64_t word, bint glued) noexcept nogil:
    if seen.gap & BLANK_LINE:
        return True
    if seen.stop:
        return not extends_stop(seen, word, glued) and follows_stop(seen, word)
    if seen.previous & ABBREVIATION and word & OPENER and word & STARTS_UPPER:
        return word & HAS_LOWER
    return seen.gap & LINE_BREAK and follows_line_break(seen, word)


cdef void remember(Context* seen, uint64_t word, bint glued) noexcept nogil:
    cdef bint numbers_an_item = seen.n_words == 1 and seen.previous & STARTS_DIGIT
    if word & TERMINAL and not (numbers_an_item and word & FULL_STOP):
        seen.stop = word
        seen.before_stop = seen.previous
    elif not extends_stop(seen, word, glued):
        seen.stop = 0
    if length_of(word) == 1 and word & QUOTE:
        seen.in_quote = not (seen.in_quote or glued)
    if seen.n_words == 0 or not seen.first & (STARTS_UPPER | STARTS_LOWER):
        seen.first = word
    if seen.n_words == 0:
        seen.wrapped = False
    elif seen.gap & LINE_BREAK:
        seen.wrapped = True
    if seen.gap & LINE_BREAK:
        seen.line_length = 0
    seen.line_length += length_of(word) + 1
    seen.n_words += 1
    seen.previous = word
    seen.gap = 0


cdef void segment(
    const uint64_t[:, ::1] views, const uint64_t[:] spaces, uint64_t[:] starts,
    Py_ssize_t begin, Py_ssize_t end,
) noexcept nogil:
    cdef Context seen = Context(0, 0, 0, 0, 0, 0, 0, False, False)
    cdef uint64_t word
    cdef bint glued, is_start
    cdef Py_ssize_t i
    for i in range(begin, end):
        word = views[i, TRAITS]
        glued = i > begin and not spaces[i - 1] and not seen.gap
        is_start = seen.n_words and not word & SPACE and starts_sentence(&seen, word, glued)
        if starts[i] == 0:
            starts[i] = 1 if is_start or i == begin else <uint64_t>-1
        if starts[i] == 1:
            seen.n_words = seen.stop = 0
        if word & SPACE:
            seen.gap |= word
            seen.in_quote &= not word & BLANK_LINE
        else:
            remember(&seen, word, glued)


cdef bint needs_segmenting(
    const uint64_t[:] starts, Py_ssize_t begin, Py_ssize_t end
) noexcept nogil:
    cdef bint any_unset = False
    cdef Py_ssize_t i
    for i in range(begin + 1, end):
        if starts[i] == 1:
            return False
        any_unset |= starts[i] == 0
    return any_unset


cdef void mark_casing(
    uint64_t[:, ::1] views, const int32_t* positions, Py_ssize_t n_words
) noexcept nogil:
    cdef Py_ssize_t i, capitalised = 0, lower_case = 0
    cdef uint64_t word, any_word = 0
    cdef Casing casing = MIXED_CASE
    for i in range(n_words):
        word = views[positions[i], TRAITS]
        any_word |= word
        capitalised += (word & STARTS_UPPER) != 0
        lower_case += (word & STARTS_LOWER) != 0
    if not capitalised:
        casing = LOWER_CASE
    elif not any_word & HAS_LOWER:
        casing = UPPER_CASE
    elif capitalised >= 2 * lower_case + 1:
        casing = TITLE_CASE
    for i in range(n_words):
        views[positions[i], CASING] = casing


def arrange(
    uint64_t[:, ::1] views, const uint64_t[:] spaces, uint64_t[:] starts,
    const int32_t[::1] text_bounds,
):
    """Split texts into sentences of words, leaving out white space tokens.

    `starts` holds 1 at a sentence start, -1 elsewhere and 0 where unknown. Unknown values are
    filled in, unless the text already has a boundary. The `casing` and `joint` views are set.

    Returns each word's token index, the sentences' bounds among the words, and whether any start
    was filled in.
    """
    cdef Py_ssize_t n_tokens = views.shape[0]
    if views.shape[1] != N_VIEWS or spaces.shape[0] != n_tokens or starts.shape[0] != n_tokens:
        raise ValueError("Views, spaces and starts must describe the same tokens.")
    longest_sequence(text_bounds, n_tokens)
    result = numpy.empty(2 * n_tokens + 1, numpy.int32)
    cdef int32_t[::1] memory = result
    cdef int32_t* positions = &memory[0]
    cdef int32_t* bounds = positions + n_tokens
    cdef Py_ssize_t text, i, begin, end, n_words = 0, n_sentences = 0
    cdef bint at_start, segmented = False
    with nogil:
        for text in range(text_bounds.shape[0] - 1):
            begin, end = text_bounds[text], text_bounds[text + 1]
            if needs_segmenting(starts, begin, end):
                segment(views, spaces, starts, begin, end)
                segmented = True
            at_start = True
            for i in range(begin, end):
                at_start |= starts[i] == 1
                if views[i, TRAITS] & SPACE:
                    continue
                if at_start:
                    bounds[n_sentences] = n_words
                    n_sentences += 1
                    at_start = False
                positions[n_words] = i
                n_words += 1
                views[i, JOINT] = (
                    views[i, TRAITS] & HYPHEN and begin < i < end - 1
                    and not (spaces[i - 1] or spaces[i] or views[i - 1, TRAITS] & SPACE)
                )
        bounds[n_sentences] = n_words
        for i in range(n_sentences):
            mark_casing(views, positions + bounds[i], bounds[i + 1] - bounds[i])
    return result[:n_words], result[n_tokens:n_tokens + n_sentences + 1], segmented


def mark_others(
    uint64_t[:, ::1] views, const int32_t[::1] bounds, KeyIndex wanted not None,
    Py_ssize_t source, Py_ssize_t target,
):
    """Tell each word whether others in its sentence have a wanted value in the `source` view.

    The `target` view gets 1 if one comes before, plus 2 if one comes after, plus 4 if the sentence
    ends with a stop.
    """
    longest_sequence(bounds, views.shape[0])
    if views.shape[1] != N_VIEWS or not (0 <= source < N_VIEWS and 0 <= target < N_VIEWS):
        raise ValueError(f"Expected {N_VIEWS} views, and two columns among them.")
    cdef Py_ssize_t sentence, i, begin, end, first, last
    cdef uint64_t stopped
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            begin, end = bounds[sentence], bounds[sentence + 1]
            first, last = begin, end - 1
            while first < end and not find(wanted, views[first, source]):
                first += 1
            while last >= begin and not find(wanted, views[last, source]):
                last -= 1
            stopped = end > begin and views[end - 1, TRAITS] & TERMINAL != 0
            for i in range(begin, end):
                views[i, target] = (first < i) + 2 * (last > i) + 4 * stopped
