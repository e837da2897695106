"""Embeddings, two bidirectional LSTM layers, and the linear layers that read them."""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t, uint64_t
from libc.string cimport memcpy

from ..core.common cimport longest_sequence, pair_key, prefetch
from ..core.table cimport KeyIndex, find

import numpy


cdef extern from "encoder.h":
    int dsdm_find_kernels(const Kernels**)


cdef const Kernels* available[4]
cdef const Kernels* chosen
INSTRUCTION_SETS = tuple([available[i].name.decode() for i in range(dsdm_find_kernels(available))])
MAX_WEIGHT = 63
chosen = available[0]


def use_instructions(str name):
    """Choose one of INSTRUCTION_SETS for the whole process. Only the speed changes."""
    global chosen
    chosen = available[<Py_ssize_t>INSTRUCTION_SETS.index(name)]


cdef const Kernels* chosen_kernels() noexcept nogil:
    return chosen


def aligned_empty(shape, dtype):
    """Vectors that straddle cache lines load at half the speed."""
    n_bytes = numpy.dtype(dtype).itemsize
    for length in shape:
        n_bytes *= length
    cdef uint8_t[::1] memory = numpy.empty(n_bytes + 64, numpy.uint8)
    return numpy.ndarray(shape, dtype, memory.base, -<size_t>&memory[0] % 64)


def embedding_keys(const uint64_t[:] values not None, uint64_t feature):
    """The keys of the rows for some values of the feature with that number."""
    return numpy.array([pair_key(feature, value) for value in values], numpy.uint64)


