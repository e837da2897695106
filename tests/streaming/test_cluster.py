import os
import signal
import socket
import sys

import pytest
import spacy
from commands import annotate, write_posts
from helpers import SAMPLE

import spacy_dsdm
from spacy_dsdm.api.train import fit, untrained
from spacy_dsdm.cli.app import main
from spacy_dsdm.streaming import cluster, cluster_training, fingerprint, progress, shards

distributed = pytest.importorskip("distributed", reason='needs the "distributed" extra')


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard, the scheduler serves its health over HTTP.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as local:
        yield local


@pytest.fixture
def command(local, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(shards, "SHARD_ITEMS", 5)
    write_posts(tmp_path / "posts.jsonl", 150)
    return f"posts.jsonl --scheduler {local.scheduler_address}"


def at_fourth_shard(monkeypatch, action):
    count, seen = progress.Tally._count, []

    def count_and_act(tally, shard, meter):
        seen.append(shard)
        if len(seen) == 4:
            action()
        count(tally, shard, meter)

    monkeypatch.setattr(progress.Tally, "_count", count_and_act)


def interrupt():
    raise KeyboardInterrupt


def assert_as_one_process(tmp_path, ending, options=""):
    assert annotate(f"posts.jsonl -o one.{ending} {options}") == 3
    assert (tmp_path / f"out.{ending}").read_bytes() == (tmp_path / f"one.{ending}").read_bytes()
    assert not list(tmp_path.glob(".*"))


def test_output_survives_a_killed_worker(local, command, tmp_path, monkeypatch):
    victim = local.workers[0].pid
    at_fourth_shard(monkeypatch, lambda: os.kill(victim, getattr(signal, "SIGKILL", 9)))
    assert annotate(f"{command} -o out.jsonl") == 3
    assert local.workers[0].pid != victim
    assert_as_one_process(tmp_path, "jsonl")


def test_standard_output_and_a_saved_pipeline(command, sample, capsys):
    spacy_dsdm.train("tagger", sample, epochs=1).to_disk("model")
    annotate("posts.jsonl --pipeline model")
    expected = capsys.readouterr().out
    assert annotate(f"{command} --pipeline model") == 3
    assert capsys.readouterr().out == expected


def test_an_interrupted_run_resumes(command, tmp_path, monkeypatch, capsys):
    at_fourth_shard(monkeypatch, interrupt)
    assert annotate(f"{command} -o out.spacy") not in (0, 3)
    assert not (tmp_path / "out.spacy").exists()
    *_, last = sorted((tmp_path / ".out.spacy.shards").glob("*.shard"))
    last.write_bytes(last.read_bytes()[:-9])
    submit, submitted = distributed.Client.submit, []

    def record(client, task, **options):
        submitted.append(task)
        return submit(client, task, **options)

    monkeypatch.setattr(distributed.Client, "submit", record)
    capsys.readouterr()
    assert annotate(f"{command} -o out.spacy") == 3
    assert len(submitted) == 30 - 3
    assert "posts.jsonl, line 4" in capsys.readouterr().err
    assert_as_one_process(tmp_path, "spacy")


@pytest.mark.parametrize(
    ("word", "options", "n_reused"),
    [("tenant12 ", "", 3), ("owner12 ", "--threshold 1e9", 0), ("owner12 ", "--format conll", 0)],
)
def test_resuming_notices_changes(command, tmp_path, monkeypatch, capsys, word, options, n_reused):
    at_fourth_shard(monkeypatch, interrupt)
    annotate(f"{command} -o out.txt")
    posts = tmp_path / "posts.jsonl"
    posts.write_text(posts.read_text().replace("owner12 ", word))
    annotate(f"{command} -o out.txt {options}")
    assert f"Reused {n_reused} shards" in capsys.readouterr().err
    assert_as_one_process(tmp_path, "txt", options)


def test_a_worker_must_have_the_same_release(command, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(fingerprint, "__version__", "0.0.0")
    assert annotate(f"{command} -o out.txt") == 1
    assert "A worker has another pipeline" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["posts.jsonl"]


def test_retraining_changes_the_fingerprint(sample, tmp_path):
    prints = set()
    for seed in (0, 0, 1):
        spacy_dsdm.train("tagger", sample, epochs=1, seed=seed).to_disk(tmp_path)
        prints.add(fingerprint.fingerprint(spacy.load(tmp_path)))
    assert len(prints) == 2


def test_no_scheduler_and_no_extra(monkeypatch, capsys):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        command = f"--text Rain --scheduler 127.0.0.1:{silent.getsockname()[1]}"
        assert annotate(command) == 1
        assert "No Dask scheduler answers" in capsys.readouterr().err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert annotate(command) == 1
        assert '"distributed" extra' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("release", "message"), [("2025.1.0", "2025.1.0 is too old"), ("2099.1", "fails to load")]
)
def test_an_unusable_release_is_not_called_missing(monkeypatch, capsys, release, message):
    monkeypatch.delattr(distributed.client, "ClosedClientError")
    monkeypatch.setattr(cluster.metadata, "version", lambda _: release)
    assert annotate("--text Rain --components tagger --scheduler=") == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("component", "model"),
    [
        ("chunker", "counted"),
        ("chunker", "revised:drop_punctuation=true,lower_case=true,min_count=2"),
        ("chunker", "hmm2"),
        ("tagger", "csdm"),
    ],
)
def test_merged_counts_give_the_same_weights(local, vocab, monkeypatch, component, model):
    monkeypatch.setattr(cluster_training, "SHARD_WORDS", 60)
    docs = spacy_dsdm.read_corpus(SAMPLE / "train.conll", vocab)
    for token in (token for doc in docs for token in doc):
        token.pos_, token.lemma_ = "NOUN" if "NN" in token.tag_ else "X", token.lower_.rstrip("s")
    with cluster.cluster(local.scheduler_address, print) as workers:
        loop = cluster_training.ClusterLoop(10, seed=3, workers=workers)
        spread = untrained(component, "en", model, None)
        fit(spread, [docs], loop)
    single = spacy_dsdm.train(component, docs, model=model, seed=3)
    assert spread.to_bytes() == single.to_bytes()


def test_the_train_command(local, tmp_path):
    for name, options in {"one": [], "many": ["--scheduler", local.scheduler_address]}.items():
        paths = str(SAMPLE / "dev.conll"), str(tmp_path / name)
        with pytest.raises(SystemExit, match="0"):
            main(["train", "chunker", *paths, "--model", "hmm", *options])
    one, many = (path.read_bytes() for path in tmp_path.glob("*/dsdm_chunker/weights.dsdm"))
    assert one == many


def test_a_fitted_model_is_refused():
    with pytest.raises(spacy_dsdm.DsdmError, match="Only counted models"):
        cluster_training.require_counted("dsdm")
