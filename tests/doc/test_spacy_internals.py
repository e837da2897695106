"""What doc/ takes for granted about spaCy, beyond its documented interface."""

import pytest
import spacy
import srsly
from spacy.glossary import GLOSSARY
from spacy.tokens import Span, SpanGroup

import spacy_dsdm


@pytest.fixture
def doc():
    return spacy.blank("en")("Owls hunt mice")


def test_a_group_copies_the_span_that_it_is_given(doc):
    group, span = SpanGroup(doc), doc[:1]
    group.append(span)
    span.start, span.end, span.start_char, span.end_char = 1, 2, 5, 9
    group.append(span)
    assert [one.text for one in group] == ["Owls", "hunt"], "groups.pyx moves one Span"


def test_a_docs_groups_keep_a_subclass(doc):
    class Own(SpanGroup):
        pass

    doc.spans.data["key"] = Own(doc, spans=[Span(doc, 0, 1)])
    assert type(doc.spans["key"]) is Own, "span_groups.py remembers bounds on a subclass"


def test_noun_chunks_come_from_the_vocabularys_iterator(doc):
    doc.vocab.get_noun_chunks = lambda _: [(2, 3, 0)]
    assert [one.text for one in type(doc)(doc.vocab, ["a", "b", "c"]).noun_chunks] == ["c"]
    doc.noun_chunks_iterator = lambda _: [(0, 1, 0)]
    assert [one.text for one in doc.noun_chunks] == ["Owls"]


def test_explain_reads_the_glossary(monkeypatch):
    monkeypatch.setitem(GLOSSARY, "ODD", "odd")
    assert spacy.explain("ODD") == "odd", "glossary.py adds to it"


def test_srsly_has_a_switch_for_its_plugins():
    assert hasattr(srsly.msgpack.msgpack_decoders, "entry_points"), "docbins.py turns it off"


@pytest.mark.parametrize("key", ["chunks", "senses"])
def test_a_group_in_any_order_gives_each_word_its_span(key):
    doc = spacy_dsdm.load()("The old miller sold his boat to a neighbour in the spring.")
    expected = [(str(token._.chunk), token._.synset) for token in doc]
    group = doc.spans[key]
    doc.spans[key] = SpanGroup(doc, spans=list(group)[::-1])
    assert [(str(token._.chunk), token._.synset) for token in doc] == expected
