"""The spans that might be a predicate's arguments: a bounded number for each, whatever the tree."""

cimport cython
from libc.stdint cimport int32_t

from .clauses cimport (
    ADJECTIVE, ADVERBIAL, ASIDE, AUXILIARY, CASE, COMPLEMENT, COMPOUND, CONJUNCT, CONJUNCTION,
    DETERMINER, INDIRECT, IS_VERB, IS_WH, MARKER, OBJECT, OPEN, PARTICIPIAL, PASSIVE, PREDICATIVE,
    PUNCTUATION, RELATIVE, SUBJECT, Clauses, has, trim,
)

import numpy

# A row is a candidate's predicate, first word, last word, head word, origin, and the ancestor of
# the predicate at which it was found.
FIELDS = ("predicate", "first", "last", "head", "origin", "ancestor")
ORIGINS = (
    "a whole phrase", "a phrase without its end", "the end of a phrase",
    "a phrase without its start", "the start of a phrase", "two phrases together",
    "a phrase with its quotation marks", "what precedes it in a larger phrase",
    "what follows it in a larger phrase", "a noun without its modifiers", "a neighbouring phrase",
)
MAX_CANDIDATES = MOST_CANDIDATES

cdef enum:
    WHOLE, SHORTENED, TAIL, BEHEADED, FRONT, JOINED, QUOTED, BEFORE, AFTER, NOUN, NEIGHBOUR

cdef enum:
    MOST_CANDIDATES = 64
    MOST_ANCESTORS = 6
    # Children on each side of a word, and levels down a phrase's right edge.
    MOST_CHILDREN = 10
    MOST_LEVELS = 3

cdef struct Candidate:
    int32_t predicate, first, last, head, origin, ancestor


