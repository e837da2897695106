cimport cython
from libc.stdint cimport int32_t, uint8_t

from ..encoder.forward cimport Linear
from .states cimport State


@cython.final
cdef class ArcHead:
    cdef Linear ends
    cdef const float[:, ::1] sides
    cdef const float[:, ::1] labels
    cdef const int32_t[:, ::1] actions
    cdef Py_ssize_t arc_size, label_size, n_labels
    cdef float weight


@cython.final
cdef class ArcScores:
    cdef ArcHead head
    cdef const uint8_t[:, ::1] vectors
    cdef float[::1] memory
    cdef float* ends            # (words, the head's outputs)
    cdef float* keys
    cdef float* probabilities   # (words, stride): of each word's having each head
    cdef Py_ssize_t n_words, stride

    cdef void read(self, Py_ssize_t first, Py_ssize_t n_words) noexcept nogil
    cdef void weigh_arcs(self) noexcept nogil
    cdef void add_scores(self, const State* state, float* scores) noexcept nogil
    cdef void score_labels(self, int32_t word, int32_t head, float* scores) noexcept nogil
    cdef int32_t with_label(self, const State* state, int32_t action) noexcept nogil
    cdef void label_tree(self, const int32_t* heads, int32_t first, float* out) noexcept nogil
