cimport cython
from libc.stdint cimport int8_t, int32_t, uint32_t, uint64_t


cdef struct Slot:
    uint32_t check  # the key's low half; its high bits chose the slot
    int32_t row     # 0 marks a free slot


@cython.final
cdef class KeyIndex:
    cdef uint64_t[::1] memory   # owns the slots
    cdef uint64_t[::1] stored   # stored[row] is the row's key
    cdef Slot* slots
    cdef uint64_t mask
    cdef int shift
    cdef Py_ssize_t size

    cdef int reserve(self, Py_ssize_t capacity) except -1
    cdef int32_t add(self, uint64_t key) noexcept nogil


cdef inline Slot* locate(KeyIndex index, uint64_t key) noexcept nogil:
    # The key's slot, or the free one where it belongs.
    cdef uint64_t position = key >> index.shift
    while index.slots[position].check != <uint32_t>key and index.slots[position].row:
        position = (position + 1) & index.mask
    return &index.slots[position]


@cython.final
cdef class Table:
    cdef readonly KeyIndex index
    cdef readonly Py_ssize_t n_classes
    cdef readonly float scale
    cdef object padded          # (rows + 1, stride): row 0 and the columns past n_classes are 0
    cdef const int8_t* cells
    cdef Py_ssize_t stride

    cdef void sum_rows(
        self, const int32_t* rows, Py_ssize_t n_rows, float* scores
    ) noexcept nogil
