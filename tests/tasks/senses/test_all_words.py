"""dsdm_wsd on the bundled weights."""

import pickle
import sys

import numpy as np
import pytest
import spacy
from helpers import ROOT, bundled
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm import CorpusWarning, DsdmError, NotTrainedError
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.engine.running import inputs

TEXTS = [
    "The pitcher threw the ball to first base. Then the batter hit the ball over the fence.",
    "",
    " \n",
    "She poured water from a pitcher into the  glass.",
    "They gave the plan up, and ate ice creams near a well-known bank.",
]


@pytest.fixture
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_wsd")
    return nlp


def senses(doc):
    return [(span.text, span.kb_id_, span.id_, span.label_) for span in doc.spans["senses"]]


def lemmas(doc):
    return {text: sense.partition("%")[0] for text, sense, *_ in senses(doc)}


@pytest.mark.parametrize(
    "marked",
    [
        "The bank|bank%1:14:00:: raised the interest on my mortgage .",
        "Willows grow on the bank|bank%1:17:01:: of the stream .",
        "The plant|plant%1:06:01:: employs three hundred workers .",
        "Drag the icon on the screen with the mouse|mouse%1:06:00:: .",
        "He plays|play%2:33:00:: tennis .",
        "A rabbit|rabbit%1:05:00:: .",
        "He is a brave man with an enormous|enormous%5:00:00:large:00 dog .",
        "The geese|goose%1:05:00:: hissed .",
        "We|- were|- standing under|- the|- bridge .",
        "They could|- frumble|- .",
    ],
)
def test_kinds_of_word(nlp, marked):
    pairs = [word.partition("|")[::2] for word in marked.split()]
    doc = nlp(" ".join(word for word, _ in pairs))
    found = [
        (t.text, sense and (t._.sense or "-")) for t, (_, sense) in zip(doc, pairs, strict=True)
    ]
    assert found == pairs


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We bought ice creams.", {"bought": "buy", "ice creams": "ice_cream"}),
        ("WE BOUGHT ICE  CREAM.", {"BOUGHT": "buy", "ICE  CREAM": "ice_cream"}),
        ("The plane took off.", {"plane": "plane", "took off": "take_off"}),
        ("She gave it up.", {"gave": "give_up"}),
        ("A well-known poet.", {"well-known": "well-known", "poet": "poet"}),
        ("His mothers-in-law", {"mothers-in-law": "mother-in-law"}),
        ("He sat in a boat.", {"sat": "sit", "boat": "boat"}),
        ("It was ice. Cream helps.", {"ice": "ice", "Cream": "cream", "helps": "help"}),
    ],
)
def test_multiword_lemmas(nlp, text, expected):
    assert lemmas(nlp(text)) == expected


def test_multiword_can_be_turned_off_and_is_saved(nlp, tmp_path):
    nlp.get_pipe("dsdm_wsd").multiword = False
    nlp.to_disk(tmp_path)
    doc = spacy.load(tmp_path)("She gave it up for ice cream.")
    assert lemmas(doc) == {"gave": "give", "ice": "ice", "cream": "cream"}


def test_getters(nlp):
    doc = nlp("The ice cream melted.")
    assert [t._.synset for t in doc[:3]] == [None, "ice_cream.n.01", "ice_cream.n.01"]
    assert (doc[2]._.sense, doc[2]._.supersense) == ("ice_cream%1:13:00::", "noun.food")
    assert nlp.make_doc("Ice.")[0]._.sense is None
    other = spacy.blank("en")
    other.add_pipe("dsdm_wsd", config={"spans_key": "meanings"})
    assert other("A rabbit.")[1]._.synset == "rabbit.n.01"


def test_a_doc_with_lemmas_and_parts_of_speech_is_used_as_it_is(nlp):
    words, pos = ["saw", "Hot dogs", "saw"], ["NOUN", "NOUN", "AUX"]
    doc = nlp(Doc(nlp.vocab, words, lemmas=["saw", "hot_dog", "see"], pos=pos))
    assert lemmas(doc) == {"saw": "saw", "Hot dogs": "hot_dog"}
    assert not doc.has_annotation("TAG")


