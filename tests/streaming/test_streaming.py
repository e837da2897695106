import json
import multiprocessing
import os
import subprocess
import sys
import threading
from functools import partial
from pathlib import PurePosixPath, PureWindowsPath

import pytest
import spacy
from commands import annotate, write_posts
from spacy.tokens import DocBin

import spacy_dsdm
from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.formats.writers.formats import FORMATS, make_writer
from spacy_dsdm.streaming import annotator, progress, shards, workers
from spacy_dsdm.streaming.fingerprint import in_order
from spacy_dsdm.streaming.workers import TASKS_PER_WORKER, Workers, processes

WITH_START_METHOD = """
import multiprocessing, sys
from spacy_dsdm.cli.app import main
from spacy_dsdm.streaming import shards
multiprocessing.set_start_method(sys.argv[1])
shards.SHARD_ITEMS = 7
main(sys.argv[2:])
"""


@pytest.fixture(autouse=True)
def posts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_posts(tmp_path / "posts.jsonl", 60)


def test_bad_records_are_reported_and_the_rest_written(tmp_path, capsys):
    (tmp_path / "binary.txt").write_bytes(b"x\n\x00\x01")
    assert annotate("binary.txt posts.jsonl -o out.jsonl") == 3
    reported = capsys.readouterr().err
    assert "Skipped binary.txt, line 2: holds binary data" in reported
    assert "Skipped posts.jsonl, line 4: not valid JSON" in reported
    written = map(json.loads, (tmp_path / "out.jsonl").read_text("utf-8").splitlines())
    assert [record["id"] for record in written] == [i for i in range(60) if i != 3]


@pytest.mark.parametrize("options", ["--strict", "--text-field body", "--encoding elvish"])
def test_a_failed_run_leaves_the_old_output(tmp_path, options):
    (tmp_path / "out.txt").write_text("old")
    assert annotate(f"posts.jsonl -o out.txt {options}") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.txt", "posts.jsonl"]
    assert (tmp_path / "out.txt").read_text() == "old"


@pytest.mark.parametrize("format", [one for one in FORMATS if one not in ("shards", "parquet")])
def test_shards_and_memory_zones_leave_no_trace(tmp_path, monkeypatch, format):
    annotate(f"posts.jsonl -o whole.{format}")
    # The first shards hold only an empty text, and only a bad record.
    monkeypatch.setattr(shards, "SHARD_ITEMS", 1)
    monkeypatch.setattr(annotator, "WARM_UP_CHARACTERS", 0)
    annotate(f"posts.jsonl -o cut.{format}")
    assert (tmp_path / f"cut.{format}").read_bytes() == (tmp_path / f"whole.{format}").read_bytes()


def test_a_docbin_holds_every_doc(tmp_path, monkeypatch, posts, vocab):
    monkeypatch.setattr(shards, "SHARD_ITEMS", 7)
    annotate("posts.jsonl -o out.spacy")
    assert [doc.text for doc in DocBin().from_disk("out.spacy").get_docs(vocab)] == posts


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes_write_what_one_does(tmp_path, capsys, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    annotate("posts.jsonl --format jsonl")
    arguments = "annotate --input-format jsonl --format jsonl --n-process 2 --quiet".split()
    with (tmp_path / "posts.jsonl").open("rb") as stdin:
        command = [sys.executable, "-c", WITH_START_METHOD, method, *arguments]
        done = subprocess.run(command, stdin=stdin, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (3, capsys.readouterr().out), done.stderr
    assert "stdin, line 4" in done.stderr


def test_a_dead_process_is_an_error():
    with pytest.raises(spacy_dsdm.DsdmError, match="was killed"), processes(2) as workers:
        list(workers.map([partial(os._exit, 1)]))


def test_tasks_are_drawn_only_as_results_are_taken():
    numbers = iter(range(1000))
    assert next(Workers(count=lambda: 2).map(partial(int, n) for n in numbers)) == 0
    assert next(numbers) == 2 * TASKS_PER_WORKER + 1


def test_the_vocabulary_stops_growing(monkeypatch):
    monkeypatch.setattr(annotator, "WARM_UP_CHARACTERS", 50)
    work = annotator.Annotator(spacy_dsdm.load(), make_writer("jsonl"))
    sizes = []
    for i in range(8):
        work([Record("", i, f"The zorble{i}s were glimping{i}.")])
        sizes.append((len(work.nlp.vocab.strings), sum(1 for _ in work.nlp.vocab)))
    assert sizes[1:] == [sizes[0]] * 7


def test_every_system_fingerprints_files_in_one_order():
    names = ["NOTICE.md", "en/a.dsdm", "en-x.dsdm"]
    for kind in (PurePosixPath, PureWindowsPath):
        assert [path.as_posix() for path in in_order(map(kind, reversed(names)))] == names


@pytest.mark.parametrize("warm_up", [0, 1000], ids=["in a memory zone", "outside"])
def test_a_text_that_breaks_the_pipeline_costs_only_itself(monkeypatch, warm_up):
    monkeypatch.setattr(annotator, "WARM_UP_CHARACTERS", warm_up)

    @spacy.Language.component("fears_owls")
    def fears_owls(doc):
        if "Owls" in doc.text:
            raise KeyError("owl")
        return doc

    nlp = spacy.blank("en")
    nlp.add_pipe("fears_owls")
    shard = [Record(f"line {i}", i, text) for i, text in enumerate(["Rain", "Owls", "Sun"])]
    done = annotator.Annotator(nlp, make_writer("jsonl"))(shard)
    assert [json.loads(line)["id"] for line in done.content.splitlines()] == [0, 2]
    assert done.faults == ["line 1: the pipeline failed: KeyError: 'owl'"]


def test_another_kind_of_pipeline(sm, monkeypatch):
    shard = [Record("", 0, "The zorbles were glimping past Quuxville.")]
    monkeypatch.setattr(annotator, "WARM_UP_CHARACTERS", 0)
    work = annotator.Annotator(sm, make_writer("jsonl"))
    assert work(shard) == work(shard)
    assert json.loads(work(shard).content)["tokens"][1]["lemma"] == "zorble"


def test_progress_goes_to_standard_error(monkeypatch, capsys):
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    annotate("posts.jsonl")
    printed = capsys.readouterr()
    assert "59 Docs" in printed.err
    assert "Docs" not in printed.out
    annotate("posts.jsonl --quiet")
    assert "Docs" not in capsys.readouterr().err


def test_a_pool_that_is_stopped_as_it_starts_leaves_no_worker(monkeypatch):
    def stop(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", stop)
    monkeypatch.setattr(threading.Thread, "join", lambda _: None)
    monkeypatch.setattr(workers, "_follow_parent", int)
    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), workers.processes(2) as pool:
        pool.submit(int)
    for child in set(multiprocessing.active_children()) - before:
        child.join(30)
        assert not child.is_alive()
