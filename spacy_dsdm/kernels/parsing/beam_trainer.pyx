"""The averaged perceptron over beam search, with early or maximum-violation updates."""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from .arcs cimport ArcHead, ArcScores
from .beam cimport BeamSearch, Choice, Sum
from ..core.common cimport GOLDEN, mix, prefetch
from .state_features cimport (
    MOST_ATOMS, N_WORD_COLUMNS, StateFeatures, check_arcs, check_words, mix_words,
)
from .states cimport (
    LEFT, MOST_ACTIONS, REDUCE, RIGHT, SHIFT, State, advance, copy_state, is_legal, start,
)
from ..core.table cimport find
from ..core.trainer cimport GrowingTable


@cython.final
cdef class BeamPerceptron(GrowingTable):
    """`history` sums each update times the sentences before it, which gives the average.

    The gold sequence is handicapped by `margin`, so that it has to win by that much.
    """

    cdef Py_ssize_t width, n_steps
    cdef bint early
    cdef float margin, beam_threshold

    def __cinit__(
        self, *_, Py_ssize_t width, bint early, float margin, float beam_threshold=0, **__
    ):
        self.width, self.early, self.margin = width, early, margin
        self.beam_threshold = beam_threshold

    @property
    def weights(self):
        return self.average(self.n_steps)

    def learn(
        self, StateFeatures features not None, const uint64_t[:, ::1] columns,
        const int32_t[::1] bounds, const int32_t[::1] heads, const int32_t[::1] actions,
        float dropout, ArcHead head=None, vectors=None,
    ):
        """Learn projective trees, given as `parse` returns them. Returns the number of updates."""
        cdef Py_ssize_t longest = check_words(columns, bounds), sentence, first, n_updates = 0
        cdef int32_t n_words
        check_arcs(bounds, heads, actions)
        cdef GoldSearch search = GoldSearch(
            features=features, rewriter=None, width=self.width, n_actions=self.n_classes,
            longest=longest, beam_threshold=self.beam_threshold,
        )
        search.table, search.dropped = self, <uint64_t>(dropout * 4294967296.0)
        if head is not None:
            search.context = ArcScores(head, vectors, columns.shape[0], longest)
            search.labels_arcs = True
        for sentence in range(bounds.shape[0] - 1):
            first, n_words = bounds[sentence], bounds[sentence + 1] - bounds[sentence]
            if n_words == 0:
                continue
            if not search.find_gold(&heads[first], &actions[first], first, n_words):
                raise ValueError("The parser can only learn single, projective trees.")
            self.make_room(4 * n_words * features.n_templates)
            self.random_state += GOLDEN
            with nogil:
                mix_words(&columns[0, 0] + first * N_WORD_COLUMNS, n_words, search.words)
                if head is not None:
                    search.context.read(first, n_words)
                    search.context.weigh_arcs()
                n_updates += search.run(n_words)
            self.n_steps += 1
        return n_updates


