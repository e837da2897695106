import itertools
from statistics import mean

import pytest
from helpers import gold_doc
from hypothesis import given
from hypothesis import strategies as st
from seqeval.metrics import classification_report
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm import DsdmError
from spacy_dsdm.components.scorers.chunks import score_chunks
from spacy_dsdm.components.scorers.tags import score_tags
from spacy_dsdm.display.scores import score_tables
from spacy_dsdm.evaluation.metrics import Contingency, weighted_f, with_weighted_f
from spacy_dsdm.evaluation.validation import (
    n_fold_splits,
    paired_permutation_test,
    permutation_test,
    random_splits,
)
from spacy_dsdm.tasks.chunks.iob import chunks_from_labels

labels = st.sampled_from(["O", *(f"{part}-{kind}" for part in "BIES" for kind in ("X", "Y"))])


def score(*pairs):
    scores = score_chunks([Example(*pair) for pair in pairs], spans_key="chunks")
    return {key.removeprefix("spans_chunks_"): value for key, value in scores.items()}


@given(
    st.lists(st.lists(st.tuples(labels, labels), min_size=1, max_size=8), min_size=1, max_size=4)
)
def test_span_scores_agree_with_seqeval(vocab, sentences):
    def to_doc(sequence):
        doc = Doc(vocab, ["w"] * len(sequence))
        doc.spans["chunks"] = [Span(doc, *chunk) for chunk in chunks_from_labels(sequence)]
        return doc

    sentences = [*sentences, [("S-X", "O")]]
    gold, predicted = ([[pair[i] for pair in sentence] for sentence in sentences] for i in (0, 1))
    ours = score(*zip(map(to_doc, predicted), map(to_doc, gold), strict=True))
    theirs = classification_report(gold, predicted, output_dict=True, zero_division=0)
    for label, row in {"micro avg": ours, **ours["per_type"]}.items():
        expected = [theirs[label][name] for name in ("precision", "recall", "f1-score")]
        assert [row[measure] for measure in "prf"] == pytest.approx(expected)


def test_untyped_and_per_token_scores(vocab):
    scores = score(
        (gold_doc(vocab, "[X a b] [X c] [Y d] e f"), gold_doc(vocab, "[X a b] [Y c] [Y d e] f"))
    )
    assert (scores["f"], scores["untyped_f"]) == pytest.approx((1 / 3, 2 / 3))
    assert (scores["token_p"], scores["token_r"]) == pytest.approx((3 / 4, 3 / 5))
    assert scores["token_per_type"]["X"] == pytest.approx({"p": 2 / 3, "r": 1, "f": 0.8})
    assert scores["token_acc"] == pytest.approx(4 / 6)
    assert scores["token_equal_prior_acc"] == pytest.approx(mean([1, 1 / 3, 1]))
    assert scores["token_contingency"] == {
        "O": {"O": 1},
        "X": {"X": 2},
        "Y": {"O": 1, "X": 1, "Y": 1},
    }


def test_spans_are_compared_across_tokenizations(vocab):
    gold = gold_doc(vocab, "[X part-time] [Y cook]")
    assert score((gold_doc(vocab, "[X part - time] [Y cook]"), gold))["f"] == 1
    assert score((gold_doc(vocab, "[X part] - time [Y cook]"), gold))["f"] == 0.5


def test_tag_scores(vocab):
    predicted, gold = (Doc(vocab, list("abcd"), tags=list(tags)) for tags in ("NNNN", "NNNV"))
    scores = score_tags([Example(predicted, gold)])
    assert (scores["tag_acc"], scores["tag_equal_prior_acc"]) == (0.75, 0.5)
    assert scores["tag_contingency"] == {"N": {"N": 3}, "V": {"N": 1}}
    assert scores["tag_per_type"]["N"]["p"] == 0.75


@given(st.integers(2, 9), st.integers(0, 20), st.integers(0, 9))
def test_splits_partition_the_sentences(folds, extra, seed):
    everything = list(range(folds + extra))
    splits = n_fold_splits(len(everything), folds, seed)
    assert sorted(i for _, tested in splits for i in tested) == everything
    for trained, tested in splits + random_splits(len(everything), 3, 0.5, seed):
        assert trained and tested
        assert sorted(trained + tested) == everything


def test_the_permutation_test_approaches_the_exact_one():
    first, second = [5, 7, 8, 6], [4, 6, 3, 5]
    sums = list(map(sum, itertools.combinations(first + second, 4)))
    exact = mean((total > sum(first)) + (total == sum(first)) / 2 for total in sums)
    assert permutation_test(first, second, 0) == pytest.approx(exact, abs=0.01)
    assert permutation_test([1, 1], [1, 1], 0) == 0.5
    assert 0 < permutation_test(range(20, 30), range(10), 0) < 0.001


def test_compare_is_seeded_and_ranks_the_models(sample):
    def run(seed, docs=sample):
        return spacy_dsdm.compare("chunker", docs, ["cim:symbol=word", "hmm"], folds=4, seed=seed)

    result = run(0)
    assert result == run(0, [Doc.from_docs(sample)]) != run(1)
    (test,) = result["tests"]
    assert (test["higher"], test["lower"]) == ("hmm", "cim:symbol=word")
    assert test["p_value"] < 0.05
    summary = result["models"]["hmm"]["span_f"]
    assert len(summary["scores"]) == 4
    assert summary["mean"] == pytest.approx(mean(summary["scores"]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"folds": 49}, "49 folds of 48 sentences"),
        ({"folds": 1}, "at least 2 folds"),
        ({"repeats": 3, "test_share": 0.001}, "sentences on both sides"),
        ({"measure": "luck"}, "Unknown measure"),
    ],
)
def test_impossible_comparisons(sample, options, message):
    with pytest.raises(DsdmError, match=message):
        spacy_dsdm.compare("chunker", sample, ["cim"], **options)


def test_the_paired_test_counts_the_swaps_that_do_as_well():
    assert paired_permutation_test([3, 3, 3, 1], [1, 1, 1, 1], 0) == pytest.approx(1 / 8, abs=0.02)
    assert paired_permutation_test([1, 1], [1, 1], 0) == 1


@given(st.floats(0.01, 1), st.floats(0.01, 1), st.floats(0.1, 10))
def test_the_weighted_f_is_van_rijsbergens(p, r, beta):
    expected = (1 + beta**2) * p * r / (beta**2 * p + r)
    assert weighted_f(p, r, 1 / (1 + beta**2)) == pytest.approx(expected)


def test_each_sense_has_its_own_scores_and_a_weighted_f():
    table = Contingency()
    table.add("aaaabc", "aabbbb")
    scores = with_weighted_f({**table.matches().scores("senses"), "x_p": None, "x_r": None}, 0.75)
    assert scores["x_weighted_f"] is None
    (shown,) = score_tables(scores, "spans_chunks")
    assert [line.split() for line in shown.splitlines()] == [
        ["Senses", "Precision", "Recall", "F1", "Weighted", "F"],
        ["All", "50.00", "50.00", "50.00", "50.00"],
        ["a", "100.00", "50.00", "66.67", "80.00"],
        ["b", "25.00", "100.00", "40.00", "30.77"],
        ["c", "0.00", "0.00", "0.00", "0.00"],
    ]
    with pytest.raises(DsdmError, match="above 0 and below 1"):
        with_weighted_f(scores, 2)
