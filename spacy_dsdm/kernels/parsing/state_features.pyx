"""Feature keys for a parser's state. An atom is one field of the word in one place."""

cimport cython
from libc.stdint cimport int32_t, uint16_t, uint64_t
from libc.string cimport memcpy

from ..core cimport words as spelling
from ..core.common cimport GOLDEN, longest_sequence, mix
from ..core.table cimport KeyIndex, find
from .states cimport MOST_WORDS, ROOT, Node, State, clear_node, relink

import numpy

# s0 is the top of the stack and n0 the front of the buffer. Then h is a head, l and r are the
# outermost children, e is a subtree's first word, and p and f are the previous and following words.
PLACES = (
    "s0", "s1", "s2", "n0", "n1", "n2", "n3", "n0p", "n0p2", "s0p", "s0f", "s0h", "s0h2",
    "s0l", "s0l2", "s0r", "s0r2", "n0l", "n0l2", "n0r", "n0e", "n0ep", "s0e",
)
WORD_COLUMNS = ("word", "tag", "suffix3", "shape", "says", "ahead")
FIELDS = (*WORD_COLUMNS, "label", "n_left", "n_right", "left_labels", "right_labels", "distance")
FEATURE_COLUMNS = tuple([f"{place}.{field}" for place in PLACES for field in FIELDS])
MAX_WORDS = MOST_WORDS
FRONT_PLACES, TOP_PLACES = ("n0", "n1", "n2", "n3", "n0p", "n0p2"), ("s0", "s0p", "s0f")

cdef enum:
    N_PLACES = 23
    DISTANCE = N_WORD_COLUMNS + 5
    MOST_PARTS = 4


cdef void mix_words(const uint64_t* columns, Py_ssize_t n_words, uint64_t* words) noexcept nogil:
    # `words` gains a first row, for no word.
    cdef Py_ssize_t i
    for i in range(N_WORD_COLUMNS):
        words[i] = GOLDEN
    for i in range(n_words * N_WORD_COLUMNS):
        words[N_WORD_COLUMNS + i] = mix(columns[i] + GOLDEN)


cdef Py_ssize_t check_words(const uint64_t[:, ::1] columns, const int32_t[::1] bounds) except -1:
    cdef Py_ssize_t longest = longest_sequence(bounds, columns.shape[0])
    if columns.shape[1] != N_WORD_COLUMNS or longest > MOST_WORDS:
        raise ValueError(
            f"Expected {N_WORD_COLUMNS} columns, and at most {MOST_WORDS} words at once."
        )
    return longest


cdef int check_arcs(
    const int32_t[::1] bounds, const int32_t[::1] heads, const int32_t[::1] actions
) except -1:
    cdef Py_ssize_t sentence, i
    longest_sequence(bounds, heads.shape[0])
    if actions.shape[0] != heads.shape[0]:
        raise ValueError("Give a head and an action for each word.")
    for sentence in range(bounds.shape[0] - 1):
        for i in range(bounds[sentence], bounds[sentence + 1]):
            if not (bounds[sentence] <= heads[i] < bounds[sentence + 1] and 1 < actions[i] <= ROOT):
                raise ValueError("A head must be in its word's sentence, and an action be an arc.")
    return 0


cdef inline uint64_t bucket(int32_t distance) noexcept nogil:
    cdef int32_t size = distance if distance > 0 else -distance
    return 2 * (size if size < 6 else 6 if size < 10 else 7 if size < 20 else 8) + (distance > 0)


cdef inline void find_places(const State* state, int32_t* places) noexcept nogil:
    cdef const Node* nodes = state.nodes
    cdef int32_t n = state.n_words, i, front = state.front
    cdef const Node* s0 = nodes + state.top
    cdef const Node* n0 = nodes + (front if front <= n else 0)
    places[0], places[1], places[2] = state.top, s0.below, nodes[s0.below].below
    for i in range(4):
        places[3 + i] = front + i if front + i <= n else 0
    places[7], places[8] = front - 1, max(0, front - 2)
    places[9] = max(0, state.top - 1)
    places[10] = state.top + 1 if 0 < state.top < n else 0
    places[11], places[12] = s0.head, nodes[s0.head].head
    places[13], places[14], places[15], places[16] = s0.left1, s0.left2, s0.right1, s0.right2
    places[17], places[18], places[19] = n0.left1, n0.left2, n0.right1
    places[20], places[21], places[22] = n0.edge, max(0, n0.edge - 1), s0.edge


def _needs(template):
    """0 if it needs only the buffer's front, 1 if also the stack's top, and 2 if it needs arcs."""
    needs = [0]
    for atom in template:
        place, field = FEATURE_COLUMNS[atom].split(".")
        is_fixed = field in (*WORD_COLUMNS, "distance") and place in FRONT_PLACES + TOP_PLACES
        needs.append(int(place in TOP_PLACES) if is_fixed else 2)
    return max(needs)


