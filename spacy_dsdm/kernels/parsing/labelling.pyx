"""Gives each arc its best label among those that the tree allows."""

from libc.stdint cimport int32_t, uint8_t

import numpy

# A label's traits, as bits in this order. A head has at most one child with each of the first
# three, which are settled in turn.
TRAITS = ("outer subject", "subject", "object", "follows its head", "fixed", "copula")

cdef enum:
    OUTER = 1
    SUBJECT = 2
    OBJECT = 4
    FOLLOWS = 8
    FIXED = 16
    COPULA = 32


cdef inline int32_t best_label(
    const float* scores, const uint8_t* fits, const uint8_t[::1] traits, uint8_t banned
) noexcept nogil:
    # -1 if no label is left.
    cdef int32_t label, best = -1
    cdef float highest = 0
    for label in range(traits.shape[0]):
        if (best < 0 or scores[label] > highest) and fits[label] and not traits[label] & banned:
            best, highest = label, scores[label]
    return best


def favour(
    float[:, ::1] scores not None, const int32_t[::1] actions not None,
    const int32_t[::1] labels not None, float bonus,
):
    """Adds the bonus to each word's score for its action's label, unless that is -1."""
    cdef Py_ssize_t word
    if actions.shape[0] != scores.shape[0]:
        raise ValueError("Give an action for each word.")
    for word in range(actions.shape[0]):
        if not (0 <= actions[word] < labels.shape[0] and labels[actions[word]] < scores.shape[1]):
            raise ValueError("An action or its label is out of range.")
        if labels[actions[word]] >= 0:
            scores[word, labels[actions[word]]] += bonus


def choose_labels(
    const float[:, ::1] scores not None, const int32_t[::1] heads not None,
    const int32_t[::1] parts not None, const uint8_t[:, :, ::1] fits not None,
    const uint8_t[::1] traits not None,
):
    """Each word's label. fits[part, has a fixed child, label] says whether a word may take it.

    Where two children compete, the one that would lose more by its next label keeps its own.
    A word that has no allowed label takes its best.
    """
    cdef Py_ssize_t n = scores.shape[0], n_labels = scores.shape[1], word
    if not (heads.shape[0] == parts.shape[0] == n and fits.shape[1] == 2):
        raise ValueError(f"Expected a head and a part of speech for each of {n} words.")
    if not 0 < fits.shape[2] == traits.shape[0] == n_labels:
        raise ValueError(f"Expected the traits of {n_labels} labels, and at least one.")
    for word in range(n):
        if not (0 <= heads[word] < n and 0 <= parts[word] < fits.shape[0]):
            raise ValueError("A word names a head or a part of speech that does not exist.")
    table = numpy.zeros((5, n + 1), numpy.int32)
    cdef int32_t[:, ::1] rows = table
    cdef int32_t* labels = &rows[0, 0]
    cdef int32_t* banned = &rows[1, 0]
    cdef int32_t* below = &rows[2, 0]       # the traits of its children's first choices
    cdef int32_t* holder = &rows[3, 0]      # its child with the trait in question, or -1
    cdef int32_t* runner_up = &rows[4, 0]
    cdef int32_t head, rival, loser, label, turn, slot
    cdef const uint8_t* own
    with nogil:
        # From the right, because a fixed child follows its head.
        for word in range(n - 1, -1, -1):
            banned[word] = FOLLOWS if word < heads[word] else 0
            own = &fits[parts[word], below[word] & FIXED != 0, 0]
            labels[word] = best_label(&scores[word, 0], own, traits, banned[word])
            if labels[word] >= 0 and heads[word] != word:
                below[heads[word]] |= traits[labels[word]]
        for turn in range(3):
            slot = 1 << turn
            for word in range(n):
                holder[word] = -1
            for word in range(n):
                head = heads[word]
                if head == word or labels[word] < 0 or not traits[labels[word]] & slot:
                    continue
                own = &fits[parts[word], below[word] & FIXED != 0, 0]
                runner_up[word] = best_label(
                    &scores[word, 0], own, traits, banned[word] | 2 * slot - 1
                )
                rival, loser = holder[head], word
                if slot != OUTER or below[head] & COPULA:
                    if rival < 0 or (
                        loss(&scores[word, 0], labels[word], runner_up[word])
                        > loss(&scores[rival, 0], labels[rival], runner_up[rival])
                    ):
                        holder[head], loser = word, rival
                if loser >= 0:
                    labels[loser] = runner_up[loser]
        for word in range(n):
            if labels[word] < 0:
                labels[word] = 0
                for label in range(n_labels):
                    if scores[word, label] > scores[word, labels[word]]:
                        labels[word] = label
    return table[0, :n]


cdef inline double loss(const float* scores, int32_t label, int32_t runner_up) noexcept nogil:
    return 1e300 if runner_up < 0 else <double>scores[label] - scores[runner_up]
