"""Kinds of everyday text that users of other tools report. No weights have learned from these."""

import json

import pytest
from helpers import ROOT, noun_chunks

import spacy_dsdm

FILES = ("everyday", "harder", "entities", "pronouns", "events")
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
    ("sents", "We met in room B. Tom was late.", ["We met in room B.", "Tom was late."]),
    ("sents", "They parked in lot C. Ann paid.", ["They parked in lot C.", "Ann paid."]),
    ("sents", "We met John B. Smith there.", ["We met John B. Smith there."]),
    ("lemma", "It's vanished.", {"'s": "have"}),
    (
        "frame",
        "Acme bought the mill for 5 million dollars.",
        {"bought": {"ARG3": "for 5 million dollars"}},
    ),
    ("frame", "The vet pressured the farmer to sell the horse.", {"sell": {"ARG0": "the farmer"}}),
    (
        "frame",
        "Italian exporters last Monday requested permits.",
        {"requested": {"ARGM-TMP": "last Monday"}},
    ),
    ("frame", '"Stop the cart," returned Ann.', {"returned": {"ARG0": "Ann"}}),
    ("event", "My phone locks up when the battery is low.", {"locks": {"roleset": "lock_up.04"}}),
    ("event", "She was the first woman to win the prize.", {"win": {"status": "fact"}}),
    ("event", "Acme denied buying Bolt.", {"buying": {"status": "negated", "source": "Acme"}}),
    ("event", "We are thinking of selling the house.", {"selling": {"status": "possible"}}),
    ("event", "I look forward to meeting you.", {"meeting": {"status": "planned"}}),
    ("noun_chunks", "Harbour news", ["Harbour news"]),
    ("sense", "The dvd player broke.", {"player": [None]}),
    ("sense", "This plant has broad leaves.", {"plant": ["plant.n.02"]}),
]
CASES = [
    json.loads(line)
    for name in FILES
    for line in (ROOT / f"tests/fixtures/{name}.jsonl").read_text("utf-8").splitlines()
] + [dict(zip(("layer", "text", "expected"), case, strict=True)) for case in MORE]
# The bundled weights get these wrong.
MISSES = (
    "Membership increased by a third last year.",
    "The senate rejected the bill Thursday.",
    "The contract went to Alder Freight Ltd. Work starts next month.",
    "I left the ladder right here, and now it's disappeared.",
    "The dishwasher asked for a raise, saying he had scrubbed pots in that kitchen for six years.",
    "The monitor walked between the desks during the exam and tol"
    "d two students to stop whispering.",
    "Quillon acquired Brastow, a smaller software company.",
    "The turbines that Kessler Antriebe GmbH made are still running.",
    "We bought a new tent. It is easy to carry.",
    "A silver medal was awarded to the young violinist Mira Solberg by the jury.",
    "The senate's rejection of the treaty came as a blow to exporters.",
    "My phone locks up when the battery is low.",
    "Harbour news",
    "My cousin plays bass in a rock band.",
    "We overslept and missed the bus.",
    "After the long meeting staff ordered pizza.",
)


@pytest.fixture(scope="module")
def nlp():
    return spacy_dsdm.load(full=True)


def read_event(event, field):
    if field.startswith("ARG"):
        return [participant.name for participant in event[field]]
    if field == "source":
        return event.source and event.source.name
    value = getattr(event, field)
    return list(value) if isinstance(value, tuple) else value


def answer(doc, layer, expected):
    """In the shape of what is expected."""
    if layer == "sents":
        return [sentence.text.strip() for sentence in doc.sents]
    if layer == "noun_chunks":
        return noun_chunks(doc)
    if layer == "ents":
        return [[entity.text, entity.label_] for entity in doc.ents]
    tokens = {word: next(token for token in doc if token.text == word) for word in expected}
    if layer == "sense":
        found = {word: token._.synset for word, token in tokens.items()}
        return {word: own if found[word] in own else found[word] for word, own in expected.items()}
    if layer == "referent":
        found = {word: token._.referent and token._.referent.text for word, token in tokens.items()}
        return {
            word: own if own and own in (found[word] or "") else found[word]
            for word, own in expected.items()
        }
    if layer == "event":
        events = {word: token._.event for word, token in tokens.items()}
        return {
            word: events[word] and {field: read_event(events[word], field) for field in own}
            for word, own in expected.items()
        }
    if layer == "frame":
        frames = {word: token._.frame or {} for word, token in tokens.items()}
        return {word: {r: str(frames[word].get(r)) for r in own} for word, own in expected.items()}
    return {word: getattr(token, f"{layer}_") for word, token in tokens.items()}


@pytest.mark.parametrize("case", CASES, ids=[case["text"] for case in CASES])
def test_case(nlp, request, case):
    if case["text"] in MISSES:
        request.applymarker(pytest.mark.xfail(strict=True, reason="a miss of the bundled weights"))
    doc = nlp.make_doc(case["text"])
    doc.user_data["date"] = case.get("date")
    assert answer(nlp(doc), case["layer"], case["expected"]) == case["expected"]
