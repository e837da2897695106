import pytest
import spacy
from helpers import SAMPLE, bracket

from spacy_dsdm.cli.app import main


def train(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["train", *map(str, arguments)])
    return stop.value.code


@pytest.mark.parametrize(("weights", "winner"), [("5,0.5", "A"), ("0.5,5", "B")])
def test_weighted_corpora(tmp_path, weights, winner):
    for label in "AB":
        (tmp_path / label).write_text(f"Owls B-{label}\nhunt O\n\n" * 10)
    paths = tmp_path / "A", tmp_path / "out", "--also", tmp_path / "B"
    assert not train("chunker", *paths, "--weights", weights, "--lang", "xx")
    assert bracket(spacy.load(tmp_path / "out")("Owls hunt")) == f"[{winner} Owls] hunt"


def test_development_scores_and_their_plot(tmp_path, capsys):
    options = "--dev", SAMPLE / "dev.conll", "--curve", tmp_path / "epochs.svg", "--epochs", 2
    assert not train("chunker", SAMPLE / "train.conll", tmp_path / "out", *options)
    score = spacy.load(tmp_path / "out").meta["epochs"][-1]["score"]
    assert f"dev spans_chunks_f {100 * score:.2f}" in capsys.readouterr().err
    assert "Training loss" in (tmp_path / "epochs.svg").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--weights 1,2", "a number for each corpus"),
        ("--weights x", "a number for each corpus"),
        ("--weights 0", "must be above 0"),
        ("--curve a.png", "Name one with --dev"),
        (f"--dev {SAMPLE / 'senses-dev.csv'}", "development corpus has no labels"),
    ],
)
def test_bad_options(tmp_path, capsys, options, message):
    assert train("chunker", SAMPLE / "train.conll", tmp_path / "out", *options.split(" ", 1)) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
