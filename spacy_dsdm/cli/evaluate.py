"""`spacy-dsdm evaluate`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from spacy.tokens import Doc

from ..api.evaluate import GIVEN
from ..api.evaluate import evaluate as evaluate_pipeline
from ..api.tuning import threshold_curve
from ..choices import require_choice
from ..components.chunker import DsdmChunker
from ..components.ner import DsdmNer
from ..components.scorers.chunks import score_chunks
from ..components.trainable import Component
from ..display.plots import plot_curves, require_plottable
from ..display.scores import contingency_table, curve_table, score_tables
from ..errors import CorpusError
from ..formats.corpora.formats import read_corpus
from ..formats.writers.endings import require_ending
from ..tasks.layers import CHUNKS_KEY
from . import options
from .gold import choose_spans, describe_corpus
from .saving import require_outside

# The prefixes of the scores that a starting point gives away.
GIVEN_SCORES = {
    "tags": ("tag_",),
    "lemmas": ("lemma_", "pos_"),
    "parse": ("tag_", "lemma_", "pos_", "dep_"),
}


def evaluate(
    pipeline: options.Pipeline,
    corpus: options.Corpus,
    given: Annotated[
        str,
        typer.Option(help="What the pipeline starts from: text, words, tags, lemmas or parse."),
    ] = "words",
    output: options.JsonOutput = None,
    labels: options.Labels = None,
    threshold: options.Threshold = None,
    beam_width: options.BeamWidth = None,
    single_words: Annotated[
        bool, typer.Option("--single-words", help="Senses: never join several tokens into one.")
    ] = False,
    full: Annotated[
        bool, typer.Option("--full", help="Score entities and chains too, and nouns' frames.")
    ] = False,
    contingency: Annotated[
        bool, typer.Option("--contingency", help="Also show true against assigned labels.")
    ] = False,
    curve: Annotated[
        Path | None,
        typer.Option(help="Sweep the threshold, and plot precision against recall to this file."),
    ] = None,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
) -> None:
    """Score a pipeline on a corpus."""
    require_choice("starting point", given, GIVEN)
    for path in filter(None, (output, curve)):
        options.require_file_target(path, [corpus, words or corpus])
        require_outside(path, pipeline)
    require_ending(output, ".json")
    if curve:
        require_plottable(curve)
    nlp = options.load_pipeline(pipeline, threshold, beam_width, full=full)
    docs = read_corpus(
        corpus, nlp.vocab, format=format, encoding=encoding, columns=columns, words=words
    )
    chunker = next((pipe for _, pipe in nlp.pipeline if isinstance(pipe, DsdmChunker)), None)
    key = chunker.spans_key if chunker else CHUNKS_KEY
    is_named = (
        chunker.annotate_ents if chunker else any(isinstance(p, DsdmNer) for _, p in nlp.pipeline)
    )
    choose_spans(docs, is_named, labels)
    if chunker and labels:
        chunker.scorer = partial(score_chunks, only=options.split_labels(labels))
    for _, pipe in nlp.pipeline:
        if isinstance(pipe, Component):
            _copy_gold(docs, pipe.task.gives[0], getattr(pipe, "spans_key", None))
        if single_words and hasattr(pipe, "multiword"):
            pipe.multiword = False
    scores = evaluate_pipeline(nlp, docs, given=given)
    unearned = GIVEN_SCORES.get(given, ())
    scores = {name: value for name, value in scores.items() if not name.startswith(unearned)}
    tables = list(score_tables(scores, f"spans_{key}"))
    if not tables:
        raise CorpusError(f"{corpus}: has no labels of the kind that {pipeline} predicts")
    if contingency:
        counts = (value for name, value in scores.items() if name.endswith("_contingency"))
        tables += map(contingency_table, filter(None, counts))
    if curve:
        scores["curve"] = threshold_curve(nlp, docs, given=given)
        tables.append(curve_table(scores["curve"]))
        plot_curves({pipeline: scores["curve"]}, curve)
    heading = f"{describe_corpus(docs)}; given {options.STARTING_POINTS[given]}"
    print(heading, *tables, sep="\n\n")
    if output:
        options.write_json({"given": given, **scores}, output)


def _copy_gold(docs: list[Doc], source: str | None, key: str | None) -> None:
    for doc in docs:
        if key not in doc.spans and source in doc.spans:
            doc.spans[key] = doc.spans[source]