@cython.final
cdef class GoldSearch(BeamSearch):
    """`extra` holds the gold state where the search began, and then two to walk on from it."""

    cdef BeamPerceptron table
    cdef uint64_t dropped       # the share of features hidden in this sentence, out of 2 ** 32
    cdef int32_t* gold
    cdef int32_t* guess
    cdef Choice* trail          # (steps, hypotheses)

    def __cinit__(self, *_, Py_ssize_t longest, **__):
        self.gold = <int32_t*>self.allocate(2 * longest * sizeof(int32_t))
        self.guess = <int32_t*>self.allocate((2 * longest + 1) * sizeof(int32_t))
        self.trail = <Choice*>self.allocate(2 * longest * self.width * sizeof(Choice))

    cdef bint find_gold(
        self, const int32_t* heads, const int32_t* actions, int32_t first, int32_t n_words
    ) noexcept nogil:
        # The static oracle, which reduces as late as it can.
        cdef State* state = self.extra
        cdef int32_t* n_left = self.guess
        cdef int32_t step, word, top, front, kind, action, before = first - 1
        memset(n_left, 0, (n_words + 1) * sizeof(int32_t))
        for word in range(1, n_words + 1):
            n_left[heads[word - 1] - before] += heads[word - 1] - before > word
        start(state, n_words)
        for step in range(2 * n_words):
            top, front = state.top, state.front
            if front > n_words:
                kind = action = REDUCE
            elif top and heads[top - 1] - before == front:
                kind, action = LEFT, actions[top - 1]
            elif heads[front - 1] - before == top:
                kind, action = RIGHT, actions[front - 1]
            elif heads[front - 1] - before < front or state.nodes[front].n_left < n_left[front]:
                kind = action = REDUCE
            else:
                kind = action = SHIFT
            if not is_legal(state, kind) or action >= self.n_actions or action % 2 != kind % 2:
                return False
            self.gold[step] = action
            advance(state, action)
        return True

    cdef inline bint is_dropped(self, uint64_t key) noexcept nogil:
        return ((key ^ mix(self.table.random_state)) * GOLDEN) >> 32 < self.dropped

    cdef void add_up(self) noexcept nogil:
        cdef Py_ssize_t i, key, action, n_actions = self.n_actions, n_keys = self.n_keys
        cdef const float* values = &self.table.values[0, 0]
        cdef const float* row
        cdef float total[MOST_ACTIONS]
        cdef Sum one
        for i in range(n_keys):
            prefetch(&self.table.index.slots[self.keys[i] >> self.table.index.shift])
        for i in range(n_keys):
            self.rows[i] = find(self.table.index, self.keys[i])
            self.rows[i] *= not self.is_dropped(self.keys[i])
            row = values + self.rows[i] * n_actions
            prefetch(row)
            prefetch(row + n_actions // 2)
            prefetch(row + n_actions - 1)
        for i in range(self.n_sums):
            one = self.sums[i]
            memset(total, 0, sizeof(total))
            for key in range(one.first, one.first + one.n_keys):
                row = values + self.rows[key] * n_actions
                for action in range(n_actions):
                    total[action] += row[action]
            memcpy(one.total, total, n_actions * sizeof(float))

    cdef Py_ssize_t run(self, int32_t n_words) noexcept nogil:
        # After an early update the search resumes from the gold state, so that no word is wasted.
        cdef Py_ssize_t begin = 0, end, step, n_updates = 0
        start(self.extra, n_words)
        while begin < 2 * n_words:
            end = self.search(begin, 2 * n_words)
            if end == 0:
                break
            self.update(begin, end)
            n_updates += 1
            if not self.table.early:
                break
            for step in range(begin, end):
                self.take(self.extra, self.gold[step])
            begin = end
        return n_updates

    cdef Py_ssize_t search(self, Py_ssize_t begin, Py_ssize_t n_steps) noexcept nogil:
        # Returns the step before which to update, or 0 if the gold sequence won.
        cdef State* gold = self.extra + 1
        cdef Py_ssize_t step, i, end = 0, place = 0, parent
        cdef int32_t action
        cdef float worst = 0
        copy_state(self.states, self.extra)
        copy_state(gold, self.extra)
        self.forget_sums(gold.n_words)
        self.size = 1
        for step in range(begin, n_steps):
            action = self.gold[step]
            if place < 0:
                self.score_states(gold, 1)
                gold.score += self.scores[action]
            self.score_states(self.states, self.size)
            if place >= 0:
                gold.score += self.scores[place * self.n_actions + action]
                for i in range(self.n_actions):
                    self.scores[place * self.n_actions + i] += self.table.margin * (i != action)
            self.take(gold, action)
            self.extend()
            parent, place = place, -1
            for i in range(self.size):
                self.trail[step * self.width + i] = self.choices[i]
                if self.choices[i].parent == parent and self.choices[i].action == action:
                    place, gold.score = i, self.choices[i].score
            if place != 0 and self.states.score - gold.score >= worst:
                worst, end = self.states.score - gold.score, step + 1
            if place < 0 and self.table.early:
                return step + 1
        return 0 if place == 0 else n_steps if self.table.early else end

    cdef void update(self, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
        cdef State* right = self.extra + 1
        cdef State* wrong = self.extra + 2
        cdef Py_ssize_t step, place = 0
        cdef bint agree = True
        for step in range(end - 1, begin - 1, -1):
            self.guess[step] = self.trail[step * self.width + place].action
            place = self.trail[step * self.width + place].parent
        copy_state(right, self.extra)
        copy_state(wrong, self.extra)
        for step in range(begin, end):
            agree &= self.guess[step] == self.gold[step]
            if not agree:
                self.reward(right, self.gold[step], 1)
                self.reward(wrong, self.guess[step], -1)
            self.take(right, self.gold[step])
            self.take(wrong, self.guess[step])

    cdef void reward(self, const State* state, int32_t action, float amount) noexcept nogil:
        cdef Py_ssize_t i
        cdef int32_t row
        cdef uint64_t values[MOST_ATOMS]
        self.features.read_atoms(state, self.words, values)
        self.features.hash_atoms(values, 0, self.features.n_templates, self.keys)
        for i in range(self.features.n_templates):
            if not self.is_dropped(self.keys[i]):
                row = self.table.admit(self.keys[i])
                self.rows[i] = row
                prefetch(&self.table.history[row, action])
            else:
                self.rows[i] = 0
        for i in range(self.features.n_templates):
            if self.rows[i]:
                self.table.values[self.rows[i], action] += amount
                self.table.history[self.rows[i], action] += amount * self.table.n_steps
