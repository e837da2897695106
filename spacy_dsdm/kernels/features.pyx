"""Turns views in a window into feature keys."""

cimport cython
from libc.stdint cimport int32_t, uint64_t

from .common cimport longest_sequence, mix

import numpy

cdef enum:
    LONGEST_REACH = 16

MAX_OFFSET = LONGEST_REACH

cdef uint64_t MULTIPLIER = 0x9E3779B97F4A7C15ULL
cdef uint64_t BEFORE_START = 0xA0761D6478BD642FULL
cdef uint64_t AFTER_END = 0xE7037ED1A0B428DBULL


@cython.final
cdef class FeatureHasher:
    """Gives each item one key per template: a seed, and a list of (view column, offset) atoms."""

    cdef uint64_t[::1] seeds        # per template
    cdef int32_t[::1] atom_bounds   # template t owns atoms atom_bounds[t] to atom_bounds[t + 1]
    cdef int32_t[::1] columns       # per atom
    cdef int32_t[::1] offsets       # per atom
    cdef Py_ssize_t n_columns

    def __cinit__(self, list seeds not None, list templates not None):
        atoms = [atom for template in templates for atom in template]
        if not templates or len(seeds) != len(templates):
            raise ValueError("Give at least one template, and a seed for each.")
        if any(column < 0 or abs(offset) > LONGEST_REACH for column, offset in atoms):
            raise ValueError(f"Atoms need a column and an offset within ±{LONGEST_REACH}.")
        self.seeds = numpy.array(seeds, numpy.uint64)
        self.atom_bounds = numpy.cumsum([0, *map(len, templates)], dtype=numpy.int32)
        self.columns = numpy.array([atom[0] for atom in atoms], numpy.int32)
        self.offsets = numpy.array([atom[1] for atom in atoms], numpy.int32)
        self.n_columns = max([atom[0] + 1 for atom in atoms], default=0)

    def __call__(self, const uint64_t[:, ::1] views, const int32_t[::1] bounds):
        """Keys of shape (templates, items). Windows never reach into another sequence."""
        cdef Py_ssize_t n_items = views.shape[0], template, atom, i
        longest_sequence(bounds, n_items)
        if views.shape[1] < self.n_columns:
            raise ValueError(f"Expected {self.n_columns} views, received {views.shape[1]}.")
        result = numpy.empty((self.seeds.shape[0], n_items), numpy.uint64)
        cdef uint64_t[:, ::1] keys = result
        cdef uint64_t* row
        cdef uint64_t seed
        with nogil:
            for template in range(self.seeds.shape[0] if n_items else 0):
                row = &keys[template, 0]
                seed = self.seeds[template]
                for i in range(n_items):
                    row[i] = seed
                for atom in range(self.atom_bounds[template], self.atom_bounds[template + 1]):
                    absorb(
                        row, &views[0, self.columns[atom]], views.shape[1], self.offsets[atom],
                        &bounds[0], bounds.shape[0] - 1,
                    )
                for i in range(n_items):
                    row[i] = mix(row[i])
        return result


cdef inline void absorb(
    uint64_t* keys, const uint64_t* view, Py_ssize_t stride, Py_ssize_t offset,
    const int32_t* bounds, Py_ssize_t n_sequences,
) noexcept nogil:
    cdef Py_ssize_t sequence, i, begin, end, inner_begin, inner_end
    for sequence in range(n_sequences):
        begin, end = bounds[sequence], bounds[sequence + 1]
        inner_begin = min(end, max(begin, begin - offset))
        inner_end = max(inner_begin, min(end, end - offset))
        for i in range(begin, inner_begin):
            keys[i] = keys[i] * MULTIPLIER + BEFORE_START
        for i in range(inner_begin, inner_end):
            keys[i] = keys[i] * MULTIPLIER + view[(i + offset) * stride]
        for i in range(inner_end, end):
            keys[i] = keys[i] * MULTIPLIER + AFTER_END
