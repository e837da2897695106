"""Every sequence model in its components: schemes, merging, the threshold and the gain matrix."""

import pickle

import numpy as np
import pytest
import spacy
from helpers import SAMPLE, as_examples, bracket, fit, gold_doc

import spacy_dsdm
from spacy_dsdm import DsdmError, NotTrainedError, WeightFileError
from spacy_dsdm.components.catalogue import model_config
from spacy_dsdm.models.catalogue import ARCHITECTURES
from spacy_dsdm.models.weight_file import dump_weights, load_weights
from spacy_dsdm.tasks.chunks.span_classes import SpanClasses

MODELS = [*ARCHITECTURES, "hmm:type=2"]
VARIANTS = [
    "revised:factored=true",
    "hmm:stop=true",
    "counted:min_df=2,max_df=0.9,min_tf_idf=0.2",
    "cim:alphas=the:2 PRP$:0.5 .:3",
]
SCORE = {"chunker": "spans_chunks_f", "tagger": "tag_acc"}


@pytest.fixture
def dev(vocab):
    return spacy_dsdm.read_corpus(SAMPLE / "dev.conll", vocab)


def annotations(nlp, docs):
    return [nlp(doc.text).to_json() for doc in [*docs, nlp.make_doc("")]]


@pytest.mark.parametrize("component", SCORE)
@pytest.mark.parametrize("model", [*MODELS, *VARIANTS, "perceptron:min_count=2,learn_rate=0.5"])
def test_trains_saves_and_loads(sample, dev, tmp_path, component, model):
    nlp = spacy_dsdm.train(component, sample, model=model)
    assert spacy_dsdm.evaluate(nlp, sample, given="text")[SCORE[component]] > 0.7
    nlp.to_disk(tmp_path)
    for other in (spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert annotations(other, dev) == annotations(nlp, dev)


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_trains_in_spacys_loop_from_a_config(sample, name):
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_chunker", config={"model": {"@architectures": f"spacy_dsdm.{name}.v1"}})
    examples = as_examples(nlp, sample)
    fit(nlp, examples, epochs=4)
    assert nlp.evaluate(examples)["spans_chunks_f"] > 0.7


def test_another_model_never_answers_with_the_bundled_weights():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_chunker", config={"model": {"@architectures": "spacy_dsdm.hmm.v1"}})
    with pytest.raises(NotTrainedError, match="no hmm weights are bundled"):
        nlp("The mill burned.")


def test_epochs_do_not_multiply_the_counts(sample):
    def weights(epochs):
        nlp = spacy.blank("en")
        nlp.add_pipe("dsdm_tagger", config={"model": {"@architectures": "spacy_dsdm.cim.v1"}})
        fit(nlp, as_examples(nlp, sample), epochs)
        return nlp.to_bytes(exclude=["vocab"])

    assert weights(0) == weights(3)


@pytest.mark.parametrize(
    ("scheme", "expected"),
    [
        ("iob1", "I-NP I-NP B-NP I-VP O I-VP I-VP"),
        ("iob2", "B-NP I-NP B-NP B-VP O B-VP B-VP"),
        ("bioes", "B-NP E-NP S-NP S-VP O S-VP S-VP"),
    ],
)
def test_schemes(scheme, expected):
    classes, bounds = SpanClasses(("NP", "VP"), scheme), np.array([0, 6, 7], np.int32)
    encoded = classes.encode(
        np.array([0, 0, 1, 2, -1, 3, 4]), np.array([0, 0, 0, 1, -1, 1, 1]), bounds
    )
    assert " ".join(classes.names[i] for i in encoded) == expected
    spans, _ = classes.decode(encoded, np.ones(7, np.float32), bounds)
    assert spans.T.tolist() == [[0, 1, 0], [2, 2, 0], [3, 3, 1], [5, 5, 1], [6, 6, 1]]


def test_offsets_refer_to_the_original_tokens(vocab):
    gold = gold_doc(vocab, "Well , the [NP big , red boat] of [NP Ann] .")
    model = "counted:symbol=word,drop_punctuation=true,drop_stop_words=true,alpha=0.01"
    nlp = spacy_dsdm.train("chunker", [gold], model=model)
    assert (
        bracket(nlp('" the big ; ; red boat of the Ann'))
        == '" the [NP big ; ; red boat] of the [NP Ann]'
    )
    assert len(nlp("the . of").spans["chunks"]) == 0


@pytest.mark.parametrize("component", SCORE)
@pytest.mark.parametrize(
    "model", ["counted:min_count=2", "revised", "csdm", "hmm:type=2", "hmm2", *VARIANTS]
)
def test_merging_equals_counting_both_corpora(sample, component, model):
    def train(docs):
        return spacy_dsdm.train(component, docs, model=model).pipeline[0][1]

    def counts(pipe):
        return dump_weights("x", load_weights(pipe.to_bytes(), "", component, dict)["model"])

    merged, whole = train(sample[:3]), train(sample)
    assert merged.labels != whole.labels
    merged.merge(train(sample[3:]))
    assert merged.labels == whole.labels
    assert counts(merged) == counts(whole)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("dsdm", "dsdm", "Only counted models"),
        ("cim", "cim:lower_case=true", "settings and symbols"),
    ],
)
def test_unlike_models_do_not_merge(sample, first, second, message):
    a, b = (spacy_dsdm.train("chunker", sample, model=m).pipeline[0][1] for m in (first, second))
    with pytest.raises(DsdmError, match=message):
        a.merge(b)


