"""What spaCy users do with any component."""

import contextlib
import copy
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import spacy
from helpers import CORPORA, ROOT, SAMPLE, as_examples, noun_chunks
from spacy.cli import package
from spacy.cli.debug_config import debug_config
from spacy.cli.debug_data import debug_data
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin

import spacy_dsdm
from spacy_dsdm.tasks.registry import CORE_TASKS

TEXTS = ["The miller's cat crossed the line.  It slept.", "", "We tried to paint the crane."]


def annotation(doc):
    tokens = [(t.tag_, t.lemma_, t.dep_, t.head.i - t.i, t._.sense, t._.synset) for t in doc]
    return tokens, noun_chunks(doc), list(map(repr, doc._.frames))


def summary(doc):
    scores = {key: group.attrs["scores"].tolist() for key, group in doc.spans.items()}
    return doc.to_json(), annotation(doc), scores


@pytest.fixture(scope="module", params=["bundled", "trained"])
def nlp(request, vocab):
    if request.param == "bundled":
        return spacy_dsdm.load()
    nlp = spacy.blank("en")
    for kind, corpus in CORPORA.items():
        docs = spacy_dsdm.read_corpus(SAMPLE / corpus, vocab)
        nlp.add_pipe(f"dsdm_{kind}", source=spacy_dsdm.train(kind, docs, epochs=3))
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


def test_docs_keep_their_annotation(nlp):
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
    assert annotation(Doc.from_docs([doc, doc])) == tuple(part * 2 for part in annotation(doc))


def test_processes_and_threads(nlp):
    texts = TEXTS * 20
    expected = list(map(summary, nlp.pipe(texts)))
    assert list(map(summary, nlp.pipe(texts, n_process=2, batch_size=7))) == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(map(summary, pool.map(nlp, texts))) == expected


def test_spawned_processes(nlp, monkeypatch):
    monkeypatch.setattr(spacy.language, "mp", multiprocessing.get_context("spawn"))
    assert list(map(summary, nlp.pipe(TEXTS, n_process=2, batch_size=1))) == list(
        map(summary, map(nlp, TEXTS))
    )


@pytest.mark.parametrize("kind", CORPORA)
def test_each_component_alone_gives_what_it_gives_among_the_others(kind):
    alone = spacy.blank("en")
    alone.add_pipe(f"dsdm_{kind}")
    others = spacy_dsdm.load(full=kind not in CORE_TASKS)
    for doc, whole in zip(alone.pipe(TEXTS), map(others, TEXTS), strict=True):
        found, expected = doc.to_json(), whole.to_json()
        assert found.get("spans", {}).items() <= expected["spans"].items()
        for token, full in zip(found["tokens"], expected["tokens"], strict=True):
            assert token.items() <= full.items()


@pytest.mark.parametrize("kind", CORPORA)
def test_the_bundled_weights_adapt_without_changing_other_pipelines(kind):
    load = partial(spacy_dsdm.load, full=kind not in CORE_TASKS)
    nlp, before = load(), list(map(summary, load().pipe(TEXTS)))
    examples = as_examples(nlp, nlp.pipe(TEXTS))
    nlp.resume_training()
    with nlp.select_pipes(enable=f"dsdm_{kind}"):
        assert list(nlp.update(examples)) == [f"dsdm_{kind}"]
    assert noun_chunks(nlp(TEXTS[2])) == ["We", "the crane"]
    assert list(map(summary, load().pipe(TEXTS))) == before


def write_config(nlp, folder, trained):
    """Sources every component from `nlp`, but for one that is to be trained."""
    nlp.to_disk(folder / "source")
    config = spacy.util.load_config(ROOT / "configs" / f"{trained}.cfg")
    frozen = [name for name in nlp.pipe_names if name != f"dsdm_{trained}"]
    config["nlp"]["pipeline"] = nlp.pipe_names
    config["components"].update({name: {"source": str(folder / "source")} for name in frozen})
    config["training"].update(
        frozen_components=frozen, annotating_components=frozen[:1], max_epochs=2
    )
    docs = spacy_dsdm.read_corpus(SAMPLE / CORPORA[trained], spacy.blank("en").vocab)
    DocBin(docs=docs).to_disk(folder / "corpus.spacy")
    config["paths"].update(dict.fromkeys(("train", "dev"), str(folder / "corpus.spacy")))
    config.to_disk(folder / "config.cfg")
    return folder / "config.cfg"


@pytest.mark.filterwarnings("ignore:The corpus has nothing for")
@pytest.mark.parametrize("nlp", ["trained"], indirect=True)
@pytest.mark.parametrize("kind", CORPORA)
def test_spacy_debug_and_train_beside_frozen_components(nlp, tmp_path, kind, capsys):
    config = write_config(nlp, tmp_path, kind)
    debug_config(config)
    with contextlib.suppress(SystemExit):  # It objects to so small a corpus.
        debug_data(config, no_format=True, silent=False)
    assert "Pipeline can be initialized with data" in capsys.readouterr().out
    train(config, tmp_path / "out")
    trained = spacy.load(tmp_path / "out" / "model-last")
    changed = [
        name for name, pipe in nlp.pipeline if pipe.to_bytes() != trained.get_pipe(name).to_bytes()
    ]
    assert changed == [f"dsdm_{kind}"]
    assert trained(TEXTS[0])._.frames


def test_spacy_assemble_and_package(tmp_path):
    nlp = spacy_dsdm.load()
    nlp.config.to_disk(tmp_path / "config.cfg")
    command = [
        sys.executable,
        "-m",
        "spacy",
        "assemble",
        tmp_path / "config.cfg",
        tmp_path / "whole",
    ]
    subprocess.run(command, check=True, capture_output=True)
    package(tmp_path / "whole", tmp_path, name="five", create_sdist=False, silent=True)
    (data,) = tmp_path.glob("en_five-*/en_five/en_five-*")
    assert list(map(summary, spacy.load(data).pipe(TEXTS))) == list(map(summary, nlp.pipe(TEXTS)))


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
