from itertools import pairwise

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core import decode, posteriors
from spacy_dsdm.tasks.chunks.iob import chunks_from_labels
from spacy_dsdm.tasks.chunks.span_classes import OUTSIDE, SpanClasses


def int32(values):
    return np.array(values, np.int32)


@st.composite
def scored_sequences(draw):
    n_types = draw(st.integers(1, 2))
    lengths = draw(st.lists(st.integers(0, 4), min_size=1, max_size=3))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    scores = rng.normal(0, draw(st.sampled_from([0.1, 3])), (sum(lengths), 4 * n_types + 1))
    return scores.astype(np.float32), int32([0, *np.cumsum(lengths)])


def sequences_of(bounds):
    return [slice(a, b) for a, b in pairwise(bounds) if b > a]


@given(scored_sequences())
def test_best_labelling_equals_enumeration(case):
    scores, bounds = case
    found = decode.best_labelling(scores, bounds)
    for items in sequences_of(bounds):
        own = scores[items].tolist()
        candidates = reference.well_formed_labellings(len(own), len(own[0]) // 4)
        assert tuple(found[items]) == max(candidates, key=lambda c: reference.total(own, c))


@given(scored_sequences())
def test_span_posteriors_equal_enumeration(case):
    scores, bounds = case
    found = scores.copy()
    posteriors.to_span_posteriors(found, bounds)
    for items in sequences_of(bounds):
        expected = reference.span_posteriors(scores[items].tolist())
        np.testing.assert_allclose(found[items], expected, atol=1e-4)


@given(scored_sequences())
def test_each_items_best_class_and_its_probability(case):
    scores, _ = case
    rows = scores.tolist()
    classes = decode.best_classes(scores)
    assert classes.tolist() == [row.index(max(row)) for row in rows]
    posteriors.to_class_posteriors(scores)
    expected = [max(reference.softmax(row)) for row in rows]
    np.testing.assert_allclose(decode.pick(scores, classes), expected, atol=1e-5)


def test_long_extreme_sequences_keep_their_probabilities():
    scores = np.random.default_rng(0).normal(0, 200, (100_000, 9)).astype(np.float32)
    posteriors.to_span_posteriors(scores, int32([0, len(scores)]))
    np.testing.assert_allclose(scores.sum(axis=1), 1, atol=0.01)


@given(st.lists(st.integers(0, 8), max_size=12))
def test_spans_of_any_labelling_match_the_corpus_reader(classes):
    confidences = np.random.default_rng(0).random(len(classes), np.float32)
    spans, lowest = SpanClasses(("0", "1")).decode(
        int32(classes), confidences, int32([0, len(classes)])
    )
    expected = chunks_from_labels([reference.class_names(2)[i] for i in classes])
    assert [(first, last + 1, str(kind)) for first, last, kind in spans.T] == expected
    assert lowest.tolist() == [confidences[start:end].min() for start, end, _ in expected]


def test_a_span_is_cut_at_the_end_of_its_sequence():
    classes, bounds = SpanClasses(("0",)), int32([0, 2, 4])
    encoded = classes.encode(np.array([0, 0, 0, OUTSIDE]), int32([0, 0, 0, -1]), bounds)
    assert [reference.class_names(1)[i] for i in encoded] == ["B-0", "E-0", "S-0", "O"]


@pytest.mark.parametrize("bounds", [[], [1, 3], [0, 4], [0, 5, 3], [0, -1, 3]])
def test_bounds_that_do_not_fit_are_refused(bounds):
    for kernel in (decode.best_labelling, posteriors.to_span_posteriors):
        with pytest.raises(ValueError, match="bounds"):
            kernel(np.zeros((3, 5), np.float32), int32(bounds))


def test_classes_out_of_range_are_refused():
    with pytest.raises(ValueError, match="Class 5"):
        SpanClasses(("0",)).decode(int32([5]), np.ones(1, np.float32), int32([0, 1]))
    with pytest.raises(ValueError, match="Class -1"):
        decode.pick(np.zeros((1, 2), np.float32), int32([-1]))
    with pytest.raises(ValueError, match="four for each type"):
        decode.best_labelling(np.zeros((1, 4), np.float32), int32([0, 1]))
