"""What 4e37e8b saved."""

import gzip
import json
import pickle

import pytest
import spacy
from helpers import ROOT, noun_chunks

import spacy_dsdm

RELEASED = ROOT / "tests/fixtures/v2"
EXPECTED = json.loads((RELEASED / "expected.json").read_text())


def released(name):
    return pickle.loads(gzip.decompress((RELEASED / f"pickles/{name}.pickle.gz").read_bytes()))


def summary(doc):
    return {
        "text": doc.text,
        "tokens": [
            [t.tag_, t.pos_, t.lemma_, str(t.morph), t.head.i, t.dep_, t.is_sent_start] for t in doc
        ],
        "ents": [[span.start, span.end, span.label_] for span in doc.ents],
        "spans": {
            key: [
                [one.start, one.end, one.label_, one.kb_id_, one.id_, round(float(score), 3)]
                for one, score in zip(group, group.attrs["scores"], strict=True)
            ]
            for key, group in doc.spans.items()
        },
    }


def without_scores(one):
    return one | {"spans": {key: [row[:-1] for row in rows] for key, rows in one["spans"].items()}}


def test_its_doc_opens_whole():
    doc = released("doc")
    assert summary(doc) | {"noun_chunks": noun_chunks(doc)} == EXPECTED["doc"]


def test_its_distilled_pipeline_answers_as_it_did():
    expected = EXPECTED["distilled"]
    assert summary(spacy.load(RELEASED / "distilled")(expected["text"])) == expected


def test_its_pickled_teacher_answers_as_it_did():
    pytest.importorskip("torch", reason='needs the "teacher" extra')
    nlp, expected = released("teacher"), EXPECTED["teacher"]
    assert nlp.get_pipe("dsdm_teacher").predicates == ["verb", "noun"]
    assert without_scores(summary(nlp(expected["text"]))) == without_scores(expected)


def test_its_pickled_pipeline_keeps_its_settings():
    nlp = released("bundled")
    parser, chunker, wsd = (nlp.get_pipe(f"dsdm_{name}") for name in ("parser", "chunker", "wsd"))
    assert (parser.beam_width, chunker.threshold, wsd.multiword) == (2, 1.5, False)
    doc = nlp("We sold the boat .")
    assert [span.text for span in doc.spans["phrases"]][-1] == "the boat"


def test_the_bundled_tables_answer_as_they_did():
    """But for the roles, whose table has been trained again."""
    expected = json.loads(gzip.decompress((RELEASED / "bundled.json.gz").read_bytes()))
    docs = spacy_dsdm.load(context=False, exclude=["srl"]).pipe(one["text"] for one in expected)
    for doc, one in zip(docs, expected, strict=True):
        del one["spans"]["roles"]
        assert summary(doc) | {"noun_chunks": noun_chunks(doc)} == one
