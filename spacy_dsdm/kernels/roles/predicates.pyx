"""Finds the predicates, and the rolesets that each may take."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport GOLDEN, mix
from ..core.table cimport KeyIndex, find

import numpy

from .features import WORD_COLUMNS

cdef Py_ssize_t N_WORD_COLUMNS = len(WORD_COLUMNS)
cdef Py_ssize_t WORD = WORD_COLUMNS.index("word"), LEMMA = WORD_COLUMNS.index("lemma")
cdef Py_ssize_t PARTICLE = WORD_COLUMNS.index("particle"), NEXT = WORD_COLUMNS.index("next")


def best_kinds(const float[:, ::1] probabilities not None, const float[::1] gains not None, wanted):
    """The words whose class of highest gain is a bit of `wanted`; that class; its probability."""
    cdef Py_ssize_t n = probabilities.shape[0], count = 0, word, kind, best
    cdef uint64_t bits = wanted
    cdef const float* own
    if not 0 < probabilities.shape[1] == gains.shape[0] < 64:
        raise ValueError("Give a gain for each class.")
    numbers, shares = numpy.empty((2, n), numpy.int32), numpy.empty(n, numpy.float32)
    cdef int32_t[:, ::1] found = numbers
    cdef float[::1] confidences = shares
    with nogil:
        for word in range(n):
            best, own = 0, &probabilities[word, 0]
            for kind in range(1, gains.shape[0]):
                if own[kind] * gains[kind] > own[best] * gains[best]:
                    best = kind
            found[0, count], found[1, count] = word, best
            confidences[count] = probabilities[word, best]
            count += bits >> best & 1
    return numbers[0, :count], numbers[1, :count], shares[:count]


cdef inline uint64_t entry_key(uint64_t word, uint64_t particle, uint64_t kind) noexcept nogil:
    # As `hash_rows` makes it.
    return mix(mix(mix(word + GOLDEN) + particle + GOLDEN) + kind + GOLDEN)


def extract_predicate_features(
    const uint64_t[:, ::1] every not None, const int32_t[::1] words not None,
    const int32_t[::1] kinds not None, KeyIndex index not None, const int32_t[::1] entries not None,
):
    """Each predicate's word columns, its entry, and the word after the next.

    The entry is that of its lemma with its particle, or of its lemma, or of its bare word.
    """
    cdef Py_ssize_t i, column, word
    cdef int32_t entry
    if every.shape[1] != N_WORD_COLUMNS or kinds.shape[0] != words.shape[0]:
        raise ValueError("Give the columns of every word, and a kind for each predicate.")
    if entries.shape[0] != index.size + 1:
        raise ValueError("Give an entry for each key, and one for none.")
    result = numpy.empty((words.shape[0], N_WORD_COLUMNS + 2), numpy.uint64)
    cdef uint64_t[:, ::1] columns = result
    for i in range(words.shape[0]):
        word = words[i]
        if not 0 <= word < every.shape[0]:
            raise ValueError("A predicate must be a word's number.")
        for column in range(N_WORD_COLUMNS):
            columns[i, column] = every[word, column]
        entry = entries[find(index, entry_key(columns[i, LEMMA], columns[i, PARTICLE], kinds[i]))]
        entry = entry or entries[find(index, entry_key(columns[i, LEMMA], 0, kinds[i]))]
        entry = entry or entries[find(index, entry_key(columns[i, WORD], 0, kinds[i]))]
        columns[i, N_WORD_COLUMNS] = entry
        word = min(word + 1, every.shape[0] - 1)
        columns[i, N_WORD_COLUMNS + 1] = every[word, NEXT] if columns[i, NEXT] else 0
    return result


def close_choices(
    float[:, ::1] scores not None, const int32_t[:, ::1] choices not None,
    const uint64_t[:] particles not None, const uint64_t[::1] named not None,
    const uint8_t[::1] is_live not None,
):
    """Leaves a score only to the best grade of each predicate's choices; a choice of -1 is none.

    A roleset that names the predicate's particle comes first, and then one that is live.
    """
    cdef Py_ssize_t n = choices.shape[0], width = choices.shape[1], i, place, turn
    cdef int32_t choice, grade, best
    if scores.shape[0] != n or scores.shape[1] != width or particles.shape[0] != n:
        raise ValueError("Give a score for each choice, and a particle for each predicate.")
    for i in range(n):
        best = 1
        for turn in range(2):
            for place in range(width):
                choice, grade = choices[i, place], 0
                if choice >= min(named.shape[0], is_live.shape[0]):
                    raise ValueError("A choice is out of range.")
                if choice >= 0:
                    grade = 1 + (is_live[choice] != 0) + 2 * (0 != particles[i] == named[choice])
                best = max(best, grade)
                if turn and grade < best:
                    scores[i, place] = -INFINITY


def best_rolesets(
    const float[:, ::1] scores not None, const int32_t[:, ::1] choices not None,
    const uint64_t[:, ::1] columns not None, const int32_t[::1] words not None,
    const uint64_t[::1] named not None, const uint8_t[::1] is_listed not None, bint minds_particles,
):
    """Each predicate's first best choice; its end, after a particle that the choice names; and a
    list of those whose choice is missing or not listed, or may overlook a particle."""
    cdef Py_ssize_t n = choices.shape[0], i, place, best
    cdef uint64_t particle
    cdef int32_t choice
    cdef list doubtful = []
    if not (scores.shape[0] == columns.shape[0] == words.shape[0] == n and columns.shape[1] > NEXT):
        raise ValueError("Give the scores, columns and word of each predicate.")
    if not 0 < scores.shape[1] == choices.shape[1]:
        raise ValueError("Give a score for each choice.")
    result = numpy.empty((2, n), numpy.int32)
    cdef int32_t[:, ::1] found = result
    for i in range(n):
        best = 0
        for place in range(1, choices.shape[1]):
            best = place if scores[i, place] > scores[i, best] else best
        choice = choices[i, best]
        if choice >= min(named.shape[0], is_listed.shape[0]):
            raise ValueError("A choice is out of range.")
        particle = named[choice] if choice >= 0 else 0
        found[0, i], found[1, i] = choice, words[i] + 1 + (0 != particle == columns[i, NEXT])
        if choice < 0 or not is_listed[choice] or (
            minds_particles and columns[i, PARTICLE] and not particle
        ):
            doubtful.append(i)
    return result[0], result[1], doubtful
