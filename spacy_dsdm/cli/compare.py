"""`spacy-dsdm compare`"""

from pathlib import Path
from typing import Annotated

import typer

from ..api.compare import compare as compare_models
from ..components.catalogue import blank
from ..display.plots import plot_comparison, require_plottable
from ..display.scores import comparison_tables, percent
from ..formats.corpora.formats import read_corpus
from ..formats.writers.endings import require_ending
from ..tasks.registry import find_task
from ..training.trainer import DEFAULT_EPOCHS
from . import options
from .gold import choose_spans


def compare(
    component: options.Component,
    corpus: options.Corpus,
    models: Annotated[
        list[str],
        typer.Option("--model", help=f"{options.MODEL_HELP} Give it once for each model."),
    ],
    folds: Annotated[int, typer.Option(help="N-fold cross-validation.")] = 10,
    repeats: Annotated[
        int | None, typer.Option(help="This many random splits, in place of the folds.")
    ] = None,
    test_share: Annotated[float, typer.Option(help="What each random split tests on.")] = 0.1,
    given: Annotated[
        str | None,
        typer.Option(help="text, words, tags, lemmas or parse. By default the most of use."),
    ] = None,
    measure: Annotated[
        str | None, typer.Option(help="The column to test and plot. By default the first.")
    ] = None,
    output: options.JsonOutput = None,
    plot: Annotated[Path | None, typer.Option(help="Plot the scores to a PNG, SVG or PDF.")] = None,
    labels: options.Labels = None,
    ents: Annotated[
        bool, typer.Option("--ents", help="Compare on the corpus's entities, not its chunks.")
    ] = False,
    lang: options.Lang = "en",
    epochs: options.Epochs = DEFAULT_EPOCHS,
    seed: options.Seed = 0,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
) -> None:
    """Cross-validate several models, and test their differences for significance."""
    for path in filter(None, (output, plot)):
        options.require_file_target(path, [corpus, words or corpus])
    require_ending(output, ".json")
    if plot:
        require_plottable(plot)
    vocab = blank(lang).vocab
    docs = read_corpus(
        corpus, vocab, format=format, encoding=encoding, columns=columns, words=words
    )
    choose_spans(docs, ents, labels)
    component = component.removeprefix("dsdm_")
    comparison = compare_models(
        component,
        docs,
        models,
        folds=folds,
        repeats=repeats,
        test_share=test_share,
        given=given,
        measure=measure,
        lang=lang,
        epochs=epochs,
        seed=seed,
        progress=lambda model, n, score: options.report(f"{model}, split {n}: {percent(score)}"),
    )
    method = f"{folds} folds" if repeats is None else f"{repeats} random splits"
    given = options.STARTING_POINTS[comparison["given"]]
    unit = find_task(component).measures.unit
    heading = f"{comparison[unit.lower()]:,} {unit}, {method}; given {given}"
    print(heading, *comparison_tables(comparison), sep="\n\n")
    if output:
        options.write_json(comparison, output)
    if plot:
        plot_comparison(comparison, plot)
