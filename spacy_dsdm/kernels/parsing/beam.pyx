"""Beam search over arc-eager actions. A sentence of n words always takes 2n of them."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t

from .rewriting cimport Rewriter
from .state_features cimport N_WORD_VIEWS, StateFeatures, check_words, mix_words
from .states cimport (
    LEFT, MOST_ACTIONS, REDUCE, RIGHT, ROOT, SHIFT, Node, State, advance, copy_state, is_legal,
    start,
)
from ..core.table cimport Table

import numpy

from ..core.table import MAX_FEATURES

MAX_WIDTH = 256
MAX_ACTIONS = MOST_ACTIONS
FIRST_ARC = LEFT
ROOT_ACTION = ROOT


cdef class Beam:
    """The memory for one search, so not to be shared between threads."""

    def __cinit__(
        self, *_, StateFeatures features not None, Rewriter rewriter, Py_ssize_t width,
        Py_ssize_t n_actions, Py_ssize_t longest, **__,
    ):
        cdef Py_ssize_t i, n_states = 2 * width + 3
        if not (0 < width <= MAX_WIDTH and features.n_templates <= MAX_FEATURES):
            raise ValueError(f"At most {MAX_WIDTH} hypotheses, and {MAX_FEATURES} features.")
        if not RIGHT < n_actions <= MOST_ACTIONS or n_actions % 2:
            raise ValueError(f"A parser cannot have {n_actions} actions.")
        self.features, self.rewriter, self.memory = features, rewriter, []
        self.width, self.n_actions = width, n_actions
        self.states = <State*>self.allocate(n_states * sizeof(State))
        self.spare, self.extra = self.states + width, self.states + 2 * width
        cdef Node* nodes = <Node*>self.allocate(n_states * (longest + 2) * sizeof(Node))
        for i in range(n_states):
            self.states[i].nodes = nodes + i * (longest + 2)
        self.choices = <Choice*>self.allocate(width * sizeof(Choice))
        self.words = <uint64_t*>self.allocate((longest + 1) * N_WORD_VIEWS * sizeof(uint64_t))
        self.keys = <uint64_t*>self.allocate(width * features.n_templates * sizeof(uint64_t))
        self.scores = <float*>self.allocate(width * n_actions * sizeof(float))

    cdef void* allocate(self, Py_ssize_t n_bytes) except NULL:
        cdef uint64_t[::1] block = numpy.empty(n_bytes // 8 + 1, numpy.uint64)
        self.memory.append(block)
        return &block[0]

    cdef void score_keys(self, Py_ssize_t n_states) noexcept nogil:
        # From `keys`, of shape (templates, states), to `scores`.
        pass

    cdef void score_states(self, const State* states, Py_ssize_t n_states) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(n_states):
            self.features.hash_state(states + i, self.words, self.keys + i, n_states)
        self.score_keys(n_states)

    cdef void extend(self) noexcept nogil:
        # One step, by `scores`. Of two equal hypotheses, the earlier parent and action wins.
        cdef Choice* choices = self.choices
        cdef Py_ssize_t size = 0, place
        cdef int32_t parent, action, kind, attached
        cdef float score, floor = -INFINITY
        cdef bint legal[RIGHT + 1]
        for parent in range(self.size):
            for kind in range(RIGHT + 1):
                legal[kind] = is_legal(self.states + parent, kind)
            for action in range(self.n_actions):
                score = self.states[parent].score + self.scores[parent * self.n_actions + action]
                if score <= floor or not legal[action if action < LEFT else LEFT + action % 2]:
                    continue
                size += size < self.width
                place = size - 1
                while place and choices[place - 1].score < score:
                    choices[place] = choices[place - 1]
                    place -= 1
                choices[place] = Choice(score, parent, action)
                if size == self.width:
                    floor = choices[size - 1].score
        for place in range(size):
            copy_state(self.spare + place, self.states + choices[place].parent)
            self.spare[place].score = choices[place].score
            attached = advance(self.spare + place, choices[place].action)
            if attached and self.rewriter is not None:
                self.rewriter.apply(self.spare + place, self.words, attached)
        self.states, self.spare, self.size = self.spare, self.states, size


@cython.final
cdef class Decoder(Beam):
    cdef Table table

    cdef void score_keys(self, Py_ssize_t n_states) noexcept nogil:
        self.table.score_items(self.keys, self.features.n_templates, n_states, self.scores)

    cdef void run(self, const uint64_t* views, int32_t n_words) noexcept nogil:
        cdef Py_ssize_t _
        mix_words(views, n_words, self.words)
        start(self.states, n_words)
        self.size = 1
        for _ in range(2 * n_words):
            if self.size == 1 and is_forced(self.states):
                self.scores[SHIFT] = self.scores[REDUCE] = 0
            else:
                self.score_states(self.states, self.size)
            self.extend()


cdef inline bint is_forced(const State* state) noexcept nogil:
    return state.top == 0 or state.front > state.n_words


cdef inline void write_arcs(
    const State* state, int32_t first, int32_t* heads, int32_t* actions
) noexcept nogil:
    cdef int32_t i
    cdef const Node* node
    for i in range(state.n_words):
        node = state.nodes + i + 1
        heads[first + i] = first + (node.head - 1 if node.head else i)
        actions[first + i] = node.action


def parse(table, features, rewriter, views, bounds, width):
    """Each word's head, which is itself for a root, and the action that attached it."""
    heads, actions, _ = parse_n_best(table, features, rewriter, views, bounds, width, 1)
    return heads[0], actions[0]


def parse_n_best(
    Table table not None, StateFeatures features not None, Rewriter rewriter,
    const uint64_t[:, ::1] views, const int32_t[::1] bounds, Py_ssize_t width, Py_ssize_t n_best,
):
    """Heads and actions of shape (n_best, words), best first; and for each sentence, how many of
    those rows it fills."""
    cdef Decoder beam = Decoder(
        features=features, rewriter=rewriter, width=width, n_actions=table.n_classes,
        longest=check_words(views, bounds),
    )
    if not 0 < n_best <= width:
        raise ValueError(f"A beam of {width} does not hold {n_best} parses.")
    beam.table = table
    result = numpy.zeros((2, n_best, views.shape[0]), numpy.int32)
    n_parses = numpy.empty(bounds.shape[0] - 1, numpy.int32)
    cdef int32_t[:, :, ::1] arcs = result
    cdef int32_t[::1] sizes = n_parses
    cdef Py_ssize_t sentence, first, rank
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            first = bounds[sentence]
            beam.run(&views[0, 0] + first * N_WORD_VIEWS, bounds[sentence + 1] - first)
            sizes[sentence] = min(n_best, beam.size)
            for rank in range(sizes[sentence]):
                write_arcs(beam.states + rank, first, &arcs[0, rank, 0], &arcs[1, rank, 0])
    return result[0], result[1], n_parses
