"""What the role models see of a word, and of a candidate argument.

Saved weights depend on these definitions: add a column rather than changing one.
"""

from libc.stdint cimport int32_t, uint64_t

from .clauses cimport (
    ADVERB, AUXILIARY, CASE, COMPLEMENT, CONJUNCT, CONJUNCTION, INDIRECT, IS_VERB, MARKER, OBJECT,
    OBLIQUE, OPEN, PARTICLE, PASSIVE, PREDICATIVE, PUNCTUATION, SUBJECT, Clauses, has,
)

import numpy

# The first four are given; the rest follow from the tree. A column of a missing word is 0.
WORD_COLUMNS = (
    "word", "lemma", "tag", "suffix3", "relation", "children", "marker", "particle", "auxiliary",
    "subject", "object", "object_tag", "preposition", "head", "head_tag", "previous", "next",
    "previous_tag", "next_tag", "voice", "complements",
)
ARGUMENT_COLUMNS = (
    "verb", "verb_tag", "verb_relation", "voice", "complements", "verb_marker", "roleset",
    "word", "lemma", "tag", "suffix3", "relation", "children", "marker",
    "first", "first_tag", "last", "last_tag", "before", "before_tag", "after", "after_tag",
    "side", "distance", "length", "origin", "path", "ancestor", "gap",
    "parent", "parent_relation", "previous_relation", "next_relation", "next_marker",
    "verbs_between", "verb_subject", "verb_opener", "verb_class", "verb_roles",
)
# A path is written in base PATH_BASE: the relations up from the predicate, each plus 1.
PATH_BASE = BASE

cdef enum:
    WORD, LEMMA, TAG, SUFFIX, RELATION, CHILDREN, MARKER_WORD, PARTICLE_WORD, AUXILIARY_LEMMA
    SUBJECT_LEMMA, OBJECT_LEMMA, OBJECT_TAG, PREPOSITION, HEAD, HEAD_TAG, PREVIOUS, NEXT
    PREVIOUS_TAG, NEXT_TAG, VOICE, COMPLEMENTS
    N_WORD_COLUMNS

cdef enum:
    BASE = 64
    LONGEST_PATH = 8
    FLOATING = 1 << PUNCTUATION | 1 << CONJUNCTION
    CORE = (
        1 << SUBJECT | 1 << OBJECT | 1 << INDIRECT | 1 << PREDICATIVE | 1 << COMPLEMENT | 1 << OPEN
    )


cdef inline uint64_t bucket(int32_t size) noexcept nogil:
    return size if size < 4 else 4 if size < 7 else 7 if size < 12 else 12 if size < 24 else 24


def extract_word_features(Clauses tree not None, const uint64_t[:, ::1] given):
    """A row of WORD_COLUMNS for each word."""
    if given.shape[0] != tree.n_words or given.shape[1] != RELATION:
        raise ValueError(f"Expected {RELATION} columns of each of {tree.n_words} words.")
    result = numpy.zeros((tree.n_words, N_WORD_COLUMNS), numpy.uint64)
    cdef uint64_t[:, ::1] columns = result
    cdef Py_ssize_t sentence, word, i
    cdef uint64_t* row
    with nogil:
        for sentence in range(tree.bounds.shape[0] - 1):
            for word in range(tree.bounds[sentence], tree.bounds[sentence + 1]):
                row = &columns[word, 0]
                for i in range(RELATION):
                    row[i] = given[word, i]
                row[RELATION] = tree.relation[word]
                row[CHILDREN] = tree.children[word] & ~FLOATING
                row[COMPLEMENTS] = tree.children[word] & CORE
                if word > tree.bounds[sentence]:
                    row[PREVIOUS], row[PREVIOUS_TAG] = given[word - 1, WORD], given[word - 1, TAG]
                if word + 1 < tree.bounds[sentence + 1]:
                    row[NEXT], row[NEXT_TAG] = given[word + 1, WORD], given[word + 1, TAG]
                if tree.head[word] != word:
                    row[HEAD] = given[tree.head[word], LEMMA]
                    row[HEAD_TAG] = given[tree.head[word], TAG]
                    tell_head(tree, &given[word, 0], word, &columns[tree.head[word], 0])
        for i in range(tree.n_words):
            word = tree.order[i]
            tell_from_phrase(tree, columns, word)
    return result


cdef inline void tell_head(
    Clauses tree, const uint64_t* given, int32_t word, uint64_t* head
) noexcept nogil:
    cdef int32_t relation = tree.relation[word]
    if relation in (CASE, MARKER):
        head[MARKER_WORD] = head[MARKER_WORD] or given[WORD]
    elif relation == PARTICLE:
        head[PARTICLE_WORD] = given[WORD]
    elif relation in (AUXILIARY, PASSIVE):
        head[AUXILIARY_LEMMA] = given[LEMMA]
    elif relation == SUBJECT:
        head[SUBJECT_LEMMA] = given[LEMMA]
    elif relation in (OBJECT, PREDICATIVE, OPEN, COMPLEMENT) and not head[OBJECT_TAG]:
        head[OBJECT_LEMMA], head[OBJECT_TAG] = given[LEMMA], given[TAG]


