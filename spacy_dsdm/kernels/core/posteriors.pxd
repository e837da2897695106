cdef Py_ssize_t count_span_types(Py_ssize_t n_classes) except -1
cdef void softmax(float* scores, Py_ssize_t n_items, Py_ssize_t n_classes) noexcept nogil
cdef void span_marginals(
    float* scores, Py_ssize_t n_items, Py_ssize_t n_types, double* workspace
) noexcept nogil
