import pickle
from dataclasses import replace

import numpy as np
import pytest
import spacy
from helpers import ROOT, as_examples, bundled
from hypothesis import given
from hypothesis import strategies as st
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span

import spacy_dsdm
from spacy_dsdm.models.labels import Labels
from spacy_dsdm.models.weight_file import dump_weights
from spacy_dsdm.tasks.roles.definitions import define_roleset
from spacy_dsdm.tasks.roles.inventory import propbank, role_bits

TEXT = "She texted me. She wore the coat to the party."


def new_pipeline():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_srl")
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return new_pipeline()


def is_valid(frame):
    return frame.is_guess or all(frame.describe(span.label_) for span in frame)


def summary(doc):
    return [(frame.roleset, [span.label_ for span in frame]) for frame in doc._.frames]


@pytest.mark.parametrize(
    ("text", "roleset", "predicate"),
    [
        ("She texted me.", "text.01", "texted"),
        ("They authorised the trip.", "authorize.01", "authorised"),
        ("They founded a school.", "found.04", "founded"),
        ("He underwent surgery.", "undergo.28", "underwent"),
        ("They watered down the bill.", "water_down.02", "watered down"),
        ("They watered it down.", "water_down.02", "watered"),
    ],
)
def test_a_verb_gets_a_roleset_of_the_frame_files(nlp, text, roleset, predicate):
    doc = nlp(text)
    (frame,) = doc._.frames
    assert (frame.roleset, frame.predicate.text, frame.is_guess) == (roleset, predicate, False)
    assert spacy_dsdm.explain(nlp, frame.predicate).choice == roleset


def test_a_particle_that_comes_next_joins_the_predicate(nlp):
    parse = {"heads": [1, 1, 1, 1], "deps": ["nsubj", "ROOT", "compound:prt", "obj"]}
    doc = nlp(Doc(nlp.vocab, ["They", "watered", "down", "bills"], **parse))
    assert [(f.roleset, f.predicate.text) for f in doc._.frames] == [
        ("water_down.02", "watered down")
    ]


def test_any_other_verb_is_a_guess(nlp):
    doc = nlp("She blorfed the cake.")
    (frame,) = doc._.frames
    assert (frame.is_guess, frame.definition, frame["ARG1"].text) == (True, None, "the cake")


@pytest.mark.parametrize(
    ("described", "roleset"),
    [
        (("texte", "Texted"), "text.01"),
        (("amplifia", "amplified"), "amplify.01"),
        (("smel", "smelled"), "smell.01"),
        (("jogg", "jogging"), "jog.01"),
        (("co-ordinate",), "coordinate.01"),
        (("analyse",), "analyze.01"),
        (("sell", "sold", "blorf"), "sell.01"),
        (("collaboration", "", "", "noun"), "collaborate.01"),
        (("bage", "baged"), "bage.01"),
    ],
)
def test_guessing(described, roleset):
    assert propbank().guess(*described) == roleset


def test_the_mask_agrees_with_the_definitions():
    names, roles = list(propbank().names)[::7], [f"ARG{number}" for number in range(7)]
    ids = np.array(list(map(get_string_id, names)), np.uint64)
    expected = [[role in define_roleset(name).roles for role in roles] for name in names]
    sets = propbank().roles_of(ids)[:, None]
    for prefix in ("", "R-", "C-"):
        bits = role_bits(Labels(prefix + role for role in roles))[1:]
        assert (sets & bits != 0).tolist() == expected
    assert (sets & role_bits(Labels(["ARGM-TMP", "C-V"]))).all()


words = st.sampled_from("she it me the coat wore is had slept gave up to for from who .".split())


@given(st.lists(words, max_size=12))
def test_a_numbered_role_is_one_that_its_roleset_has(nlp, words):
    doc = nlp(Doc(nlp.vocab, words))
    assert all(map(is_valid, doc._.frames))


def test_every_frame_of_ewt_dev_is_valid(nlp, corpora):
    gold = spacy_dsdm.read_corpus(corpora / "UD_English-EWT/en_ewt-ud-dev.conllu", nlp.vocab)
    docs = list(nlp.pipe(doc.text for doc in gold))
    frames = [frame for doc in docs for frame in doc._.frames]
    assert len(frames) > 3000 and all(map(is_valid, frames))
    assert sum(frame.is_guess for frame in frames) < 0.02 * len(frames)
    nouns = [frame for frame in frames if frame.predicate[0].tag_.startswith("NN")]
    assert len(nouns) < 0.02 * len(frames)


def test_a_pipeline_saved_now_keeps_to_valid_frames(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(spacy.load(tmp_path)))):
        doc = copy(TEXT)
        assert summary(doc) == summary(nlp(TEXT))
        assert all(is_valid(frame) and not frame.is_guess for frame in doc._.frames)


def test_weights_saved_without_an_inventory_keep_their_own_answers():
    nlp, weights = new_pipeline(), replace(bundled("srl"), inventory=None)
    nlp.get_pipe("dsdm_srl").from_bytes(dump_weights("srl", weights.to_state()))
    doc = nlp(Doc(nlp.vocab, ["We", "vulcanised", "it"], lemmas=["we", "vulcanise", "it"]))
    assert doc._.frames[0].roleset == "vulcanise.01"
    assert new_pipeline()(doc.copy())._.frames[0].roleset == "vulcanize.01"


def test_training_on_frees_the_bundled_weights_of_the_inventory():
    nlp = new_pipeline()
    gold = nlp.make_doc("She wore it to the party.")
    gold.spans["roles"] = [Span(gold, 1, 2, "V", kb_id="wear.01"), Span(gold, 3, 6, "ARG2")]
    for _ in range(5):
        nlp.update(as_examples(nlp, [gold]))
    assert "ARG2" in nlp(gold.text)._.frames[0]
    assert "ARG2" not in new_pipeline()(gold.text)._.frames[0]


def test_the_first_saved_inventory_opens():
    """Its model learned that the hat is an ARG2, which its inventory's wear.01 lacks."""
    nlp = new_pipeline()
    nlp.get_pipe("dsdm_srl").from_bytes(
        (ROOT / "tests/fixtures/v2/srl-inventory.dsdm").read_bytes()
    )
    parse = {"tags": ["PRP", "VBD", "NNS"], "heads": [1, 1, 1], "deps": ["nsubj", "ROOT", "obj"]}
    doc = nlp(Doc(nlp.vocab, ["She", "wore", "hats"], **parse))
    assert summary(doc) == [("wear.01", ["ARG0"])]
