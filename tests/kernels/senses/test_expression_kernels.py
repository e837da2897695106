"""The compiled loops that extract_features expressions, against plain versions."""

from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from reference import GOLDEN, MASK, mix

from spacy_dsdm.kernels.senses.contexts import FEATURE_COLUMNS, ContextHasher, extract_features
from spacy_dsdm.kernels.senses.names import FACTS, find_names, find_targets
from spacy_dsdm.kernels.senses.targets import WORD_FLAGS, read_words, spelling_key
from spacy_dsdm.models.sequences import COLUMN

RANDOM = st.integers(0, 2**32).map(np.random.default_rng)
N_WORDS, STARTS_LOWER = 12, 1 << 14
EVERY = np.arange(N_WORDS, dtype=np.int32)


def draw(random, limit, dtype, shape=N_WORDS, least=0):
    return random.integers(least, limit, shape).astype(dtype)


@given(RANDOM)
def test_reading_words(random):
    columns = draw(random, 3, np.uint64, (N_WORDS, len(COLUMN)))
    columns[:, COLUMN["orth"]] += np.uint64(10**9)
    pos, lemmas = draw(random, 5, np.uint64), draw(random, 2, np.uint64) * np.uint64(10**9 + 7)
    meanings = np.array([[0, 0], [1, 4], [2, 8]], np.uint8)
    keys, kinds = read_words(columns, pos, lemmas, meanings, 2, str)
    for i, row in enumerate(columns.tolist()):
        orth, (part, flags) = row[COLUMN["orth"]], meanings[min(2, pos[i])]
        flags += WORD_FLAGS["hyphen"] * (row[COLUMN["joint"]] > 0)
        flags += WORD_FLAGS["particle"] * (row[COLUMN["tag"]] == 2)
        assert keys[:, i].tolist() == [spelling_key(str(one)) for one in (orth, lemmas[i] or orth)]
        assert kinds[:, i].tolist() == [part, flags]


@given(RANDOM)
def test_columns_and_their_contexts(random):
    words, lemmas = draw(random, 99, np.uint64, (N_WORDS, len(COLUMN))), draw(random, 9, np.uint64)
    parts, entries = draw(random, 9, np.uint8), draw(random, 3, np.int32, least=-1)
    keys, starts = draw(random, 99, np.uint64, 3), np.array([0, 2, 3, 5], np.int32)
    attributes = draw(random, 99, np.int32, (5, 7))
    columns = extract_features(words, lemmas, EVERY, parts, entries, keys, starts, attributes)
    spelling = words[:, [COLUMN[column] for column in ("word", "shape", "suffix2", "casing")]]
    for i, entry in enumerate(entries):
        classes = attributes[starts[entry], 3:6] + 1 if entry >= 0 else [lemmas[i]] * 3
        lemma = keys[entry] if entry >= 0 else lemmas[i]
        assert columns[i].tolist() == [*spelling[i], lemma, parts[i] + 1, *classes]
    assert columns[N_WORDS].tolist() == [0] * len(FEATURE_COLUMNS)

    features = [[], [(0, 4, False)], [(1, 0, True), (0, 8, False)]]
    relatives = draw(random, N_WORDS + 1, np.int32, (9, 2), least=N_WORDS - 2)

    def key(seed, atoms, own):
        for slot, column, is_in_bag in atoms:
            if is_in_bag and own[slot] == N_WORDS:
                return 0
            seed = (seed * 33 + mix(int(columns[own[slot], column]) + GOLDEN)) & MASK
        return seed

    expected = [[key(*feature, own) for feature in enumerate(features, 5)] for own in relatives]
    assert ContextHasher([5, 6, 7], features)(columns, relatives).tolist() == expected


@given(RANDOM)
def test_names_and_targets(random):
    columns = np.zeros((N_WORDS, len(COLUMN)), np.uint64)
    is_lower = random.random(N_WORDS) < 0.3
    columns[:, COLUMN["traits"]] = is_lower * STARTS_LOWER
    bounds, facts = np.array([0, 3, 7, N_WORDS], np.int32), draw(random, 16, np.uint8, 6)
    forms, lemmas = draw(random, 2, np.uint64), draw(random, 2, np.uint64)
    parts, flags = draw(random, 6, np.uint8), draw(random, 16, np.uint8)
    entries = draw(random, 6, np.int32, least=-1)

    def kind(i):
        holds = {fact for bit, fact in enumerate(FACTS) if facts[entries[i]] >> bit & 1}
        start, end = next((a, b) for a, b in pairwise(bounds) if a <= i < b)
        is_prose = any(is_lower[start:end] & (parts[start:end] <= 3))
        tells = is_prose and not is_lower[i] and not (i == start and forms[i] != lemmas[i])
        if entries[i] < 0 or not flags[i] & WORD_FLAGS["proper"] or "noun" not in holds:
            return 0
        if "common" in holds and not tells:
            return 0
        return 3 if "no sense as a name" in holds else 1 + ("given name" in holds)

    expected = list(map(kind, range(N_WORDS)))
    names = find_names(columns, bounds, forms, lemmas, parts, flags, EVERY, entries, facts)
    assert names.tolist() == expected if any(expected) else names is None
    is_target = (entries >= 0) & (flags & WORD_FLAGS["auxiliary"] == 0) & (np.array(expected) < 3)
    assert find_targets(EVERY, entries, flags, names).tolist() == EVERY[is_target].tolist()
