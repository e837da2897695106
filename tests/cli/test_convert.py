import sys

import pytest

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
