import itertools
import json
import random

import pytest
import spacy
from helpers import SAMPLE
from spacy.language import Language

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError
from spacy_dsdm.cli.app import main
from spacy_dsdm.streaming import shards

PEOPLE, TOWNS = ["Anna Vogel", "Paul", "Ida Lenz", "Emil"], ["Trier", "Bad Ems", "Ulm", "Kiel"]
FRAMES = ["{} wohnt in {}.", "Gestern fuhr {} nach {}.", "Heute schreibt {} aus {} einen Brief."]
GERMAN = [frame.format(*names) for frame in FRAMES for names in itertools.product(PEOPLE, TOWNS)]
random.Random(0).shuffle(GERMAN)
# The texts that the teacher has been given, and one at which it is interrupted.
seen, fatal = [], set()


@Language.component("watch_texts")
def watch_texts(doc):
    if doc.text in fatal:
        raise KeyboardInterrupt
    seen.append(doc.text)
    return doc


def name_finder(town="LOC"):
    nlp = spacy.blank("de")
    names = [*(("PER", name) for name in PEOPLE), *((town, name) for name in TOWNS)]
    nlp.add_pipe("entity_ruler").add_patterns([{"label": a, "pattern": b} for a, b in names])
    nlp.add_pipe("watch_texts")
    return nlp


@pytest.fixture(autouse=True)
def short_shards(monkeypatch):
    monkeypatch.setattr(shards, "SHARD_ITEMS", 10)
    seen.clear()
    fatal.clear()


@pytest.fixture(scope="module")
def english():
    docs = spacy_dsdm.read_corpus(SAMPLE / "treebank-train.conllu", spacy.blank("en").vocab)
    return [doc.text for doc in docs]


def entities(nlp, text="Morgen fährt Ida Lenz nach Bad Ems."):
    return [(entity.text, entity.label_) for entity in nlp(text).ents]


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["distill", *map(str, arguments)])
    return stop.value.code


def test_an_entity_recogniser_in_any_language_becomes_a_chunker(tmp_path):
    student = spacy_dsdm.distill(GERMAN, name_finder(), ents=True)
    student.to_disk(tmp_path)
    assert student.lang == "de"
    assert entities(spacy.load(tmp_path)) == [("Ida Lenz", "PER"), ("Bad Ems", "LOC")]
    result = student.meta["distillation"]
    assert result["agreement"] == {"spans_chunks_f": 1}
    assert 0 < result["held_out_tokens"] < result["labelled_tokens"] / 10
    assert result["from_bundled"] == []


def test_held_out_text_is_not_learned():
    teacher = name_finder()
    teacher.get_pipe("entity_ruler").add_patterns([{"label": "ORG", "pattern": "Zeiss"}])
    texts = [GERMAN[0], "Zeiss wächst.", *GERMAN[1:], "Zeiss wächst."]
    student = spacy_dsdm.distill(texts, teacher, ents=True)
    assert student.get_pipe("dsdm_chunker").labels == ("LOC", "PER")
    assert student.meta["distillation"]["agreement"]["spans_chunks_f"] < 1


def test_a_little_text_is_enough_from_the_bundled_weights(english):
    student = spacy_dsdm.distill(english, "bundled", epochs=1)
    result = student.meta["distillation"]
    assert result["from_bundled"] == result["components"]
    assert student.pipe_names == spacy_dsdm.load().pipe_names
    assert student.meta["license"] == "CC BY-SA 4.0"
    doc = student("The senator vetoed a controversial amendment.")
    assert doc._.frames[0]["ARG1"].text == "a controversial amendment"
    assert doc[1]._.synset == "senator.n.01"


def test_from_scratch_has_only_the_texts_labels(english):
    student = spacy_dsdm.distill(english, "bundled", "tagger,parser,srl", from_scratch=True)
    assert student.meta["distillation"]["from_bundled"] == []
    assert "FW" not in student.get_pipe("dsdm_tagger").labels
    expected, found = (nlp(english[0])._.frames for nlp in (spacy_dsdm.load(), student))
    assert repr(found) == repr(expected) != "[]"


def test_only_the_labels_that_are_ours_start_from_our_weights(sm, english):
    student = spacy_dsdm.distill(english, sm, epochs=2)
    result = student.meta["distillation"]
    assert result["components"] == ["tagger", "parser", "chunker"]
    assert result["from_bundled"] == ["tagger"]
    assert "pobj" in student.get_pipe("dsdm_parser").labels
    assert student.get_pipe("dsdm_chunker").labels == ("NP",)


def test_a_teacher_may_merge_tokens():
    teacher = name_finder()
    teacher.add_pipe("merge_entities")
    student = spacy_dsdm.distill(GERMAN, teacher, ents=True)
    assert entities(student) == [("Ida Lenz", "PER"), ("Bad Ems", "LOC")]


