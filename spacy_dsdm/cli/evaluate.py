"""`spacy-dsdm evaluate`"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from ..atomic import replacing
from ..components import pipelines
from ..components.chunker import DsdmChunker
from ..corpora.docs import CHUNKS_KEY
from ..corpora.reading import read_corpus
from ..errors import CorpusError
from . import options

BUNDLED = "bundled"
STARTING_POINTS = {
    "text": "raw text",
    "words": "gold words and sentences",
    "tags": "gold words, sentences and tags",
}
ACCURACIES = {"tag_acc": "Tags", "pos_acc": "Parts of speech", "lemma_acc": "Lemmas"}


def evaluate(
    pipeline: Annotated[
        str,
        typer.Argument(metavar="PIPELINE", help=f"A saved or installed pipeline, or `{BUNDLED}`."),
    ],
    corpus: options.Corpus,
    given: Annotated[
        str, typer.Option(help="What the pipeline starts from: text, words, or tags as well.")
    ] = "words",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write the scores here, as JSON.")
    ] = None,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
) -> None:
    """Score a pipeline on a corpus."""
    pipelines.require_choice("starting point", given, pipelines.GIVEN)
    if output:
        options.require_file_target(output, [corpus, words or corpus])
    nlp = options.load_pipeline(None if pipeline == BUNDLED else pipeline)
    docs = read_corpus(
        corpus, nlp.vocab, format=format, encoding=encoding, columns=columns, words=words
    )
    chunker = next((pipe for _, pipe in nlp.pipeline if isinstance(pipe, DsdmChunker)), None)
    key = chunker.spans_key if chunker else CHUNKS_KEY
    if chunker and chunker.annotate_ents:
        options.use_entities_as_chunks(docs)
    for doc in docs:
        if key not in doc.spans and CHUNKS_KEY in doc.spans:
            doc.spans[key] = doc.spans[CHUNKS_KEY]
    scores = pipelines.evaluate(nlp, docs, given=given)
    if given == "tags":
        scores.pop("tag_acc", None)
    lines = [*_accuracy_lines(scores), *_span_lines(scores, f"spans_{key}")]
    if not lines:
        raise CorpusError(f"{corpus}: has no labels of the kind that {pipeline} predicts")
    print(f"{options.describe_corpus(docs)}; given {STARTING_POINTS[given]}", *lines, sep="\n")
    if output:
        with replacing(output) as draft:
            draft.write_text(json.dumps({"given": given, **scores}, indent=2) + "\n", "utf-8")


def _accuracy_lines(scores: dict[str, Any]) -> Iterator[str]:
    measured = {
        name: scores[key] for key, name in ACCURACIES.items() if scores.get(key) is not None
    }
    if measured:
        yield f"\n{'':<16}{'Accuracy':>10}"
        yield from (f"{name:<16}{100 * value:>10.2f}" for name, value in measured.items())


def _span_lines(scores: dict[str, Any], prefix: str) -> Iterator[str]:
    if scores.get(f"{prefix}_f") is None:
        return
    overall = {measure: scores[f"{prefix}_{measure}"] for measure in "prf"}
    yield f"\n{'Exact spans':<16}{'Precision':>10}{'Recall':>10}{'F1':>10}"
    for label, row in [("All", overall), *sorted(scores[f"{prefix}_per_type"].items())]:
        yield f"{label:<16}" + "".join(f"{100 * row[measure]:>10.2f}" for measure in "prf")
