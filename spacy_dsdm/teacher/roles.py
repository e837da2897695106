"""The head for frames. It scores the role labeller's own candidates, by the encoder's vectors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from ..kernels.roles.features import ARGUMENT_COLUMNS, WORD_COLUMNS
from ..models.labels import Labels
from ..models.lattices import Lattice
from ..models.sequences import Classes, Floats, Sequences
from ..models.templates import compile_templates
from ..models.weight_file import State
from ..tasks.roles.arguments import (
    FIRST,
    LAST,
    Predicates,
    bar_roles,
    choose_arguments,
    extract_features,
    role_constraints,
)
from ..tasks.roles.frames import PREDICATE_KINDS
from ..tasks.roles.inventory import propbank
from ..tasks.roles.model import Frames, choose_predicates
from ..tasks.roles.rolesets import MOST_ROLESETS, Rolesets
from ..tasks.roles.syntax import Syntax
from .modules import BiLstm, Encoded, Head, LayerMix, perceptron

STATE, SPAN, PAIR, HIDDEN, ROLESET, SYMBOL = 320, 224, 96, 192, 64, 32
BUCKET_BITS = 16
DROPOUT = 0.2
# An argument is kept above this probability.
COST = 0.35
# A candidate's first word, last word and head word.
SPAN_FIELDS = slice(FIRST, LAST + 2)
# What the tree says, beside what the vectors do.
WORD_TEMPLATES = (
    "tag", "lemma", "relation", "tag relation", "complements voice", "lemma tag", "object_tag",
    "lemma complements", "lemma preposition", "lemma particle",
)  # fmt: skip
ARGUMENT_TEMPLATES = (
    "origin", "origin side", "relation side", "path side", "origin path relation side",
    "origin relation side voice", "path relation gap side", "side distance", "origin length",
    "marker", "tag", "verb_tag voice", "complements relation side", "verbs_between side",
    "origin parent_relation", "origin next_relation", "origin previous_relation",
    "origin before_tag", "origin after_tag", "first_tag", "last_tag", "verb_relation verb_marker",
    "roleset relation side voice", "roleset marker",
)  # fmt: skip
_WORD_KEYS = compile_templates(WORD_TEMPLATES, WORD_COLUMNS)
_ARGUMENT_KEYS = compile_templates(ARGUMENT_TEMPLATES, ARGUMENT_COLUMNS)


def word_symbols(words: Sequences) -> NDArray[np.int32]:
    """Shape (words, templates): rows of the head's table of symbols."""
    return _buckets(_WORD_KEYS(words.columns, words.bounds))


def argument_symbols(candidates: Sequences) -> NDArray[np.int32]:
    return _buckets(_ARGUMENT_KEYS(candidates.columns, candidates.bounds))


def _buckets(keys: NDArray[np.uint64]) -> NDArray[np.int32]:
    return (keys.T >> np.uint64(64 - BUCKET_BITS)).astype(np.int32, order="C")


