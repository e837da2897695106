import pickle

import pytest
import spacy
from helpers import SAMPLE

import spacy_dsdm
from spacy_dsdm import DsdmError

TEXT = "She deposited her money in the bank."
LENDER, SLOPE = "depository_financial_institution.n.01", "bank.n.01"


def disambiguator(**settings):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_wsd", config=settings)
    return nlp


def synsets(doc):
    return [token._.synset for token in doc]


@pytest.mark.parametrize("context", [True, False])
@pytest.mark.parametrize("name", [SLOPE, "bank%1:17:01::"])
def test_a_pinned_word_takes_that_sense(name, context):
    free, doc = (disambiguator(pin=pin, context=context)(TEXT) for pin in ({}, {"bank": name}))
    assert (free[6]._.synset, doc[6]._.synset) == (LENDER, SLOPE)
    assert doc.spans["senses"].attrs["scores"][-1] > 0.9
    assert synsets(doc)[:6] == synsets(free)[:6]


def test_a_pin_holds_for_the_lemmas_forms_in_that_part_of_speech():
    doc = disambiguator(pin={"Bank": SLOPE})("The banks lend money, and we bank with them.")
    assert doc[1]._.synset == SLOPE
    assert doc[7]._.synset.split(".")[1] == "v"


@pytest.mark.parametrize("context", [True, False])
def test_a_barred_sense_gives_way_to_another(context):
    assert disambiguator(bar=[LENDER], context=context)(TEXT)[6]._.synset not in (LENDER, None)


def test_a_word_whose_senses_are_all_barred_has_none():
    doc = disambiguator(bar=["owl.n.01"])("The owl ate a mouse.")
    assert [span.text for span in doc.spans["senses"]] == ["ate", "mouse"]


@pytest.mark.parametrize("settings", [{"pin": {"bank": SLOPE}}, {"bar": [LENDER]}])
def test_an_explanation_never_sets_a_sense_against_one_that_was_ruled_out(settings):
    nlp = disambiguator(**settings)
    doc = nlp(TEXT)
    why = spacy_dsdm.explain(nlp, doc.spans["senses"][-1])
    assert why.difference >= 0
    assert (why.runner_up is None) == ("pin" in settings)


def test_the_settings_can_be_changed_and_are_saved(tmp_path):
    nlp = disambiguator(context=False)
    assert nlp(TEXT)[6]._.synset == LENDER
    nlp.get_pipe("dsdm_wsd").pin = {"bank": SLOPE}
    nlp.to_disk(tmp_path)
    for copy in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert copy(TEXT)[6]._.synset == SLOPE
    assert disambiguator(context=False)(TEXT)[6]._.synset == LENDER


def test_a_users_own_senses_can_be_pinned(vocab):
    docs = spacy_dsdm.read_corpus(SAMPLE / "senses-train.csv", vocab)
    nlp = spacy_dsdm.train("wsd", docs)
    cranes = [s for doc in docs for s in doc.spans["senses"] if s.text.lower() == "crane"]
    assert len({span.kb_id_ for span in cranes}) > 1
    nlp.get_pipe("dsdm_wsd").pin = {"crane": cranes[0].kb_id_}
    assert {nlp(span.doc.text)[span.start]._.sense for span in cranes} == {cranes[0].kb_id_}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bar": ["bank.n.99"]}, "no sense 'bank.n.99'"),
        ({"pin": {"bank": "owl.n.01"}}, "not a sense of 'bank'"),
        ({"pin": {"banks": SLOPE}}, "Give the word's lemma"),
        ({"pin": [SLOPE]}, "must map words to senses"),
        ({"bar": SLOPE}, "must list senses"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    nlp, ((setting, value),) = disambiguator(), settings.items()
    with pytest.raises(DsdmError, match=message):
        setattr(nlp.get_pipe("dsdm_wsd"), setting, value)
        nlp(TEXT)
