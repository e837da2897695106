"""Text as people have it gets the annotation of the clean text, and stays as it is."""

import pickle
import time
from unicodedata import normalize

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.components.tokenizer import CLEAN_TOKENIZER, LONGEST_TOKEN
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.formats.texts.docs import make_doc
from spacy_dsdm.formats.texts.records import Record

CLEAN = "She didn't sell Zoë's café. \"We'll stay,\" they said. The old ferry left!"
plain, clean = spacy.blank("en"), spacy.blank("en", config=CLEAN_TOKENIZER)


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load()


def annotation(doc):
    """By the words' numbers, without white space and what was passed over."""
    words = [token for token in doc if token.tag_ not in ("_SP", "NFP", "GW")]
    numbers = {token.i: number for number, token in enumerate(words)}
    spans = {
        key: [(s.label_, s.kb_id_, [numbers[t.i] for t in s if t.i in numbers]) for s in group]
        for key, group in doc.spans.items()
    }
    sentences = [sum(token.i in numbers for token in sentence) for sentence in doc.sents]
    return [(t.tag_, t.lemma_, t.dep_, numbers[t.head.i]) for t in words], spans, sentences


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(".", f".{mark}") for mark in "\u200b\u200e\u200c\u200d\u2060\ufeff\u202c"),
        "\ufeff" + CLEAN.replace(" ", " \u200e"),
        CLEAN.replace(" ", " \u200b "),
        "\u200b".join(CLEAN),
        CLEAN.replace("ferry", "fer\xadry"),
        normalize("NFD", CLEAN),
        *(CLEAN.replace("'", stand_in) for stand_in in "´`ʼ‘′"),
        *(CLEAN.replace("old ", f"old{end}") for end in ("\n\f", "\f", "\n\n\f", "\r\n\f")),
        *(CLEAN.replace("ferry", f"fer\xad{end}ry") for end in ("\n", "\r\n", "\n\f")),
        "> " + CLEAN.replace("old ", "old\n> "),
        "> > " + CLEAN.replace(" sell", "\n>> sell").replace(" The", "\n>>The"),
    ],
    ids=ascii,
)
def test_the_annotation_is_that_of_the_clean_text(nlp, text):
    doc = nlp(text)
    assert doc.text == text
    assert annotation(doc) == annotation(nlp(CLEAN))
    for span in (span for group in doc.spans.values() for span in group):
        assert (
            text[span.start_char : span.end_char] == "".join(t.text_with_ws for t in span).strip()
        )


def test_a_soft_hyphen_joins_whatever_follows(nlp):
    assert nlp("They gave the comm\xad\nand.")[3].lemma_ == "command"


@pytest.mark.parametrize(
    "marked",
    [
        "> We left.\n|> They stayed.",
        "> We left the\n>\n|> harbour early",
        "On Monday, in answer to the letter from the board, Ann wrote:\n|> We left\n|We stayed.",
    ],
)
def test_the_sentences_of_a_reply(nlp, marked):
    assert [one.text_with_ws for one in nlp(marked.replace("|", "")).sents] == marked.split("|")


def test_a_comparison_is_no_reply():
    assert 5 in Batch([clean("We took doses of\n> 5 mg.")], skip_markup=True).positions


def test_given_words_are_read_clean_too(nlp):
    words = ["She", "did", "n´t", "sell\u200e", "it", ".\u200b"]
    assert annotation(nlp(Doc(nlp.vocab, words))) == annotation(nlp("She didn't sell it."))


@pytest.mark.parametrize(
    "text", [CLEAN, "Run `ls` or ‘cd’.", "👩\u200d🔬 👍🏽", "می\u200cروم", "-" * 80, "x" * 900]
)
def test_clean_text_has_spacys_own_tokens(text):
    assert clean(text).to_json() == plain(text).to_json()


@given(
    st.lists(st.sampled_from([*"ae.s \n\u200b\u200d\xad\u0301´`🦉", "!" * 99, "n't"])).map("".join)
)
def test_the_text_never_changes(text):
    assert clean(text).text == text


def test_annotate_mends_the_tokens_of_any_pipeline():
    doc = make_doc(plain, Record("", "", "We left.\u200b"))
    assert [token.text for token in doc] == ["We", "left", ".\u200b"]


def test_the_tokenizer_is_saved_and_pickled(tmp_path):
    clean.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(clean))):
        assert [token.text for token in copy("didn´t")] == ["did", "n´t"]


@pytest.mark.parametrize("mark", ["!", "=", "*", "🎉", "(", "?!", "'s", "US$", "abcd:"])
def test_a_run_of_marks_takes_linear_time(mark):
    text = "Wow" + mark * (30_000 // len(mark))
    started = time.process_time()
    doc = clean(text)
    # spaCy's own takes minutes.
    assert time.process_time() - started < 5
    assert doc.text == text
    assert max(map(len, doc)) <= LONGEST_TOKEN
