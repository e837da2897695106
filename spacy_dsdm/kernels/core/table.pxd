cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t


cdef struct Slot:
    # The key's low 31 bits (its high bits chose its home slot), above one bit that is set once a
    # key whose home this is has had to go elsewhere.
    uint32_t check
    int32_t row     # 0 means a free slot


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


cdef inline int32_t probe(KeyIndex index, uint64_t key) noexcept nogil:
    cdef uint64_t position = key >> index.shift
    while (index.slots[position].check ^ <uint32_t>(key << 1)) > 1 and index.slots[position].row:
        position = (position + 1) & index.mask
    return index.slots[position].row


cdef inline int32_t find(KeyIndex index, uint64_t key) noexcept nogil:
    # The key's row, or 0. Whether a feature is present is unpredictable, so the only branch is
    # for the rare keys that their home slot does not settle.
    cdef Slot home = index.slots[key >> index.shift]
    cdef uint32_t differs = (home.check ^ <uint32_t>(key << 1)) > 1
    if differs & home.check:
        return probe(index, key)
    return home.row & <int32_t>(differs - 1)


@cython.final
cdef class Table:
    cdef readonly KeyIndex index
    cdef readonly Py_ssize_t n_classes
    cdef readonly float scale
    cdef object padded          # (rows + 1, stride): row 0 and columns past n_classes weigh nothing
    cdef const uint8_t* cells
    cdef Py_ssize_t stride
    cdef Py_ssize_t width       # the cells of a row that are summed at once

    cdef void find_rows(self, const uint64_t* keys, Py_ssize_t n_keys, int32_t* rows) noexcept nogil
    cdef void sum_rows(
        self, const int32_t* rows, Py_ssize_t n_rows, float scale, float* scores
    ) noexcept nogil
    cdef void score_items(
        self, const uint64_t* keys, Py_ssize_t n_features, Py_ssize_t n_items, float* scores
    ) noexcept nogil
