from libc.stdint cimport int32_t, uint16_t


cdef struct Chain:
    # Transition scores of shape (steps, histories, classes + 1, classes + 1): see chains.pyx.
    const double* transitions
    Py_ssize_t step       # the distance between two items' transitions; 0 if all share them
    Py_ssize_t n_histories
    Py_ssize_t n_classes


cdef void best_path(
    Chain chain, const float* scores, Py_ssize_t n_items,
    double* totals, uint16_t* origins, int32_t* classes,
) noexcept nogil
