"""The fixture's encoder is tiny and random, so no answer can come from the bundled one."""

import gc
import json
import pickle
import shutil
import subprocess
import sys

import pytest
import spacy
from helpers import ROOT, answers, entities
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm import WeightFileError
from spacy_dsdm.encoder.model import bundled_encoder
from spacy_dsdm.models.weight_file import dump_weights, load_weights

SAVED = ROOT / "tests/fixtures/v3"
EXPECTED = json.loads((SAVED / "expected.json").read_text())
TEXT = "Mary Finch sold the boat in Paris."


def require_expected(nlp, name="pipeline"):
    words = EXPECTED["words"]
    doc = nlp(Doc(nlp.vocab, words, sent_starts=[i == 0 for i in range(len(words))]))
    assert [[t.tag_, t.head.i, t.dep_, t.ent_type_] for t in doc] == EXPECTED[name]["tokens"]
    confidences = list(doc.spans["entities"].attrs["scores"])
    assert confidences == pytest.approx(EXPECTED[name]["confidences"], abs=1e-4)


def encoders(folder):
    return [file.relative_to(folder).as_posix() for file in folder.rglob("dsdm_encoders/*")]


@pytest.fixture
def folder(tmp_path):
    """A copy of the saved pipeline, whose encoder is not in memory."""
    gc.collect()
    return shutil.copytree(SAVED / "pipeline", tmp_path / "pipeline")


def test_a_saved_pipeline_has_one_copy_of_the_encoder_and_the_same_answers(tmp_path):
    nlp = spacy_dsdm.load(enable=["tagger", "parser", "ner"], exclude=["wsd", "srl"], full=True)
    nlp.to_disk(tmp_path)
    (name,) = encoders(tmp_path)
    assert (tmp_path / name).read_bytes() == bundled_encoder().content
    for pipe in ("dsdm_tagger", "dsdm_parser", "dsdm_ner"):
        assert "encoder_file" not in read_state(tmp_path / pipe / "weights.dsdm", pipe[5:])
    assert answers(spacy.load(tmp_path)(TEXT)) == answers(nlp(TEXT))


def read_state(file, kind):
    return load_weights(file.read_bytes(), file.name, kind, dict)


def test_tables_alone_are_saved_without_it(tmp_path):
    spacy_dsdm.load(exclude=["wsd", "srl"], context=False).to_disk(tmp_path)
    assert encoders(tmp_path) == []


def test_a_pipeline_with_its_own_encoder_keeps_its_answers_and_saves_again(folder, tmp_path):
    require_expected(spacy.load(folder))
    spacy.load(folder).to_disk(tmp_path / "again")
    gc.collect()
    assert encoders(tmp_path / "again") == ["dsdm_encoders/tiny.dsdm"]
    require_expected(spacy.load(tmp_path / "again"))


def test_bytes_carry_the_encoder(folder):
    nlp = spacy.load(folder)
    config, content = nlp.config, nlp.to_bytes()
    del nlp
    gc.collect()
    require_expected(spacy.util.load_model_from_config(config).from_bytes(content))


def test_a_pickle_carries_the_encoder_once(folder):
    nlp = spacy.load(folder)
    content = pickle.dumps(nlp)
    assert content.count((folder / "dsdm_encoders/tiny.dsdm").read_bytes()) == 1
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)(sys.argv[1]).to_json())"
    output = subprocess.check_output([sys.executable, "-c", code, TEXT], input=content)
    assert output.decode().strip() == str(nlp(TEXT).to_json())


def test_a_component_that_is_saved_alone_keeps_the_encoder(folder, tmp_path):
    spacy.load(folder).get_pipe("dsdm_ner").to_disk(tmp_path / "ner")
    gc.collect()
    assert encoders(tmp_path / "ner") == ["dsdm_encoders/tiny.dsdm"]
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_ner").from_disk(tmp_path / "ner")
    assert entities(nlp(TEXT)) == entities(spacy.load(folder)(TEXT))


def test_components_with_different_encoders_share_a_pipeline(folder, tmp_path):
    own, nlp = spacy.load(folder), spacy_dsdm.load(exclude=["chunker", "wsd", "srl"])
    tags = [token.tag_ for token in nlp(TEXT)]
    nlp.add_pipe("dsdm_ner", source=own, first=True)
    nlp.to_disk(tmp_path / "both")
    assert len(encoders(tmp_path / "both")) == 2
    doc = spacy.load(tmp_path / "both")(TEXT)
    assert [token.tag_ for token in doc] == tags
    assert answers(doc)[1]["entities"] == answers(own(TEXT))[1]["entities"]


def test_weights_without_their_encoder_are_refused_by_name(folder):
    shutil.rmtree(folder / "dsdm_encoders")
    with pytest.raises(WeightFileError, match=r"dsdm_tagger.*trained with the encoder tiny"):
        spacy.load(folder)


def test_another_encoder_in_its_place_is_refused_by_name(folder):
    file = folder / "dsdm_encoders/tiny.dsdm"
    file.write_bytes(dump_weights("encoder", read_state(file, "encoder") | {"name": "other"}))
    with pytest.raises(WeightFileError, match="trained with the encoder tiny"):
        spacy.load(folder)


def test_a_damaged_encoder_is_named(folder):
    file = folder / "dsdm_encoders/tiny.dsdm"
    file.write_bytes(file.read_bytes()[:-100])
    with pytest.raises(WeightFileError, match=r"tiny\.dsdm cannot be loaded: it is truncated"):
        spacy.load(folder)


@pytest.mark.parametrize(
    ("name", "message"),
    [(None, "does not fit its encoder"), ("../tiny", "is no encoder's name")],
)
def test_a_head_that_names_the_wrong_encoder_is_refused(folder, name, message):
    file = folder / "dsdm_ner/weights.dsdm"
    state = read_state(file, "ner")
    state["context"]["encoder"] = name or bundled_encoder().name
    file.write_bytes(dump_weights("ner", state))
    with pytest.raises(WeightFileError, match=message):
        spacy.load(folder)


def test_a_saved_recogniser_without_an_encoder_keeps_its_answers():
    nlp = spacy.blank("en")
    nlp.add_pipe("dsdm_ner").from_bytes((SAVED / "ner.dsdm").read_bytes())
    require_expected(nlp, "ner")
