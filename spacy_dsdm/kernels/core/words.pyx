"""The several ways in which a model sees one word, as hashes.

Saved weights depend on these definitions: add a view rather than changing one.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .common cimport mix

import unicodedata

import numpy

from .cues import find_cues

VIEWS = (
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
# Words that often open a sentence.
cdef frozenset OPENERS = frozenset(
    "the this that these those there he she it we they you his her its our their my but and "
    "however in if when what".split()
)

# One row per recent word, so memory stays flat. A spaCy string id is a hash of the text, so a row
# stays true across vocabularies and memory zones. Only touched while holding the GIL.
cdef uint64_t[:, ::1] cache = numpy.zeros((1 << CACHE_BITS, N_SPELLING_VIEWS + 1), numpy.uint64)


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


cdef uint64_t find_traits(str text, str word, str lower) except? 0:
    cdef uint64_t traits = <uint64_t>len(text) << LENGTH_SHIFT
    cdef Py_UCS4 first
    if not word or word.isspace():
        breaks = len((text + " ").splitlines()) - 1
        return traits | SPACE | (LINE_BREAK if breaks else 0) | (BLANK_LINE if breaks > 1 else 0)
    first = word[0]
    if first.isalpha():
        traits |= STARTS_UPPER if first.isupper() else STARTS_LOWER if first.islower() else 0
        traits |= HAS_LOWER if word != word.upper() else 0
        traits |= ABBREVIATION if word.endswith(".") else 0
        return traits | (OPENER if lower in OPENERS else 0)
    if first.isdigit():
        return traits | STARTS_DIGIT
    if word == ".":
        return traits | TERMINAL | FULL_STOP
    if not word.strip(TERMINALS):
        return traits | TERMINAL | (0 if word.strip(".") else ELLIPSIS)
    if text in CLOSERS:
        return traits | CLOSER
    if word in ('"', "'"):
        return traits | (0 if text in ("“", "‘", "``", "`") else QUOTE)
    if word in (",", ";"):
        return traits | COMMA
    if word == "-":
        return traits | HYPHEN | BULLET
    return traits | (BULLET if word in ("*", "•", "·", "‣", "◦") else 0)


cdef int describe_spelling(uint64_t orth, str text, uint64_t* views) except -1:
    cdef str word = plain(text)
    cdef str lower = word.lower()
    cdef Py_ssize_t i, length = len(lower)
    cdef uint64_t state = 0
    views[ORTH] = orth
    views[TRAITS] = find_traits(text, word, lower)
    views[CUES] = 0 if views[TRAITS] & SPACE else find_cues(word, lower)
    views[WORD] = hash_text(lower)
    views[SHAPE] = hash_shape(word)
    for i in range(LONGEST_SUFFIX):
        if i < length:
            state = absorb(state, lower[length - 1 - i])
        views[SUFFIX + i] = mix(state)
    state = 0
    for i in range(LONGEST_PREFIX):
        if i < length:
            state = absorb(state, lower[i])
        views[PREFIX + i] = mix(state)
    views[TAIL] = hash_text(lower[lower.rfind("-", 0, length - 1) + 1:])
    return 0


def word_key(str text):
    """The `word` view of a text: lower case, plain punctuation, every digit alike."""
    return hash_text(plain(text).lower())


@cython.boundscheck(True)
def describe(const uint64_t[:] orths, strings, const uint64_t[:] tags=None):
    """A row of views for each string id; `strings[id]` gives its text. Unknown views are 0."""
    result = numpy.zeros((orths.shape[0], N_VIEWS), numpy.uint64)
    cdef uint64_t[:, ::1] views = result
    cdef uint64_t orth
    cdef uint64_t* row
    cdef uint64_t* cached
    cdef Py_ssize_t i
    for i in range(orths.shape[0]):
        orth = orths[i]
        row = &views[i, 0]
        row[TAG] = 0 if tags is None else tags[i]
        cached = &cache[mix(orth) >> (64 - CACHE_BITS), 0]
        if orth and cached[ORTH] == orth:
            memcpy(row, cached, N_SPELLING_VIEWS * sizeof(uint64_t))
            row[CUES] = cached[N_SPELLING_VIEWS]
        else:
            describe_spelling(orth, strings[orth], row)
            memcpy(cached, row, N_SPELLING_VIEWS * sizeof(uint64_t))
            cached[N_SPELLING_VIEWS] = row[CUES]
    return result
