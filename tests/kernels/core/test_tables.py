import pickle

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.kernels.core.features import FeatureHasher
from spacy_dsdm.kernels.core.table import MAX_FEATURES, KeyIndex, Table
from spacy_dsdm.kernels.core.trainer import Trainer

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
    views, bounds = random_keys(rng, (sum(lengths), 3)), np.cumsum([0, *lengths], dtype=np.int32)
    expected = reference.feature_keys(seeds, templates, views.tolist(), bounds.tolist())
    assert FeatureHasher(seeds, templates)(views, bounds).tolist() == expected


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
    return Trainer(
        np.empty(0, np.uint64), np.empty((0, 5), np.float32), max_rows=max_rows, **settings
    )


SETTINGS = {"learn_rate": 0.25, "damping": 0.125, "margin": 1, "seed": 3}


@given(rngs, st.booleans(), st.sampled_from([0, 0.25]))
def test_training_matches_the_reference(rng, spans, dropout):
    compiled, plain = make_trainer(spans=spans, **SETTINGS), reference.Trainer(5, spans, **SETTINGS)
    pool, bounds = random_keys(rng, 20), np.array([0, 3, 3, 5], np.int32)
    for _ in range(3):
        keys, gold = rng.choice(pool, (4, 5)), rng.integers(-1, 5, 5, dtype=np.int32)
        expected = sum(
            plain.update(keys.T[items].tolist(), gold[items].tolist(), dropout)
            for items in (slice(0, 3), slice(3, 5))
        )
        assert compiled.update(keys, bounds, gold, dropout) == pytest.approx(expected, rel=1e-3)
    found = dict(zip(compiled.index.keys.tolist(), compiled.weights, strict=True))
    assert found.keys() == plain.weights.keys()
    for key, row in plain.weights.items():
        np.testing.assert_allclose(found[key], row, atol=1e-3)


def test_a_full_table_takes_no_new_keys_and_bad_gold_is_refused():
    trainer = make_trainer(max_rows=3, spans=False, **SETTINGS)
    keys, bounds = random_keys(np.random.default_rng(0), (10, 1)), np.array([0, 1], np.int32)
    trainer.update(keys, bounds, np.array([2], np.int32), 0)
    assert trainer.index.keys.tolist() == keys[:3, 0].tolist()
    with pytest.raises(ValueError, match="below 5"):
        trainer.update(keys, bounds, np.array([5], np.int32), 0)
