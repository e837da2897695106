import json
from pathlib import Path

import pytest
from commands import annotate
from spacy.tokens import Doc, Span

from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.formats.writers.rows import CONTEXT, ROW_FORMATS

TEXT = "Rain fell.\n\nZoë didn't give the crew\na map yesterday."


@pytest.fixture(autouse=True)
def note(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("note.txt").write_text(TEXT, "utf-8")


def rows(kind):
    assert annotate(f"note.txt --rows {kind} -o out.jsonl") == 0
    return list(map(json.loads, Path("out.jsonl").read_text("utf-8").splitlines()))


def test_a_row_for_each_event():
    row = rows("frames")[-1]
    assert "give-13.1-1" in row.pop("verbnet").split(" | ")
    assert 0.5 < row.pop("confidence") <= 1
    assert TEXT[row.pop("start_char") : row.pop("end_char")] == "give"
    assert {column: cell for column, cell in row.items() if cell is not None} == {
        "id": "note.txt",
        "sentence": "Zoë didn't give the crew a map yesterday.",
        "predicate": "give",
        "roleset": "give.01",
        "definition": "transfer",
        "ARG0": "Zoë",
        "ARG1": "a map",
        "ARG2": "the crew",
        "when": "yesterday",
        "negation": "n't",
    }


def test_rows_for_chunks_and_senses():
    assert [(row["label"], row["text"]) for row in rows("chunks")[:2]] == [
        ("NP", "Rain"),
        ("VP", "fell"),
    ]
    (row,) = (row for row in rows("senses") if row["text"] == "map")
    assert (row["synset"], row["supersense"]) == ("map.n.01", "noun.artifact")
    assert "earth's surface" in row["definition"]


@pytest.mark.parametrize("kind", ROW_FORMATS)
def test_pandas_reads_the_same_table_from_each_format(kind):
    pandas = pytest.importorskip("pandas")
    expected = rows(kind)
    readers = {"csv": pandas.read_csv, "tsv": pandas.read_table, "json": pandas.read_json}
    for ending, read in readers.items():
        name = f"out.{ending}"
        annotate(f"note.txt --rows {kind} -o {name}")
        frame = read(name).round(4).astype(object)
        assert frame.where(frame.notna(), None).to_dict("records") == expected
    assert Path("out.csv").read_bytes().startswith("\ufeffid,sentence,".encode())


def test_a_table_without_rows_has_its_header(capsys):
    assert annotate("--text ... --rows frames") == 0
    assert capsys.readouterr().out == ",".join(ROW_FORMATS["frames"].columns) + "\n"


def test_no_argument_is_lost(vocab):
    doc = Doc(vocab, words=list("abcdefgh"))
    labels = "V ARG1 ARGM-TMP C-ARG1 ARGM-TMP ARGM-PRP ARGM-DIR R-ARG0".split()
    doc.spans["roles"] = [Span(doc, i, i + 1, label) for i, label in enumerate(labels)]
    (row,) = ROW_FORMATS["frames"].rows(doc, Record("", 1, ""))
    assert (row["ARG1"], row["when"], row["why"]) == ("b … d", "c | e", "f")
    assert row["other"] == "ARGM-DIR: g | R-ARG0: h"
    assert (row["definition"], row["confidence"]) == (None, None)


def test_rows_do_not_repeat_an_endless_sentence(vocab):
    doc = Doc(vocab, words=["a"] * 1000)
    doc.spans["chunks"] = [Span(doc, 500, 501, "NP")]
    (row,) = ROW_FORMATS["chunks"].rows(doc, Record("", 1, ""))
    assert row["sentence"].split() == ["…", *["a"] * (2 * CONTEXT + 1), "…"]
