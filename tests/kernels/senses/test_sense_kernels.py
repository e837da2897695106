"""Each compiled loop for senses, against a plain version."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core.table import Table
from spacy_dsdm.kernels.senses.ranker import (
    Ranker,
    cross,
    keep_ambiguous,
    normalise,
    score_crossed,
    settle,
)
from spacy_dsdm.kernels.senses.relatives import COUNTING, find_relatives
from spacy_dsdm.kernels.senses.targets import (
    WORD_FLAGS,
    TargetFinder,
    beginning_keys,
    join,
    spelling_key,
)
from spacy_dsdm.kernels.senses.topics import DIMENSIONS, Topics, elsewhere, find_windows
from spacy_dsdm.tasks.senses.keys import ADJECTIVE, ADVERB, NOUN, VERB

SEEDS = st.integers(0, 2**32)
OTHER = 4


def ints(values):
    return np.array(values, np.int32)


def cuts(random, n_items, n_cuts):
    return ints([0, *sorted(random.integers(0, n_items + 1, n_cuts)), n_items])


def mix(value):
    value %= 2**64
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
    return value ^ value >> 31


def make_finder(entries, literal=(), by_part=True):
    keys = [join(spelling_key(text), part) for text, part in entries]
    keys += sorted({key for text, _ in entries for key in beginning_keys(text)})
    flags = np.array([text in literal for text, _ in entries], np.uint8)
    return TargetFinder(np.array(keys, np.uint64), ints([]), flags, by_part)


def find(finder, words, bounds=None, multiword=True):
    """`words` are forms, lemmas, parts and flags."""
    forms, lemmas, parts, flags = zip(*words, strict=True)
    keys = (np.array(list(map(spelling_key, texts)), np.uint64) for texts in (forms, lemmas))
    small = (np.array(values, np.uint8) for values in (parts, flags))
    bounds = ints([0, len(words)]) if bounds is None else bounds
    return finder(*keys, *small, bounds, multiword).T.tolist()


def test_spelling_keys_ignore_case_and_joiners_but_not_digits():
    assert len(set(map(spelling_key, ("hot dog", "Hot_Dog", "hot-dog", "hot‐dog")))) == 1
    assert len(set(map(spelling_key, ("hot dog", "hotdog", "dog hot", "b12", "b52", "-")))) == 6
    assert spelling_key("cat’s eye") == join(
        join(*map(spelling_key, ("cat", "'s"))), spelling_key("eye")
    )


@given(SEEDS)
def test_the_longest_entry_by_form_or_lemma_wins(seed):
    random = np.random.default_rng(seed)
    entries = sorted({" ".join(random.choice([*"abc"], random.integers(1, 4))) for _ in range(8)})
    words = [(*random.choice([*"abcd"], 2).tolist(), OTHER, 0) for _ in range(20)]
    bounds, expected = cuts(random, len(words), 3), []
    for first, end in pairwise(bounds):
        while first < end:
            matches = [
                (last, entries.index(text))
                for last in range(first, min(end, first + 3))
                for reading in product(*(word[:2] for word in words[first : last + 1]))
                if (text := " ".join(reading)) in entries
            ]
            last, entry = max(matches, key=lambda match: match[0], default=(first, -1))
            expected.append([first, last, entry])
            first = last + 1
    finder = make_finder([(text, NOUN) for text in entries], by_part=False)
    assert find(finder, words, bounds) == expected


ENTRIES = [
    ("sit", VERB),
    ("sit in", VERB),
    ("ice cap", NOUN),
    ("well made", ADJECTIVE),
    ("at last", ADVERB),
]
SAT, HYPHEN = ("sat", "sit", VERB, 0), ("-", "-", OTHER, WORD_FLAGS["hyphen"])
IN, PARTICLE = ("in", "in", OTHER, 0), ("in", "in", OTHER, WORD_FLAGS["particle"])


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([SAT, IN], ["sit", None]),
        ([SAT, PARTICLE], ["sit in"]),
        ([SAT, ("it", "it", OTHER, 0), PARTICLE], ["sit in", None, None]),
        ([SAT, SAT, PARTICLE], ["sit", "sit in"]),
        ([("sit", "sit", NOUN, 0)], [None]),
        ([("ice", "ice", NOUN, 0), ("caps", "cap", NOUN, 0)], ["ice cap"]),
        ([("ice", "ice", NOUN, 0), ("caps", "cap", VERB, 0)], [None, None]),
        ([("well", "well", ADVERB, 0), HYPHEN, ("made", "make", VERB, 0)], ["well made"]),
        ([("at", "at", OTHER, 0), ("last", "last", ADJECTIVE, 0)], ["at last"]),
    ],
)
def test_parts_of_speech_constrain_an_entry(words, expected):
    found = find(make_finder(ENTRIES, literal={"sit in"}), words)
    assert [ENTRIES[entry][0] if entry >= 0 else None for _, _, entry in found] == expected


@given(SEEDS)
def test_relatives(seed):
    random = np.random.default_rng(seed)
    classes = random.integers(0, 7, 40).astype(np.uint8)
    sentences = cuts(random, 40, 4)
    docs = sentences[[0, 2, 5]]
    slots = [(way, n) for way in COUNTING.values() for n in (-5, -1, 1, 2)] + [(1, -1), (0, 1)]

    def expected(target, way, steps):
        bounds = docs if way == COUNTING["content of doc"] else sentences
        begin, end = next((a, b) for a, b in pairwise(bounds) if a <= target < b)
        side = list(range(target + 1, end) if steps > 0 else range(target - 1, begin - 1, -1))
        if way not in COUNTING.values():
            found = next((i for i in side[:6] if classes[i] == way), 40)
            while way == NOUN and found + 1 in side[:6] and classes[found + 1] == NOUN:
                found += 1
            return found
        counted = [i for i in side if way == COUNTING["any"] or classes[i] < OTHER]
        return [*counted, *[40] * 5][abs(steps) - 1]

    found = find_relatives(classes, sentences, docs, ints(range(40)), ints(slots))
    assert found.tolist() == [[expected(i, *slot) for slot in slots] for i in range(40)]


@given(SEEDS)
def test_crossed_keys_and_their_sums(seed):
    random = np.random.default_rng(seed)
    contexts = random.integers(0, 4, (3, 5)).astype(np.uint64)
    kinds, attributes = ints(random.integers(0, 2, 5)), ints(random.integers(0, 9, (7, 2)))
    bounds = cuts(random, 7, 2)
    owners = np.arange(3).repeat(np.diff(bounds))
    expected = [
        [
            (context := int(contexts[owner, f]))
            and mix(context + int(own[kind]) * 0x9E3779B97F4A7C15) // 2**32 * (2**32 + 1)
            for owner, own in zip(owners, attributes, strict=True)
        ]
        for f, kind in enumerate(kinds)
    ]
    keys = cross(contexts, kinds, attributes, bounds)
    assert keys.tolist() == expected
    cells = {key: int(random.integers(-128, 128)) for key in np.unique(keys)[1::2].tolist()}
    table = Table(
        np.array(list(cells), np.uint64), np.array([*cells.values()], np.int8)[:, None], 0.5
    )
    sums = [sum(cells.get(key, 0) for key in column) / 2 for column in keys.T.tolist()]
    assert table.score(keys)[:, 0].tolist() == sums
    senses = ints(range(6, -1, -1))
    assert (
        score_crossed(table, contexts, kinds, attributes[senses], senses, bounds).tolist() == sums
    )


def test_normalise():
    probabilities, best = normalise(np.log([1, 3, 5, 2, 2], dtype=np.float32), ints([0, 2, 3, 5]))
    assert probabilities == pytest.approx([0.25, 0.75, 1, 0.5, 0.5], abs=1e-5)
    assert best.tolist() == [1, 2, 3]


@given(SEEDS)
def test_the_ranker_follows_the_gradient_of_any_right_candidate(seed):
    random = np.random.default_rng(seed)
    keys = np.array([0, *map(mix, range(1, 6))], np.uint64)[random.integers(0, 6, (2, 12))]
    gold, offsets = ints(random.integers(-1, 1, 12)), random.normal(size=12).astype(np.float32)
    weights, squares, loss = {}, {}, 0
    for items in np.arange(12).reshape(4, 3):
        right = gold[items] == 0
        sums = [sum(weights.get(key, 0) for key in keys[:, i].tolist()) for i in items]
        odds = np.exp(sums + offsets[items] - 0.5 * right)
        if right.any():
            loss -= math.log(odds[right].sum() / odds.sum())
            for i, slope in zip(
                items, odds / odds.sum() - odds * right / odds[right].sum(), strict=True
            ):
                for key in filter(None, keys[:, i].tolist() if abs(slope) > 0.01 else ()):
                    squares[key] = squares.get(key, 0) + slope**2
                    weights[key] = weights.get(key, 0) - 0.3 * slope / math.sqrt(squares[key] + 0.1)
    empty = np.empty(0, np.uint64), np.empty((0, 1), np.float32)
    ranker = Ranker(*empty, learn_rate=0.3, damping=0.1, margin=0.5, seed=0, max_rows=99)
    assert ranker.update(keys, ints(range(0, 13, 3)), gold, 0, offsets[:, None]) == pytest.approx(
        loss, abs=1e-3
    )
    learned = dict(zip(ranker.index.keys.tolist(), ranker.weights[:, 0].tolist(), strict=True))
    assert learned == pytest.approx(weights, abs=1e-3)


@given(SEEDS)
def test_topic_scores(seed):
    random = np.random.default_rng(seed)
    packed = random.integers(0, 256, (6, DIMENSIONS // 2)).astype(np.uint8)
    vectors = np.hstack([packed & 15, packed >> 4]) - 8.0
    word_rows, sense_rows = ints(random.integers(0, 6, 9)), ints(random.integers(0, 6, 5))
    word_weights = random.integers(0, 9, 9).astype(np.uint8)
    words, places = ints(random.integers(0, 9, 30)), ints(sorted(random.integers(0, 30, 8)))
    windows = ints(np.sort(random.integers(0, 31, (2, 2, 8)), axis=0))
    weights, senses = np.array([0.7, -0.2], np.float32), ints(random.integers(0, 5, 16))
    expected = np.zeros(16)
    for i, k in product(range(16), range(2)):
        window = words[slice(*windows[:, k, i // 2])]
        window = window[window != words[places[i // 2]]]
        total = word_weights[window] @ vectors[word_rows[window]]
        expected[i] += (
            weights[k] * vectors[sense_rows[senses[i]]] @ total / (np.linalg.norm(total) or 1)
        )
    topics = Topics(packed, word_rows, word_weights, sense_rows)
    scores = topics.score(words, places, windows, weights, senses, ints(range(0, 17, 2)))
    assert scores == pytest.approx(expected, abs=0.05)


@given(SEEDS)
def test_windows(seed):
    random = np.random.default_rng(seed)
    entries, sentences = ints(random.integers(-1, 3, 30)), cuts(random, 30, 4)
    docs, content = sentences[[0, 2, 5]], np.flatnonzero(entries >= 0)
    reaches = [(2, True), (5, False)]
    words, places, windows = find_windows(entries, ints(content), sentences, docs, ints(reaches))
    assert (words.tolist(), places.tolist()) == (entries[content].tolist(), [*range(len(content))])
    for (place, target), (k, (reach, is_short)) in product(enumerate(content), enumerate(reaches)):
        a, b = next((a, b) for a, b in pairwise(sentences if is_short else docs) if a <= target < b)
        near = [i for i, word in enumerate(content) if a <= word < b and abs(i - place) <= reach]
        assert list(range(*windows[:, k, place])) == near


@given(SEEDS)
def test_settling_on_a_sense(seed):
    random = np.random.default_rng(seed)
    starts, entries = ints([0, 1, 4, 6]), ints(random.integers(0, 3, 8))
    targets, names = ints([0, 2, 3, 7]), random.integers(0, 3, 8).astype(np.uint8)
    bars = np.array([3, 1, 2, 3, 3, 2], np.uint8)
    options = [list(range(*starts[entry : entry + 2])) for entry in entries[targets]]
    ambiguous = [target for target, own in zip(targets, options, strict=True) if len(own) > 1]
    assert keep_ambiguous(targets, entries, starts).tolist() == ambiguous
    worth = random.normal(size=6).astype(np.float32)
    scores = worth[ints([sense for own in options if len(own) > 1 for sense in own])]
    for target, own, *found in zip(
        targets, options, *settle(targets, entries, starts, scores, names, bars), strict=True
    ):
        odds = {sense: math.exp(worth[sense]) for sense in own if names[target] < bars[sense]}
        best = max(odds, key=odds.get)
        assert found == pytest.approx([best, odds[best] / sum(odds.values())], abs=1e-4)


def test_other_occurrences_count_within_a_doc():
    probabilities = np.array([0.75, 0.25, 1, 0.5, 0.5, 0.1, 0.9], np.float32)
    shares = elsewhere(ints([0, 1, 7, 0, 1, 0, 1]), probabilities, ints([0, 5, 7]))
    assert shares.tolist() == [0.25, 0.25, 0, 0.375, 0.125, 0, 0]


def test_indices_are_checked():
    one, byte, expression = ints([0]), np.zeros(1, np.uint8), np.ones(1, np.float32)
    vectors, whole = np.zeros((1, DIMENSIONS // 2), np.uint8), ints([0, 1])
    score, window = Topics(vectors, one, byte, one).score, ints([[[0]], [[1]]])
    for call in (
        lambda: Topics(vectors, one + 1, byte, one),
        lambda: Topics(vectors, one, byte, one - 1),
        lambda: score(one + 1, one, window, expression, one, whole),
        lambda: score(one, one + 1, window, expression, one, whole),
        lambda: score(one, one, window + 1, expression, one, whole),
        lambda: score(one, one, window, expression, one + 1, whole),
        lambda: cross(np.ones((1, 1), np.uint64), one + 1, ints([[0]]), whole),
        lambda: normalise(expression, ints([0, 0, 1])),
        lambda: find_relatives(byte, whole, whole, one + 1, ints([[0, 1]])),
        lambda: TargetFinder(np.array([1, 2**60], np.uint64), one + 1, byte, True),
    ):
        with pytest.raises(ValueError, match=r"below|range|needs|must"):
            call()
