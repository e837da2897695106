import json
import sys
import tarfile

import pytest
import spacy

from spacy_dsdm import read_corpus
from spacy_dsdm.cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and returns its exit code and messages."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        with pytest.raises(SystemExit) as stop:
            main(command.split())
        return stop.value.code, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("lang", "module", "package"),
    [
        ("ja", "sudachipy", "sudachipy"),
        ("ko", "natto", "natto-py"),
        ("th", "pythainlp", "pythainlp"),
        ("vi", "pyvi", "pyvi"),
    ],
)
def test_a_missing_tokenizer_is_named(run, tmp_path, monkeypatch, lang, module, package):
    monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / "a.conll").write_text("Mira B-PER\nleft O\n")
    code, message = run(f"convert a.conll out.spacy --lang {lang}")
    assert (code, message.count("\n")) == (1, 1)
    assert f"pip install {package}" in message


@pytest.mark.parametrize("inside", ["", "/set", "/set/rows.jsonl"])
def test_a_tar_archive(run, tmp_path, vocab, inside):
    (tmp_path / "set").mkdir()
    (tmp_path / "set/rows.jsonl").write_text('{"tokens": ["Mira", "left"], "tags": [1, 0]}')
    (tmp_path / "set/labels.json").write_text('["O", "B-PER"]')
    with tarfile.open("c.tar.gz", "w:gz") as archive:
        archive.add("set")
    assert run(f"convert c.tar.gz{inside} out.spacy")[0] == 0
    (doc,) = read_corpus("out.spacy", vocab)
    assert [(span.text, span.label_) for span in doc.spans["chunks"]] == [("Mira", "PER")]


def test_a_long_cell(run, tmp_path, vocab):
    text = "A port. " + "x" * 140_000
    (tmp_path / "a.csv").write_text(f"text,target,sense\n{text},port,wine\n")
    assert run("convert a.csv out.spacy")[0] == 0
    assert read_corpus("out.spacy", vocab)[0].text == text


def test_an_export_on_one_long_line(run, tmp_path):
    record = {"text": "Mira left.", "label": [[0, 4, "PER"]], "note": "x" * 600_000}
    (tmp_path / "a.json").write_text(json.dumps([record] * 2))
    assert run("convert a.json out.spacy") == (0, "Wrote 2 Docs, 6 tokens, 2 chunks to out.spacy\n")


def test_the_outer_entities_are_learned(run, tmp_path):
    (tmp_path / "a.tsv").write_text("1\tWerft\tB-ORG\tO\n2\tKiel\tI-ORG\tB-LOC\n3\truft\tO\tO\n")
    assert run("train chunker a.tsv de --lang de --ents")[0] == 0
    assert [entity.label_ for entity in spacy.load("de")("Werft Kiel ruft").ents] == ["ORG"]


def test_raw_text_has_its_multiword_tokens_as_written(run, tmp_path):
    rows = ["1 Vengo _ VERB V", "2-3 del _ _ _", "2 de _ ADP P", "3 el _ DET D", "4 mar _ NOUN N"]
    (tmp_path / "a.conllu").write_text("".join(f"{row} _ _ _ _ _\n" for row in rows))
    assert run("train tagger a.conllu es --lang es")[0] == 0
    scores = {}
    for given in ("words", "text"):
        assert run(f"evaluate es a.conllu --given {given} -o scores.json")[0] == 0
        scores[given] = json.loads((tmp_path / "scores.json").read_text())
    assert scores["words"]["tag_acc"] == 1
    # Of three tokens and four words, two are the same.
    assert (scores["text"]["token_p"], scores["text"]["token_r"]) == (2 / 3, 2 / 4)
    assert scores["text"]["tag_acc"] < 0.7
