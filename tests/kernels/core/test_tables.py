import pickle
from collections import Counter

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core.features import FeatureHasher, spelling_keys
from spacy_dsdm.kernels.core.table import MAX_FEATURES, KeyIndex, Table
from spacy_dsdm.kernels.core.trainer import AdaGradLearner
from spacy_dsdm.kernels.core.words import FEATURE_COLUMNS

rngs = st.integers(0, 2**32).map(np.random.default_rng)
atoms = st.tuples(st.integers(0, 2), st.integers(-16, 16))


def random_keys(rng, shape):
    return rng.integers(0, 2**64, shape, dtype=np.uint64)


@given(
    rngs,
    st.lists(st.lists(atoms, max_size=3), min_size=1, max_size=4),
    st.lists(st.integers(0, 90), max_size=4),
)
def test_feature_keys_match_the_reference(rng, templates, lengths):
    seeds = random_keys(rng, len(templates)).tolist()
    columns, bounds = random_keys(rng, (sum(lengths), 3)), np.cumsum([0, *lengths], dtype=np.int32)
    expected = reference.feature_keys(seeds, templates, columns.tolist(), bounds.tolist())
    hasher = FeatureHasher(seeds, templates)
    keys = hasher(columns, bounds)
    assert keys.tolist() == expected
    known = np.unique(keys)[::2].copy()
    table = Table(known, np.random.default_rng(0).integers(-9, 9, (len(known), 3), np.int8), 0.5)
    assert np.array_equal(hasher.score(table, columns, bounds), table.score(keys))
    chosen = np.flatnonzero(rng.random(len(columns)) < 0.7).astype(np.int32)
    some = hasher.score_chosen(table, columns, bounds, chosen)
    assert np.array_equal(some, table.score(keys)[chosen])


@given(rngs, st.lists(st.integers(0, 150), max_size=3))
def test_settled_words_are_not_scored(rng, lengths):
    columns = rng.integers(1, 6, (sum(lengths), len(FEATURE_COLUMNS)), np.uint64)
    bounds = np.cumsum([0, *lengths], dtype=np.int32)
    hasher = FeatureHasher([1, 2], [[(2, -1), (3, 0)], [(2, 2)]])
    known = np.unique(hasher(columns, bounds))
    table = Table(known, rng.integers(-9, 9, (len(known), 5), np.int8), 1)
    pairs = columns[:, [FEATURE_COLUMNS.index("orth"), FEATURE_COLUMNS.index("tag")]].tolist()
    keys = [reference.mix(33 * orth + tag) | 1 for orth, tag in pairs]
    assert spelling_keys(columns).tolist() == keys
    tag_dictionary = {key: key % 7 for key in sorted(set(keys))[::2]}
    index = KeyIndex(np.array(list(tag_dictionary), np.uint64))
    answers = np.array([0, *tag_dictionary.values()], np.uint8)
    best = hasher.score(table, columns, bounds).argmax(axis=1)
    found = hasher.best_unless_listed(table, columns, bounds, index, answers)
    assert found.tolist() == list(map(tag_dictionary.get, keys, best))


@pytest.mark.parametrize("chosen", [[-1], [2], [1, 0]])
def test_items_out_of_place_are_refused(chosen):
    table = Table(np.array([1], np.uint64), np.ones((1, 2), np.int8), 1)
    text = np.ones((2, 1), np.uint64), np.array([0, 2], np.int32)
    with pytest.raises(ValueError, match="in order"):
        FeatureHasher([1], [[(0, 0)]]).score_chosen(table, *text, np.array(chosen, np.int32))


@given(rngs, st.integers(0, 30), st.sampled_from([1, 7, 8, 33, 64, 65, 150]))
def test_a_table_from_mask_has_the_same_weights(rng, n_rows, n_classes):
    keys = random_keys(rng, n_rows)
    weights = rng.choice(np.array([0, 0, 0, -128, 1, 127], np.int8), (n_rows, n_classes))
    cells, mask = weights[weights != 0], np.packbits(weights != 0, axis=1, bitorder="little")
    table = Table(keys, cells, 1, mask, n_classes)
    assert np.array_equal(table.weights, weights)
    assert not table.score(random_keys(rng, (1, 1))).any()
    with pytest.raises(ValueError, match="not suit"):
        Table(keys, np.append(cells, np.int8(1)), 1, mask, n_classes)


@given(rngs, st.integers(0, 300), st.sampled_from([1, 16, 17, 33, 64, 65, 150]), st.integers(0, 40))
def test_scores_are_sums_of_rows(rng, n_rows, n_classes, n_items):
    pool = random_keys(rng, 2 * n_rows + 1)
    weights = rng.integers(-128, 128, (n_rows, n_classes), dtype=np.int8)
    keys = rng.choice(pool, (7, n_items))
    plain = dict(zip(pool.tolist(), weights.tolist(), strict=False))
    table = pickle.loads(pickle.dumps(Table(pool[:n_rows], weights, 0.5)))
    expected = [reference.sum_rows(plain, item, n_classes) for item in keys.T.tolist()]
    assert (table.score(keys) * 2).tolist() == expected


@pytest.mark.parametrize("weight", [-128, 127])
def test_the_most_features_do_not_overflow(weight):
    table = Table(np.array([7], np.uint64), np.full((1, 64), weight, np.int8), 1)
    assert (table.score(np.full((MAX_FEATURES, 1), 7, np.uint64)) == weight * MAX_FEATURES).all()
    with pytest.raises(ValueError, match="At most"):
        table.score(np.zeros((MAX_FEATURES + 1, 1), np.uint64))


