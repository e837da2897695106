"""Training a new pipeline."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..choices import require_choice
from ..components.base.component import DEFAULT_EPOCHS, Component
from ..components.catalogue import COMPONENTS, blank, model_config
from ..errors import DsdmError
from ..models.training import Progress, TrainingLoop


def train(
    component: str,
    corpus: Iterable[Doc | Example],
    *,
    lang: str = "en",
    model: str = "dsdm",
    config: dict[str, Any] | None = None,
    lexicon: str | PathLike[str] | None = None,
    epochs: int = DEFAULT_EPOCHS,
    seed: int = 0,
    progress: Progress | None = None,
) -> Language:
    """A new pipeline with one of COMPONENTS, trained on gold Docs or Examples.

    model: a name, with any settings after a colon: "counted:symbol=tag,scheme=iob2".
    config: the component's settings, as for `nlp.add_pipe`.
    lexicon: a word list for the tagger.
    progress: called after each epoch with its number and its loss.
    """
    loop = TrainingLoop(epochs, seed, progress)
    return train_with(
        loop, component, corpus, lang=lang, model=model, config=config, lexicon=lexicon
    )


def train_with(
    loop: TrainingLoop,
    component: str,
    corpus: Iterable[Doc | Example],
    *,
    lang: str = "en",
    model: str = "dsdm",
    config: dict[str, Any] | None = None,
    lexicon: str | PathLike[str] | None = None,
) -> Language:
    """`train`, in a loop of the caller's choice."""
    require_choice("component", component, COMPONENTS)
    if loop.epochs < 1:
        raise DsdmError(f"Training takes at least one epoch; received {loop.epochs}.")
    if lexicon and component != "tagger":
        raise DsdmError("Only the tagger takes a lexicon.")
    config = dict(config or {})
    config["model"] = model_config(model, component) | config.get("model", {})
    nlp = blank(lang)
    pipe = nlp.add_pipe(f"dsdm_{component}", config=config)
    assert isinstance(pipe, Component)
    pipe._fit(corpus, loop, lexicon=lexicon)
    return nlp
