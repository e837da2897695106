import gzip
import io
import os
import pickle
import tarfile
import zipfile
from pathlib import Path

import pytest
from spacy.tokens import DocBin

from spacy_dsdm import CorpusError, CorpusWarning, read_corpus
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.formats.texts.sources import read_texts
from spacy_dsdm.io import files
from spacy_dsdm.io.files import find_files
from spacy_dsdm.io.messages import Fault

MEMBERS = {"c/a.txt": b"Owls hunt", "c/b.txt.gz": gzip.compress(b"Bats fly")}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pack(name, members):
    if name.endswith((".zip", ".docx")):
        with zipfile.ZipFile(name, "w") as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return
    with tarfile.open(name, "w:gz" if name.endswith("gz") else "w") as archive:
        for member, content in members.items():
            entry = tarfile.TarInfo(f"./{member}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


def texts(path):
    items = read_texts([Path(path)], Reading())
    return [item.message if isinstance(item, Fault) else (item.id, item.text) for item in items]


def corpus_files(path):
    return [(file.name, file.read().decode()) for file in find_files(Path(path))]


@pytest.mark.parametrize("name", ["x.zip", "x.tar", "x.tar.gz"])
def test_texts_and_corpora_open_the_same_archives(name):
    pack(name, MEMBERS)
    whole = [(f"{name}/c/a.txt", "Owls hunt"), (f"{name}/c/b.txt.gz", "Bats fly")]
    for path, expected in {name: whole, f"{name}/c": whole, f"{name}/c/a.txt": whole[:1]}.items():
        assert texts(path) == corpus_files(path) == expected
    with pytest.raises(CorpusError, match=r"has no member c/z\.txt"):
        corpus_files(f"{name}/c/z.txt")


def test_a_corpus_in_a_tar_archive(vocab):
    pack("x.tgz", {"train.txt": b"Owls NNS B-NP\n", "test.txt": b"Bats NNS B-NP\n"})
    assert read_corpus("x.tgz/train.txt", vocab)[0][0].text == "Owls"
    with pytest.raises(CorpusError, match="both training and evaluation"):
        read_corpus("x.tgz", vocab)


def test_the_limit_holds_for_a_tar_archive_as_a_whole(monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    pack("x.tgz", {"a": b"a" * 600, "b": b"b" * 600})
    with pytest.raises(CorpusError, match="larger than the limit"):
        corpus_files("x.tgz")


def test_a_corpus_leaves_out_with_a_warning_whatever_may_be_data():
    names = "license-plates.txt README.md LICENSE-GPL notice.txt .b.txt ._a.txt".split()
    pack("x.zip", dict.fromkeys(names, b"a"))
    with pytest.warns(CorpusWarning, match=r"paperwork: \.b\.txt, notice\.txt$"):
        assert corpus_files("x.zip") == [("x.zip/license-plates.txt", "a")]


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_links_are_followed_or_reported():
    for folder in map(Path, ("in", "elsewhere")):
        folder.mkdir()
    Path("elsewhere/a.txt").write_text("Rain")
    for link, target in {"more": "../elsewhere", "round": ".", "lost": "nowhere"}.items():
        Path("in", link).symlink_to(target)
    with pytest.warns(CorpusWarning, match="links: lost, round"):
        assert texts("in") == [("in/more/a.txt", "Rain")]


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.4\n1 0 obj", "a PDF"),
        (rb"{\rtf1\ansi Owls}", "an RTF document"),
        (b"PAR1\x15\x04", "a Parquet"),
        (b"\x89PNG\r\n", "a picture"),
        (pickle.dumps("Owls"), "a Python pickle"),
        ({"[Content_Types].xml": b"", "word/document.xml": b"Owls"}, "an office document"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(content, kind, vocab):
    name = "a.docx" if isinstance(content, dict) else "a.txt"
    pack(name, content) if isinstance(content, dict) else Path(name).write_bytes(content)
    (fault,) = read_texts([Path(name)], Reading(format="text"))
    assert fault.message.startswith(f"{name}: not text. It seems to be {kind}")
    with pytest.raises(CorpusError, match=kind):
        read_corpus(name, vocab)


def test_a_docbin_is_not_read_as_text():
    DocBin().to_disk("a.spacy")
    assert "seems to be a DocBin" in texts("a.spacy")[0]
