"""A table that stores only the cells that are not zero, as counts mostly are."""

cimport cython
from libc.stdint cimport int32_t, uint64_t

from .common cimport GOLDEN, mix
from .table cimport KeyIndex, find

import math

import numpy


def hash_rows(values):
    """One well-mixed key for each row of an integer array of any shape."""
    flat = values.reshape(len(values), math.prod(values.shape[1:]))
    cdef const uint64_t[:, ::1] rows = numpy.ascontiguousarray(flat, numpy.uint64)
    result = numpy.zeros(rows.shape[0], numpy.uint64)
    cdef uint64_t[::1] keys = result
    cdef Py_ssize_t i, column
    with nogil:
        for i in range(rows.shape[0]):
            for column in range(rows.shape[1]):
                keys[i] = mix(keys[i] + rows[i, column] + GOLDEN)
    return result


@cython.final
cdef class SparseTable:
    """Built from cells: a key, a column and a value each. Cells in the same place add up."""

    cdef readonly KeyIndex index
    cdef Py_ssize_t[::1] ends   # row r's cells run from ends[r - 1] to ends[r]
    cdef int32_t[::1] columns
    cdef double[::1] values
    cdef Py_ssize_t width

    def __cinit__(self, keys, columns, values, Py_ssize_t width):
        if not len(keys) == len(columns) == len(values):
            raise ValueError("Give a key, a column and a value for each cell.")
        if len(columns) and not 0 <= columns.min() <= columns.max() < width < 1 << 31:
            raise ValueError(f"Columns must be below {width}.")
        distinct, sizes = numpy.unique(keys, return_counts=True)
        order = numpy.argsort(keys, kind="stable")
        self.index = KeyIndex(distinct)
        self.ends = numpy.concatenate([[0], sizes.cumsum()]).astype(numpy.intp)
        self.columns = columns[order].astype(numpy.int32)
        self.values = values[order].astype(numpy.float64)
        self.width = width

    def rows(self, const uint64_t[:] keys):
        """Each key's row in full, of shape (keys, width)."""
        result = numpy.zeros((keys.shape[0], self.width))
        cdef double[:, ::1] dense = result
        cdef Py_ssize_t i, cell
        cdef int32_t row
        with nogil:
            for i in range(keys.shape[0]):
                row = find(self.index, keys[i])
                if row:
                    for cell in range(self.ends[row - 1], self.ends[row]):
                        dense[i, self.columns[cell]] += self.values[cell]
        return result
