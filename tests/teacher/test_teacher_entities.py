import pytest
import spacy
from helpers import ROOT, SAMPLE, entities

import spacy_dsdm

TEXT = "Mary Smith flew to Paris on Monday."
FOUND = [("Mary Smith", "PERSON"), ("Paris", "GPE"), ("Monday", "DATE")]


@pytest.fixture
def nlp(teacher):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_teacher", config={"ents": True})
    return nlp


def test_entities_are_written_only_if_asked_for(teacher, nlp):
    doc, plain = nlp(TEXT), teacher(TEXT)
    assert entities(doc) == FOUND
    assert [0.5 < score <= 1 for score in doc.spans["entities"].attrs["scores"]] == [True] * 3
    assert "entities" not in plain.spans
    assert not plain.has_annotation("ENT_IOB")
    with pytest.raises(spacy_dsdm.DsdmError, match="ents must be true or false"):
        nlp.get_pipe("dsdm_teacher").ents = "no"


def test_each_doc_in_a_batch_has_its_own(nlp):
    docs = nlp.pipe(["", TEXT, " ", "The owl ate a mouse.", f"  {TEXT}\n"])
    assert list(map(entities, docs)) == [[], FOUND, [], [], FOUND]


def test_entities_that_a_doc_has_are_kept(nlp):
    nlp.add_pipe("entity_ruler", first=True).add_patterns([{"label": "CITY", "pattern": "Paris"}])
    assert [label for _, label in entities(nlp(TEXT))] == ["PERSON", "CITY", "DATE"]


def test_entities_are_scored(nlp):
    docs = spacy_dsdm.read_corpus(SAMPLE / "entities-dev.conll", nlp.vocab)
    assert spacy_dsdm.evaluate(nlp, docs)["ents_f"] > 0.7


def test_heads_that_were_saved_without_entities_say_so(nlp):
    nlp.get_pipe("dsdm_teacher").from_disk(ROOT / "tests/fixtures/v1/teacher")
    with pytest.raises(spacy_dsdm.DsdmError, match="no head for entities"):
        nlp(TEXT)


def test_the_default_teacher_teaches_a_recogniser(teacher):
    docs = spacy_dsdm.read_corpus(SAMPLE / "entities-dev.conll", teacher.vocab)
    student = spacy_dsdm.distill([doc.text for doc in docs], components="ner", epochs=1)
    assert student.meta["distillation"]["from_bundled"] == ["ner"]
    assert entities(student(TEXT)) == FOUND