@cython.final
cdef class Linear:
    """(vector - 128) @ weights.T * scales + biases. `weights` is (outputs, inputs), in 7 bits."""

    def __cinit__(self, weights, scales, biases):
        self.n_outputs, n_in = weights.shape
        n_out = (self.n_outputs + PANEL - 1) // PANEL * PANEL
        if weights.dtype != numpy.int8 or n_in % 4 or not 0 < weights.size < 1 << 24:
            raise ValueError(f"a layer cannot have weights of {weights.dtype}, {weights.shape}")
        if max(int(weights.max()), -int(weights.min())) > MAX_WEIGHT:
            raise ValueError("a layer's weights have more than 7 bits")
        floats = aligned_empty((2, n_out), numpy.float32)
        floats[:] = 0
        floats[:, :self.n_outputs] = scales, biases
        if not (numpy.abs(floats) < 1e6).all():
            raise ValueError("a layer has a scale or a bias that is out of range")
        padded = numpy.pad(weights, ((0, n_out - self.n_outputs), (0, 0)))
        packed = aligned_empty((n_out // PANEL, n_in // 4, PANEL, 4), numpy.int8)
        packed[:] = padded.reshape(-1, PANEL, n_in // 4, 4).swapaxes(1, 2)
        self.arrays = packed, -128 * padded.sum(axis=1, dtype=numpy.int32), floats
        cdef const int8_t[::1] cells = packed.ravel()
        cdef const int32_t[::1] offsets = self.arrays[1]
        cdef const float[:, ::1] rest = floats
        self.matrix = Matrix(&cells[0], &offsets[0], &rest[0, 0], &rest[1, 0], n_in, n_out)

    @property
    def n_inputs(self):
        return self.matrix.n_in

    cdef void apply(
        self, const uint8_t* vectors, const int32_t* items, Py_ssize_t n_rows, float* out
    ) noexcept nogil:
        # A row of `out` has matrix.n_out places. Without `items`, the first vectors are read.
        cdef const uint8_t* rows[WINDOW]
        cdef Py_ssize_t first = 0, i, n
        while first < n_rows:
            n = min(<Py_ssize_t>WINDOW, n_rows - first)
            for i in range(n):
                rows[i] = vectors + (items[first + i] if items else first + i) * self.matrix.n_in
            chosen.linear(&self.matrix, rows, n, False, out + first * self.matrix.n_out)
            first += n

    def __call__(self, const uint8_t[:, ::1] vectors not None, const int32_t[::1] items=None):
        """A row of outputs for each vector, or for each of the chosen ones."""
        cdef Py_ssize_t n_rows = vectors.shape[0] if items is None else items.shape[0]
        cdef Py_ssize_t first = 0, i, n
        if vectors.shape[1] != self.matrix.n_in:
            raise ValueError(f"Expected vectors of {self.matrix.n_in}; found {vectors.shape[1]}.")
        for i in range(0 if items is None else n_rows):
            if not 0 <= items[i] < vectors.shape[0]:
                raise ValueError(f"There is no vector {items[i]}.")
        result = numpy.empty((n_rows + WINDOW * self.matrix.n_out // self.n_outputs + 1,
                              self.n_outputs), numpy.float32)
        cdef float[:, ::1] out = result
        # The rows past the last hold one window's padded outputs.
        cdef float* padded = &out[n_rows, 0]
        with nogil:
            while first < n_rows:
                n = min(<Py_ssize_t>WINDOW, n_rows - first)
                if items is None:
                    self.apply(&vectors[first, 0], NULL, n, padded)
                else:
                    self.apply(&vectors[0, 0], &items[first], n, padded)
                for i in range(n):
                    memcpy(&out[first + i, 0], padded + i * self.matrix.n_out, 4 * self.n_outputs)
                first += n
        return result[:n_rows]


@cython.final
cdef class Network:
    """A word's vector is the mean of two layers' states, each in both directions.

    columns: the feature column that each of a word's rows comes from.
    table: a row for each feature's unknown values, and then one for each of the index's keys.
    layers: for each layer and direction in turn, its input and its recurrent Linear.
    """

    cdef KeyIndex index
    cdef const int32_t[::1] columns
    cdef const int8_t[:, ::1] table
    cdef const float[::1] scales
    cdef list layers
    cdef Matrix matrices[8]
    cdef readonly Py_ssize_t width

    def __cinit__(self, columns, KeyIndex index not None, table, scales, list layers not None):
        cdef Linear layer
        self.columns, self.index, self.table, self.scales = columns, index, table, scales
        self.layers = list(layers)
        size = layers[1].n_inputs
        self.width = 2 * size
        inputs = [table.shape[1], size] * 2 + [self.width, size] * 2
        if [(one.n_inputs, one.n_outputs) for one in layers] != [(n, 4 * size) for n in inputs]:
            raise ValueError("its layers do not fit together")
        if size % 16 or not 0 < len(columns) <= 8 or min(columns) < 0:
            raise ValueError("its layers or its features are of an impossible size")
        if not len(table) == len(scales) == len(columns) + len(index):
            raise ValueError("its embeddings do not match their keys")
        if not (numpy.abs(scales) < 1e6).all():
            raise ValueError("an embedding's scale is out of range")
        for i, layer in enumerate(layers):
            self.matrices[<Py_ssize_t>i] = layer.matrix

    def encode(
        self, const uint64_t[:, ::1] words not None, const int32_t[::1] bounds not None,
        uint8_t[:, ::1] out not None,
    ):
        """Writes a vector for each word: bytes that hold 128, plus 127 times a value."""
        cdef Py_ssize_t n_words = words.shape[0], i, direction, n_features = self.columns.shape[0]
        cdef int n_sentences = bounds.shape[0] - 1, n_in = self.table.shape[1]
        longest_sequence(bounds, n_words)
        for i in range(n_features):
            if self.columns[i] >= words.shape[1]:
                raise ValueError(f"The words have no column {self.columns[i]}.")
        if out.shape[0] != n_words or out.shape[1] != self.width:
            raise ValueError(f"Give room for {n_words} vectors of {self.width}.")
        if not n_words:
            return
        cdef int32_t[::1] order = longest_first(bounds)
        cdef Py_ssize_t n_floats = n_in + (IN_STEP + 4 * WINDOW) * self.width // 2
        cdef uint8_t[::1] memory = numpy.empty(
            64 + 4 * n_floats + n_words * (4 * n_features + n_in + self.width), numpy.uint8
        )
        cdef float* workspace = <float*>(&memory[0] + -<size_t>&memory[0] % 64)
        cdef uint8_t* lower = <uint8_t*>(workspace + n_floats)
        cdef uint8_t* embedded = lower + n_words * self.width
        cdef uint8_t* upper = &out[0, 0]
        cdef Matrix* own
        with nogil:
            self.embed(words, <int32_t*>(embedded + n_words * n_in), workspace, embedded)
            # A layer at a time, so that its weights stay in the cache.
            for direction in range(4):
                own = self.matrices + 2 * direction
                chosen.lstm(
                    own, own + 1, embedded if direction < 2 else lower, &bounds[0], &order[0],
                    n_sentences, -1 if direction % 2 else 1, workspace,
                    lower if direction < 2 else upper,
                )
            for i in range(n_words * self.width):
                upper[i] = (upper[i] + lower[i] + 1) >> 1

    cdef void embed(
        self, const uint64_t[:, ::1] words, int32_t* rows, float* workspace, uint8_t* out
    ) noexcept nogil:
        cdef Py_ssize_t word, feature, n_words = words.shape[0], n = self.columns.shape[0]
        cdef int32_t row, width = self.table.shape[1]
        for word in range(n_words):
            for feature in range(n):
                row = find(self.index, pair_key(feature, words[word, self.columns[feature]]))
                rows[word * n + feature] = row + n - 1 if row else feature
        for word in range(n_words):
            for feature in range(n if word + 4 < n_words else 0):
                row = rows[(word + 4) * n + feature]
                prefetch(&self.scales[row])
                prefetch(&self.table[row, 0])
                prefetch(&self.table[row, width - 1])
                prefetch(&self.table[row, width // 2])
            chosen.embed(
                &self.table[0, 0], &self.scales[0], width, rows + word * n, n, workspace,
                out + word * width,
            )


cdef longest_first(const int32_t[::1] bounds):
    if bounds.shape[0] == 2:
        return numpy.zeros(1, numpy.int32)
    edges = numpy.asarray(bounds)
    return (edges[:bounds.shape[0] - 1] - edges[1:]).argsort().astype(numpy.int32)


def match(
    const float[:, ::1] queries not None, const int32_t[::1] bounds not None,
    const int32_t[::1] rows not None, const int8_t[:, ::1] table not None,
    const float[::1] scales not None,
):
    """Each query's product with each of its rows of the table. Those lie between its bounds."""
    cdef Py_ssize_t query, i, first, lane, width = table.shape[1]
    cdef float sums[16]
    cdef const int8_t* row
    cdef const float* own
    longest_sequence(bounds, rows.shape[0])
    if width % 16 or queries.shape[1] != width or queries.shape[0] != bounds.shape[0] - 1:
        raise ValueError(f"Expected a query of {width} for each run of rows.")
    for i in range(rows.shape[0]):
        if not 0 <= rows[i] < min(table.shape[0], scales.shape[0]):
            raise ValueError(f"There is no row {rows[i]}.")
        prefetch(&table[rows[i], 0])
    result = numpy.empty(rows.shape[0], numpy.float32)
    cdef float[::1] scores = result
    for query in range(queries.shape[0]):
        for i in range(bounds[query], bounds[query + 1]):
            for lane in range(16):
                sums[lane] = 0
            for first in range(width // 16):
                row, own = &table[rows[i], 16 * first], &queries[query, 16 * first]
                for lane in range(16):
                    sums[lane] += own[lane] * row[lane]
            for lane in range(4):
                sums[lane] = (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12])
            scores[i] = ((sums[0] + sums[1]) + (sums[2] + sums[3])) * scales[rows[i]]
    return result
