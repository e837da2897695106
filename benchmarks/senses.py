"""dsdm_wsd: accuracy on ALL and the lexical samples, and speed beside Lesk."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import spacy
from harness import (
    Corpora,
    Report,
    best_seconds,
    new_pipeline,
    seconds,
)
from nltk.wsd import lesk
from nltk_peer import open_wordnet
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

import spacy_dsdm
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.components.scorers.senses import answers
from spacy_dsdm.evaluation.lexical_samples import SIZES, balanced_sample
from spacy_dsdm.tasks.senses.task import wordnet

ALL_WORDS = ("senseval2", "senseval3", "semeval2007", "semeval2013", "semeval2015")
WORDNET_PARTS = {"NOUN": "n", "PROPN": "n", "VERB": "v", "ADJ": "a", "ADV": "r"}


def first_sense(sense: str) -> str:
    inventory = wordnet()
    return sense and inventory.names[inventory.starts[inventory.entries[inventory.numbers[sense]]]]


def score_all_words(name: str, nlp: Language, docs: list[Doc], given: str, report: Report) -> None:
    examples = [Example(nlp(starting_doc(nlp, doc, given)), doc) for doc in docs]
    found = [(example.predicted, a) for example in examples for a in answers(example, "senses")]
    given_one = [(doc, answer) for doc, answer in found if answer.sense]
    right = np.array([answer.sense in answer.gold for _, answer in given_one])
    n_first = sum(first_sense(answer.sense) in answer.gold for _, answer in given_one)
    report.add(f"{name}: F1", 200 * right.sum() / (len(found) + len(given_one)))
    report.add(f"{name}: first sense's F1", 200 * n_first / (len(found) + len(given_one)))


def all_words(corpora: Corpora, report: Report) -> None:
    single, default = new_pipeline("wsd"), new_pipeline("wsd")
    single.get_pipe("dsdm_wsd").multiword = False  # type: ignore[attr-defined]

    def read(name: str, **options: Any) -> list[Doc]:
        return spacy_dsdm.read_corpus(
            corpora.root / "wsd-evaluation" / name, single.vocab, **options
        )

    sets = {name: read(name) for name in ALL_WORDS}
    for name, docs in sets.items():
        scores = spacy_dsdm.evaluate(single, docs, given="lemmas")
        report.add(f"Senses, {name}, given lemmas: F1", 100 * scores["senses_f"])
    docs = [doc for own in sets.values() for doc in own]
    sentences = [doc for name in ALL_WORDS for doc in read(name, sentences_per_doc=1)]
    score_all_words("Senses, ALL, given lemmas", single, docs, "lemmas", report)
    score_all_words(
        "Senses, ALL, given lemmas, a Doc a sentence", single, sentences, "lemmas", report
    )
    score_all_words("Senses, ALL, given words", single, docs, "words", report)
    score_all_words("Senses, ALL, given its words as text", default, docs, "text", report)


def lexical_sample(word: str, corpora: Corpora, report: Report) -> None:
    path = corpora.root / "senseval.zip" / "senseval" / f"{word}.pos"
    docs = spacy_dsdm.read_corpus(path, spacy.blank("en").vocab)
    kept = balanced_sample(word, [doc.spans["senses"][0].kb_id_ for doc in docs])
    comparison = spacy_dsdm.compare("wsd", [docs[i] for i in kept], ["dsdm"], repeats=30)
    accuracy = comparison["models"]["dsdm"]["accuracy"]
    report.add(f"Senses, {word}, 30 splits: accuracy", 100 * accuracy["mean"])
    report.add(f"Senses, {word}, 30 splits: standard deviation", 100 * accuracy["sd"])


def run_lesk(wordnet: Any, docs: list[Doc]) -> None:
    for doc in docs:
        words = [token.text for token in doc]
        for token in doc:
            if part := WORDNET_PARTS.get(token.pos_):
                # What lesk(words, lemma, part) does with NLTK's own download.
                lesk(words, token.lemma_, part, wordnet.synsets(token.lemma_))


def speed(corpora: Corpora, report: Report) -> None:
    """Warm, unless it says otherwise: NLTK keeps the synsets that it has read."""
    nlp = spacy_dsdm.load()
    tagger, chunker, wsd = (nlp.get_pipe(f"dsdm_{name}") for name in ("tagger", "chunker", "wsd"))
    tagged = [tagger(starting_doc(nlp, doc, "words")) for doc in corpora.conll2000("test")]

    def consume(pipe: Any, docs: list[Doc]) -> None:
        deque(pipe.pipe(docs, batch_size=nlp.batch_size), 0)

    def time_on_fresh_docs(job: Callable[[list[Doc]], object]) -> float:
        return seconds(partial(job, [doc.copy() for doc in tagged]))

    jobs: dict[str, Callable[[list[Doc]], object]] = {
        "senses": partial(consume, wsd),
        "senses, a call for each sentence": lambda docs: deque(map(wsd, docs), 0),
        "the chunker": partial(consume, chunker),
        "NLTK's Lesk": partial(run_lesk, open_wordnet(corpora.root / "wordnet-3.0")),
    }
    times = best_seconds({name: partial(time_on_fresh_docs, job) for name, job in jobs.items()}, 5)
    reader = open_wordnet(corpora.root / "wordnet-3.0")
    times["NLTK's Lesk on its first pass"] = time_on_fresh_docs(partial(run_lesk, reader))
    for name, elapsed in times.items():
        report.add(f"Tagged Docs: {name}, µs a token", 1e6 * elapsed / sum(map(len, tagged)))
    for peer in ("the chunker", "NLTK's Lesk", "NLTK's Lesk on its first pass"):
        report.add(f"Tagged Docs: senses, times as fast as {peer}", times[peer] / times["senses"])


def run(corpora: Corpora, report: Report) -> None:
    all_words(corpora, report)
    speed(corpora, report)
    for word in SIZES:
        lexical_sample(word, corpora, report)
