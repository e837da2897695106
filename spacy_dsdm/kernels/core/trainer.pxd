from libc.stdint cimport int32_t, uint8_t, uint64_t

from .table cimport KeyIndex


cdef class GrowingTable:
    cdef readonly KeyIndex index
    cdef float[:, ::1] values    # (rows + 1, classes); row 0 stays 0
    cdef float[:, ::1] history   # what the learner remembers about each weight's updates
    cdef Py_ssize_t n_classes, max_rows
    cdef uint64_t random_state
    cdef readonly uint8_t min_count    # the updates that a new feature must ask for to get a row
    cdef uint8_t[::1] requests         # those updates so far, by a few bits of the feature's key

    cdef int make_workspace(self, Py_ssize_t longest) except -1
    cdef double step(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length,
        const int32_t* gold, const int32_t[:, ::1] rows, float[:, ::1] scores,
    ) noexcept nogil
    cdef int make_room(self, Py_ssize_t n_new) except -1
    cdef int evict(self) except -1
    cdef int32_t admit(self, uint64_t key) noexcept nogil
    cdef void find_rows(
        self, const uint64_t[:, ::1] keys, Py_ssize_t first, Py_ssize_t length, float dropout,
        int32_t[:, ::1] rows,
    ) noexcept nogil
    cdef void sum_rows(
        self, const int32_t[:, ::1] rows, Py_ssize_t length, float scale, float[:, ::1] scores
    ) noexcept nogil