class RoleHead(Head):
    def __init__(self, width: int, roles: Sequence[str], rolesets: State) -> None:
        super().__init__()
        self.settings = {"width": width, "roles": roles, "rolesets": rolesets}
        self.roles, self.rolesets = Labels(roles), Rolesets.from_state(rolesets)
        self._names = Labels(self.rolesets.names)
        self.mix = LayerMix(width, 0.15)
        self.entrance = perceptron(width, STATE, 0.1)
        self.symbols = nn.EmbeddingBag(2**BUCKET_BITS, SYMBOL, mode="sum", sparse=True)
        self.word_symbols = nn.Linear(SYMBOL, STATE, bias=False)
        self.context = BiLstm(STATE, STATE, DROPOUT)
        self.predicate = perceptron(STATE, HIDDEN, DROPOUT)
        self.kinds = nn.Linear(HIDDEN, len(PREDICATE_KINDS) + 1)
        self.roleset_query = nn.Linear(HIDDEN, ROLESET)
        # Row 0 is for a roleset that training never saw.
        self.roleset_vectors = nn.Embedding(len(self.rolesets.names) + 1, 2 * ROLESET, sparse=True)
        self.ranks = nn.Parameter(-torch.arange(MOST_ROLESETS).float().sqrt())
        self.parts = nn.Linear(STATE, 3 * SPAN, bias=False)
        self.span_symbols = nn.Linear(SYMBOL, SPAN)
        self.frame = nn.Linear(STATE + ROLESET, HIDDEN + PAIR)
        self.span = nn.Sequential(
            nn.LeakyReLU(0.1), nn.Dropout(DROPOUT), nn.Linear(SPAN, HIDDEN + PAIR)
        )
        self.pair = nn.Linear(PAIR, HIDDEN, bias=False)
        self.rivals = nn.Linear(HIDDEN, HIDDEN, bias=False)
        self.own = nn.Linear(HIDDEN, HIDDEN)
        self.classify = nn.Sequential(nn.Dropout(0.1), nn.Linear(HIDDEN, len(roles) + 1))
        for table in (self.symbols, self.roleset_vectors):
            nn.init.zeros_(table.weight)

    def forward(self, text: Encoded, symbols: Tensor) -> Tensor:
        """Each word's state."""
        entered = self.entrance(self.mix(text.vectors)) + self.word_symbols(self.symbols(symbols))
        return entered + self.context(entered, text)

    def score_rolesets(self, predicates: Tensor, choices: Tensor) -> Tensor:
        """`choices` are as Rolesets.extract_features gives them."""
        vectors = self.roleset_vectors(choices + 1)[:, :, :ROLESET]
        scores = (vectors * self.roleset_query(predicates)[:, None]).sum(2) + self.ranks
        return scores.masked_fill(choices < 0, -1e4)

    def score_arguments(
        self,
        states: Tensor,
        predicates: Tensor,
        rolesets: Tensor,
        owners: Tensor,
        spans: Tensor,
        symbols: Tensor,
    ) -> Tensor:
        """Shape (candidates, roles + 1). Class 0 is no argument.

        predicates, rolesets: a word, and a place among the rolesets' names or -1.
        owners, spans: for each candidate, its predicate's number and its SPAN_FIELDS.
        """
        parts = self.parts(states).view(-1, SPAN)
        rows = 3 * spans + torch.arange(3, device=spans.device)
        words = nn.functional.embedding_bag(rows, parts, mode="sum")
        span = self.span(words + self.span_symbols(self.symbols(symbols)))
        vectors = self.roleset_vectors(rolesets + 1)[:, ROLESET:]
        frame = self.frame(torch.cat([states[predicates], vectors], 1)).index_select(0, owners)
        (span, left), (frame, right) = span.split([HIDDEN, PAIR], 1), frame.split([HIDDEN, PAIR], 1)
        hidden = (span + frame + self.pair(left * right)).relu()
        # Each candidate also sees the strongest evidence among its predicate's others.
        strongest = hidden.new_zeros(len(predicates), HIDDEN).scatter_reduce(
            0, owners[:, None].expand_as(hidden), hidden.detach(), "amax"
        )
        rivals = self.rivals(strongest).index_select(0, owners)
        return self.classify(hidden + (self.own(hidden) + rivals).relu())

    @torch.no_grad()
    def predict(self, text: Encoded, syntax: Syntax, kinds: Sequence[str]) -> Frames:
        symbols = text.tensor(word_symbols(syntax.columns))
        states = text.vectors.new_empty(len(symbols), STATE)
        for own, batch in text.by_length():
            states[text.tensor(own)] = self(batch, symbols[text.tensor(own)])
        as_predicates = self.predicate(states)
        probabilities = self.kinds(as_predicates).softmax(1).cpu().numpy()
        words, classes, confidences = choose_predicates(probabilities, kinds)

        def rank(choices: Classes) -> Floats:
            scores = self.score_rolesets(as_predicates[text.tensor(words)], text.tensor(choices))
            return scores.cpu().numpy()

        ids, strings, ends = self.rolesets.predict(syntax, words, classes, propbank(), rank)
        predicates = Predicates(words, ends, ids)
        candidates, items = extract_features(syntax, predicates)
        owners = np.arange(len(words)).repeat(np.diff(items.bounds))
        fields: list[NDArray[Any]] = [words, self._names.classes(ids), owners]
        fields += candidates[:, SPAN_FIELDS], argument_symbols(items)
        scores = self.score_arguments(states, *map(text.tensor, fields))
        lattice = Lattice(scores.cpu().numpy(), items.bounds)
        bar_roles(lattice, predicates, self.roles, propbank())
        cores, continues = role_constraints(self.roles.names)
        arguments = choose_arguments(lattice, candidates, cores, continues, COST)
        return Frames(predicates, confidences, strings, arguments)
