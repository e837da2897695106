"""Entities, beside en_core_web_sm: three types on the web, and 18 labels on newswire."""

import spacy
from harness import Corpora, Report, calibration_error, peer_name
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from scripts.weights.teacher.names import OPEN_CORPORA, read_names
from spacy_dsdm.doc.entities import scored_entities
from spacy_dsdm.formats.corpora.docs import build_docs
from spacy_dsdm.tasks.copies import gold_words

TYPES = {"PERSON": "PER", "ORG": "ORG", "GPE": "LOC", "LOC": "LOC", "FAC": "LOC", "PER": "PER"}


def three_types(doc: Doc) -> set[tuple[int, int, str]]:
    """Without a leading "the" or a final "'s"."""
    return {
        (
            one.start + (one[0].lower_ == "the"),
            one.end - (one[-1].text in ("'s", "’s", "'")),
            TYPES[one.label_],
        )
        for one in doc.ents
        if one.label_ in TYPES
    }


def score_three_types(nlp: Language, gold: list[Doc]) -> float:
    found = list(map(three_types, nlp.pipe(gold_words(nlp.vocab, doc) for doc in gold)))
    wanted = list(map(three_types, gold))
    n_right = sum(len(ours & theirs) for ours, theirs in zip(found, wanted, strict=True))
    return 2 * n_right / sum(map(len, found + wanted))


def read_news(corpora: Corpora) -> list[Doc]:
    file = corpora.root / "entities/ontonotes-wsj/section-00.iob2.gz"
    return spacy_dsdm.read_corpus(file, spacy.blank("en").vocab, columns="word,entity")


def run(corpora: Corpora, report: Report) -> None:
    file, word, label, _ = OPEN_CORPORA["uner-dev"]
    sentences = read_names(
        corpora.root / "entities" / file, word, label, {one: one for one in TYPES}
    )
    web, news = (
        list(build_docs(spacy.blank("en").vocab, sentences)),
        read_news(corpora),
    )
    pipelines = {
        "ours": spacy_dsdm.load(full=True, enable="ner"),
        "tables alone": spacy_dsdm.load(full=True, enable="ner", context=False),
        "the peer": spacy.load(peer_name(), enable=["ner"]),
    }
    for name, nlp in pipelines.items():
        report.add(
            f"Entities, UNER-EWT dev, a sentence a Doc, three types, {name}: F1",
            100 * score_three_types(nlp, web),
        )
        report.add(
            f"Entities, ontonotes-wsj, 18 labels, {name}: F1",
            100 * spacy_dsdm.evaluate(nlp, news)["ents_f"],
        )
    outcomes = (
        (score or 0.0, (one.start_char, one.end_char, one.label_) in right)
        for gold in news
        for right in [{(one.start_char, one.end_char, one.label_) for one in gold.ents}]
        for one, score in scored_entities(pipelines["ours"](gold.text))
    )
    report.add(
        "Entities, ontonotes-wsj, raw text: calibration error, %", 100 * calibration_error(outcomes)
    )
