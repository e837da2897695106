"""Whether the confidences can be believed, for what users run: raw text through `load()`."""

from collections.abc import Iterator

from harness import Corpora, Report, calibration_error
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm.components.scorers.senses import answers

Outcomes = Iterator[tuple[float, bool]]


def place(span: Span) -> tuple[int, int, int]:
    return span.start_char, span.end_char, span.label


def chunk_outcomes(doc: Doc, gold: Doc) -> Outcomes:
    right, found = set(map(place, gold.spans["chunks"])), doc.spans["chunks"]
    return zip(found.attrs["scores"], (place(span) in right for span in found), strict=True)


def sense_outcomes(doc: Doc, gold: Doc) -> Outcomes:
    scores = doc.spans["senses"].attrs["scores"]
    given = (one for one in answers(Example(doc, gold), "senses") if one.sense)
    return ((scores[one.place], one.sense in one.gold) for one in given)


def role_outcomes(doc: Doc, gold: Doc) -> Outcomes:
    right = {(f.predicate.start_char, place(span)) for f in gold._.frames for span in f}
    for frame in doc._.frames:
        for span, confidence in zip(frame.arguments, frame.confidences, strict=True):
            yield confidence, (frame.predicate.start_char, place(span)) in right


def measure(nlp: Language, layer: str, golds: list[Doc]) -> float:
    judge = {"chunks": chunk_outcomes, "senses": sense_outcomes, "roles": role_outcomes}[layer]
    pairs = zip(nlp.pipe(gold.text for gold in golds), golds, strict=True)
    return calibration_error(outcome for pair in pairs for outcome in judge(*pair))


def run(corpora: Corpora, report: Report) -> None:
    nlp, ewt = spacy_dsdm.load(), corpora.propbank("test")
    runs = [
        ("chunks", "EWT test", ewt),
        ("chunks", "CoNLL-2000 test", corpora.conll2000("test")),
        ("senses", "ALL", corpora.read("wsd-evaluation")),
        ("roles", "EWT test", ewt),
        ("roles", "wsj-sample", corpora.read("wsj-sample")),
    ]
    for layer, name, golds in runs:
        report.add(
            f"Calibration error, raw text, {layer}, {name}, %", 100 * measure(nlp, layer, golds)
        )
