import pytest
import spacy
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm import DsdmError

TEXT = "The old pilot sold his boat to Ann Lee. She painted the cabin."


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load()


def senses(doc):
    return {token.text: token._.sense for token in doc if token._.sense}


def merge(doc, start, end):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[start:end])


@pytest.mark.parametrize("joined", [False, True], ids=["as written", "from_docs"])
def test_getters_give_the_same_words_after_merging_a_name(nlp, joined):
    doc = Doc.from_docs([nlp("It rained."), nlp(TEXT)]) if joined else nlp(TEXT)
    frames, chunks, before = repr(doc._.frames), repr(list(doc.noun_chunks)), senses(doc)
    merge(doc, len(doc) - 8, len(doc) - 6)
    assert doc[-7].text == "Ann Lee"
    assert (repr(doc._.frames), repr(list(doc.noun_chunks))) == (frames, chunks)
    assert senses(doc) == {
        word: sense for word, sense in before.items() if word not in ("Ann", "Lee")
    }
    assert (doc[-4]._.frame.roleset, doc[-2]._.chunk.text) == ("paint.02", "the cabin")


def test_a_merge_and_a_split_that_keep_the_length(nlp):
    doc = nlp(TEXT)
    frames = repr(doc._.frames)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
        retokenizer.split(doc[-2], ["cab", "in"], [(doc[-2], 1), doc[-4]])
    assert repr(doc._.frames) == frames
    assert "old pilot" not in senses(doc)
    assert [span.text for span in doc.spans["senses"]][-2:] == ["painted", "cabin"]


def test_an_argument_whose_edge_is_merged_away_is_left_out_with_a_warning(nlp):
    doc = nlp(TEXT)
    merge(doc, 5, 7)
    with pytest.warns(UserWarning, match="left out"):
        assert repr(doc._.frames[0]) == "<Frame sell.01 [ARG0: The old pilot] [V: sold]>"
    assert len(doc._.frames[0].confidences) == 1


def test_merge_chunks_keeps_all_three_groups_right(nlp):
    before, merging = nlp(TEXT), spacy_dsdm.load()
    merging.add_pipe("dsdm_merge_chunks")
    doc = merging(TEXT)
    assert [token.text for token in doc[:5]] == [
        "The old pilot",
        "sold",
        "his boat",
        "to",
        "Ann Lee",
    ]
    for key in ("chunks", "roles"):
        assert [(s.text, s.label_) for s in doc.spans[key]] == [
            (s.text, s.label_) for s in before.spans[key]
        ]
    assert [span.text for span in doc.spans["senses"]][:3] == ["The old pilot", "sold", "his boat"]
    assert (doc[0]._.sense, doc[0].tag_, doc[0].dep_) == (before[2]._.sense, "NN", "nsubj")
    assert len(doc.spans["senses"].attrs["scores"]) == len(doc.spans["senses"])


def test_merge_chunks_leaves_a_chunk_that_holds_a_frame():
    nlp = spacy_dsdm.load()
    nlp.add_pipe("dsdm_merge_chunks", config={"labels": ["NP", "VP"]})
    doc = nlp("The crew will not sell the boat.")
    assert [token.text for token in doc] == ["The crew", "will", "not", "sell", "the boat", "."]


def test_merge_chunks_needs_chunks():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_merge_chunks")
    with pytest.raises(DsdmError, match="put a dsdm_chunker before it"):
        nlp("Owls")
