"""What the features see around a target: the expressions' columns, and their keys."""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from ..core.common cimport GOLDEN, mix
from ..core.words cimport CASING, N_COLUMNS, SHAPE, SUFFIX, WORD

import numpy

FEATURE_COLUMNS = ("word", "shape", "suffix", "casing", "lemma", "pos", "class", "parent", "group")

cdef enum:
    LEMMA = 4
    PART = 5
    CLASSES = 6
    N_EXPRESSION_COLUMNS = 9
    # The column of a sense's supersense, which its hypernym and its family follow.
    SUPERSENSE = 3


def extract_features(
    const uint64_t[:, ::1] words not None, const uint64_t[::1] lemmas not None,
    const int32_t[::1] firsts not None, const uint8_t[::1] parts not None,
    const int32_t[::1] entries=None, const uint64_t[::1] keys=None,
    const int32_t[::1] starts=None, const int32_t[:, ::1] attributes=None,
):
    """A row of FEATURE_COLUMNS for each expression, and a row of zeros for a missing one.

    An expression with an entry has that entry's key as its lemma, and its first sense's classes.
    Any other is a class of its own: pronouns and prepositions matter.
    """
    cdef Py_ssize_t n = firsts.shape[0], i, column
    cdef int32_t word, entry
    if words.shape[1] != N_COLUMNS or lemmas.shape[0] != words.shape[0] or parts.shape[0] != n:
        raise ValueError(
            "Give each word's columns and lemma, and each expression's part of speech."
        )
    if entries is not None and (
        keys is None or starts is None or attributes is None or entries.shape[0] != n
        or attributes.shape[1] < SUPERSENSE + 3
    ):
        raise ValueError("Give each expression's entry, and the entries' keys and senses.")
    result = numpy.zeros((n + 1, N_EXPRESSION_COLUMNS), numpy.uint64)
    cdef uint64_t[:, ::1] columns = result
    for i in range(n):
        word, entry = firsts[i], -1 if entries is None else entries[i]
        if not 0 <= word < words.shape[0] or entry >= 0 and not (
            entry < min(keys.shape[0], starts.shape[0]) and 0 <= starts[entry] < attributes.shape[0]
        ):
            raise ValueError("A word or an entry is out of range.")
        columns[i, 0], columns[i, 1] = words[word, WORD], words[word, SHAPE]
        columns[i, 2], columns[i, 3] = words[word, SUFFIX + 1], words[word, CASING]
        columns[i, LEMMA] = keys[entry] if entry >= 0 else lemmas[word]
        columns[i, PART] = parts[i] + 1
        for column in range(3):
            columns[i, CLASSES + column] = (
                <uint64_t>(attributes[starts[entry], SUPERSENSE + column] + 1) if entry >= 0
                else lemmas[word]
            )
    return result


@cython.final
cdef class ContextHasher:
    """A feature is a seed and a list of atoms: a slot, a column, and whether the slot is in a bag.

    Keys are made as in core/features.pyx. An empty place in a bag says nothing, and gives 0.
    """

    cdef uint64_t[::1] seeds
    cdef int32_t[::1] bounds
    cdef int32_t[:, ::1] atoms
    cdef Py_ssize_t n_slots

    def __cinit__(self, list seeds not None, list features not None):
        atoms = [atom for feature in features for atom in feature]
        if len(seeds) != len(features) or not all(
            [slot >= 0 and 0 <= column < N_EXPRESSION_COLUMNS for slot, column, _ in atoms]
        ):
            raise ValueError("Give a seed for each feature, and atoms that are in range.")
        self.seeds = numpy.array(seeds, numpy.uint64)
        self.bounds = numpy.cumsum([0, *map(len, features)], dtype=numpy.int32)
        self.atoms = numpy.array(atoms, numpy.int32).reshape(-1, 3)
        self.n_slots = max([atom[0] for atom in atoms], default=-1) + 1

    def __call__(self, const uint64_t[:, ::1] columns not None, const int32_t[:, ::1] relatives):
        """Shape (targets, features), from `extract_features`'s columns and each target's slots."""
        cdef Py_ssize_t target, feature, atom, missing = columns.shape[0] - 1
        cdef int32_t expression
        cdef uint64_t key, says_something
        if columns.shape[1] != N_EXPRESSION_COLUMNS or relatives.shape[1] < self.n_slots:
            raise ValueError(f"Expected the expressions' columns, and {self.n_slots} slots.")
        for target in range(relatives.shape[0]):
            for atom in range(self.n_slots):
                if not 0 <= relatives[target, atom] <= missing:
                    raise ValueError("An expression is out of range.")
        result = numpy.empty((relatives.shape[0], self.seeds.shape[0]), numpy.uint64)
        cdef uint64_t[:, ::1] keys = result
        with nogil:
            for target in range(relatives.shape[0]):
                for feature in range(self.seeds.shape[0]):
                    key, says_something = self.seeds[feature], 1
                    for atom in range(self.bounds[feature], self.bounds[feature + 1]):
                        expression = relatives[target, self.atoms[atom, 0]]
                        key = key * 33 + mix(columns[expression, self.atoms[atom, 1]] + GOLDEN)
                        says_something &= (expression != missing) | (self.atoms[atom, 2] == 0)
                    keys[target, feature] = key * says_something
        return result
