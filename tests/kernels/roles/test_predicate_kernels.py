"""The compiled loops around the role tables, against plain versions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core.sparse import hash_rows
from spacy_dsdm.kernels.core.table import KeyIndex
from spacy_dsdm.kernels.roles.features import WORD_COLUMNS
from spacy_dsdm.kernels.roles.frames import bar, interleave
from spacy_dsdm.kernels.roles.predicates import (
    best_kinds,
    best_rolesets,
    close_choices,
    extract_predicate_features,
)

RANDOM = st.integers(0, 2**32).map(np.random.default_rng)
WORD, LEMMA, PARTICLE, NEXT = map(WORD_COLUMNS.index, ("word", "lemma", "particle", "next"))
WORDS = np.arange(8, dtype=np.int32)


def ints(*values):
    return np.array(values, np.int32)


@given(RANDOM)
def test_the_best_kinds(random):
    shares, gains = random.random((8, 4), np.float32), random.random(4, np.float32)
    best = (shares * gains).argmax(1)
    words = np.flatnonzero((best == 1) | (best == 3))
    expected = words, best[words], shares[words, best[words]]
    assert all(map(np.array_equal, best_kinds(shares, gains, 0b1010), expected))


@given(RANDOM)
def test_a_predicate_has_its_most_telling_entry(random):
    columns = random.integers(0, 3, (8, len(WORD_COLUMNS))).astype(np.uint64)
    kinds = random.integers(1, 3, 8).astype(np.int32)
    known = sorted(set(map(tuple, random.integers(0, 3, (9, 3)).tolist())))
    index = KeyIndex(hash_rows(np.array(known)))
    found = extract_predicate_features(columns, WORDS, kinds, index, ints(*range(len(known) + 1)))
    for i, row in enumerate(columns.tolist()):
        tries = [(row[LEMMA], row[PARTICLE]), (row[LEMMA], 0), (row[WORD], 0)]
        entries = [known.index(key) + 1 for one in tries if (key := (*one, kinds[i])) in known]
        second_next = row[NEXT] and columns[min(7, i + 1), NEXT]
        assert found[i].tolist() == [*row, [*entries, 0][0], second_next]


@given(RANDOM)
def test_choosing_rolesets(random):
    columns = random.integers(0, 3, (8, len(WORD_COLUMNS))).astype(np.uint64)
    choices = np.sort(random.integers(-3, 6, (8, 4)).clip(-1))[:, ::-1].astype(np.int32, order="C")
    named = random.integers(0, 3, 6).astype(np.uint64)
    is_live, is_listed = random.integers(0, 2, (2, 6)).astype(np.uint8)
    given_scores = random.random((8, 4), np.float32)
    scores = given_scores.copy()
    close_choices(scores, choices, columns[:, PARTICLE], named, is_live)
    places, ends, doubtful = best_rolesets(scores, choices, columns, WORDS, named, is_listed, True)
    for i, own in enumerate(choices):
        particle, slots = columns[i, PARTICLE], [k for k in range(4) if own[k] >= 0]
        slots = [k for k in slots if particle and named[own[k]] == particle] or slots
        slots = [k for k in slots if is_live[own[k]]] or slots
        assert np.flatnonzero(np.isfinite(scores[i])).tolist() == slots
        best = own[max(slots, key=given_scores[i].__getitem__)] if slots else -1
        name = named[best] if slots else 0
        assert (places[i], ends[i]) == (best, i + 1 + (0 != name == columns[i, NEXT]))
        assert (i in doubtful) == bool(best < 0 or not is_listed[best] or (particle and not name))


def test_barring_roles():
    scores, allowed = np.zeros((3, 2), np.float32), np.array([1, 6], np.uint8)
    bar(scores, ints(0, 2, 3), allowed, np.array([1, 2], np.uint8), -5)
    assert scores.tolist() == [[0, -5], [0, -5], [-5, 0]]


def test_each_predicate_comes_before_its_arguments():
    predicates = ints(1, 4, 6), ints(2, 6, 7), np.array([70, 80, 90], np.uint64)
    shares, labels = np.array([1, 2, 3], np.float32), np.array([10, 11, 12], np.uint64)
    arguments = [
        np.array([0, 0, 2], np.intp),
        ints(0, 2, 5),
        ints(1, 4, 6),
        ints(0, 1, 0),
        shares / 4,
    ]
    edges, ids, scores = interleave(predicates, shares, arguments, labels)
    assert edges.tolist() == [[1, 0, 2, 4, 6, 5], [1, 0, 3, 5, 6, 5]]
    assert ids.tolist() == [[10, 11, 12, 10, 10, 11], [70, 0, 0, 80, 90, 0]]
    assert scores.tolist() == [1, 0.25, 0.5, 2, 3, 0.75]
    with pytest.raises(ValueError, match="order"):
        interleave(predicates, shares, [arguments[0][::-1], *arguments[1:]], labels)
