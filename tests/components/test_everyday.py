"""Kinds of everyday text that users of other tools report. No weights have learned from these."""

import json

import pytest
from helpers import ROOT, noun_chunks

import spacy_dsdm

LINES = (ROOT / "tests/fixtures/everyday.jsonl").read_text("utf-8").splitlines()
MORE = [
    (
        "noun_chunks",
        "During the drought farmers sold cattle.",
        ["the drought", "farmers", "cattle"],
    ),
    ("noun_chunks", "At the station porters carried trunks.", ["the station", "porters", "trunks"]),
    (
        "noun_chunks",
        "After the long meeting staff ordered pizza.",
        ["the long meeting", "staff", "pizza"],
    ),
    ("noun_chunks", "If the water pump fails, call us.", ["the water pump", "us"]),
    ("noun_chunks", "clean rooms and a quiet garden", ["clean rooms", "a quiet garden"]),
    ("noun_chunks", "Research and development costs rose.", ["Research and development costs"]),
    ("noun_chunks", "They sell red and green apples.", ["They", "red and green apples"]),
    ("pos", "Owls hunt mice.", {"hunt": "VERB"}),
    ("pos", "A tall crane lifts steel beams.", {"lifts": "VERB", "beams": "NOUN"}),
    ("pos", "We won 🎉 **at last**", {"🎉": "SYM", "*": "PUNCT"}),
    ("lemma", "The har-\nbours froze.", {"har-": "harbour"}),
    ("lemma", "It's called a skiff.", {"'s": "be"}),
    ("lemma", "He's never been there.", {"'s": "have"}),
    ("frame", "The girl wanted to sing.", {"sing": {"ARG0": "The girl"}}),
    ("frame", "The ducks swim every day.", {"swim": {"ARG0": "The ducks"}}),
    ("frame", "The talks began in May.", {"began": {"ARGM-TMP": "in May"}}),
    (
        "frame",
        "She placed the jar on the shelf at noon.",
        {"placed": {"ARG2": "on the shelf", "ARGM-TMP": "at noon"}},
    ),
    ("sense", "This plant has broad leaves.", {"plant": ["plant.n.02"]}),
]
CASES = [(case["layer"], case["text"], case["expected"]) for case in map(json.loads, LINES)] + MORE
# The bundled weights get these wrong.
MISSES = (
    "The storm, which damaged several roofs, passed by dawn.",
    "My cousin plays bass in a rock band.",
    "We overslept and missed the bus.",
    "After the long meeting staff ordered pizza.",
)


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load()


def answer(doc, layer, expected):
    """In the shape of what is expected."""
    if layer == "sents":
        return [sentence.text.strip() for sentence in doc.sents]
    if layer == "noun_chunks":
        return noun_chunks(doc)
    tokens = {word: next(token for token in doc if token.text == word) for word in expected}
    if layer == "sense":
        found = {word: token._.synset for word, token in tokens.items()}
        return {word: own if found[word] in own else found[word] for word, own in expected.items()}
    if layer == "frame":
        frames = {word: token._.frame or {} for word, token in tokens.items()}
        return {word: {r: str(frames[word].get(r)) for r in own} for word, own in expected.items()}
    return {word: getattr(token, f"{layer}_") for word, token in tokens.items()}


@pytest.mark.parametrize(("layer", "text", "expected"), CASES, ids=[case[1] for case in CASES])
def test_everyday_text(nlp, request, layer, text, expected):
    if text in MISSES:
        request.applymarker(pytest.mark.xfail(strict=True, reason="a miss of the bundled weights"))
    assert answer(nlp(text), layer, expected) == expected
