"""Raw sentences to noun chunks beside en_core_web_sm, and how much of our time is spaCy's."""

from collections import deque
from collections.abc import Callable
from functools import cache, partial
from itertools import repeat

import spacy
from harness import Corpora, Report, best_seconds, new_pipeline, peer_name, seconds
from spacy.language import Language
from spacy.tokens import Span

Columns = list[list[int]]


def read_noun_chunks(nlp: Language, texts: list[str]) -> None:
    for doc in nlp.pipe(texts):
        deque(doc.noun_chunks, 0)


def run_spacy_only(nlp: Language, texts: list[str], answers: list[tuple[Columns, Columns]]) -> None:
    """What spaCy must do for any chunker: tokenize a batch, then make the answers' Spans."""
    deque(map(nlp.vocab.strings.add, nlp.pipe_labels["dsdm_chunker"]), 0)
    docs = list(map(nlp.make_doc, texts))
    for doc, (chunks, noun_chunks) in zip(docs, answers, strict=True):
        doc.spans["chunks"] = list(map(Span, repeat(doc), *chunks))
        deque(map(Span, repeat(doc), *noun_chunks), 0)


new_chunker = partial(new_pipeline, "chunker")


def new_peer() -> Language:
    return spacy.load(peer_name(), exclude=["ner"])


def as_columns(spans: list[Span]) -> Columns:
    return [[getattr(span, name) for span in spans] for name in ("start", "end", "label")]


def run(corpora: Corpora, report: Report) -> None:
    texts = [sentence.text for doc in corpora.ewt("test") for sentence in doc.sents]
    docs = list(new_chunker().pipe(texts))
    answers = [(as_columns(doc.spans["chunks"]), as_columns(list(doc.noun_chunks))) for doc in docs]
    jobs: dict[str, tuple[Callable[[], Language], Callable[[Language], None]]] = {
        "en_core_web_sm": (new_peer, lambda nlp: read_noun_chunks(nlp, texts)),
        "ours": (new_chunker, lambda nlp: read_noun_chunks(nlp, texts)),
        "spaCy's part": (new_chunker, lambda nlp: run_spacy_only(nlp, texts, answers)),
    }

    def time_job(make: Callable[[], Language], job: Callable[[Language], None]) -> float:
        return seconds(partial(job, make()))

    # A new pipeline has first to build a vocabulary entry for every word that it meets.
    for name, is_warm in (("Raw text, warm", True), ("Raw text, first pass", False)):
        timers = {
            job_name: partial(time_job, cache(make) if is_warm else make, job)
            for job_name, (make, job) in jobs.items()
        }
        times = best_seconds(timers, 4 if is_warm else 2)
        for job_name, elapsed in times.items():
            report.add(f"{name}: {job_name}, µs a token", 1e6 * elapsed / sum(map(len, docs)))
        report.add(f"{name}: times as fast", times["en_core_web_sm"] / times["ours"])
        report.add(f"{name}: spaCy's part, % of ours", 100 * times["spaCy's part"] / times["ours"])
