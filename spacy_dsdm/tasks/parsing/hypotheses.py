"""The parses that rules are mined from: each sentence's best, or all that end in its beam."""

from dataclasses import dataclass

import numpy as np

from ...kernels.parsing.beam import parse_n_best
from ...models.sequences import Classes, Sequences, gather_runs
from .model import Parser, select_heads
from .rules import compile_rules
from .transitions import compile_features
from .trees import sentence_numbers


@dataclass
class Hypotheses:
    """Parses end to end, as if each were a sentence. The best of every sentence come first."""

    sentences: Classes
    """For each parse."""
    bounds: Classes
    words: Classes
    """For each item, its word in the corpus."""
    heads: Classes
    actions: Classes
    gold_heads: Classes
    """Where a sentence's best parse is right, its others have nothing to mend: these are theirs."""
    n_right: int
    """The words that have the right head in the best parses."""

    @classmethod
    def search(
        cls, parser: Parser, words: Sequences, gold: Classes, width: int, n_best: int
    ) -> "Hypotheses":
        """No sentence may be longer than MAX_PIECE."""
        heads, actions, n_parses = parse_n_best(
            parser.model.table,
            compile_features(parser.model.templates),
            compile_rules(parser.rules, parser.action_labels) if parser.rules else None,
            parser.extract_features(words).columns,
            words.bounds,
            width,
            n_best,
            parser.architecture.beam_threshold,
            parser.arc_head,
            words.vectors,
        )
        ranks, sentences = np.nonzero(np.arange(n_best)[:, None] < n_parses)
        items, bounds = gather_runs(words.bounds, sentences)
        ranks = ranks.repeat(np.diff(bounds))
        own = heads[ranks, items] - items + np.arange(len(items), dtype=np.int32)
        is_wrong, numbers = heads[0] != gold, sentence_numbers(words.bounds)
        needs_mending = np.isin(numbers, numbers[is_wrong])[items]
        return cls(
            sentences.astype(np.int32),
            bounds,
            items,
            own,
            actions[ranks, items],
            np.where(needs_mending, select_heads(gold, items.astype(np.intp)), own),
            int(np.sum(~is_wrong)),
        )
