"""Finds the expressions around a target that its features look at."""

from libc.stdint cimport int32_t, uint8_t

from ..core.common cimport longest_sequence

import numpy

cdef enum:
    # How a slot counts its steps from the target. Below ANY, it counts one word class.
    ANY = 16
    CONTENT = 17
    CONTENT_OF_DOC = 18
    N_CONTENT_CLASSES = 4
    # How far to look for an expression of one class.
    REACH = 6

COUNTING = {"any": ANY, "content": CONTENT, "content of doc": CONTENT_OF_DOC}


def find_relatives(
    const uint8_t[::1] classes, const int32_t[::1] sentences, const int32_t[::1] docs,
    const int32_t[::1] targets, const int32_t[:, ::1] slots,
):
    """For each target and slot, an expression; or the number of expressions, if there is none.

    A slot is a way of counting and a number of steps, negative to the left. `classes` has each
    expression's word class, of which the first four are content words. `targets` must be in order.
    """
    cdef Py_ssize_t n_expressions = classes.shape[0], n_content = 0, sentence = 0, doc = 0, i, slot
    cdef Py_ssize_t target, steps, way, place, begin, end, found
    longest_sequence(sentences, n_expressions)
    longest_sequence(docs, n_expressions)
    if slots.shape[1] != 2:
        raise ValueError("A slot is a way of counting and a number of steps.")
    for i in range(targets.shape[0]):
        if not (targets[i - 1] if i else 0) <= targets[i] < n_expressions:
            raise ValueError(f"The targets must be in order, and below {n_expressions}.")
    result = numpy.empty((targets.shape[0], slots.shape[0]), numpy.int32)
    cdef int32_t[:, ::1] relatives = result
    cdef int32_t[::1] content = numpy.empty(n_expressions + 1, numpy.int32)
    # How many content words come before each expression.
    cdef int32_t[::1] before = numpy.empty(n_expressions + 1, numpy.int32)
    with nogil:
        for i in range(n_expressions):
            before[i], content[n_content] = n_content, i
            n_content += classes[i] < N_CONTENT_CLASSES
        before[n_expressions] = n_content
        for i in range(targets.shape[0]):
            target = targets[i]
            while sentences[sentence + 1] <= target:
                sentence += 1
            while docs[doc + 1] <= target:
                doc += 1
            for slot in range(slots.shape[0]):
                way, steps = slots[slot, 0], slots[slot, 1]
                begin, end = sentences[sentence], sentences[sentence + 1]
                if way == ANY:
                    found = target + steps
                elif way < ANY:
                    found = nearest(&classes[0], way, target, 1 if steps > 0 else -1, begin, end)
                else:
                    place = before[target + 1] + steps - 1 if steps > 0 else before[target] + steps
                    found = content[place] if 0 <= place < n_content else -1
                    if way == CONTENT_OF_DOC:
                        begin, end = docs[doc], docs[doc + 1]
                relatives[i, slot] = found if begin <= found < end else n_expressions
    return result


cdef inline Py_ssize_t nearest(
    const uint8_t* classes, Py_ssize_t wanted, Py_ssize_t target, Py_ssize_t step,
    Py_ssize_t begin, Py_ssize_t end,
) noexcept nogil:
    cdef Py_ssize_t place = target + step
    begin, end = max(begin, target - REACH), min(end, target + REACH + 1)
    while begin <= place < end:
        if classes[place] == wanted:
            # Of a run of nouns, the last is the head.
            while wanted == 0 and step > 0 and place + 1 < end and classes[place + 1] == 0:
                place += 1
            return place
        place += step
    return -1
