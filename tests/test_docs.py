"""Runs the manual's examples: `pycon` blocks as doctests, and `console` blocks as commands."""

import doctest
import re
import shlex
import shutil

import pytest
from helpers import ROOT

import spacy_dsdm
from spacy_dsdm.cli.app import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_commands(block, capsys):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        program, *arguments = shlex.split(command)
        assert program == "spacy-dsdm"
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        printed = capsys.readouterr()
        assert not stop.value.code, printed.err
        assert doctest.OutputChecker().check_output(expected or "...", printed.out, FLAGS), printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    if page.name == "teacher.md":
        pytest.importorskip("transformers", reason='needs the "teacher" extra')
    shutil.copytree(ROOT / "assets" / "sample", tmp_path / "assets" / "sample")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "console":
            run_commands(block, capsys)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, None)
            results = doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False)
            assert results.attempted
            assert not results.failed, capsys.readouterr().out
            names = test.globs


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "interface.md").read_text("utf-8")
    assert [name for name in spacy_dsdm.__all__ if f"`{name}" not in text] == []


def test_ci_runs_the_readmes_test_command():
    command = (ROOT / ".ci" / "run").read_text().splitlines()[-1]
    assert f"\n{command}\n" in PAGES[0].read_text("utf-8")
