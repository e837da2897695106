import json
import shlex
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
import spacy
import srsly
from helpers import ROOT, SAMPLE, noun_chunks

from scripts.corpora import verify
from scripts.reproduce import arguments as reproduce_arguments
from scripts.reproduce import parsing as reproduce_parsing


@pytest.fixture
def project(tmp_path):
    for name in ("configs", "scripts", "assets/sample"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "project.yml", tmp_path)
    return tmp_path


def run_project(project, *arguments):
    command = [sys.executable, "-m", "spacy", "project", "run", *arguments]
    return subprocess.run(command, cwd=project, capture_output=True, text=True)


def test_windows_splits_the_commands_in_the_same_way():
    commands = srsly.read_yaml(ROOT / "project.yml")["commands"]
    lines = [line for command in commands for line in command["script"]]
    assert [shlex.split(line, posix=False) for line in lines] == list(map(shlex.split, lines))


def test_the_quick_workflow(project):
    result = run_project(project, "quick")
    assert result.returncode == 0, result.stdout + result.stderr
    assert json.loads((project / "metrics/sample-chunker.json").read_text())["spans_chunks_f"] > 0.9
    assert json.loads((project / "metrics/sample-tagger.json").read_text())["tag_acc"] > 0.7
    (package,) = project.glob("packages/*/en_dsdm_sample/en_dsdm_sample-*")
    nlp = spacy.load(package)
    assert noun_chunks(nlp("The fox crossed a lane.")) == ["The fox", "a lane"]
    assert "spacy-dsdm>=" in (package.parents[1] / "meta.json").read_text()


@pytest.mark.parametrize("component", ["chunker", "tagger"])
def test_configs_are_complete_and_take_any_model(component):
    overrides = {f"components.dsdm_{component}.model.@architectures": "spacy_dsdm.hmm.v1"}
    config = spacy.util.load_config(ROOT / "configs" / f"{component}.cfg", overrides)
    nlp = spacy.util.load_model_from_config(config, auto_fill=False)
    assert nlp.get_pipe(f"dsdm_{component}").model.name == "hmm"


def test_reproducing_the_tables(project):
    sample = project / "assets/sample"
    arguments = [sample / "train.conll", sample / "dev.conll", "out", "--folds", "2"]
    subprocess.run(
        [sys.executable, "-m", "scripts.reproduce.chunking", *arguments], cwd=project, check=True
    )
    models = json.loads((project / "out/scores.json").read_text())["validation"]["models"]
    tables = (project / "out/tables.md").read_text("utf-8")
    assert all(f"{100 * model['span_f']['mean']:.2f} ±" in tables for model in models.values())
    assert (project / "out/threshold.png").exists()


def test_reproducing_the_parsing_and_argument_tables(tmp_path):
    files = [SAMPLE / f"treebank-{split}.conllu" for split in ("train", "dev")]
    reproduce_parsing.main(*files, tmp_path, epochs=2, widths=[1, 8])
    results = json.loads((tmp_path / "parsing.json").read_text())
    assert [[row["width"] for row in rows if row["uas"] > 0.3] for rows in results.values()] == [
        [1, 8]
    ] * 2
    sentence = (
        "a 0 0 We PRP (S(NP*) - - (ARG0*)\n"
        "a 0 1 ate VBD (VP* eat eat.01 (V*)\n"
        "a 0 2 it PRP (NP*))) - - (ARG1*)\n\n"
    )
    (tmp_path / "frames.conll").write_text(sentence * 4)
    reproduce_arguments.main(tmp_path / "frames.conll", tmp_path, folds=2)
    report = (tmp_path / "arguments.md").read_text("utf-8")
    assert "| `counted` | 100.00 ± 0.00 | 100.00 ± 0.00" in report
    assert "| verb → VP | 100.00 |" in report


def test_the_full_workflow_stops_at_a_wrong_or_missing_asset(project):
    (project / "assets/conll2000.zip").write_text("404: Not Found")
    result = run_project(project, "all")
    assert result.returncode != 0
    assert "conll2000.zip is not as pinned" in result.stderr
    assert "en_ewt-ud-*.conllu is missing" in result.stderr


def test_an_archive_is_unpacked_to_the_pinned_files(tmp_path):
    (tmp_path / "local/gum/dep").mkdir(parents=True)
    (tmp_path / "local/gum/dep/GUM_news_a.conllu").write_text("open")
    corpus = verify.CORPORA["gum"]
    corpus = replace(corpus, digest=verify.content_digest(corpus, tmp_path / "local"))
    with zipfile.ZipFile(tmp_path / "gum.zip", "w") as archive:
        archive.writestr("gum-11/dep/GUM_news_a.conllu", "open")
        archive.writestr("gum-11/dep/GUM_fiction_a.conllu", "not open")
        archive.writestr("gum-11/_build/dep/GUM_news_a.conllu", "a draft")
    assert verify.find_fault(corpus, tmp_path) is None
    assert [path.name for path in (tmp_path / "gum").rglob("*")] == ["dep", "GUM_news_a.conllu"]
