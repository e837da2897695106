cimport cython
from libc.stdint cimport int32_t, uint64_t

from .states cimport State

cdef enum:
    MOST_VERTICES = 4
    # A pattern's first and last words are at most this far apart.
    REACH = 40

cdef struct Pattern:
    int32_t size
    int32_t moved       # the vertex that gets a new head
    int32_t new_head
    # Vertices are in the order of their words. A condition of 0 holds for any word.
    int32_t heads[MOST_VERTICES]    # -1 for the top vertex
    int32_t actions[MOST_VERTICES]
    uint64_t words[MOST_VERTICES]
    uint64_t tags[MOST_VERTICES]


@cython.final
cdef class Rewriter:
    cdef Pattern* patterns
    cdef Py_ssize_t n_patterns

    cdef void apply(self, State* state, const uint64_t* words, int32_t attached) noexcept nogil
