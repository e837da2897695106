"""Which tokens are passed over as marks, and how spans then lie among them."""

from itertools import pairwise

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.engine.writer import write
from spacy_dsdm.kernels.core.decode import gather
from spacy_dsdm.kernels.core.tokens import intern_chosen, locate
from spacy_dsdm.models.sequences import COLUMN
from spacy_dsdm.tasks.tagging.task import Tagging

blank = spacy.blank("en")
PIECES = ["owl", "Owl", " ", "\n", "**", "_", "#", "-", "🎉", ".", "[", "]", "2", ","]


def read(text):
    batch = Batch([blank(text)], skip_markup=True)
    return batch, " ".join(map(batch.string, batch.words.columns[:, COLUMN["orth"]].tolist()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("We **won** the _last_ race 🎉🏆", "We won the last race"),
        ("## Tide tables\n- check them\n* twice", "Tide tables check them twice"),
        ("It sank in 1902.[12] Otters[3][4] came.[a][b]", "It sank in 1902 Otters came"),
        ("Salt melts ice [3, 8] quickly. [citation needed]", "Salt melts ice quickly ."),
        ("The har-\nbour froze.", "The harbour froze ."),
        ("Both pre-\nand postwar", "Both pre- and postwar"),
        ("Take 2 * 3 - 1 at #home :)", "Take 2 * 3 - 1 at # home :)"),
        ("He took [the] boat.", "He took [ the ] boat ."),
        ("🎉", "🎉"),
        ("* * *", "* * *"),
    ],
)
def test_the_words_that_are_left(text, words):
    assert read(text)[1] == words


@pytest.mark.parametrize(
    ("text", "first", "last", "span"),
    [
        ("See the **old** mill", 1, 3, "the **old** mill"),
        ("See the **old mill** now", 1, 3, "the **old mill**"),
        ("See **the old** mill", 1, 3, "**the old** mill"),
        ("See **the old mill**", 1, 3, "the old mill"),
        ("See the har-\nbour now", 1, 2, "the har-\nbour"),
        ("See the mill.[2][7] Go.", 1, 2, "the mill.[2][7]"),
    ],
)
def test_a_span_has_whole_words_and_whole_emphasis(text, first, last, span):
    batch = read(text)[0]
    edges = locate(*np.array([[first], [last]], np.int32), batch.positions, batch.kinds)
    assert batch.docs[0][slice(*edges[:, 0].tolist())].text == span


@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), min_size=1, max_size=3)
)
def test_no_sentence_loses_all_its_words_and_no_span_leaves_its_doc(texts):
    batch = Batch(docs := list(map(blank, texts)), skip_markup=True)
    write(Tagging(), batch, docs)
    plain = Batch(docs)
    assert len(batch.words) == len(plain.words)
    assert set(batch.positions) <= set(plain.positions)
    words = np.arange(len(batch.positions), dtype=np.int32)
    starts, ends = locate(words, words, batch.positions, batch.kinds)
    assert (ends[:-1] <= starts[1:]).all()
    assert (ends <= batch.doc_bounds[batch.doc_bounds.searchsorted(starts, "right")]).all()


@given(st.lists(st.integers(0, 2), max_size=6))
def test_gathering_runs(chosen):
    runs = [[0, 1], [], [2, 3, 4]]
    items, bounds = gather(np.array([0, 2, 2, 5], np.int32), np.array(chosen, np.int32))
    assert [items[a:b].tolist() for a, b in pairwise(bounds)] == [runs[i] for i in chosen]


def test_a_remembered_name_is_stored_again_after_a_memory_zone():
    strings, ids = spacy.strings.StringStore(), np.zeros(2, np.uint64)
    for _ in range(2):
        with strings.memory_zone():
            (found,) = intern_chosen(strings, ids, ["tern", "gull"], np.array([1], np.int32))
            assert strings[found] == "gull"
        assert "gull" not in strings
