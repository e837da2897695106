import subprocess
import sys
import threading
import time

import numpy as np
import pytest
import spacy
from helpers import CORPORA, ROOT, SAMPLE, bracket, gold_doc
from hypothesis import given
from hypothesis import strategies as st
from spacy.language import Language

import spacy_dsdm
from spacy_dsdm.kernels.core.tokens import find_gaps
from spacy_dsdm.models.bundled import once
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.tasks.registry import TASKS

HEADING = "Opening hours We are closed on Monday."


@Language.component("break_after_dots")
def break_after_dots(doc):
    for token in doc[:-1]:
        if token.text == "...":
            doc[token.i + 1].is_sent_start = True
    return doc


def sentences(doc):
    return [sentence.text for sentence in doc.sents]


@pytest.fixture(scope="module")
def places():
    """A chunker of entities, from `distill`."""
    return spacy.load(ROOT / "tests/fixtures/v2/distilled")


@pytest.mark.parametrize("task", TASKS)
def test_marked_starts_are_kept_and_the_others_decided(task):
    nlp = spacy.blank("en")
    nlp.add_pipe("break_after_dots")
    nlp.add_pipe(f"dsdm_{task}")
    doc = nlp("Well... hello there. It rained. We left.")
    assert sentences(doc) == ["Well...", "hello there.", "It rained.", "We left."]


@pytest.mark.parametrize("order", ["first", "last"])
def test_the_order_of_components_does_not_change_the_sentences(places, order):
    nlp = spacy_dsdm.load()
    expected = sentences(nlp(HEADING))
    nlp.add_pipe("dsdm_chunker", "places", source=places, **{order: True})
    assert sentences(nlp(HEADING)) == expected == ["Opening hours", "We are closed on Monday."]


@pytest.mark.parametrize("order", ["first", "last"])
def test_entities_leave_the_chunks_alone(places, order):
    nlp, text = spacy_dsdm.load(), "We live in Truro and wait ."
    expected = bracket(nlp(text))
    nlp.add_pipe("dsdm_chunker", "places", source=places, **{order: True})
    assert bracket(nlp(text)) == expected
    assert [entity.text for entity in nlp(text).ents] == ["Truro"]


def test_each_language_has_its_own_abbreviations():
    corpus = [gold_doc(spacy.blank("es").vocab, "[NP 20 personas] vinieron .")]
    doc = spacy_dsdm.train("chunker", corpus, lang="es")("Dijo que no. 20 personas vinieron.")
    assert sentences(doc) == ["Dijo que no.", "20 personas vinieron."]
    assert len(sentences(spacy_dsdm.load()("He lives at no. 20 in our street."))) == 1


@pytest.mark.parametrize(("lang", "knows_said"), [("en", True), ("es", False)])
def test_only_an_english_parser_has_englishs_verbs_of_saying(lang, knows_said):
    corpus = spacy_dsdm.read_corpus(SAMPLE / CORPORA["parser"], spacy.blank(lang).vocab)
    parser = spacy_dsdm.train("parser", corpus, lang=lang, epochs=1).get_pipe("dsdm_parser")
    assert ("said" in parser.weights.verbs_of_saying) == knows_said


def test_threads_that_ask_together_load_once():
    calls = []

    @once
    def load():
        calls.append(time.sleep(0.05))

    threads = [threading.Thread(target=load) for _ in range(16)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert len(calls) == 1


def test_after_preloading_no_weights_are_read():
    code = """
import sys, spacy_dsdm
nlp = spacy_dsdm.load()
spacy_dsdm.preload(nlp)
sys.addaudithook(lambda event, args: event == "open" and ".dsdm" in str(args[0]) and print(args[0]))
doc = nlp("Best wishes Ann Lee sold the boat.")
print(bool(doc[-2]._.definition), bool(doc._.frames[-1].definition))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True True\n"


def test_making_a_pipeline_installs_no_import_hook():
    code = """
import sys, spacy
spacy.blank("en").add_pipe("dsdm_chunker")
print([one for one in sys.meta_path + sys.path_hooks if " spacy_dsdm." in f" {one.__module__}"])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_a_need_that_cannot_be_met_names_the_component_to_add():
    corpus = spacy_dsdm.read_corpus(SAMPLE / "train.conll", spacy.blank("es").vocab)
    nlp = spacy_dsdm.train("chunker", corpus, lang="es", config={"tagger": "upstream"}, epochs=1)
    with pytest.raises(spacy_dsdm.NotTrainedError, match=r"Put a tagger before it.*dsdm_tagger"):
        nlp("Vinieron.")


def test_settings_open_under_their_old_names():
    assert Dsdm.from_settings({"skip_marks": True}) == Dsdm(skip_markup=True)
    model = {"@architectures": "spacy_dsdm.beam.v1", "spread": 5.0, "skip_marks": True}
    parser = spacy.blank("en").add_pipe("dsdm_parser", config={"model": model})
    assert (parser.model.beam_threshold, parser.model.skip_markup) == (5, True)


@given(st.lists(st.lists(st.tuples(*[st.integers(0, 1)] * 3), min_size=1, max_size=4), min_size=1))
def test_gaps_agree_with_the_reference(texts):
    bounds = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    gaps, in_some, in_all = find_gaps(np.array(sum(texts, []), np.uint64), bounds)  # noqa: RUF017
    expected = [sum(1 << i for i in range(3) if not all(row[i] for row in one)) for one in texts]
    assert gaps.tolist() == expected
    assert (in_some, in_all) == (np.bitwise_or.reduce(expected), np.bitwise_and.reduce(expected))
