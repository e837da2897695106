"""`spacy-dsdm train`"""

import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..api.train import train_with
from ..api.tuning import tune_k
from ..choices import require_choice
from ..components.architectures import MODELS
from ..components.base.component import DEFAULT_EPOCHS
from ..components.catalogue import COMPONENTS, blank, model_config
from ..errors import CorpusError, DsdmError
from ..io.atomic import replacing
from ..io.corpora.formats import read_corpus
from ..models.training import TrainingLoop
from ..streaming.cluster import cluster
from ..streaming.cluster_training import ClusterLoop, require_counted
from . import options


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
    format: options.CorpusFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    words: options.Words = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Train a component on a corpus, and save it as a pipeline."""
    component = component.removeprefix("dsdm_")
    require_choice("component", component, COMPONENTS)
    model_config(model, component)
    is_counted = MODELS[model.partition(":")[0]].one_pass
    if ents and component != "chunker":
        raise DsdmError("Only the chunker takes --ents.")
    if scheduler is not None:
        require_counted(model)
    options.require_replaceable(out_dir)
    started = time.perf_counter()
    vocab = blank(lang).vocab
    read = partial(read_corpus, vocab=vocab, format=format, encoding=encoding, columns=columns)
    docs, dev = read(corpus, words=words), read(tune_k_on) if tune_k_on else []
    options.report(f"Read {options.describe_corpus(docs)} from {corpus}")
    options.choose_spans(docs + dev, ents, labels)
    if component == "chunker" and not ents and any(doc.ents and doc.spans for doc in docs):
        options.report("Learning the chunks. To learn the entities instead, add --ents.")

    def show_progress(epoch: int, loss: float) -> None:
        seconds = time.perf_counter() - started
        if is_counted:
            options.report(f"Counted the corpus  {seconds:6.1f} s")
        else:
            options.report(f"Epoch {epoch:>2}/{epochs}  loss {loss:>10,.1f}  {seconds:6.1f} s")

    with ExitStack() as connections:
        loop = TrainingLoop(epochs, seed, show_progress)
        if scheduler is not None:
            workers = connections.enter_context(cluster(scheduler, options.report))
            loop = ClusterLoop(epochs, seed, show_progress, workers=workers)
        config = {"annotate_ents": True} if ents else {}
        try:
            nlp = train_with(
                loop, component, docs, lang=lang, model=model, config=config, lexicon=lexicon
            )
        except CorpusError as error:
            raise CorpusError(f"{corpus}: {error}") from None
    if dev:
        scores = tune_k(nlp, dev)
        best = max(scores, key=scores.__getitem__)
        options.report(f"Chose k = {best:g}, which scores {100 * scores[best]:.2f} on {tune_k_on}")
    with replacing(out_dir) as draft:
        nlp.to_disk(draft)
    options.report(f"Saved the pipeline to {out_dir}")
