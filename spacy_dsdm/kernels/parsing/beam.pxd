from libc.stdint cimport int32_t, uint16_t, uint64_t

from .arcs cimport ArcScores
from .rewriting cimport Rewriter
from .state_features cimport StateFeatures
from .states cimport State

cdef struct Choice:
    float score
    int32_t parent
    int32_t action

# Some of the keys, whose rows are to be summed.
cdef struct Sum:
    Py_ssize_t first, n_keys
    float* total


cdef class BeamSearch:
    cdef StateFeatures features
    cdef Rewriter rewriter
    cdef ArcScores context
    cdef bint labels_arcs       # whether the context labels each arc as it is made
    cdef Py_ssize_t width, n_actions, size
    cdef float beam_threshold   # a hypothesis that trails the best by more than this is dropped
    cdef float scale            # of the sums
    cdef State* states          # the `size` hypotheses, best first
    cdef State* spare           # where the next step's are built
    cdef State* extra           # three more, for a subclass's use
    cdef Choice* choices        # how each of the next step's comes about
    cdef int32_t* last_child    # per hypothesis: the last of the choices that extends it
    cdef uint64_t* words
    cdef uint64_t* keys
    cdef int32_t* rows
    cdef Sum* sums
    cdef Py_ssize_t n_sums, n_keys
    cdef float* scores          # (hypotheses, actions)
    # Per front of the buffer: the sum for that front, and those for a few tops of the stack.
    cdef float* shared
    cdef uint16_t* owners       # of those sums: 1 + the top, or 0 while one is free
    cdef void* blocks[16]
    cdef Py_ssize_t n_blocks

    cdef void* allocate(self, Py_ssize_t n_bytes) except NULL
    cdef void forget_sums(self, Py_ssize_t n_words) noexcept nogil
    cdef void ask(
        self, const uint64_t* values, Py_ssize_t begin, Py_ssize_t end, float* total
    ) noexcept nogil
    cdef void add_up(self) noexcept nogil
    cdef void score_states(self, const State* states, Py_ssize_t n_states) noexcept nogil
    cdef Py_ssize_t choose(self) noexcept nogil
    cdef int32_t take(self, State* state, int32_t action) noexcept nogil
    cdef void extend(self) noexcept nogil
