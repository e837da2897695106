"""Turns columns in a window into feature keys."""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc

from .common cimport GOLDEN, best_class, longest_sequence, mix, pair_key, prefetch
from .table cimport KeyIndex, Table, find
from .words cimport N_COLUMNS, ORTH, TAG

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
    """Gives each item one key per template: a seed, and a list of (column, offset) atoms.

    From the seed, each atom makes key * 33 + mix(value + GOLDEN). Saved weights depend on this.
    """

    cdef uint64_t[::1] seeds        # per template
    cdef int32_t[::1] part_bounds   # template t's parts run from part_bounds[t] to [t + 1]
    cdef int32_t[::1] parts         # per part: its atom
    cdef int32_t[:, ::1] atoms      # per distinct atom: its places in `used` and `offsets`
    cdef int32_t[::1] used          # the distinct columns
    cdef int32_t[::1] offsets       # the distinct offsets
    cdef Py_ssize_t n_columns, reach

    def __cinit__(self, list seeds not None, list templates not None):
        if not templates or len(seeds) != len(templates):
            raise ValueError("Give at least one template, and a seed for each.")
        parts = [atom for template in templates for atom in template]
        atoms = sorted(set(parts))
        used, offsets = [sorted({atom[i] for atom in atoms}) for i in range(2)]
        self.n_columns = max(used, default=-1) + 1
        self.reach = max([max(offset, -offset) for offset in offsets], default=0)
        if min(used, default=0) < 0 or self.reach > LONGEST_REACH:
            raise ValueError(f"Atoms need a column and an offset within ±{LONGEST_REACH}.")
        places = [(used.index(column), offsets.index(offset)) for column, offset in atoms]
        self.seeds = numpy.array(seeds, numpy.uint64)
        self.part_bounds = numpy.cumsum([0, *map(len, templates)], dtype=numpy.int32)
        self.parts = numpy.array([atoms.index(part) for part in parts], numpy.int32)
        self.atoms = numpy.array(places, numpy.int32).reshape(-1, 2)
        self.used = numpy.array(used, numpy.int32)
        self.offsets = numpy.array(offsets, numpy.int32)

    def __call__(self, const uint64_t[:, ::1] columns, const int32_t[::1] bounds):
        """Keys of shape (templates, items). Windows never reach into another sequence."""
        result = numpy.empty((self.seeds.shape[0], columns.shape[0]), numpy.uint64)
        cdef uint64_t[:, ::1] keys = result
        self.run(columns, bounds, &keys[0, 0], None, NULL)
        return result

    def score(
        self, Table table not None, const uint64_t[:, ::1] columns, const int32_t[::1] bounds
    ):
        """As `table.score` of the keys, which never leave the processor's cache."""
        result = numpy.empty((columns.shape[0], table.n_classes), numpy.float32)
        cdef float[:, ::1] scores = result
        self.run(columns, bounds, NULL, table, &scores[0, 0])
        return result

    def score_chosen(
        self, Table table not None, const uint64_t[:, ::1] columns not None,
        const int32_t[::1] bounds not None, const int32_t[::1] chosen not None,
    ):
        """The rows of `score` for some items, which are in order."""
        cdef Py_ssize_t n_chosen = chosen.shape[0], i, first = 0, sequence = 0
        self.check(columns, bounds, table)
        for i in range(n_chosen):
            if not (chosen[i - 1] if i else 0) <= chosen[i] < columns.shape[0]:
                raise ValueError(f"The items must be in order, and below {columns.shape[0]}.")
        result = numpy.empty((n_chosen, table.n_classes), numpy.float32)
        cdef float[:, ::1] scores = result
        cdef uint64_t* values = self.new_workspace(0)
        with nogil:
            while first < n_chosen:
                sequence = self.score_some(
                    table, columns, &bounds[0], sequence, &chosen[first],
                    min(<Py_ssize_t>STRETCH, n_chosen - first), values, &scores[first, 0],
                )
                first += STRETCH
        free(values)
        return result

    def best_unless_listed(
        self, Table table not None, const uint64_t[:, ::1] columns not None,
        const int32_t[::1] bounds not None, KeyIndex tag_dictionary not None,
        const uint8_t[::1] answers not None,
    ):
        """Each word's best class. One whose `spelling_keys` entry is among `tag_dictionary` is not
        scored, but takes the class at that row of `answers`."""
        cdef Py_ssize_t n_items = columns.shape[0], n_classes = table.n_classes
        self.check(columns, bounds, table)
        if columns.shape[1] != N_COLUMNS or answers.shape[0] != tag_dictionary.size + 1:
            raise ValueError("Give words' columns, and an answer for each row of the index.")
        result = numpy.empty(n_items, numpy.int32)
        cdef int32_t[::1] classes = result
        cdef int32_t waiting[STRETCH]
        cdef int32_t row
        cdef Py_ssize_t item, i, n_waiting = 0, sequence = 0
        cdef uint64_t* memory = self.new_workspace(STRETCH * n_classes)
        cdef uint64_t* values = memory + STRETCH * n_classes
        cdef float* scores = <float*>memory
        with nogil:
            for item in range(n_items):
                row = find(tag_dictionary, pair_key(columns[item, ORTH], columns[item, TAG]))
                classes[item], waiting[n_waiting] = answers[row], item
                n_waiting += row == 0
                if n_waiting == STRETCH or n_waiting and item + 1 == n_items:
                    sequence = self.score_some(
                        table, columns, &bounds[0], sequence, waiting, n_waiting, values, scores
                    )
                    for i in range(n_waiting):
                        classes[waiting[i]] = best_class(scores + i * n_classes, n_classes)
                    n_waiting = 0
        free(memory)
        return result

    cdef int check(
        self, const uint64_t[:, ::1] columns, const int32_t[::1] bounds, Table table
    ) except -1:
        longest_sequence(bounds, columns.shape[0])
        if columns.shape[1] < self.n_columns:
            raise ValueError(f"Expected {self.n_columns} columns, received {columns.shape[1]}.")
        if table is not None and self.seeds.shape[0] > MAX_FEATURES:
            raise ValueError(f"At most {MAX_FEATURES} features an item.")
        return 0

    cdef uint64_t* new_workspace(self, Py_ssize_t n_extra) except NULL:
        # Room for that many numbers, and then for a stretch's atoms and its keys.
        cdef Py_ssize_t size = n_extra + (self.atoms.shape[0] + self.seeds.shape[0]) * STRETCH
        cdef uint64_t* memory = <uint64_t*>malloc(size * sizeof(uint64_t))
        if memory == NULL:
            raise MemoryError
        return memory

    cdef Py_ssize_t score_some(
        self, Table table, const uint64_t[:, ::1] columns, const int32_t* bounds,
        Py_ssize_t sequence, const int32_t* items, Py_ssize_t count, uint64_t* values,
        float* scores,
    ) noexcept nogil:
        # At most a stretch of items, the first of them in `sequence` or later. Returns the last's.
        cdef int32_t begins[STRETCH]
        cdef int32_t ends[STRETCH]
        cdef Py_ssize_t atom, i, place, offset, stride = columns.shape[1]
        cdef uint64_t* keys = values + self.atoms.shape[0] * STRETCH
        cdef const uint64_t* cells
        for i in range(count):
            while bounds[sequence + 1] <= items[i]:
                sequence += 1
            begins[i], ends[i] = bounds[sequence], bounds[sequence + 1]
        for atom in range(self.atoms.shape[0]):
            cells = &columns[0, self.used[self.atoms[atom, 0]]]
            offset = self.offsets[self.atoms[atom, 1]]
            for i in range(count):
                place = items[i] + offset
                values[atom * STRETCH + i] = (
                    BEFORE_START if place < begins[i]
                    else AFTER_END if place >= ends[i]
                    else mix(cells[place * stride] + GOLDEN)
                )
        self.combine(values, count, keys, count)
        table.score_items(keys, self.seeds.shape[0], count, scores)
        return sequence

    cdef int run(
        self, const uint64_t[:, ::1] columns, const int32_t[::1] bounds, uint64_t* keys,
        Table table, float* scores,
    ) except -1:
        cdef Py_ssize_t n_items = columns.shape[0], first = 0, sequence = 0, count
        self.check(columns, bounds, table)
        cdef uint8_t sources[(2 * LONGEST_REACH + 1) * STRETCH]
        cdef Py_ssize_t n_mixed = self.used.shape[0] * (WINDOW + 2)
        cdef Py_ssize_t n_values = self.atoms.shape[0] * STRETCH, n_keys = self.seeds.shape[0]
        cdef uint64_t* mixed = self.new_workspace(n_mixed)
        cdef uint64_t* values = mixed + n_mixed
        with nogil:
            while first < n_items:
                count = min(<Py_ssize_t>STRETCH, n_items - first)
                self.mix_columns(columns, first, count, mixed)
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

    cdef void mix_columns(
        self, const uint64_t[:, ::1] columns, Py_ssize_t first, Py_ssize_t count, uint64_t* mixed
    ) noexcept nogil:
        # For each column: the window of items around the stretch, then the two boundary values.
        cdef Py_ssize_t begin = max(0, first - self.reach), place, i
        cdef Py_ssize_t end = min(columns.shape[0], first + count + self.reach)
        cdef Py_ssize_t stride = columns.shape[1]
        cdef const uint64_t* cells = &columns[0, 0]
        # A batch's columns outgrow the cache, and the processor cannot foresee reads by column.
        for i in range(end * stride // 8, min(columns.shape[0], end + STRETCH) * stride // 8):
            prefetch(cells + 8 * i)
        for place in range(self.used.shape[0]):
            cells = &columns[0, self.used[place]]
            for i in range(begin, end):
                mixed[LONGEST_REACH + i - first] = mix(cells[i * stride] + GOLDEN)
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


def spelling_keys(const uint64_t[:, ::1] columns not None):
    """For each word, a key for its spelling together with its tag, if it has one."""
    if columns.shape[1] != N_COLUMNS:
        raise ValueError(f"Expected {N_COLUMNS} columns; received {columns.shape[1]}.")
    result = numpy.empty(columns.shape[0], numpy.uint64)
    cdef uint64_t[::1] keys = result
    cdef Py_ssize_t item
    for item in range(columns.shape[0]):
        keys[item] = pair_key(columns[item, ORTH], columns[item, TAG])
    return result
