"""Arguments as blocks of tagged words: the model that needs no parse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...kernels.roles.frames import best_arguments
from ...models.catalogue import model_from_state
from ...models.fitted import Dsdm
from ...models.interface import ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.packed import require_version
from ...models.sequences import Classes, Floats, gather_runs
from ...models.training import SHUFFLE_BATCH, SequenceTrainingSet, TrainingSet
from ...models.weight_file import State
from ..chunks.iob import Chunk
from ..chunks.span_classes import OUTSIDE, SpanClasses
from .arguments import BARRED, COST, Arguments, Predicates, role_constraints
from .block_features import BlockFeatures, Places
from .block_settings import BLOCK_TEMPLATES, FEATURE_COLUMNS, ROLE_TEMPLATES, SPAN_COLUMNS, Blocks
from .syntax import Syntax

VERSION = 1
TAGS = SpanClasses(("block",))
BEGIN, INSIDE, END, SINGLE = range(1, 5)
NAMER = Dsdm(margin=1, temperature=1.2, dropout=0.2, prune=0.1)
# Predicates described at a time, which bounds the memory that their sentences' copies take.
BATCH = 512


def likely_blocks(tags: Floats, least: float) -> tuple[Places, Places, Floats]:
    """The first and last items of every block above that probability, in order; and that.

    `tags` are posteriors. Within a block, the past has no bearing on whether it goes on.
    """
    goes_on = tags[:, INSIDE] / np.maximum(tags[:, INSIDE] + tags[:, END], np.float32(1e-30))
    singles, firsts = (np.flatnonzero(tags[:, tag] > least) for tag in (SINGLE, BEGIN))
    found = [(singles, singles, tags[singles, SINGLE])]
    lasts, still_open = firsts, tags[firsts, BEGIN]
    while len(firsts):
        lasts = lasts + 1
        ending, still_open = still_open * (1 - goes_on[lasts]), still_open * goes_on[lasts]
        found.append((firsts[ending > least], lasts[ending > least], ending[ending > least]))
        firsts, lasts, still_open = (a[still_open > least] for a in (firsts, lasts, still_open))
    firsts, lasts, probabilities = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((lasts, firsts))
    return firsts[order], lasts[order], probabilities[order]


def _some(predicates: Predicates, chosen: Places | slice) -> Predicates:
    return Predicates._make(column[chosen] for column in predicates)


@dataclass
class BlockTrainingSet:
    """Describes a batch at a time: a corpus has a copy of each sentence for each predicate."""

    model: SequenceModel
    columns: BlockFeatures
    predicates: Predicates
    bounds: Classes
    """Each predicate's among the gold blocks."""
    firsts: Classes
    lasts: Classes

    def __len__(self) -> int:
        return len(self.predicates.words)

    def count_epochs(self, wanted: int) -> int:
        return wanted

    def train(self) -> float:
        return self.train_in_order(np.arange(len(self)))

    def train_in_order(self, order: np.ndarray) -> float:
        starts = range(0, len(order), SHUFFLE_BATCH)
        return sum((self._train(order[start : start + SHUFFLE_BATCH]) for start in starts), 0.0)

    def _train(self, chosen: Places) -> float:
        words, items = self.columns.extract_features(_some(self.predicates, chosen))
        blocks, bounds = gather_runs(self.bounds, chosen)
        frames = np.arange(len(chosen)).repeat(np.diff(bounds))
        begins, ends = items.bounds[frames], items.bounds[frames + 1]
        firsts, stops = (
            (edges[blocks] - words[begins] + begins).clip(begins, ends).tolist()
            for edges in (self.firsts, self.lasts + 1)
        )
        numbers = np.full(len(words), OUTSIDE, np.intp)
        for number, (first, stop) in enumerate(zip(firsts, stops, strict=True)):
            numbers[first:stop] = number
        gold = TAGS.encode(numbers, np.zeros(len(words), np.int32), items.bounds)
        return self.model.update(items, gold)


