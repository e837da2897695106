"""The papers' contexts, and the vote among their symbols."""

import pickle

import numpy as np
import pytest
import spacy
from helpers import SAMPLE
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.models.papers.counted import Counted, Revised
from spacy_dsdm.tasks.senses.voting import NO_WORD, _amid, _with_neighbours

OPEN = "counted:context=open,neighbours=sentence"
TAGS = {"of": "IN", "for": "IN", "the": "DT", ",": ","}


def instance(vocab, text, sense=None):
    words = text.split()
    doc = Doc(vocab, words, tags=[TAGS.get(word, "NN") for word in words])
    if sense:
        place = words.index("line")
        doc.spans["senses"] = [Span(doc, place, place + 1, kb_id=sense)]
    return doc


def choose(vocab, model, corpus, *texts):
    nlp = spacy_dsdm.train("wsd", [instance(vocab, *one) for one in corpus], model=model)
    docs = [nlp(instance(nlp.vocab, text)) for text in texts]
    return [doc.spans["senses"][0].kb_id_ for doc in docs]


@given(st.text("ok.", min_size=1, max_size=12), st.integers(1, 3), st.data())
def test_voters_and_their_neighbours_equal_a_plain_search(kinds, reach, data):
    """A word is kept (k), only visible (o) or dropped (.)."""

    def around(centre, wanted, n):
        places = [i for i, kind in enumerate(kinds) if kind in wanted]
        before, after = [i for i in places if i < centre], [i for i in places if i > centre]
        return [*before[-n:], centre, *after[:n]]

    target, letters = data.draw(st.integers(0, len(kinds) - 1)), np.array(list(kinds))
    voters = around(target, "k", reach)
    items, votes = _with_neighbours(
        _amid(np.array([target]), letters == "k", reach), letters != "."
    )
    is_word = items != NO_WORD
    assert items[is_word].tolist() == sorted({i for v in voters for i in around(v, "ko", 1)})
    assert items[is_word & votes].tolist() == voters


@pytest.mark.parametrize("model", [OPEN, f"{OPEN},min_count=2", "revised:factored=true"])
def test_closed_class_neighbours_tell_senses_apart(vocab, model):
    corpus = [("line of work", "trade"), ("line for work", "queue")] * 2
    texts = "line of work", "line for work"
    assert choose(vocab, model, corpus, *texts) == ["trade", "queue"]
    assert len(set(choose(vocab, "counted:context=open", corpus, *texts))) == 1


def test_dropped_punctuation_is_no_neighbour(vocab):
    corpus = [("line of work", "trade"), ("line for work", "queue")]
    model, texts = f"{OPEN},drop_punctuation=true", ("line , of , work", "line , for , work")
    assert choose(vocab, model, corpus, *texts) == ["trade", "queue"]


@pytest.mark.parametrize(
    ("model", "sense"),
    [
        ("counted", "trade"),
        ("counted:abstain=true", "queue"),
        (OPEN, "queue"),
        (f"{OPEN},abstain=false", "trade"),
    ],
)
def test_unseen_words_vote_for_the_commonest_sense_or_abstain(vocab, model, sense):
    corpus = [("work line", "trade")] * 3 + [("ticket line", "queue")] * 2
    assert choose(vocab, model, corpus, "owl fox elk ticket line") == [sense]


def test_only_the_factored_model_defaults_to_open_class_words():
    def contexts(settings, is_english=True):
        chosen = settings.for_senses(is_english)
        return chosen.context, chosen.neighbours

    assert contexts(Counted()) == contexts(Revised()) == ("all", "context")
    assert contexts(Revised(factored=True)) == ("open", "sentence")
    assert contexts(Revised(factored=True), is_english=False) == ("all", "sentence")
    assert Revised() == Revised(context="all", neighbours="context")


def test_settings_pickled_without_neighbours_keep_their_meaning():
    older = Revised()
    del vars(older)["neighbours"]
    assert pickle.loads(pickle.dumps(older)).for_senses(True).neighbours == "context"


@pytest.mark.parametrize("model", [f"{OPEN},min_df=2", "revised:factored=true,sum_scores=true"])
def test_merged_saved_and_pickled_models_answer_alike(vocab, tmp_path, model):
    docs = spacy_dsdm.read_corpus(SAMPLE / "senses-train.csv", vocab)

    def answers(nlp):
        groups = [(doc, doc.spans["senses"]) for doc in nlp.pipe(doc.text for doc in docs)]
        return [(g[0].kb_id_, round(float(g.attrs["scores"][0]), 4)) for _, g in groups]

    whole, merged, other = (
        spacy_dsdm.train("wsd", part, model=model) for part in (docs, docs[::2], docs[1::2])
    )
    merged.get_pipe("dsdm_wsd").merge(other.get_pipe("dsdm_wsd"))
    merged.to_disk(tmp_path)
    for nlp in (spacy.load(tmp_path), pickle.loads(pickle.dumps(merged))):
        assert answers(nlp) == answers(whole)
