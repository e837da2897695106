"""Training a new pipeline."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..choices import require_choice
from ..components.catalogue import blank, model_config
from ..components.trainable import Component
from ..errors import CorpusError, DsdmError
from ..lang import ENGLISH
from ..models.training import Progress, TrainingLoop
from ..tasks.layers import CHUNKS_KEY
from ..tasks.registry import TASKS, find_task
from ..training.blocks import scratch_folder
from ..training.shards import ShardedCorpus, check_weight, shard_corpus
from ..training.trainer import DEFAULT_EPOCHS
from .evaluate import evaluate

Corpus = Iterable[Doc | Example]


def train(
    component: str,
    corpus: Corpus | Sequence[Corpus],
    *,
    lang: str = "en",
    model: str = "dsdm",
    config: dict[str, Any] | None = None,
    lexicon: str | PathLike[str] | None = None,
    epochs: int = DEFAULT_EPOCHS,
    seed: int = 0,
    progress: Progress | None = None,
    weights: Sequence[float] | None = None,
    dev: Iterable[Doc] | None = None,
) -> Language:
    """A new pipeline with one of TASKS, trained on gold Docs or Examples.

    corpus: read once, so it may be a generator over more than fits in memory.
    model: a name, with any settings after a colon: "counted:symbol=tag,scheme=iob2".
    config: the component's settings, as for `nlp.add_pipe`.
    lexicon: a word list for the tagger.
    progress: called after each epoch with its number and its loss.
    weights: `corpus` is then a list of corpora, and an epoch reads each so many times.
    dev: gold Docs to score after each epoch, into `nlp.meta["epochs"]`.
    """
    nlp = untrained(component, lang, model, config)
    corpora: Any = [corpus] if weights is None else corpus
    loop = TrainingLoop(epochs, seed, progress)
    if dev is not None:
        loop = replace(loop, progress=scoring(nlp, list(dev), progress))
    fit(nlp, corpora, loop, weights=weights, lexicon=lexicon)
    return nlp


def untrained(component: str, lang: str, model: str, config: dict[str, Any] | None) -> Language:
    require_choice("component", component, TASKS)
    config = dict(config or {})
    config["model"] = model_config(model, component) | config.get("model", {})
    nlp = blank(lang)
    pipe = nlp.add_pipe(f"dsdm_{component}", config=config)
    assert isinstance(pipe, Component)
    asked, architecture = model.partition(":")[0], pipe.model
    if asked not in ("dsdm", architecture.name):
        message = f"{pipe.name} has no {asked} model, and trains its own, {architecture.name}."
        warnings.warn(message, stacklevel=3)
    for setting in architecture.ignored_settings(component):
        readers = " and ".join(architecture.readers[setting])
        warnings.warn(f"{pipe.name} ignores {setting}, which is for {readers}.", stacklevel=3)
    return nlp


def fit(
    nlp: Language,
    corpora: Sequence[Corpus],
    loop: TrainingLoop,
    *,
    weights: Sequence[float] | None = None,
    lexicon: str | PathLike[str] | None = None,
) -> None:
    """Train the pipeline's one component."""
    pipe = nlp.pipeline[0][1]
    assert isinstance(pipe, Component)
    if loop.epochs < 1:
        raise DsdmError(f"Training takes at least one epoch; received {loop.epochs}.")
    if lexicon and pipe.task.name != "tagger":
        raise DsdmError("Only the tagger takes a lexicon.")
    weights = [1.0] * len(corpora) if weights is None else list(map(check_weight, weights))
    is_list = isinstance(corpora, Sequence) and len(corpora) == len(weights) > 0
    if not is_list or any(isinstance(corpus, Doc | Example) for corpus in corpora):
        raise DsdmError(f"With {len(weights)} weights, give a list of {len(weights)} corpora.")
    with scratch_folder() as folder:
        sharded = [
            ShardedCorpus(shard_corpus(corpus, folder / str(number)), weight)
            for number, (corpus, weight) in enumerate(zip(corpora, weights, strict=True))
        ]
        pipe.fit(sharded, loop, lexicon=lexicon)


def scoring(nlp: Language, dev: list[Doc], progress: Progress | None) -> Progress:
    """`progress`, after adding the epoch's loss and development score to `nlp.meta["epochs"]`."""
    pipe: Any = nlp.pipeline[0][1]
    if not any(map(pipe.task.is_annotated, dev)):
        raise CorpusError(f"The development corpus has no labels for {pipe.name}.")
    key = next(iter(find_task(pipe.task.name).measures.keys.values()))
    if pipe.task.name == "chunker":
        is_spans = any(pipe.spans_key in doc.spans for doc in dev)
        key = key.replace(CHUNKS_KEY, pipe.spans_key) if is_spans else "ents_f"
    # A component that cannot make its own input is given the corpus's.
    needs_tags = pipe.task.settings.get("tagger") == "upstream"
    needs_parse = pipe.task.name == "srl" and nlp.lang != ENGLISH and dev[0].has_annotation("DEP")
    given = "tags" if needs_tags else "parse" if needs_parse else "words"

    def score(epoch: int, loss: float) -> None:
        value = evaluate(nlp, dev, given=given)[key] or 0.0
        nlp.meta.setdefault("epochs", []).append(
            {"epoch": epoch, "loss": loss, "measure": key, "given": given, "score": value}
        )
        if progress:
            progress(epoch, loss)

    return score