def test_after_another_pipelines_tagger(nlp, sm):
    doc = nlp.get_pipe("dsdm_wsd")(sm("The mice were eating ice cream."))
    assert lemmas(doc) == {"mice": "mouse", "eating": "eat", "ice cream": "ice_cream"}


def test_a_docs_senses_do_not_depend_on_its_batch(nlp):
    def docs():
        given = Doc(
            nlp.vocab,
            ["gave", "it", "up"],
            lemmas=["give", "it", "up"],
            pos=["VERB", "PRON", "ADP"],
        )
        return [given, *map(nlp.make_doc, TEXTS * 20)]

    for alone, batched in zip(map(nlp, docs()), nlp.pipe(docs()), strict=True):
        assert senses(alone) == senses(batched)
        assert np.array_equal(*(doc.spans["senses"].attrs["scores"] for doc in (alone, batched)))


def test_predicting_changes_nothing(nlp):
    doc = nlp.make_doc(TEXTS[0])
    before = doc.to_bytes()
    nlp.get_pipe("dsdm_wsd").predict([doc])
    assert doc.to_bytes() == before


def test_a_minimum_confidence_abstains(nlp):
    doc = nlp(TEXTS[0])
    scores = doc.spans["senses"].attrs["scores"]
    sure = [sense for sense, score in zip(senses(doc), scores, strict=True) if score >= 0.7]
    nlp.get_pipe("dsdm_wsd").min_confidence = 0.7
    assert senses(nlp(TEXTS[0])) == sure
    assert 0 < len(sure) < len(scores)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"min_confidence": 2}, "from 0 to 1"),
        ({"model": {"@architectures": "spacy_dsdm.hmm.v1"}}, "has no hmm model"),
        ({"model": {"templates": ["sense tag[1]"]}}, "is not a column"),
    ],
)
def test_bad_settings(config, message):
    with pytest.raises(DsdmError, match=message):
        spacy.blank("en").add_pipe("dsdm_wsd", config=config)


def test_other_languages_must_train():
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_wsd")
    with pytest.raises(NotTrainedError, match="train wsd"):
        nlp("Die Bank.")


def test_senses_survive_storage_and_memory_zones(nlp):
    with nlp.memory_zone():
        expected = senses(nlp(TEXTS[0]))
    doc, vocab = nlp(TEXTS[0]), spacy.blank("en").vocab
    (binned,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(vocab)
    for copy in (doc, binned, pickle.loads(pickle.dumps(doc)), Doc.from_docs([doc, nlp("")])):
        assert senses(copy) == expected
        assert copy[1]._.synset == expected[0][2]


def test_merged_tokens_keep_only_their_own_senses(nlp):
    doc = nlp("The tall baker sold ice cream to children.")
    before = {text: sense for text, sense, *_ in senses(doc)}
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:3])
        retokenizer.merge(doc[4:6])
    assert [token._.sense for token in doc] == [before.get(token.text) for token in doc]
    assert len(doc.spans["senses"].attrs["scores"]) == len(doc.spans["senses"]) == 3


def test_explanations_sum_to_the_difference_in_scores(nlp):
    wsd, doc = nlp.get_pipe("dsdm_wsd"), nlp(" ".join(TEXTS))
    weights = bundled("wsd")
    expressions = wsd.task.find_expressions(weights, inputs(wsd.task, weights, doc))
    choices = weights.choices(expressions, expressions.targets())
    scores = iter(np.split(weights.score(choices), choices.bounds[1:-1]))
    for span in doc.spans["senses"]:
        why = wsd.explain(span)
        assert (why.text, why.choice) == (span.text, span.kb_id_)
        assert sum(weight for _, weight in why.evidence) == why.difference
        if why.runner_up:
            second, best = np.sort(next(scores))[-2:]
            assert why.difference == pytest.approx(best - second, abs=1e-4)
    assert next(scores, None) is None
    with pytest.raises(DsdmError, match="gave 'The' no sense"):
        wsd.explain(doc[:1])


