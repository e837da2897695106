"""The default scorer for senses, found by entry point."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from spacy.tokens import Doc
from spacy.training import Example

from ...doc.span_groups import stored_spans
from ...evaluation.metrics import Contingency, precision_recall_f
from .offsets import token_offsets

# An all-words corpus has thousands of senses, too many for a table of them all.
MOST_SENSES_LISTED = 100


class SenseAnswer(NamedTuple):
    gold: list[str]
    sense: str
    """Empty if none was given."""
    place: int
    """Of the span in the predicted group."""


def _spans(doc: Doc, key: str) -> list[tuple[int, int, str]]:
    offsets, spans = token_offsets(doc), stored_spans(doc, key) if key in doc.spans else ()
    return [(offsets[span.start], offsets[span.end], span.kb_id_ or span.label_) for span in spans]


def answers(example: Example, key: str) -> Iterator[SenseAnswer]:
    """For each gold target, the first predicted span that overlaps it."""
    targets = defaultdict(list)
    for start, end, sense in _spans(example.reference, key):
        targets[start, end].append(sense)
    predicted = _spans(example.predicted, key) if targets else []
    ends = [end for _, end, _ in predicted]
    for (start, end), gold in targets.items():
        place = bisect_right(ends, start)
        overlaps = place < len(predicted) and predicted[place][0] < end
        yield SenseAnswer(gold, predicted[place][2] if overlaps else "", place)


def score_senses(examples: Iterable[Example], *, spans_key: str, **_: Any) -> dict[str, Any]:
    """Only the words that the corpus labels are scored. Any of a word's gold senses is right."""
    found = [answer for example in examples for answer in answers(example, spans_key)]
    table = Contingency()
    table.add(
        (a.sense if a.sense in a.gold else a.gold[0] for a in found), (a.sense for a in found)
    )
    matches = table.matches("")
    totals = precision_recall_f(matches.right.total(), matches.predicted.total(), len(found))
    scores: dict[str, Any] = {f"senses_{measure}": value for measure, value in totals.items()}
    scores |= table.scores("senses") | {
        "senses_per_type": matches.scores("senses")["senses_per_type"]
    }
    if len(matches.gold) > MOST_SENSES_LISTED:
        scores |= {"senses_contingency": None, "senses_per_type": None}
    return scores if found else dict.fromkeys(scores)


def make_wsd_scorer() -> Callable[..., dict[str, Any]]:
    return score_senses
