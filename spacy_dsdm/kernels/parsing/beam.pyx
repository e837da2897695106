"""Beam search over arc-eager actions. A sentence of n words always takes 2n of them."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint16_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from .arcs cimport ArcHead, ArcScores
from .rewriting cimport Rewriter
from .state_features cimport MOST_ATOMS, N_WORD_COLUMNS, StateFeatures, check_words, mix_words
from .states cimport (
    LEFT, MOST_ACTIONS, RIGHT, ROOT, Node, State, advance, copy_state, is_legal, start,
)
from ..core.table cimport Table

import numpy

from ..core.table import MAX_FEATURES

cdef enum:
    SHARED = 9

MAX_WIDTH = 256
MAX_ACTIONS = MOST_ACTIONS
FIRST_ARC = LEFT
ROOT_ACTION = ROOT


cdef class BeamSearch:
    """The memory for one search, so not to be shared between threads."""

    def __cinit__(
        self, *_, StateFeatures features not None, Rewriter rewriter, Py_ssize_t width,
        Py_ssize_t n_actions, Py_ssize_t longest, float beam_threshold, **__,
    ):
        cdef Py_ssize_t i, n_states = 2 * width + 3
        if not (0 < width <= MAX_WIDTH and features.n_templates <= MAX_FEATURES):
            raise ValueError(f"At most {MAX_WIDTH} hypotheses, and {MAX_FEATURES} features.")
        if not RIGHT < n_actions <= MOST_ACTIONS or n_actions % 2:
            raise ValueError(f"A parser cannot have {n_actions} actions.")
        if not beam_threshold >= 0:
            raise ValueError("The beam threshold must be at least 0.")
        self.features, self.rewriter, self.scale = features, rewriter, 1
        self.width, self.n_actions = width, n_actions
        self.beam_threshold = beam_threshold or INFINITY
        self.states = <State*>self.allocate(n_states * sizeof(State))
        self.spare, self.extra = self.states + width, self.states + 2 * width
        cdef Node* nodes = <Node*>self.allocate(n_states * (longest + 2) * sizeof(Node))
        for i in range(n_states):
            self.states[i].nodes = nodes + i * (longest + 2)
        self.choices = <Choice*>self.allocate(width * sizeof(Choice))
        self.last_child = <int32_t*>self.allocate(width * sizeof(int32_t))
        self.words = <uint64_t*>self.allocate((longest + 1) * N_WORD_COLUMNS * sizeof(uint64_t))
        self.keys = <uint64_t*>self.allocate(width * features.n_templates * sizeof(uint64_t))
        self.rows = <int32_t*>self.allocate(width * features.n_templates * sizeof(int32_t))
        self.sums = <Sum*>self.allocate(3 * width * sizeof(Sum))
        self.scores = <float*>self.allocate(width * n_actions * sizeof(float))
        self.shared = <float*>self.allocate((longest + 2) * SHARED * n_actions * sizeof(float))
        self.owners = <uint16_t*>self.allocate((longest + 2) * SHARED * sizeof(uint16_t))

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.n_blocks):
            free(self.blocks[i])

    cdef void* allocate(self, Py_ssize_t n_bytes) except NULL:
        cdef void* block = malloc(n_bytes + 1) if self.n_blocks < 16 else NULL
        if block == NULL:
            raise MemoryError
        self.blocks[self.n_blocks] = block
        self.n_blocks += 1
        return block

    cdef void forget_sums(self, Py_ssize_t n_words) noexcept nogil:
        memset(self.owners, 0, (n_words + 2) * SHARED * sizeof(uint16_t))

    cdef void ask(
        self, const uint64_t* values, Py_ssize_t begin, Py_ssize_t end, float* total
    ) noexcept nogil:
        self.features.hash_atoms(values, begin, end, self.keys + self.n_keys)
        self.sums[self.n_sums] = Sum(self.n_keys, end - begin, total)
        self.n_sums, self.n_keys = self.n_sums + 1, self.n_keys + end - begin

    cdef void add_up(self) noexcept nogil:
        # Fills the totals of `sums`.
        pass

    cdef void score_states(self, const State* states, Py_ssize_t n_states) noexcept nogil:
        # Over half of the features are the same for hypotheses that differ only in their arcs.
        cdef uint64_t values[MOST_ATOMS]
        cdef Py_ssize_t i, action, front, pair, n_actions = self.n_actions
        cdef Py_ssize_t front_end = self.features.front_end, pair_end = self.features.pair_end
        cdef float* scores
        self.n_sums = self.n_keys = 0
        for i in range(n_states):
            self.features.read_atoms(states + i, self.words, values)
            front, pair = states[i].front * SHARED, pair_place(states + i)
            if not self.owners[front]:
                self.owners[front] = 1
                self.ask(values, 0, front_end, self.shared + front * n_actions)
            if not self.owners[pair]:
                self.owners[pair] = 1 + states[i].top
                self.ask(values, front_end, pair_end, self.shared + pair * n_actions)
            self.ask(
                values, pair_end if self.owners[pair] == 1 + states[i].top else front_end,
                self.features.n_templates, self.scores + i * n_actions,
            )
        self.add_up()
        for i in range(n_states):
            scores = self.scores + i * n_actions
            front, pair = states[i].front * SHARED, pair_place(states + i)
            if self.owners[pair] == 1 + states[i].top:
                for action in range(n_actions):
                    scores[action] += self.shared[pair * n_actions + action]
            for action in range(n_actions):
                scores[action] += self.shared[front * n_actions + action]
                scores[action] *= self.scale
            if self.context is not None:
                self.context.add_scores(states + i, scores)

    cdef Py_ssize_t choose(self) noexcept nogil:
        # The best `choices` by `scores`. Of two equal ones, the earlier parent and action wins.
        cdef Choice* choices = self.choices
        cdef Py_ssize_t size = 0, place
        cdef int32_t parent, action, kind
        cdef float score, floor = -INFINITY
        cdef float bars[RIGHT + 1]
        for parent in range(self.size):
            for kind in range(RIGHT + 1):
                bars[kind] = 0 if is_legal(self.states + parent, kind) else -INFINITY
            for action in range(self.n_actions):
                score = self.states[parent].score + self.scores[parent * self.n_actions + action]
                if not score + bars[action if action < LEFT else LEFT + (action & 1)] > floor:
                    continue
                size += size < self.width
                place = size - 1
                while place and choices[place - 1].score < score:
                    choices[place] = choices[place - 1]
                    place -= 1
                choices[place] = Choice(score, parent, action)
                floor = max(floor, choices[0].score - self.beam_threshold)
                if size == self.width:
                    floor = max(floor, choices[size - 1].score)
        while size > 1 and choices[size - 1].score <= choices[0].score - self.beam_threshold:
            size -= 1
        return size

    cdef int32_t take(self, State* state, int32_t action) noexcept nogil:
        if self.labels_arcs:
            action = self.context.with_label(state, action)
        return advance(state, action)

    cdef void extend(self) noexcept nogil:
        cdef Py_ssize_t size = self.choose(), place
        cdef int32_t attached
        cdef State* parent
        cdef State* child
        for place in range(size):
            self.last_child[self.choices[place].parent] = place
        for place in range(size):
            parent, child = self.states + self.choices[place].parent, self.spare + place
            if self.last_child[self.choices[place].parent] == place:
                # No other needs the parent, so it takes its words over and copies none.
                parent[0], child[0] = child[0], parent[0]
            else:
                copy_state(child, parent)
            child.score = self.choices[place].score
            attached = self.take(child, self.choices[place].action)
            if attached and self.rewriter is not None:
                self.rewriter.apply(child, self.words, attached)
        self.states, self.spare, self.size = self.spare, self.states, size


cdef inline Py_ssize_t pair_place(const State* state) noexcept nogil:
    return state.front * SHARED + 1 + state.top % (SHARED - 1)


@cython.final
cdef class BeamDecoder(BeamSearch):
    cdef Table table

    cdef void add_up(self) noexcept nogil:
        cdef Py_ssize_t i
        cdef Sum one
        self.table.find_rows(self.keys, self.n_keys, self.rows)
        for i in range(self.n_sums):
            one = self.sums[i]
            self.table.sum_rows(self.rows + one.first, one.n_keys, 1, one.total)

    cdef void run(self, const uint64_t* columns, int32_t n_words) noexcept nogil:
        cdef Py_ssize_t _, i
        cdef bint has_table = self.context is None or self.table.index.size
        if has_table or self.rewriter is not None:
            mix_words(columns, n_words, self.words)
        start(self.states, n_words)
        self.forget_sums(n_words)
        self.size = 1
        for _ in range(2 * n_words):
            if self.size == 1 and is_forced(self.states):
                memset(self.scores, 0, self.n_actions * sizeof(float))
            elif has_table:
                self.score_states(self.states, self.size)
            else:
                memset(self.scores, 0, self.size * self.n_actions * sizeof(float))
                for i in range(self.size):
                    self.context.add_scores(self.states + i, self.scores + i * self.n_actions)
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


def parse(table, features, rewriter, columns, bounds, width, beam_threshold=0, *context):
    """Each word's head, which is itself for a root, and the action that attached it."""
    heads, actions, _ = parse_n_best(
        table, features, rewriter, columns, bounds, width, 1, beam_threshold, *context
    )
    return heads[0], actions[0]