def labelled(nlp, text, i, *names):
    doc = nlp.make_doc(text)
    doc.spans["senses"] = [Span(doc, i, i + 1, "noun", kb_id=name) for name in names]
    return doc


@pytest.mark.parametrize("model", ["dsdm", "counted"])
def test_training_on_wordnets_keys_keeps_all_of_wordnet(nlp, model):
    rare = "rabbit%1:27:00::"
    corpus = [labelled(nlp, "A rabbit.", 1, rare)] * 20 + [
        labelled(nlp, "A cat.", 1, "cat%1:05:77::")
    ]
    with pytest.warns(CorpusWarning, match="Skipped 1 senses that WordNet 3.0 lacks"):
        trained = spacy_dsdm.train("wsd", corpus, model=model)
    assert trained("A rabbit.")[1]._.sense == rare
    assert trained("A goose.")[1]._.sense == "goose%1:05:00::"


def test_updating_starts_from_the_bundled_weights_and_leaves_them_alone(nlp):
    gold = labelled(nlp, "A rabbit.", 1, "rabbit%1:27:00::")
    for _ in range(30):
        nlp.update([Example(nlp.make_doc(gold.text), gold)])
    assert nlp(gold.text)[1]._.sense == "rabbit%1:27:00::"
    assert spacy_dsdm.load()(gold.text)[1]._.sense == "rabbit%1:05:00::"


def test_scoring_accepts_any_gold_sense_and_only_labelled_words(nlp):
    gold = [
        labelled(nlp, "A rabbit ran.", 1, "rabbit%1:27:00::", "rabbit%1:05:00::"),
        labelled(nlp, "A rabbit ran.", 1, "rabbit%1:27:00::"),
        labelled(nlp, "A frumble ran.", 1, "rabbit%1:27:00::"),
        nlp.make_doc("A rabbit ran."),
    ]
    scores = spacy_dsdm.evaluate(nlp, gold)
    assert [scores[f"senses_{key}"] for key in "prf"] == pytest.approx([1 / 2, 1 / 3, 2 / 5])
    assert spacy_dsdm.evaluate(nlp, gold[3:])["senses_f"] is None


def test_keys_and_synsets_resolve_in_nltk(nlp, corpora, monkeypatch):
    pytest.importorskip("nltk")
    monkeypatch.setattr(sys, "path", [*sys.path, str(ROOT / "benchmarks")])
    from nltk_peer import open_wordnet

    wordnet, inventory = (
        open_wordnet(corpora / "wordnet-3.0"),
        bundled("wsd").inventory,
    )
    found = [sense[1:] for doc in nlp.pipe(TEXTS) for sense in senses(doc)]
    for sense in range(0, len(inventory.names), 211):
        synset = inventory.synsets[sense]
        supersense = inventory.supersenses[inventory.classes[0, synset]]
        found.append((inventory.names[sense], inventory.synset_names[synset], supersense))
    for key, name, supersense in found:
        assert wordnet.lemma_from_key(key).synset() == wordnet.synset(name)
        assert wordnet.synset(name).lexname() == supersense


def test_it_beats_the_first_sense_on_development_data(nlp, corpora):
    if not (corpora / "wsd-evaluation").exists():
        pytest.skip("needs the all-words evaluation sets")
    docs = spacy_dsdm.read_corpus(corpora / "wsd-evaluation" / "semeval2007", nlp.vocab)
    nlp.get_pipe("dsdm_wsd").multiword = False
    assert not starting_doc(nlp, docs[0], "lemmas").has_annotation("TAG")
    scores = spacy_dsdm.evaluate(nlp, docs, given="lemmas")
    assert scores["senses_p"] == scores["senses_r"] > 0.6  # The first sense scores 0.552.