cdef void tell_from_phrase(Clauses tree, uint64_t[:, ::1] columns, int32_t word) noexcept nogil:
    # Voice is 1 with a passive auxiliary, 2 with another and 0 with none. A conjunct may share it.
    cdef int32_t head = tree.head[word], relation = tree.relation[word]
    if has(tree, word, PASSIVE):
        columns[word, VOICE] = 1
    elif has(tree, word, AUXILIARY):
        columns[word, VOICE] = 2
    elif relation == CONJUNCT and columns[word, TAG] == columns[head, TAG]:
        columns[word, VOICE] = columns[head, VOICE]
    if word > head and not columns[head, PREPOSITION]:
        if relation == OBLIQUE:
            columns[head, PREPOSITION] = columns[word, MARKER_WORD]
        elif relation == ADVERB:
            columns[head, PREPOSITION] = columns[word, WORD]


cdef inline int32_t solid_sibling(Clauses tree, int32_t word, const int32_t* step) noexcept nogil:
    cdef int32_t _
    for _ in range(3):
        word = step[word]
        if word < 0 or tree.last_solid[word] == word:
            return word
    return -1


def extract_argument_features(
    Clauses tree not None, const uint64_t[:, ::1] words, const int32_t[:, ::1] candidates,
    const uint64_t[::1] rolesets,
):
    """A row of ARGUMENT_COLUMNS for each row of `find_candidates`, given its predicate's roleset.

    The last two follow from the roleset, and are left 0.
    """
    cdef Py_ssize_t i, n = candidates.shape[0]
    if words.shape[0] != tree.n_words or words.shape[1] != N_WORD_COLUMNS or rolesets.shape[0] != n:
        raise ValueError("Give the columns of every word, and a roleset for each candidate.")
    if candidates.shape[1] != 6:
        raise ValueError("Candidates have six columns.")
    for i in range(6 * n):
        if i % 6 != 4 and not 0 <= (&candidates[0, 0])[i] < tree.n_words:
            raise ValueError("A candidate names a word that does not exist.")
    result = numpy.empty((n, len(ARGUMENT_COLUMNS)), numpy.uint64)
    cdef uint64_t[:, ::1] columns = result
    cdef int32_t[::1] n_verbs = numpy.zeros(tree.n_words + 1, numpy.int32)
    with nogil:
        for i in range(tree.n_words):
            n_verbs[i + 1] = n_verbs[i] + (
                tree.kind[i] & IS_VERB != 0 and tree.relation[i] not in (AUXILIARY, PASSIVE)
            )
        for i in range(n):
            extract_features(tree, &words[0, 0], &candidates[i, 0], &n_verbs[0], &columns[i, 0])
            columns[i, 6], columns[i, 37], columns[i, 38] = rolesets[i], 0, 0
    return result


cdef void extract_features(
    Clauses tree, const uint64_t* words, const int32_t* candidate, const int32_t* n_verbs,
    uint64_t* row,
) noexcept nogil:
    cdef int32_t predicate = candidate[0], first = candidate[1], last = candidate[2]
    cdef int32_t word = candidate[3], ancestor = candidate[5], node = predicate, _
    cdef const uint64_t* verb = words + predicate * N_WORD_COLUMNS
    cdef const uint64_t* head = words + word * N_WORD_COLUMNS
    cdef const uint64_t* start = words + first * N_WORD_COLUMNS
    cdef const uint64_t* end = words + last * N_WORD_COLUMNS
    cdef uint64_t path = 0, gap = 0
    cdef bint follows = first > predicate
    for _ in range(LONGEST_PATH):
        if node == ancestor:
            break
        path = path * BASE + tree.relation[node] + 1
        gap |= tree.children[node] & (1 << SUBJECT)
        node = tree.head[node]
    row[0], row[1], row[2], row[3] = verb[LEMMA], verb[TAG], verb[RELATION], verb[VOICE]
    row[4], row[5] = verb[COMPLEMENTS], verb[MARKER_WORD]
    row[7], row[8], row[9], row[10] = head[WORD], head[LEMMA], head[TAG], head[SUFFIX]
    row[11], row[12], row[13] = head[RELATION], head[CHILDREN], head[MARKER_WORD]
    row[14], row[15], row[16], row[17] = start[WORD], start[TAG], end[WORD], end[TAG]
    row[18], row[19] = start[PREVIOUS], start[PREVIOUS_TAG]
    row[20], row[21] = end[NEXT], end[NEXT_TAG]
    row[22], row[23] = follows, bucket(first - predicate if follows else predicate - last)
    row[24], row[25], row[26] = bucket(last - first + 1), candidate[4], path
    row[27] = words[ancestor * N_WORD_COLUMNS + LEMMA]
    row[28] = gap | (tree.children[ancestor] & CORE) << 8
    row[29], row[30] = head[HEAD], tree.relation[tree.head[word]] + BASE * tree.lifted[word]
    node = solid_sibling(tree, word, tree.previous_sibling)
    row[31] = 0 if node < 0 or node < tree.head[word] < word else tree.relation[node]
    node = solid_sibling(tree, word, tree.next_sibling)
    if node < 0 or word < tree.head[word] < node:
        row[32] = row[33] = 0
    else:
        row[32], row[33] = tree.relation[node], words[node * N_WORD_COLUMNS + MARKER_WORD]
    node = max(n_verbs[first] - n_verbs[predicate + 1], n_verbs[predicate] - n_verbs[last + 1])
    row[34], row[35] = min(node, 3), verb[SUBJECT_LEMMA]
    node = tree.next_solid[tree.left[predicate]]
    row[36] = words[node * N_WORD_COLUMNS + TAG] if node < predicate else 0
