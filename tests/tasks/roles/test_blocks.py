import json
import pickle
from collections import Counter
from itertools import product

import numpy as np
import pytest
import spacy
from helpers import ROOT, SAMPLE, as_examples, fit
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.models.lattices import SpanLattice
from spacy_dsdm.tasks.roles import blocks
from spacy_dsdm.tasks.roles.block_features import REACH

FIXTURES = ROOT / "tests/fixtures/v2"


def frames(doc):
    return [
        " ".join([f.roleset, *(f"[{s.label_} {s}]" for s in f.in_order())]) for f in doc._.frames
    ]


def german(vocab):
    """No tags, lemmas or trees."""
    names = "Anna", "der alte Mann", "das Kind", "meine Schwester"
    things = "Brot", "ein Boot", "den roten Wagen", "die Zeitung"
    for name, thing in list(product(names, things))[1:]:
        doc = Doc(vocab, f"{name} kauft {thing} .".split())
        verb = len(name.split())
        doc.spans["roles"] = [
            Span(doc, verb, verb + 1, "V", kb_id="kaufen.01"),
            Span(doc, 0, verb, "Käufer"),
            Span(doc, verb + 1, len(doc) - 1, "Ware"),
        ]
        yield doc


@pytest.fixture(scope="module")
def corpus(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "roles-train.conll", vocab)


@pytest.fixture(scope="module")
def nlp(corpus):
    return spacy_dsdm.train("srl", corpus, model="blocks")


def test_overfit_save_and_reload(nlp, corpus, tmp_path):
    nlp.to_disk(tmp_path)
    scores = spacy_dsdm.evaluate(nlp, corpus)
    assert min(scores["roles_f"], scores["predicates_f"], scores["roleset_acc"]) > 0.95
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert [frames(copy(d.text)) for d in corpus] == [frames(nlp(d.text)) for d in corpus]


def test_it_makes_no_parse(nlp, corpus):
    doc = nlp(corpus[0].text)
    assert doc._.frames and not doc.has_annotation("DEP")
    with pytest.raises(spacy_dsdm.DsdmError, match="Only the dsdm model"):
        spacy_dsdm.explain(nlp, doc._.frames[0].arguments[0])


def test_a_language_with_no_tags_or_trees(vocab):
    nlp = spacy_dsdm.train("srl", list(german(vocab)), lang="de", model="blocks")
    assert frames(nlp("Anna kauft Brot.")) == ["kaufen.01 [Käufer Anna] [V kauft] [Ware Brot]"]


def test_a_tagged_corpus_trains_for_text_with_or_without_tags(corpus):
    nlp = spacy_dsdm.train("srl", corpus, lang="xx", model="blocks")
    for given_to_it in ("words", "tags"):
        assert spacy_dsdm.evaluate(nlp, corpus, given=given_to_it)["roles_f"] > 0.9


def test_spacys_loop():
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_srl", config={"model": {"@architectures": "spacy_dsdm.blocks.v1"}})
    fit(nlp, as_examples(nlp, list(german(nlp.vocab))))
    assert nlp("Anna kauft Brot.")._.frames[0]["Ware"].text == "Brot"


def test_batches_change_nothing(nlp, corpus, monkeypatch):
    texts = ["", " ", *(doc.text for doc in corpus), "Hm"]
    alone = [frames(nlp(text)) for text in texts]
    monkeypatch.setattr(blocks, "BATCH", 3)
    assert list(map(frames, nlp.pipe(texts))) == alone


def test_arguments_stay_within_reach_in_an_endless_sentence(vocab):
    corpus = list(german(vocab))
    long = Doc(vocab, ["Anna", "kauft"] + ["Brot"] * 200, sent_starts=[1] + [-1] * 201)
    long.spans["roles"] = [Span(long, 1, 2, "V"), Span(long, 2, 202, "Ware")]
    nlp = spacy_dsdm.train("srl", [*corpus, long], lang="de", model="blocks")
    doc = nlp(Doc(nlp.vocab, [t.text for t in long], sent_starts=[1] + [-1] * 201))
    assert doc._.frames[0]["Ware"].end == 2 + REACH


@given(st.data())
def test_no_frame_overlaps_itself_or_repeats_a_core_role(nlp, corpus, data):
    words = st.sampled_from(["\n", *(token.text for doc in corpus[:3] for token in doc)])
    doc = nlp(Doc(nlp.vocab, data.draw(st.lists(words, max_size=16))))
    for frame in doc._.frames:
        tokens = [token for span in frame.in_order() for token in span]
        cores = [span.label_ for span in frame if span.label_[3:].isdigit()]
        assert len(set(tokens)) == len(tokens) and len(set(cores)) == len(cores)
        assert len({token.sent for token in tokens}) == 1


@given(st.integers(1, 5), st.integers(0, 1000))
def test_a_blocks_probability_is_that_of_all_its_labellings(length, seed):
    scores = np.random.default_rng(seed).normal(size=(length, 5)).astype(np.float32)
    totals, whole = Counter(), 0.0
    for tags in product("OBIES", repeat=length):
        if all(
            (a in "BI") == (b in "IE")
            for a, b in zip("O" + "".join(tags), [*tags, "O"], strict=True)
        ):
            weight = np.exp(sum(scores[i, "OBIES".index(tag)] for i, tag in enumerate(tags)))
            whole += weight
            edges = ([i for i, tag in enumerate(tags) if tag in kinds] for kinds in ("BS", "ES"))
            totals.update(dict.fromkeys(zip(*edges, strict=True), weight))
    posteriors = SpanLattice(scores, np.array([0, length], np.int32)).posteriors()
    firsts, lasts, chances = blocks.likely_blocks(posteriors, 0.1)
    expected = {span: total / whole for span, total in totals.items() if total / whole > 0.1}
    found = dict(zip(zip(firsts.tolist(), lasts.tolist(), strict=True), chances, strict=True))
    assert found == pytest.approx(expected, abs=1e-4)


def test_the_first_saved_model_answers_as_it_did():
    nlp = spacy.blank("xx")
    nlp.add_pipe("dsdm_srl").from_bytes((FIXTURES / "srl-blocks.dsdm").read_bytes())
    for case in json.loads((FIXTURES / "srl-blocks.json").read_text()):
        doc = nlp(Doc(nlp.vocab, case["words"], tags=case["tags"]))
        assert frames(doc) == case["frames"]
        assert doc.spans["roles"].attrs["scores"] == pytest.approx(case["scores"], abs=1e-3)
