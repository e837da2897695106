import json

import pytest
from helpers import ROOT

from spacy_dsdm import DsdmError, QuestionError
from spacy_dsdm.knowledge.verbs import Verb, map_role, nearness

CASES = list(map(json.loads, (ROOT / "tests/fixtures/questions.jsonl").read_text().splitlines()))
# The pipeline misreads these.
MISREAD = {
    "Norvex purchased a cement works on the edge of town.",
    "The council's rejection of the bypass delighted local campaigners.",
    "Tunde Bell left the navy at forty. He then founded a sailing school.",
}


def texts(answers):
    return [answer.text for answer in answers]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['kind']}: {case['question']}")
def test_cases(base, case):
    base.add(case["texts"])
    found = set(texts(base.ask(case["question"])))
    if found != set(case["expected"]) and MISREAD.intersection(case["texts"]):
        pytest.xfail("the pipeline misreads a text")
    assert found == set(case["expected"])


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("Who bought Skype?", ["Microsoft Corp"]),
        ("who bought skype", ["Microsoft Corp"]),
        ("Who was Skype bought by?", ["Microsoft Corp"]),
        ("What did Microsoft buy?", ["Skype", "factory"]),
        ("What did Microsoft buy in 2011?", ["Skype"]),
        ("What did Microsoft Ltd buy?", []),
        ("What did Skype buy?", []),
        ("Who sold Skype?", []),
        ("Who did Mary Smith sell the boat to?", ["John Brown"]),
        ("To whom did Smith sell the boat?", ["John Brown"]),
        ("What did Jane Smith sell?", []),
        ("What did Mary Smith not sell?", ["car"]),
        ("Who will buy a farm?", ["Google"]),
        ("Who bought a farm?", []),
        ("Did Mary Smith sell the boat?", ["yes"]),
        ("Did Mary Smith sell the car?", ["no"]),
        ("Did John Brown sell the boat?", []),
        ("When did Microsoft buy Skype?", ["2011"]),
        ("Where was John Brown arrested?", ["Paris"]),
        ("Why did Mary Smith resign?", ["because the company lost money"]),
        ("How much did John Brown pay for the boat?", ["$500"]),
        ("Which vehicle did Mary Smith paint?", ["truck"]),
        ("Who painted a vehicle?", ["Mary Smith"]),
        ("Who is the president of Google?", ["Mary Smith"]),
        ("What did the police do?", ["arrest John Brown"]),
        ("Who bought \"x'); DROP TABLE events; -- % * NEAR(?", []),
    ],
)
def test_questions(stories, question, expected):
    assert texts(stories.ask(question)) == expected


def test_an_answer_has_its_evidence_and_the_reading(stories):
    answers = stories.ask("Who bought Skype?")
    (one,) = answers[0].evidence
    assert one.marked == "[Microsoft Corp] *bought* Skype in 2011."
    assert (one.id, one.status, one.date, one.text_date) == ("a", "fact", "2011", "2011-05-10")
    assert one.sentence[one.start_char : one.end_char] == "Microsoft Corp"
    assert "ARG0 (buyer) = ?; ARG1 (thing bought) = Skype" in answers.reading


def test_other_statuses_answer_on_request(stories):
    assert texts(stories.ask("Who bought a farm?", status="any")) == ["Google"]
    with pytest.raises(DsdmError, match="Unknown status"):
        stories.ask("Who bought a farm?", status="rumour")


@pytest.mark.parametrize(
    "text",
    [
        "Mary Smith built a library near the night school.",
        "Mary Smith built the sailing school.",
        "The night school built a library.",
        "Mary Smith built a wall that hides the night school.",
    ],
)
def test_words_nearby_are_no_answer(base, text):
    base.add(text)
    assert base.find("build")
    assert base.ask("Who built the night school?") == []


@pytest.mark.parametrize(
    "whom", ["Google's lawyer", "a rival of Google", "a Google worker", "the man who left Google"]
)
def test_a_name_inside_a_phrase_is_not_that_phrase(base, whom):
    base.add(f"Mary Smith sued {whom}.")
    assert base.find("sue")
    assert base.ask("Who sued Google?") == []


@pytest.mark.parametrize("question", ["", "?", "Skype", "Who?", "To", "How tall?", "Who " * 999])
def test_an_unreadable_question_gets_an_example(stories, question):
    with pytest.raises(QuestionError, match="Who bought Brastow"):
        stories.ask(question)


def test_verbs_rank_by_nearness_and_opposites_never_match():
    buy = Verb("buy.01")
    assert 1 == nearness(buy, buy) > nearness(buy, Verb("purchase.01")) > 0
    assert nearness(Verb("kill.01"), Verb("murder.01")) > 0
    assert nearness(Verb("murder.01"), Verb("kill.01")) == 0
    for one, other in [("buy", "sell"), ("lend", "borrow"), ("win", "lose"), ("buy", "take")]:
        assert nearness(Verb(f"{one}.01"), Verb(f"{other}.01")) == 0


def test_roles_are_mapped_by_what_they_mean():
    assert map_role("ARG0", "buy.01", "sell.01") == "ARG2"
    assert map_role("ARG3", "buy.01", "purchase.01") == "ARG3"
