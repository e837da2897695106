"""Inokuchi and Yamaoka's loop: parse, mine the best rule, and keep it if attachment improves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...errors import CorpusError
from ...kernels.core.words import plain
from ...kernels.parsing.beam import FIRST_ARC, ROOT_ACTION
from ...lang.schemes import ROOT_LABEL
from ...models.sequences import COLUMN, Classes, Sequences
from .hypotheses import Hypotheses
from .model import Parser, select_heads
from .patterns import LABEL, TAG, WORD, Finding, Parses, Shape, best_rule
from .pieces import MAX_PIECE
from .rules import NAMES, Rule, Vertex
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
    """sup(s₁): the sentences that have its pattern; from the whole beam, the parses."""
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
        whole_beam: bool = False,
    ) -> None:
        """`words` are tagged, and `heads` are their gold heads."""
        items, words = words.select(np.flatnonzero(np.diff(words.bounds) <= MAX_PIECE))
        self._n_best = width if whole_beam else 1
        if not 0 < len(items) <= (most := MAX_WORDS // self._n_best):
            what = f"Mining a whole beam of {width}" if whole_beam else "Mining"
            raise CorpusError(
                f"{what} takes trees over 1 to {most:,} words; the corpus has {len(items):,}."
            )
        self.parser, self._width, self._words = parser, width, words
        self._gold, self._string = select_heads(heads, items), string
        self._attributes = np.zeros((3, len(items)), np.int32)
        for row, column in ((TAG, "tag"), (WORD, "word")):
            values = words.columns[:, COLUMN[column]]
            self._attributes[row] = (np.unique(values, return_inverse=True)[1] + 1) * (values != 0)
        self._attributes[TAG] *= parser.tags.name != "none"
        self._labels = [""] * (ROOT_ACTION + 1)
        self._labels[FIRST_ARC : FIRST_ARC + len(parser.action_labels)] = parser.action_labels
        self._labels[ROOT_ACTION] = ROOT_LABEL
        self._found = self._search(parser)

    def _search(self, parser: Parser) -> Hypotheses:
        return Hypotheses.search(parser, self._words, self._gold, self._width, self._n_best)

    @property
    def attachment(self) -> float:
        return self._found.n_right / len(self._gold)

    def _parses(self) -> Parses:
        found, is_named = self._found, np.array(list(map(bool, self._labels)))
        attributes = self._attributes[:, found.words]
        attributes[LABEL] = found.actions * is_named[found.actions]
        numbers = sentence_numbers(found.bounds).astype(np.int32)
        return Parses(numbers, attributes, found.heads, found.gold_heads)

    def mine(self, min_support: int) -> Iterator[MinedRule]:
        """Each rule has joined `parser` by the time that it is yielded."""
        banned: set[Shape] = set()
        n_failures, gain, least = 0, 0, min_support * self._n_best
        while n_failures < PATIENCE:
            if (finding := best_rule(self._parses(), least, banned, expected_gain=gain)) is None:
                return
            gain = finding.gain
            rule = self._rule(finding)
            found = self._search(replace(self.parser, rules=(*self.parser.rules, rule)))
            if (gained := found.n_right - self._found.n_right) <= 0:
                banned.add(finding.shape)
                n_failures += 1
                continue
            mined = self._report(rule, finding, gained)
            unit = "parses" if self._n_best > 1 else "sentences"
            note = f"{mined.description}\nRight in {mined.support} of {mined.matches} {unit}."
            self.parser = replace(self.parser, rules=(*self.parser.rules, replace(rule, note=note)))
            self._found, n_failures = found, 0
            yield mined

    def _text_of(self, word: int, column: str) -> str:
        return self._string(int(self._words.columns[word, COLUMN[column]]))

    def _rule(self, finding: Finding) -> Rule:
        shape, conditions = finding.shape, finding.conditions
        words = self._found.words[finding.right[0]]
        vertices = (
            Vertex(
                head,
                plain(self._text_of(word, "orth")).lower() if conditions[WORD, place] else "",
                self._text_of(word, "tag") if conditions[TAG, place] else "",
                self._labels[conditions[LABEL, place]],
            )
            for place, (head, word) in enumerate(zip(shape.heads, words, strict=True))
        )
        return Rule(tuple(vertices), shape.moved, shape.new_head)

    def _report(self, rule: Rule, finding: Finding, gained: int) -> MinedRule:
        found, lengths = self._found, np.diff(self._words.bounds)
        parses = sentence_numbers(found.bounds)
        right, wrong = (
            dict(zip(parses[parts[:, 0]].tolist(), found.words[parts].tolist(), strict=True))
            for parts in (finding.right, finding.wrong)
        )
        n_matches = len(right | wrong)
        mended = {int(found.sentences[parse]): words for parse, words in right.items()}
        shortest = sorted(mended, key=lengths.__getitem__)[:N_EXAMPLES]
        examples = tuple(self._mark(sentence, mended[sentence]) for sentence in shortest)
        # A sentence's number is also that of its best parse.
        doubted = [s for s in wrong if s < len(lengths) and s not in mended]
        is_reliable = len(right) >= RELIABLE * n_matches
        suspects = tuple(self._mark(s, wrong[s]) for s in doubted if is_reliable)
        return MinedRule(
            rule.describe(), n_matches, len(right), finding.gain, gained, examples, suspects
        )

    def _mark(self, sentence: int, marked: list[int]) -> str:
        words = range(*self._words.bounds[sentence : sentence + 2])
        marks = {word: f"[{name}]" for word, name in zip(marked, NAMES, strict=False)}
        return " ".join(self._text_of(word, "orth") + marks.get(word, "") for word in words)
