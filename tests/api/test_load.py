import pytest
import spacy
from helpers import ROOT

import spacy_dsdm
from spacy_dsdm import DsdmError

ALL = ["dsdm_tagger", "dsdm_parser", "dsdm_chunker", "dsdm_wsd", "dsdm_srl"]


def test_a_disabled_component_can_be_enabled_and_an_excluded_one_is_absent():
    nlp = spacy_dsdm.load(disable="dsdm_chunker", exclude=["wsd", "dsdm_srl"])
    assert (nlp.pipe_names, nlp.component_names) == (ALL[:2], ALL[:3])
    assert not nlp("Owls hunt.").spans
    nlp.enable_pipe("dsdm_chunker")
    assert list(nlp("Owls hunt.").spans) == ["chunks"]


def test_enabling_some_disables_the_rest():
    nlp = spacy_dsdm.load(enable=iter(["chunker", "tagger"]))
    assert (nlp.pipe_names, nlp.component_names) == (["dsdm_tagger", "dsdm_chunker"], ALL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"disable": ["textcat"]}, f"component 'textcat'. Choose from {', '.join(ALL)}"),
        ({"exclude": "dsdm_cats"}, "component 'dsdm_cats'. Choose from dsdm_tagger"),
        ({"enable": "wsd", "disable": "dsdm_wsd"}, "dsdm_wsd cannot be both"),
        ({"scheme": "penn"}, "scheme 'penn'. Choose from ud, spacy"),
    ],
)
def test_bad_choices(options, message):
    with pytest.raises(DsdmError, match=message):
        spacy_dsdm.load(**options)


def test_the_meta_names_the_pipeline_and_credits_its_sources(tmp_path):
    spacy_dsdm.load(exclude=ALL[1:]).to_disk(tmp_path)
    meta = spacy.load(tmp_path).meta
    assert (meta["name"], meta["version"]) == ("dsdm", spacy_dsdm.__version__)
    notice = (ROOT / "spacy_dsdm/weights/NOTICE.md").read_text("utf-8")
    assert meta["license"] in notice
    assert len(meta["sources"]) >= 5
    assert all(source["url"] in notice for source in meta["sources"])
