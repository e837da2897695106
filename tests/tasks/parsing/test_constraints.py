import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.parts_of_speech import IDS

import spacy_dsdm
from spacy_dsdm.kernels.parsing.labelling import choose_labels
from spacy_dsdm.tasks.parsing.constraints import LabelConstraints

OUTER, SUBJECT, OBJECT, FOLLOWS, FIXED, COPULA = (1 << bit for bit in range(6))
NAMES = "advmod case conj cop dep det fixed nsubj nsubj:outer nsubj:pass obj obl punct".split()


def reference(scores, heads, parts, fits, traits):
    words, all_labels = range(len(heads)), range(len(traits))
    below = [0] * len(heads)

    def best(word, banned):
        banned |= FOLLOWS if word < heads[word] else 0
        own = fits[parts[word], int(below[word] & FIXED > 0)]
        allowed = [label for label in all_labels if own[label] and not traits[label] & banned]
        return max(allowed, key=scores[word].__getitem__, default=None)

    def loss(word, banned):
        other = best(word, banned)
        return np.inf if other is None else scores[word, labels[word]] - scores[word, other]

    labels = {}
    for word in reversed(words):
        labels[word] = best(word, 0)
        if labels[word] is not None and heads[word] != word:
            below[heads[word]] |= int(traits[labels[word]])
    for slot in (OUTER, SUBJECT, OBJECT):
        for head in words:
            children = [w for w in words if heads[w] == head != w and labels[w] is not None]
            rivals = [w for w in children if traits[labels[w]] & slot]
            if rivals and (slot != OUTER or below[head] & COPULA):
                rivals.remove(max(rivals, key=lambda word: loss(word, 2 * slot - 1)))
            labels.update((word, best(word, 2 * slot - 1)) for word in rivals)
    return [scores[w].argmax() if labels[w] is None else labels[w] for w in words]


@given(st.integers(0, 2**32), st.integers(0, 12), st.integers(1, 8))
def test_the_kernel_agrees_with_the_reference(seed, n_words, n_labels):
    random = np.random.default_rng(seed)
    arguments = (
        random.integers(0, 9, (n_words, n_labels)).astype(np.float32),
        random.integers(0, max(1, n_words // 2), n_words).astype(np.int32) * 2 % max(1, n_words),
        random.integers(0, 3, n_words).astype(np.int32),
        (random.random((3, 2, n_labels)) < 0.8).astype(np.uint8),
        random.choice([0, OUTER, SUBJECT, SUBJECT, OBJECT, FOLLOWS, FIXED, COPULA], n_labels),
    )
    arguments = *arguments[:4], arguments[4].astype(np.uint8)
    assert choose_labels(*arguments).tolist() == reference(*arguments)


def choose(words, names=NAMES):
    """Each word is a head, a part of speech and its labels' scores. The others' are 0."""
    scores = np.array([[own.get(name, 0) for name in names] for *_, own in words], np.float32)
    heads = np.array([head for head, *_ in words], np.int32)
    pos = np.array([IDS[part] for _, part, _ in words], np.uint64)
    labels = LabelConstraints(names).choose(scores, heads, pos)
    return [names[label] for word, label in enumerate(labels) if heads[word] != word]


def test_the_child_that_loses_least_gives_way():
    words = [(2, "NOUN", {"nsubj": 9, "obl": 8}), (2, "NOUN", {"nsubj:pass": 5}), (2, "VERB", {})]
    assert choose(words) == ["obl", "nsubj:pass"]


def test_a_displaced_subject_does_not_become_a_second_object():
    subjects = [(2, "NOUN", {"nsubj": 9, "obj": 8, "obl": 7}), (2, "NOUN", {"nsubj": 9})]
    assert choose([*subjects, (2, "VERB", {}), (2, "NOUN", {"obj": 9})]) == ["obl", "nsubj", "obj"]


@pytest.mark.parametrize(("link", "first"), [("cop", "nsubj:outer"), ("dep", "obl")])
def test_an_outer_subject_needs_a_copula(link, first):
    words = [(3, "NOUN", {"nsubj:outer": 9, "obl": 1}), (3, "AUX", {link: 9})]
    assert choose([*words, (3, "PRON", {"nsubj": 9}), (3, "VERB", {})]) == [first, link, "nsubj"]


@pytest.mark.parametrize(
    ("part", "scores", "expected"),
    [
        ("PUNCT", {"case": 9}, "punct"),
        ("SYM", {"punct": 9, "dep": 1}, "dep"),
        ("NOUN", {"advmod": 9, "det": 8, "obl": 1}, "obl"),
        ("", {"advmod": 9}, "advmod"),
        ("NOUN", {"conj": 9, "obl": 1}, "obl"),
    ],
)
def test_a_label_suits_its_part_of_speech_and_its_side(part, scores, expected):
    assert choose([(1, part, scores), (1, "VERB", {})]) == [expected]


def test_a_fixed_expression_may_begin_with_any_word():
    words = [(2, "ADJ", {"case": 9}), (0, "ADP", {"fixed": 9}), (2, "NOUN", {})]
    assert choose(words) == ["case", "fixed"]


def test_another_scheme_keeps_only_the_limit_on_subjects_and_objects():
    objects = [(1, "NOUN", {"dobj": 9}), (1, "NOUN", {"dobj": 9, "pobj": 8})]
    words = [(1, "PART", {"aux": 9}), (1, "VERB", {}), *objects]
    assert choose(words, ["aux", "dobj", "pobj"]) == ["aux", "dobj", "pobj"]


def test_impossible_arrays_are_refused():
    with pytest.raises(ValueError, match="does not exist"):
        choose([(5, "NOUN", {})])


def faults(doc):
    for token in doc:
        labels = [child.dep_ for child in token.children]
        subjects = [label for label in labels if "subj" in label and "outer" not in label]
        is_word = token.dep_ != "ROOT" and not token.is_space
        is_astray = is_word and (token.dep_ == "punct") != (token.pos_ == "PUNCT")
        if len(subjects) > 1 or labels.count("obj") > 1 or is_astray:
            yield token.sent.text


@pytest.mark.parametrize("components", [["parser"], ["tagger", "parser"]])
def test_hard_sentences(components):
    text = "The boat the mate sold sank. What he said she did we saw :) ~ % - that this it. "
    doc = spacy_dsdm.load(enable=components)(text + "we rowed , they rowed ; " * 90)
    assert list(faults(doc)) == []


def test_the_text_of_ewt_dev(corpora, vocab):
    gold = spacy_dsdm.read_corpus(corpora / "UD_English-EWT/en_ewt-ud-dev.conllu", vocab)
    docs = spacy_dsdm.load(enable="parser").pipe(doc.text for doc in gold)
    assert [fault for doc in docs for fault in faults(doc)] == []
