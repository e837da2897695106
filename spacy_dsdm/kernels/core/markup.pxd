"""Finds the tokens that decorate a text and are no part of its grammar."""

from libc.stdint cimport uint8_t, uint64_t

from .words cimport (
    BROKEN, BULLET, CLOSES_NOTE, TEXT_FLAGS, GRAPHIC, EMPHASIS, HASH, HIDES_STOP, IN_NOTE,
    JOINS_WORDS, LINE_BREAK, NOTED, OPENS_NOTE, SPACE, STARTS_DIGIT, STARTS_LOWER, STARTS_UPPER,
    REPLY_MARK, SOFTLY_BROKEN, TERMINAL, FLAGS,
)

# What a token is. The first two are words.
cdef enum:
    PLAIN = 0
    RESPELLED = 1   # a broken word's first half, or a word that a footnote mark sticks to
    BLANK = 2
    EMOJI_KIND = 3
    ORNAMENT = 4    # a bullet, a heading's hashes, a footnote mark, a reply's mark
    OPENING = 5
    CLOSING = 6
    STUCK_NOTE = 7  # the rest of a footnote mark that begins inside a word
    SECOND_HALF = 8

cdef enum:
    # Tokens between a footnote mark's brackets.
    LONGEST_NOTE = 12
    ALPHANUMERIC = STARTS_UPPER | STARTS_LOWER | STARTS_DIGIT


cdef inline Py_ssize_t end_of_note(
    const uint64_t[:, ::1] columns, Py_ssize_t opening, Py_ssize_t end
) noexcept nogil:
    # The closing bracket of a mark such as [3, 5]; or `opening`, if that begins no such mark.
    cdef Py_ssize_t i
    for i in range(opening + 1, min(end, opening + LONGEST_NOTE + 2)):
        if not columns[i, TEXT_FLAGS] & IN_NOTE:
            return i if columns[i, TEXT_FLAGS] & CLOSES_NOTE else opening
    return opening


cdef inline bint touches(
    const uint64_t[:, ::1] columns, const uint64_t[:] spaces, Py_ssize_t left
) noexcept nogil:
    return not (spaces[left] or (columns[left, FLAGS] | columns[left + 1, FLAGS]) & SPACE)


cdef inline Py_ssize_t mark_run(
    const uint64_t[:, ::1] columns, const uint64_t[:] spaces, Py_ssize_t first, Py_ssize_t begin,
    Py_ssize_t end, bint is_leading, uint8_t* kinds,
) noexcept nogil:
    # Marks what begins at `first`, in a sentence from `begin` to `end`. Returns its last token.
    cdef uint64_t text_flags = columns[first, TEXT_FLAGS], before = 0, after = 0
    cdef Py_ssize_t last = first, i
    cdef uint8_t kind = PLAIN
    if text_flags & BROKEN:
        if first + 2 < end and columns[first + 1, FLAGS] & LINE_BREAK:
            if (
                columns[first + 2, FLAGS] & STARTS_LOWER
                and not columns[first + 2, TEXT_FLAGS] & JOINS_WORDS
                or text_flags & SOFTLY_BROKEN and columns[first + 2, FLAGS] & ALPHANUMERIC
            ):
                kinds[first], kinds[first + 1], kinds[first + 2] = RESPELLED, BLANK, SECOND_HALF
                return first + 2
    elif text_flags & (HIDES_STOP | NOTED):
        kinds[first], kind = RESPELLED, STUCK_NOTE
        last = end_of_note(columns, first, end) if text_flags & (OPENS_NOTE | NOTED) else first
        first += 1
    elif text_flags & OPENS_NOTE:
        last = end_of_note(columns, first, end)
        if last > first + 1 and not is_leading and (
            columns[first - 1, FLAGS] & TERMINAL or kinds[first - 1] in (ORNAMENT, STUCK_NOTE)
            or columns[first + 1, FLAGS] & STARTS_DIGIT
        ):
            kind = ORNAMENT
    elif text_flags & GRAPHIC:
        kind = EMOJI_KIND
    elif text_flags & (EMPHASIS | HASH) or is_leading and columns[first, FLAGS] & BULLET:
        while last + 1 < end and columns[last + 1, TEXT_FLAGS] & text_flags & (EMPHASIS | HASH):
            if spaces[last]:
                break
            last += 1
        if first > begin and touches(columns, spaces, first - 1):
            before = columns[first - 1, FLAGS]
        if last + 1 < end and touches(columns, spaces, last):
            after = columns[last + 1, FLAGS]
        if is_leading and not after:
            kind = ORNAMENT
        elif text_flags & EMPHASIS and (before or after):
            if not after & ALPHANUMERIC:
                kind = CLOSING if before else OPENING
            elif not before & ALPHANUMERIC:
                kind = OPENING
    for i in range(first, last + 1):
        kinds[i] = kind
    return last


cdef inline bint find_markup(
    const uint64_t[:, ::1] columns, const uint64_t[:] spaces, Py_ssize_t begin, Py_ssize_t end,
    uint8_t* kinds,
) noexcept nogil:
    # For one sentence. True if it has marks; in a sentence of nothing else they are words.
    cdef Py_ssize_t i = begin, last
    cdef bint has_words = False, has_markup = False
    while i < end:
        last = i
        if columns[i, FLAGS] & SPACE:
            kinds[i] = BLANK
        elif columns[i, TEXT_FLAGS] & REPLY_MARK:
            kinds[i], has_markup = ORNAMENT, True
        else:
            kinds[i] = PLAIN
            if not has_words or columns[i, TEXT_FLAGS] & (
                BROKEN | HIDES_STOP | NOTED | OPENS_NOTE | GRAPHIC | EMPHASIS
            ):
                last = mark_run(columns, spaces, i, begin, end, not has_words, kinds)
                has_markup |= kinds[i] != PLAIN
            has_words |= kinds[i] <= RESPELLED
        i = last + 1
    for i in range(begin, begin if has_words else end):
        kinds[i] = BLANK if columns[i, FLAGS] & SPACE else PLAIN
    return has_markup and has_words
