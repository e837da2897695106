"""Whole pipelines: the bundled one, training a new one, and scoring any."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from os import PathLike
from typing import Any

import spacy
from spacy.attrs import DEP, HEAD, LEMMA, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..errors import CorpusError, DsdmError
from ..models.training import Progress
from .architectures import MODELS
from .base import DEFAULT_EPOCHS, Component
from .gold import gold_words
from .stored import BUNDLED_LANGUAGE

COMPONENTS = ("tagger", "parser", "chunker", "wsd", "srl")
# What an evaluation can start from, with the attributes that each adds to the gold words.
GIVEN_ATTRIBUTES: dict[str, list[int]] = {
    "text": [],
    "words": [],
    "tags": [TAG],
    "lemmas": [LEMMA, POS],
    "parse": [DEP, TAG, LEMMA, POS, HEAD],
}
GIVEN = tuple(GIVEN_ATTRIBUTES)


def load() -> Language:
    """An English pipeline with every component, on the bundled weights."""
    nlp = spacy.blank(BUNDLED_LANGUAGE)
    for component in COMPONENTS:
        nlp.add_pipe(f"dsdm_{component}")
    return nlp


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
    require_choice("component", component, COMPONENTS)
    if epochs < 1:
        raise DsdmError(f"Training takes at least one epoch; received {epochs}.")
    if lexicon and component != "tagger":
        raise DsdmError("Only the tagger takes a lexicon.")
    config = dict(config or {})
    config["model"] = model_config(model, component) | config.get("model", {})
    nlp = blank(lang)
    pipe = nlp.add_pipe(f"dsdm_{component}", config=config)
    assert isinstance(pipe, Component)
    pipe._fit(corpus, epochs, seed, progress, lexicon=lexicon)
    return nlp


def model_config(model: str, component: str = "") -> dict[str, Any]:
    """A config's `model` block, from "NAME" or "NAME:setting=value,setting=value"."""
    name, _, assignments = model.partition(":")
    if component == "parser" and name in ("dsdm", "perceptron"):
        name = "beam"  # Its only model, and so its default, is a perceptron.
    require_choice("model", name, list(MODELS))
    kind = MODELS[name]
    settings = {}
    for assignment in filter(None, assignments.split(",")):
        key, _, text = (part.strip() for part in assignment.partition("="))
        require_choice(f"{name} setting", key, [field.name for field in fields(kind)])
        try:
            settings[key] = json.loads(text)
        except ValueError:
            settings[key] = text
    kind(**settings)
    return {"@architectures": f"spacy_dsdm.{name}.v1", **settings}


def blank(lang: str) -> Language:
    try:
        spacy.util.get_lang_class(lang)
    except ImportError:
        raise DsdmError(
            f"spaCy has no language {lang!r}. Use a code such as en or de, or xx for any other."
        ) from None
    return spacy.blank(lang)


def evaluate(nlp: Language, docs: Iterable[Doc], *, given: str = "words") -> dict[str, Any]:
    """Score a pipeline against gold Docs, with the keys of `nlp.evaluate`.

    given: what the pipeline starts from. "text" is raw text; "words" is the gold words and
    sentences; "tags" adds the gold tags; "lemmas" adds the lemmas and parts of speech instead;
    "parse" adds all of those and the dependencies.
    """
    require_choice("starting point", given, GIVEN)
    docs = list(docs)
    for attribute in GIVEN_ATTRIBUTES[given][:1]:
        if not any(len(doc) and doc.has_annotation(attribute) for doc in docs):
            raise CorpusError(f"The corpus has no {given} to give to the pipeline.")
    return nlp.evaluate([Example(starting_doc(nlp, doc, given), doc) for doc in docs])


def starting_doc(nlp: Language, gold: Doc, given: str) -> Doc:
    if given == "text":
        return nlp.make_doc(gold.text)
    return gold_words(nlp.vocab, gold, GIVEN_ATTRIBUTES[given])


def require_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise DsdmError(f"Unknown {what} {value!r}. Choose from {', '.join(choices)}.")
