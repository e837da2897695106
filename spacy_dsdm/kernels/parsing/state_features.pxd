cimport cython
from libc.stdint cimport int32_t, uint64_t

from .states cimport Node, State

cdef enum:
    # A word's columns, as the parser is given them.
    WORD = 0
    TAG = 1
    N_WORD_COLUMNS = 6
    MOST_ATOMS = 256


@cython.final
cdef class StateFeatures:
    cdef int32_t[:, ::1] atoms   # per distinct atom: its place and its field
    cdef int32_t[:, ::1] parts   # per template: its atoms, padded with one that is always 0
    cdef uint64_t[::1] seeds
    cdef readonly Py_ssize_t n_templates
    # The first templates need only the buffer's front, and the next also the stack's top.
    cdef Py_ssize_t front_end, pair_end

    cdef void read_atoms(
        self, const State* state, const uint64_t* words, uint64_t* values
    ) noexcept nogil
    cdef void hash_atoms(
        self, const uint64_t* values, Py_ssize_t begin, Py_ssize_t end, uint64_t* keys
    ) noexcept nogil


cdef void mix_words(const uint64_t* columns, Py_ssize_t n_words, uint64_t* words) noexcept nogil
cdef Py_ssize_t check_words(const uint64_t[:, ::1] columns, const int32_t[::1] bounds) except -1
cdef int check_arcs(
    const int32_t[::1] bounds, const int32_t[::1] heads, const int32_t[::1] actions
) except -1
