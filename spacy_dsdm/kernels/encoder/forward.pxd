cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t


cdef extern from "encoder.h" nogil:
    enum:
        PANEL "DSDM_PANEL"
        IN_STEP "DSDM_IN_STEP"
        WINDOW "DSDM_WINDOW"
        DISTANCES "DSDM_DISTANCES"
        HEADS "DSDM_HEADS"

    ctypedef struct Matrix "dsdm_matrix":
        const int8_t* weights
        const int32_t* offsets
        const float* scales
        const float* biases
        int n_in, n_out

    ctypedef struct Kernels "dsdm_kernels":
        const char* name
        void embed(const int8_t*, const float*, int, const int32_t*, int, float*, uint8_t*) nogil
        void linear(const Matrix*, const uint8_t**, int, int, float*) nogil
        void lstm(
            const Matrix*, const Matrix*, const uint8_t*, const int32_t*, const int32_t*, int, int,
            float*, uint8_t*,
        ) nogil
        void arcs(const float*, int, int, int, float*, float*) nogil
        void labels(const float*, const float*, const float*, int, const float*, float*) nogil


cdef const Kernels* chosen_kernels() noexcept nogil


@cython.final
cdef class Linear:
    cdef Matrix matrix
    cdef object arrays          # own its memory
    cdef readonly Py_ssize_t n_outputs

    cdef void apply(
        self, const uint8_t* vectors, const int32_t* items, Py_ssize_t n_rows, float* out
    ) noexcept nogil
