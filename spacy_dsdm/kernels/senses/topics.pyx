"""How well a sense suits the words around it: by topic vectors, and by its other occurrences."""

cimport cython
from libc.math cimport sqrtf
from libc.stdint cimport int16_t, int32_t, uint8_t, uint64_t
from libc.string cimport memset

from ..core.common cimport GOLDEN, longest_sequence, mix
from ..core.table cimport KeyIndex

import numpy

cdef enum:
    # A vector is WIDTH bytes. Byte i holds dimensions i and WIDTH + i, in 4 bits each, plus 8.
    WIDTH = 64
    SIZE = 128
    LANES = 8
    # With these, a window's sum fits in 16 bits.
    HEAVIEST = 8
    FARTHEST = 200
    MOST_WINDOWS = 8
    UNIT = 8192

DIMENSIONS, MAX_WEIGHT = SIZE, HEAVIEST


cdef inline void add(int16_t* total, const uint8_t* vector, int16_t weight) noexcept nogil:
    cdef int16_t values[SIZE]
    cdef Py_ssize_t i
    for i in range(WIDTH):
        values[i], values[WIDTH + i] = (vector[i] & 15) - 8, (vector[i] >> 4) - 8
    for i in range(SIZE):
        total[i] += weight * values[i]


cdef inline void add_direction(float* total, const int16_t* values, float weight) noexcept nogil:
    cdef float squares[LANES]
    cdef float square = 0
    cdef Py_ssize_t i, lane
    memset(squares, 0, sizeof(squares))
    for i in range(SIZE // LANES):
        for lane in range(LANES):
            squares[lane] += <float>values[i * LANES + lane] * values[i * LANES + lane]
    for lane in range(LANES):
        square += squares[lane]
    if square:
        weight /= sqrtf(square)
        for i in range(SIZE):
            total[i] += weight * values[i]


cdef inline int32_t dot(const int16_t* context, const uint8_t* vector) noexcept nogil:
    cdef int32_t total = 0
    cdef Py_ssize_t i
    for i in range(WIDTH):
        total += context[i] * <int16_t>((vector[i] & 15) - 8)
        total += context[WIDTH + i] * <int16_t>((vector[i] >> 4) - 8)
    return total


cdef struct Window:
    Py_ssize_t begin, end  # the words in `total`
    int16_t total[SIZE]


cdef require_within(values, Py_ssize_t limit, str name):
    if len(values) and not 0 <= numpy.min(values) <= numpy.max(values) < limit:
        raise ValueError(f"{name} must be at least 0 and below {limit}.")


@cython.final
cdef class Topics:
    """Vectors for words and senses. Each word has a row and a weight, and each sense a row."""

    cdef const uint8_t[:, ::1] vectors
    cdef const int32_t[::1] word_rows, sense_rows
    cdef const uint8_t[::1] word_weights

    def __cinit__(self, vectors, word_rows, word_weights, sense_rows):
        self.vectors, self.sense_rows = vectors, sense_rows
        self.word_rows, self.word_weights = word_rows, word_weights
        if self.vectors.shape[1] != WIDTH or len(word_rows) != len(word_weights):
            raise ValueError(f"Expected vectors of {WIDTH} bytes, and a weight for each word.")
        require_within(word_rows, len(vectors), "Words' rows")
        require_within(sense_rows, len(vectors), "Senses' rows")
        require_within(word_weights, HEAVIEST + 1, "Words' weights")

    def score(
        self, const int32_t[::1] words, const int32_t[::1] places, const int32_t[:, :, ::1] windows,
        const float[::1] weights, const int32_t[::1] senses, const int32_t[::1] bounds,
    ):
        """For each candidate, Σ weight · (its vector · the direction of a window's sum).

        Target t is words[places[t]], and is left out of its windows wherever it occurs. Its window
        k runs from windows[0, k, t] up to windows[1, k, t]. Time is linear if windows move forward.
        """
        cdef Py_ssize_t n_targets = places.shape[0], n_windows = weights.shape[0], t, k, i
        longest_sequence(bounds, senses.shape[0])
        self.check(words, places, windows, n_windows, senses)
        if bounds.shape[0] != n_targets + 1:
            raise ValueError("Expected candidates for each target.")
        result = numpy.empty(senses.shape[0], numpy.float32)
        cdef float[::1] scores = result
        cdef Window states[MOST_WINDOWS]
        cdef int16_t rounded[SIZE]
        cdef float context[SIZE]
        cdef float length = 1e-6
        cdef int32_t word, n_same
        memset(states, 0, sizeof(states))
        for k in range(n_windows):
            length += abs(weights[k])
        with nogil:
            for t in range(n_targets):
                memset(context, 0, sizeof(context))
                word = words[places[t]]
                for k in range(n_windows):
                    self.slide(&states[k], &words[0], windows[0, k, t], windows[1, k, t])
                    n_same = 0
                    for i in range(states[k].begin, states[k].end):
                        n_same += words[i] == word
                    rounded = states[k].total
                    self.add_word(rounded, word, -n_same)
                    add_direction(context, rounded, weights[k] * UNIT / length)
                for i in range(SIZE):
                    rounded[i] = <int16_t>context[i]
                for i in range(bounds[t], bounds[t + 1]):
                    scores[i] = dot(rounded, &self.vectors[self.sense_rows[senses[i]], 0])
                    scores[i] *= length / UNIT
        return result

    cdef int check(
        self, const int32_t[::1] words, const int32_t[::1] places, const int32_t[:, :, ::1] windows,
        Py_ssize_t n_windows, const int32_t[::1] senses,
    ) except -1:
        cdef Py_ssize_t i, k
        cdef bint fits = windows.shape[0] == 2 and windows.shape[1] == n_windows <= MOST_WINDOWS
        fits &= windows.shape[2] == places.shape[0]
        for i in range(places.shape[0] if fits else 0):
            fits &= 0 <= places[i] < words.shape[0]
            for k in range(n_windows):
                fits &= 0 <= windows[0, k, i] <= windows[1, k, i] <= words.shape[0]
                fits &= windows[1, k, i] - windows[0, k, i] <= 2 * FARTHEST + 1
        for i in range(words.shape[0]):
            fits &= 0 <= words[i] < self.word_rows.shape[0]
        for i in range(senses.shape[0]):
            fits &= 0 <= senses[i] < self.sense_rows.shape[0]
        if not fits:
            raise ValueError("A word, a sense, a place or a window is out of range.")
        return 0

    cdef inline void add_word(self, int16_t* total, int32_t word, int32_t times) noexcept nogil:
        add(total, &self.vectors[self.word_rows[word], 0], times * self.word_weights[word])

    cdef void slide(
        self, Window* window, const int32_t* words, Py_ssize_t begin, Py_ssize_t end
    ) noexcept nogil:
        cdef Py_ssize_t i
        if not window.begin <= begin < window.end <= end:
            window.begin = window.end = begin
            memset(window.total, 0, sizeof(window.total))
        for i in range(window.begin, begin):
            self.add_word(window.total, words[i], -1)
        for i in range(window.end, end):
            self.add_word(window.total, words[i], 1)
        window.begin, window.end = begin, end


def find_windows(
    const int32_t[::1] entries not None, const int32_t[::1] targets not None,
    const int32_t[::1] sentences not None, const int32_t[::1] docs not None,
    const int32_t[:, ::1] reaches not None,
):
    """The words, places and windows for `Topics.score`. Its words are the expressions' entries.

    A row of `reaches` is how many words a window takes on each side, and whether it ends with the
    sentence. `targets` are expressions, in order.
    """
    cdef Py_ssize_t n = entries.shape[0], n_words = 0, sentence = 0, doc = 0, i, k
    cdef const int32_t* limits
    longest_sequence(sentences, n)
    longest_sequence(docs, n)
    if reaches.shape[1] != 2:
        raise ValueError("A window needs a reach, and whether it ends with the sentence.")
    rows = numpy.empty((3, max(n, targets.shape[0]) + 1), numpy.int32)
    result = numpy.empty((2, reaches.shape[0], targets.shape[0]), numpy.int32)
    cdef int32_t[:, ::1] memory = rows
    cdef int32_t[:, :, ::1] windows = result
    cdef int32_t* places = &memory[1, 0]
    cdef int32_t* before = &memory[2, 0]   # how many words come before each expression
    for i in range(n):
        before[i], memory[0, n_words] = n_words, entries[i]
        n_words += entries[i] >= 0
    before[n] = n_words
    for i in range(targets.shape[0]):
        if not (targets[i - 1] if i else 0) <= targets[i] < n:
            raise ValueError(f"The targets must be in order, and below {n}.")
        while sentences[sentence + 1] <= targets[i]:
            sentence += 1
        while docs[doc + 1] <= targets[i]:
            doc += 1
        places[i] = before[targets[i]]
        for k in range(reaches.shape[0]):
            limits = &sentences[sentence] if reaches[k, 1] else &docs[doc]
            windows[0, k, i] = max(before[limits[0]], places[i] - reaches[k, 0])
            windows[1, k, i] = min(before[limits[1]], places[i] + reaches[k, 0] + 1)
    return rows[0, :n_words], rows[1, :targets.shape[0]], result


def elsewhere(const int32_t[::1] senses, const float[::1] probabilities, const int32_t[::1] docs):
    """For each candidate: Σ its sense's probability in the Doc's n other places / (n + 1)."""
    cdef Py_ssize_t n_candidates = senses.shape[0], doc, i
    longest_sequence(docs, n_candidates)
    if probabilities.shape[0] != n_candidates:
        raise ValueError("Expected a probability for each candidate.")
    cdef KeyIndex index = KeyIndex(numpy.empty(0, numpy.uint64))
    index.reserve(n_candidates)
    cdef int32_t[::1] rows = numpy.empty(n_candidates, numpy.int32)
    cdef float[:, ::1] totals = numpy.zeros((n_candidates + 1, 2), numpy.float32)
    result = numpy.empty(n_candidates, numpy.float32)
    cdef float[::1] shares = result
    with nogil:
        for doc in range(docs.shape[0] - 1):
            for i in range(docs[doc], docs[doc + 1]):
                rows[i] = index.add(mix((<uint64_t>doc << 32) + senses[i] + GOLDEN))
                totals[rows[i], 0] += probabilities[i]
                totals[rows[i], 1] += 1
        for i in range(n_candidates):
            shares[i] = (totals[rows[i], 0] - probabilities[i]) / totals[rows[i], 1]
    return result
