cimport cython
from libc.stdint cimport int32_t

# The relations that both dependency schemes become. Saved weights depend on the numbers.
cdef enum:
    ROOT, SUBJECT, OBJECT, INDIRECT, PREDICATIVE, COMPLEMENT, OPEN, OBLIQUE, BARE, ADVERB
    ADVERBIAL, PARTICIPIAL, RELATIVE, AUXILIARY, PASSIVE, MARKER, CASE, PARTICLE, CONJUNCT
    CONJUNCTION, PUNCTUATION, DETERMINER, ADJECTIVE, COMPOUND, POSSESSOR, APPOSITION, EXPLETIVE
    DISCOURSE, ASIDE, OTHER
    # These do not outlast the conversion.
    COPULA, PREPOSITIONAL, NOMINAL
    N_RELATIONS

# Bits of what a word is.
cdef enum:
    IS_VERB = 1
    IS_ADJECTIVE = 2
    IS_ADVERB = 4
    IS_TO = 8
    IS_CLAUSAL_ADVERB = 16
    IS_THERE = 32
    IS_WH = 64
    OPENS = 128
    CLOSES = 256


@cython.final
cdef class Clauses:
    cdef Py_ssize_t n_words
    cdef const int32_t[::1] bounds
    cdef object table
    cdef int32_t* head
    cdef int32_t* relation
    cdef int32_t* kind
    cdef int32_t* first_child   # children are linked from left to right; -1 ends a list
    cdef int32_t* last_child
    cdef int32_t* next_sibling
    cdef int32_t* previous_sibling
    cdef int32_t* children      # a bit for each relation among them
    cdef int32_t* left          # the first and last words of its phrase, punctuation included
    cdef int32_t* right
    cdef int32_t* lifted        # whether its arc crossed others
    cdef int32_t* partner       # the other bracket or quotation mark of a pair, or -1
    cdef int32_t* next_solid    # the nearest word from here on that is not mere punctuation
    cdef int32_t* last_solid
    cdef int32_t* order         # the words, each after its head
    cdef int32_t* scratch

    cdef bint link(self) noexcept nogil
    cdef void lower_prepositions(self) noexcept nogil
    cdef void raise_copulas(self) noexcept nogil
    cdef bint joins_copula(self, int32_t child, int32_t word, int32_t copula) noexcept nogil
    cdef void settle_relations(self) noexcept nogil
    cdef void gather_phrases(self) noexcept nogil
    cdef void find_punctuation(self) noexcept nogil


cdef inline bint has(Clauses clauses, int32_t word, int32_t relation) noexcept nogil:
    return clauses.children[word] >> relation & 1


cdef inline bint trim(Clauses clauses, int32_t* first, int32_t* last) noexcept nogil:
    # Drops punctuation at the edges, but no half of a pair. False if nothing is left.
    if first[0] > last[0] or clauses.next_solid[first[0]] > last[0]:
        return False
    first[0], last[0] = clauses.next_solid[first[0]], clauses.last_solid[last[0]]
    cdef int32_t _
    for _ in range(3):
        if last[0] + 1 < clauses.n_words and first[0] <= clauses.partner[last[0] + 1] <= last[0]:
            last[0] += 1
    if first[0] and first[0] <= clauses.partner[first[0] - 1] <= last[0]:
        first[0] -= 1
    return True
