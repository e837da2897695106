"""Tables from hashed keys to rows. A score is a sum of rows."""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from .common cimport prefetch

import mmap

import numpy

cdef extern from "row_sums.h" nogil:
    void dsdm_sum_rows(
        const uint8_t* cells, size_t stride, const int32_t* rows, size_t n_rows, uint16_t* sums,
        size_t width,
    )

cdef extern from *:
    """
    #if defined(__GNUC__)
    #define dsdm_lowest_bit __builtin_ctzll
    #else
    static int dsdm_lowest_bit(unsigned long long bits) {
        return bits & 1 ? 0 : 1 + dsdm_lowest_bit(bits >> 1);
    }
    #endif
    """
    int lowest_bit "dsdm_lowest_bit"(uint64_t bits) noexcept nogil

cdef enum:
    ZERO = 128  # what a cell holds for the weight 0
    CACHE_LINE = 64
    # 256 rows of 8-bit weights cannot overflow a 16-bit sum.
    MOST_ROWS = 256
    ITEMS_AT_ONCE = 16
    LOOK_AHEAD = 16
    HUGE_PAGE = 1 << 21

MAX_FEATURES = MOST_ROWS


cdef zeroed(Py_ssize_t n_bytes):
    # Aligned bytes; on huge pages where Linux has them, as look-ups land all over a table.
    cdef Py_ssize_t unit = CACHE_LINE
    if n_bytes < HUGE_PAGE // 2 or not hasattr(mmap, "MADV_HUGEPAGE"):
        memory = numpy.zeros(n_bytes + unit, numpy.uint8)
    else:
        unit, pages = HUGE_PAGE, mmap.mmap(-1, n_bytes + 2 * HUGE_PAGE, mmap.MAP_PRIVATE)
        try:
            pages.madvise(mmap.MADV_HUGEPAGE)
        except OSError:
            pass
        memory = numpy.frombuffer(pages, numpy.uint8)
    skip = -memory.ctypes.data % unit
    return memory[skip:skip + n_bytes]


cdef int scatter(
    const int8_t[::1] weights, const uint8_t[:, ::1] mask, Py_ssize_t n_classes,
    uint8_t[:, ::1] cells,
) except -1:
    # Fills the cells, from their second row.
    cdef Py_ssize_t row, first, i, place, n_taken = 0, n_bytes = mask.shape[1]
    cdef uint64_t bits
    memset(&cells[0, 0], ZERO, cells.shape[1])
    for row in range(mask.shape[0]):
        memset(&cells[row + 1, 0], ZERO, cells.shape[1])
        for first in range(0, n_bytes, 8):
            bits = 0
            for i in range(min(8, n_bytes - first)):
                bits |= <uint64_t>mask[row, first + i] << 8 * i
            while bits:
                place = 8 * first + lowest_bit(bits)
                if place >= n_classes or n_taken == weights.shape[0]:
                    raise ValueError("A table's mask does not suit its weights.")
                cells[row + 1, place] = <uint8_t>weights[n_taken] ^ ZERO
                bits, n_taken = bits & (bits - 1), n_taken + 1
    if n_taken < weights.shape[0]:
        raise ValueError("A table's mask does not suit its weights.")
    return 0


