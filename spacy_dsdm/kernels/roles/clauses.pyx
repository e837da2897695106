"""Brings Universal Dependencies and spaCy's English scheme to one form, in linear time.

A noun heads its preposition, as in the first. A copula heads its clause, as in the second.
Conjuncts depend on the first of them, and every word's phrase is one unbroken run of words.
"""

cimport cython
from libc.stdint cimport int32_t

from ..core.common cimport longest_sequence

import numpy

RELATIONS = (
    "root", "subject", "object", "indirect", "predicative", "complement", "open", "oblique",
    "bare", "adverb", "adverbial", "participial", "relative", "auxiliary", "passive", "marker",
    "case", "particle", "conjunct", "conjunction", "punctuation", "determiner", "adjective",
    "compound", "possessor", "apposition", "expletive", "discourse", "aside", "other",
    "copula", "prepositional", "nominal",
)
WORD_KINDS = (
    "verb", "adjective", "adverb", "to", "clausal adverb", "there", "wh", "opens", "closes",
)


@cython.final
cdef class Clauses:
    """A root is its own head. So becomes a word whose head is in another sentence."""

    def __cinit__(self, heads, relations, kinds, const int32_t[::1] bounds not None):
        cdef Py_ssize_t n = len(heads), sentence, word
        longest_sequence(bounds, n)
        self.table = numpy.zeros((18, n + 1), numpy.int32)
        self.table[0, :n], self.table[1, :n], self.table[2, :n] = heads, relations, kinds
        cdef int32_t[:, ::1] rows = self.table
        self.n_words, self.bounds = n, bounds
        self.head, self.relation, self.kind = &rows[0, 0], &rows[1, 0], &rows[2, 0]
        self.left, self.right, self.lifted = &rows[3, 0], &rows[4, 0], &rows[5, 0]
        self.first_child, self.last_child = &rows[6, 0], &rows[7, 0]
        self.next_sibling, self.previous_sibling = &rows[8, 0], &rows[9, 0]
        self.children, self.partner, self.order = &rows[10, 0], &rows[11, 0], &rows[12, 0]
        self.next_solid, self.last_solid, self.scratch = &rows[13, 0], &rows[14, 0], &rows[15, 0]
        for sentence in range(bounds.shape[0] - 1):
            for word in range(bounds[sentence], bounds[sentence + 1]):
                if not bounds[sentence] <= self.head[word] < bounds[sentence + 1]:
                    self.head[word] = word
                if not 0 <= self.relation[word] < N_RELATIONS:
                    raise ValueError(f"There is no relation {self.relation[word]}.")
                if self.head[word] == word:
                    self.relation[word] = ROOT
                elif self.relation[word] == ROOT:
                    self.relation[word] = OTHER
        if not self.link():
            raise ValueError("the heads form a cycle")
        with nogil:
            self.lower_prepositions()
            # Twice, for "the snag is that it is late".
            self.raise_copulas()
            self.raise_copulas()
            self.settle_relations()
            self.gather_phrases()
            self.find_punctuation()

    @property
    def heads(self):
        return self.table[0, :-1].copy()

    @property
    def relations(self):
        return self.table[1, :-1].copy()

    cdef bint link(self) noexcept nogil:
        # Rebuilds the lists of children and the order. False if some word has no root.
        cdef int32_t word, head, child, size = 0, done = 0
        for word in range(self.n_words):
            self.first_child[word] = self.last_child[word] = -1
            self.next_sibling[word] = self.previous_sibling[word] = -1
            self.children[word] = 0
        for word in range(self.n_words):
            head = self.head[word]
            if head == word:
                self.order[size] = word
                size += 1
                continue
            if self.last_child[head] < 0:
                self.first_child[head] = word
            else:
                self.next_sibling[self.last_child[head]] = word
            self.previous_sibling[word], self.last_child[head] = self.last_child[head], word
            if self.relation[word] <= COPULA:
                self.children[head] |= 1 << self.relation[word]
        while done < size:
            child = self.first_child[self.order[done]]
            done += 1
            while child >= 0:
                self.order[size] = child
                size += 1
                child = self.next_sibling[child]
        return size == self.n_words

    cdef void lower_prepositions(self) noexcept nogil:
        # From the leaves up, so that "out of the box" needs no second pass.
        cdef int32_t* successor = self.scratch
        cdef int32_t i, word, child, heir
        cdef bint changed = False, is_clause
        for i in range(self.n_words - 1, -1, -1):
            word, heir = self.order[i], -1
            successor[word] = word
            child = self.first_child[word]
            while child >= 0 and heir < 0:
                if self.relation[successor[child]] == PREPOSITIONAL or (
                    child == word + 1 and successor[child] != child
                    and self.relation[word] == self.relation[successor[child]] == NOMINAL
                ):
                    heir = successor[child]
                child = self.next_sibling[child]
            if heir < 0:
                continue
            child = self.first_child[word]
            while child >= 0:
                self.head[successor[child]] = heir
                child = self.next_sibling[child]
            is_clause = self.kind[heir] & IS_VERB
            self.head[heir] = heir if self.head[word] == word else self.head[word]
            self.relation[heir] = self.relation[word]
            if self.relation[word] == NOMINAL or self.relation[word] == INDIRECT:
                self.relation[heir] = ADVERBIAL if is_clause else NOMINAL
            self.head[word], self.relation[word] = heir, MARKER if is_clause else CASE
            successor[word], changed = heir, True
        if changed:
            self.link()

    cdef bint joins_copula(self, int32_t child, int32_t word, int32_t copula) noexcept nogil:
        # Whether a child of the predicate belongs to the clause instead.
        cdef int32_t relation = self.relation[child]
        cdef bint is_between = copula < child < word
        if (child < copula) == (copula < word):
            return True
        if self.kind[word] & IS_VERB:
            return child == copula + 1 and self.kind[child] & IS_CLAUSAL_ADVERB
        if relation == ADVERB:
            return self.kind[child] & IS_CLAUSAL_ADVERB or (
                is_between and not self.kind[word] & (IS_ADJECTIVE | IS_ADVERB)
                and has(self, word, DETERMINER)
            )
        if relation == CONJUNCT:
            return self.kind[child] & IS_VERB or has(self, child, COPULA)
        if relation == OBLIQUE:
            return not (self.kind[word] & (IS_ADJECTIVE | IS_ADVERB) and child > copula)
        if relation == BARE:
            return child > word
        return (
            relation == SUBJECT or relation == EXPLETIVE or relation == AUXILIARY
            or relation == ADVERBIAL or relation == ASIDE or relation == DISCOURSE
            or relation == MARKER and child < copula
        )

    cdef void raise_copulas(self) noexcept nogil:
        cdef int32_t i, word, child, copula, side
        cdef bint changed = False, moving
        for i in range(self.n_words):
            word, copula = self.order[i], -1
            child = self.first_child[word] if has(self, word, COPULA) else -1
            while child >= 0 and (copula < 0 or child < word):
                copula = child if self.relation[child] == COPULA else copula
                child = self.next_sibling[child]
            if copula < 0:
                continue
            # Once a child has moved, so must those beyond it, or their arcs would cross.
            for side in range(2):
                moving = False
                child = self.first_child[word] if side else self.last_child[word]
                while child >= 0:
                    if (child > word) == side and child != copula:
                        moving = moving or self.joins_copula(child, word, copula)
                        self.head[child] = copula if moving else word
                    child = self.next_sibling[child] if side else self.previous_sibling[child]
            self.head[copula] = copula if self.head[word] == word else self.head[word]
            self.relation[copula], self.head[word] = self.relation[word], copula
            self.kind[copula] |= IS_VERB
            if self.kind[word] & IS_VERB:
                self.relation[word] = COMPLEMENT if has(self, word, SUBJECT) else OPEN
            else:
                self.relation[word] = PREDICATIVE
            changed = True
        if changed:
            self.link()

    cdef void settle_relations(self) noexcept nogil:
        # Where the schemes name the same construction differently, its words and shape decide.
        cdef int32_t i, word, head, relation, kind, child
        cdef bint has_case
        for i in range(self.n_words):
            word = self.order[i]
            head, relation, kind = self.head[word], self.relation[word], self.kind[word]
            has_case = False
            child = self.first_child[word] if has(self, word, CASE) else -1
            while 0 <= child < word:
                has_case |= self.relation[child] == CASE
                child = self.next_sibling[child]
            if relation == AUXILIARY and kind & IS_TO:
                relation = MARKER
            elif relation == COPULA:
                relation = AUXILIARY
            elif relation == EXPLETIVE and not kind & IS_THERE:
                relation = SUBJECT
            elif relation == SUBJECT and kind & IS_VERB and word > head:
                relation = COMPLEMENT if has(self, word, SUBJECT) else OPEN
            elif relation in (OPEN, COMPLEMENT) and not kind & IS_VERB:
                relation = PREDICATIVE
            elif relation == CONJUNCT and self.relation[head] == CONJUNCT:
                if has(self, word, SUBJECT) or not has(self, head, SUBJECT):
                    self.head[word] = self.head[head]
            elif relation == ADVERBIAL:
                if not self.kind[head] & (IS_VERB | IS_ADJECTIVE | IS_ADVERB):
                    relation = PARTICIPIAL
            if relation in (NOMINAL, PREPOSITIONAL, OBLIQUE, BARE, PREDICATIVE) and has_case:
                relation = OBLIQUE
            elif relation == PREDICATIVE and kind & IS_ADVERB:
                relation = ADVERB
            elif relation == PREDICATIVE and has(self, head, EXPLETIVE):
                relation = SUBJECT
            elif relation == NOMINAL and word < head and not self.kind[head] & IS_VERB:
                relation = COMPOUND
            elif relation in (NOMINAL, PREPOSITIONAL, OBLIQUE):
                relation = BARE
            self.relation[word] = relation
        self.link()

    cdef void gather_phrases(self) noexcept nogil:
        # From the leaves up, a word takes the finished phrases that touch its own and lie below it.
        cdef int32_t n = self.n_words, i, word, child, top, edge, side
        cdef int32_t* entry = self.scratch          # its number in a depth-first walk
        cdef int32_t* size = self.scratch + n + 1
        cdef int32_t* owner = size + n + 1          # of the finished phrase with an edge here
        for word in range(n):
            size[word], owner[word] = 1, -1
        for i in range(n - 1, -1, -1):
            if self.head[self.order[i]] != self.order[i]:
                size[self.head[self.order[i]]] += size[self.order[i]]
        top = 0
        for i in range(n):
            word = self.order[i]
            if self.head[word] == word:
                entry[word] = top
                top += size[word]
            edge, child = entry[word] + 1, self.first_child[word]
            while child >= 0:
                entry[child] = edge
                edge += size[child]
                child = self.next_sibling[child]
        for i in range(n - 1, -1, -1):
            word = self.order[i]
            self.left[word] = self.right[word] = word
            for side in range(2):
                while True:
                    edge = self.right[word] + 1 if side else self.left[word] - 1
                    top = owner[edge] if 0 <= edge < n else -1
                    if top < 0 or not entry[word] < entry[top] < entry[word] + size[word]:
                        break
                    self.lifted[top] = self.head[top] != word
                    self.head[top] = word
                    self.left[word] = min(self.left[word], self.left[top])
                    self.right[word] = max(self.right[word], self.right[top])
            owner[self.left[word]] = owner[self.right[word]] = word
        for word in range(n):
            # Only another root can keep a phrase from every one of its ancestors.
            top = self.head[word]
            if not self.left[top] <= word <= self.right[top]:
                self.head[word] = word
        self.link()

    cdef void find_punctuation(self) noexcept nogil:
        cdef int32_t* opened = self.scratch
        cdef int32_t sentence, word, depth, solid = -1
        for sentence in range(self.bounds.shape[0] - 1):
            depth = 0
            for word in range(self.bounds[sentence], self.bounds[sentence + 1]):
                self.partner[word] = -1
                if self.kind[word] & CLOSES and depth:
                    depth -= 1
                    self.partner[word], self.partner[opened[depth]] = opened[depth], word
                elif self.kind[word] & OPENS:
                    opened[depth] = word
                    depth += 1
                if self.relation[word] != PUNCTUATION and self.relation[word] != CONJUNCTION:
                    solid = word
                self.last_solid[word] = solid
        solid = self.n_words
        for word in range(self.n_words - 1, -1, -1):
            solid = word if self.last_solid[word] == word else solid
            self.next_solid[word] = solid
