"""What `annotate` does to the files around it, and how it chooses its pipeline."""

import io
import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from functools import partial
from pathlib import Path

import pytest
from commands import annotate, write_posts

import spacy_dsdm
from spacy_dsdm.cli.app import app, main
from spacy_dsdm.cli.options import load_pipeline
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.formats.texts.sources import read_texts
from spacy_dsdm.formats.writers.formats import make_writer
from spacy_dsdm.streaming import annotator, shards
from spacy_dsdm.streaming.progress import Tally
from spacy_dsdm.streaming.running import run

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and signals")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/deep").mkdir(parents=True)
    for name in ("in/a.txt", "in/deep/b.txt"):
        Path(name).write_text("Owls hunt.")


@posix
@pytest.mark.parametrize(
    "command",
    [
        "annotate in -o in/a.txt",
        "annotate . -o in/deep/../deep/b.txt",
        "annotate in -o soft.txt",
        "annotate in -o hard.txt",
        "annotate texts.zip/a.txt -o texts.zip --format text",
        "annotate -o in/a.txt",
        "convert in in/a.txt",
        "evaluate bundled in -o in/a.txt",
    ],
)
def test_an_input_is_never_overwritten(command, capsys, monkeypatch):
    Path("soft.txt").symlink_to("in/a.txt")
    os.link("in/a.txt", "hard.txt")
    with zipfile.ZipFile("texts.zip", "w") as archive:
        archive.write("in/a.txt", "a.txt")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    with Path("in/a.txt").open() as stdin, pytest.raises(SystemExit, match="1"):
        monkeypatch.setattr(sys, "stdin", stdin)
        main(command.split())
    assert "is also the input" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_an_input_is_never_appended_to(monkeypatch):
    with Path("in/a.txt").open("a") as stdout, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        assert annotate("in") == 1
    assert Path("in/a.txt").read_text() == "Owls hunt."


def test_a_new_output_may_lie_among_the_inputs(monkeypatch):
    with Path("in/z.txt").open("w") as stdout, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        assert annotate("in") == 0
    assert Path("in/z.txt").read_text().count("Owls") == 2
    Path("in/z.txt").unlink()
    assert annotate("in -o in/out.txt") == 0
    assert Path("in/out.txt").read_text().count("Owls") == 2


def test_no_file_is_skipped_in_silence(capsys):
    for name in ("notice.txt", "changelog.txt", "README", ".hidden.txt"):
        Path("in", name).write_text("Owls hunt.")
    assert annotate("in") == 0
    printed = capsys.readouterr()
    assert printed.out.count("Owls") == 5
    assert "in: left out hidden files and links: .hidden.txt" in printed.err


def test_json_lines_on_standard_input(monkeypatch, capsys):
    lines = b'{"id": "p1", "text": "Rain."}\n{"id": "p2", "text": "Sun."}\n'
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lines)))
    assert annotate("--format json") == 0
    assert [record["id"] for record in json.loads(capsys.readouterr().out)] == ["p1", "p2"]


def test_a_typed_text_is_prose_whatever_it_looks_like(capsys):
    assert annotate('--text {"text":"Rain"} --format jsonl') == 0
    assert json.loads(capsys.readouterr().out)["text"] == '{"text":"Rain"}'


@posix
def test_messages_hold_no_control_character(capsys):
    assert annotate("in/\x1b[2J.txt") == 1
    assert "in/\ufffd[2J.txt: no such file" in capsys.readouterr().err


@posix
@pytest.mark.parametrize(("stop", "n_process"), [("SIGTERM", "1"), ("SIGHUP", "2")])
def test_a_stopped_run_leaves_nothing(stop, n_process):
    Path("in/out.jsonl").write_text("old")
    before = set(Path().rglob("*"))
    command = [sys.executable, "-m", "spacy_dsdm", "annotate", "--components", "tagger"]
    command += ["--split", "line", "-o", "in/out.jsonl", "--n-process", n_process]
    # Under nohup the command would inherit a deaf ear to SIGHUP, and rightly keep it.
    listen = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)
    with subprocess.Popen(command, stdin=subprocess.PIPE, preexec_fn=listen) as process:
        process.stdin.write(b"Owls hunt.\n" * 3000)
        process.stdin.flush()
        while not list(Path("in").glob(".*/*")) and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(getattr(signal, stop))
        assert process.wait(60) == 128 + getattr(signal, stop)
    assert set(Path().rglob("*")) == before
    assert Path("in/out.jsonl").read_text() == "old"


def test_components_can_be_chosen(capsys):
    assert annotate("in/a.txt --components tagger,dsdm_chunker --format jsonl") == 0
    record = json.loads(capsys.readouterr().out)
    assert record["chunks"]
    assert (record["frames"], record["senses"], record["tokens"][0]["dep"]) == ([], [], "")


@pytest.mark.parametrize("pipeline", ["bundled", "saved"])
def test_the_scheme_can_be_chosen(pipeline):
    spacy_dsdm.load(exclude=["chunker", "wsd", "srl"]).to_disk("saved")
    Path("a.txt").write_text("She sold the boat.")
    assert annotate(f"a.txt --pipeline {pipeline} --scheme spacy -o out.json") == 0
    assert json.loads(Path("out.json").read_text())[0]["tokens"][3]["dep"] == "dobj"


def test_a_chosen_component_keeps_the_encoder_that_it_shares(sm):
    nlp = load_pipeline(f"en_{sm.meta['name']}", components="tagger")
    assert nlp.pipe_names == ["tok2vec", "tagger"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--components tagger,speller", "'speller'. Choose from tagger, parser, chunker, wsd, srl"),
        ("--scheme penn", "Unknown scheme 'penn'. Choose from ud"),
        ("--rows verbs", "'verbs'. Choose from frames, chunks, senses"),
        ("--rows frames -o out.conllu", "has no rows. With --rows, write jsonl, json, csv, tsv"),
        ("--rows frames --components chunker -o out.csv", "need the srl component"),
        ("--format shards", "name their folder"),
        ("-o in", "in: is a folder"),
    ],
)
def test_mistakes_list_the_right_choices(options, message, capsys):
    assert annotate(f"--text Rain {options}") == 1
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.parametrize("command", ["", *(c.callback.__name__ for c in app.registered_commands)])
def test_every_command_has_short_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.replace("_", "-").split(), "-h"])
    assert "-h, --help" in capsys.readouterr().out


def test_a_kept_store_spares_a_later_run_its_work(tmp_path, monkeypatch, vocab):
    def label():
        job = annotator.Job(partial(load_pipeline, None), make_writer("shards"))
        items, tally = read_texts([Path("posts.jsonl")], Reading()), Tally(False, False)
        run(job, items, tally, Path("out"), report=print, store=Path("store"))
        return [doc.text for doc in spacy_dsdm.read_corpus("out", vocab)]

    monkeypatch.setattr(shards, "SHARD_ITEMS", 5)
    texts = write_posts(tmp_path / "posts.jsonl", 15)
    assert label() == texts
    monkeypatch.delattr(annotator.Annotator, "_annotate")
    write_posts(tmp_path / "posts.jsonl", 10)
    assert label() == texts[:9]
    assert len(list(Path("store").iterdir())) == 2
