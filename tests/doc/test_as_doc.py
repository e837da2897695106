import pytest
from helpers import noun_chunks
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc

import spacy_dsdm

TEXT = "It rained. She sold the boat to a neighbour who wanted to fish."


@pytest.fixture(scope="module")
def doc():
    return spacy_dsdm.load()(TEXT)


def test_a_sentence_keeps_everything(doc):
    part = spacy_dsdm.as_doc(list(doc.sents)[1])
    for one in (part, Doc(doc.vocab).from_bytes(part.to_bytes())):
        assert noun_chunks(one) == noun_chunks(doc)[1:]
        assert one[3]._.synset == "boat.n.01"
        assert repr(one._.frames) == repr(doc._.frames[1:])
        assert one._.frames[0].confidences == doc._.frames[1].confidences


def test_arguments_stay_only_with_their_predicate(doc):
    assert (
        repr(spacy_dsdm.as_doc(doc[4:7])._.frames) == "[<Frame sell.01 [V: sold] [ARG1: the boat]>]"
    )
    assert len(spacy_dsdm.as_doc(doc[5:7]).spans["roles"]) == 0


@given(st.integers(0, 15), st.integers(0, 16))
def test_any_span_keeps_just_what_is_inside(doc, start, length):
    span = doc[start : start + length]
    part = spacy_dsdm.as_doc(span)

    def scored(group, shift):
        pairs = zip(group, group.attrs["scores"], strict=True)
        return [(s.start + shift, s.end + shift, s.label, s.kb_id, score) for s, score in pairs]

    for key in ("chunks", "senses"):
        inside = [s for s in scored(doc.spans[key], 0) if start <= s[0] and s[1] <= span.end]
        assert scored(part.spans[key], start) == inside
    predicates = [f.predicate.start for f in doc._.frames if f.predicate[0] in span]
    assert [frame.predicate.start + start for frame in part._.frames] == predicates


def test_after_retokenizing(doc):
    merged = doc.copy()
    with merged.retokenize() as retokenizer:
        retokenizer.merge(merged[5:7])
    assert spacy_dsdm.as_doc(merged[3:])._.frames[0]["ARG1"].text == "the boat"


def test_a_doc_is_refused(doc):
    with pytest.raises(spacy_dsdm.DsdmError, match="takes a Span"):
        spacy_dsdm.as_doc(doc)
