import csv
import json
from pathlib import Path

import pytest
import spacy
from commands import annotate
from reading import records
from spacy.tokens import DocBin

from spacy_dsdm.errors import CorpusWarning
from spacy_dsdm.formats.texts import docs
from spacy_dsdm.formats.texts.records import Page, Record

POSTS = "id,Text,label,day\na,We left.,good,5 March 2024\nb,We stayed.,bad,\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("posts.csv").write_text(POSTS)


def test_a_table_gives_its_other_columns_and_its_date():
    first, second = records("a.csv", POSTS, date_field="Day")
    assert first.fields == {"label": "good", "day": "5 March 2024"}
    assert (first.date, second.date) == ("2024-03-05", None)


def test_an_object_gives_its_other_keys():
    line = '{"id": 1, "post": {"body": "Hi.", "at": 1709632800}, "tags": ["a"]}'
    (record,) = records("a.jsonl", line, text_field="post.body", date_field="post.at")
    assert record.fields == {"post": {"at": 1709632800}, "tags": ["a"]}
    assert record.date == "2024-03-05"


def test_a_bad_date_makes_a_bad_record():
    (fault,) = records("a.csv", "text,day\nHi.,01/02/2024\n", date_field="day")
    assert fault.message.startswith("a.csv, line 2: '01/02/2024' may begin with the day or")


def test_a_field_that_no_record_has_is_reported():
    with pytest.warns(CorpusWarning, match="No record has the field 'dya'.*'label', 'day'"):
        records("a.csv", POSTS, date_field="dya")


def test_each_part_knows_its_pages(monkeypatch):
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", 50)
    monkeypatch.setattr(docs, "PART_LENGTH", 50)
    pages = (Page(0, 1), Page(30, 2), Page(45, 4), Page(130, 5))
    whole = Record("a", "a", "We left. " * 20, pages=pages)
    parts = list(docs.split_record(whole))
    assert len(parts) > 3
    found = [part.page_at(i) for part in parts for i in range(len(part.text))]
    assert found == [1] * 30 + [2] * 15 + [4] * 85 + [5] * 50


def test_kept_fields_follow_the_rows_own_columns():
    assert not annotate("posts.csv --components chunker --rows chunks --keep label,day -o a.csv")
    row = next(csv.DictReader(Path("a.csv").read_text("utf-8-sig").splitlines()))
    assert list(row)[-3:] == ["end_char", "fields.label", "day"]
    assert (row["label"], row["fields.label"], row["day"]) == ("NP", "good", "5 March 2024")


@pytest.mark.parametrize("doc_length", [1000, 5])
def test_json_has_the_date_and_the_kept_fields(monkeypatch, doc_length):
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", doc_length)
    monkeypatch.setattr(docs, "PART_LENGTH", doc_length)
    Path("a.jsonl").write_text(
        '{"text": "We left.", "day": 2024, "x": [NaN, {"start": 1}], "y": 1}'
    )
    assert not annotate("a.jsonl --components chunker --keep x --date-field day -o out.json")
    (found,) = json.loads(Path("out.json").read_text())
    assert (found["date"], found["fields"]) == ("2024", {"x": [None, {"start": 1}]})


def test_a_doc_has_the_date():
    assert not annotate("posts.csv --components chunker --date-field day -o a.spacy")
    found = DocBin().from_disk("a.spacy").get_docs(spacy.blank("en").vocab)
    assert [doc.user_data for doc in found] == [{"id": "a", "date": "2024-03-05"}, {"id": "b"}]
    doc = docs.make_doc(spacy.blank("en"), Record("a", "a", "Hi.", date="2024"))
    assert doc.user_data["date"] == "2024"


def test_a_format_without_a_place_for_fields_is_refused(capsys):
    assert annotate("posts.csv --keep label --format conll") == 1
    assert "no place for fields" in capsys.readouterr().err
