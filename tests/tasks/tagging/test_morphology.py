import pickle

import pytest
import spacy
from helpers import ROOT, as_examples, fit
from spacy.matcher import Matcher
from spacy.tokens import Doc

import spacy_dsdm

GERMAN = [
    "Der/DET/Case=Nom|Number=Sing Hund/NOUN/Number=Sing bellte/VERB/Number=Sing|Tense=Past",
    "Die/DET/Case=Nom|Number=Plur Hunde/NOUN/Number=Plur bellten/VERB/Number=Plur|Tense=Past",
    "Die/DET/Case=Nom|Number=Plur Tiere/NOUN/Number=Plur lachten/VERB/Number=Plur|Tense=Past",
    "Den/DET/Case=Acc,Dat|Number[psor]=Sing Wolf/NOUN/Number=Sing da/ADV/ ./PUNCT/",
]


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load(enable="tagger")


def german_docs(vocab):
    for sentence in GERMAN:
        words, pos, morphs = zip(*(word.split("/") for word in sentence.split()), strict=True)
        yield Doc(vocab, words, pos=pos, morphs=morphs)


def features(doc):
    return [str(token.morph) for token in doc]


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("She [sold] it.", "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin"),
        ("We often [sail].", "Mood=Ind|Number=Plur|Person=1|Tense=Pres|VerbForm=Fin"),
        ("The men in the boat [left].", "Mood=Ind|Number=Plur|Person=3|Tense=Past|VerbForm=Fin"),
        ("I left. [Was] it late?", "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin"),
        ("We must. Please [leave] now.", "Mood=Imp|VerbForm=Fin"),
        ("She will not [leave].", "VerbForm=Inf"),
        ("It has never [rained].", "Tense=Past|VerbForm=Part"),
        ("It has been [sold].", "Tense=Past|VerbForm=Part|Voice=Pass"),
        ("She is [selling] it.", "Tense=Pres|VerbForm=Part"),
        ("It is [raining].", "Tense=Pres|VerbForm=Part"),
        ("The [geese] flew.", "Number=Plur"),
        ("A [bigger] boat", "Degree=Cmp"),
        ("Can [you] swim?", "Case=Nom|Person=2|PronType=Prs"),
        ("I saw [you].", "Case=Acc|Person=2|PronType=Prs"),
        ("[THE] END", "Definite=Def|PronType=Art"),
        ("Oars [and] nets", ""),
        ("Oars[\n\n]nets", ""),
    ],
)
def test_english_features(nlp, marked, expected):
    doc = nlp(marked.replace("[", "").replace("]", ""))
    (token,) = (token for token in doc if token.idx == marked.index("["))
    assert (str(token.morph), token.has_morph()) == (expected, True)


def test_features_follow_given_tags_and_given_features_stay(nlp):
    doc = Doc(nlp.vocab, ["fish", "fish"], tags=["NNS", "NN"])
    doc[1].set_morph("Foreign=Yes")
    assert features(nlp(doc)) == ["Number=Plur", "Foreign=Yes"]


def test_batching_changes_nothing(nlp):
    texts = ["We", "sail", "", "have", "sold it", " ", "was", "leave"]
    assert list(map(features, nlp.pipe(texts))) == [features(nlp(text)) for text in texts]


def test_the_matcher_and_memory_zones():
    nlp = spacy_dsdm.load(enable="tagger")
    matcher = Matcher(nlp.vocab)
    matcher.add("past", [[{"MORPH": {"IS_SUPERSET": ["Tense=Past"]}}]])
    for _ in range(2):
        with nlp.memory_zone():
            assert [match[1:] for match in matcher(nlp("She sold it."))] == [(1, 2)]
    assert nlp("She sold it.")[1].morph.get("Tense") == ["Past"]


def test_features_are_learned_in_any_language_and_saved(tmp_path):
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_tagger")
    gold = list(german_docs(nlp.vocab))
    fit(nlp, as_examples(nlp, gold))
    nlp.to_disk(tmp_path)
    for pipeline in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert [features(pipeline(doc.text)) for doc in gold] == list(map(features, gold))
        assert features(pipeline("Die Pferde hofften"))[2] == "Number=Plur|Tense=Past"
        assert features(pipeline("")) == []


def test_version_1_features_still_open():
    """Never regenerate the fixture."""
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_tagger").from_bytes((ROOT / "tests/fixtures/features-v1.dsdm").read_bytes())
    assert features(nlp("Die Hunde bellten")) == features(list(german_docs(nlp.vocab))[1])


@pytest.mark.parametrize(("lang", "expected"), [("en", "Number=Sing"), ("de", "")])
def test_without_features_to_learn_only_english_has_rules(sample, lang, expected):
    nlp = spacy_dsdm.train("tagger", sample, lang=lang, epochs=1)
    assert features(nlp(Doc(nlp.vocab, ["quay"], tags=["NN"]))) == [expected]
