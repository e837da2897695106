import csv
import io
import json

import pytest
from helpers import entities

import spacy_dsdm
from spacy_dsdm.cli.app import main

TEXT = "Mary Smith flew to Paris on Monday."
FOUND = [("Mary Smith", "PERSON"), ("Paris", "GPE"), ("Monday", "DATE")]


@pytest.fixture
def annotate(tmp_path):
    """Returns the file that it wrote."""

    def annotate(*options, text=TEXT):
        with pytest.raises(SystemExit) as stop:
            main(["annotate", "--text", text, "--output", str(tmp_path / "out"), *options])
        assert not stop.value.code
        return tmp_path / "out"

    return annotate


def rows(file, **options):
    return list(csv.DictReader(io.StringIO(file.read_text("utf-8-sig")), **options))


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("text", "{PERSON Mary Smith}"),
        ("view", "{PERSON Mary Smith}"),
        ("csv", "[PERSON Mary Smith]"),
        ("tsv", "[PERSON Mary Smith]"),
        ("conllu", "NER=I-PERSON"),
        ("html", "PERSON"),
    ],
)
def test_entities_are_shown_only_if_they_were_sought(annotate, format, expected):
    assert expected in annotate("--full", "--format", format).read_text("utf-8")
    assert "PERSON" not in annotate("--format", format).read_text("utf-8")


@pytest.mark.parametrize("format", ["json", "jsonl"])
def test_json_has_offsets_and_confidences(annotate, format):
    content = json.loads(annotate("--full", "--format", format).read_text("utf-8"))
    found = (content[0] if format == "json" else content)["entities"]
    assert [(one["text"], one["label"]) for one in found] == FOUND
    assert [(one["start"], one["end"]) for one in found] == [(0, 2), (4, 5), (6, 7)]
    assert all(0.5 < one["score"] <= 1 for one in found)


@pytest.mark.parametrize("format", ["conll", "spacy", "shards"])
def test_entities_are_read_back(annotate, vocab, format):
    path = annotate("--full", "--format", format)
    (doc,) = spacy_dsdm.read_corpus(next(path.rglob("*.spacy")) if path.is_dir() else path, vocab)
    assert entities(doc) == FOUND


@pytest.mark.parametrize("options", [[], ["--full"], ["--components", "ner"]])
def test_a_row_for_each_entity(annotate, options):
    found = rows(annotate("--rows", "entities", "--format", "csv", *options))
    assert [(row["text"], row["label"]) for row in found] == FOUND
    assert all(0.5 < float(row["confidence"]) <= 1 for row in found)


def test_a_text_without_entities_has_only_the_heading(annotate):
    file = annotate("--rows", "entities", "--format", "tsv", text="The owl ate a mouse.")
    (heading,) = file.read_text("utf-8").splitlines()
    assert "confidence" in heading.split("\t")
