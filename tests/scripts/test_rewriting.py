import random
from itertools import chain, pairwise

import pytest
from reference_parser import is_tree

import spacy_dsdm
from scripts.weights.prepare import split_doc, to_docs
from scripts.weights.rewriting.clauses import Stock
from scripts.weights.rewriting.drafts import Draft
from scripts.weights.rewriting.patterns import Composer

TEXT = (
    "The clerk sold the boat. The clerk gave the captain a map of the coast in March. "
    "She wants a rest. They were selling boats at noon. The crew did the work. The ship sank."
)


@pytest.fixture(scope="module")
def stock():
    stock = Stock()
    for sentence in split_doc(spacy_dsdm.load()(TEXT)):
        stock.add(sentence)
    return stock


def test_a_question_keeps_its_clauses_roles(stock):
    clause = stock.clauses[0]
    (doc,) = to_docs([Composer(stock, random.Random(1)).wh_object(Draft(), clause)])
    asked = next(token for token in doc if token.dep_ == "obj")
    assert (doc[0].tag_[0], doc[-1].text, asked.head.text) == ("W", "?", "sell")
    frame = asked.head._.frame
    assert (frame["ARG1"].start, frame["ARG0"].root.lemma_) == (0, "clerk")


def test_every_composed_sentence_is_well_formed(stock):
    sentences = list(Composer(stock, random.Random(0)).compose(400))
    assert len({" ".join(one.words) for one in sentences}) > 150
    for sentence in sentences:
        assert is_tree(sentence.heads), sentence.words
        frames = (
            [frame[:2], *(one[:2] for one in frame.arguments)] for frame in sentence.propositions
        )
        for spans in chain([[chunk[:2] for chunk in sentence.chunks]], frames):
            assert all(a[1] <= b[0] for a, b in pairwise(sorted(spans))), sentence.words
        verbs = [i for i, pos in enumerate(sentence.pos) if pos == "VERB"]
        assert [frame.start for frame in sentence.propositions] == verbs
