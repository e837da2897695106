"""Finds sentences, and lays their words out as the sequences that models label."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memset

from .common cimport longest_sequence
from .markup cimport ALPHANUMERIC, BLANK, PLAIN, RESPELLED, end_of_note, find_markup
from .words cimport (
    ABBREVIATION, BEFORE_NUMBER, BEGINS, BLANK_LINE, BULLET, CASING, CLOSER, COMMA,
    TEXT_FLAGS, ELLIPSIS, EMPHASIS, FULL_STOP, HAS_LOWER, HASH, HIDES_STOP, HYPHEN, JOINT,
    LENGTH_SHIFT, LETTER, LINE_BREAK, N_COLUMNS, NAMES_LETTER, NEVER_LAST, OPENS_NOTE, EMOJI, QUOTE,
    SHORTENED, SMALL_LETTER, SPACE, STARTS_DIGIT, STARTS_LOWER, STARTS_UPPER, TERMINAL, FLAGS,
    REPLY_MARK, SHAPE, SOFTLY_BROKEN,
)

import numpy

from .words import shape_key

cdef uint64_t REPLY_SHAPE = shape_key(">")

# What a token is, as marks.pxd numbers them.
TOKEN_KINDS = (
    "word", "respelled word", "white space", "emoji", "ornament", "opening emphasis",
    "closing emphasis", "rest of a note", "second half",
)

cdef enum:
    # Lines shorter than this many characters were broken on purpose, not by wrapping.
    SHORT_LINE = 48
    LONG_SENTENCE = 7

cdef enum Casing:
    MIXED_CASE, LOWER_CASE, UPPER_CASE, TITLE_CASE

cdef struct Word:
    uint64_t flags, text_flags
    bint glued          # to the word before
    bint glued_on       # to the word after
    bint numbers_item   # it is the 2 of "2." or "2)"

# What the segmenter remembers.
cdef struct Context:
    uint64_t first      # the flags of the sentence's first word that begins with a letter
    Word previous, before_previous
    uint64_t stop       # the flags of the mark that may have ended the sentence, or 0
    Word before_stop
    uint64_t gap        # the white space since the previous word
    Py_ssize_t n_words
    Py_ssize_t line_length
    bint wrapped        # the sentence has already run over a line break
    bint in_quote
    Py_ssize_t depth    # the reply marks on this line
    Py_ssize_t previous_depth
    bint in_heading
    bint has_small      # some word of the sentence begins with a small letter

# The tokens at which a sentence may begin, though no rule says so.
cdef struct Candidates:
    int32_t* tokens
    Py_ssize_t size


cdef inline uint64_t length_of(uint64_t flags) noexcept nogil:
    return flags >> LENGTH_SHIFT


cdef inline bint is_opener(Word word) noexcept nogil:
    # "The" or "I", but not "IT".
    return word.text_flags & BEGINS and word.flags & STARTS_UPPER and (
        word.flags & HAS_LOWER or length_of(word.flags) == 1
    )


cdef inline bint extends_stop(const Context* seen, Word word) noexcept nogil:
    if word.flags & QUOTE:
        return word.glued or seen.in_quote and not word.glued_on
    if word.text_flags & EMOJI:
        return not seen.gap & LINE_BREAK
    return word.flags & (TERMINAL | CLOSER) or word.text_flags & EMPHASIS and word.glued


cdef bint follows_stop(const Context* seen, Word word) noexcept nogil:
    cdef Word before = seen.before_stop
    cdef bint after_full_stop = seen.previous.flags & FULL_STOP
    if word.flags & COMMA:
        return False
    if seen.stop & ELLIPSIS:
        return word.flags & STARTS_UPPER and length_of(word.flags) > 1
    if after_full_stop and not (seen.gap & LINE_BREAK and word.flags & BULLET):
        if before.text_flags & NEVER_LAST:
            return is_opener(word) and before.flags & STARTS_UPPER
        if before.text_flags & SHORTENED and seen.first & STARTS_UPPER:
            return word.flags & (STARTS_UPPER | QUOTE) or word.text_flags & EMPHASIS
    if word.flags & STARTS_LOWER:
        # '"Why?" she asked' and "Yahoo! is" go on; in text without capitals, any stop is an end.
        if seen.previous.flags & TERMINAL and before.flags & STARTS_LOWER and not seen.in_quote:
            return True
        return after_full_stop or not seen.first & STARTS_UPPER
    if word.flags & STARTS_DIGIT and after_full_stop:
        # "No. 5", "Jan. 2"
        return not before.text_flags & (BEFORE_NUMBER | SHORTENED) and not (
            before.flags & STARTS_UPPER and length_of(before.flags) <= 3
        )
    return True


cdef bint follows_abbreviation(const Context* seen, Word word) noexcept nogil:
    cdef uint64_t text_flags = seen.previous.text_flags
    if text_flags & NEVER_LAST or not word.flags & STARTS_UPPER:
        return False
    if seen.n_words == 1 and text_flags & (LETTER | SMALL_LETTER):
        return False  # It numbers an item.
    if (
        text_flags & SMALL_LETTER
        or text_flags & LETTER and seen.before_previous.text_flags & NAMES_LETTER
    ):
        return (
            not word.text_flags & LETTER
            and not seen.before_previous.text_flags & (LETTER | SMALL_LETTER)
        )
    return is_opener(word)


cdef bint follows_line_break(const Context* seen, Word word) noexcept nogil:
    cdef uint64_t previous = seen.previous.flags
    if word.flags & BULLET or word.text_flags & HASH or word.numbers_item:
        return True
    if seen.previous.text_flags & SOFTLY_BROKEN:
        return False
    if seen.depth != seen.previous_depth and word.flags & STARTS_UPPER:
        return True
    if seen.wrapped or seen.line_length >= SHORT_LINE or previous & (COMMA | HYPHEN):
        return False
    if previous & STARTS_LOWER and length_of(previous) <= 3:
        return False
    return word.flags & (STARTS_UPPER | STARTS_DIGIT)


cdef bint starts_sentence(const Context* seen, Word word) noexcept nogil:
    if seen.gap & BLANK_LINE or seen.gap & LINE_BREAK and seen.in_heading:
        return True
    if seen.stop:
        return not extends_stop(seen, word) and follows_stop(seen, word)
    if seen.previous.flags & ABBREVIATION and follows_abbreviation(seen, word):
        return True
    if seen.previous.text_flags & EMOJI and seen.first & (STARTS_UPPER | STARTS_LOWER):
        if is_opener(word) and seen.n_words > 2:
            return True
    return seen.gap & LINE_BREAK and follows_line_break(seen, word)


cdef void remember(Context* seen, Word word) noexcept nogil:
    cdef bint numbers_an_item = seen.n_words == 1 and seen.previous.flags & STARTS_DIGIT
    if word.text_flags & HIDES_STOP:
        seen.stop, seen.before_stop = TERMINAL, word
    elif word.flags & TERMINAL and not (numbers_an_item and word.flags & FULL_STOP):
        seen.stop, seen.before_stop = word.flags, seen.previous
    elif not extends_stop(seen, word):
        seen.stop = 0
    if length_of(word.flags) == 1 and word.flags & QUOTE:
        seen.in_quote = not word.glued and (word.glued_on or not seen.in_quote)
    if seen.n_words == 0 or not seen.first & (STARTS_UPPER | STARTS_LOWER):
        seen.first = word.flags
    if seen.n_words == 0:
        seen.wrapped = seen.has_small = False
    elif seen.gap & LINE_BREAK:
        seen.wrapped = True
    seen.has_small |= word.flags & STARTS_LOWER != 0
    if seen.gap & LINE_BREAK:
        seen.line_length = seen.in_heading = 0
    # Markdown's marks stand first on their line, with a space after them.
    if word.text_flags & HASH and not word.glued_on:
        seen.in_heading |= (
            seen.line_length == 0 or word.glued and seen.previous.text_flags & HASH != 0
        )
    seen.line_length += length_of(word.flags) + 1
    seen.n_words += 1
    seen.before_previous, seen.previous = seen.previous, word
    seen.gap, seen.previous_depth = 0, seen.depth


cdef inline bint is_candidate(const Context* seen, Word word) noexcept nogil:
    # After a stop, an abbreviation or a line break, the rules have decided.
    if not word.flags & (STARTS_UPPER | STARTS_DIGIT) or word.glued or not seen.n_words:
        return False
    # A loose quotation mark, bracket or dash opens something inside the sentence.
    if not (seen.previous.flags & ALPHANUMERIC or seen.previous.glued):
        if length_of(seen.previous.flags) <= 2:
            return False
    # "[1]" and "(2)" number the sentence that they open.
    if seen.previous.flags & CLOSER and not seen.first & (STARTS_UPPER | STARTS_LOWER):
        return False
    return not (seen.stop or seen.gap or seen.in_heading or seen.previous.flags & ABBREVIATION)


cdef void find_reply_marks(
    uint64_t[:, ::1] columns, Py_ssize_t begin, Py_ssize_t end
) noexcept nogil:
    # In a text that quotes nothing else, "> 5" is a comparison.
    cdef bint begins_line = True, is_reply = False
    cdef Py_ssize_t i
    for i in range(begin, end):
        if columns[i, FLAGS] & SPACE:
            begins_line |= columns[i, FLAGS] & LINE_BREAK != 0
        elif begins_line and columns[i, SHAPE] == REPLY_SHAPE and (
            is_reply or i + 1 == end or not columns[i + 1, FLAGS] & STARTS_DIGIT
        ):
            columns[i, TEXT_FLAGS] |= REPLY_MARK
            is_reply = True
        else:
            begins_line = False


cdef void segment(
    uint64_t[:, ::1] columns, const uint64_t[:] spaces, uint64_t[:] starts,
    Py_ssize_t begin, Py_ssize_t end, Candidates* candidates,
) noexcept nogil:
    cdef Context seen
    cdef Word word
    cdef bint is_start, in_note
    cdef Py_ssize_t i, note_end = -1, first_mark = -1
    memset(&seen, 0, sizeof(Context))
    for i in range(begin, end):
        word.flags, word.text_flags = columns[i, FLAGS], columns[i, TEXT_FLAGS]
        if word.text_flags & REPLY_MARK:
            # It counts as white space, but a sentence that begins after it takes it in.
            first_mark = i if starts[i] == 0 and not seen.depth else first_mark
            seen.depth += length_of(word.flags)
            word.flags = SPACE
        elif word.flags & LINE_BREAK:
            word.flags |= BLANK_LINE if seen.gap & LINE_BREAK else 0
            seen.depth, first_mark = 0, -1
        word.glued = i > begin and not spaces[i - 1] and not seen.gap
        word.glued_on = i + 1 < end and not spaces[i] and not columns[i + 1, FLAGS] & SPACE
        word.numbers_item = (
            word.flags & STARTS_DIGIT and length_of(word.flags) <= 2 and word.glued_on
            and columns[i + 1, FLAGS] & (FULL_STOP | CLOSER)
            and not (seen.previous.flags & STARTS_LOWER and length_of(seen.previous.flags) <= 3)
        )
        in_note = i <= note_end
        if word.text_flags & OPENS_NOTE and not in_note:
            if word.text_flags & HIDES_STOP or seen.stop and not seen.gap & LINE_BREAK:
                note_end = end_of_note(columns, i, end)
                in_note = note_end > i and not word.text_flags & HIDES_STOP
        is_start = (
            seen.n_words and not word.flags & SPACE and not in_note
            and starts_sentence(&seen, word)
        )
        if starts[i] == 0 and is_start and first_mark >= 0:
            starts[first_mark], starts[i] = 1, <uint64_t>-1
            seen.n_words = seen.stop = 0
        elif starts[i] == 0:
            starts[i] = 1 if is_start or i == begin else <uint64_t>-1
            if candidates.tokens and not (is_start or in_note) and is_candidate(&seen, word):
                columns[i, CASING] = (
                    4 * min(seen.n_words, <Py_ssize_t>LONG_SENTENCE) + 2 * seen.has_small
                    + seen.in_quote
                )
                candidates.tokens[candidates.size] = i
                candidates.size += 1
        if starts[i] == 1:
            seen.n_words = seen.stop = 0
        if word.flags & SPACE:
            seen.gap |= word.flags
            seen.in_quote &= not word.flags & BLANK_LINE
        elif not in_note:
            remember(&seen, word)
            first_mark = -1


cdef bint needs_segmenting(
    const uint64_t[:] starts, Py_ssize_t begin, Py_ssize_t end
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(begin + 1, end):
        if starts[i] == 0:
            return True
    return False


cdef Py_ssize_t bound_sentences(
    const uint64_t[:] starts, const int32_t[::1] text_bounds, int32_t* bounds
) noexcept nogil:
    # Among the tokens. Returns how many bounds there are.
    cdef Py_ssize_t text, i, size = 0
    for text in range(text_bounds.shape[0] - 1):
        for i in range(text_bounds[text], text_bounds[text + 1]):
            bounds[size] = i
            size += starts[i] == 1 or i == text_bounds[text]
    bounds[size] = starts.shape[0]
    return size + 1


cdef void mark_casing(
    uint64_t[:, ::1] columns, const int32_t* positions, Py_ssize_t n_words
) noexcept nogil:
    cdef Py_ssize_t i, capitalised = 0, lower_case = 0
    cdef uint64_t word, any_word = 0
    cdef Casing casing = MIXED_CASE
    for i in range(n_words):
        word = columns[positions[i], FLAGS]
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
        columns[positions[i], CASING] = casing


def arrange(
    uint64_t[:, ::1] columns, const uint64_t[:] spaces, uint64_t[:] starts,
    const int32_t[::1] text_bounds, bint skip_markup=False, classify=None,
):
    """Split texts into sentences of words, leaving out white space, and markup if asked.

    `starts` holds 1 at a sentence start, -1 elsewhere and 0 where unknown. Unknown values are
    filled in. The `casing` and `joint` columns are set.

    `classify(columns, bounds, tokens)` returns the candidate tokens that start a sentence. The
    bounds are of the rules' sentences. For it, those tokens' `casing` says what came before in
    theirs: 4 for each word up to LONG_SENTENCE, 2 if any is in lower case, and 1 inside a quote.

    Returns each word's token index, the sentences' bounds among the words, whether any start
    was filled in, and each token's place in TOKEN_KINDS; for that, None if no token is markup.
    """
    cdef Py_ssize_t n_tokens = columns.shape[0]
    if columns.shape[1] != N_COLUMNS or spaces.shape[0] != n_tokens or starts.shape[0] != n_tokens:
        raise ValueError("Columns, spaces and starts must describe the same tokens.")
    longest_sequence(text_bounds, n_tokens)
    result = numpy.empty(2 * n_tokens + n_tokens // 4 + 2, numpy.int32)
    cdef int32_t[::1] memory = result
    cdef int32_t* positions = &memory[0]
    cdef int32_t* bounds = positions + n_tokens
    cdef uint8_t* kinds = <uint8_t*>(bounds + n_tokens + 1)
    cdef Py_ssize_t text, i, begin, end, first, n_words = 0, n_sentences = 0
    cdef bint at_start, segmented = False, has_markup = False
    cdef Candidates candidates
    candidates.tokens, candidates.size = NULL if classify is None else positions, 0
    with nogil:
        for text in range(text_bounds.shape[0] - 1):
            begin, end = text_bounds[text], text_bounds[text + 1]
            find_reply_marks(columns, begin, end)
            if needs_segmenting(starts, begin, end):
                segment(columns, spaces, starts, begin, end, &candidates)
                segmented = True
    if candidates.size:
        end = n_tokens + bound_sentences(starts, text_bounds, bounds)
        for i in classify(columns.base, result[n_tokens:end], result[:candidates.size]):
            if not 0 <= i < n_tokens:
                raise ValueError(f"There is no token {i}.")
            starts[i] = 1
    with nogil:
        for text in range(text_bounds.shape[0] - 1):
            begin, end = text_bounds[text], text_bounds[text + 1]
            first = begin
            for i in range(begin, end):
                kinds[i] = BLANK if columns[i, FLAGS] & SPACE else PLAIN
                if skip_markup and (i + 1 == end or starts[i + 1] == 1):
                    has_markup |= find_markup(columns, spaces, first, i + 1, kinds)
                    first = i + 1
            at_start = True
            for i in range(begin, end):
                at_start |= starts[i] == 1
                if kinds[i] > RESPELLED:
                    continue
                if at_start:
                    bounds[n_sentences] = n_words
                    n_sentences += 1
                    at_start = False
                positions[n_words] = i
                n_words += 1
                columns[i, JOINT] = (
                    columns[i, FLAGS] & HYPHEN and begin < i < end - 1
                    and not (spaces[i - 1] or spaces[i] or columns[i - 1, FLAGS] & SPACE)
                )
        bounds[n_sentences] = n_words
        for i in range(n_sentences):
            mark_casing(columns, positions + bounds[i], bounds[i + 1] - bounds[i])
    marks = result[2 * n_tokens + 1:].view(numpy.uint8)[:n_tokens] if has_markup else None
    return result[:n_words], result[n_tokens:n_tokens + n_sentences + 1], segmented, marks
