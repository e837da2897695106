"""The quick ways of writing and reading spans, against spaCy's plain ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span

import spacy_dsdm

WORDS = (
    "the owl 's mice and or , hunt saw gave . \n har- bours cliffs.[2 ] 🎉 ** naïve Paris".split(
        " "
    )
)
tokens = st.lists(st.tuples(st.sampled_from(WORDS), st.booleans()), max_size=14)


@pytest.fixture(scope="module")
def whole():
    return spacy_dsdm.load()


def annotate(nlp, texts):
    docs = (Doc(nlp.vocab, [t[0] for t in own], [t[1] for t in own]) for own in texts)
    return list(nlp.pipe(docs))


def assert_spans_are_spacys(doc):
    for group in doc.spans.values():
        for span in group:
            plain = Span(doc, span.start, span.end)
            assert (span.start_char, span.end_char) == (plain.start_char, plain.end_char)


@given(st.lists(tokens, max_size=3))
def test_written_spans_have_spacys_offsets(whole, texts):
    for doc in annotate(whole, texts):
        assert_spans_are_spacys(doc)


def test_a_doc_whose_spaces_were_changed_keeps_its_own_offsets(whole):
    doc = whole.make_doc("The owls hunt small mice")
    doc.from_array(["SPACY"], np.zeros(len(doc), np.uint64))
    assert len(whole(doc).spans["chunks"]) > 1
    assert_spans_are_spacys(doc)


@given(tokens)
def test_noun_chunks_are_the_same_from_a_group_that_remembers_nothing(whole, text):
    (doc,) = annotate(whole, [text])
    quick = [(span.start, span.end, span.label_) for span in doc.noun_chunks]
    doc.spans["chunks"].rows = None
    assert quick == [(span.start, span.end, span.label_) for span in doc.noun_chunks]
