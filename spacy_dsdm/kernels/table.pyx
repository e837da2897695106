"""Tables from hashed keys to rows. A score is a sum of rows."""

cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t, uint64_t

from .common cimport prefetch

import numpy

cdef enum:
    LANES = 16
    CACHE_LINE = 64
    # 256 rows of 8-bit weights cannot overflow a 16-bit sum.
    MOST_ROWS = 256
    ITEMS_AT_ONCE = 32
    LOOK_AHEAD = 16

MAX_FEATURES = MOST_ROWS


@cython.final
cdef class KeyIndex:
    """Numbers well-mixed 64-bit keys from 1, in the order given. An absent key is row 0."""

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
        cdef uint64_t[::1] memory = numpy.zeros(<Py_ssize_t>1 << bits, numpy.uint64)
        cdef uint64_t[::1] stored = numpy.zeros(capacity + 1, numpy.uint64)
        for row in range(1, size + 1):
            stored[row] = self.stored[row]
        self.memory, self.stored = memory, stored
        self.slots = <Slot*>&memory[0]
        self.mask, self.shift, self.size = memory.shape[0] - 1, 64 - bits, 0
        for row in range(1, size + 1):
            self.size = row - 1
            self.add(stored[row])
        self.size = size
        return 0

    cdef int32_t add(self, uint64_t key) noexcept nogil:
        # The key's row, new if need be; 0 when the reserved capacity is used up.
        cdef Slot* slot = locate(self, key)
        if slot.row == 0 and self.size + 1 < self.stored.shape[0]:
            self.size += 1
            self.stored[self.size] = key
            slot[0] = Slot(<uint32_t>key, <int32_t>self.size)
        return slot.row

    def __len__(self):
        return self.size

    def __reduce__(self):
        return KeyIndex, (self.keys,)

    @property
    def keys(self):
        return numpy.array(self.stored[1:self.size + 1])

    def row(self, uint64_t key):
        return locate(self, key).row

    def rows(self, const uint64_t[:] keys):
        result = numpy.empty(keys.shape[0], numpy.intp)
        cdef Py_ssize_t[::1] rows = result
        cdef Py_ssize_t i
        with nogil:
            for i in range(keys.shape[0]):
                rows[i] = locate(self, keys[i]).row
        return result


@cython.final
cdef class Table:
    """Fixed weights: `scale` times an 8-bit integer for each key and class."""

    def __cinit__(self, keys, weights, float scale):
        if weights.dtype != numpy.int8 or weights.ndim != 2 or len(weights) != len(keys):
            raise ValueError(f"Expected one row of int8 weights for each of {len(keys)} keys.")
        if not 0 < scale < 1e6 or weights.shape[1] == 0:
            raise ValueError("A table needs classes, and a scale above 0 and below a million.")
        self.index = KeyIndex(keys)
        self.n_classes = weights.shape[1]
        self.scale = scale
        self.stride = (self.n_classes + LANES - 1) // LANES * LANES
        if self.stride == 3 * LANES:
            # Rows that never straddle two cache lines are worth the padding.
            self.stride = CACHE_LINE
        size = (len(keys) + 1) * self.stride
        memory = numpy.zeros(size + CACHE_LINE, numpy.int8)
        skip = -memory.ctypes.data % CACHE_LINE
        self.padded = memory[skip:skip + size].reshape(-1, self.stride)
        self.padded[1:, :self.n_classes] = weights
        self.cells = <const int8_t*><size_t>self.padded.ctypes.data

    def __reduce__(self):
        return Table, (self.index.keys, self.weights, self.scale)

    @property
    def weights(self):
        return self.padded[1:, :self.n_classes].copy()

    cdef void sum_rows(
        self, const int32_t* rows, Py_ssize_t n_rows, float* scores
    ) noexcept nogil:
        # A fixed number of lanes, so that the compiler keeps the sums in vector registers.
        cdef int16_t sums[LANES]
        cdef const int8_t* cells
        cdef Py_ssize_t first = 0, row, lane
        cdef float scale = self.scale
        while first < self.n_classes:
            for lane in range(LANES):
                sums[lane] = 0
            for row in range(n_rows):
                cells = self.cells + rows[row] * self.stride + first
                for lane in range(LANES):
                    sums[lane] += cells[lane]
            for lane in range(min(<Py_ssize_t>LANES, self.n_classes - first)):
                scores[first + lane] = sums[lane] * scale
            first += LANES

    def score(self, const uint64_t[:, ::1] keys):
        """Scores of shape (items, classes) for keys of shape (features, items)."""
        cdef Py_ssize_t n_features = keys.shape[0], n_items = keys.shape[1]
        if n_features > MOST_ROWS:
            raise ValueError(f"At most {MOST_ROWS} features an item; received {n_features}.")
        result = numpy.empty((n_items, self.n_classes), numpy.float32)
        cdef float[:, ::1] scores = result
        cdef int32_t rows[ITEMS_AT_ONCE * MOST_ROWS]
        cdef KeyIndex index = self.index
        cdef Py_ssize_t first = 0, count, feature, item
        cdef int32_t row
        with nogil:
            while first < n_items:
                # In three sweeps, so that the cache misses of each overlap.
                count = min(<Py_ssize_t>ITEMS_AT_ONCE, n_items - first)
                for feature in range(n_features):
                    for item in range(count):
                        prefetch(&index.slots[keys[feature, first + item] >> index.shift])
                for feature in range(n_features):
                    for item in range(count):
                        row = locate(index, keys[feature, first + item]).row
                        prefetch(self.cells + row * self.stride)
                        rows[item * n_features + feature] = row
                for item in range(count):
                    self.sum_rows(rows + item * n_features, n_features, &scores[first + item, 0])
                first += count
        return result
