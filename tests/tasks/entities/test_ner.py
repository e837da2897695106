import pickle

import pytest
import spacy
from helpers import answers, entities
from spacy.tokens import Doc, DocBin, Span

import spacy_dsdm
from spacy_dsdm.doc.entities import scored_entities
from spacy_dsdm.tasks.entities import consistency

TEXT = "Mary Smith flew to Paris on Monday."
FOUND = [("Mary Smith", "PERSON"), ("Paris", "GPE"), ("Monday", "DATE")]


def recogniser(**settings):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_ner", config=settings)
    return nlp


@pytest.fixture(params=[True, False], ids=["context", "tables"])
def nlp(request):
    return recogniser(context=request.param)


def test_each_entity_has_a_confidence(nlp):
    doc = nlp(TEXT)
    assert entities(doc) == FOUND
    assert "".join(token.ent_iob_ for token in doc) == "BIOOBOBO"
    assert list(doc.spans["entities"]) == list(doc.ents)
    assert [0.5 < score <= 1 for score in doc.spans["entities"].attrs["scores"]] == [True] * 3


def test_it_writes_nothing_but_entities_and_sentences(nlp):
    doc = nlp(TEXT)
    assert list(doc.spans) == ["entities"]
    assert not any(map(doc.has_annotation, ("TAG", "DEP", "LEMMA")))


def test_a_text_without_entities_is_annotated_as_such(nlp):
    assert {token.ent_iob_ for token in nlp("The owl ate a mouse.")} == {"O"}


def test_white_space_neither_begins_nor_ends_an_entity(nlp):
    found = entities(nlp("  Mary Smith  flew to \t Paris  on Monday \n"))
    assert found == FOUND


def test_an_explanation_adds_up(nlp):
    doc = nlp(TEXT)
    for entity in doc.ents:
        why = spacy_dsdm.explain(nlp, entity)
        assert why.choice == f"[{entity.label_} {entity.text}]" != why.runner_up
        assert sum(one.weight for one in why.evidence) == pytest.approx(why.difference, abs=1e-3)
        assert why.difference > 0


def test_entities_that_a_doc_has_are_kept(nlp):
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": "TRADE", "pattern": "Smith"}])
    doc = nlp(TEXT)
    assert entities(doc) == [("Smith", "TRADE"), *FOUND[1:]]
    assert [score is None for _, score in scored_entities(doc)] == [True, False, False]


def test_a_kept_entity_keeps_its_ids_and_a_blocked_word_stays_out(nlp):
    doc = nlp.make_doc(TEXT)
    paris = Span(doc, 4, 5, "CITY", kb_id="Q90", span_id="paris")
    doc.set_ents([paris], blocked=[doc[6:7]], default="missing")
    doc = nlp(doc)
    assert entities(doc) == [FOUND[0], ("Paris", "CITY")]
    assert (doc.ents[1].kb_id_, doc.ents[1].id_) == ("Q90", "paris")


def test_docs_keep_their_entities_and_confidences(nlp):
    doc = nlp(TEXT)
    expected = answers(doc)
    copies = [
        doc.copy(),
        pickle.loads(pickle.dumps(doc)),
        Doc(nlp.vocab).from_bytes(doc.to_bytes()),
        *DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(spacy.blank("en").vocab),
        nlp(doc),
    ]
    assert list(map(answers, copies)) == [expected] * 5


def test_only_the_full_pipeline_has_it():
    assert not spacy_dsdm.load()(TEXT).has_annotation("ENT_IOB")
    assert entities(spacy_dsdm.load(full=True, enable="ner")(TEXT)) == FOUND
    with pytest.raises(spacy_dsdm.DsdmError, match="full=True"):
        spacy_dsdm.load(enable="ner")


FIRST, SECOND = "Mr. Ada Moss waved .", "We saw Moss ."


@pytest.fixture
def own(read):
    """Alone, it takes "Moss" in the second sentence for a place."""
    person = "Mr. O\nAda B-PERSON\nMoss I-PERSON\nwaved O\n. O\n\n"
    place = "We O\nsaw O\nMoss B-GPE\n. O\n\n"
    docs = read(person * 3 + place * 3, columns="word,entity")
    return spacy_dsdm.train("ner", docs, epochs=2, config={"context": False})


@pytest.mark.parametrize("threshold", [0.9, 1, 1.1])
def test_a_name_keeps_one_label_through_a_doc(own, threshold):
    own.get_pipe("dsdm_ner").threshold = threshold
    doc = own(f"{FIRST} {SECOND}")
    assert entities(doc) == [("Ada Moss", "PERSON"), ("Moss", "PERSON")]
    assert 0.5 < doc.spans["entities"].attrs["scores"][1] < 1
    why = spacy_dsdm.explain(own, doc.ents[1])
    assert why.evidence[0].feature == "the name's label elsewhere in the text"
    assert sum(one.weight for one in why.evidence) == pytest.approx(why.difference, abs=1e-3)
    assert why.difference > 0


def test_only_a_name_that_was_relabelled_cites_the_rest_of_the_text(own):
    doc = own(SECOND)
    why = own.get_pipe("dsdm_ner").explain(Span(doc, 0, 1, "GPE"))
    assert why.difference < 0
    assert not any("elsewhere" in one.feature for one in why.evidence)


def test_docs_in_one_batch_do_not_share_labels(own):
    assert [entities(doc)[0][1] for doc in own.pipe([FIRST, "", SECOND]) if doc] == [
        "PERSON",
        "GPE",
    ]


def test_strong_evidence_keeps_a_mentions_own_label(own, monkeypatch):
    monkeypatch.setattr(consistency, "STRONG_EVIDENCE", 0.1)
    assert entities(own(f"{FIRST} {SECOND}"))[1] == ("Moss", "GPE")


def test_consistency_can_be_switched_off(own):
    own.get_pipe("dsdm_ner").consistent = False
    assert entities(own(f"{FIRST} {SECOND}"))[1] == ("Moss", "GPE")
    with pytest.raises(spacy_dsdm.DsdmError, match="consistent must be true or false"):
        own.get_pipe("dsdm_ner").consistent = "no"


def test_the_bundled_weights_give_a_surname_its_owners_label(nlp):
    doc = nlp("Mrs. Anna Lincoln runs the shop. We wrote to Lincoln.")
    assert entities(doc) == [("Anna Lincoln", "PERSON"), ("Lincoln", "PERSON")]


@pytest.mark.filterwarnings("error")
def test_it_learns_in_another_scheme(read):
    docs = read("Ada B-PERSON\nMoss I-PERSON\nwaved O\n\n" * 5, columns="word,entity")
    nlp = spacy_dsdm.train("ner", docs, model="dsdm:scheme=iob2")
    assert nlp.get_pipe("dsdm_ner").classes == ("O", "B-PERSON", "I-PERSON")
    assert entities(nlp("Ada Moss waved")) == [("Ada Moss", "PERSON")]
