"""`noun_chunks` and their roots, whichever components have run."""

import pickle
import warnings

import pytest
import spacy
from helpers import SAMPLE, noun_chunks
from spacy.tokens import Doc, DocBin

import spacy_dsdm

TEXT = "She sold the boat to a neighbour."
EXPECTED = ["She", "the boat", "a neighbour"]
ROOTS = ["She", "boat", "neighbour"]
SUBSETS = ["tagger", "parser", "chunker", "wsd", "srl", "tagger parser", "tagger parser wsd srl"]


def pipeline(components, **parser_config):
    nlp = spacy.blank("en")
    for name in components.split():
        nlp.add_pipe(f"dsdm_{name}", config=parser_config if name == "parser" else {})
    return nlp


def roots(doc):
    return [chunk.root.text for chunk in doc.noun_chunks]


@pytest.mark.parametrize(
    ("components", "scheme"),
    [*((one, "ud") for one in (*SUBSETS, "parser chunker")), ("parser", "spacy")],
)
def test_any_components_give_noun_chunks_that_survive_copying(components, scheme):
    nlp = pipeline(components, scheme=scheme)
    doc = nlp(TEXT)
    stored = DocBin(docs=[doc]).get_docs(nlp.vocab)
    for one in (doc[:].as_doc(), doc.copy(), pickle.loads(pickle.dumps(doc)), *stored, doc):
        assert (noun_chunks(one), roots(one)) == (EXPECTED, ROOTS)
    assert noun_chunks(doc[1:4]) == noun_chunks(doc[2:4].as_doc()) == ["the boat"]


@pytest.mark.parametrize("components", ["chunker", "srl"])
def test_other_processes(components):
    docs = list(pipeline(components).pipe([TEXT] * 2, n_process=2, batch_size=1))
    assert [(noun_chunks(doc), roots(doc)) for doc in docs] == [(EXPECTED, ROOTS)] * 2


def test_a_sourced_parser_and_an_older_doc():
    nlp = spacy.blank("en")
    doc = nlp.make_doc(TEXT)
    nlp.add_pipe("dsdm_parser", source=pipeline("parser"))
    assert noun_chunks(nlp(doc)) == noun_chunks(doc.copy()) == EXPECTED


@pytest.mark.parametrize(
    "marked",
    [
        "[Ann Lee's very old boat] hit [the harbour wall].",
        "[She] is [a good pilot].",
        "[We] bought [oars], [nets] and [a long rope].",
        "[The mayor] of [New York] met [Dr. Ann Lee].",
        "[the oars] and [the nets]",
        "[the mast] of [the boat]",
        "There are [two seals] on [the rocks].",
        "[The driver], [a young man], smiled.",
    ],
)
def test_noun_chunks_from_the_parse(marked):
    doc = pipeline("parser")(marked.replace("[", "").replace("]", ""))
    assert noun_chunks(doc) == [part.split("]")[0] for part in marked.split("[")[1:]]


def test_a_trained_parser_in_a_language_without_noun_chunks(vocab):
    treebank = spacy_dsdm.read_corpus(SAMPLE / "treebank-train.conllu", vocab)
    nlp = spacy_dsdm.train("parser", treebank, lang="xx")
    assert noun_chunks(nlp("The ferry left the quay at dawn.")) == ["The ferry", "the quay", "dawn"]
    with pytest.raises(NotImplementedError):
        noun_chunks(nlp.make_doc("The ferry"))


def test_spacys_own_noun_chunks_are_left_alone(sm):
    texts = [TEXT, "Ann's dog and Bob's cat.", "Thanks, Ann", "We slept all day.", "It is a seal."]
    iterator = spacy.blank("en").vocab.get_noun_chunks
    for doc in pipeline("srl").pipe(sm.pipe(texts)):
        doc.noun_chunks_iterator = pipeline("srl").vocab.get_noun_chunks
        assert [(c.start, c.end, c.label) for c in doc.noun_chunks] == list(iterator(doc))


def test_chunks_alone_have_roots_with_parts_of_speech_and_lemmas():
    nlp, text = pipeline("chunker"), "The miller's geese have eaten the very old oats."
    found = [(c.root.text, c.root.pos_, c.root.lemma_) for c in nlp(text).noun_chunks]
    assert found == [("geese", "NOUN", "goose"), ("oats", "NOUN", "oat")]
    for doc in (nlp(text), nlp(text).copy()):
        assert [c.root.text for c in doc.spans["chunks"]] == ["miller", "geese", "eaten", "oats"]
    assert nlp(text)[0]._.chunk.root.text == "miller"


def test_the_root_hook_is_saved_stably_and_only_once_chunks_are_read():
    doc = pipeline("chunker")(TEXT)
    assert doc.spans["chunks"][2].root.text == "boat"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        doc.to_bytes()
    assert roots(doc) == ROOTS
    assert b"chunk_roots" not in pickle.dumps(doc)
    restored = pickle.loads(pickle.dumps(doc))
    assert restored.spans["chunks"][2].root.text == "boat"
    with pytest.warns(UserWarning, match="W109"):
        assert roots(Doc(doc.vocab).from_bytes(doc.to_bytes())) == ROOTS


@pytest.mark.parametrize("parser", ["ours", "spaCy's"])
def test_a_later_parser_is_not_disturbed(request, parser):
    parse = pipeline("parser") if parser == "ours" else request.getfixturevalue("sm")
    chunker, text = pipeline("chunker"), f"{TEXT} The old boat"
    read, unread = (chunker(parse.make_doc(text)) for _ in range(2))
    assert roots(read) == [*ROOTS, "boat"]
    for doc in (parse(read), parse(unread)):
        assert [sentence.root.text for sentence in doc.sents] == ["sold", "boat"]
    assert [token.head.i for token in read] == [token.head.i for token in unread]


def test_the_chunker_declares_the_entities_that_it_can_write():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_chunker", config={"annotate_ents": True})
    nlp.add_pipe("merge_entities")
    analysis = nlp.analyze_pipes()
    assert "doc.ents" in analysis["summary"]["dsdm_chunker"]["assigns"]
    assert analysis["problems"]["merge_entities"] == []
