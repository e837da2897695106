from libc.stdint cimport int32_t, uint16_t, uint64_t

from .rewriting cimport Rewriter
from .state_features cimport StateFeatures
from .states cimport State

cdef struct Choice:
    float score
    int32_t parent
    int32_t action


cdef class Beam:
    cdef StateFeatures features
    cdef Rewriter rewriter
    cdef Py_ssize_t width, n_actions, size
    cdef State* states          # the `size` hypotheses, best first
    cdef State* spare           # where the next step's are built
    cdef State* extra           # three more, for a subclass's use
    cdef Choice* choices        # how each of the next step's comes about
    cdef uint64_t* words
    cdef uint64_t* keys
    cdef float* scores          # (hypotheses, actions)
    cdef list memory

    cdef void* allocate(self, Py_ssize_t n_bytes) except NULL
    cdef void score_keys(self, Py_ssize_t n_states) noexcept nogil
    cdef void score_states(self, const State* states, Py_ssize_t n_states) noexcept nogil
    cdef void extend(self) noexcept nogil
