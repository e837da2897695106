"""An arc-eager parser's state. Words are numbered from 1, and node 0 stands for no word."""

from libc.stdint cimport int32_t, uint16_t
from libc.string cimport memcpy, memset

cdef enum:
    SHIFT = 0
    REDUCE = 1
    # Then, for each label, an arc to the left and an arc to the right. Label 0 is unspecified.
    LEFT = 2
    RIGHT = 3
    MOST_ACTIONS = 64
    # In place of an action, on the root's node.
    ROOT = MOST_ACTIONS
    MOST_WORDS = 2000

cdef struct Node:
    # Templates can name the first five, by their place here.
    uint16_t action     # the one that attached this word; 0 while it has no head
    uint16_t n_left
    uint16_t n_right
    uint16_t left_set   # a hash of the set of labels on that side
    uint16_t right_set
    uint16_t head
    uint16_t below      # the next word down the stack
    uint16_t left1      # the outermost children, and the next ones in
    uint16_t left2
    uint16_t right1
    uint16_t right2
    uint16_t edge       # the first word of its subtree

cdef struct State:
    Node* nodes
    int32_t n_words
    int32_t top         # of the stack
    int32_t front       # of the buffer; past n_words once that is empty
    int32_t n_headless  # on the stack
    float score


cdef inline void clear_node(Node* nodes, int32_t word) noexcept nogil:
    memset(nodes + word, 0, sizeof(Node))
    nodes[word].edge = word


cdef inline void start(State* state, int32_t n_words) noexcept nogil:
    state.n_words, state.top, state.front, state.n_headless, state.score = n_words, 0, 1, 0, 0
    clear_node(state.nodes, 0)
    clear_node(state.nodes, 1)


cdef inline void copy_state(State* target, const State* source) noexcept nogil:
    cdef Node* nodes = target.nodes
    target[0] = source[0]
    target.nodes = nodes
    memcpy(nodes, source.nodes, (source.front + 1) * sizeof(Node))


cdef inline bint is_legal(const State* state, int32_t kind) noexcept nogil:
    # The last word must leave exactly one word without a head, so every parse is one tree.
    cdef bint is_last = state.front == state.n_words
    if state.front > state.n_words:
        return kind == REDUCE
    if kind == SHIFT:
        return not (is_last and state.top)
    if kind == RIGHT:
        return state.top and not (is_last and state.n_headless > 1)
    return state.top and (state.nodes[state.top].action != 0) == (kind == REDUCE)


cdef inline void attach(Node* nodes, int32_t head, int32_t word, int32_t action) noexcept nogil:
    # Children must come from the inside outwards.
    cdef Node* parent = nodes + head
    cdef uint16_t label = 1 << (action // 2 % 16)
    nodes[word].head, nodes[word].action = head, action
    if word < head:
        parent.left2, parent.left1, parent.edge = parent.left1, word, nodes[word].edge
        parent.n_left += 1
        parent.left_set |= label
    else:
        parent.right2, parent.right1 = parent.right1, word
        parent.n_right += 1
        parent.right_set |= label


cdef inline int32_t advance(State* state, int32_t action) noexcept nogil:
    # Takes a legal action. Returns the word that it attached or made the root, or 0.
    cdef int32_t top = state.top, front = state.front
    cdef Node* nodes = state.nodes
    if action == REDUCE:
        state.top = nodes[top].below
        if nodes[top].action:
            return 0
        nodes[top].action = ROOT
        return top
    if action != SHIFT and action % 2 == 0:
        attach(nodes, front, top, action)
        state.top = nodes[top].below
        state.n_headless -= 1
        return top
    nodes[front].below = top
    state.top, state.front = front, front + 1
    clear_node(nodes, front + 1)
    if action == SHIFT:
        state.n_headless += 1
        return 0
    attach(nodes, top, front, action)
    return front


cdef inline void relink(Node* nodes, int32_t last) noexcept nogil:
    # Recomputes what each word knows of its children, from the heads and actions alone.
    cdef int32_t word
    cdef Node old
    for word in range(1, last + 1):
        old = nodes[word]
        clear_node(nodes, word)
        nodes[word].head, nodes[word].action, nodes[word].below = old.head, old.action, old.below
    for word in range(last, 0, -1):
        if nodes[word].head > word:
            attach(nodes, nodes[word].head, word, nodes[word].action)
    for word in range(1, last + 1):
        if 0 < nodes[word].head < word:
            attach(nodes, nodes[word].head, word, nodes[word].action)
        if nodes[word].left1:
            nodes[word].edge = nodes[nodes[word].left1].edge