@cython.final
cdef class StateFeatures:
    """Templates are lists of FEATURE_COLUMNS. Saved weights depend on how keys are made."""

    def __cinit__(self, list seeds not None, list templates not None):
        atoms = sorted({atom for template in templates for atom in template})
        if not templates or len(seeds) != len(templates) or len(atoms) >= MOST_ATOMS:
            raise ValueError(f"Give templates of under {MOST_ATOMS} columns, and a seed for each.")
        if (
            max(map(len, templates)) > MOST_PARTS
            or not set(atoms) <= set(range(len(FEATURE_COLUMNS)))
        ):
            raise ValueError(f"A parser's template has at most {MOST_PARTS} of its columns.")
        needs = list(map(_needs, templates))
        order = sorted(range(len(templates)), key=needs.__getitem__)
        templates, seeds = [templates[i] for i in order], [seeds[i] for i in order]
        self.front_end, self.pair_end = needs.count(0), len(needs) - needs.count(2)
        pairs = [divmod(atom, len(FIELDS)) for atom in atoms]
        self.atoms = numpy.array(pairs, numpy.int32).reshape(-1, 2)
        parts = numpy.full((len(templates), MOST_PARTS), len(atoms), numpy.int32)
        for row, template in zip(parts, templates):
            row[:len(template)] = [atoms.index(atom) for atom in template]
        self.parts, self.n_templates = parts, len(templates)
        self.seeds = numpy.array(seeds, numpy.uint64)

    cdef void read_atoms(
        self, const State* state, const uint64_t* words, uint64_t* values
    ) noexcept nogil:
        cdef int32_t places[N_PLACES]
        cdef int32_t word, field
        cdef Py_ssize_t atom
        find_places(state, places)
        values[self.atoms.shape[0]] = 0
        for atom in range(self.atoms.shape[0]):
            word, field = places[self.atoms[atom, 0]], self.atoms[atom, 1]
            if field < N_WORD_COLUMNS:
                values[atom] = words[word * N_WORD_COLUMNS + field]
            elif word == 0 or word > state.front and state.front <= state.n_words:
                values[atom] = GOLDEN
            elif field == DISTANCE:
                values[atom] = mix(bucket(state.front - word) + GOLDEN)
            else:
                values[atom] = mix(
                    (<uint16_t*>(state.nodes + word))[field - N_WORD_COLUMNS] + GOLDEN
                )

    cdef void hash_atoms(
        self, const uint64_t* values, Py_ssize_t begin, Py_ssize_t end, uint64_t* keys
    ) noexcept nogil:
        # The keys of some templates, from what `read_atoms` gave.
        cdef const int32_t* parts = &self.parts[0, 0] + begin * MOST_PARTS
        cdef const uint64_t* seeds = &self.seeds[0] + begin
        cdef Py_ssize_t i
        for i in range(end - begin):
            keys[i] = seeds[i] + values[parts[0]] + 3 * (
                values[parts[1]] + 5 * (values[parts[2]] + 9 * values[parts[3]])
            )
            parts += MOST_PARTS

    def extract_arc_features(
        self, const uint64_t[:, ::1] columns, const int32_t[::1] bounds, const int32_t[::1] heads,
        const int32_t[::1] actions,
    ):
        """Each word's FEATURE_COLUMNS in a finished tree: it is n0, and its head s0."""
        cdef Py_ssize_t longest = check_words(columns, bounds), sentence, first, i
        check_arcs(bounds, heads, actions)
        result = numpy.empty((columns.shape[0], self.atoms.shape[0]), numpy.uint64)
        cdef uint64_t row[MOST_ATOMS]
        cdef uint64_t[:, ::1] values = result
        cdef uint64_t[::1] words = numpy.empty((longest + 1) * N_WORD_COLUMNS, numpy.uint64)
        cdef uint16_t[::1] memory = numpy.zeros((longest + 2) * sizeof(Node) // 2, numpy.uint16)
        cdef State state
        state.nodes = <Node*>&memory[0]
        with nogil:
            for sentence in range(bounds.shape[0] - 1):
                first = bounds[sentence]
                state.n_words = bounds[sentence + 1] - first
                mix_words(&columns[0, 0] + first * N_WORD_COLUMNS, state.n_words, &words[0])
                for i in range(first, first + state.n_words):
                    clear_node(state.nodes, i - first + 1)
                    state.nodes[i - first + 1].action = actions[i]
                    state.nodes[i - first + 1].head = 0 if heads[i] == i else heads[i] - first + 1
                relink(state.nodes, state.n_words)
                for i in range(1, state.n_words + 1):
                    state.top, state.front = state.nodes[i].head, i
                    self.read_atoms(&state, &words[0], row)
                    memcpy(&values[first + i - 1, 0], row, values.shape[1] * sizeof(uint64_t))
        return result


def extract_word_features(
    const uint64_t[:, ::1] given not None, const int32_t[::1] bounds not None,
    Py_ssize_t tag_column, KeyIndex finite not None, KeyIndex stops not None,
    KeyIndex saying not None,
):
    """A row of WORD_COLUMNS for each word, from its usual columns.

    `says` is whether a word of `saying` follows. `ahead` is the sum of 1 and the next two marks,
    the nearer times 33; a mark is 1 for a `finite` tag, plus the word if it is one of the `stops`.
    """
    longest_sequence(bounds, given.shape[0])
    if given.shape[1] != spelling.N_COLUMNS or not 0 <= tag_column < spelling.N_COLUMNS:
        raise ValueError(f"Expected {spelling.N_COLUMNS} columns, and a column among them.")
    result = numpy.empty((given.shape[0], N_WORD_COLUMNS), numpy.uint64)
    cdef uint64_t[:, ::1] columns = result
    cdef uint64_t nearer, farther, says, word, mark
    cdef Py_ssize_t sentence, i
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            nearer = farther = says = 0
            for i in range(bounds[sentence + 1] - 1, bounds[sentence] - 1, -1):
                word = given[i, spelling.WORD]
                columns[i, WORD], columns[i, TAG] = word, given[i, tag_column]
                columns[i, 2] = given[i, spelling.SUFFIX + 2]
                columns[i, 3] = given[i, spelling.SHAPE]
                columns[i, 4], columns[i, 5] = says, 1 + 33 * nearer + farther
                says |= find(saying, word) != 0
                mark = (find(finite, columns[i, TAG]) != 0) + (word if find(stops, word) else 0)
                if mark:
                    nearer, farther = mark, nearer
    return result
