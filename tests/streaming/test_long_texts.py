"""A long text is annotated in parts, and written as one text."""

import json
from pathlib import Path

import pytest
import spacy
from commands import annotate
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import DocBin

from spacy_dsdm.formats.texts import docs
from spacy_dsdm.formats.texts.cutting import cut_text
from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.formats.writers.formats import make_writer
from spacy_dsdm.streaming import progress
from spacy_dsdm.streaming.annotator import Annotator
from spacy_dsdm.streaming.shards import shard_texts

TEXT = " ".join(f'Mr. Lee sold {i} "café" boats. The crew stayed.' for i in range(20))
# Senses draw on the whole Doc, so may differ.
SYNTAX = "--components tagger,parser,chunker,srl"


@pytest.fixture(autouse=True)
def posts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = ["Rain.", TEXT, TEXT, "Sun."]
    Path("posts.json").write_text(json.dumps([{"id": i, "text": t} for i, t in enumerate(texts)]))


@pytest.fixture
def shorten(monkeypatch):
    def shorten():
        monkeypatch.setattr(docs, "MAX_DOC_LENGTH", 300)
        monkeypatch.setattr(docs, "PART_LENGTH", 150)

    return shorten


@given(st.lists(st.text("ab. \nA。", max_size=30)), st.integers(1, 20))
def test_cutting_loses_nothing(pieces, length):
    parts = list(cut_text(pieces, length))
    assert "".join(parts) == "".join(pieces)
    assert all(0 < len(part) <= length for part in parts)


def test_a_cut_falls_between_sentences():
    assert all(part.rstrip().endswith(("boats.", "stayed.")) for part in cut_text([TEXT], 100))


@pytest.mark.parametrize(
    "output", ["jsonl", "json", "text --ids", "view", "conll", "html", "csv", "jsonl --rows frames"]
)
def test_the_output_is_as_if_it_were_whole(shorten, output):
    assert annotate(f"posts.json {SYNTAX} -o whole --format {output}") == 0
    shorten()
    assert annotate(f"posts.json {SYNTAX} -o cut --format {output}") == 0
    assert Path("cut").read_bytes() == Path("whole").read_bytes()


def test_sentence_ids_stay_distinct(shorten):
    shorten()
    annotate("posts.json -o out.conllu")
    lines = Path("out.conllu").read_text("utf-8").splitlines()
    assert len({line for line in lines if line.startswith("# sent_id")}) == 82
    assert sum(line.startswith("# newdoc") for line in lines) == 4


def test_a_docbin_has_the_parts_and_their_places(shorten, vocab):
    shorten()
    annotate("posts.json -o out.spacy")
    parts = [d for d in DocBin().from_disk("out.spacy").get_docs(vocab) if d.user_data["id"] == 1]
    assert "".join(doc.text for doc in parts) == TEXT
    assert all(TEXT[doc.user_data["start_char"] :].startswith(doc.text) for doc in parts)


def test_progress_shows_within_one_text(shorten, monkeypatch, capsys):
    shorten()
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    Path("line.txt").write_text(TEXT, "utf-8")
    annotate("line.txt -o out.txt")
    assert capsys.readouterr().err.count("tokens [") > 5


def test_a_part_that_breaks_the_pipeline_keeps_its_place(shorten):
    @spacy.Language.component("fears_twelve")
    def fears_twelve(doc):
        assert "12" not in doc.text
        return doc

    shorten()
    nlp, writer = spacy.blank("en"), make_writer("jsonl")
    nlp.add_pipe("fears_twelve")
    done = list(map(Annotator(nlp, writer), shard_texts([Record("a", 1, TEXT)])))
    (fault,) = (fault for shard in done for fault in shard.faults)
    assert fault.startswith("a, from character")
    assert json.loads(b"".join(writer.join(done)))["text"] == TEXT
