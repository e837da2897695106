import numpy as np
import pytest
from helpers import bundled, read_syntax
from spacy.tokens import Span

import spacy_dsdm
from spacy_dsdm import DsdmError
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.tasks.roles.arguments import Predicates

TEXT = (
    "It rained.  The well-fed cat, which Jo left by the bank, tried to\ngive up its place (again)."
)


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load()


@pytest.mark.parametrize("key", ["chunks", "senses", "roles"])
def test_the_features_sum_to_the_models_own_difference(nlp, key):
    doc = nlp(TEXT)
    explanations = [spacy_dsdm.explain(nlp, span) for span in doc.spans[key]]
    assert sum(one.runner_up is not None for one in explanations) > 4
    for span, one in zip(doc.spans[key], explanations, strict=True):
        assert (one.text, sum(weight for _, weight in one.evidence)) == (span.text, one.difference)
        assert one.runner_up != one.choice


@pytest.mark.parametrize(
    ("key", "label", "source"),
    [
        ("chunks", "NP", "chunks.explain.weigh"),
        ("roles", "V", "roles.explain.weigh"),
        ("roles", "ARG0", "roles.explain.weigh"),
        ("senses", "verb.motion", "senses.explain._features"),
    ],
)
def test_the_difference_does_not_come_from_the_rows(nlp, monkeypatch, key, label, source):
    doc = nlp("She left the room.")
    span = next(span for span in doc.spans[key] if span.label_ == label)
    whole = spacy_dsdm.explain(nlp, span)
    monkeypatch.setattr(f"spacy_dsdm.tasks.{source}", lambda *_: [])
    part = spacy_dsdm.explain(nlp, span)
    assert len(part.evidence) < len(whole.evidence)
    assert part.difference == whole.difference != sum(weight for _, weight in part.evidence)


def test_a_rolesets_difference_is_that_of_the_two_scores(nlp):
    doc = nlp("She left the room.")
    syntax = read_syntax(doc)
    rolesets, one = bundled("srl").rolesets, np.ones(1, np.int32)
    choices, items = rolesets.extract_features(syntax, one, one)
    pairs = zip(rolesets.model.score(items)[0], choices[0], strict=True)
    (second, rival), (best, _) = sorted(pair for pair in pairs if pair[1] >= 0)[-2:]
    explanation = spacy_dsdm.explain(nlp, doc._.frames[0].predicate)
    assert explanation.runner_up == rolesets.names[rival]
    assert explanation.difference == pytest.approx(best - second, abs=1e-4)


def test_explanations_put_meanings_beside_labels(nlp):
    doc = nlp("Ann gave Bob a boat.")
    frame = doc._.frames[0]
    spans = frame.predicate, frame["ARG0"], doc.spans["senses"][-1]
    roleset, role, sense = (str(spacy_dsdm.explain(nlp, span)) for span in spans)
    assert roleset.startswith('"gave": give.01 (transfer), by')
    assert role.startswith('"Ann": ARG0 (giver), by')
    assert "(a small vessel for travel on water)" in sense


def test_the_runner_up_is_never_barred(nlp):
    doc = nlp("She wore the coat in Turkey.")
    frame = doc._.frames[0]
    assert spacy_dsdm.explain(nlp, doc.spans["senses"][-1]).runner_up is None
    for rival in (spacy_dsdm.explain(nlp, span).runner_up for span in frame):
        assert rival == "no role" or frame.describe(rival)


def test_a_chunks_difference_is_that_of_the_two_labellings(nlp):
    doc = nlp("Owls")
    explanation = spacy_dsdm.explain(nlp, doc.spans["chunks"][0])
    chunker = bundled("chunker")
    (scores,) = chunker.model.score(chunker.visible(Batch([doc]).words)[0])
    alone = sorted(
        s for s, name in zip(scores, chunker.class_names, strict=True) if name[0] in "OS"
    )
    assert explanation.choice == "[NP Owls]"
    assert explanation.difference == pytest.approx(alone[-1] - alone[-2], abs=1e-4)
    assert 'at "Owls": this word ends with "ls"' in dict(explanation.evidence)


def test_a_roles_difference_is_that_of_the_two_scores(nlp):
    doc = nlp("The cat tried to climb.")
    syntax = read_syntax(doc)
    for frame in doc._.frames:
        start, end = np.array([[frame.predicate.start], [frame.predicate.end]], np.int32)
        predicate = Predicates(start, end, np.array([frame.predicate.kb_id], np.uint64))
        arguments = bundled("srl").arguments
        rows, items = arguments.extract_features(syntax, predicate)
        scores = arguments.model.score(items)
        second, best = sorted(scores[rows[:, 1:3].tolist().index([0, 1])])[-2:]
        explanation = spacy_dsdm.explain(nlp, frame["ARG0"], frame=frame)
        assert (explanation.choice, explanation.difference) == (
            "ARG0",
            pytest.approx(best - second, abs=1e-4),
        )
        assert any(frame.roleset in feature for feature, _ in explanation.evidence)


def test_what_cannot_be_explained(nlp, sample):
    doc = nlp("Owls hunt mice.")
    with pytest.raises(DsdmError, match="not a chunk, a sense or a role"):
        spacy_dsdm.explain(nlp, Span(doc, 0, 3, "MINE"))
    counted = spacy_dsdm.train("chunker", sample, model="hmm")
    doc = counted("The fox ran.")
    with pytest.raises(DsdmError, match="Only the dsdm model"):
        spacy_dsdm.explain(counted, doc.spans["chunks"][0])
