import io
import json
import sys

import pytest
import spacy
from helpers import SAMPLE, bracket, noun_chunks
from spacy.tokens import Span

import spacy_dsdm
from spacy_dsdm.cli.app import main

TEXT = "The farm's tenant arrived. We stayed."
BRACKETED = "[NP The farm] [NP 's tenant] [VP arrived] .\n[NP We] [VP stayed] .\n"
NAMES = "Anna NE B-NP B-PER\nmag VVFIN B-VP O\nTrier NE B-NP B-LOC\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder; returns its output, or its error if it must fail."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b"", fails=False):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert bool(stop.value.code) == fails, err
        return err if fails else out

    return run


def test_annotate_text_files_folders_and_standard_input(run, tmp_path):
    (tmp_path / "texts").mkdir()
    (tmp_path / "texts" / "a.txt").write_text(TEXT, "utf-16")
    (tmp_path / "texts" / "b.txt").write_text("Rain.\r\n")
    assert run("annotate", "--text", TEXT) == BRACKETED
    assert run("annotate", stdin=TEXT.encode()) == BRACKETED
    assert run("annotate", "texts/a.txt") == BRACKETED
    assert run("annotate", "texts") == BRACKETED + "\n[NP Rain] .\n"


def test_annotate_jsonl(run):
    record = json.loads(run("annotate", "--text", TEXT, "--format", "jsonl"))
    assert [chunk["text"] for chunk in record["noun_chunks"]] == ["The farm's tenant", "We"]
    assert record["tokens"][4]["lemma"] == "arrive"
    assert len(record["sentences"]) == 2
    for chunk in record["chunks"]:
        assert TEXT[chunk["start_char"] : chunk["end_char"]] == chunk["text"]
        assert 0 < chunk["score"] <= 1


@pytest.mark.parametrize("name", ["out.conll", "out.spacy"])
def test_annotations_can_be_read_back(run, vocab, name):
    run(
        "annotate",
        "--text",
        TEXT.replace(" ", "\n", 1) if name == "out.conll" else TEXT,
        "-o",
        name,
    )
    sentences = map(bracket, spacy_dsdm.read_corpus(name, vocab))
    assert " ".join(sentences).split() == BRACKETED.split()


def test_text_stays_text(run, tmp_path):
    (tmp_path / "<i>.txt").write_text("The <script>alert(1)</script> tag & \x1b[2J more.")
    page = run("annotate", "<i>.txt", "--format", "html")
    assert "<script>alert" not in page
    assert page.count("<script") == 1
    assert "<i>" not in page
    assert "&lt;" in page
    assert "\x1b" not in run("annotate", "<i>.txt")


