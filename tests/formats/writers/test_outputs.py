import bz2
import csv
import gzip
import json
import lzma
import re
from pathlib import Path

import pytest
import spacy
from commands import annotate
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin
from spacy.training import Corpus

import spacy_dsdm
from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.formats.writers.formats import FORMATS, make_writer
from spacy_dsdm.formats.writers.writer import EncodedShard
from spacy_dsdm.streaming import shards

POSTS = {"p1": "The tide turned.  We sailed\nat noon.", 2: "Zoë's owls don't hunt."}
PRINTED = [format for format in FORMATS if not make_writer(format).is_binary]


def write_posts(posts):
    lines = (json.dumps({"id": id, "text": text}) + "\n" for id, text in posts.items())
    Path("posts.jsonl").write_text("".join(lines))


@pytest.fixture(autouse=True)
def posts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_posts(POSTS)


def written(name, options=""):
    assert annotate(f"posts.jsonl -o {name} {options}") == 0
    return Path(name).read_bytes()


def table(name, options=""):
    return list(csv.DictReader(written(name, options).decode("utf-8-sig").splitlines()))


def test_json_is_one_array_of_what_json_lines_has():
    lines = list(map(json.loads, written("out.jsonl").splitlines()))
    assert {line["id"]: line["text"] for line in lines} == POSTS
    assert json.loads(written("out.JSON")) == lines
    write_posts({})
    assert json.loads(written("out.json")) == []


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("BZ2", bz2), ("xz", lzma)])
def test_the_name_asks_for_compression(ending, module):
    assert module.decompress(written(f"out.jsonl.{ending}")) == written("out.jsonl")


def test_an_endings_case_does_not_matter():
    assert re.findall(rb"<h2>(.*)</h2>", written("out.HTML")) == [b"p1", b"2"]


def test_a_name_that_promises_another_format_is_refused(capsys):
    assert annotate("posts.jsonl -o out.xlsx") == 1
    assert "spreadsheets open .csv" in capsys.readouterr().err
    assert written("out.xml", "--format text") == written("out.txt")


def test_a_dash_is_standard_output(capsysbinary):
    assert annotate("posts.jsonl -o - --format jsonl") == 0
    assert capsysbinary.readouterr().out == written("out.jsonl")
    assert annotate("posts.jsonl -o - --format spacy") == 0
    assert len(DocBin().from_bytes(capsysbinary.readouterr().out)) == 2
    assert not Path("-").exists()


def test_conllu_is_read_by_the_conllu_package_and_by_us(vocab):
    conllu = pytest.importorskip("conllu")
    content = written("out.conllu").decode()
    assert {line.count("\t") for line in content.splitlines() if line[:1].isdigit()} == {9}
    first, second, third = conllu.parse(content)
    assert first.metadata == {"newdoc id": "p1", "sent_id": "p1-1", "text": "The tide turned."}
    assert (second.metadata["text"], third.metadata["newdoc id"]) == ("We sailed at noon.", "2")
    root = first.to_tree().token
    assert (root["lemma"], root["upos"], root["deprel"]) == ("turn", "VERB", "root")
    assert root["misc"]["Roleset"].startswith("turn.")
    assert re.fullmatch(r"ARG\d:1-2", root["misc"]["Args"])
    assert [token["misc"]["Chunk"] for token in first] == ["B-NP", "I-NP", "B-VP", "O"]
    assert spacy_dsdm.read_corpus("out.conllu", vocab)[1].text.strip() == POSTS[2]


def test_conllu_has_features_and_one_root_among_the_words(vocab):
    doc = Doc(
        vocab,
        words=["\n", "two", "hot  dogs", "\t", "sank"],
        heads=[0, 3, 0, 2, 0],
        deps=["ROOT", "nummod", "nsubj", "dep", "conj"],
        morphs=["", "NumType=Card|Number=Plur", "", "", ""],
    )
    lines = make_writer("conllu").render(doc, Record("", "a b", "")).splitlines()
    assert lines[1] == "# sent_id = a%20b-1"
    assert [(f[1], *f[5:8]) for f in (line.split("\t") for line in lines[3:6])] == [
        ("two", "Number=Plur|NumType=Card", "2", "nummod"),
        ("hot dogs", "_", "0", "root"),
        ("sank", "_", "2", "dep"),
    ]


