"""No command loses a user's file, or its own work."""

import errno
import tempfile
from pathlib import Path

import pytest
import spacy

from spacy_dsdm.cli import train as train_command
from spacy_dsdm.cli.app import main

TRAIN = "train chunker tiny.conll {} --model counted"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Returns the exit code and the messages."""
    monkeypatch.chdir(tmp_path)
    Path("tiny.conll").write_text("Owls NNS B-NP\nhunt VBP B-VP\n")

    def run(command):
        with pytest.raises(SystemExit) as stop:
            main(command.split())
        return stop.value.code, capsys.readouterr().err

    return run


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_file_that_arrives_during_training_stays_and_so_does_the_pipeline(run, monkeypatch):
    Path("m").mkdir()
    monkeypatch.setattr(train_command, "_show_epoch", lambda *_: Path("m/notes").write_text("mine"))
    code, messages = run(TRAIN.format("m"))
    assert (code, contents("m")) == (1, {Path("m/notes"): b"mine"})
    assert "such as notes" in messages
    assert messages.endswith("m-2.\n")
    assert spacy.load("m-2").pipe_names == ["dsdm_chunker"]


@pytest.mark.parametrize("mine", ["vocab/words.txt", "dsdm_chunker/notes", "vocab/vectors.cfg/a"])
@pytest.mark.parametrize("is_pipeline", [True, False])
def test_only_a_pipelines_own_files_are_replaced(run, mine, is_pipeline):
    if is_pipeline:
        assert not run(TRAIN.format("m"))[0]
        assert not run(TRAIN.format("m"))[0]
        Path("m/vocab/vectors.cfg").unlink()
    Path("m", mine).parent.mkdir(parents=True, exist_ok=True)
    Path("m", mine).write_text("mine")
    Path("m/meta.json").write_text("{}")
    before = contents("m")
    code, messages = run(TRAIN.format("m"))
    assert (code, contents("m")) == (1, before)
    assert "holds other files" in messages


@pytest.mark.parametrize(
    "command",
    [
        "annotate --text Owls --pipeline m -o m/meta.json",
        "annotate --text Owls --pipeline m -o link/vocab/strings.json",
        "annotate --text Owls --pipeline link --format text -o m/dsdm_chunker/weights.dsdm",
        "evaluate m tiny.conll -o m/meta.json",
        "distill tiny.conll --teacher m -o out --shards m/vocab",
    ],
)
def test_the_pipeline_in_use_is_an_input(run, command):
    run(TRAIN.format("m"))
    Path("link").symlink_to("m")
    before = contents("m")
    code, messages = run(command)
    assert (code, contents("m")) == (1, before)
    assert "is part of the pipeline" in messages
    assert not run("evaluate m tiny.conll -o m/scores.json")[0]


@pytest.mark.parametrize(
    "command",
    [
        TRAIN.format("f/m"),
        "distill tiny.conll --teacher none -o f/m",
        "evaluate none tiny.conll -o f/m",
        "annotate --text Owls --pipeline none -o f/m/",
    ],
)
@pytest.mark.parametrize("obstacle", ["a file", "a read-only disk"])
def test_a_place_that_cannot_be_written_is_refused_first(run, monkeypatch, command, obstacle):
    def refuse(**_):
        raise OSError(errno.EROFS, "Read-only file system")

    if obstacle == "a file":
        Path("f").touch()
    else:
        monkeypatch.setattr(tempfile, "mkdtemp", refuse)
    code, messages = run(command)
    (line,) = messages.splitlines()
    assert code == 1
    assert line.startswith("Error: ")
    assert "f/m" in line


@pytest.mark.parametrize(
    "part", ["tokenizer", "config.cfg", "meta.json", "vocab/strings.json", "vocab/vectors"]
)
def test_a_damaged_pipeline_is_one_line(run, part):
    run(TRAIN.format("m"))
    Path("m", part).write_bytes(Path("m", part).read_bytes()[:99])
    code, messages = run("annotate --text Owls --pipeline m")
    (line,) = messages.splitlines()
    assert code == 1
    assert "m: the pipeline is damaged" in line


@pytest.mark.parametrize(
    "command",
    [
        *(f"annotate --text Owls --rows frames -o x.{end}" for end in ("graphml", "gexf.gz")),
        *(f"annotate --text Owls -o x.{end}" for end in ("md", "gif", "pptx", "SQL")),
        "convert tiny.conll x.conllu",
        "evaluate bundled tiny.conll -o x.csv",
        "compare chunker tiny.conll --model counted -o x.xlsx",
    ],
)
def test_an_ending_is_never_a_false_promise(run, command):
    code, messages = run(command)
    assert (code, list(Path().glob("x.*"))) == (1, [])
    assert "End the name with" in messages
