"""`spacy-dsdm train`"""

import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from spacy.language import Language

from ..api.train import fit, scoring, untrained
from ..api.tuning import tune_k
from ..display.plots import plot_epochs, require_plottable
from ..errors import CorpusError, DsdmError
from ..formats.corpora.formats import iter_corpus
from ..models.training import Progress, TrainingLoop
from ..streaming.cluster import cluster
from ..streaming.cluster_training import ClusterLoop, require_counted
from ..training.trainer import DEFAULT_EPOCHS
from . import options
from .gold import SpanChoice, TrainingCorpora
from .saving import require_replaceable, save_pipeline


def train(
    component: options.Component,
    corpus: options.Corpus,
    out_dir: Annotated[
        Path, typer.Argument(metavar="OUT_DIR", help="Where to save the pipeline, for spacy.load.")
    ],
    lang: options.Lang = "en",
    model: Annotated[str, typer.Option(help=options.MODEL_HELP)] = "dsdm",
    epochs: options.Epochs = DEFAULT_EPOCHS,
    seed: options.Seed = 0,
    labels: options.Labels = None,
    tune_k_on: Annotated[
        Path | None,
        typer.Option(help="A development corpus on which to tune k, for smoothing=unknown."),
    ] = None,
    ents: Annotated[
        bool,
        typer.Option(
            "--ents", help="Chunker: write doc.ents too, and learn the corpus's entities if any."
        ),
    ] = False,
    lexicon: Annotated[
        Path | None, typer.Option(help="Tagger: a word list, with form, tag and lemma a line.")
    ] = None,
    also: Annotated[
        list[Path] | None, typer.Option(metavar="CORPUS", help="A further corpus. Can be repeated.")
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="How many times an epoch reads each corpus: 3,0.5."),
    ] = None,
    dev: Annotated[
        Path | None, typer.Option(help="A development corpus to score after each epoch.")
    ] = None,
    curve: Annotated[
        Path | None, typer.Option(metavar="PLOT", help="Plot those scores to this file.")
    ] = None,
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Train a component on a corpus, and save it as a pipeline."""
    component, paths = component.removeprefix("dsdm_"), [corpus, *(also or ())]
    if ents and component != "chunker":
        raise DsdmError("Only the chunker takes --ents.")
    if scheduler is not None:
        require_counted(model)
    if curve and not dev:
        raise DsdmError("--curve plots the scores on a development corpus. Name one with --dev.")
    inputs = [path for path in (*paths, dev, tune_k_on, words, lexicon) if path]
    if curve:
        require_plottable(curve)
        options.require_file_target(curve, inputs)
    require_replaceable(out_dir)
    options.require_apart(out_dir, inputs)
    shares = _read_weights(weights, len(paths))
    nlp = untrained(component, lang, model, {"annotate_ents": True} if ents else {})
    read = partial(iter_corpus, vocab=nlp.vocab, format=format, encoding=encoding, columns=columns)
    choice = SpanChoice(ents or component == "ner", labels)
    development, tuning = (
        list(map(SpanChoice(ents or component == "ner", labels).apply, read(path))) if path else []
        for path in (dev, tune_k_on)
    )
    # The words are for the skeletons of the first corpus.
    readers = [
        (path, partial(read, path, words=words if path is corpus else None)) for path in paths
    ]
    corpora = TrainingCorpora(readers, choice, component == "chunker")
    progress: Progress = partial(_show_epoch, nlp, epochs, time.perf_counter())
    with ExitStack() as connections:
        loop = TrainingLoop(epochs, seed, scoring(nlp, development, progress) if dev else progress)
        if scheduler is not None:
            workers = connections.enter_context(cluster(scheduler, options.report))
            loop = ClusterLoop(epochs, seed, loop.progress, workers=workers)
        try:
            fit(nlp, corpora.streams(), loop, weights=shares, lexicon=lexicon)
        except CorpusError as error:
            # A reader's errors name their file already.
            place = ", ".join(map(str, paths))
            raise CorpusError(f"{place}: {error}" if corpora.were_read else str(error)) from None
    if tuning:
        scores = tune_k(nlp, tuning)
        best = max(scores, key=scores.__getitem__)
        options.report(f"Chose k = {best:g}, which scores {100 * scores[best]:.2f} on {tune_k_on}")
    save_pipeline(nlp, out_dir)
    options.report(f"Saved the pipeline to {out_dir}")
    if curve:
        plot_epochs(nlp.meta["epochs"], curve)


def _read_weights(text: str | None, n_corpora: int) -> list[float]:
    try:
        weights = [1.0] * n_corpora if text is None else list(map(float, text.split(",")))
    except ValueError:
        weights = []
    if len(weights) != n_corpora:
        raise DsdmError(
            f"--weights needs a number for each corpus, between commas: {n_corpora} in all. "
            f"Received {text!r}."
        )
    return weights


def _show_epoch(nlp: Language, epochs: int, started: float, epoch: int, loss: float) -> None:
    line = f"Epoch {epoch:>2}/{epochs}  loss {loss:>10,.1f}"
    if nlp.pipeline[0][1].model.one_pass:  # type: ignore[attr-defined]
        line = "Counted the corpus"
    for last in nlp.meta.get("epochs", [])[-1:]:
        line += f"  dev {last['measure']} {100 * last['score']:.2f}"
    options.report(f"{line}  {time.perf_counter() - started:6.1f} s")
