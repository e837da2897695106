"""When the encoder runs, and on what."""

import gc

import pytest
import spacy
from helpers import answers, instruction_sets
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.encoder import model
from spacy_dsdm.engine import context

TEXTS = [
    "Mary Finch sold the boat in Paris on Monday. She was sorry.",
    "Owls hunt mice.",
    "",
    "The ferry left.  Nobody waved to it.\n",
]


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load(full=True)


@pytest.fixture
def encoded(monkeypatch):
    """The number of words in each of the encoder's runs."""
    counts, encode = [], model.Encoder.encode

    def count(self, words):
        counts.append(len(words.columns))
        return encode(self, words)

    monkeypatch.setattr(model.Encoder, "encode", count)
    return counts


def n_words(docs):
    return sum(not token.is_space for doc in docs for token in doc)


@pytest.mark.parametrize("text", [text for text in TEXTS if text])
def test_it_runs_once_for_all_the_components(nlp, encoded, text):
    doc = nlp(text)
    assert encoded == [n_words([doc])]


@pytest.mark.parametrize("batch_size", [1, 3, 1000])
def test_it_runs_once_in_a_stream(nlp, encoded, batch_size):
    docs = list(nlp.pipe(TEXTS * 20, batch_size=batch_size))
    assert sum(encoded) == n_words(docs)


def test_it_runs_once_where_a_heading_ends_without_a_stop(nlp, encoded):
    doc = nlp("Opening hours We are closed on Monday.")
    assert sum(encoded) == len(doc)


@pytest.mark.parametrize("name", ["tagger", "parser", "wsd", "srl", "ner", "coref", "events"])
def test_it_runs_once_for_a_component_and_what_that_needs(encoded, name):
    alone = spacy.blank("en")
    alone.add_pipe(f"dsdm_{name}")
    doc = alone(TEXTS[0])
    assert encoded == [len(doc)]


def test_the_chunker_alone_does_without_it(encoded):
    alone = spacy.blank("en")
    alone.add_pipe("dsdm_chunker")
    assert [chunk.text for chunk in alone("The owls hunt mice.").noun_chunks][-1] == "mice"
    assert encoded == []


def test_without_context_the_tables_give_every_layer(encoded):
    doc = spacy_dsdm.load(full=True, context=False)(TEXTS[0])
    assert (doc[2].tag_, doc[2].dep_, doc[4]._.synset) == ("VBD", "ROOT", "boat.n.01")
    assert doc._.frames[0].roleset == "sell.01"
    assert ("Paris", "GPE") in [(entity.text, entity.label_) for entity in doc.ents]
    assert encoded == []


def test_context_is_true_or_false():
    with pytest.raises(spacy_dsdm.DsdmError, match="context must be true or false"):
        spacy.blank("en").add_pipe("dsdm_tagger").context = "no"


def test_a_doc_that_was_edited_is_encoded_again(nlp):
    ner, doc = nlp.get_pipe("dsdm_ner"), nlp.make_doc("We flew to New York on Monday.")
    ner.predict([doc])
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:5])
    fresh = Doc(nlp.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc])
    assert answers(ner(doc)) == answers(ner(fresh))


def test_few_vectors_are_kept_and_none_outlive_their_docs(nlp):
    docs = [nlp(TEXTS[1]) for _ in range(2 * context.MAX_BATCHES)]
    keys = set(map(id, docs))
    assert 0 < len(context._kept) <= context.MAX_BATCHES + 1
    del docs
    gc.collect()
    assert not keys & context._kept.keys()


def test_answers_depend_on_neither_the_batch_nor_the_instructions(nlp, monkeypatch):
    expected = [answers(nlp(text)) for text in TEXTS]
    monkeypatch.setattr(model, "WORDS_AT_A_TIME", 7)
    for _ in instruction_sets():
        assert list(map(answers, nlp.pipe(TEXTS))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Паром ушёл на рассвете. Никто не махал.",
        "渡轮 在 黎明 离开 。",
        "غادرت العبارة عند الفجر",
        "Zqxv blorptig wuzzlenacht fnord",
        "🦉",
        "x" * 5000,
        "the old owl saw Anna and " * 900,
    ],
    ids=["Cyrillic", "Han", "Arabic", "unknown", "emoji", "long word", "long sentence"],
)
def test_any_text_gets_tags_and_a_tree_for_each_sentence(nlp, text):
    doc = nlp(text)
    assert all(token.tag_ and token.dep_ for token in doc)
    assert all(sum(t.head == t for t in sentence) == 1 for sentence in doc.sents)
    assert all(0 <= s <= 1.0001 for group in doc.spans.values() for s in group.attrs["scores"])


@pytest.mark.parametrize("text", ["", " ", "\n\n"])
def test_a_text_without_words_has_no_spans(nlp, text):
    doc = nlp(text)
    assert "entities" in doc.spans
    assert not any(map(len, doc.spans.values()))
