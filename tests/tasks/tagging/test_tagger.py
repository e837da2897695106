import pytest
import spacy
from helpers import as_examples, fit
from spacy.tokens import Doc

import spacy_dsdm


@pytest.fixture
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_tagger")
    return nlp


def readings(doc):
    return " ".join(f"{token.tag_}/{token.pos_}/{token.lemma_}" for token in doc)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The geese flew.", "DT/DET/the NNS/NOUN/goose VBD/VERB/fly ./PUNCT/."),
        ("I can’t swim", "PRP/PRON/I MD/AUX/can RB/PART/not VB/VERB/swim"),
        ("Ann has two cities", "NNP/PROPN/Ann VBZ/VERB/have CD/NUM/two NNS/NOUN/city"),
        ("She has stopped", "PRP/PRON/she VBZ/AUX/have VBN/VERB/stop"),
        ("THEY WERE RUNNING", "PRP/PRON/they VBD/AUX/be VBG/VERB/run"),
        ("He glorpified the snarks", "PRP/PRON/he VBD/VERB/glorpify DT/DET/the NNS/NOUN/snark"),
        ("It\nrained", "PRP/PRON/it _SP/SPACE/\n VBD/VERB/rain"),
        ("", ""),
    ],
)
def test_tags_parts_of_speech_and_lemmas(nlp, text, expected):
    assert readings(nlp(text)) == expected


def test_present_annotation_is_used_and_kept(nlp):
    def make_doc():
        return Doc(nlp.vocab, ["I", "saw", "logs"], tags=["", "VBP", ""], lemmas=["me", "", ""])

    assert readings(nlp(make_doc())) == "PRP/PRON/me VBP/VERB/saw NNS/NOUN/log"
    nlp.replace_pipe("dsdm_tagger", "dsdm_tagger", config={"overwrite": True})
    assert readings(nlp(make_doc())) == "PRP/PRON/I VBD/VERB/see NNS/NOUN/log"


def test_the_order_of_components_does_not_matter():
    text = "The miller's geese were eating.  We left."
    nlp = spacy.blank("en")
    for name in reversed(spacy_dsdm.load().pipe_names):
        nlp.add_pipe(name)
    assert nlp(text).to_json() == spacy_dsdm.load()(text).to_json()


def german_docs(vocab, fine_tags=True):
    sentences = [
        "Die/ART/DET/der Katzen/NN/NOUN/Katze spielten/VVFIN/VERB/spielen",
        "Die/ART/DET/der Tanten/NN/NOUN/Tante lachten/VVFIN/VERB/lachen",
        "Blumen/NN/NOUN/Blume waren/VAFIN/AUX/sein da/ADV/ADV/da",
    ]
    for sentence in sentences:
        words, tags, pos, lemmas = zip(*(word.split("/") for word in sentence.split()), strict=True)
        yield Doc(vocab, words, tags=tags if fine_tags else None, pos=pos, lemmas=lemmas)


def test_overfits_generalises_and_reloads(tmp_path):
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_tagger")
    examples = as_examples(nlp, german_docs(nlp.vocab))
    losses = fit(nlp, examples)
    assert losses[-1]["dsdm_tagger"] < losses[0]["dsdm_tagger"] / 2
    nlp.to_disk(tmp_path)
    for pipeline in (nlp, spacy.load(tmp_path)):
        scores = pipeline.evaluate(examples)
        assert scores["tag_acc"] == scores["pos_acc"] == scores["lemma_acc"] == 1
        assert (
            readings(pipeline("Die Rosen hofften")) == "ART/DET/der NN/NOUN/Rose VVFIN/VERB/hoffen"
        )


def test_a_treebank_without_fine_tags(vocab):
    nlp = spacy_dsdm.train("tagger", german_docs(vocab, fine_tags=False), lang="de")
    assert readings(nlp("Blumen waren da")) == "NOUN/NOUN/Blume AUX/AUX/sein ADV/ADV/da"


def test_a_lexicon_supplies_lemmas(sample, tmp_path):
    (tmp_path / "words.tsv").write_text("geese\tNNS\tgoose\nsat\tVBD\tsit\nzebra\tNN\n")
    nlp = spacy_dsdm.train("tagger", sample, lexicon=tmp_path / "words.tsv")
    doc = nlp(Doc(nlp.vocab, ["geese", "sat"], tags=["NNS", "VBD"]))
    assert [token.lemma_ for token in doc] == ["goose", "sit"]
