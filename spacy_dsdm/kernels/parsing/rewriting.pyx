"""Applies rewriting rules to a parser's state, as soon as an arc completes their pattern."""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport calloc, free

from ..core.common cimport GOLDEN, mix
from .state_features cimport N_WORD_COLUMNS, TAG, WORD
from .states cimport LEFT, RIGHT, Node, State, relink

MAX_VERTICES = MOST_VERTICES
MAX_REACH = REACH

cdef struct Match:
    const Pattern* pattern
    const Node* nodes
    const uint64_t* words
    int32_t last                    # the last word that the state has read
    int32_t fixed                   # the vertex that the newly attached word plays
    int32_t chosen[MOST_VERTICES]


cdef inline bint suits(const Match* match, int32_t vertex, int32_t word) noexcept nogil:
    cdef const Pattern* pattern = match.pattern
    cdef const uint64_t* columns = match.words + word * N_WORD_COLUMNS
    cdef int32_t action = match.nodes[word].action
    return (
        (pattern.tags[vertex] == 0 or pattern.tags[vertex] == columns[TAG])
        and (pattern.words[vertex] == 0 or pattern.words[vertex] == columns[WORD])
        and (pattern.actions[vertex] == 0 or pattern.actions[vertex] == action)
        and (action != 0 or vertex != pattern.moved)
    )


cdef inline bint is_linked(const Match* match, int32_t one, int32_t other) noexcept nogil:
    cdef const int32_t* heads = &match.pattern.heads[0]
    cdef int32_t first = match.chosen[one], second = match.chosen[other]
    return (
        (heads[one] != other or match.nodes[first].head == second)
        and (heads[other] != one or match.nodes[second].head == first)
    )


cdef bint complete(Match* match, int32_t vertex) noexcept nogil:
    # Chooses words for the vertices from this one on, leftmost first.
    cdef int32_t word, earlier, low, high, anchor = match.chosen[match.fixed]
    if vertex == match.pattern.size:
        return True
    if vertex == match.fixed:
        return complete(match, vertex + 1)
    low = match.chosen[vertex - 1] + 1 if vertex else max(1, anchor - REACH)
    high = anchor - 1 if vertex < match.fixed else min(match.last, match.chosen[0] + REACH)
    for word in range(low, high + 1):
        match.chosen[vertex] = word
        if not is_linked(match, vertex, match.fixed) or not suits(match, vertex, word):
            continue
        for earlier in range(vertex):
            if not is_linked(match, vertex, earlier):
                break
        else:
            if complete(match, vertex + 1):
                return True
    return False


cdef inline void set_head(Node* nodes, int32_t word, int32_t head) noexcept nogil:
    nodes[word].head, nodes[word].action = head, LEFT if word < head else RIGHT


cdef void move(Node* nodes, int32_t word, int32_t head, int32_t last) noexcept nogil:
    # A descendant first takes the word's place, so there is never a cycle, nor a new root.
    cdef int32_t ancestor = head
    while ancestor and ancestor != word:
        ancestor = nodes[ancestor].head
    if ancestor and nodes[word].head:
        set_head(nodes, head, nodes[word].head)
    elif ancestor:
        nodes[head].head, nodes[head].action = 0, nodes[word].action
    set_head(nodes, word, head)
    relink(nodes, last)


@cython.final
cdef class Rewriter:
    """A rule is (vertices, moved, new head), and a vertex is (head, word, tag, action)."""

    def __cinit__(self, list rules not None):
        cdef Pattern* pattern
        cdef uint64_t word, tag
        self.patterns = <Pattern*>calloc(len(rules) + 1, sizeof(Pattern))
        if self.patterns == NULL:
            raise MemoryError
        for vertices, moved, new_head in rules:
            check_rule([vertex[0] for vertex in vertices], moved, new_head)
            pattern = self.patterns + self.n_patterns
            pattern.size, pattern.moved, pattern.new_head = len(vertices), moved, new_head
            for i, (head, word, tag, action) in enumerate(vertices):
                pattern.heads[i], pattern.actions[i] = head, action
                pattern.words[i] = mix(word + GOLDEN) if word else 0
                pattern.tags[i] = mix(tag + GOLDEN) if tag else 0
            self.n_patterns += 1

    def __dealloc__(self):
        free(self.patterns)

    cdef void apply(self, State* state, const uint64_t* words, int32_t attached) noexcept nogil:
        # Each rule in turn, at most once.
        cdef Match match
        cdef Py_ssize_t rule
        cdef int32_t vertex
        match.nodes, match.words, match.last = state.nodes, words, min(state.front, state.n_words)
        for rule in range(self.n_patterns):
            match.pattern = self.patterns + rule
            for vertex in range(match.pattern.size):
                match.fixed = vertex
                match.chosen[vertex] = attached
                if suits(&match, vertex, attached) and complete(&match, 0):
                    move(
                        state.nodes, match.chosen[match.pattern.moved],
                        match.chosen[match.pattern.new_head], match.last,
                    )
                    break


def check_rule(list heads not None, moved, new_head):
    """Raises ValueError unless the heads make one small tree, in which a word gets a new head."""
    size = len(heads)
    if not 2 <= size <= MOST_VERTICES:
        raise ValueError(f"a rule has 2 to {MOST_VERTICES} words, not {size}")
    if not all([-1 <= head < size for head in heads]) or heads.count(-1) != 1:
        raise ValueError("every word of a rule but one must depend on another of them")
    for vertex in range(size):
        for _ in range(size):
            vertex = -1 if vertex < 0 else heads[vertex]
        if vertex >= 0:
            raise ValueError("the rule's words depend on each other in a cycle")
    if not (0 <= moved < size and 0 <= new_head < size) or new_head in (moved, heads[moved]):
        raise ValueError("a rule must give one of its words another of them as a new head")
