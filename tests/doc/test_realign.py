import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span

import spacy_dsdm

TEXT = "The old pilot sold the boat to Ann Lee. She painted it."


def texts(doc):
    return {key: [(s.text, s.label_) for s in group] for key, group in doc.spans.items()}


@pytest.mark.parametrize("merger", ["merge_noun_chunks", "merge_entities"])
def test_spacys_retokenizers_can_follow_ours(merger, tmp_path):
    nlp = spacy_dsdm.load()
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PERSON", "pattern": "Ann Lee"}])
    before = texts(nlp(TEXT))
    nlp.add_pipe(merger)
    nlp.add_pipe("dsdm_realign")
    doc = nlp(TEXT)
    found = texts(doc)
    assert "Ann Lee" in [token.text for token in doc]
    assert (found["chunks"], found["roles"]) == (before["chunks"], before["roles"])
    assert {"sold", "painted"} <= {text for text, _ in found["senses"]}
    assert set(found["senses"]) <= set(before["senses"])
    nlp.to_disk(tmp_path)
    copies = [
        doc.copy(),
        pickle.loads(pickle.dumps(doc)),
        Doc(nlp.vocab).from_bytes(doc.to_bytes()),
        Doc(nlp.vocab).from_json(doc.to_json()),
        *DocBin(docs=[doc]).get_docs(nlp.vocab),
        *nlp.pipe([TEXT], n_process=2),
        spacy.load(tmp_path)(TEXT),
        pickle.loads(pickle.dumps(nlp))(TEXT),
    ]
    assert list(map(texts, copies)) == [found] * 8


def test_other_components_spans_may_overlap_and_grow_one_by_one():
    nlp = spacy.blank("en")
    realign, doc = nlp.add_pipe("dsdm_realign"), nlp("a b c d e")
    doc.spans["mine"] = [Span(doc, 3, 5, "X"), Span(doc, 1, 4, "Y", kb_id="Q1")]
    doc.spans["none"] = []
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    assert texts(realign(doc)) == {"mine": [("d e", "X"), ("a b c d", "Y")], "none": []}
    assert (doc.spans["mine"][1].kb_id_, doc.spans["mine"].attrs) == ("Q1", {})


def test_without_a_parse_only_our_own_component_merges_chunks():
    lengths = []
    for merger in ("merge_noun_chunks", "dsdm_merge_chunks"):
        nlp = spacy_dsdm.load(enable=["tagger", "chunker"])
        nlp.add_pipe(merger)
        doc = nlp("The geese left.")
        lengths.append(len(doc))
    assert lengths == [4, 3]
    assert str(doc[0].morph) == "Number=Plur"
