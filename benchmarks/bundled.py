"""Accuracy of the bundled weights, on data that they were neither trained nor tuned on."""

import numpy as np
from harness import Corpora, Report
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.components.pipelines import starting_doc


def calibration_error(nlp: Language, gold_docs: list[Doc]) -> float:
    """Expected calibration error of the chunks' confidences, in ten equal bins."""
    confidences: list[float] = []
    correct: list[bool] = []
    for gold in gold_docs:
        doc = nlp(starting_doc(nlp, gold, "words"))
        expected = {(span.start, span.end, span.label) for span in gold.spans["chunks"]}
        confidences += doc.spans["chunks"].attrs["scores"].tolist()
        correct += [(s.start, s.end, s.label) in expected for s in doc.spans["chunks"]]
    bins = np.minimum(9, (np.array(confidences) * 10).astype(int))
    gaps = np.bincount(bins, weights=np.array(confidences) - correct)
    return float(np.abs(gaps).sum() / len(correct))


def run(corpora: Corpora, report: Report) -> None:
    nlp = spacy_dsdm.load()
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
    report.add(f"{name}: calibration error, %", 100 * calibration_error(nlp, conll))