def parse_n_best(
    Table table not None, StateFeatures features not None, Rewriter rewriter,
    const uint64_t[:, ::1] columns, const int32_t[::1] bounds, Py_ssize_t width, Py_ssize_t n_best,
    float beam_threshold=0, ArcHead head=None, vectors=None, float[:, ::1] label_scores=None,
):
    """Heads and actions of shape (n_best, words), best first; and for each sentence, how many of
    those rows it fills.

    head: adds its scores for the words' `vectors`. It fills any `label_scores` for the best parses,
    and then labels their actions only if the table or the rules read those.
    """
    cdef Py_ssize_t longest = check_words(columns, bounds)
    cdef BeamDecoder beam = BeamDecoder(
        features=features, rewriter=rewriter, width=width, n_actions=table.n_classes,
        longest=longest, beam_threshold=beam_threshold,
    )
    if not 0 < n_best <= width:
        raise ValueError(f"A beam of {width} does not hold {n_best} parses.")
    beam.table, beam.scale = table, table.scale
    if head is not None:
        beam.context = ArcScores(head, vectors, columns.shape[0], longest)
        beam.labels_arcs = label_scores is None or rewriter is not None or table.index.size
    if label_scores is not None and (
        head is None or label_scores.shape[0] != columns.shape[0]
        or label_scores.shape[1] != head.n_labels
    ):
        raise ValueError("Give room for the head's score for each word and label.")
    result = numpy.zeros((2, n_best, columns.shape[0]), numpy.int32)
    n_parses = numpy.empty(bounds.shape[0] - 1, numpy.int32)
    cdef int32_t[:, :, ::1] arcs = result
    cdef int32_t[::1] sizes = n_parses
    cdef Py_ssize_t sentence, first, rank
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            first = bounds[sentence]
            if head is not None:
                beam.context.read(first, bounds[sentence + 1] - first)
                beam.context.weigh_arcs()
            beam.run(&columns[0, 0] + first * N_WORD_COLUMNS, bounds[sentence + 1] - first)
            sizes[sentence] = min(n_best, beam.size)
            for rank in range(sizes[sentence]):
                write_arcs(beam.states + rank, first, &arcs[0, rank, 0], &arcs[1, rank, 0])
            if label_scores is not None:
                beam.context.label_tree(&arcs[0, 0, 0], first, &label_scores[0, 0])
    return result[0], result[1], n_parses
