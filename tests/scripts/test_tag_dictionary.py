import numpy as np

from scripts.weights.tag_dictionary import unanimous


def test_only_words_that_are_common_and_always_alike_are_settled():
    common, rare, divided = (
        np.full(n, key << 60, np.uint64) for key, n in ((1, 9), (2, 2), (3, 9))
    )
    keys = np.concatenate([common, rare, divided])
    classes = np.array([4] * 9 + [1] * 2 + [2] * 8 + [3])
    tag_dictionary = unanimous(keys, classes, np.full(len(keys), 5))
    assert (tag_dictionary.index.keys.tolist(), tag_dictionary.get(1 << 60)) == ([1 << 60], 4)