@cython.final
cdef class KeyIndex:
    """Numbers well-mixed 64-bit keys from 1, in the order given. An absent key is row 0.

    A look-up compares 31 bits besides those that choose the slot, so about one in two billion
    finds another key's row.
    """

    def __cinit__(self, const uint64_t[::1] keys not None):
        cdef Py_ssize_t i
        self.reserve(keys.shape[0])
        for i in range(keys.shape[0]):
            if i + LOOK_AHEAD < keys.shape[0]:
                prefetch(&self.slots[keys[i + LOOK_AHEAD] >> self.shift])
            if self.add(keys[i]) != i + 1:
                raise ValueError("A table's keys must be distinct.")

    cdef int reserve(self, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t row, size = self.size
        cdef int bits = 2
        if capacity >= 1 << 30:
            raise ValueError(f"A table cannot hold {capacity} keys.")
        while (<Py_ssize_t>1 << bits) < 2 * capacity:
            bits += 1
        cdef uint64_t[::1] memory = zeroed(<Py_ssize_t>sizeof(Slot) << bits).view(numpy.uint64)
        cdef uint64_t[::1] stored = numpy.zeros(capacity + 1, numpy.uint64)
        for row in range(1, size + 1):
            stored[row] = self.stored[row]
        self.memory, self.stored = memory, stored
        self.slots = <Slot*>&memory[0]
        self.mask, self.shift, self.size = memory.shape[0] - 1, 64 - bits, 0
        for row in range(1, size + 1):
            self.add(stored[row])
        return 0

    cdef int32_t add(self, uint64_t key) noexcept nogil:
        # The key's row, new if need be; 0 when the reserved capacity is used up.
        cdef uint64_t home = key >> self.shift
        cdef uint64_t position = home
        cdef uint32_t check = <uint32_t>(key << 1)
        while self.slots[position].row:
            if (self.slots[position].check ^ check) <= 1:
                if self.stored[self.slots[position].row] == key:
                    return self.slots[position].row
            position = (position + 1) & self.mask
        if self.size + 1 >= self.stored.shape[0]:
            return 0
        self.size += 1
        self.stored[self.size] = key
        self.slots[position] = Slot(check, <int32_t>self.size)
        self.slots[home].check |= position != home
        return <int32_t>self.size

    def __len__(self):
        return self.size

    def __reduce__(self):
        return KeyIndex, (self.keys,)

    @property
    def keys(self):
        return numpy.array(self.stored[1:self.size + 1])

    def row(self, uint64_t key):
        return find(self, key)

    def has_all(self, const uint64_t[:] keys):
        cdef Py_ssize_t i
        for i in range(keys.shape[0]):
            if not find(self, keys[i]):
                return False
        return True

    def rows(self, const uint64_t[:] keys):
        result = numpy.empty(keys.shape[0], numpy.intp)
        cdef Py_ssize_t[::1] rows = result
        cdef Py_ssize_t i
        with nogil:
            for i in range(keys.shape[0]):
                rows[i] = find(self, keys[i])
        return result


@cython.final
cdef class Table:
    """Fixed weights: `scale` times an 8-bit integer for each key and class.

    With `mask`, `weights` are only those that are not 0, end to end. A row of `mask` has a bit
    for each of `n_classes`, from the lowest, that is set where the key has a weight.
    """

    def __cinit__(self, keys, weights, float scale, mask=None, Py_ssize_t n_classes=0):
        if mask is None:
            if weights.dtype != numpy.int8 or weights.ndim != 2 or len(weights) != len(keys):
                raise ValueError(f"Expected one row of int8 weights for each of {len(keys)} keys.")
            n_classes = weights.shape[1]
        elif mask.shape != (len(keys), (n_classes + 7) // 8):
            raise ValueError(f"Expected a bit for each of {len(keys)} keys and each class.")
        if not 0 < scale < 1e6 or n_classes <= 0:
            raise ValueError("A table needs classes, and a scale above 0 and below a million.")
        self.index = KeyIndex(keys)
        self.n_classes = n_classes
        self.scale = scale
        # Padded and aligned, so that no row touches more cache lines than it must.
        self.width = 16 if self.n_classes <= 16 else 32 if self.n_classes <= 32 else CACHE_LINE
        if self.n_classes == 1:
            self.width = 1
        self.stride = (self.n_classes + self.width - 1) // self.width * self.width
        self.padded = zeroed((len(keys) + 1) * self.stride).reshape(-1, self.stride)
        if mask is None:
            self.padded.fill(ZERO)
            numpy.bitwise_xor(weights.view(numpy.uint8), ZERO, out=self.padded[1:, :n_classes])
        else:
            scatter(weights, mask, n_classes, self.padded)
        self.cells = <const uint8_t*><size_t>self.padded.ctypes.data

    def __reduce__(self):
        return Table, (self.index.keys, self.weights, self.scale)

    @property
    def weights(self):
        return (self.padded[1:, :self.n_classes] ^ ZERO).view(numpy.int8)

    cdef void find_rows(
        self, const uint64_t* keys, Py_ssize_t n_keys, int32_t* rows
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n_keys):
            prefetch(&self.index.slots[keys[i] >> self.index.shift])
        for i in range(n_keys):
            rows[i] = find(self.index, keys[i])
            prefetch(self.cells + rows[i] * self.stride)

    cdef void sum_rows(
        self, const int32_t* rows, Py_ssize_t n_rows, float scale, float* scores
    ) noexcept nogil:
        cdef uint16_t sums[CACHE_LINE]
        cdef Py_ssize_t first = 0, i
        cdef int32_t zero = <int32_t>n_rows * ZERO
        cdef int32_t total = 0
        if self.width == 1:
            for i in range(n_rows):
                total += self.cells[rows[i]]
            scores[0] = (total - zero) * scale
            return
        while first < self.n_classes:
            dsdm_sum_rows(self.cells + first, self.stride, rows, n_rows, sums, self.width)
            for i in range(min(self.width, self.n_classes - first)):
                scores[first + i] = (sums[i] - zero) * scale
            first += self.width

    def score(self, const uint64_t[:, ::1] keys):
        """Scores of shape (items, classes) for keys of shape (features, items)."""
        cdef Py_ssize_t n_features = keys.shape[0], n_items = keys.shape[1]
        if n_features > MOST_ROWS:
            raise ValueError(f"At most {MOST_ROWS} features an item; received {n_features}.")
        result = numpy.empty((n_items, self.n_classes), numpy.float32)
        cdef float[:, ::1] scores = result
        if n_items:
            with nogil:
                self.score_items(&keys[0, 0], n_features, n_items, &scores[0, 0])
        return result

    cdef void score_items(
        self, const uint64_t* keys, Py_ssize_t n_features, Py_ssize_t n_items, float* scores
    ) noexcept nogil:
        # In three sweeps (slots, rows, sums), so that the cache misses of each overlap.
        cdef int32_t rows[ITEMS_AT_ONCE * MOST_ROWS]
        cdef const Slot* slots = self.index.slots
        cdef const uint8_t* cells = self.cells
        cdef const uint64_t* column
        cdef Py_ssize_t first = 0, stride = self.stride, count, feature, item
        cdef int shift = self.index.shift
        cdef int32_t row
        while first < n_items:
            count = min(<Py_ssize_t>ITEMS_AT_ONCE, n_items - first)
            for feature in range(n_features):
                column = keys + feature * n_items + first
                for item in range(count):
                    prefetch(&slots[column[item] >> shift])
            for feature in range(n_features):
                column = keys + feature * n_items + first
                for item in range(count):
                    row = find(self.index, column[item])
                    prefetch(cells + row * stride)
                    rows[item * n_features + feature] = row
            for item in range(count):
                self.sum_rows(
                    rows + item * n_features, n_features, self.scale,
                    scores + (first + item) * self.n_classes,
                )
            first += count