@dataclass
class BlockArguments:
    roles: Labels
    model: SequenceModel
    """Tags each word for one predicate."""
    namer: SequenceModel
    """Gives a block its role."""

    @classmethod
    def create(cls, architecture: Blocks, roles: Labels) -> "BlockArguments":
        tagger = architecture.tagger.create(
            ModelSpec(len(TAGS), True, BLOCK_TEMPLATES, FEATURE_COLUMNS)
        )
        namer = replace(NAMER, seed=architecture.seed)
        return cls(
            roles, tagger, namer.create(ModelSpec(len(roles), False, ROLE_TEMPLATES, SPAN_COLUMNS))
        )

    def training_sets(
        self, syntax: Syntax, predicates: Predicates, gold: Sequence[Sequence[Chunk]]
    ) -> list[TrainingSet]:
        numbers = {name: number for number, name in enumerate(self.roles.names)}
        rows = [
            (frame, start, end - 1, numbers[role])
            for frame, arguments in enumerate(gold)
            for start, end, role in arguments
            if 0 <= start < end
        ]
        frames, firsts, lasts, roles = np.array(rows, np.int32).reshape(-1, 4).T.copy()
        columns = BlockFeatures(syntax)
        blocks = columns.extract_block_features(predicates, frames, firsts, lasts)
        return [
            BlockTrainingSet(self.model, columns, predicates, blocks.bounds, firsts, lasts),
            SequenceTrainingSet(self.namer, blocks, roles),
        ]

    def predict(self, syntax: Syntax, predicates: Predicates) -> Arguments:
        columns = BlockFeatures(syntax)
        starts = range(0, max(1, len(predicates.words)), BATCH)
        parts = [
            self._predict(columns, _some(predicates, slice(at, at + BATCH)), at) for at in starts
        ]
        return Arguments(*map(np.concatenate, zip(*parts, strict=True)))

    def _predict(self, columns: BlockFeatures, predicates: Predicates, n_before: int) -> Arguments:
        words, items = columns.extract_features(predicates)
        frames = np.arange(len(items)).repeat(np.diff(items.bounds))
        lattice = self.model.lattice(items)
        is_verb = (predicates.words[frames] <= words) & (words < predicates.ends[frames])
        lattice.scores[is_verb, 1:] += BARRED
        firsts, lasts, chances = likely_blocks(lattice.posteriors(), COST)
        frames, (firsts, lasts) = frames[firsts], words[[firsts, lasts]].astype(np.int32)
        blocks = columns.extract_block_features(predicates, frames, firsts, lasts)
        named = self.namer.lattice(blocks).posteriors() * chances[:, None]
        probabilities = np.column_stack([1 - chances, named])
        cores, continues = role_constraints(self.roles.names)
        rows, classes = best_arguments(
            probabilities, firsts, lasts, blocks.bounds, cores, continues, COST
        )
        confidences = probabilities[rows, classes]
        return Arguments(
            frames[rows] + np.intp(n_before),
            firsts[rows],
            lasts[rows] + 1,
            classes - 1,
            confidences,
        )

    def to_state(self) -> State:
        blocks = {
            "version": VERSION,
            "tagger": self.model.to_state(),
            "namer": self.namer.to_state(),
        }
        return {"roles": self.roles.names, "blocks": blocks}

    @classmethod
    def from_state(cls, state: State) -> "BlockArguments":
        roles, blocks = Labels(state["roles"]), state["blocks"]
        require_version(blocks, VERSION)
        tagger = model_from_state(blocks["tagger"], len(TAGS), FEATURE_COLUMNS)
        if not (tagger.spec.spans and getattr(tagger.architecture, "well_formed", False)):
            raise ValueError("its blocks need a model of well-formed spans")
        return cls(roles, tagger, model_from_state(blocks["namer"], len(roles), SPAN_COLUMNS))
