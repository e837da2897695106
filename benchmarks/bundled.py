"""Accuracy of the bundled weights, on data that they were neither trained nor tuned on."""

from harness import Corpora, Report, new_pipeline

import spacy_dsdm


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
