"""What a tagger does around its table: the lexicon's columns, lemmas, and features by rule."""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from .common cimport longest_sequence, pair_key
from .table cimport KeyIndex, find
from .words cimport (
    AGREEING, FRONTED, N_COLUMNS, ORTH, TAG, TERMINAL, FLAGS, USUAL_TAG, VERB_AFTER, VERB_BEFORE,
    WORD,
)

import numpy

# What a word can be, as bits in this order.
READINGS = ("singular noun", "plural noun", "verb after a singular", "verb after a plural")

cdef enum:
    SINGULAR = 1
    NOUNS = 3
    CACHE_BITS = 16
    FARTHEST = 4

# As in lang/en/morphology.py.
cdef enum:
    BOUNDARY = 1
    PREPOSITION = 2
    AUXILIARY = 4
    N_CHOICES = 6

cdef enum:
    BY_GOVERNOR, BY_SUBJECT, BY_CASE

cdef enum:
    CHOSEN, GOVERNS, AGREEMENT, IS_FINITE, N_TRAITS


cdef int check_columns(const uint64_t[:, ::1] columns, const int32_t[::1] bounds) except -1:
    longest_sequence(bounds, columns.shape[0])
    if columns.shape[1] != N_COLUMNS:
        raise ValueError(f"Expected {N_COLUMNS} columns; received {columns.shape[1]}.")
    return 0


def mark_others(
    uint64_t[:, ::1] columns not None, const int32_t[::1] bounds not None, KeyIndex wanted not None,
    Py_ssize_t source, Py_ssize_t target,
):
    """Tell each word whether others in its sentence have a wanted value in the `source` column.

    The `target` column gets 1 if one comes before, plus 2 if one comes after, plus 4 if the
    sentence ends with a stop.
    """
    check_columns(columns, bounds)
    if not (0 <= source < N_COLUMNS and 0 <= target < N_COLUMNS):
        raise ValueError(f"Expected two columns below {N_COLUMNS}.")
    cdef Py_ssize_t sentence, i, begin, end, first, last
    cdef uint64_t stopped
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            begin, end = bounds[sentence], bounds[sentence + 1]
            first, last = begin, end - 1
            while first < end and not find(wanted, columns[first, source]):
                first += 1
            while last >= begin and not find(wanted, columns[last, source]):
                last -= 1
            stopped = end > begin and columns[end - 1, FLAGS] & TERMINAL != 0
            for i in range(begin, end):
                columns[i, target] = (first < i) + 2 * (last > i) + 4 * stopped


def mark_fronted(
    uint64_t[:, ::1] columns not None, const int32_t[::1] bounds not None,
    KeyIndex prepositions not None, KeyIndex nominal not None, KeyIndex finite not None,
):
    """Where only `nominal` tags lie between a sentence's opening preposition and a finite verb, the
    subject must begin among them. Their `fronted` column gets the preposition's word, plus their
    distance to the verb up to FARTHEST. Any other's gets 0."""
    check_columns(columns, bounds)
    cdef Py_ssize_t sentence, i, begin, end, verb
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            begin, end = bounds[sentence], bounds[sentence + 1]
            for i in range(begin, end):
                columns[i, FRONTED] = 0
            if begin == end or not find(prepositions, columns[begin, TAG]):
                continue
            verb = begin + 1
            while verb < end and find(nominal, columns[verb, TAG]):
                verb += 1
            if verb < end and find(finite, columns[verb, TAG]):
                for i in range(begin + 1, verb):
                    columns[i, FRONTED] = columns[begin, WORD] + min(verb - i, <Py_ssize_t>FARTHEST)


@cython.final
cdef class Profiles:
    """Word k of `words` has the profile numbers[k]: three columns, and its READINGS.

    A word is a verb if its usual tag is among `verbs`. One of the `helpers` stands for itself,
    and any other for that tag.
    """

    cdef KeyIndex words, verbs, helpers
    cdef const int32_t[::1] numbers
    cdef const uint64_t[:, ::1] profiles
    cdef const uint8_t[::1] readings

    def __cinit__(
        self, KeyIndex words not None, numbers, profiles, readings, KeyIndex verbs not None,
        KeyIndex helpers not None,
    ):
        self.words, self.verbs, self.helpers = words, verbs, helpers
        self.numbers, self.profiles, self.readings = numbers, profiles, readings
        if len(numbers) != words.size + 1 or numbers.min() < 0 or numbers.max() >= len(profiles):
            raise ValueError("a lexicon names a profile that it lacks")
        if profiles.shape[1] != 3 or len(readings) != len(profiles):
            raise ValueError("a lexicon's profiles must be triples of hashes, each with readings")

    def fill(self, uint64_t[:, ::1] columns not None, const int32_t[::1] bounds not None):
        """`agreeing` is 1 if the word can be a verb in the present tense for a noun just before
        it, plus 2 if an earlier word can, plus 4 if a later one can."""
        check_columns(columns, bounds)
        cdef Py_ssize_t sentence, i, column
        cdef uint64_t nearest, others
        cdef uint8_t previous, readings
        cdef int32_t number
        with nogil:
            for sentence in range(bounds.shape[0] - 1):
                nearest = others = previous = 0
                for i in range(bounds[sentence], bounds[sentence + 1]):
                    number = self.numbers[find(self.words, columns[i, WORD])]
                    for column in range(3):
                        columns[i, USUAL_TAG + column] = self.profiles[number, column]
                    readings = self.readings[number] if number else SINGULAR
                    columns[i, AGREEING] = others + (previous & NOUNS & readings >> 2 != 0)
                    others, previous = others | (columns[i, AGREEING] & 1) * 2, readings
                    columns[i, VERB_BEFORE] = nearest
                    nearest = self.as_verb(&columns[i, 0]) or nearest
                nearest = others = 0
                for i in range(bounds[sentence + 1] - 1, bounds[sentence] - 1, -1):
                    columns[i, AGREEING] += others
                    others |= (columns[i, AGREEING] & 1) * 4
                    columns[i, VERB_AFTER] = nearest
                    nearest = self.as_verb(&columns[i, 0]) or nearest

    cdef inline uint64_t as_verb(self, const uint64_t* columns) noexcept nogil:
        if not find(self.verbs, columns[USUAL_TAG]):
            return 0
        return columns[WORD] if find(self.helpers, columns[WORD]) else columns[USUAL_TAG]


