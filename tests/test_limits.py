"""Input past a limit in docs/formats.md is refused, and input just within it is read."""

import gzip
import hashlib
import json
import zlib

import numpy as np
import pytest
import reading
import spacy

from spacy_dsdm import CorpusError, WeightFileError
from spacy_dsdm.formats.corpora.tree_builder import MAX_TREE_DEPTH
from spacy_dsdm.io import files
from spacy_dsdm.io.limits import MAX_LINE_LENGTH, MAX_TEXT_LENGTH
from spacy_dsdm.models.weight_file import (
    HEADER,
    MAGIC,
    MAX_UNPACKED_BYTES,
    PACKED_TEXT_SIZE,
    dump_weights,
    load_weights,
)


def test_line_length(read):
    line = "Owls\tNNS" + " " * (MAX_LINE_LENGTH - 12) + "B-NP"
    assert read(line, columns="word,tag,chunk")[0].text == "Owls "
    with pytest.raises(CorpusError, match="line 1: longer than the limit"):
        read(line + "S")


@pytest.mark.parametrize("name", ["a.csv", "a.json"])
def test_a_long_cell_is_read_in_a_corpus_as_in_texts(read, name):
    text = "A port." + " " * MAX_LINE_LENGTH + "Rain."
    row = {"text": text, "target": "port", "sense": "wine"}
    content = json.dumps([row]) if name == "a.json" else f"text,target,sense\n{text},port,wine"
    assert read(content, name)[0].text.split() == text.split()
    assert reading.read(name, content, MAX_TEXT_LENGTH)[0][1] == text


def test_tree_depth(read):
    def tree(depth):
        return "(NP " * depth + "(NNS Owls)" + ")" * depth

    assert read(tree(MAX_TREE_DEPTH))[0].text == "Owls "
    with pytest.raises(CorpusError, match="deeper than the limit"):
        read(tree(MAX_TREE_DEPTH + 1))


@pytest.mark.parametrize("pack", [gzip.compress, zlib.compress], ids=["gzip", "DocBin"])
def test_unpacked_size(read, monkeypatch, pack):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(CorpusError, match="larger than the limit"):
        read(pack(b"a" * 10_001))


@pytest.mark.parametrize(
    ("declared", "cause"), [(MAX_UNPACKED_BYTES + 1, "the limit is"), (10, "match its header")]
)
@pytest.mark.parametrize("version", [1, 2])
def test_a_weight_file_unpacks_no_further_than_it_may(declared, cause, version):
    body = zlib.compress(b" " * 100_000)
    body = PACKED_TEXT_SIZE.pack(len(body)) * (version - 1) + body
    content = HEADER.pack(MAGIC, version, len(body), declared, 0) + body
    tagger = spacy.blank("en").add_pipe("dsdm_tagger")
    with pytest.raises(WeightFileError, match=cause):
        tagger.from_bytes(content + hashlib.sha256(content).digest())


def test_a_weight_files_arrays_unpack_no_further_than_its_header_says():
    saved = dump_weights("tagger", {"zeros": np.zeros(100_000, np.uint8)})
    content = HEADER.pack(*HEADER.unpack_from(saved)[:-1], 10) + saved[HEADER.size : -32]
    with pytest.raises(WeightFileError, match="match its header"):
        load_weights(content + hashlib.sha256(content).digest(), "file", "tagger", dict)


def test_overlapping_ranges_are_refused(read):
    ids = ("1-2", "1", "2-3", "2", "3")
    with pytest.raises(CorpusError, match="line 3: the range 2-3 does not fit"):
        read("".join(f"{id}\ta" + "\t_" * 8 + "\n" for id in ids))
