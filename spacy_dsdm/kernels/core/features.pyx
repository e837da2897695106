"""Turns views in a window into feature keys."""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc

from .common cimport GOLDEN, longest_sequence, mix
from .table cimport Table

import numpy

from .table import MAX_FEATURES

cdef enum:
    LONGEST_REACH = 16
    # Items hashed at a time, so that their atoms stay in the fastest cache.
    STRETCH = 64
    WINDOW = STRETCH + 2 * LONGEST_REACH

MAX_OFFSET = LONGEST_REACH

cdef uint64_t BEFORE_START = 0xA0761D6478BD642FULL
cdef uint64_t AFTER_END = 0xE7037ED1A0B428DBULL


@cython.final
cdef class FeatureHasher:
    """Gives each item one key per template: a seed, and a list of (view column, offset) atoms.

    From the seed, each atom makes key * 33 + mix(value + GOLDEN). Saved weights depend on this.
    """

    cdef uint64_t[::1] seeds        # per template
    cdef int32_t[::1] part_bounds   # template t's parts run from part_bounds[t] to [t + 1]
    cdef int32_t[::1] parts         # per part: its atom
    cdef int32_t[:, ::1] atoms      # per distinct atom: its places in `columns` and `offsets`
    cdef int32_t[::1] columns       # the distinct view columns
    cdef int32_t[::1] offsets       # the distinct offsets
    cdef Py_ssize_t n_columns, reach

    def __cinit__(self, list seeds not None, list templates not None):
        if not templates or len(seeds) != len(templates):
            raise ValueError("Give at least one template, and a seed for each.")
        parts = [atom for template in templates for atom in template]
        atoms = sorted(set(parts))
        columns, offsets = [sorted({atom[i] for atom in atoms}) for i in range(2)]
        self.n_columns = max(columns, default=-1) + 1
        self.reach = max([max(offset, -offset) for offset in offsets], default=0)
        if min(columns, default=0) < 0 or self.reach > LONGEST_REACH:
            raise ValueError(f"Atoms need a column and an offset within ±{LONGEST_REACH}.")
        places = [(columns.index(column), offsets.index(offset)) for column, offset in atoms]
        self.seeds = numpy.array(seeds, numpy.uint64)
        self.part_bounds = numpy.cumsum([0, *map(len, templates)], dtype=numpy.int32)
        self.parts = numpy.array([atoms.index(part) for part in parts], numpy.int32)
        self.atoms = numpy.array(places, numpy.int32).reshape(-1, 2)
        self.columns = numpy.array(columns, numpy.int32)
        self.offsets = numpy.array(offsets, numpy.int32)

    def __call__(self, const uint64_t[:, ::1] views, const int32_t[::1] bounds):
        """Keys of shape (templates, items). Windows never reach into another sequence."""
        result = numpy.empty((self.seeds.shape[0], views.shape[0]), numpy.uint64)
        cdef uint64_t[:, ::1] keys = result
        self.run(views, bounds, &keys[0, 0], None, NULL)
        return result

    def score(self, Table table not None, const uint64_t[:, ::1] views, const int32_t[::1] bounds):
        """As `table.score` of the keys, which never leave the processor's cache."""
        if self.seeds.shape[0] > MAX_FEATURES:
            raise ValueError(f"At most {MAX_FEATURES} features an item.")
        result = numpy.empty((views.shape[0], table.n_classes), numpy.float32)
        cdef float[:, ::1] scores = result
        self.run(views, bounds, NULL, table, &scores[0, 0])
        return result

    cdef int run(
        self, const uint64_t[:, ::1] views, const int32_t[::1] bounds, uint64_t* keys, Table table,
        float* scores,
    ) except -1:
        cdef Py_ssize_t n_items = views.shape[0], first = 0, sequence = 0, count
        longest_sequence(bounds, n_items)
        if views.shape[1] < self.n_columns:
            raise ValueError(f"Expected {self.n_columns} views, received {views.shape[1]}.")
        cdef uint8_t sources[(2 * LONGEST_REACH + 1) * STRETCH]
        cdef Py_ssize_t n_mixed = self.columns.shape[0] * (WINDOW + 2)
        cdef Py_ssize_t n_values = self.atoms.shape[0] * STRETCH, n_keys = self.seeds.shape[0]
        cdef uint64_t* mixed = <uint64_t*>malloc(
            (n_mixed + n_values + n_keys * STRETCH) * sizeof(uint64_t)
        )
        if mixed == NULL:
            raise MemoryError
        cdef uint64_t* values = mixed + n_mixed
        with nogil:
            while first < n_items:
                count = min(<Py_ssize_t>STRETCH, n_items - first)
                self.mix_views(views, first, count, mixed)
                sequence = self.find_sources(&bounds[0], sequence, first, count, sources)
                self.gather_atoms(mixed, sources, count, values)
                if table is None:
                    self.combine(values, count, keys + first, n_items)
                else:
                    self.combine(values, count, values + n_values, count)
                    table.score_items(
                        values + n_values, n_keys, count, scores + first * table.n_classes
                    )
                first += count
        free(mixed)
        return 0

    cdef void mix_views(
        self, const uint64_t[:, ::1] views, Py_ssize_t first, Py_ssize_t count, uint64_t* mixed
    ) noexcept nogil:
        # For each column: the window of items around the stretch, then the two boundary values.
        cdef Py_ssize_t begin = max(0, first - self.reach), place, i
        cdef Py_ssize_t end = min(views.shape[0], first + count + self.reach)
        cdef Py_ssize_t stride = views.shape[1]
        cdef const uint64_t* view
        for place in range(self.columns.shape[0]):
            view = &views[0, self.columns[place]]
            for i in range(begin, end):
                mixed[LONGEST_REACH + i - first] = mix(view[i * stride] + GOLDEN)
            mixed[WINDOW], mixed[WINDOW + 1] = BEFORE_START, AFTER_END
            mixed += WINDOW + 2

    cdef Py_ssize_t find_sources(
        self, const int32_t* bounds, Py_ssize_t sequence, Py_ssize_t first, Py_ssize_t count,
        uint8_t* sources,
    ) noexcept nogil:
        # For each offset and item: where in the window its neighbour is. Returns the last sequence.
        cdef int32_t before[STRETCH]
        cdef int32_t after[STRETCH]
        cdef int32_t i, offset
        cdef Py_ssize_t place
        for i in range(count):
            while bounds[sequence + 1] <= first + i:
                sequence += 1
            before[i] = first + i - bounds[sequence]
            after[i] = bounds[sequence + 1] - 1 - first - i
        for place in range(self.offsets.shape[0]):
            offset = self.offsets[place]
            for i in range(<int32_t>count):
                sources[place * STRETCH + i] = (
                    WINDOW if -offset > before[i]
                    else WINDOW + 1 if offset > after[i]
                    else LONGEST_REACH + i + offset
                )
        return sequence

    cdef void gather_atoms(
        self, const uint64_t* mixed, const uint8_t* sources, Py_ssize_t count, uint64_t* values
    ) noexcept nogil:
        cdef const uint64_t* window
        cdef const uint8_t* source
        cdef Py_ssize_t atom, i
        for atom in range(self.atoms.shape[0]):
            window = mixed + self.atoms[atom, 0] * (WINDOW + 2)
            source = sources + self.atoms[atom, 1] * STRETCH
            for i in range(count):
                values[atom * STRETCH + i] = window[source[i]]

    cdef void combine(
        self, const uint64_t* values, Py_ssize_t count, uint64_t* keys, Py_ssize_t stride
    ) noexcept nogil:
        cdef const uint64_t* value
        cdef Py_ssize_t template, part, i
        cdef uint64_t seed
        for template in range(self.seeds.shape[0]):
            seed = self.seeds[template]
            for i in range(count):
                keys[i] = seed
            for part in range(self.part_bounds[template], self.part_bounds[template + 1]):
                value = values + self.parts[part] * STRETCH
                for i in range(count):
                    keys[i] = (keys[i] << 5) + keys[i] + value[i]
            keys += stride
