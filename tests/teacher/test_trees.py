import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.tasks.parsing.trees import whole_trees
from spacy_dsdm.teacher.trees import best_tree


def is_tree(heads):
    return whole_trees(np.array(heads, np.int32), np.array([0, len(heads)], np.int32))[0]


@given(st.integers(1, 5), st.integers(0, 2**32))
def test_the_tree_is_the_best_of_all(n_words, seed):
    scores = np.random.default_rng(seed).integers(-9, 9, (n_words, n_words)).astype(np.float32)

    def total(heads):
        return scores[range(n_words), heads].sum()

    every = sorted(itertools.product(range(n_words), repeat=n_words), key=total, reverse=True)
    heads = best_tree(scores)
    assert is_tree(heads)
    assert total(heads) == total(next(filter(is_tree, every)))


@given(st.integers(0, 2**32))
def test_a_long_sentence_gets_one_tree(seed):
    assert is_tree(best_tree(np.random.default_rng(seed).normal(size=(60, 60))))
