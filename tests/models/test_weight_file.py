import hashlib
import json
import struct

import numpy as np
import pytest
import spacy
from helpers import ROOT, SAMPLE, bracket
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as st_numpy
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm import WeightFileError
from spacy_dsdm.engine import sentences as breaks
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.models.catalogue import ARCHITECTURES
from spacy_dsdm.models.weight_file import ARRAY_TYPES, dump_weights, load_weights

FIXTURES = ROOT / "tests" / "fixtures" / "v1"


@pytest.fixture(scope="module")
def saved(vocab):
    docs = spacy_dsdm.read_corpus(SAMPLE / "dev.conll", vocab)
    return spacy_dsdm.train("chunker", docs).get_pipe("dsdm_chunker").to_bytes()


@pytest.fixture(scope="module")
def chunker():
    return spacy.blank("en").add_pipe("dsdm_chunker")


shapes = st_numpy.array_shapes(min_side=0, max_side=4)


@given(st.lists(st_numpy.arrays(st.sampled_from(ARRAY_TYPES), shapes), max_size=3), st.text())
def test_states_round_trip(arrays, text):
    content = dump_weights("x", {"nested": {"arrays": arrays, "text": text}})
    state = load_weights(content, "file", "x", dict)["nested"]
    assert state["text"] == text
    for found, expected in zip(state["arrays"], arrays, strict=True):
        np.testing.assert_array_equal(found, expected, strict=True)


@given(st.floats(0, 1, exclude_max=True))
def test_a_truncated_file_is_refused(chunker, saved, share):
    with pytest.raises(WeightFileError, match="truncated"):
        chunker.from_bytes(saved[: int(share * len(saved))])


@given(st.integers(0, 60) | st.integers(0, 10**6), st.integers(1, 255))
def test_any_altered_byte_is_refused(chunker, saved, position, flip):
    altered = bytearray(saved)
    altered[position % len(saved)] ^= flip
    with pytest.raises(WeightFileError):
        chunker.from_bytes(bytes(altered))


def test_a_newer_file_asks_for_an_upgrade(chunker, saved):
    newer = saved[:8] + struct.pack("<I", 99) + saved[12:-32]
    with pytest.raises(WeightFileError, match=r"version 99.*Upgrade spacy-dsdm"):
        chunker.from_bytes(newer + hashlib.sha256(newer).digest())


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("types", lambda labels: labels[:-1]),
        ("types", lambda labels: [1] * len(labels)),
        ("tagger", lambda _: None),
        ("model", lambda _: []),
        ("model/architecture", lambda _: "future"),
        ("model/task/templates", lambda _: ["word[99]"]),
        ("model/weights/keys", lambda keys: keys[:-1]),
        ("model/weights/keys", lambda keys: keys * np.uint64(0)),
        ("model/weights/keys", lambda keys: keys.astype(np.uint32)),
        ("model/weights/marks", lambda marks: marks[:, :-1]),
        ("model/weights/cells", lambda cells: cells[:-1]),
        ("model/weights/cells", lambda cells: cells.astype(np.float32)),
        ("model/weights/scale", lambda _: float("inf")),
        ("tagger/lexicon/profiles", lambda profiles: profiles[:1]),
    ],
)
def test_inconsistent_contents_never_reach_the_kernel(chunker, saved, path, change):
    state = part = load_weights(saved, "file", "chunker", dict)
    *parents, key = path.split("/")
    for parent in parents:
        part = part[parent]
    part[key] = change(part[key])
    with pytest.raises(WeightFileError, match="cannot be loaded"):
        chunker.from_bytes(dump_weights("chunker", state))


def test_errors_name_the_file(nlp, saved, tmp_path):
    with pytest.raises(WeightFileError, match="holds a chunker, not a tagger"):
        spacy.blank("en").add_pipe("dsdm_tagger").from_bytes(saved)
    nlp.to_disk(tmp_path)
    file = tmp_path / "dsdm_chunker" / "weights.dsdm"
    file.write_text("version https://git-lfs.github.com/spec/v1")
    with pytest.raises(WeightFileError, match=r"weights\.dsdm cannot be loaded: it is not a"):
        spacy.load(tmp_path)
    file.unlink()
    with pytest.raises(WeightFileError, match=r"weights\.dsdm cannot be loaded: No such file"):
        spacy.load(tmp_path)


