"""Inokuchi and Yamaoka's loop: parse, mine the best rule, and keep it if attachment improves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import CorpusError
from ..kernels.core.words import plain
from ..kernels.parsing.beam import FIRST_ARC, ROOT_ACTION
from ..models.sequences import COLUMN, Classes, Sequences
from .model import MAX_PIECE, Parser, select_heads
from .patterns import LABEL, TAG, WORD, Finding, Parses, Shape, best_rule
from .rules import NAMES, ROOT_LABEL, Rule, Vertex
from .trees import sentence_numbers

MAX_WORDS = 500_000
# Rules that may fail to improve attachment, one after another, before mining stops.
PATIENCE = 5
# A rule that is right this often casts doubt on the gold trees that disagree with it.
RELIABLE = 0.8
N_EXAMPLES = 3


@dataclass(frozen=True)
class MinedRule:
    description: str
    matches: int
    """sup(s₁): the sentences that have its pattern."""
    support: int
    """sup(s₁◇s₂): those in which the gold tree agrees with its change."""
    gain: int
    """2 × support − matches."""
    heads_gained: int
    """How many more words had the right head, once the corpus was parsed with it."""
    examples: tuple[str, ...]
    """Sentences that it corrects, with its words marked."""
    suspects: tuple[str, ...]
    """If it is reliable, the sentences whose gold trees disagree: likely annotation errors."""


class Miner:
    def __init__(
        self,
        parser: Parser,
        width: int,
        words: Sequences,
        heads: Classes,
        string: Callable[[int], str],
    ) -> None:
        """`words` are tagged, and `heads` are their gold heads."""
        items, words = words.select(np.flatnonzero(np.diff(words.bounds) <= MAX_PIECE))
        if not 0 < len(items) <= MAX_WORDS:
            raise CorpusError(
                f"Mining takes trees over 1 to {MAX_WORDS:,} words; the corpus has {len(items):,}."
            )
        self.parser, self._width, self._words = parser, width, words
        self._gold, self._string = select_heads(heads, items), string
        self._sentences = sentence_numbers(words.bounds).astype(np.int32)
        self._attributes = np.zeros((3, len(items)), np.int32)
        for row, view in ((TAG, "tag"), (WORD, "word")):
            values = words.views[:, COLUMN[view]]
            self._attributes[row] = (np.unique(values, return_inverse=True)[1] + 1) * (values != 0)
        self._attributes[TAG] *= parser.tags.name != "none"
        self._labels = [""] * (ROOT_ACTION + 1)
        self._labels[FIRST_ARC : FIRST_ARC + len(parser.action_labels)] = parser.action_labels
        self._labels[ROOT_ACTION] = ROOT_LABEL
        self._arcs = parser.search(words, width)[1]

    @property
    def attachment(self) -> float:
        return float(np.mean(self._arcs.heads == self._gold))

    def mine(self, min_support: int) -> Iterator[MinedRule]:
        """Each rule has joined `parser` by the time that it is yielded."""
        banned: set[Shape] = set()
        n_failures, gain, is_named = 0, 0, np.array(list(map(bool, self._labels)))
        while n_failures < PATIENCE:
            self._attributes[LABEL] = self._arcs.actions * is_named[self._arcs.actions]
            parses = Parses(self._sentences, self._attributes, self._arcs.heads, self._gold)
            if (finding := best_rule(parses, min_support, banned, expected_gain=gain)) is None:
                return
            gain = finding.gain
            rule = self._rule(finding)
            arcs = replace(self.parser, rules=(*self.parser.rules, rule)).search(
                self._words, self._width
            )[1]
            gained = int(np.sum(arcs.heads == self._gold) - np.sum(self._arcs.heads == self._gold))
            if gained <= 0:
                banned.add(finding.shape)
                n_failures += 1
                continue
            mined = self._report(rule, finding, gained)
            note = f"{mined.description}\nRight in {mined.support} of {mined.matches} sentences."
            self.parser = replace(self.parser, rules=(*self.parser.rules, replace(rule, note=note)))
            self._arcs, n_failures = arcs, 0
            yield mined

    def _view(self, word: int, view: str) -> str:
        return self._string(int(self._words.views[word, COLUMN[view]]))

    def _rule(self, finding: Finding) -> Rule:
        shape, conditions = finding.shape, finding.conditions
        vertices = (
            Vertex(
                head,
                plain(self._view(word, "orth")).lower() if conditions[WORD, place] else "",
                self._view(word, "tag") if conditions[TAG, place] else "",
                self._labels[conditions[LABEL, place]],
            )
            for place, (head, word) in enumerate(zip(shape.heads, finding.right[0], strict=True))
        )
        return Rule(tuple(vertices), shape.moved, shape.new_head)

    def _report(self, rule: Rule, finding: Finding, gained: int) -> MinedRule:
        right, wrong = (
            dict(zip(self._sentences[parts[:, 0]].tolist(), parts.tolist(), strict=True))
            for parts in (finding.right, finding.wrong)
        )
        n_matches, lengths = len(right | wrong), np.diff(self._words.bounds)
        shortest = sorted(right, key=lengths.__getitem__)[:N_EXAMPLES]
        doubted = [s for s in wrong if s not in right] if len(right) >= RELIABLE * n_matches else []
        examples = tuple(self._mark(sentence, right[sentence]) for sentence in shortest)
        suspects = tuple(self._mark(sentence, wrong[sentence]) for sentence in doubted)
        return MinedRule(
            rule.describe(), n_matches, len(right), finding.gain, gained, examples, suspects
        )

    def _mark(self, sentence: int, marked: list[int]) -> str:
        words = range(*self._words.bounds[sentence : sentence + 2])
        marks = {word: f"[{name}]" for word, name in zip(marked, NAMES, strict=False)}
        return " ".join(self._view(word, "orth") + marks.get(word, "") for word in words)
