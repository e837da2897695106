"""Corpora of several blocks, made so by shrinking the blocks."""

import gc
import tempfile
import weakref

import pytest
import spacy
from helpers import CORPORA, SAMPLE, bracket, gold_doc, strip
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm.models import tables
from spacy_dsdm.tasks.registry import TASKS, find_task
from spacy_dsdm.training import shards
from spacy_dsdm.training.trainer import Trainer


@pytest.fixture
def small_blocks(monkeypatch, tmp_path):
    monkeypatch.setattr(shards, "SHARD_WORDS", 25)
    monkeypatch.setattr(shards, "BLOCK_WORDS", 90)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(gc, "collect", lambda: None)
    return tmp_path


def read(component):
    return spacy_dsdm.read_corpus(SAMPLE / CORPORA[component], spacy.blank("en").vocab)


@pytest.mark.parametrize(
    ("component", "model"), [*((name, "dsdm") for name in TASKS), ("srl", "blocks")]
)
def test_a_corpus_read_once_from_disk_is_learned(small_blocks, component, model):
    docs, files = read(component), []

    def look(*_):
        files.extend(small_blocks.rglob("*.spacy"))

    nlp = spacy_dsdm.train(component, iter(docs), model=model, epochs=6, progress=look)
    key = next(iter(find_task(component).measures.keys.values()))
    assert spacy_dsdm.evaluate(nlp, docs)[key] > 0.9
    assert files
    assert list(small_blocks.iterdir()) == []


@pytest.mark.parametrize(("component", "model"), [("chunker", "counted"), ("tagger", "hmm")])
def test_counts_are_the_same_in_blocks(request, component, model):
    docs = read(component)
    whole = spacy_dsdm.train(component, docs, model=model)
    request.getfixturevalue("small_blocks")
    parts = spacy_dsdm.train(component, iter(docs), model=model)
    first, second = (spacy_dsdm.evaluate(nlp, docs, given="tags") for nlp in (whole, parts))
    assert first | {"speed": 0} == second | {"speed": 0}


def test_a_label_in_the_last_block_is_known_from_the_start(small_blocks, sample, vocab):
    marked = "[ODD Zounds] [NP the mill] [VP burned] ."
    last = gold_doc(vocab, marked)
    examples = (Example(doc.copy(), doc) for doc in [*sample, last])
    assert bracket(spacy_dsdm.train("chunker", examples)(strip(marked))) == marked


def test_earlier_blocks_are_let_go(small_blocks, sample, monkeypatch):
    golds, alive, read_gold = [], [], Trainer.read

    def watch(self, corpus):
        alive.append(sum(gold() is not None for gold in golds))
        golds.append(weakref.ref(gold := read_gold(self, corpus)))
        return gold

    monkeypatch.setattr(Trainer, "read", watch)
    spacy_dsdm.train("chunker", iter(sample), epochs=2)
    assert len(alive) > 6
    assert max(alive) <= 1


@pytest.mark.parametrize("model", ["dsdm", "counted"])
@pytest.mark.parametrize(("weights", "winner"), [([4, 0.5], "A"), ([0.5, 4], "B")])
def test_the_weightier_corpus_wins_a_dispute(vocab, model, weights, winner):
    corpora = [[gold_doc(vocab, f"[{label} Owls] hunt")] * 10 for label in "AB"]
    nlp = spacy_dsdm.train("chunker", corpora, lang="xx", model=model, weights=weights, epochs=3)
    assert bracket(nlp("Owls hunt")) == f"[{winner} Owls] hunt"


@pytest.mark.parametrize("weights", [[1], [1, 0], [1, float("nan")], [1, "2"], []])
def test_weights_that_do_not_fit_are_refused(sample, weights):
    with pytest.raises(spacy_dsdm.DsdmError, match="weight"):
        spacy_dsdm.train("chunker", [sample, sample], weights=weights)


def test_a_full_table_says_so_and_learns_what_comes_later(monkeypatch, sample, vocab):
    monkeypatch.setattr(tables, "MAX_TRAINING_BYTES", 200_000)
    marked = "[NP Zounds] [PP quoth] [NP he]"
    nlp = spacy.blank("xx")
    nlp.add_pipe("dsdm_chunker", config={"tagger": "none"})
    early, late = ([Example(d.copy(), d) for d in ds] for ds in (sample, [gold_doc(vocab, marked)]))
    nlp.initialize(lambda: early)
    with pytest.warns(UserWarning, match="The table is full"):
        for example in early:
            nlp.update([example])
    for _ in range(30):
        nlp.update(late)
    assert bracket(nlp(strip(marked))) == marked


@pytest.mark.parametrize("component", TASKS)
def test_each_epoch_is_scored_on_development_data(component):
    docs = read(component)
    nlp = spacy_dsdm.train(component, docs, epochs=3, dev=docs[:8])
    *_, last = epochs = nlp.meta["epochs"]
    assert [one["epoch"] for one in epochs] == [1, 2, 3]
    assert last["score"] == spacy_dsdm.evaluate(nlp, docs[:8])[last["measure"]] > 0.5
    unscored = spacy_dsdm.train(component, docs, epochs=3)
    assert nlp.pipeline[0][1].to_bytes() == unscored.pipeline[0][1].to_bytes()


def test_ignored_settings_and_models_are_named(sample):
    with pytest.warns(UserWarning) as warned:
        spacy_dsdm.train("chunker", sample, model="counted:window=9,sum_scores=true")
    assert sorted(str(one.message).split()[2] for one in warned) == ["sum_scores,", "window,"]
    with pytest.warns(UserWarning, match="no perceptron model, and trains its own, beam"):
        spacy_dsdm.train("parser", read("parser"), model="perceptron", epochs=1)


@pytest.mark.parametrize("component", TASKS)
def test_the_weights_can_be_left_out_of_saving_and_loading(component, tmp_path):
    pipe = spacy.blank("en").add_pipe(f"dsdm_{component}")
    pipe.to_disk(tmp_path, exclude=["model"])
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 1000
    assert len(pipe.to_bytes(exclude=["model"])) < 1000
    trained = spacy_dsdm.train(component, read(component), epochs=1).pipeline[0][1]
    labels = pipe.labels
    assert pipe.from_bytes(trained.to_bytes(), exclude=["model"]).labels == labels
    assert pipe.uses_bundled
    assert pipe.from_bytes(trained.to_bytes()).labels == trained.labels
    assert not pipe.uses_bundled
