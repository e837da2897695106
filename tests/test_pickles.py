import gzip
import io
import json
import pickle
import subprocess
import sys

import pytest
import spacy
from helpers import ROOT, noun_chunks
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm import pickling
from spacy_dsdm.tasks.registry import TASKS

RELEASED = ROOT / "tests/fixtures/v1/pickles"
EXPECTED = json.loads((RELEASED / "expected.json").read_text())
# These answer from their own weights, whatever the bundled ones become.
TRAINED = sorted(EXPECTED["pipelines"].keys() - {"bundled"})


def released(name):
    return pickle.loads(gzip.decompress((RELEASED / f"{name}.pickle.gz").read_bytes()))


def summary(doc):
    return {
        "tags": [token.tag_ for token in doc],
        "heads": [token.head.i for token in doc],
        "deps": [token.dep_ for token in doc],
        "spans": {
            key: [[span.start, span.end, span.label_, span.kb_id_] for span in group]
            for key, group in doc.spans.items()
        },
    }


def annotate(nlp, name):
    given = {key: EXPECTED["input"][key] for key in EXPECTED["pipelines"][name]["given"]}
    return nlp(Doc(nlp.vocab, **given))


def own_names(content):
    names = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            names.add(f"{module}.{name}")
            return super().find_class(module, name)

    Watcher(io.BytesIO(content)).load()
    return {name for name in names if name.startswith("spacy_dsdm")}


@pytest.mark.parametrize("name", TRAINED)
def test_a_released_pipeline_answers_as_it_did_and_pickles_again(name):
    nlp = released(name)
    content = pickle.dumps(nlp)
    assert own_names(content) == {"spacy_dsdm.pickling.restore"}
    for copy in (nlp, pickle.loads(content)):
        assert summary(annotate(copy, name)) == EXPECTED["pipelines"][name]["output"]


def test_settings_that_were_changed_survive():
    chunker, parser = (pickle.loads(pickle.dumps(released(n))) for n in ("chunker", "parser"))
    assert chunker.get_pipe("dsdm_chunker").threshold == 1.5
    assert parser.get_pipe("dsdm_parser").beam_width == 2
    assert parser.get_pipe("dsdm_parser").rules == released("parser").pipeline[0][1].rules


def test_a_released_pipeline_on_the_bundled_weights_opens():
    doc = released("bundled")("She sold the boat .")  # Its tokenizer only splits at spaces.
    assert [token.text for token in doc] == ["She", "sold", "the boat", "."]
    assert doc._.frames[0].roleset == "sell.01"


def test_a_released_doc_opens_whole():
    doc = released("doc")
    assert summary(doc) | {"noun_chunks": noun_chunks(doc)} == EXPECTED["doc"]


def test_a_released_doc_opens_in_a_process_that_has_imported_nothing():
    code = "import gzip, pickle, sys; print(list(pickle.load(gzip.open(sys.argv[1])).noun_chunks))"
    command = [sys.executable, "-c", code, RELEASED / "doc.pickle.gz"]
    assert "the mill's boat" in subprocess.check_output(command, text=True)


def test_a_released_explanation_opens():
    assert released("explanation").summary().startswith('"She": [NP She]')


def test_new_pickles_name_one_entry_point():
    nlp = spacy_dsdm.load()
    nlp.add_pipe("dsdm_merge_chunks")
    for thing in (nlp, nlp("She sold the boat.")):
        assert own_names(pickle.dumps(thing)) == {"spacy_dsdm.pickling.restore"}


@pytest.mark.parametrize("name", [*TASKS, "teacher"])
def test_every_pipe_keeps_its_error_handler(name):
    if name == "teacher":
        pytest.importorskip("torch", reason='needs the "teacher" extra')
    pipe = spacy.blank("en").add_pipe(f"dsdm_{name}")
    pipe.set_error_handler(spacy.util.ignore_error)
    assert pickle.loads(pickle.dumps(pipe)).get_error_handler() is spacy.util.ignore_error


def test_a_newer_pickle_is_refused():
    with pytest.raises(spacy_dsdm.DsdmError, match="newer release"):
        pickling.restore(pickling.VERSION + 1, "MergeChunks", {"labels": ["NP"]})
