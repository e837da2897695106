"""Precision, recall and F for spans and for tokens, and the contingency table behind accuracy."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import DsdmError
from ..tasks.chunks.iob import Chunk

OUTSIDE = "O"


def precision_recall_f(n_right: int, n_predicted: int, n_gold: int) -> dict[str, float]:
    return {
        "p": n_right / n_predicted if n_predicted else 0.0,
        "r": n_right / n_gold if n_gold else 0.0,
        "f": 2 * n_right / (n_predicted + n_gold) if n_right else 0.0,
    }


def check_precision_weight(weight: float | None) -> None:
    if weight is not None and not 0 < weight < 1:
        raise DsdmError(f"The weight of precision must be above 0 and below 1; received {weight}.")


def weighted_f(precision: float, recall: float, weight: float) -> float:
    """1 / (η / P + (1 − η) / R), with η for `weight`. Huang 2013, equation 7.3."""
    return 1 / (weight / precision + (1 - weight) / recall) if precision and recall else 0.0


def with_weighted_f(scores: Mapping[str, Any], weight: float) -> dict[str, Any]:
    """The scores, with a weighted F beside each precision and recall: overall and for each type."""
    check_precision_weight(weight)
    result = dict(scores)
    for key, value in scores.items():
        prefix = key.removesuffix("p")
        if (key == "p" or key.endswith("_p")) and f"{prefix}r" in scores:
            found = None if value is None else weighted_f(value, scores[f"{prefix}r"], weight)
            result[f"{prefix}weighted_f"] = found
        elif key.endswith("_per_type") and value:
            # spaCy also has a plain number for each type, in `cats_auc_per_type`.
            result[key] = {
                label: with_weighted_f(row, weight) if isinstance(row, Mapping) else row
                for label, row in value.items()
            }
    return result


@dataclass
class Matches:
    """Counts by label."""

    right: Counter[str] = field(default_factory=Counter)
    predicted: Counter[str] = field(default_factory=Counter)
    gold: Counter[str] = field(default_factory=Counter)

    def add_spans(self, gold: set[Chunk], predicted: set[Chunk]) -> None:
        self.right.update(chunk.label for chunk in gold & predicted)
        self.predicted.update(chunk.label for chunk in predicted)
        self.gold.update(chunk.label for chunk in gold)

    def overall(self, prefix: str) -> dict[str, Any]:
        scores = precision_recall_f(self.right.total(), self.predicted.total(), self.gold.total())
        return {f"{prefix}_{measure}": value for measure, value in scores.items()}

    def scores(self, prefix: str) -> dict[str, Any]:
        per_type = {
            label: precision_recall_f(self.right[label], self.predicted[label], self.gold[label])
            for label in sorted({*self.gold, *self.predicted})
        }
        return {**self.overall(prefix), f"{prefix}_per_type": per_type}


@dataclass
class Contingency:
    """How often each true label was given each label."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, gold: Iterable[str], predicted: Iterable[str]) -> None:
        self.counts.update(zip(gold, predicted, strict=True))

    def matches(self, ignored: str | None = None) -> Matches:
        matches = Matches()
        for (true, assigned), count in self.counts.items():
            if true != ignored:
                matches.gold[true] += count
                matches.right[true] += count * (true == assigned)
            if assigned != ignored:
                matches.predicted[assigned] += count
        return matches

    def scores(self, prefix: str) -> dict[str, Any]:
        """Equal-prior accuracy is the mean of the true labels' recalls."""
        matches = self.matches()
        recalls = [matches.right[label] / count for label, count in sorted(matches.gold.items())]
        table: dict[str, dict[str, int]] = defaultdict(dict)
        for (true, assigned), count in sorted(self.counts.items()):
            table[true][assigned] = count
        return {
            f"{prefix}_acc": matches.right.total() / self.counts.total() if recalls else None,
            f"{prefix}_equal_prior_acc": sum(recalls) / len(recalls) if recalls else None,
            f"{prefix}_contingency": dict(table),
        }


@dataclass
class SpanScorer:
    typed: Matches = field(default_factory=Matches)
    untyped: Matches = field(default_factory=Matches)
    tokens: Contingency = field(default_factory=Contingency)

    def add(self, gold: set[Chunk], predicted: set[Chunk], token_starts: list[int]) -> None:
        """One text's spans, and where its gold tokens start, in any one unit."""
        self.typed.add_spans(gold, predicted)
        self.untyped.add_spans(*({c._replace(label="") for c in cs} for cs in (gold, predicted)))
        self.tokens.add(_token_labels(gold, token_starts), _token_labels(predicted, token_starts))

    def scores(self, prefix: str) -> dict[str, Any]:
        """A token counts as right if it is in a span with the right label, whatever its bounds."""
        return {
            **self.typed.scores(prefix),
            **self.untyped.overall(f"{prefix}_untyped"),
            **self.tokens.matches(OUTSIDE).scores(f"{prefix}_token"),
            **self.tokens.scores(f"{prefix}_token"),
        }


def _token_labels(chunks: set[Chunk], token_starts: list[int]) -> list[str]:
    labels = [OUTSIDE] * len(token_starts)
    for start, end, label in sorted(chunks):
        first, last = bisect_left(token_starts, start), bisect_left(token_starts, end)
        labels[first:last] = [label] * (last - first)
    return labels