@cython.final
cdef class LemmaCache:
    """The lemmas of recent pairs of a spelling and a tag. Only touched while holding the GIL."""

    cdef uint64_t[:, ::1] ids   # the pair's key, and its lemma's string id
    cdef list names

    def __cinit__(self):
        self.ids = numpy.zeros((1 << CACHE_BITS, 2), numpy.uint64)
        self.names = [None] * (1 << CACHE_BITS)

    def look_up(self, const uint64_t[:, ::1] columns not None, derive):
        """Each word's lemma id; and the ids and names of those that are not the word's own.

        `derive(orth, tag)` gives a lemma's id and name.
        """
        if columns.shape[1] != N_COLUMNS:
            raise ValueError(f"Expected {N_COLUMNS} columns; received {columns.shape[1]}.")
        result = numpy.empty((2, columns.shape[0]), numpy.uint64)
        cdef uint64_t[:, ::1] lemmas = result
        cdef uint64_t key, lemma
        cdef Py_ssize_t i, slot
        cdef list names = []
        for i in range(columns.shape[0]):
            key = pair_key(columns[i, ORTH], columns[i, TAG])
            # A pair has two slots, so that two common ones do not keep pushing each other out.
            slot = key >> (64 - CACHE_BITS)
            slot ^= self.ids[slot ^ 1, 0] == key
            if self.ids[slot, 0] != key:
                lemma, name = derive(columns[i, ORTH], columns[i, TAG])
                if self.ids[slot, 0]:
                    self.ids[slot ^ 1, 0] = self.ids[slot, 0]
                    self.ids[slot ^ 1, 1] = self.ids[slot, 1]
                    self.names[slot ^ 1] = self.names[slot]
                self.ids[slot, 0], self.ids[slot, 1], self.names[slot] = key, lemma, name
            lemmas[0, i] = self.ids[slot, 1]
            if lemmas[0, i] != columns[i, ORTH]:
                lemmas[1, len(names)] = lemmas[0, i]
                names.append(self.names[slot])
        return result[0], result[1, :len(names)], names


@cython.final
cdef class FeatureRules:
    """An entry's key is its tag's id plus its word's key, or plus `any_word`. Row 0 is for none."""

    cdef KeyIndex entries
    cdef uint64_t any_word
    cdef const int32_t[:, ::1] traits, choices

    def __cinit__(self, KeyIndex entries not None, uint64_t any_word, traits, choices):
        n_rows = entries.size + 1
        if traits.shape != (n_rows, N_TRAITS) or choices.shape != (n_rows, N_CHOICES):
            raise ValueError("Give each entry's traits and choices.")
        if not 0 <= traits.min() <= traits.max() < N_CHOICES:
            raise ValueError(f"A trait must be below {N_CHOICES}.")
        self.entries, self.any_word, self.traits, self.choices = entries, any_word, traits, choices

    cdef inline int32_t entry(self, const uint64_t* columns) noexcept nogil:
        cdef int32_t row = find(self.entries, columns[TAG] + columns[WORD])
        return row or find(self.entries, columns[TAG] + self.any_word)

    def choose(self, const uint64_t[:, ::1] columns not None, const int32_t[::1] bounds not None):
        """For each word, one of its entry's choices."""
        check_columns(columns, bounds)
        result = numpy.empty(columns.shape[0], numpy.int32)
        cdef int32_t[::1] found = result
        cdef Py_ssize_t sentence, i
        cdef int32_t governor, subject, is_subject, way
        cdef const int32_t* traits
        with nogil:
            for i in range(columns.shape[0]):
                found[i] = self.entry(&columns[i, 0])
            for sentence in range(bounds.shape[0] - 1):
                governor, subject = BOUNDARY, 0
                for i in range(bounds[sentence], bounds[sentence + 1]):
                    traits = &self.traits[found[i], 0]
                    is_subject = (
                        governor == BOUNDARY
                        or governor == AUXILIARY and traits[CHOSEN] == BY_CASE
                        or i + 1 < bounds[sentence + 1] and self.traits[found[i + 1], IS_FINITE] > 0
                    ) and not (governor == PREPOSITION and traits[CHOSEN] == BY_GOVERNOR)
                    way = governor if traits[CHOSEN] == BY_GOVERNOR else subject
                    way = is_subject if traits[CHOSEN] == BY_CASE else way
                    found[i] = self.choices[found[i], way]
                    governor = traits[GOVERNS] or governor
                    subject = traits[AGREEMENT] * is_subject or subject
        return result
