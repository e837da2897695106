"""The readers and the weights, on the public corpora. Skipped without them."""

import pytest

import spacy_dsdm
from scripts.corpora import verify
from spacy_dsdm import CorpusWarning, read_corpus


def test_the_corpora_are_the_pinned_ones(corpora):
    faults = [verify.find_fault(c, corpora) for c in verify.CORPORA.values()]
    assert not any(faults)


def test_gum_trees_and_dependencies_have_the_same_words(corpora, vocab):
    trees, treebank = (read_corpus(corpora / "gum" / layer, vocab) for layer in ("const", "dep"))
    assert [len(doc) for doc in trees] == [len(s) for doc in treebank for s in doc.sents]


def test_bundled_weights_on_ewt_dev(corpora, vocab):
    words = corpora / "UD_English-EWT/en_ewt-ud-dev.conllu"
    with pytest.warns(CorpusWarning, match="joined 1,940 sentences"):
        docs = read_corpus(corpora / "propbank-release/data", vocab, words=words)
    scores = spacy_dsdm.evaluate(spacy_dsdm.load(), docs)
    assert scores["tag_acc"] > 0.945
    assert scores["lemma_acc"] > 0.965
    assert scores["spans_chunks_f"] > 0.92


def test_conll2000_held_out_from_its_training_file(corpora, vocab):
    docs = read_corpus(corpora / "conll2000.zip/conll2000/train.txt", vocab)
    assert sum(map(len, docs)) == 211_727
    train, dev = docs[:-1000], docs[-1000:]
    trained = spacy_dsdm.evaluate(spacy_dsdm.train("chunker", train), dev, given="tags")
    assert trained["spans_chunks_f"] > 0.942
    assert spacy_dsdm.evaluate(spacy_dsdm.load(), dev)["spans_chunks_per_type"]["NP"]["f"] > 0.91


@pytest.mark.parametrize(
    ("model", "least"), [("counted", 0.8), ("revised", 0.84), ("hmm", 0.85), ("perceptron", 0.94)]
)
def test_the_papers_models_on_noun_phrases(corpora, vocab, model, least):
    docs = read_corpus(corpora / "conll2000.zip/conll2000/train.txt", vocab)
    nlp = spacy_dsdm.train("chunker", docs[:-1000], model=model, config={"tagger": "upstream"})
    scores = spacy_dsdm.evaluate(nlp, docs[-1000:], given="tags")
    assert scores["spans_chunks_per_type"]["NP"]["f"] > least


def test_bundled_parser_and_roles_on_ewt_dev(corpora, vocab):
    with pytest.warns(spacy_dsdm.CorpusWarning, match="joined 1,940 sentences"):
        docs = spacy_dsdm.read_corpus(
            corpora / "propbank-release/data/google/ewt",
            vocab,
            words=corpora / "UD_English-EWT/en_ewt-ud-dev.conllu",
        )
    nlp = spacy_dsdm.load()
    scores = spacy_dsdm.evaluate(nlp, docs)
    assert scores["dep_uas"] > 0.86
    assert scores["dep_las"] > 0.83
    assert scores["roles_f"] > 0.74
    assert spacy_dsdm.evaluate(nlp, docs, given="parse")["roles_f"] > 0.84
