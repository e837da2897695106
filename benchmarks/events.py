"""Events' statuses on UDS-IH2, and how well their confidence sorts the right from the wrong."""

from harness import Corpora, Report

import spacy_dsdm
from scripts.weights.events import judge, read_ratings

# Milder ratings say neither that it happened nor that it did not.
CLEAR = 1.5


def run(corpora: Corpora, report: Report) -> None:
    nlp = spacy_dsdm.load(full=True)
    docs, ratings = read_ratings(nlp, corpora.root / "events/uds-ih2/dev.jsonl.gz")
    pairs = [
        (doc[i]._.event, rating)
        for doc, own in zip(docs, ratings, strict=True)
        for i, rating in own.items()
        if abs(rating) >= CLEAR and doc[i].pos_ == "VERB"
    ]
    # A verb without an event is taken for a fact, as a reader of the frames would take it.
    right = [(event is None or event.status == "fact") == (rating > 0) for event, rating in pairs]
    report.add(
        "Status, UDS-IH2 dev's clear verbs, given words: accuracy", 100 * sum(right) / len(right)
    )
    scored = sorted(
        (-event.confidence, is_right)
        for doc, verdicts in judge(nlp, corpora.propbank("dev"))
        for frame, is_right in zip(doc._.frames, verdicts, strict=True)
        if (event := frame.predicate[0]._.event) and event.predicate.start == frame.predicate.start
    )
    for name, own in (("all", scored), ("the surer half", scored[: len(scored) // 2])):
        n_wrong = sum(not is_right for _, is_right in own)
        report.add(f"Events, EWT dev, given words, {name}: wrong, %", 100 * n_wrong / len(own))
