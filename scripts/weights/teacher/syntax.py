"""Trains the teacher's head for tags, chunks and trees, on EWT, GUM and MASC's phrase trees."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import typer
from numpy.typing import NDArray
from spacy.attrs import POS
from spacy.tokens import Doc
from torch import Tensor
from torch.nn.functional import cross_entropy

from scripts.weights.teacher.fitting import (
    Corpus,
    encoded,
    fit,
    save_head,
    shuffled,
    standardise,
    start,
)
from scripts.weights.teacher.sources import NOT_WORDS
from spacy_dsdm.lang.schemes import ROOT_LABEL
from spacy_dsdm.models.gain import Decision
from spacy_dsdm.models.lattices import SpanLattice
from spacy_dsdm.models.sequences import UNKNOWN, Classes
from spacy_dsdm.tasks.layers import CHUNKS_KEY
from spacy_dsdm.teacher.syntax import SyntaxHead, SyntaxScores

WORDS_PER_BATCH = 640


@dataclass
class Answers:
    """A class for each word, or UNKNOWN."""

    corpus: Corpus
    tags: Classes
    pos: Classes
    chunks: Classes
    relations: Classes
    heads: Classes


def chunks_of(doc: Doc) -> tuple[Any, bool]:
    is_labelled = CHUNKS_KEY in doc.spans and not any(token.tag_ in NOT_WORDS for token in doc)
    return (doc.spans[CHUNKS_KEY], False) if is_labelled else ((), True)


def read_answers(head: SyntaxHead, corpus: Corpus) -> Answers:
    gold = corpus.gold
    spans, types = gold.spans(chunks_of)
    chunks = head.chunk_classes.encode(spans, head.chunks.classes(types), corpus.words.bounds)
    chunks[(spans >= 0) & ~head.chunks.contain(types)] = UNKNOWN
    heads, deps = gold.arcs()
    tags, pos = head.tags.classes(gold.tags), head.pos.classes(gold.values(POS))
    return Answers(corpus, tags, pos, chunks, head.relations.classes(deps), heads)


def create_head(treebanks: Corpus) -> SyntaxHead:
    gold = treebanks.gold
    layers = gold.tags, gold.values(POS), gold.spans(chunks_of)[1], gold.arcs()[1]
    tags, pos, chunks, relations = (sorted(gold.count(ids)) for ids in layers)
    relations.remove(ROOT_LABEL)
    head = SyntaxHead(treebanks.vectors.shape[-1], tags, pos, chunks, relations)
    standardise(head.mix, treebanks)
    return head


def measure_loss(head: SyntaxHead, answers: Answers, sentences: NDArray[np.intp]) -> Tensor:
    words, text = answers.corpus.select(sentences)
    classes, arcs, ends = head(text)
    heads = answers.heads[words]
    own = np.arange(len(words)) + np.where(heads < 0, 0, heads - words)
    places = np.where(heads < 0, UNKNOWN, own - text.bounds[:-1].repeat(np.diff(text.bounds)))
    layers = answers.tags, answers.pos, answers.chunks, answers.relations
    scores = *classes, head.score_relations(ends, text.tensor(own)), arcs
    golds = *(layer[words] for layer in layers), places
    losses = (
        weight * cross_entropy(score, text.tensor(gold), ignore_index=UNKNOWN, reduction="sum")
        for score, gold, weight in zip(scores, golds, (1, 0.5, 1, 1, 1.5), strict=True)
    )
    return sum(losses) / WORDS_PER_BATCH  # type: ignore[return-value]


def predict(head: SyntaxHead, corpus: Corpus) -> SyntaxScores:
    parts = []
    for sentences in corpus.blocks():
        words, text = corpus.select(sentences)
        scores = head.predict(text)
        parts.append(scores._replace(heads=words[scores.heads]))
    return SyntaxScores(*map(np.concatenate, zip(*parts, strict=True)))


def score_trees(head: SyntaxHead, answers: Answers) -> dict[str, float]:
    found = predict(head, answers.corpus)
    is_attached = found.heads == answers.heads
    is_labelled = (found.relations.argmax(1) == answers.relations) | (answers.relations < 0)
    return {
        "tags": (found.tags.argmax(1) == answers.tags).mean(),
        "UAS": is_attached.mean(),
        "LAS": (is_attached & is_labelled).mean(),
    }


def score_noun_phrases(head: SyntaxHead, answers: Answers) -> float:
    bounds = answers.corpus.words.bounds
    classes, confidences, _ = Decision().apply(
        SpanLattice(predict(head, answers.corpus).chunks, bounds)
    )
    found, gold = (
        {
            (first, last)
            for first, last, kind in head.chunk_classes.decode(own, confidences, bounds)[0].T
            if head.chunks.names[kind] == "NP"
        }
        for own in (classes, answers.chunks.clip(0))
    )
    return 2 * len(found & gold) / (len(found) + len(gold))


def main(folder: Path, epochs: int = 8, seed: int = 0) -> None:
    random, treebanks = start(seed), Corpus(folder, "treebanks")
    head = create_head(treebanks)
    corpora = treebanks, *encoded(folder, "masc", "ewt-dev", "conll-dev")
    *training, ewt, conll = (read_answers(head, corpus) for corpus in corpora)
    plan = [
        shuffled(
            [(a, b) for a in training for b in a.corpus.batches(WORDS_PER_BATCH, random)], random
        )
        for _ in range(epochs)
    ]
    fit(
        head,
        plan,
        lambda batch: measure_loss(head, *batch),
        lambda: score_trees(head, ewt) | {"NP": score_noun_phrases(head, conll)},
        learn_rate=2.5e-3,
        decay=0.05,
    )
    save_head(head.to_state(), folder, "syntax")


if __name__ == "__main__":
    typer.run(main)