@pytest.mark.parametrize(
    ("component", "model", "message"),
    [
        ("tagger", "cim:symbol=tag", "is given no tags"),
        ("tagger", "cim:drop_stop_words=true", "must see every word"),
        ("chunker", "cim:symbol=word,smoothing=backoff", "backs off from word.tag"),
        ("chunker", "cim:smoothing=magic", "smoothing must be one of"),
        ("chunker", "cim:alpha=big", "alpha must be a number"),
        ("chunker", "cim:colour=red", "Unknown cim setting 'colour'"),
        ("chunker", "cim:stem=elvish", "Unknown stemmer"),
        ("chunker", "hmm:scheme=xyz", "scheme must be one of"),
        ("chunker", "hmm:type=2,stop=true", "type must be 1 for stop"),
        ("chunker", "cim:alphas=the", "alphas must be names with numbers"),
        ("chunker", "cim:alphas=the:0", "alphas must be names with numbers"),
        ("chunker", "cim:alphas=the:1,smoothing=none", "additive for alphas"),
        ("chunker", "cim:max_df=5", "max_df must be a share"),
        ("chunker", "perceptron:learn_rate=0", "learn_rate must be above 0"),
        ("wsd", "counted:neighbours=near", "neighbours must be one of"),
        ("wsd", "counted:abstain=yes", "abstain must be true, false or null"),
        ("srl", "counted:roots=all", "roots must be one of"),
    ],
)
def test_settings_that_cannot_work(sample, component, model, message):
    with pytest.raises(DsdmError, match=message):
        spacy_dsdm.train(component, sample, model=model)


@pytest.mark.parametrize(
    ("component", "model", "ignored"),
    [
        ("chunker", "counted:window=9,sum_scores=true,alpha=1", ["window", "sum_scores"]),
        ("chunker", "counted:window=4,context=all,scheme=iob2", []),
        ("chunker", "revised:factored=true", []),
        ("tagger", "dsdm:scheme=iob2,well_formed=false", ["scheme", "well_formed"]),
        ("wsd", "counted:window=9,roots=judged,drop_punctuation=true", ["roots"]),
        ("srl", "cim:lower_case=true,roots=judged,alpha=1", ["lower_case"]),
    ],
)
def test_a_model_names_the_settings_that_a_component_ignores(component, model, ignored):
    architecture = spacy.registry.resolve({"model": model_config(model)})["model"]
    assert architecture.ignored_settings(component) == ignored


def test_counts_of_a_class_that_does_not_exist_are_refused(sample):
    pipe = spacy_dsdm.train("chunker", sample, model="hmm").pipeline[0][1]
    state = load_weights(pipe.to_bytes(), "", "chunker", dict)
    state["model"]["weights"]["events"][1]["classes"][0, 0] = 999
    with pytest.raises(WeightFileError, match="class that does not exist"):
        pipe.from_bytes(dump_weights("chunker", state))


