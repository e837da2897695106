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
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.vocab import Vocab

from ...components.base.component import Component
from ...components.base.stored import BUNDLED_LANGUAGE
from ...components.gold.alignment import gold_words
from ...components.training.shards import Shard, ShardedCorpus, new_vocab
from ...models.fitted import FittedModel
from ...models.training import TrainingLoop, TrainingSet
from ...roles.inventory import propbank
from ...roles.model import RoleLabeller
from ..load import bundled_terms
from .labelling import LabelledShard
from .layers import Layers, keep_known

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
    layers: Layers
    shards: Sequence[LabelledShard]
    held_out: Collection[str]
    """The texts that no student sees."""

    def read(self, shard: LabelledShard, vocab: Vocab, held_out: bool = False) -> Iterator[Doc]:
        for doc in DocBin().from_disk(shard.file).get_docs(vocab):
            if (doc.text in self.held_out) == held_out:
                self.layers.copy_chunks(doc, self.teacher)
                yield doc

    def docs(self, held_out: bool = False) -> Iterator[Doc]:
        for shard in self.shards:
            # A vocabulary for all the shards would grow with the texts.
            yield from self.read(shard, new_vocab(self.teacher.lang or ""), held_out)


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
    is_english = nlp.lang == BUNDLED_LANGUAGE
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
        shards = [Shard(partial(read, shard), shard.n_tokens) for shard in labelled.shards]
        n_epochs = epochs or (EPOCHS_FROM_BUNDLED if resume else EPOCHS_FROM_NOTHING)
        progress = partial(_show_epoch, report, n_epochs, time.perf_counter())
        # English features follow from the tags, by rules that are quicker than tables.
        loop = (GentleLoop if resume else TrainingLoop)(n_epochs, seed, progress)
        pipe._fit([ShardedCorpus(shards)], loop, resume=resume, morphology=not is_english)
        _keep_frames_valid(pipe)
    if resumed:
        nlp.meta |= bundled_terms()
    return nlp, resumed


def _keep_frames_valid(pipe: Component[Any]) -> None:
    """A teacher of PropBank's rolesets gives a student that keeps to the frame files."""
    labeller = pipe._own
    if isinstance(labeller, RoleLabeller) and pipe.vocab.lang == BUNDLED_LANGUAGE:
        names, files = labeller.rolesets.names, propbank()
        if sum(name in files for name in names) > MIN_SHARE_IN_PROPBANK * len(names):
            labeller.inventory = files


def _blank_like(teacher: Language) -> Language:
    config = {"nlp": {"tokenizer": teacher.config["nlp"]["tokenizer"]}}
    nlp = spacy.blank(teacher.lang or "xx", config=config)
    if isinstance(teacher.tokenizer, Tokenizer) and isinstance(nlp.tokenizer, Tokenizer):
        nlp.tokenizer.from_bytes(teacher.tokenizer.to_bytes(exclude=["vocab"]))
    return nlp


def _config(component: str, layers: Layers, resume: bool) -> dict[str, Any]:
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
    shard: LabelledShard,
    vocab: Vocab,
) -> Iterator[Example]:
    """A student learns on what the students before it predict, as that is what it will meet."""
    references = list(labelled.read(shard, vocab))
    docs: Any = [_start(nlp, reference) for reference in references]
    # Only the roles read the parse, and nothing reads chunks or senses.
    for pipe in earlier:
        if pipe.kind == "tagger" or (pipe.kind, component) == ("parser", "srl"):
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
