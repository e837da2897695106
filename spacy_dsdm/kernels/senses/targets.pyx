"""Finds an inventory's entries in a text: single words, multiword lemmas and phrasal verbs.

Saved inventories depend on how the keys are made.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport GOLDEN, longest_sequence, mix
from ..core.table cimport KeyIndex, find
from ..core.words cimport JOINT, N_COLUMNS, ORTH, TAG
from .words cimport ADJECTIVE, ADVERB, AUXILIARY, HYPHEN, NOUN, OTHER, PARTICLE, PROPER, VERB

import re

import numpy

from ..core.words import plain

cdef enum:
    # In place of a part of speech, this says that a longer entry begins with the key's words.
    GOES_ON = 5
    NONE = -1
    MOST_READINGS = 8
    LONGEST_ENTRY = 16
    PARTICLE_REACH = 4
    CACHE_BITS = 16

WORD_FLAGS = {"hyphen": HYPHEN, "particle": PARTICLE, "auxiliary": AUXILIARY, "proper": PROPER}
cdef object PIECE = re.compile(r"'?[^\s_'-]+|'")

# String ids and their keys; see the cache in words.pyx.
cdef uint64_t[:, ::1] cache = numpy.zeros((1 << CACHE_BITS, 2), numpy.uint64)


cpdef inline uint64_t join(uint64_t key, uint64_t following) noexcept nogil:
    return mix(key * 33 + following + GOLDEN)


cdef list piece_keys(str text):
    # The keys of the text's first piece, its first two, and so on.
    cdef uint64_t key = 0, state
    cdef Py_UCS4 character
    cdef str lower = plain(text).lower(), piece
    cdef list keys = []
    for piece in [lower] if lower.isalnum() else PIECE.findall(lower) or [lower]:
        state = 0
        for character in piece:
            state = (state + <uint64_t>character + 1) * 0x100000001B3ULL
        key = join(key, mix(state)) if keys else mix(state)
        keys.append(key)
    return keys


def spelling_key(str text):
    """The same in any case, and whether spaces, hyphens or underscores join the words."""
    return piece_keys(text).pop()


def beginning_keys(str text):
    """The keys that must be listed for the text to be found across several tokens."""
    keys = piece_keys(text)
    return [join(key, GOES_ON) for key in keys[:len(keys) - 1]]


cdef uint64_t cached_key(uint64_t string_id, string) except? 0:
    cdef uint64_t slot = mix(string_id) >> (64 - CACHE_BITS), key
    if string_id and cache[slot, 0] != string_id:
        key = spelling_key(string(string_id))
        cache[slot, 0], cache[slot, 1] = string_id, key
    return cache[slot, 1] if string_id else 0


def read_words(
    const uint64_t[:, ::1] columns not None, const uint64_t[:] pos not None,
    const uint64_t[:] lemmas not None, const uint8_t[:, ::1] meanings not None,
    uint64_t particle_tag, string,
):
    """Rows of the spelling keys of forms and lemmas; and rows of parts of speech and flags.

    `meanings[pos]` are a part and flags; the last is for any other. `string(id)` gives a text.
    """
    cdef Py_ssize_t n = columns.shape[0], i, row
    if columns.shape[1] != N_COLUMNS or not pos.shape[0] == lemmas.shape[0] == n:
        raise ValueError(f"Expected columns, a part of speech and a lemma for each of {n} words.")
    if meanings.shape[0] == 0 or meanings.shape[1] != 2:
        raise ValueError("A part of speech must mean a part and flags.")
    result = numpy.empty((2, n), numpy.uint64), numpy.empty((2, n), numpy.uint8)
    cdef uint64_t[:, ::1] keys = result[0]
    cdef uint8_t[:, ::1] kinds = result[1]
    for i in range(n):
        keys[0, i] = cached_key(columns[i, ORTH], string)
        keys[1, i] = cached_key(lemmas[i], string) or keys[0, i]
        row = min(pos[i], <uint64_t>meanings.shape[0] - 1)
        kinds[0, i], kinds[1, i] = meanings[row, 0], meanings[row, 1]
        kinds[1, i] |= HYPHEN * (columns[i, JOINT] != 0)
        kinds[1, i] |= PARTICLE * (columns[i, TAG] == particle_tag)
    return result


cdef struct Text:
    const uint64_t* forms
    const uint64_t* lemmas
    const uint8_t* parts
    const uint8_t* flags


@cython.final
cdef class TargetFinder:
    """`keys` lists the entries, then other spellings of the entries in `aliases`, then beginnings.

    The key of an entry or alias is its spelling's, joined with its part of speech. Without
    `by_part`, that is always NOUN, and words' parts of speech are ignored. A `literal` entry has
    several words that seldom mean it.
    """

    cdef readonly KeyIndex index
    cdef const int32_t[::1] aliases
    cdef const uint8_t[::1] literal
    cdef Py_ssize_t n_entries
    cdef bint by_part

    def __cinit__(
        self, keys, const int32_t[::1] aliases not None, const uint8_t[::1] literal not None,
        bint by_part,
    ):
        self.index, self.n_entries = KeyIndex(keys), literal.shape[0]
        if len(keys) < self.n_entries + aliases.shape[0]:
            raise ValueError("Every entry and alias needs a key.")
        if aliases.shape[0] and not 0 <= numpy.min(aliases) <= numpy.max(aliases) < self.n_entries:
            raise ValueError(f"An alias must name one of the {self.n_entries} entries.")
        self.aliases, self.literal, self.by_part = aliases, literal, by_part

    cdef inline int32_t entry(self, uint64_t key, uint8_t part) noexcept nogil:
        cdef Py_ssize_t row = find(self.index, join(key, part)) - 1
        if row < self.n_entries:
            return <int32_t>row
        row -= self.n_entries
        return self.aliases[row] if row < self.aliases.shape[0] else NONE

    cdef int32_t single(self, Text text, Py_ssize_t i) noexcept nogil:
        cdef uint8_t part = text.parts[i] if self.by_part else NOUN
        if part >= OTHER:
            return NONE
        # A user's target is known by the forms seen, whatever lemma a tagger gives them.
        cdef int32_t found = self.entry((text.lemmas if self.by_part else text.forms)[i], part)
        if found == NONE and text.lemmas[i] != text.forms[i]:
            return self.entry((text.forms if self.by_part else text.lemmas)[i], part)
        return found

    cdef int32_t suited(
        self, Text text, uint64_t key, Py_ssize_t first, Py_ssize_t last, bint is_inflected
    ) noexcept nogil:
        # The entry with this key whose part of speech the words can have.
        if not self.by_part:
            return self.entry(key, NOUN)
        cdef uint8_t opening = text.parts[first], closing = text.parts[last]
        cdef bint is_joined = text.flags[last - 1] & HYPHEN
        cdef bint is_verb = opening == VERB and not text.flags[first] & AUXILIARY
        cdef int32_t found = self.entry(key, VERB) if is_verb else NONE
        if found == NONE and (closing == NOUN or opening == NOUN and closing == ADJECTIVE):
            found = NONE if is_verb and is_inflected else self.entry(key, NOUN)
        if found == NONE and not is_inflected:
            if is_joined or closing == ADJECTIVE:
                found = self.entry(key, ADJECTIVE)
            if found == NONE:
                found = self.entry(key, ADVERB)
            if found == NONE and not is_verb:
                found = self.entry(key, ADJECTIVE)
            if found == NONE and is_joined:
                found = self.entry(key, NOUN)
        if found != NONE and self.literal[found]:
            if not (is_joined or is_verb and last == first + 1 and text.flags[last] & PARTICLE):
                return NONE
        return found

    cdef int32_t longest(
        self, Text text, Py_ssize_t first, Py_ssize_t end, Py_ssize_t* last
    ) noexcept nogil:
        # A reading takes each word so far by its form or by its lemma.
        cdef uint64_t readings[2][MOST_READINGS]
        cdef bint inflected[2][MOST_READINGS]
        cdef Py_ssize_t count = 1, n_next, i, j, way, now = 0
        cdef int32_t best = NONE, found
        cdef uint64_t key
        cdef bint is_inflected
        readings[0][0], inflected[0][0] = 0, False
        for i in range(first, min(end, first + LONGEST_ENTRY)):
            if i > first and text.flags[i] & HYPHEN:
                continue
            n_next = 0
            for j in range(count):
                for way in range(2 if self.can_inflect(text, i, first) else 1):
                    key = text.lemmas[i] if way else text.forms[i]
                    is_inflected = inflected[now][j] or way and text.parts[i] == VERB
                    if i > first:
                        key = join(readings[now][j], key)
                        found = self.suited(text, key, first, i, is_inflected)
                        if found != NONE and last[0] < i:
                            best, last[0] = found, i
                    if n_next < MOST_READINGS and find(self.index, join(key, GOES_ON)):
                        readings[1 - now][n_next], inflected[1 - now][n_next] = key, is_inflected
                        n_next += 1
            count, now = n_next, 1 - now
            if not count:
                break
        return best

    cdef inline bint can_inflect(self, Text text, Py_ssize_t i, Py_ssize_t first) noexcept nogil:
        return text.lemmas[i] != text.forms[i] and (
            not self.by_part or text.parts[i] == NOUN or i == first and text.parts[i] == VERB
        )

    cdef int32_t separated(self, Text text, Py_ssize_t verb, Py_ssize_t end) noexcept nogil:
        # A phrasal verb with its object inside: "gave it up".
        cdef Py_ssize_t i
        for i in range(verb + 1, min(end, verb + 1 + PARTICLE_REACH)):
            if text.flags[i] & PARTICLE:
                return self.entry(join(text.lemmas[verb], text.forms[i]), VERB)
            if text.parts[i] == VERB:
                break
        return NONE

    def __call__(
        self, const uint64_t[::1] forms, const uint64_t[::1] lemmas, const uint8_t[::1] parts,
        const uint8_t[::1] flags, const int32_t[::1] bounds, bint multiword,
    ):
        """Cuts the words into expressions. Rows: each one's first word, last word, and entry or -1.

        From left to right, the longest entry wins. None crosses the `bounds` of a sentence.
        """
        cdef Py_ssize_t n_words = forms.shape[0], count = 0, sentence, first, last, end
        if not lemmas.shape[0] == parts.shape[0] == flags.shape[0] == n_words:
            raise ValueError(f"Expected a lemma, a part and flags for each of {n_words} words.")
        longest_sequence(bounds, n_words)
        result = numpy.empty((3, n_words), numpy.int32)
        cdef int32_t[:, ::1] expressions = result
        cdef Text text = Text(&forms[0], &lemmas[0], &parts[0], &flags[0])
        cdef int32_t found
        with nogil:
            for sentence in range(bounds.shape[0] - 1):
                first, end = bounds[sentence], bounds[sentence + 1]
                while first < end:
                    found, last = NONE, first
                    if multiword:
                        found = self.longest(text, first, end, &last)
                        if found == NONE and self.by_part and parts[first] == VERB:
                            if not flags[first] & AUXILIARY:
                                found = self.separated(text, first, end)
                    if found == NONE:
                        found = self.single(text, first)
                    expressions[0, count], expressions[1, count] = first, last
                    expressions[2, count] = found
                    first, count = last + 1, count + 1
        return result[:, :count]
