"""Trains the tables on the teacher's labels."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import spacy
from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.training import Example

from ...components.trainable import Component
from ...lang import ENGLISH
from ...models.fitted import FittedModel
from ...models.training import TrainingLoop, TrainingSet
from ...tasks.copies import gold_words
from ...tasks.roles.inventory import propbank
from ...tasks.roles.model import RoleLabeller
from ...training.shards import DocShard, ShardedCorpus, new_vocab
from ..load import bundled_terms
from .agreement import measure_agreement
from .layers import TeacherLayers, keep_known

# Weights that already know the labels need fewer passes.
EPOCHS_FROM_BUNDLED, EPOCHS_FROM_NOTHING = 3, 6
LEARN_RATE_FROM_BUNDLED = 0.05
DOCS_TO_COMPARE_LABELS = 100
# The others are guesses, or light verbs.
MIN_SHARE_IN_PROPBANK = 0.8


@dataclass
class Labelled:
    """The teacher's Docs."""

    teacher: Language
    layers: TeacherLayers
    shards: Sequence[DocShard]
    held_out: Collection[str]
    """The texts that no student sees."""

    def choose(self, docs: list[Doc], held_out: bool = False) -> list[Doc]:
        docs = [doc for doc in docs if (doc.text in self.held_out) == held_out]
        for doc in docs:
            self.layers.copy_chunks(doc, self.teacher)
        return docs

    def docs(self, held_out: bool = False) -> Iterator[Doc]:
        for shard in self.shards:
            # A vocabulary for all the shards would grow with the texts.
            yield from self.choose(shard.read(new_vocab(self.teacher.lang or "")), held_out)


class GentleLoop(TrainingLoop):
    """Tables that have seen millions of words gain more from small steps, and forget less."""

    def place(self, training_sets: Sequence[TrainingSet]) -> Sequence[TrainingSet]:
        for model in (one.model for one in training_sets if isinstance(one.model, FittedModel)):
            model.architecture = replace(model.architecture, learn_rate=LEARN_RATE_FROM_BUNDLED)
        return training_sets


def train_students(
    labelled: Labelled,
    *,
    from_scratch: bool,
    epochs: int | None,
    seed: int,
    report: Callable[[str], None],
) -> tuple[Language, list[str]]:
    """The pipeline, and those of its components that began from the bundled weights."""
    nlp, layers, resumed = _blank_like(labelled.teacher), labelled.layers, []
    sample = list(islice(labelled.docs(), DOCS_TO_COMPARE_LABELS))
    is_english = nlp.lang == ENGLISH
    for name in layers.components:
        resume = is_english and not from_scratch and layers.suit_bundled(name, sample)
        resumed += [name] if resume else []
        report(f"Training the {name}, from {'the bundled weights' if resume else 'nothing'}")
        earlier = [pipe for _, pipe in nlp.pipeline]
        pipe = nlp.add_pipe(f"dsdm_{name}", config=_config(name, layers, resume))
        assert isinstance(pipe, Component)
        read = partial(
            _examples, labelled, nlp, earlier, name, set(pipe.labels) if resume else None
        )
        shards = [shard.map(read) for shard in labelled.shards]
        n_epochs = epochs or (EPOCHS_FROM_BUNDLED if resume else EPOCHS_FROM_NOTHING)
        progress = partial(_show_epoch, report, n_epochs, time.perf_counter())
        # English features follow from the tags, by rules that are quicker than tables.
        loop = (GentleLoop if resume else TrainingLoop)(n_epochs, seed, progress)
        pipe.fit([ShardedCorpus(shards)], loop, resume=resume, morphology=not is_english)
        _keep_frames_valid(pipe)
        if resume and not _is_no_worse(nlp, pipe, list(labelled.docs(held_out=True))):
            report(f"The {name} keeps the bundled weights, which agree better with the teacher")
            pipe.weights = None
    if resumed:
        nlp.meta |= bundled_terms()
    return nlp, resumed


def _is_no_worse(nlp: Language, pipe: Component[Any], held_out: list[Doc]) -> bool:
    """Than the bundled weights that it began from, by every measure. Little text can do harm."""
    trained, docs = pipe.weights, list({doc.text: doc for doc in held_out}.values())
    after = measure_agreement(nlp, [pipe.task.name], docs)
    pipe.weights = None
    before = measure_agreement(nlp, [pipe.task.name], docs)
    pipe.weights = trained
    return all(after.get(key, 0) >= score for key, score in before.items())


def _keep_frames_valid(pipe: Component[Any]) -> None:
    """A teacher of PropBank's rolesets gives a student that keeps to the frame files."""
    labeller = pipe.weights
    if isinstance(labeller, RoleLabeller) and pipe.vocab.lang == ENGLISH:
        names, files = labeller.rolesets.names, propbank()
        if sum(name in files for name in names) > MIN_SHARE_IN_PROPBANK * len(names):
            pipe.weights = replace(labeller, inventory=files)


def _blank_like(teacher: Language) -> Language:
    config = {"nlp": {"tokenizer": teacher.config["nlp"]["tokenizer"]}}
    nlp = spacy.blank(teacher.lang or "xx", config=config)
    if isinstance(teacher.tokenizer, Tokenizer) and isinstance(nlp.tokenizer, Tokenizer):
        nlp.tokenizer.from_bytes(teacher.tokenizer.to_bytes(exclude=["vocab"]))
    return nlp


def _config(component: str, layers: TeacherLayers, resume: bool) -> dict[str, Any]:
    config: dict[str, Any] = {}
    if component in ("parser", "chunker") and "tagger" in layers.components and not resume:
        config["tagger"] = "upstream"
    if component == "chunker" and layers.chunks == "ents":
        config["annotate_ents"] = True
    return config


def _examples(
    labelled: Labelled,
    nlp: Language,
    earlier: Sequence[Any],
    component: str,
    known: Collection[str] | None,
    shard: list[Doc],
) -> Iterator[Example]:
    """A student learns on what the students before it predict, as that is what it will meet."""
    references = labelled.choose(shard)
    docs: Any = [_start(nlp, reference) for reference in references]
    # Only the roles read the parse, and nothing reads chunks or senses.
    for pipe in earlier:
        if pipe.task.name == "tagger" or (pipe.task.name, component) == ("parser", "srl"):
            docs = pipe.pipe(docs)
    for doc, reference in zip(docs, references, strict=True):
        if known is not None:
            keep_known(component, reference, known)
        yield Example(doc, reference)


def _start(nlp: Language, reference: Doc) -> Doc:
    """With the student's tokens, which differ if the teacher merges some."""
    tokens = nlp.make_doc(reference.text)
    is_same = np.array_equal(tokens.to_array(ORTH), reference.to_array(ORTH))
    return gold_words(reference.vocab, reference if is_same else tokens)


def _show_epoch(
    report: Callable[[str], None], epochs: int, started: float, epoch: int, loss: float
) -> None:
    seconds = time.perf_counter() - started
    report(f"Epoch {epoch:>2}/{epochs}  loss {loss:>10,.1f}  {seconds:6.1f} s")
