"""Finds the tokens that decorate a text and are no part of its grammar."""

from libc.stdint cimport uint8_t, uint64_t

from .words cimport (
    BROKEN, BULLET, CLOSES_NOTE, CUES, EMOJI, EMPHASIS, HASH, HIDES_STOP, IN_NOTE, JOINS_WORDS,
    LINE_BREAK, NOTED, OPENS_NOTE, SPACE, STARTS_DIGIT, STARTS_LOWER, STARTS_UPPER, TERMINAL,
    TRAITS,
)

# What a token is. The first two are words.
cdef enum:
    PLAIN = 0
    RESPELLED = 1   # a broken word's first half, or a word that a footnote mark sticks to
    BLANK = 2
    PICTURED = 3
    ORNAMENT = 4    # a bullet, a heading's hashes, a footnote mark
    OPENING = 5
    CLOSING = 6
    STUCK_NOTE = 7  # the rest of a footnote mark that begins inside a word
    SECOND_HALF = 8

cdef enum:
    # Tokens between a footnote mark's brackets.
    LONGEST_NOTE = 12
    ALPHANUMERIC = STARTS_UPPER | STARTS_LOWER | STARTS_DIGIT


cdef inline Py_ssize_t end_of_note(
    const uint64_t[:, ::1] views, Py_ssize_t opening, Py_ssize_t end
) noexcept nogil:
    # The closing bracket of a mark such as [3, 5]; or `opening`, if that begins no such mark.
    cdef Py_ssize_t i
    for i in range(opening + 1, min(end, opening + LONGEST_NOTE + 2)):
        if not views[i, CUES] & IN_NOTE:
            return i if views[i, CUES] & CLOSES_NOTE else opening
    return opening


cdef inline bint touches(
    const uint64_t[:, ::1] views, const uint64_t[:] spaces, Py_ssize_t left
) noexcept nogil:
    return not (spaces[left] or (views[left, TRAITS] | views[left + 1, TRAITS]) & SPACE)


cdef inline Py_ssize_t mark_run(
    const uint64_t[:, ::1] views, const uint64_t[:] spaces, Py_ssize_t first, Py_ssize_t begin,
    Py_ssize_t end, bint is_leading, uint8_t* kinds,
) noexcept nogil:
    # Marks what begins at `first`, in a sentence from `begin` to `end`. Returns its last token.
    cdef uint64_t cues = views[first, CUES], before = 0, after = 0
    cdef Py_ssize_t last = first, i
    cdef uint8_t kind = PLAIN
    if cues & BROKEN:
        if first + 2 < end and views[first + 1, TRAITS] & LINE_BREAK:
            if views[first + 2, TRAITS] & STARTS_LOWER and not views[first + 2, CUES] & JOINS_WORDS:
                kinds[first], kinds[first + 1], kinds[first + 2] = RESPELLED, BLANK, SECOND_HALF
                return first + 2
    elif cues & (HIDES_STOP | NOTED):
        kinds[first], kind = RESPELLED, STUCK_NOTE
        last = end_of_note(views, first, end) if cues & (OPENS_NOTE | NOTED) else first
        first += 1
    elif cues & OPENS_NOTE:
        last = end_of_note(views, first, end)
        if last > first + 1 and not is_leading and (
            views[first - 1, TRAITS] & TERMINAL or kinds[first - 1] in (ORNAMENT, STUCK_NOTE)
            or views[first + 1, TRAITS] & STARTS_DIGIT
        ):
            kind = ORNAMENT
    elif cues & EMOJI:
        kind = PICTURED
    elif cues & (EMPHASIS | HASH) or is_leading and views[first, TRAITS] & BULLET:
        while last + 1 < end and views[last + 1, CUES] & cues & (EMPHASIS | HASH):
            if spaces[last]:
                break
            last += 1
        if first > begin and touches(views, spaces, first - 1):
            before = views[first - 1, TRAITS]
        if last + 1 < end and touches(views, spaces, last):
            after = views[last + 1, TRAITS]
        if is_leading and not after:
            kind = ORNAMENT
        elif cues & EMPHASIS and (before or after):
            if not after & ALPHANUMERIC:
                kind = CLOSING if before else OPENING
            elif not before & ALPHANUMERIC:
                kind = OPENING
    for i in range(first, last + 1):
        kinds[i] = kind
    return last


cdef inline bint find_marks(
    const uint64_t[:, ::1] views, const uint64_t[:] spaces, Py_ssize_t begin, Py_ssize_t end,
    uint8_t* kinds,
) noexcept nogil:
    # For one sentence. True if it has marks; in a sentence of nothing else they are words.
    cdef Py_ssize_t i = begin, last
    cdef bint has_words = False, has_marks = False
    while i < end:
        last = i
        if views[i, TRAITS] & SPACE:
            kinds[i] = BLANK
        else:
            kinds[i] = PLAIN
            if not has_words or views[i, CUES] & (
                BROKEN | HIDES_STOP | NOTED | OPENS_NOTE | EMOJI | EMPHASIS
            ):
                last = mark_run(views, spaces, i, begin, end, not has_words, kinds)
                has_marks |= kinds[i] != PLAIN
            has_words |= kinds[i] <= RESPELLED
        i = last + 1
    for i in range(begin, begin if has_words else end):
        kinds[i] = BLANK if views[i, TRAITS] & SPACE else PLAIN
    return has_marks and has_words
