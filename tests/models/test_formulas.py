"""The counted models against the papers' formulas, written out with plain counts."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import reference
import spacy
from hypothesis import assume, given
from hypothesis import strategies as st
from spacy.tokens import Doc

from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.models.catalogue import ARCHITECTURES
from spacy_dsdm.models.gain import Decision
from spacy_dsdm.models.interface import ModelSpec
from spacy_dsdm.models.papers.smoothing import good_turing

VOCAB = spacy.blank("xx").vocab
CLASSES = range(3)
EDGE = "#"


def sequences(sentences, tags=None):
    docs = [
        Doc(VOCAB, list(words), tags=tags and [tags[word] for word in words]) for words in sentences
    ]
    return Batch(docs).words


def train(name, corpus, n_classes=3, tags=None, **settings):
    spec = ModelSpec(n_classes, False, ("tag[0]",) if tags else ("word[0]",))
    model = ARCHITECTURES[name](**settings).create(spec)
    for words, classes in corpus:
        model.update(sequences([words], tags), np.array(classes, np.int32))
    return model


class Formulas:
    """Add-one estimates. Each model's method gives a labelling's weight."""

    def __init__(self, corpus):
        self.n = Counter()
        for words, classes in corpus:
            s, c = [EDGE, *words, EDGE], [EDGE, EDGE, *classes, EDGE]
            for before, word, after, own, last in zip(s, s[1:], s[2:], c[2:], c[1:], strict=False):
                self.n.update([("c", own), ("s", own, word), ("<", own, word, before)])
                self.n.update([(">", own, word, after), ("3", own, (before, word, after))])
                self.n[">>", own, word, after, before] += 1
                self.n.update([("cc", last, own), ("ccs", last, word, own)])
            self.n["end", classes[-1]] += 1
            self.n.update(("ccc", *triple) for triple in zip(c, c[1:], c[2:], strict=False))

    def count(self, *start):
        return sum(n for event, n in self.n.items() if event[: len(start)] == start)

    def add_one(self, *event):
        bins = len({other[-1] for other in self.n if other[0] == event[0]}) + 1
        return (self.n[event] + 1) / (self.count(*event[:-1]) + bins)

    def plain(self, *event):
        return self.n[event] / (self.count(*event[:-1]) or 1)

    def cim(self, s, c):
        return math.prod(
            self.add_one("s", k, w) * self.plain("c", k) for w, k in zip(s, c, strict=True)
        )

    def counted(self, s, c):
        before = (self.add_one("<", c[i], s[i], s[i - 1]) for i in range(1, len(s)))
        after = (self.add_one(">", c[i], s[i], s[i + 1]) for i in range(len(s) - 1))
        return self.cim(s, c) * math.prod(before) * math.prod(after)

    def revised(self, s, c):
        s = [EDGE, *s, EDGE]
        return math.prod(
            self.add_one("3", k, tuple(s[i : i + 3])) * self.plain("c", k) for i, k in enumerate(c)
        )

    def hmm(self, s, c):
        steps = zip(s, [EDGE, *c], c, strict=False)
        return math.prod(self.add_one("s", k, w) * self.plain("cc", b, k) for w, b, k in steps)

    def factored(self, s, c):
        padded = [*s, EDGE]
        before = (self.add_one(">>", c[i], s[i], padded[i + 1], s[i - 1]) for i in range(1, len(s)))
        after = (self.add_one(">", c[i], s[i], s[i + 1]) for i in range(len(s) - 1))
        return self.cim(s, c) * math.prod(before) * math.prod(after)

    def hmm_with_stop(self, s, c):
        emissions = math.prod(self.add_one("s", k, w) for w, k in zip(s, c, strict=True))
        steps = math.prod(self.n["cc", b, k] / self.n["c", b] for b, k in itertools.pairwise(c))
        stop = self.n["end", c[-1]] / self.n["c", c[-1]]
        return emissions * self.plain("cc", EDGE, c[0]) * steps * stop

    def hmm_type_2(self, s, c):
        steps = zip(s, [EDGE, *c], c, strict=False)
        return math.prod(
            (self.n["ccs", b, w, k] + 1) / (self.count("ccs", b, w) + 3) for w, b, k in steps
        )

    def hmm2(self, s, c):
        def shrunk(trigram, n3, bigram, n2, unigram):
            k3, k2 = ((math.log(n + 1) + 1) / (math.log(n + 1) + 2) for n in (n3, n2))
            return k3 * trigram + (1 - k3) * k2 * bigram + (1 - k3) * (1 - k2) * unigram

        def ending(*end):
            return sum(n for e, n in self.n.items() if e[0] == "ccc" and e[4 - len(end) :] == end)

        weight = math.prod(self.add_one("s", k, w) for w, k in zip(s, c, strict=True))
        c = [EDGE, EDGE, *c, EDGE]
        for h, b, k in zip(c, c[1:], c[2:], strict=False):
            bigram = ending(b, k) / sum(ending(b, other) for other in (*CLASSES, EDGE))
            trigram = self.plain("ccc", h, b, k), self.n["ccc", h, b, k]
            weight *= shrunk(*trigram, bigram, ending(b, k), ending(k) / ending())
        n_endings = ending(c[-2], EDGE)
        return weight * shrunk(n_endings > 0, n_endings, 1, ending(EDGE), ending(EDGE) / ending())


labelled = st.lists(
    st.tuples(st.sampled_from("abc"), st.sampled_from(CLASSES)), min_size=1, max_size=5
)
corpora = st.lists(labelled.map(lambda pairs: tuple(zip(*pairs, strict=True))), max_size=4)


@pytest.mark.parametrize(
    ("name", "formula", "settings"),
    [
        ("counted", "counted", {}),
        ("revised", "revised", {"fall_back": False}),
        ("revised", "factored", {"factored": True}),
        ("cim", "cim", {}),
        ("hmm", "hmm_with_stop", {"stop": True}),
        ("csdm", "hmm", {}),
        ("hmm", "hmm", {}),
        ("hmm", "hmm_type_2", {"type": 2}),
        ("hmm2", "hmm2", {}),
    ],
)
@given(corpora, st.text("abcz", min_size=1, max_size=3))
def test_each_model_equals_enumeration_of_its_formula(name, formula, settings, corpus, words):
    corpus = [("abca", (0, 1, 2, 0)), *corpus]
    model = train(name, corpus, smoothing="additive", alpha=1, **settings)
    weigh = getattr(Formulas(corpus), formula)
    weights = {path: weigh(words, path) for path in itertools.product(CLASSES, repeat=len(words))}
    assume(any(weights.values()))
    paths = {path: weight / sum(weights.values()) for path, weight in weights.items()}
    expected = np.array(reference.marginals(paths, 3))
    np.testing.assert_allclose(model.lattice(sequences([words])).posteriors(), expected, atol=1e-4)
    chosen = model.predict(sequences([words]))
    if name == "csdm":
        np.testing.assert_allclose(
            expected[range(len(words)), chosen], expected.max(axis=1), atol=1e-5
        )
    else:
        assert paths[tuple(chosen)] == pytest.approx(max(paths.values()), rel=1e-4)


# The counts of the dissertation's tables 6.2 to 6.5: one word three times, two twice, three once.
TEN_WORDS = [("aaabbccdef", [0] * 10)]


def probabilities(words, corpus=TEN_WORDS, tags=None, **settings):
    lattice = train("cim", corpus, 1, tags, **settings).lattice(sequences([words], tags))
    return np.exp(lattice.scores[:, 0])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"smoothing": "none"}, [0, 0.3, 0.2, 0.1]),
        ({"alpha": 1}, [0.059, 0.235, 0.176, 0.118]),
        ({"alpha": 2}, [0.083, 0.208, 0.167, 0.125]),
        ({"alpha": 3}, [0.097, 0.194, 0.161, 0.129]),
        ({"smoothing": "unknown", "k": 2}, [2 / 12, 3 / 12, 2 / 12, 1 / 12]),
    ],
)
def test_the_dissertations_smoothing_table(settings, expected):
    np.testing.assert_allclose(probabilities("zabd", **settings), expected, atol=5e-4)


def test_the_dissertations_alpha_for_each_word():
    found = probabilities("zabcdef", alpha=0.8, alphas="a:1 b:1.2 c:1.5 d:0.9 e:1.1 f:2.1")
    np.testing.assert_allclose(found, [0.043, 0.215, 0.172, 0.188, 0.102, 0.113, 0.167], atol=5e-4)


def test_a_words_alpha_comes_before_its_tags():
    tags = {"a": "N", "b": "N", "c": "V", "z": "N"}
    found = probabilities(
        "abcz", [("aabc", [0] * 4)], tags, alpha=1, alphas="N:2 A:5 absent:9", lower_case=True
    )
    np.testing.assert_allclose(found, np.array([2 + 5, 1 + 2, 1 + 1, 1]) / 13, atol=1e-6)


@given(
    st.lists(st.text("abcde", min_size=1, max_size=6), min_size=1, max_size=6),
    st.dictionaries(st.sampled_from(["min_count", "min_tf", "min_df"]), st.integers(1, 3)),
    st.sampled_from([1, 0.5, 0.7]),
    st.sampled_from([0, 0.3, 1]),
)
def test_pruning_equals_its_formulas(documents, least, max_df, min_tf_idf):
    def is_kept(word):
        tfs = [document.count(word) for document in documents if word in document]
        found = {"min_count": sum(tfs), "min_tf": max(tfs), "min_df": len(tfs)}
        weight = max((1 + math.log(tf)) * math.log(len(documents) / len(tfs)) for tf in tfs)
        is_common = all(found[setting] >= value for setting, value in least.items())
        return is_common and len(tfs) / len(documents) <= max_df and weight >= min_tf_idf

    text = "".join(documents)
    symbols = [word if is_kept(word) else "?" for word in text]
    corpus = [(document, [0] * len(document)) for document in documents]
    found = probabilities(
        text + "z", corpus, smoothing="none", max_df=max_df, min_tf_idf=min_tf_idf, **least
    )
    expected = [symbols.count(symbol) / len(text) for symbol in [*symbols, "?"]]
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_the_perceptrons_first_step_is_its_learning_rate():
    """It first guesses class 0, so "a" moves towards class 1 by one step."""
    model = train("perceptron", [("a", (1,))], 2, learn_rate=0.25, temperature=1)
    lattice = model.lattice(sequences(["a"]))
    np.testing.assert_allclose(lattice.scores, [[-0.25, 0.25]], atol=1e-6)
    np.testing.assert_allclose(lattice.transitions[0, 0, -1], [-0.25, 0.25, 0])


def test_the_perceptrons_cut_off_equals_replacing_the_rare_words():
    def scores(sentences, tested, **settings):
        model = train("perceptron", [], 2, **settings)
        for _ in range(3):
            model.update(sequences(sentences), np.array([0, 1, 0, 1, 1, 0, 1, 0], np.int32))
        return model.lattice(sequences([tested])).scores.tolist()

    # "b" is common only through a repeated sentence, and three epochs do not make "c" so.
    replaced = scores(["ab", "ab", "xa", "xa"], "abxx")
    assert scores(["ab", "ab", "ca", "da"], "abcz", min_count=2) == replaced
    assert scores(["ab", "ab", "ca", "da"], "abcz") != replaced


def test_the_dissertations_good_turing_examples():
    """Its 0.42 for the commonest word is a slip: the rarer and unseen words already sum to 1."""
    adjusted, unseen = good_turing(np.array([3, 2, 2, 1, 1, 1]), n_unseen=1)
    np.testing.assert_allclose(adjusted, [3, 3 / 2, 3 / 2, 4 / 3, 4 / 3, 4 / 3])
    assert unseen / 10 == 0.3
    fish, unseen = good_turing(np.array([10, 3, 2, 1, 1, 1]), n_unseen=1)
    assert (unseen / 18, fish[-1] / 18) == pytest.approx((3 / 18, 1 / 27))


@pytest.mark.parametrize("smoothing", ["none", "additive", "good_turing", "unknown"])
def test_smoothed_probabilities_sum_to_one(smoothing):
    assert probabilities("abcdefz", smoothing=smoothing).sum() == pytest.approx(1, abs=1e-5)


def test_backing_off_judges_an_unseen_word_by_its_tag():
    tags = {"a": "N", "b": "N", "c": "V", "y": "N", "z": "V"}
    corpus = [("abaac", (0, 0, 0, 0, 1))]
    for name in ("cim", "counted"):
        assert train(name, corpus, 2, tags, alpha=1).predict(sequences(["yz"], tags)).tolist() == [
            0,
            0,
        ]
        backed_off = train(name, corpus, 2, tags, smoothing="backoff")
        assert backed_off.predict(sequences(["yz"], tags)).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("settings", "seen", "unseen"),
    [
        ({"lower_case": True}, "Owl", "OWL"),
        ({"fold_digits": True}, "3", "1,200.50"),
        ({"stem": "english"}, "hunting", "hunted"),
        ({"min_count": 2}, "rare", "new"),
    ],
)
def test_preprocessing_makes_words_one_symbol(settings, seen, unseen):
    corpus = [([seen, "the", "the", "the"], (1, 0, 0, 0))]
    for given_settings, expected in (({}, 0), (settings, 1)):
        model = train("cim", corpus, 2, alpha=0.1, **given_settings)
        assert model.predict(sequences([[unseen]])).tolist() == [expected]


def test_memory_follows_the_distinct_events():
    once, often = (train("counted", [("abca", (0, 1, 2, 0))] * n) for n in (1, 50))
    assert list(map(len, often.events)) == list(map(len, once.events)) == [3, 4, 4]


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_very_long_sequence_does_not_underflow(name):
    model = train(name, [("abcabc", (0, 1, 2) * 2)] * 20)
    classes, confidences, _ = model.decide(sequences(["abc" * 33_334]), Decision())
    assert classes.tolist() == [0, 1, 2] * 33_334
    assert 0.1 < confidences.min() <= confidences.max() <= 1
