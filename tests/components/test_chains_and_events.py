import pickle

import pytest
import spacy
from helpers import ROOT
from spacy.tokens import Doc, DocBin

import spacy_dsdm
from spacy_dsdm import DsdmError

TEXT = "Margaret Okafor runs a bakery. She sold her van for $5,000. Ms Okafor did not buy a lorry."


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load(full=True)


def event(doc, word):
    return next(token for token in doc if token.text == word)._.event


def names(participants):
    return [participant.name for participant in participants]


def summary(doc):
    chains = [[span.text for span in chain] for chain in doc._.chains]
    return chains, [(repr(one), one.amount) for one in doc._.events]


def test_a_chain_joins_names_and_pronouns(nlp):
    (chain,) = nlp(TEXT)._.chains
    assert [span.text.split()[-1] for span in chain] == ["Okafor", "She", "her", "Okafor"]
    assert chain.name == "Margaret Okafor"
    assert all(0.5 <= confidence <= 1 for confidence in chain.confidences)


@pytest.mark.parametrize(
    ("text", "resolved"),
    [
        ("Margaret sold her van.", "Margaret sold Margaret's van."),
        ("A woman came in. She was wet.", "A woman came in. The woman was wet."),
        ("The miners lost their jobs.", "The miners lost the miners' jobs."),
        ("Thomas hurt himself.", "Thomas hurt himself."),
        ('"I like tea," said Margaret.', '"Margaret likes tea," said Margaret.'),
        ("The road is closed. It is raining.", "The road is closed. It is raining."),
    ],
)
def test_resolved_text(nlp, text, resolved):
    assert nlp(text)._.resolved_text == resolved


def test_two_people_with_one_surname_stay_apart(nlp):
    doc = nlp("Ann Lee wrote the book. Tom Lee drew the pictures.")
    assert doc._.chains == []


def test_the_threshold_leaves_doubtful_pronouns():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_coref", config={"threshold": 1.0})
    doc = nlp("Margaret met Susan. She smiled.")
    assert doc[4]._.referent is None


def test_an_event_has_clean_participants(nlp):
    doc = nlp(TEXT)
    sold = event(doc, "sold")
    assert (sold.status, sold.amount, sold.frame.roleset) == ("fact", (5000, "USD"), "sell.01")
    (seller,) = sold["seller"]
    assert (seller.name, seller.type, seller.span.text) == ("Margaret Okafor", "PERSON", "She")
    assert sold["ARG2"] == []
    assert event(doc, "buy").status == "negated"


def test_an_unknown_role_lists_the_right_ones(nlp):
    with pytest.raises(DsdmError, match=r"no role 'pilot'.*ARG0 \([Ss]eller"):
        event(nlp(TEXT), "sold")["pilot"]


def test_a_denial_has_its_source_and_parent(nlp):
    doc = nlp("The minister denied that he took the money.")
    took = event(doc, "took")
    assert (took.status, took.source.name, took.parent.roleset) == (
        "negated",
        "minister",
        "deny.01",
    )
    assert took.parent.source is None


def test_a_light_verb_and_its_noun_are_one_event(nlp):
    doc = nlp("The board made a decision on Monday.")
    (only,) = doc._.events
    assert (only.roleset, names(only["ARG0"])) == ("decide.01", ["board"])
    assert event(doc, "made").predicate == only.predicate


@pytest.mark.parametrize(
    "copy",
    [
        lambda doc: pickle.loads(pickle.dumps(doc)),
        lambda doc: next(DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(doc.vocab)),
        lambda doc: spacy_dsdm.as_doc(doc[:]),
        lambda doc: Doc.from_docs([doc]),
        Doc.copy,
    ],
    ids=["pickle", "DocBin", "as_doc", "from_docs", "copy"],
)
def test_they_survive_a_copy(nlp, copy):
    doc = nlp(TEXT)
    assert summary(copy(doc)) == summary(doc)


def test_a_sentence_alone_keeps_its_names(nlp):
    sentence = spacy_dsdm.as_doc(list(nlp(TEXT).sents)[1])
    assert names(event(sentence, "sold")["ARG0"]) == ["Margaret Okafor"]


def test_they_survive_retokenizing(nlp):
    doc = nlp(TEXT)
    before = summary(doc)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    assert summary(doc) == before


def test_other_processes_give_the_same(nlp):
    texts = [TEXT, "", "Thomas lost his keys."]
    assert list(map(summary, nlp.pipe(texts, n_process=2))) == [summary(nlp(t)) for t in texts]


def test_a_saved_pipeline_gives_the_same(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    assert summary(spacy.load(tmp_path)(TEXT)) == summary(nlp(TEXT))


def test_events_alone_supply_what_they_need(nlp):
    alone = spacy.blank("en")
    alone.add_pipe("dsdm_events")
    assert summary(alone(TEXT)) == summary(nlp(TEXT))


def test_after_spacys_own_pipeline(sm):
    nlp = spacy.blank("en", vocab=sm.vocab)
    nlp.add_pipe("dsdm_coref")
    nlp.add_pipe("dsdm_events")
    doc = sm(TEXT)
    theirs = [(token.dep_, token.ent_type_) for token in doc]
    assert names(event(nlp(doc), "sold")["ARG0"]) == ["Margaret Okafor"]
    assert [(token.dep_, token.ent_type_) for token in doc] == theirs


def test_a_link_is_explained(nlp):
    doc = nlp(TEXT)
    assert "Margaret Okafor" in str(nlp.get_pipe("dsdm_coref").explain(doc[6:7]))


def test_a_saved_doc_keeps_opening(vocab):
    (doc,) = DocBin().from_disk(ROOT / "tests/fixtures/chains-and-events-1.spacy").get_docs(vocab)
    assert doc[6]._.referent.text == "Margaret Okafor"
    assert (event(doc, "sold").amount, event(doc, "buy").status) == ((5000, "USD"), "negated")


def test_hypernyms(nlp):
    lorry = nlp("The truck stopped.")[1]
    assert lorry._.is_a("vehicle.n.01")
    assert not lorry._.is_a("animal.n.01")
    assert {"motor_vehicle.n.01", "entity.n.01"} <= set(lorry._.hypernyms)
