"""Trains the table of sentence breaks, on sentences that are run together."""

import random
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import typer
from spacy.tokens import Doc

from scripts.weights.datasets import NLP, SILVER
from scripts.weights.examples import Datasets
from spacy_dsdm.doc.arrays import read_attributes
from spacy_dsdm.engine import sentences as breaks
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.kernels.core.sentences import arrange
from spacy_dsdm.lang import ENGLISH, word_features
from spacy_dsdm.models.fitted import Dsdm, FittedModel
from spacy_dsdm.models.interface import ModelSpec
from spacy_dsdm.models.sequences import UNKNOWN, Classes, Hashes, Sequences
from spacy_dsdm.models.training import Block, SequenceTrainingSet, Stream, TrainingLoop
from spacy_dsdm.models.weight_file import dump_weights

TEMPLATES = (
    "word[-1]", "word[0] shape[0]", "word[1]", "word[-2]", "word[-1] word[0]", "word[0] word[1]",
    "word[-2] word[-1]", "word[-1] shape[-1] shape[0]", "word[0] shape[-1] shape[1]",
    "word[0] so_far[0]", "so_far[0] shape[-1] shape[0] shape[1]",
    "shape[-2] shape[-1] shape[0] shape[1]", "shape[-3] shape[-2] shape[-1] so_far[0]",
    "shape[0] shape[1] shape[2] shape[3]", "shape[0] word[1] shape[1] shape[-1]",
    "suffix3[-1] shape[-1] shape[0]", "shape[-1] suffix3[0] shape[1]", "word[2] shape[1] shape[0]",
    "word[-3] shape[-2] shape[-1]", "cues[0] shape[-1] so_far[0]", "cues[0] word[-1]",
    "suffix2[0] shape[0] shape[-1] shape[1]", "word[0] shape[0] shape[-1]",
)  # fmt: skip
MODEL = Dsdm(margin=0, dropout=0.2, temperature=1)
EPOCHS, ROWS, TREEBANK_WEIGHT = 3, 40_000, 4
# A false break in edited text costs more than a missed one in sloppy text.
LEAD = 0.7
STOPS_DROPPED = 0.04


def run_together(doc: Doc, rng: random.Random, stops_dropped: float) -> tuple[Doc, list[bool]]:
    """Without white space tokens and some full stops; and which tokens start a sentence."""
    words, spaces, starts = [], [], []
    for sentence in doc.sents:
        tokens = [token for token in sentence if not token.is_space]
        if len(tokens) > 2 and tokens[-1].text == "." and rng.random() < stops_dropped:
            tokens.pop()
        words += [token.text for token in tokens]
        spaces += [
            b is None or b.idx > a.idx + len(a)
            for a, b in zip(tokens, [*tokens[1:], None], strict=False)
        ]
        starts += [i == 0 for i in range(len(tokens))]
    return Doc(NLP.vocab, words, spaces), starts


def training_set(model: FittedModel, docs: list[Doc], stops_dropped: float) -> SequenceTrainingSet:
    rng = random.Random(len(docs))
    texts, starts = zip(*(run_together(doc, rng, stops_dropped) for doc in docs), strict=True)
    is_start, found = np.array(list(chain(*starts))), []

    def record(columns: Hashes, bounds: Classes, candidates: Classes) -> list[int]:
        gold = np.full(len(columns), UNKNOWN, np.int32)
        gold[candidates] = is_start[candidates]
        sentences = np.unique(bounds.searchsorted(candidates, "right") - 1)
        items, chosen = Sequences(columns, bounds, int).select(sentences)
        found.append(SequenceTrainingSet(model, chosen, gold[items]))
        return []

    orths, spaces, unknown = read_attributes(texts, ["ORTH", "SPACY", "SENT_START"]).T
    text_bounds = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    columns = word_features(ENGLISH).extract(orths, NLP.vocab.strings)
    arrange(columns, spaces, unknown, text_bounds, classify=record)
    return found[0]


def blocks(model: FittedModel, data: Datasets, name: str, stops_dropped: float) -> Iterator[Block]:
    for shard in data.shards(name):
        own = training_set(model, shard.read(NLP.vocab), stops_dropped)
        yield Block([own].copy, shard.n_tokens)


def main(folder: Path, output: Path) -> None:
    data, model = (
        Datasets(folder),
        MODEL.create(ModelSpec(2, False, TEMPLATES, breaks.BREAK_COLUMNS)),
    )
    TrainingLoop(EPOCHS).run_streams(
        [
            Stream(list(blocks(model, data, "treebanks", 0)), TREEBANK_WEIGHT),
            Stream(list(blocks(model, data, SILVER, STOPS_DROPPED))),
        ]
    )
    model.keep_strongest(ROWS)
    with replacing(output / f"{breaks.KIND}.dsdm") as draft:
        draft.write_bytes(dump_weights(breaks.KIND, breaks.to_state(model, LEAD)))


if __name__ == "__main__":
    typer.run(main)
