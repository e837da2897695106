import json
from pathlib import Path

import pytest
from commands import annotate

from spacy_dsdm.formats.texts import docs


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(text, options, name="note.txt"):
    Path(name).write_text(text, "utf-8")
    assert annotate(f"{name} {options} -o out.jsonl") == 0
    return list(map(json.loads, Path("out.jsonl").read_text("utf-8").splitlines()))


def test_events_join_on_their_ids():
    said, sold = rows("Margaret Okafor said that she sold the van.", "--rows events")
    assert (said["parent_id"], sold["parent_id"]) == (None, said["event_id"])
    assert [sold[key] for key in ("ARG0", "ARG0_type", "ARG0_text", "ARG1", "source")] == [
        "Margaret Okafor", "PERSON", "she", "van", "Margaret Okafor",
    ]  # fmt: skip


def test_a_triple_for_each_item_and_preposition():
    found = rows("Thomas bought apples and pears. He did not go to Paris.", "--rows triples")
    assert [(row["subject"], row["relation"], row["object"], row["status"]) for row in found] == [
        ("Thomas", "bought", "apples", "fact"),
        ("Thomas", "bought", "pears", "fact"),
        ("He", "did not go to", "Paris", "negated"),
    ]


def test_a_records_date_and_fields():
    record = json.dumps({"text": "The mill closed yesterday.", "day": "2024-03-01", "desk": "=A1"})
    (row,) = rows(record, "--rows events --date-field day --keep desk", "posts.jsonl")
    assert (row["date"], row["desk"]) == ("2024-02-29", "=A1")


def test_rows_are_chosen_by_confidence_and_by_predicate():
    text = "The army's destruction of the city shocked everyone. Rain fell."
    every = rows(text, "--rows events")
    least = max(row["confidence"] for row in every) - 0.001
    assert 0 < len(rows(text, f"--rows events --min-confidence {least}")) < len(every)
    verbs = [row["predicate"] for row in rows(text, "--rows events --predicates verb")]
    assert [row["predicate"] for row in every] == ["destruction", *verbs]


def test_chains_carry_across_the_parts_of_a_long_text(monkeypatch):
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", 300)
    monkeypatch.setattr(docs, "PART_LENGTH", 200)
    text = "We hired Margaret Okafor in May.\n\n" + "Okafor baked bread. She sold it.\n\n" * 30
    found = [row for row in rows(text, "--rows events") if row["predicate"] == "sold"]
    assert [row["ARG0"] for row in found] == ["Margaret Okafor"] * 30
    assert {text[row["start_char"] : row["end_char"]] for row in found} == {"sold"}


def test_a_noun_that_tells_nothing_has_no_row():
    assert [row["predicate"] for row in rows("The explosion shook us.", "--rows events")] == [
        "shook"
    ]
