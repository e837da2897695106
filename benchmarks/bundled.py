"""Accuracy of the bundled weights, on data that they were neither trained nor tuned on."""

from collections.abc import Iterator

from harness import Corpora, Report, calibration_error, new_pipeline
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.api.evaluate import starting_doc


def chunk_outcomes(nlp: Language, gold_docs: list[Doc]) -> Iterator[tuple[float, bool]]:
    for gold in gold_docs:
        doc = nlp(starting_doc(nlp, gold, "words"))
        expected = {(span.start, span.end, span.label) for span in gold.spans["chunks"]}
        for span, score in zip(
            doc.spans["chunks"], doc.spans["chunks"].attrs["scores"], strict=True
        ):
            yield score, (span.start, span.end, span.label) in expected


def run(corpora: Corpora, report: Report) -> None:
    nlp = new_pipeline("tagger", "chunker")
    ewt, conll = corpora.ewt("test"), corpora.conll2000("test")
    for given in ("words", "text"):
        scores = spacy_dsdm.evaluate(nlp, ewt, given=given)
        for layer in ("tag", "pos", "lemma"):
            report.add(
                f"Bundled, EWT test, given {given}: {layer} accuracy", 100 * scores[f"{layer}_acc"]
            )
    scores = spacy_dsdm.evaluate(nlp, conll, given="words")
    name = "Bundled, CoNLL-2000 test, given words"
    report.add(f"{name}: NP F1", 100 * scores["spans_chunks_per_type"]["NP"]["f"])
    report.add(f"{name}: F1 of all chunks", 100 * scores["spans_chunks_f"])
    report.add(f"{name}: calibration error, %", 100 * calibration_error(chunk_outcomes(nlp, conll)))