def test_a_failure_leaves_the_old_output(run, tmp_path):
    for name, content in {"a.txt": b"Fine.", "b.txt": b"x\n\x00\x01", "out.txt": b"old"}.items():
        (tmp_path / name).write_bytes(content)
    assert "b.txt, line 2" in run(
        "annotate", "a.txt", "b.txt", "-o", "out.txt", "--strict", fails=True
    )
    assert "b.txt, line 2" in run("convert", "b.txt", "new.spacy", fails=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.txt", "b.txt", "out.txt"]
    assert (tmp_path / "out.txt").read_text() == "old"


def test_convert_train_evaluate_and_annotate(run, tmp_path):
    run("convert", SAMPLE / "train.conll", "train.spacy")
    for _ in range(2):
        run("train", "chunker", "train.spacy", "model")
    table = run("evaluate", "model", SAMPLE / "dev.conll", "--given", "tags", "-o", "scores.json")
    score = json.loads((tmp_path / "scores.json").read_text())["spans_chunks_f"]
    assert score > 0.9
    assert f"{100 * score:.2f}" in table
    assert noun_chunks(spacy.load("model")("The fox crossed a lane.")) == ["The fox", "a lane"]
    assert run("annotate", "--pipeline", "model", "--text", "She mended it.").startswith("[NP She]")


def test_train_a_tagger(run):
    run("train", "tagger", SAMPLE / "train.conll", "model")
    assert "Tags" in run("evaluate", "model", SAMPLE / "dev.conll")
    assert (
        run("annotate", "--pipeline", "model", "--text", "The tide rose")
        == "The/DT tide/NN rose/VBD\n"
    )


def test_train_on_entities(run, tmp_path):
    (tmp_path / "names.txt").write_text(NAMES)
    run("train", "chunker", "names.txt", "model", "--lang", "de", "--ents")
    assert [entity.label_ for entity in spacy.load("model")("Anna mag Trier").ents] == [
        "PER",
        "LOC",
    ]
    assert "LOC" in run("evaluate", "model", "names.txt")
    record = json.loads(
        run("annotate", "--pipeline", "model", "--text", "Anna", "--format", "jsonl")
    )
    assert record["noun_chunks"] == []


def test_compare_writes_a_table_json_and_a_plot(run, tmp_path):
    arguments = "--model cim --model hmm:symbol=word --repeats 3 --labels NP -o c.json --plot c.svg"
    table = run("compare", "chunker", SAMPLE / "train.conll", *arguments.split())
    result = json.loads((tmp_path / "c.json").read_text())
    assert f"{100 * result['models']['cim']['span_f']['mean']:.2f} ±" in table
    assert f"{result['tests'][0]['p_value']:.4f}" in table
    assert "hmm:symbol=word" in (tmp_path / "c.svg").read_text()


def test_a_papers_model_on_noun_phrases_with_its_curve(run, tmp_path):
    options = ["--model", "hmm2:smoothing=unknown", "--labels", "NP", "--tune-k-on"]
    run("train", "chunker", SAMPLE / "train.conll", "model", *options, SAMPLE / "dev.conll")
    assert spacy.load("model").get_pipe("dsdm_chunker").classes == ("O", "B-NP", "I-NP")
    options = ["--labels", "NP", "--contingency", "--curve", "curve.png", "-o", "scores.json"]
    assert "True \\ assigned" in run("evaluate", "model", SAMPLE / "dev.conll", *options)
    curve = json.loads((tmp_path / "scores.json").read_text())["curve"]
    assert curve[0]["token_r"] > curve[-1]["token_r"]
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert "[" not in run("annotate", "--text", TEXT, "--threshold", "1e12")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("annotate missing.txt", "missing.txt: no such file"),
        ("annotate notes.txt -o notes.txt", "is also the input"),
        ("annotate notes.txt --format pdf", "Unknown format 'pdf'"),
        ("annotate notes.txt --format spacy", "--output"),
        ("annotate notes.txt --pipeline nowhere", "nowhere: not a pipeline"),
        ("train chunker notes.txt model", "notes.txt: 'dsdm_chunker' cannot be trained"),
        ("train chunker notes.txt .", "holds other files, such as notes.txt"),
        ("train chunker notes.txt model --model crf", "Unknown model 'crf'"),
        ("train chunker notes.txt model --lang elvish", "no language 'elvish'"),
        ("train speller notes.txt model", "Unknown component 'speller'"),
        ("compare chunker notes.txt --model cim", "10 folds of 1 sentences"),
        ("compare chunker notes.txt --model cim --plot a.doc", "must end with one of"),
        ("train chunker notes.txt model --labels NP", "no chunk labelled 'NP'"),
        ("evaluate bundled notes.txt --given tags", "no tags"),
    ],
)
def test_mistakes_get_one_clear_line(run, tmp_path, arguments, message):
    (tmp_path / "notes.txt").write_text("Some O\nwords O\n")
    last_line = run(*arguments.split(), fails=True).splitlines()[-1]
    assert last_line.startswith("Error: ")
    assert message in last_line
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_the_view_and_jsonl_have_senses_frames_and_arcs(run):
    lines = run("annotate", "--text", TEXT, "--format", "view").splitlines()
    assert lines[0] == BRACKETED.splitlines()[0]
    assert any("tenant = tenant.n.01 (someone who pays rent" in line for line in lines)
    assert any(line.startswith("  arrive.01  [ARG1 The farm's tenant] (") for line in lines)
    record = json.loads(run("annotate", "--text", TEXT, "--format", "jsonl"))
    assert [frame["roleset"] for frame in record["frames"]] == ["arrive.01", "stay.01"]
    assert (record["tokens"][3]["dep"], record["tokens"][3]["head"]) == ("nsubj", 4)
    assert record["senses"][0]["synset"] == "farm.n.01"


def test_a_terminal_gets_the_column(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "arrive.01" in run("annotate", "--text", TEXT)


def test_pictures_escape_labels_too():
    doc = spacy_dsdm.load()("We sold <b>it</b>.")
    doc.spans["roles"] = [Span(doc, 1, 2, "V", kb_id="<i>"), Span(doc, 0, 1, "<u>")]
    page = spacy_dsdm.render([doc], page=True)
    assert page._repr_html_().startswith("<!DOCTYPE html>")
    assert not any(text in page for text in ("<b>", "<i>", "<u>", "http", "<script"))
    assert "&lt;u&gt;" in page


def test_explain(run):
    printed = run("explain", TEXT, "--word", "tenant", "--top", "2")
    headings = [block.split('"')[0] for block in printed.strip().split("\n\n")]
    assert headings == ["Chunk ", "Sense of ", "Role in arrive.01 of "]
    assert "no such span has the word 'owl'" in run("explain", TEXT, "--word", "owl", fails=True)


@pytest.mark.parametrize(
    ("component", "corpus", "rows"),
    [
        ("parser", "treebank-train.conllu", ["Heads (UAS)"]),
        ("srl", "roles-train.conll", ["ARG0", "Rolesets"]),
    ],
)
def test_the_parser_and_roles_by_command(run, component, corpus, rows):
    run("convert", SAMPLE / corpus, "corpus.spacy", "--sentences-per-doc", "5")
    run("train", component, "corpus.spacy", "model", "--epochs", "3")
    printed = run("evaluate", "model", SAMPLE / corpus)
    assert all(row in printed for row in rows)
    compared = run("compare", component, "corpus.spacy", "--model", "dsdm", "--folds", "2")
    assert compared.startswith("48 sentences, 2 folds")
    assert float(compared.splitlines()[3].split()[1]) > 50