@pytest.mark.parametrize("model", MODELS)
def test_the_threshold_trades_recall_for_precision(sample, dev, model):
    nlp = spacy_dsdm.train("chunker", sample[:24], model=model)
    low, usual, high = spacy_dsdm.threshold_curve(nlp, dev, thresholds=[1e-9, 1, 4], given="tags")
    assert high["span_r"] < usual["span_r"]
    assert low["token_p"] < usual["token_p"]
    # Recall over precision is the number of tokens in chunks, over the number that should be.
    assert low["token_r"] / low["token_p"] > usual["token_r"] / usual["token_p"]
    assert nlp.pipeline[0][1].threshold == 1


def test_a_high_threshold_keeps_the_surest_bundled_chunks(nlp):
    text = "She opened the door. of blue run the very up since light"
    usual = nlp(text)
    nlp.get_pipe("dsdm_chunker").threshold = 9
    strict = nlp(text)
    assert (
        min(usual.spans["chunks"].attrs["scores"])
        < 0.6
        < min(strict.spans["chunks"].attrs["scores"])
    )
    assert bracket(strict).startswith("[NP She] [VP opened] [NP the door]")


def test_a_tagger_abstains_below_the_threshold():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_tagger", config={"threshold": 30})
    doc = nlp("The zorb blick .")
    assert (doc[0].tag_, doc[0].lemma_) == ("DT", "the")
    assert (doc[2].tag_, doc[2].pos_, doc[2].lemma_) == ("", "", "")


def test_the_gain_matrix_changes_decisions(sample):
    nlp = spacy_dsdm.train("chunker", sample, model="counted:symbol=tag")
    chunker, text = nlp.pipeline[0][1], "The fox crossed a lane ."
    assert bracket(nlp(text)) == "[NP The fox] [VP crossed] [NP a lane] ."
    chunker.gain = {"O": {"O": 1}}
    assert bracket(nlp(text)) == "[NP The fox] [VP crossed] [NP a lane] ."
    chunker.gain = {"I-VP": {"I-VP": -5, "I-PP": 2}}
    assert bracket(nlp(text)) == "[NP The fox] [PP crossed] [NP a lane] ."
    tagger = spacy.blank("en")
    tagger.add_pipe("dsdm_tagger", config={"gain": {"DT": {"NN": 2}}})
    assert tagger("The fox ran.")[0].tag_ == "NN"


def test_gains_keep_the_default_models_spans_well_formed(nlp):
    nlp.get_pipe("dsdm_chunker").gain = {"S-VP": {"O": 2}}
    assert bracket(nlp("She opened the door.")) == "[NP She] opened [NP the door] ."


def test_changes_are_saved_and_can_be_overridden(nlp, tmp_path):
    chunker = nlp.get_pipe("dsdm_chunker")
    chunker.threshold, chunker.gain = 5, {"O": {"O": 2}}
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path).get_pipe("dsdm_chunker")
    assert (loaded.threshold, loaded.gain) == (5, {"O": {"O": 2}})
    overridden = spacy.load(tmp_path, config={"components.dsdm_chunker.threshold": 2.0})
    assert overridden.get_pipe("dsdm_chunker").threshold == 2


def test_bad_gains_and_thresholds(nlp):
    chunker = nlp.get_pipe("dsdm_chunker")
    with pytest.raises(DsdmError, match=r"names 'B-XP'.*classes: O, B-ADJP"):
        chunker.gain = {"O": {"B-XP": 1}}
    with pytest.raises(DsdmError, match="finite numbers"):
        chunker.gain = {"O": {"O": float("nan")}}
    with pytest.raises(DsdmError, match="above 0"):
        chunker.threshold = 0
    nlp.replace_pipe("dsdm_chunker", "dsdm_chunker", config={"gain": {"NP": {"O": 1}}})
    with pytest.raises(DsdmError, match="names 'NP'"):
        nlp("Text.")


def test_k_is_tuned_on_development_data(sample, dev):
    nlp = spacy_dsdm.train("tagger", sample, model="hmm:smoothing=unknown")
    scores = spacy_dsdm.tune_k(nlp, dev)
    assert len(set(scores.values())) > 1
    nlp.from_bytes(nlp.to_bytes())
    assert spacy_dsdm.evaluate(nlp, dev)["tag_acc"] == max(scores.values())
    with pytest.raises(DsdmError, match='smoothing "unknown"'):
        spacy_dsdm.tune_k(spacy_dsdm.load(), dev)
