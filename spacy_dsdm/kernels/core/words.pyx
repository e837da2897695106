"""A word's feature columns: the several ways in which a model sees it, as hashes.

Saved weights depend on these definitions: add a column rather than changing one.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .common cimport mix

import unicodedata

import numpy

from .characters import clean_word

FEATURE_COLUMNS = (
    "orth", "traits", "word", "shape",
    "suffix1", "suffix2", "suffix3", "suffix4", "suffix5",
    "prefix1", "prefix2", "prefix3", "prefix4", "tail",
    "casing", "joint",
    "tag", "verbs", "usual_verbs", "usual_tag", "seen_tags", "listed_tags", "cues",
    "verb_before", "verb_after", "agreeing", "fronted",
)

cdef enum:
    LONGEST_SUFFIX = 5
    LONGEST_PREFIX = 4
    CACHE_BITS = 17

cdef dict PLAIN_CHARACTERS = str.maketrans({
    **dict.fromkeys("‘’‚‛′", "'"),
    **dict.fromkeys("“”„‟«»", '"'),
    **dict.fromkeys("‐‑‒–−", "-"),
    **dict.fromkeys("—―", "--"),
    **dict.fromkeys("\u00ad\u200b\u2060\ufeff", None),
})
cdef dict PLAIN_TOKENS = {
    "``": '"', "''": '"', "`": "'",
    "-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}",
}
cdef str TERMINALS = ".!?。؟।॥۔։።"
cdef frozenset CLOSERS = frozenset([*")]}”’」』）", "''", "-RRB-"])


cpdef str plain(str text):
    """The text with typographic and treebank spellings of punctuation made plain."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(PLAIN_CHARACTERS)
    return PLAIN_TOKENS.get(text, text)


cdef inline uint64_t absorb(uint64_t state, Py_UCS4 character) noexcept:
    if character in "0123456789":
        character = "0"
    return (state + <uint64_t>character + 1) * 0x100000001B3ULL


cdef uint64_t hash_text(str text) noexcept:
    cdef uint64_t state = 0
    cdef Py_UCS4 character
    for character in text:
        state = absorb(state, character)
    return mix(state)


cdef uint64_t hash_shape(str text) noexcept:
    cdef uint64_t state = 0
    cdef Py_UCS4 character, kind, previous = 0
    for character in text:
        if character.isupper():
            kind = "X"
        elif character.isalpha():
            kind = "x"
        elif character.isdigit():
            kind = "d"
        else:
            kind = character
        if kind != previous:
            state = absorb(state, kind)
        previous = kind
    return mix(state)


cdef uint64_t find_flags(str text, str word) except? 0:
    cdef uint64_t flags = <uint64_t>len(text) << LENGTH_SHIFT
    cdef Py_UCS4 first
    if not word or word.isspace():
        # A page ends wherever it is full, so its break is only that of a line.
        breaks = 1 if "\f" in text else len((text + " ").splitlines()) - 1
        return flags | SPACE | (LINE_BREAK if breaks else 0) | (BLANK_LINE if breaks > 1 else 0)
    first = word[0]
    if first.isalpha():
        flags |= STARTS_UPPER if first.isupper() else STARTS_LOWER if first.islower() else 0
        flags |= HAS_LOWER if word != word.upper() else 0
        flags |= ABBREVIATION if word.endswith(".") else 0
        return flags
    if first.isdigit():
        return flags | STARTS_DIGIT
    if word == ".":
        return flags | TERMINAL | FULL_STOP
    if not word.strip(TERMINALS):
        return flags | TERMINAL | (0 if word.strip(".") else ELLIPSIS)
    if text in CLOSERS:
        return flags | CLOSER
    if word in ('"', "'"):
        return flags | (0 if text in ("“", "‘", "``", "`") else QUOTE)
    if word in (",", ";"):
        return flags | COMMA
    if word == "-":
        return flags | HYPHEN | BULLET
    return flags | (BULLET if word in ("*", "•", "·", "‣", "◦") else 0)


cdef int extract_spelling(uint64_t orth, str text, find_text_flags, uint64_t* columns) except -1:
    cdef str word = plain(text)
    cdef str lower = word.lower()
    cdef Py_ssize_t i, length = len(lower)
    cdef uint64_t state = 0
    columns[ORTH] = orth
    columns[FLAGS] = find_flags(text, word)
    columns[TEXT_FLAGS] = 0 if columns[FLAGS] & SPACE else find_text_flags(word, lower)
    if (not text.isascii() or "`" in text) and clean_word(text) != text:
        columns[TEXT_FLAGS] |= UNCLEAN
    columns[WORD] = hash_text(lower)
    columns[SHAPE] = hash_shape(word)
    for i in range(LONGEST_SUFFIX):
        if i < length:
            state = absorb(state, lower[length - 1 - i])
        columns[SUFFIX + i] = mix(state)
    state = 0
    for i in range(LONGEST_PREFIX):
        if i < length:
            state = absorb(state, lower[i])
        columns[PREFIX + i] = mix(state)
    columns[TAIL] = hash_text(lower[lower.rfind("-", 0, length - 1) + 1:])
    return 0


def word_key(str text):
    """The `word` column of a text: lower case, plain punctuation, every digit alike."""
    return hash_text(plain(text).lower())


def shape_key(str text):
    """The `shape` column of a text."""
    return hash_shape(plain(text))


def find_unclean(const uint64_t[:, ::1] columns not None):
    """The rows of the tokens that `clean_word` changes."""
    cdef Py_ssize_t i
    if columns.shape[1] != N_COLUMNS:
        raise ValueError(f"Expected {N_COLUMNS} columns.")
    return [i for i in range(columns.shape[0]) if columns[i, TEXT_FLAGS] & UNCLEAN]


@cython.final
cdef class WordFeatures:
    """For one language, whose lists `find_text_flags` has."""

    cdef object find_text_flags
    # One row per recent word, so memory stays flat. A spaCy string id is a hash of the text, so a
    # row stays true across vocabularies and memory zones. Only touched while holding the GIL.
    cdef uint64_t[:, ::1] cache

    def __cinit__(self, find_text_flags):
        self.find_text_flags = find_text_flags
        self.cache = numpy.zeros((1 << CACHE_BITS, N_SPELLING_COLUMNS + 1), numpy.uint64)

    def extract(self, const uint64_t[:] orths not None, strings, const uint64_t[:] tags=None):
        """A row of columns for each string id; `strings[id]` gives its text. The rest are 0."""
        if tags is not None and tags.shape[0] != orths.shape[0]:
            raise ValueError("Give a tag for each word.")
        result = numpy.zeros((orths.shape[0], N_COLUMNS), numpy.uint64)
        cdef uint64_t[:, ::1] columns = result
        cdef uint64_t orth
        cdef uint64_t* row
        cdef uint64_t* cached
        cdef Py_ssize_t i
        for i in range(orths.shape[0]):
            orth = orths[i]
            row = &columns[i, 0]
            row[TAG] = 0 if tags is None else tags[i]
            cached = &self.cache[mix(orth) >> (64 - CACHE_BITS), 0]
            if orth and cached[ORTH] == orth:
                memcpy(row, cached, N_SPELLING_COLUMNS * sizeof(uint64_t))
                row[TEXT_FLAGS] = cached[N_SPELLING_COLUMNS]
            else:
                extract_spelling(orth, strings[orth], self.find_text_flags, row)
                memcpy(cached, row, N_SPELLING_COLUMNS * sizeof(uint64_t))
                cached[N_SPELLING_COLUMNS] = row[TEXT_FLAGS]
        return result