def test_an_interrupted_run_loses_one_shard_and_training_again_labels_nothing(tmp_path):
    options = {"ents": True, "shards": tmp_path}
    fatal.add(GERMAN[25])
    with pytest.raises(KeyboardInterrupt):
        spacy_dsdm.distill(GERMAN, name_finder(), **options)
    fatal.clear()
    seen.clear()
    resumed = spacy_dsdm.distill(GERMAN, name_finder(), **options)
    assert set(GERMAN[20:]) <= set(seen)
    assert not set(GERMAN[2:20]) & set(seen)
    seen.clear()
    again = spacy_dsdm.distill(GERMAN, name_finder(), **options)
    assert seen == GERMAN[:1]  # To see what the teacher writes.
    assert again.pipeline[0][1].to_bytes() == resumed.pipeline[0][1].to_bytes()


def test_shards_of_another_teacher_or_other_texts_are_neither_used_nor_lost(tmp_path):
    def labels(texts, teacher):
        return spacy_dsdm.distill(texts, teacher, ents=True, shards=tmp_path).pipeline[0][1].labels

    assert labels(GERMAN, name_finder()) == ("LOC", "PER")
    kept = set(tmp_path.rglob("*.shard"))
    assert labels(GERMAN, name_finder("TOWN")) == ("PER", "TOWN")
    assert labels([f"{name} schläft." for name in PEOPLE], name_finder()) == ("PER",)
    assert kept < set(tmp_path.rglob("*.shard"))


def test_two_processes_teach_what_one_does():
    one, two = (spacy_dsdm.distill(GERMAN, name_finder(), ents=True, n_process=n) for n in (1, 2))
    assert one.pipeline[0][1].to_bytes() == two.pipeline[0][1].to_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"components": "wsd"}, r"does not write doc.spans\['senses'\].*chunker --ents"),
        ({"components": ["parser"]}, "does not write a dependency parse"),
        ({}, "does not write tags"),
        ({"components": "chunkr"}, "Choose from tagger, parser"),
        ({"components": "tagger", "ents": True}, "add it to the components"),
        ({"ents": True, "scheduler": "127.0.0.1:1"}, "name a teacher"),
    ],
)
def test_what_cannot_work_is_refused_before_labelling(tmp_path, options, message):
    with pytest.raises(DsdmError, match=message):
        spacy_dsdm.distill(GERMAN, name_finder(), shards=tmp_path / "shards", **options)
    assert len(seen) <= 1
    assert not (tmp_path / "shards").exists()


def test_texts_that_teach_nothing():
    with pytest.raises(CorpusError, match="no text"):
        spacy_dsdm.distill([" ", ""], name_finder(), ents=True)
    with pytest.raises(CorpusError, match="The teacher's labels for these texts will not do"):
        spacy_dsdm.distill(["Es regnet."], name_finder(), ents=True)


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name_finder().to_disk("names")
    (tmp_path / "texts").mkdir()
    lines = [json.dumps({"body": text}) for text in GERMAN[:24]]
    (tmp_path / "texts/posts.jsonl").write_text("\n".join([*lines, "{broken"]))
    (tmp_path / "texts/page.html").write_text("".join(f"<p>{text}</p>" for text in GERMAN[24:]))
    return tmp_path


def test_the_command(workplace, capsys):
    command = "texts --teacher names --components chunker --ents --text-field body -o out"
    assert run(*command.split()) == 3
    printed = capsys.readouterr()
    assert "posts.jsonl, line 25" in printed.err
    rows = [line.split()[0] for line in printed.out.splitlines() if line]
    assert rows == ["Agreement", "Entities,", "Speed", "Teacher", "Student"]
    assert entities(spacy.load("out")) == [("Ida Lenz", "PER"), ("Bad Ems", "LOC")]
    assert run(*command.split(), "--seed", 1) == 3
    assert "Shards to label: 0." in capsys.readouterr().err
    assert run(*command.split(), "--strict") == 1


@pytest.mark.parametrize(
    "options", ["-o names", "-o texts", "-o texts/out", "-o out --shards out/labels"]
)
def test_the_command_replaces_nothing_that_it_reads(workplace, options):
    before = sorted(workplace.rglob("*"))
    assert run("texts", "--teacher", "names", "--ents", *options.split()) == 1
    assert sorted(workplace.rglob("*")) == before


def test_the_recogniser_learns_a_teachers_own_labels():
    student = spacy_dsdm.distill(GERMAN, name_finder(), "ner")
    assert student.pipe_names == ["dsdm_ner"]
    assert entities(student) == [("Ida Lenz", "PER"), ("Bad Ems", "LOC")]
    assert student.meta["distillation"]["agreement"] == {"ents_f": 1}
