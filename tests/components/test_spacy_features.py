"""What spaCy users do with any component."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from helpers import noun_chunks
from spacy.tokens import Doc, DocBin

import spacy_dsdm

TEXTS = ["The miller's cat crossed the lane.  It slept.", "", "We will paint the shed."]


def summary(doc):
    return doc.to_json(), noun_chunks(doc), doc.spans["chunks"].attrs["scores"].tolist()


@pytest.fixture(params=["bundled", "trained"])
def nlp(request, sample):
    if request.param == "bundled":
        return spacy_dsdm.load()
    nlp = spacy_dsdm.train("chunker", sample)
    nlp.add_pipe("dsdm_tagger", source=spacy_dsdm.train("tagger", sample))
    return nlp


def through_disk(nlp, folder):
    nlp.to_disk(folder)
    return spacy.load(folder)


def sourced(nlp, _):
    other = spacy.blank("en")
    for name in nlp.pipe_names:
        other.add_pipe(name, source=nlp)
    return other


@pytest.mark.parametrize(
    "duplicate",
    [
        through_disk,
        sourced,
        lambda nlp, _: spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes()),
        lambda nlp, _: pickle.loads(pickle.dumps(nlp)),
        lambda nlp, _: copy.deepcopy(nlp),
    ],
    ids=["disk", "source", "bytes", "pickle", "deepcopy"],
)
def test_a_duplicated_pipeline_gives_the_same_answers(nlp, tmp_path, duplicate):
    other = duplicate(nlp, tmp_path)
    assert list(map(summary, other.pipe(TEXTS))) == list(map(summary, nlp.pipe(TEXTS)))


def test_docs_keep_their_chunks(nlp):
    doc = nlp(TEXTS[0])
    expected = summary(doc)
    copies = [
        doc.copy(),
        pickle.loads(pickle.dumps(doc)),
        Doc(nlp.vocab).from_bytes(doc.to_bytes()),
        *DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(nlp.vocab),
        nlp(doc),
    ]
    assert [summary(other) for other in copies] == [expected] * 5
    assert noun_chunks(Doc.from_docs([doc, doc])) == noun_chunks(doc) * 2


def test_processes_and_threads(nlp):
    texts = TEXTS * 20
    expected = list(map(summary, nlp.pipe(texts)))
    assert list(map(summary, nlp.pipe(texts, n_process=2, batch_size=7))) == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(map(summary, pool.map(nlp, texts))) == expected


def test_memory_zones(nlp):
    results = []
    for _ in range(2):
        with nlp.memory_zone():
            results.append(summary(nlp("The NP zorbles crossed a lane.")))
    assert results == [summary(nlp("The NP zorbles crossed a lane."))] * 2


def test_predicting_changes_nothing(nlp):
    doc = nlp.make_doc(TEXTS[0])
    before = doc.to_bytes()
    for _, component in nlp.pipeline:
        component.predict([doc])
    assert doc.to_bytes() == before


def test_the_error_handler_is_used():
    nlp = spacy.blank("de")
    nlp.add_pipe("dsdm_chunker")
    failures = []
    nlp.set_error_handler(lambda name, _, docs, error: failures.append((name, len(docs))))
    assert list(nlp.pipe(["a", "b"])) == []
    assert failures == [("dsdm_chunker", 2)]


def test_a_blank_pipeline_does_not_load_the_kernel():
    code = "import sys, spacy; spacy.blank('en'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "spacy_dsdm.components.factories" in modules
    assert "spacy_dsdm.kernels" not in modules
