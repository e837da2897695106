"""The bundled chunker, on the kinds of text that users bring."""

import pytest
import spacy
from helpers import bracket, noun_chunks, strip
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, Span

from spacy_dsdm import DsdmError, NotTrainedError

NOUN_CHUNK_KINDS = {
    "verbless fragment": "[warm scones] and [a friendly host]",
    "possessive, amount, time": "[The firm's founder] raised [12 million] [last year].",
    "plural possessive": "[The players' coach] resigned.",
    "balanced brackets": "[The power supply] ([PSU]) overheated.",
    "verb like a plural": "[The old brown dog] barks at [the postman].",
    "apposition": "[The driver], [a young man], smiled.",
    "compounds": "[The station manager] changed [the train timetable].",
    "hyphens": "[They] bought [a little-used second-hand van].",
    "white space": "[Bees]   visit\n[wild  flowers].",
    "curly quotes": "[She] said “[the ship’s cat]” was hungry.",
    "capitals": "[THE STATION MANAGER] CHANGED [THE TIMETABLE].",
    "lower case": "[i] met [ann smith] in [new york].",
    "headline": "[Council] Approves [New Bridge] Over [the River]",
}


def marked_chunks(marked):
    text = marked.replace("[", "").replace("]", "")
    return text, [part.split("]")[0] for part in marked.split("[")[1:]]


@pytest.mark.parametrize("kind", NOUN_CHUNK_KINDS)
def test_noun_chunks(nlp, kind):
    text, expected = marked_chunks(NOUN_CHUNK_KINDS[kind])
    assert noun_chunks(nlp(text)) == expected


@pytest.mark.parametrize(
    "marked",
    [
        "[NP The pilots] [VP have been testing] [NP the engine] .",
        "[NP He] [VP gave] [PRT up] [SBAR because] [NP it] [VP was] [ADJP very cold] .",
        "[NP We] [VP walked] [ADVP slowly] [PP to] [NP the farmer] [NP 's house] .",
    ],
)
def test_all_phrase_types(nlp, marked):
    assert bracket(nlp(strip(marked))) == marked


@pytest.mark.parametrize(
    "kind", ["possessive, amount, time", "hyphens", "white space", "compounds"]
)
def test_after_spacys_own_pipeline(nlp, sm, kind):
    text, expected = marked_chunks(NOUN_CHUNK_KINDS[kind])
    doc = sm(text)
    before = doc.to_array(["TAG", "POS", "LEMMA", "SENT_START", "HEAD"]).tolist()
    assert noun_chunks(nlp(doc)) == expected
    assert doc.to_array(["TAG", "POS", "LEMMA", "SENT_START", "HEAD"]).tolist() == before


@pytest.mark.parametrize("text", ["", " ", "\n\n\t ", "\u200b"])
def test_empty_docs_have_no_spans(nlp, text):
    for doc in (nlp(text), *nlp.pipe([text, text])):
        assert len(doc.spans["chunks"]) == 0
        assert noun_chunks(doc) == []


pieces = st.sampled_from(
    [*"the old mill 's grinds . ? ( ) - “ Ann 5 😀".split(), " ", "\n", "\n\n"]
)


@given(st.lists(st.lists(pieces, max_size=25).map(" ".join), min_size=1, max_size=4))
def test_chunks_are_well_placed_and_batching_changes_nothing(nlp, texts):
    for text, doc in zip(texts, nlp.pipe(texts), strict=True):
        chunks, alone = doc.spans["chunks"], nlp(text)
        assert not chunks.has_overlap
        assert bracket(doc) == bracket(alone)
        assert chunks.attrs["scores"].tolist() == alone.spans["chunks"].attrs["scores"].tolist()
        assert len(chunks.attrs["scores"]) == len(chunks)
        assert all(0 < score <= 1 for score in chunks.attrs["scores"])
        for span in (*chunks, *doc.noun_chunks):
            assert not (span[0].is_space or span[-1].is_space)
            assert not any(token.is_sent_start for token in span[1:])


def test_a_long_text_is_chunked_like_its_sentences(nlp):
    sentence = "The crew mended the old net."
    assert noun_chunks(nlp(" ".join([sentence] * 2000))) == noun_chunks(nlp(sentence)) * 2000


def test_a_long_text_without_stops(nlp):
    assert noun_chunks(nlp("the crew mended the net and " * 2000)).count("the crew") == 2000


