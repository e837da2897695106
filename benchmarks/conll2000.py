"""Training on CoNLL-2000 beside CRFsuite: accuracy, training time, and speed on tagged Docs."""

import tempfile
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import starmap
from pathlib import Path

import spacy
from crf_peer import CrfChunker, as_lists, train_crf
from harness import Corpora, Report, best_seconds, seconds
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.tasks.chunks.iob import Chunk, chunks_from_labels


def chunks_in(doc: Doc) -> list[Chunk]:
    return [Chunk(span.start, span.end, span.label_) for span in doc.spans["chunks"]]


def span_f1(
    predicted: Sequence[list[Chunk]], gold: Sequence[list[Chunk]], label: str | None
) -> float:
    found, expected = (
        {
            (i, chunk)
            for i, chunks in enumerate(docs)
            for chunk in chunks
            if label in (None, chunk.label)
        }
        for docs in (predicted, gold)
    )
    return 200 * len(found & expected) / (len(found) + len(expected))


def run(corpora: Corpora, report: Report) -> None:
    train, test = corpora.conll2000("train"), corpora.conll2000("test")
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch, "pipeline"), Path(scratch, "crf")
        our_time = seconds(lambda: spacy_dsdm.train("chunker", train).to_disk(ours))
        their_time = seconds(lambda: train_crf(train, theirs))
        train_crf(train, Path(scratch, "lean"), is_lean=True)
        nlp, crf, lean = spacy.load(ours), CrfChunker(theirs), CrfChunker(Path(scratch, "lean"))
        lists = list(map(as_lists, test))
        report.add("CoNLL-2000 training: ours, s", our_time)
        report.add("CoNLL-2000 training: CRFsuite, s", their_time)
        report.add("CoNLL-2000 training: times as fast", their_time / our_time)

        def tagged_docs(given: str = "tags") -> list[Doc]:
            return [starting_doc(nlp, doc, given) for doc in test]

        predictions = {
            "given tags: ours": [chunks_in(doc) for doc in nlp.pipe(tagged_docs())],
            "given tags: CRFsuite": [crf.chunk(doc) for doc in tagged_docs()],
            "given tags: lean CRFsuite": [
                chunks_from_labels(lean.label_lists(*pair)) for pair in lists
            ],
            "given words: ours": [chunks_in(doc) for doc in nlp.pipe(tagged_docs("words"))],
        }
        for name, predicted in predictions.items():
            for label in (None, "NP"):
                score = span_f1(predicted, list(map(chunks_in, test)), label)
                report.add(f"CoNLL-2000 test, {name}, F1 of {label or 'all chunks'}", score)

        def time_on_fresh_docs(job: Callable[[list[Doc]], object]) -> float:
            return seconds(partial(job, tagged_docs()))

        jobs: dict[str, Callable[[list[Doc]], object]] = {
            "CRFsuite": lambda docs: deque(map(crf.chunk, docs), 0),
            "lean CRFsuite": lambda _: deque(starmap(lean.label_lists, lists), 0),
            "nlp.pipe": lambda docs: deque(nlp.pipe(docs), 0),
            "a call for each sentence": lambda docs: deque(map(nlp, docs), 0),
        }
        times = best_seconds(
            {name: partial(time_on_fresh_docs, job) for name, job in jobs.items()}, 7
        )
    for name, elapsed in times.items():
        report.add(f"Tagged Docs to spans: {name}, µs a token", 1e6 * elapsed / sum(map(len, test)))
        for peer in () if "CRFsuite" in name else ("CRFsuite", "lean CRFsuite"):
            report.add(
                f"Tagged Docs to spans: {name}, times as fast as {peer}", times[peer] / elapsed
            )