@cython.final
cdef class Collector:
    cdef Clauses tree
    cdef Candidate* found
    cdef int32_t size, predicate, stop, ancestor, begin, end

    cdef void add(self, int32_t first, int32_t last, int32_t head, int32_t origin) noexcept nogil:
        if trim(self.tree, &first, &last):
            self.add_exactly(first, last, head, origin)

    cdef void add_exactly(
        self, int32_t first, int32_t last, int32_t head, int32_t origin
    ) noexcept nogil:
        cdef int32_t i
        if first < self.stop and self.predicate <= last or self.size == MOST_CANDIDATES:
            return
        for i in range(self.size):
            if self.found[i].first == first and self.found[i].last == last:
                return
        self.found[self.size] = Candidate(self.predicate, first, last, head, origin, self.ancestor)
        self.size += 1

    cdef inline void add_phrase(self, int32_t word, int32_t origin) noexcept nogil:
        self.add(self.tree.left[word], self.tree.right[word], word, origin)

    cdef inline int32_t solid(self, int32_t child, int32_t* step) noexcept nogil:
        # This child, or the next one that is not punctuation; -1 if none is near.
        cdef int32_t _
        for _ in range(4):
            if child < 0 or self.tree.last_solid[child] == child:
                return child
            child = step[child]
        return -1

    cdef void add_variants(self, int32_t word) noexcept nogil:
        # The spans that another attachment of a neighbouring phrase would have made.
        cdef int32_t first = self.tree.left[word], last = self.tree.right[word]
        cdef int32_t node = word, child, level, relation
        for level in range(MOST_LEVELS):
            child = self.solid(self.tree.last_child[node], self.tree.previous_sibling)
            if child < node:
                break
            relation = self.tree.relation[child]
            if relation not in (OBJECT, PREDICATIVE, OPEN, COMPLEMENT, COMPOUND) or level == 0:
                self.add(first, self.tree.left[child] - 1, word, SHORTENED)
                if word > self.predicate:
                    self.add_phrase(child, TAIL)
            node = child
        if not self.tree.kind[word] & IS_VERB:
            self.add(first, word, word, SHORTENED)
        if self.tree.relation[word] == OBJECT:
            # A light verb's argument, as in "take a quick look", is the noun alone.
            self.add(word, word, word, NOUN)
        child = self.solid(self.tree.first_child[word], self.tree.next_sibling)
        if 0 <= child < word and self.tree.relation[child] not in (DETERMINER, ADJECTIVE, COMPOUND):
            if self.tree.relation[child] != CASE or word < self.predicate:
                self.add(self.tree.right[child] + 1, last, word, BEHEADED)
            if self.tree.relation[child] not in (CASE, MARKER):
                self.add_phrase(child, FRONT)
        child = self.solid(self.tree.next_sibling[word], self.tree.next_sibling)
        if child >= 0 and self.tree.relation[word] not in (AUXILIARY, PASSIVE, MARKER):
            if self.tree.relation[child] not in (AUXILIARY, PASSIVE, MARKER):
                self.add(first, self.tree.right[child], word, JOINED)
        if trim(self.tree, &first, &last) and first and self.tree.partner[first - 1] == last + 1:
            self.add_exactly(first - 1, last + 1, word, QUOTED)

    cdef void add_children(self, bint variants) noexcept nogil:
        # From each end of the list, as a predicate's own children may be too many to try.
        cdef int32_t child, _, side, predicate = self.predicate
        for side in range(2):
            child = self.tree.last_child[predicate] if side else self.tree.first_child[predicate]
            for _ in range(MOST_CHILDREN):
                if child < 0 or side and child < predicate:
                    break
                if self.tree.relation[child] == CONJUNCTION and not variants:
                    self.add_exactly(child, child, child, WHOLE)
                elif self.tree.relation[child] != PUNCTUATION:
                    if variants:
                        self.add_variants(child)
                    else:
                        self.add_phrase(child, WHOLE)
                child = self.tree.previous_sibling[child] if side else self.tree.next_sibling[child]

    cdef void add_siblings(self, int32_t node, int32_t level) noexcept nogil:
        # What a conjunct shares, or what controls a clause without a subject.
        cdef int32_t child = self.tree.first_child[self.ancestor], _, relation
        cdef bint shares = self.tree.relation[node] == CONJUNCT
        for _ in range(MOST_CHILDREN):
            if child < 0:
                break
            relation = self.tree.relation[child]
            if child == node or relation in (CONJUNCT, DETERMINER, MARKER, CASE, PASSIVE):
                pass
            elif relation in (SUBJECT, OBJECT, INDIRECT) or self.tree.kind[child] & IS_WH:
                self.add_phrase(child, WHOLE)
            elif level == 0 or shares and child < self.ancestor:
                self.add_phrase(child, WHOLE)
            child = self.tree.next_sibling[child]

    cdef void add_remainders(self, int32_t node) noexcept nogil:
        cdef int32_t above = self.ancestor, first = self.tree.left[above]
        cdef int32_t child = self.solid(self.tree.first_child[above], self.tree.next_sibling)
        if self.tree.kind[above] & IS_VERB:
            if self.tree.relation[node] in (ASIDE, ADVERBIAL, RELATIVE, COMPLEMENT):
                self.add(first, self.tree.left[node] - 1, above, BEFORE)
                self.add(self.tree.right[node] + 1, self.tree.right[above], above, AFTER)
            return
        if node < above:
            self.add(self.tree.right[node] + 1, above, above, AFTER)
            self.add(above, above, above, NOUN)
            return
        while 0 <= child < above and self.tree.relation[child] in (CASE, MARKER):
            first = self.tree.right[child] + 1
            child = self.solid(self.tree.next_sibling[child], self.tree.next_sibling)
        self.add(first, self.tree.left[node] - 1, above, BEFORE)
        self.add(first, above, above, NOUN)

    cdef void add_ancestors(self) noexcept nogil:
        cdef int32_t node = self.predicate, level
        cdef bint has_subject = False
        for level in range(MOST_ANCESTORS):
            has_subject |= has(self.tree, node, SUBJECT)
            if self.tree.head[node] == node or has_subject and level > 0 and (
                self.tree.relation[node] not in (RELATIVE, PARTICIPIAL, CONJUNCT)
            ):
                break
            self.ancestor = self.tree.head[node]
            if not has_subject or self.tree.relation[node] == CONJUNCT:
                self.add_siblings(node, level)
            self.add_remainders(node)
            node = self.ancestor

    cdef void add_neighbours(self) noexcept nogil:
        # The phrases that touch the predicate's own, in case the parser attached them elsewhere.
        cdef int32_t first = self.tree.left[self.predicate], last = self.tree.right[self.predicate]
        cdef int32_t word, above, _
        self.ancestor = self.predicate
        word = self.tree.next_solid[last + 1] if last + 1 < self.end else self.end
        if word < self.end:
            for _ in range(MOST_LEVELS + 1):
                above = self.tree.head[word]
                if above == word or self.tree.left[above] <= last:
                    break
                word = above
            self.add_phrase(word, NEIGHBOUR)
        word = self.tree.last_solid[first - 1] if first > self.begin else -1
        if word < self.begin or has(self.tree, self.predicate, SUBJECT) and (
            self.tree.relation[self.predicate] != RELATIVE
        ):
            return
        for _ in range(MOST_LEVELS):
            if self.tree.kind[word] & IS_VERB:
                break
            self.add(self.after_case(word), min(first - 1, self.tree.right[word]), word, NEIGHBOUR)
            above = self.tree.head[word]
            if above == word or above >= first:
                break
            word = above

    cdef inline int32_t after_case(self, int32_t word) noexcept nogil:
        cdef int32_t child = self.solid(self.tree.first_child[word], self.tree.next_sibling)
        if 0 <= child < word and self.tree.relation[child] == CASE:
            return self.tree.right[child] + 1
        return self.tree.left[word]


def find_candidates(Clauses tree not None, const int32_t[::1] predicates, const int32_t[::1] stops):
    """Rows of FIELDS, and each predicate's bounds among them.

    Predicates must be in order. No candidate touches the words from a predicate to its stop.
    """
    cdef Py_ssize_t i, sentence = 0
    bounds = numpy.zeros(predicates.shape[0] + 1, numpy.int32)
    result = numpy.empty((predicates.shape[0] * MOST_CANDIDATES + 1, len(FIELDS)), numpy.int32)
    cdef int32_t[::1] ends = bounds
    cdef int32_t[:, ::1] rows = result
    cdef Collector collector = Collector()
    collector.tree = tree
    if stops.shape[0] != predicates.shape[0]:
        raise ValueError("Give a stop for each predicate.")
    for i in range(predicates.shape[0]):
        if not (predicates[i - 1] if i else 0) <= predicates[i] < tree.n_words:
            raise ValueError("Predicates must be words' numbers, in order.")
    with nogil:
        for i in range(predicates.shape[0]):
            while tree.bounds[sentence + 1] <= predicates[i]:
                sentence += 1
            collector.begin, collector.end = tree.bounds[sentence], tree.bounds[sentence + 1]
            collector.found, collector.size = <Candidate*>&rows[ends[i], 0], 0
            collector.predicate = collector.ancestor = predicates[i]
            collector.stop = max(stops[i], predicates[i] + 1)
            collector.add_children(False)
            collector.add_ancestors()
            collector.ancestor = predicates[i]
            collector.add_children(True)
            collector.add_neighbours()
            ends[i + 1] = ends[i] + collector.size
    return result[:ends[predicates.shape[0]]], bounds