def test_no_corpus_text_is_stored(saved):
    assert "badger" in (SAMPLE / "dev.conll").read_text()
    assert "badger" not in repr(load_weights(saved, "file", "chunker", dict))


@pytest.mark.parametrize("name", [name for name in ARCHITECTURES if name != "dsdm"])
def test_version_1_weights_of_every_model_still_open(name):
    """The fixtures were saved by the first release. Never regenerate them."""
    expected = json.loads((FIXTURES / "models" / "expected.json").read_text("utf-8"))
    nlp = spacy.blank("xx")
    chunker = nlp.add_pipe("dsdm_chunker")
    chunker.from_bytes((FIXTURES / "models" / f"{name}.dsdm").read_bytes())
    doc = nlp(Doc(nlp.vocab, expected["words"], tags=expected["tags"]))
    assert chunker.threshold == 0.5
    assert bracket(doc) == expected[name]["chunks"]
    np.testing.assert_allclose(
        doc.spans["chunks"].attrs["scores"], expected[name]["scores"], atol=1e-4
    )


def test_version_1_pipelines_and_docs_still_open():
    """The fixtures were saved by the first release. Never regenerate them."""
    expected = json.loads((FIXTURES / "expected.json").read_text("utf-8"))
    nlp = spacy.load(FIXTURES / "pipeline")
    (stored,) = DocBin().from_disk(FIXTURES / "docs.spacy").get_docs(nlp.vocab)
    for doc in (nlp(expected["text"]), stored):
        assert [[t.tag_, t.pos_, t.lemma_] for t in doc] == expected["tokens"]
        assert [[s.start, s.end, s.label_] for s in doc.spans["chunks"]] == expected["chunks"]
        assert [span.text for span in doc.noun_chunks] == expected["noun_chunks"]
        np.testing.assert_allclose(
            doc.spans["chunks"].attrs["scores"], expected["scores"], atol=1e-4
        )


def test_version_1_parsers_rules_and_frames_still_open():
    """The fixtures were saved by the first release to have them. Never regenerate them."""
    folder = FIXTURES / "syntax"
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    nlp = spacy.load(folder / "pipeline")
    (stored,) = DocBin().from_disk(folder / "docs.spacy").get_docs(nlp.vocab)
    for doc in (nlp(expected["text"]), stored):
        assert [[token.head.i, token.dep_] for token in doc] == expected["arcs"]
        for key, spans in expected["spans"].items():
            assert [[s.start, s.end, s.label_, s.kb_id_] for s in doc.spans[key]] == spans
        assert [frame.roleset for frame in doc._.frames] == expected["rolesets"]


def test_version_2_weights_still_open():
    """Sparse rows, settled words, and arrays both plain and packed. Never regenerate them."""
    folder = FIXTURES.with_name("v2")
    expected = json.loads((folder / "tagger.json").read_text("utf-8"))
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_tagger").from_bytes((folder / "tagger.dsdm").read_bytes())
    assert [[token.tag_, token.pos_] for token in nlp(expected["text"])] == expected["tokens"]


def test_training_unsettles_every_word():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_tagger").from_bytes((FIXTURES.with_name("v2") / "tagger.dsdm").read_bytes())
    gold = Doc(nlp.vocab, ["the"], tags=["NN"])
    assert nlp("the")[0].tag_ == "DT"
    for _ in range(30):
        nlp.update([Example(nlp.make_doc("the"), gold)])
    assert nlp("the")[0].tag_ == "NN"


def test_version_1_of_the_sentence_breaks_still_opens():
    content = (FIXTURES / "breaks.dsdm").read_bytes()
    model, lead = load_weights(content, "file", breaks.KIND, breaks.from_state)
    doc = spacy.blank("en")("Hotel The staff")
    scores = model.score(Batch([doc]).words)
    assert (scores[:, 1] - scores[:, 0] > lead).tolist() == [False, True, False]
