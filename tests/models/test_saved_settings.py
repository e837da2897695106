"""Weight files with the parts that only some settings store still give their first answers."""

import json

import pytest
import spacy
from helpers import ROOT
from spacy.tokens import Doc

FOLDER = ROOT / "tests" / "fixtures" / "settings"
CASES = json.loads((FOLDER / "answers.json").read_text("utf-8"))


def answers(component, weights, parsed):
    nlp = spacy.blank("en")
    nlp.add_pipe(f"dsdm_{component}").from_bytes(weights)
    doc = nlp(Doc(nlp.vocab, **parsed))
    (group,) = doc.spans.values()
    spans = [[span.start, span.end, span.label_] for span in group]
    return spans, list(map(float, group.attrs["scores"]))


@pytest.mark.parametrize("name", CASES)
def test_the_first_answers(name):
    case = CASES[name]
    spans, scores = answers(case["component"], (FOLDER / name).read_bytes(), case["parsed"])
    assert spans == case["spans"]
    assert scores == pytest.approx(case["scores"], abs=1e-3)
