"""Tells names from common nouns, and finds the expressions that get a sense."""

from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport longest_sequence
from ..core.words cimport N_COLUMNS, STARTS_LOWER, FLAGS
from .words cimport ADVERB, AUXILIARY, PROPER

import numpy

# What is known of an entry, as bits in this order.
FACTS = ("noun", "common", "given name", "no sense as a name", "time")

cdef enum:
    IS_NOUN = 1
    IS_COMMON = 2
    IS_GIVEN = 4
    IS_SENSELESS = 8
    IS_TIME = 16
    # What an expression is, if it is a name.
    NAME = 1
    GIVEN_NAME = 2
    SENSELESS = 3


def find_names(
    const uint64_t[:, ::1] columns not None, const int32_t[::1] bounds not None,
    const uint64_t[::1] forms not None, const uint64_t[::1] lemmas not None,
    const uint8_t[::1] parts not None, const uint8_t[::1] flags not None,
    const int32_t[::1] lasts not None, const int32_t[::1] entries not None,
    const uint8_t[::1] facts not None, bint bars_parts=False,
):
    """For each expression, in order: 1 for a name, 2 for a given name, 3 for a name that has no
    sense, and else 0. None if there is no name.

    A common noun is a name only if its capital tells: not in a headline, nor for a plural that
    opens a sentence. Taggers take those for names. With `bars_parts`, a part of a longer name has
    no sense; a day or a month beside a name is no part of it.
    """
    cdef Py_ssize_t n_words = columns.shape[0], sentence = 0, checked = -1, i, word, other
    cdef bint is_part, is_prose = False, any_name = False
    cdef uint8_t known
    longest_sequence(bounds, n_words)
    if not forms.shape[0] == lemmas.shape[0] == parts.shape[0] == flags.shape[0] == n_words:
        raise ValueError(f"Expected a form, a lemma, a part and flags for each of {n_words} words.")
    if columns.shape[1] != N_COLUMNS or entries.shape[0] != lasts.shape[0]:
        raise ValueError("Expected the words' columns, and an entry for each expression.")
    result = numpy.zeros(lasts.shape[0], numpy.uint8)
    cdef uint8_t[::1] kinds = result
    for i in range(lasts.shape[0]):
        word = lasts[i]
        if not (0 <= word < n_words and entries[i] < facts.shape[0]):
            raise ValueError("A word or an entry is out of range.")
        known = facts[entries[i]] if flags[word] & PROPER and entries[i] >= 0 else 0
        if not known & IS_NOUN:
            continue
        while bounds[sentence + 1] <= word:
            sentence += 1
        is_part = False
        for other in range(i - 1, i + 2, 2):
            if bars_parts and 0 <= other < lasts.shape[0] and not known & IS_TIME:
                is_part |= (
                    bounds[sentence] <= lasts[other] < bounds[sentence + 1]
                    and flags[lasts[other]] & PROPER != 0
                    and not (
                        0 <= entries[other] < facts.shape[0] and facts[entries[other]] & IS_TIME
                    )
                )
        if known & IS_COMMON or is_part:
            if checked != sentence:
                checked, is_prose = sentence, False
                for other in range(bounds[sentence], bounds[sentence + 1]):
                    is_prose |= parts[other] <= ADVERB and columns[other, FLAGS] & STARTS_LOWER != 0
            is_part &= is_prose
        if is_part:
            known |= IS_SENSELESS
        elif known & IS_COMMON:
            if not is_prose or columns[word, FLAGS] & STARTS_LOWER:
                continue
            if word == bounds[sentence] and forms[word] != lemmas[word]:
                continue
        kinds[i] = SENSELESS if known & IS_SENSELESS else GIVEN_NAME if known & IS_GIVEN else NAME
        any_name = True
    return result if any_name else None


def find_targets(
    const int32_t[::1] firsts not None, const int32_t[::1] entries not None,
    const uint8_t[::1] flags, const uint8_t[::1] names,
):
    """The expressions with an entry; but no auxiliary, if there are `flags`, nor a name without a
    sense, if there are `names`."""
    cdef Py_ssize_t n = entries.shape[0], count = 0, i
    if firsts.shape[0] != n or names is not None and names.shape[0] != n:
        raise ValueError(f"Expected a first word and a kind for each of {n} expressions.")
    result = numpy.empty(n, numpy.int32)
    cdef int32_t[::1] targets = result
    for i in range(n):
        if flags is not None and not 0 <= firsts[i] < flags.shape[0]:
            raise ValueError("A word is out of range.")
        targets[count] = i
        count += entries[i] >= 0 and not (
            flags is not None and flags[firsts[i]] & AUXILIARY
            or names is not None and names[i] == SENSELESS
        )
    return result[:count]