def test_csv_has_a_row_for_each_sentence_and_loses_no_id():
    write_posts(POSTS | {"empty": ""})
    rows = table("out.csv")
    assert [row["id"] for row in rows] == ["p1", "p1", "2", "empty"]
    assert rows[1]["sentence"] == "We sailed at noon."
    assert rows[1]["chunks"] == "[NP We] [VP sailed] [PP at] [NP noon]"
    assert POSTS["p1"][int(rows[1]["start_char"]) : int(rows[1]["end_char"])].startswith("We")


@pytest.mark.parametrize("rows", ["", "--rows chunks", "--rows frames"])
def test_no_cell_is_a_formula(rows):
    write_posts({f"{mark}id": f"{mark}SUM(A1) sold the boat." for mark in [*"=+-@＝", " ="]})
    cells = [cell for row in table("out.csv", rows) for cell in row.values()]
    assert {"'=id", "'@SUM(A1) sold the boat."} <= set(cells)
    assert [cell for cell in cells if cell.strip().startswith(tuple("=+-@＝"))] == []


@pytest.mark.parametrize("format", PRINTED)
def test_no_control_character_is_printed(format, capsys):
    write_posts({"a\x1b[2J\n\x9b": "The \x1b[31mred\x07 boat\x7f \x9b2J sank.\r\nIt\x00 did."})
    assert annotate(f"posts.jsonl --format {format} --ids") == 0
    printed = capsys.readouterr().out
    assert "sank" in printed
    assert re.findall("[\x00-\x08\x0b-\x1f\x7f-\x9f]", printed) == []


@pytest.mark.parametrize("format", PRINTED)
def test_every_format_can_show_ids(format, capsys):
    annotate(f"posts.jsonl --format {format} {'--ids' if format in ('text', 'conll') else ''}")
    assert "p1" in capsys.readouterr().out


def test_columns_with_ids_are_still_a_corpus(vocab):
    written("out.conll", "--ids")
    docs = spacy_dsdm.read_corpus("out.conll", vocab)
    assert [len(sentence) for doc in docs for sentence in doc.sents] == [4, 5, 7]


def test_a_docbin_keeps_ids(vocab):
    write_posts(POSTS | {10**30: "Rain.", "\udce9": "Sun."})
    docs = DocBin().from_bytes(written("out.spacy")).get_docs(vocab)
    assert [doc.user_data["id"] for doc in docs] == ["p1", 2, str(10**30), "\\udce9"]


def test_a_folder_of_shards_is_a_corpus_for_spacy(monkeypatch):
    write_posts({i: f"We sold {i} boats." for i in range(25)})
    for n_items in (2, 10):
        monkeypatch.setattr(shards, "SHARD_ITEMS", n_items)
        assert annotate("posts.jsonl -o out/") == 0
    assert len(list(Path("out").iterdir())) == 3
    docs = [example.reference for example in Corpus("out")(spacy.blank("en"))]
    assert [doc.user_data["id"] for doc in docs] == list(range(25))
    assert all(doc.spans["chunks"] for doc in docs)


def test_shards_replace_no_other_file(capsys):
    Path("out").mkdir()
    Path("out/train.spacy").write_text("mine")
    assert annotate("posts.jsonl -o out --format spacy") == 1
    assert "holds other files, such as train.spacy" in capsys.readouterr().err
    assert Path("out/train.spacy").read_text() == "mine"


@given(st.lists(st.lists(st.tuples(st.text(), st.text('ab \n\u2028"\\\x85é')), max_size=3)))
def test_any_shards_join_into_one_json_value(vocab, batches):
    writer = make_writer("json")
    encoded = [
        writer.encode(
            [Doc(vocab, words=[text][: len(text)], spaces=[False][: len(text)]) for _, text in one],
            [Record("", *record) for record in one],
        )
        for one in batches
    ]
    found = json.loads(b"".join(writer.join(EncodedShard(content, 0) for content in encoded)))
    assert [(one["id"], one["text"]) for one in found] == [r for one in batches for r in one]
