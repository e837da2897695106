"""Trains the teacher's head for entities, on what `names` labelled."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import torch
import typer
from numpy.typing import NDArray
from torch import Tensor

from scripts.weights.teacher.fitting import Corpus, fit, save_head, shuffled, standardise, start
from scripts.weights.teacher.names import EITHER, NAMED_CORPORA
from spacy_dsdm.models.gain import Decision
from spacy_dsdm.models.labels import Labels
from spacy_dsdm.models.lattices import SpanLattice
from spacy_dsdm.models.sequences import Classes
from spacy_dsdm.tasks.chunks.span_classes import SpanClasses
from spacy_dsdm.teacher.entities import EntityHead

WORDS_PER_BATCH = 960
# The last of the model-labelled text is for development.
HELD_OUT_SENTENCES = 1200


@dataclass
class Answers:
    corpus: Corpus
    head: EntityHead

    @cached_property
    def types(self) -> Labels:
        """The corpus's own, each of which stands for one or more of the head's."""
        return Labels(sorted({span.label_ for doc in self.corpus.docs for span in doc.ents}))

    @cached_property
    def classes(self) -> Classes:
        spans, ids = self.corpus.gold.spans(lambda doc: (doc.ents, False))
        own = SpanClasses(self.types.names)
        return own.encode(spans, self.types.classes(ids), self.corpus.words.bounds)

    @cached_property
    def is_right(self) -> Tensor:
        """Shape (the corpus's classes, the head's)."""
        return torch.tensor(
            [
                [
                    one[0] == own[0] and one[2:] in own[2:].split(EITHER)
                    for one in self.head.classes.names
                ]
                for own in SpanClasses(self.types.names).names
            ]
        )


def measure_loss(answers: Answers, sentences: NDArray[np.intp]) -> Tensor:
    words, text = answers.corpus.select(sentences)
    with torch.autocast("cpu", torch.bfloat16):
        scores = answers.head(text)
    is_right = answers.is_right[text.tensor(answers.classes[words])]
    right = scores.float().log_softmax(1).masked_fill(~is_right, -1e4).logsumexp(1)
    return -right.sum() / WORDS_PER_BATCH


def score(answers: Answers, sentences: NDArray[np.intp]) -> float:
    """F1, where a span is right with any label that its corpus allows."""
    (words, text), head = answers.corpus.select(sentences), answers.head
    classes, confidences, _ = Decision().apply(SpanLattice(head.predict(text), text.bounds))
    found = head.classes.decode(classes, confidences, text.bounds)[0].T.tolist()
    own = SpanClasses(answers.types.names).decode(answers.classes[words], confidences, text.bounds)
    gold = {(a, b): answers.types.names[kind].split(EITHER) for a, b, kind in own[0].T.tolist()}
    n_right = sum(head.types.names[kind] in gold.get((a, b), ()) for a, b, kind in found)
    return 2 * n_right / (len(found) + len(gold))


def main(folder: Path, epochs: int = 6, seed: int = 0) -> None:
    random, corpora = start(seed), [Corpus(folder, name) for name in NAMED_CORPORA]
    types = sorted({span.label_ for doc in corpora[0].docs for span in doc.ents})
    head = EntityHead(corpora[0].vectors.shape[-1], types)
    standardise(head.mix, corpora[0])
    text, *named, development = (Answers(corpus, head) for corpus in corpora)
    sentences = np.arange(len(text.corpus.words))
    seen, held_out = np.split(sentences, [-min(HELD_OUT_SENTENCES, len(sentences) // 10)])
    training = [(text, seen), *((one, None) for one in named)]
    plan = [
        shuffled(
            [(a, b) for a, own in training for b in a.corpus.batches(WORDS_PER_BATCH, random, own)],
            random,
        )
        for _ in range(epochs)
    ]
    fit(
        head,
        plan,
        lambda batch: measure_loss(*batch),
        lambda: {
            "text": score(text, held_out),
            "UNER": score(development, np.arange(len(development.corpus.words))),
        },
        learn_rate=2e-3,
        decay=0.05,
    )
    save_head(head.to_state(), folder, "entities")


if __name__ == "__main__":
    typer.run(main)
