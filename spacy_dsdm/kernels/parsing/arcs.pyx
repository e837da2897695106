"""The context's scores for a parser's actions and labels.

An action scores minus the probability of the arcs that it rules out. So a whole parse scores
minus the number of heads that it is expected to have wrong.
"""

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from ..core.common cimport best_class, longest_sequence
from ..encoder.forward cimport DISTANCES, HEADS, PANEL, Linear, chosen_kernels
from .states cimport LEFT, MOST_ACTIONS, MOST_WORDS, REDUCE, RIGHT, SHIFT, State

import numpy

N_DISTANCES = DISTANCES


@cython.final
cdef class ArcHead:
    """ends: gives a word's query, key, biases for distances, and its vectors for labels as a
    dependent and as a head.
    sides: added to those two, for a head to the left, a root, and a head to the right.
    labels: (their size + 1, labels), with the biases last.
    actions: (labels, 2): each label's action to the left and to the right.
    weight: the score of one expected head.
    """

    def __cinit__(self, Linear ends not None, sides, labels, actions, float weight):
        self.ends, self.sides, self.actions, self.weight = ends, sides, actions, weight
        self.label_size, self.n_labels = sides.shape[1], labels.shape[1]
        self.arc_size = (ends.n_outputs - DISTANCES) // 2 - self.label_size
        if not (
            len(sides) == 3 and len(labels) == self.label_size + 1 and self.arc_size > 0
            and actions.shape == (self.n_labels, 2) and 0 < self.n_labels <= PANEL
            and LEFT <= actions.min() and actions.max() < MOST_ACTIONS
            and (actions % 2 == (0, 1)).all() and 0 < weight < 1e6
            and (numpy.abs(labels) < 1e6).all() and (numpy.abs(sides) < 1e6).all()
        ):
            raise ValueError("its head for arcs does not suit its labels")
        self.labels = numpy.pad(labels, ((0, 0), (0, PANEL - self.n_labels)))

    def score_labels(self, vectors, const int32_t[::1] bounds, const int32_t[::1] heads):
        """Shape (words, labels), for given trees."""
        cdef Py_ssize_t longest = longest_sequence(bounds, heads.shape[0]), s, i
        cdef ArcScores scores = ArcScores(self, vectors, heads.shape[0], longest)
        result = numpy.empty((heads.shape[0], self.n_labels), numpy.float32)
        cdef float[:, ::1] out = result
        for s in range(bounds.shape[0] - 1):
            for i in range(bounds[s], bounds[s + 1]):
                if not bounds[s] <= heads[i] < bounds[s + 1]:
                    raise ValueError("A word's head must be in its sentence.")
            scores.read(bounds[s], bounds[s + 1] - bounds[s])
            scores.label_tree(&heads[0], bounds[s], &out[0, 0])
        return result

    def probabilities(self, vectors):
        """For one sentence: shape (words, heads)."""
        cdef Py_ssize_t n = len(vectors), i, j
        cdef ArcScores scores = ArcScores(self, vectors, n, n)
        scores.read(0, n)
        scores.weigh_arcs()
        rows = [[scores.probabilities[i * scores.stride + j] for j in range(n)] for i in range(n)]
        return numpy.array(rows, numpy.float32)


@cython.final
cdef class ArcScores:
    """One sentence's at a time, so not to be shared between threads."""

    def __cinit__(self, ArcHead head not None, vectors, Py_ssize_t n_words, Py_ssize_t longest):
        self.head, self.vectors = head, vectors
        if vectors.shape != (n_words, head.ends.matrix.n_in) or longest > MOST_WORDS:
            raise ValueError(f"Expected {n_words} vectors of {head.ends.matrix.n_in}.")
        cdef Py_ssize_t padded = longest + HEADS - longest % HEADS
        self.memory = numpy.empty(
            16 + padded * (head.ends.matrix.n_out + head.arc_size + padded), numpy.float32
        )
        self.ends = &self.memory[0] + -<size_t>&self.memory[0] % 64 // 4
        self.keys = self.ends + padded * head.ends.matrix.n_out
        self.probabilities = self.keys + padded * head.arc_size

    cdef void read(self, Py_ssize_t first, Py_ssize_t n_words) noexcept nogil:
        self.n_words, self.stride = n_words, (n_words + HEADS - 1) // HEADS * HEADS
        self.head.ends.apply(&self.vectors[first, 0], NULL, n_words, self.ends)

    cdef void weigh_arcs(self) noexcept nogil:
        chosen_kernels().arcs(
            self.ends, self.head.ends.matrix.n_out, self.head.arc_size, self.n_words, self.keys,
            self.probabilities,
        )

    cdef void add_scores(self, const State* state, float* scores) noexcept nogil:
        # States number words from 1.
        cdef Py_ssize_t top = state.top - 1, front = state.front - 1, word, stride = self.stride
        cdef const float* arcs = self.probabilities
        cdef float top_children = 0, top_heads = 0, front_heads = 0, stacked = 0
        if top < 0 or front >= self.n_words:
            return
        for word in range(front + 1, self.n_words):
            top_children += arcs[word * stride + top]
            top_heads += arcs[top * stride + word]
            front_heads += arcs[front * stride + word]
        top_children += arcs[front * stride + top]
        # Only the word at the bottom of the stack can still be the root.
        if not state.nodes[state.top].below:
            top_heads += arcs[top * stride + top]
        # Once the front is on the stack, it has no arc to the words below it, and is no root.
        stacked, word = arcs[front * stride + front], top
        while word >= 0:
            stacked += arcs[front * stride + word]
            if not state.nodes[word + 1].action:
                stacked += arcs[word * stride + front]
            word = state.nodes[word + 1].below - 1
        scores[SHIFT] -= self.head.weight * stacked
        scores[REDUCE] -= self.head.weight * top_children
        scores[LEFT] -= self.head.weight * (top_children + top_heads)
        scores[RIGHT] -= self.head.weight * (stacked + front_heads - arcs[front * stride + top])

    cdef void score_labels(self, int32_t word, int32_t head, float* scores) noexcept nogil:
        # Writes PANEL scores. The words are numbered from 0.
        cdef Py_ssize_t size = self.head.label_size, stride = self.head.ends.matrix.n_out
        cdef const float* ends = self.ends + 2 * self.head.arc_size + DISTANCES
        chosen_kernels().labels(
            ends + word * stride, ends + head * stride + size,
            &self.head.sides[(head >= word) + (head > word), 0], size, &self.head.labels[0, 0],
            scores,
        )

    cdef int32_t with_label(self, const State* state, int32_t action) noexcept nogil:
        cdef float scores[PANEL]
        if action == LEFT:
            self.score_labels(state.top - 1, state.front - 1, scores)
        elif action == RIGHT:
            self.score_labels(state.front - 1, state.top - 1, scores)
        else:
            return action
        return self.head.actions[best_class(scores, self.head.n_labels), action - LEFT]

    cdef void label_tree(self, const int32_t* heads, int32_t first, float* out) noexcept nogil:
        # `heads` and `out` are for all the sentences, and this one begins at `first`.
        cdef float scores[PANEL]
        cdef Py_ssize_t i, n_labels = self.head.n_labels
        for i in range(self.n_words):
            self.score_labels(i, heads[first + i] - first, scores)
            memcpy(out + (first + i) * n_labels, scores, n_labels * sizeof(float))
