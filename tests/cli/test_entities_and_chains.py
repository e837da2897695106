"""Training and scoring the two components that only the full pipeline has."""

import json

import pytest
import spacy
from helpers import ROOT, SAMPLE, entities
from spacy.cli.train import train as spacy_train

import spacy_dsdm
from spacy_dsdm.cli.app import main

SAMPLES = {"ner": "entities", "coref": "chains"}
MEASURES = {"ner": "ents_f", "coref": "pronouns_f"}
TWO_COLUMNS = "Ana B-PER\nvive O\nen O\nLugo B-LOC\n\n" * 5


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    assert not stop.value.code


def corpus(component, part):
    return SAMPLE / f"{SAMPLES[component]}-{part}.conll"


def evaluate(folder, *arguments):
    run("evaluate", *arguments, "--output", folder / "scores.json")
    return json.loads((folder / "scores.json").read_text())


@pytest.mark.parametrize("component", SAMPLES)
def test_train_and_evaluate(tmp_path, capsys, component):
    dev, measure = corpus(component, "dev"), MEASURES[component]
    run("train", component, corpus(component, "train"), tmp_path / "out", "--dev", dev)
    assert f"dev {measure}" in capsys.readouterr().err
    assert evaluate(tmp_path, tmp_path / "out", dev)[measure] > 0.6


@pytest.mark.parametrize("component", SAMPLES)
def test_spacy_train_with_the_config(tmp_path, component):
    paths = {f"paths.{part}": str(tmp_path / f"{part}.spacy") for part in ("train", "dev")}
    for setting, path in paths.items():
        run("convert", corpus(component, setting.removeprefix("paths.")), path)
    config = ROOT / "configs" / f"{component}.cfg"
    complete = spacy.util.load_model_from_config(spacy.util.load_config(config), auto_fill=False)
    assert complete.pipe_names == [f"dsdm_{component}"]
    spacy_train(config, tmp_path / "out", overrides=paths)
    scores = evaluate(tmp_path, tmp_path / "out/model-last", corpus(component, "dev"))
    assert scores[MEASURES[component]] > 0.6


@pytest.mark.parametrize("component", SAMPLES)
def test_the_full_pipeline_is_scored(tmp_path, component):
    scores = evaluate(tmp_path, "bundled", corpus(component, "dev"), "--full")
    assert scores[MEASURES[component]] > 0.6


@pytest.mark.parametrize("lang", ["en", "es"])
def test_a_files_only_column_of_spans_is_learned_as_entities(tmp_path, lang):
    (file := tmp_path / "names.conll").write_text(TWO_COLUMNS)
    run("train", "ner", file, tmp_path / "out", "--lang", lang)
    nlp = spacy.load(tmp_path / "out")
    assert entities(nlp("Ana vive en Lugo")) == [("Ana", "PER"), ("Lugo", "LOC")]
    assert bool(nlp.get_pipe("dsdm_ner").weights.context) == (lang == "en")
    assert evaluate(tmp_path, tmp_path / "out", file)["ents_f"] == 1


def test_docs_with_only_chunks_are_refused_with_the_way_out(read):
    with pytest.raises(spacy_dsdm.CorpusError, match="word,entity"):
        spacy_dsdm.train("ner", read(TWO_COLUMNS))
    nlp = spacy_dsdm.train("ner", read(TWO_COLUMNS, columns="word,entity"))
    assert nlp.get_pipe("dsdm_ner").labels == ("LOC", "PER")


def test_only_the_chosen_labels_are_learned(tmp_path):
    run("train", "ner", corpus("ner", "train"), tmp_path / "out", "--labels", "GPE")
    nlp = spacy.load(tmp_path / "out")
    assert entities(nlp("Mei Tanaka met Ada Finch in Lisbon.")) == [("Lisbon", "GPE")]