def test_keys_that_share_a_slot_stay_apart():
    index = KeyIndex(np.arange(1, 50, dtype=np.uint64))
    assert index.rows(np.arange(52, dtype=np.uint64)).tolist() == [*range(50), 0, 0]
    assert index.has_all(index.keys)
    assert not index.has_all(index.keys + np.uint64(1))


def test_malformed_tables_are_refused():
    keys = np.array([1, 2], np.uint64)
    with pytest.raises(ValueError, match="distinct"):
        KeyIndex(keys[[0, 0]])
    with pytest.raises(ValueError, match="one row"):
        Table(keys, np.zeros((1, 3), np.int8), 1)
    with pytest.raises(ValueError, match="scale"):
        Table(keys, np.zeros((2, 3), np.int8), float("nan"))


def make_trainer(max_rows=1000, **settings):
    return AdaGradLearner(
        np.empty(0, np.uint64), np.empty((0, 5), np.float32), max_rows=max_rows, **settings
    )


SETTINGS = {"learn_rate": 0.25, "damping": 0.125, "margin": 1, "seed": 3}


@given(rngs, st.booleans(), st.sampled_from([0, 0.25]))
def test_training_matches_the_reference(rng, spans, dropout):
    compiled, plain = (
        make_trainer(spans=spans, **SETTINGS),
        reference.AdaGradLearner(5, spans, **SETTINGS),
    )
    pool, bounds = random_keys(rng, 20), np.array([0, 3, 3, 5], np.int32)
    for _ in range(3):
        keys, gold = rng.choice(pool, (4, 5)), rng.integers(-3, 5, 5, dtype=np.int32)
        expected = sum(
            plain.update(keys.T[items].tolist(), gold[items].tolist(), dropout)
            for items in (slice(0, 3), slice(3, 5))
        )
        assert compiled.update(keys, bounds, gold, dropout) == pytest.approx(expected, rel=1e-3)
    found = dict(zip(compiled.index.keys.tolist(), compiled.weights, strict=True))
    assert found.keys() == plain.weights.keys()
    for key, row in plain.weights.items():
        np.testing.assert_allclose(found[key], row, atol=1e-3)


class AdmittingTrainer(reference.AdaGradLearner):
    """The reference, in a table that is full at `max_rows`."""

    def __init__(self, max_rows, **settings):
        super().__init__(5, False, **settings)
        self.max_rows, self.min_count, self.requests = max_rows, 1, Counter()

    def learn(self, keys, gold):
        if len(self.weights) + min(len(keys), 1 + self.max_rows // 4) > self.max_rows:
            ranked = sorted(self.weights, key=lambda key: max(map(abs, self.weights[key])))
            for key in ranked[: -(self.max_rows // 2)]:
                del self.weights[key], self.squares[key]
            self.min_count, self.requests = self.min_count + 1, Counter()
        admitted = []
        for key in keys:
            place = key % (16 * self.max_rows + 1)
            self.requests[place] += key not in self.weights
            if key not in self.weights and self.requests[place] >= self.min_count:
                self.requests[place] = 0
            elif key not in self.weights:
                continue
            admitted.append(key)
        self.update([admitted], [gold], 0)


@given(rngs)
def test_a_full_table_admits_features_as_the_reference_does(rng):
    # With this margin every item is worth an update, and so asks for its features.
    settings = SETTINGS | {"margin": 10}
    compiled, plain = make_trainer(8, spans=False, **settings), AdmittingTrainer(8, **settings)
    pool, bounds = random_keys(rng, 30), np.array([0, 1], np.int32)
    for key in pool[:12].tolist() + rng.choice(pool, 60).tolist():
        compiled.update(np.array([[key]], np.uint64), bounds, np.array([0], np.int32), 0)
        plain.learn([key], 0)
    assert compiled.min_count == plain.min_count > 1
    assert set(compiled.index.keys.tolist()) == plain.weights.keys()


def test_a_full_table_still_learns_the_frequent_features_of_later_data():
    trainer = make_trainer(max_rows=100, spans=False, **SETTINGS)
    rng, bounds = np.random.default_rng(0), np.array([0, 1], np.int32)
    early, late = random_keys(rng, 2)
    for common, gold in ((early, 1), (late, 2)):
        for rare in random_keys(rng, (300, 3)):
            keys = np.array([common, *rare], np.uint64)[:, None]
            trainer.update(keys, bounds, np.array([gold], np.int32), 0)
    assert len(trainer.index) <= 100
    assert [trainer.weights[trainer.index.row(key) - 1].argmax() for key in (early, late)] == [1, 2]
    assert trainer.index.row(early) and trainer.index.row(late)


def test_bad_gold_is_refused():
    trainer = make_trainer(spans=False, **SETTINGS)
    keys, bounds = random_keys(np.random.default_rng(0), (10, 1)), np.array([0, 1], np.int32)
    with pytest.raises(ValueError, match="below 5"):
        trainer.update(keys, bounds, np.array([5], np.int32), 0)


@pytest.mark.parametrize(("cells", "mask"), [([1], [[0b11]]), ([1], [[0b1000]]), ([1], [[1, 0]])])
def test_mask_beyond_the_weights_or_the_classes_are_refused(cells, mask):
    with pytest.raises(ValueError, match=r"mask|a bit for each"):
        Table(np.ones(1, np.uint64), np.array(cells, np.int8), 1, np.array(mask, np.uint8), 3)
