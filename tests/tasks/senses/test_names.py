import pytest
import spacy
from helpers import as_examples, bundled
from spacy.tokens import Doc, Span

BUSHES = {"bush.n.04", "bush.n.05", "bush.n.06"}


def new_pipeline():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_wsd")
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return new_pipeline()


@pytest.mark.parametrize(
    ("text", "word", "synsets"),
    [
        ("John left.", 0, {None}),
        ("My colleague John booked the meeting room.", 2, {None}),
        ("Turkey exports figs.", 0, {"turkey.n.02"}),
        ("They spent a fortnight in Turkey.", 5, {"turkey.n.02"}),
        ("Bush spoke.", 0, BUSHES),
        ("Apple sold phones.", 0, {None}),
        ("Bill left.", 0, {None}),
        ("The probe left the Earth last year.", 4, {"earth.n.01"}),
        ("We read John Milton in school.", 2, {"milton.n.01"}),
        ("We met in August.", 3, {"august.n.01"}),
        ("They roasted a turkey.", 3, {"turkey.n.01", "turkey.n.04"}),
    ],
)
def test_a_name_takes_a_names_sense_or_none(nlp, text, word, synsets):
    assert nlp(text)[word]._.synset in synsets


@pytest.mark.parametrize(
    ("text", "word", "supersense"),
    [
        ("Dog Bites Man", 0, "noun.animal"),
        ("POLICE PROBE BANK ROBBERY", 3, "noun.act"),
        ("Owls eat mice", 0, "noun.animal"),
        ("They fed the dog", 3, "noun.animal"),
        ("Bush Visits Turkey", 2, "noun.location"),
        ("Apple Sells Phones", 0, None),
        ("They sued Dog yesterday", 2, None),
    ],
)
def test_the_tag_is_doubted_only_where_capitals_say_nothing(nlp, text, word, supersense):
    doc = nlp.make_doc(text)
    doc[word].pos_, doc[word].lemma_ = "PROPN", doc[word].lower_.removesuffix("s")
    assert nlp(doc)[word]._.supersense == supersense


def test_a_word_given_as_a_noun_is_no_name(nlp):
    doc = Doc(nlp.vocab, ["Apple", "fell"], pos=["NOUN", "VERB"], lemmas=["apple", "fall"])
    assert nlp(doc)[0]._.synset.startswith("apple.n")


def test_the_rule_is_saved_and_older_weights_lack_it(nlp):
    content = nlp.get_pipe("dsdm_wsd").to_bytes()
    copy = new_pipeline()
    weights = copy.get_pipe("dsdm_wsd").from_bytes(content).weights
    assert copy("Apple sold phones.")[0]._.synset is None
    state = weights.to_state()
    del state["minds_names"]
    copy.get_pipe("dsdm_wsd").weights = type(weights).from_state(state)
    assert copy("Apple sold phones.")[0]._.synset.startswith("apple.n")


def test_training_on_keeps_the_rule():
    nlp = new_pipeline()
    gold = nlp.make_doc("The boat sank.")
    gold.spans["senses"] = [Span(gold, 1, 2, "noun.artifact", kb_id="boat%1:06:00::")]
    nlp.update(as_examples(nlp, [gold]))
    assert nlp.get_pipe("dsdm_wsd").weights is not bundled("wsd")
    assert nlp("Apple sold phones.")[0]._.synset is None


def test_ones_own_senses_may_be_a_names_and_initialize_takes_labels():
    nlp = new_pipeline()
    gold = nlp.make_doc("Apple sold phones.")
    gold.spans["senses"] = [Span(gold, 0, 1, "firm")]
    wsd = nlp.get_pipe("dsdm_wsd")
    wsd.initialize(lambda: as_examples(nlp, [gold]), labels=["bird"])
    nlp.update(as_examples(nlp, [gold]))
    assert wsd.labels == ("bird", "firm")
    assert nlp(gold.text)[0]._.sense == "firm"
