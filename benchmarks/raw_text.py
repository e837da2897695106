"""Raw text to noun chunks beside en_core_web_sm, and how much of our time is spaCy's."""

from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import repeat

import spacy
from harness import Corpora, Report, best_seconds, peer_name, seconds
from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup

Columns = list[list[int]]


def read_noun_chunks(nlp: Language, texts: list[str]) -> None:
    for doc in nlp.pipe(texts):
        deque(doc.noun_chunks, 0)


def make_spans_only(answers: list[tuple[Doc, Columns, Columns]]) -> None:
    """The Span objects that any chunker has spaCy make: stored, read back, and as noun chunks."""
    for doc, chunks, noun_chunks in answers:
        group = SpanGroup(doc, spans=list(map(Span, repeat(doc), *chunks)))
        deque(group, 0)
        deque(map(Span, repeat(doc), *noun_chunks), 0)


def as_columns(spans: list[Span]) -> Columns:
    return [[getattr(span, name) for span in spans] for name in ("start", "end", "label")]


def run(corpora: Corpora, report: Report) -> None:
    peer = spacy.load(peer_name(), exclude=["ner"])
    texts = [doc.text for split in ("dev", "test") for doc in corpora.ewt(split)]
    for name, is_warm in (("Raw text seen before", True), ("Raw text, new pipeline", False)):
        nlp = spacy.blank("en")
        nlp.add_pipe("dsdm_chunker")
        docs = list(nlp.pipe(texts))
        answers = [
            (d, as_columns(d.spans["chunks"]), as_columns(list(d.noun_chunks))) for d in docs
        ]

        def time_ours(with_chunker: bool, nlp: Language = nlp, is_warm: bool = is_warm) -> float:
            if not is_warm:
                nlp = spacy.blank("en")
                nlp.add_pipe("dsdm_chunker")
            if with_chunker:
                return seconds(lambda: read_noun_chunks(nlp, texts))
            return seconds(lambda: deque(map(nlp.make_doc, texts), 0))

        def time_peer(is_warm: bool = is_warm) -> float:
            nlp = peer if is_warm else spacy.load(peer_name(), exclude=["ner"])
            return seconds(lambda: read_noun_chunks(nlp, texts))

        jobs: dict[str, Callable[[], float]] = {
            "en_core_web_sm": time_peer,
            "ours": partial(time_ours, True),
            "spaCy's tokenizer alone": partial(time_ours, False),
            "spaCy's Spans alone": partial(seconds, partial(make_spans_only, answers)),
        }
        times = best_seconds(jobs, 5)
        for job, elapsed in times.items():
            report.add(f"{name}: {job}, µs a token", 1e6 * elapsed / sum(map(len, docs)))
        report.add(f"{name}: times as fast", times["en_core_web_sm"] / times["ours"])
        spacy_time = times["spaCy's tokenizer alone"] + times["spaCy's Spans alone"]
        report.add(f"{name}: tokenizer and Spans, % of our time", 100 * spacy_time / times["ours"])
