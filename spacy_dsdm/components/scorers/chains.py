"""The resolver's default scorer, found by entry point. Mentions are matched by their heads."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from spacy.tokens import Doc, Span
from spacy.training import Example

from ...doc.chains import get_chains, get_referent
from ...lang.en.pronouns import PRONOUNS, SPEAKER
from ...tasks.coreference.gold import CHAINS_KEY


def _head(span: Span) -> int:
    """A name's words count as one."""
    root = span.root
    return (root.head if root.dep_ in ("flat", "compound", "nmod:desc") else root).i


def _gold_chains(example: Example) -> list[list[Span]]:
    chains = defaultdict(list)
    for span in example.reference.spans[CHAINS_KEY]:
        # Without its label, which the other Doc's vocabulary may lack.
        for own in example.get_aligned_spans_y2x([span[:]], allow_overlap=True):
            chains[span.label].append(own)
    return [chain for chain in chains.values() if len(chain) > 1]


def _is_third_person(span: Span) -> bool:
    return len(span) == 1 and PRONOUNS.get(span[0].lower_, (SPEAKER,))[0] != SPEAKER


def _count_pronouns(doc: Doc, chains: Sequence[Sequence[Span]], counts: Counter[str]) -> None:
    heads: dict[int, set[int]] = {}
    for chain in chains:
        others = {
            _head(span) for span in chain if not span[0].tag_.startswith("PRP") or len(span) > 1
        }
        # An apposition is one mention to some corpora, and two to others.
        others |= {
            one.i for span in chain for one in span if one.dep_ == "appos" and one.head.i in others
        }
        heads.update((span.start, others) for span in chain if _is_third_person(span))
    counts["wanted"] += sum(map(bool, heads.values()))
    for token in doc:
        if _is_third_person(doc[token.i : token.i + 1]) and (referent := get_referent(token)):
            counts["given"] += 1
            counts["right"] += _head(referent) in heads.get(token.i, ())


def _resolved_links(chains: Sequence[set[int]], others: Sequence[set[int]]) -> tuple[float, int]:
    """The LEA measure of Moosavi and Strube 2016, before its division."""
    homes = {head: number for number, chain in enumerate(others) for head in chain}
    found = 0.0
    for chain in (chain for chain in chains if len(chain) > 1):
        shared = Counter(homes[head] for head in chain if head in homes)
        found += sum(n * (n - 1) for n in shared.values()) / (len(chain) - 1)
    return found, sum(len(chain) for chain in chains if len(chain) > 1)


def _measures(name: str, precision: float, recall: float) -> dict[str, float]:
    f = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return {f"{name}_p": precision, f"{name}_r": recall, f"{name}_f": f}


def score_chains(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """Third-person pronouns by their referents, and whole chains by their links."""
    counts: Any = Counter()
    for example in (one for one in examples if one.reference.spans.get(CHAINS_KEY)):
        gold = _gold_chains(example)
        _count_pronouns(example.predicted, gold, counts)
        ours, theirs = (
            [set(map(_head, one)) for one in own] for own in (get_chains(example.predicted), gold)
        )
        for side, (found, total) in zip(
            "pr", (_resolved_links(ours, theirs), _resolved_links(theirs, ours)), strict=True
        ):
            counts.update({f"{side} found": found, f"{side} total": total})
    scores = _measures(
        "pronouns", *(counts["right"] / max(1, counts[one]) for one in ("given", "wanted"))
    )
    scores |= _measures(
        "chains", *(counts[f"{s} found"] / max(1, counts[f"{s} total"]) for s in "pr")
    )
    return scores if counts["r total"] else dict.fromkeys(scores)


def make_coref_scorer() -> Callable[..., dict[str, Any]]:
    return score_chains