def test_clear_chunks_are_more_confident_than_nonsense(nlp):
    clear, nonsense = nlp("She opened the door."), nlp("of blue run the very up since light")
    assert min(clear.spans["chunks"].attrs["scores"]) > 0.9
    assert min(nonsense.spans["chunks"].attrs["scores"]) < 0.7


def test_token_chunk_and_span_noun_chunks(nlp):
    doc = nlp("The old miller left. The owner wept.")
    assert [token._.chunk and token._.chunk.label_ for token in doc[:5]] == [
        *["NP"] * 3,
        "VP",
        None,
    ]
    assert noun_chunks(list(doc.sents)[1]) == ["The owner"]
    assert nlp.make_doc("Unchunked")[0]._.chunk is None


def test_getters_follow_edits_to_the_group(nlp):
    doc = nlp("The old mill burned.")
    doc.spans["chunks"].append(Span(doc, 4, 5, "NP"))
    assert noun_chunks(doc) == ["The old mill", "."]
    nlp(doc).spans["chunks"][0] = Span(doc, 2, 3, "NP")
    assert noun_chunks(doc) == ["mill"]
    doc.spans["chunks"] = [Span(doc, 1, 3, "NP")]
    assert noun_chunks(doc) == ["old mill"]
    assert doc[0]._.chunk is None


def test_getters_survive_retokenizing(nlp):
    doc = nlp("The New York office sent a long letter.")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
    assert noun_chunks(doc) == ["The New York office", "a long letter"]
    assert doc[-2]._.chunk.text == "a long letter"


def test_missing_tags_are_supplied_and_present_ones_used(nlp):
    words = ["They", "can", "fish", "."]
    doc = nlp(Doc(nlp.vocab, words, tags=["PRP", "VBP", "NNS", ""]))
    assert [token.tag_ for token in doc] == ["PRP", "VBP", "NNS", "."]
    assert bracket(doc) != bracket(nlp(Doc(nlp.vocab, words, tags=["PRP", "MD", "VB", "."])))


def test_tags_of_another_tag_set_are_kept_but_not_trusted(nlp):
    tags = ["Det", "Noun", "Verb", "Det", "Noun"]
    doc = nlp(Doc(nlp.vocab, ["The", "cook", "burned", "the", "toast"], tags=tags))
    assert noun_chunks(doc) == ["The cook", "the toast"]
    assert [token.tag_ for token in doc] == tags


def test_given_sentence_starts_are_respected(nlp):
    words = ["the", "tide", "table", ".", "It", "fell"]
    doc = nlp(Doc(nlp.vocab, words, sent_starts=[True, False, True, False, False, False]))
    assert [len(sentence) for sentence in doc.sents] == [2, 4]
    assert noun_chunks(doc)[0] == "the tide"


def test_another_spans_key():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_chunker", config={"spans_key": "phrases"})
    doc = nlp("The mill burned.")
    assert list(doc.spans) == ["phrases"]
    assert noun_chunks(doc) == [doc[0]._.chunk.text] == ["The mill"]


def test_an_unchunked_doc_falls_back_on_the_parse(nlp):
    annotation = {"heads": [1, 1], "deps": ["nsubj", "ROOT"], "pos": ["NOUN", "VERB"]}
    assert noun_chunks(Doc(nlp.vocab, ["Owls", "hunt"], **annotation)) == ["Owls"]


@pytest.mark.parametrize("factory", ["dsdm_chunker", "dsdm_tagger"])
def test_bundled_weights_refuse_other_languages(factory):
    nlp = spacy.blank("de")
    nlp.add_pipe(factory)
    for pipeline in (nlp, nlp.from_bytes(nlp.to_bytes())):
        with pytest.raises(NotTrainedError, match=r"spacy-dsdm train \w+ CORPUS OUT_DIR --lang de"):
            pipeline("Die Mühle brennt.")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"tagger": "mine"}, "must be one of auto"),
        ({"model": {"dropout": 1.0}}, "dropout must be at least 0 and below 1"),
        ({"model": {"templates": ["colour[0]"]}}, "'colour.0.' is not a column"),
    ],
)
def test_bad_settings(config, message):
    with pytest.raises(DsdmError, match=message):
        spacy.blank("en").add_pipe("dsdm_chunker", config=config)
