"""Rewriting rules: a small pattern of words and arcs, and one word's new head."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spacy.strings import get_string_id

from ...kernels.core.words import word_key
from ...kernels.parsing.beam import FIRST_ARC, ROOT_ACTION
from ...kernels.parsing.rewriting import Rewriter, check_rule
from ...lang.schemes import ROOT_LABEL

NAMES = "ABCD"
NO_HEAD = -1


class Vertex(NamedTuple):
    """A word of the pattern. An empty condition holds for any word."""

    head: int = NO_HEAD
    word: str = ""
    tag: str = ""
    label: str = ""


@dataclass(frozen=True)
class Rule:
    vertices: tuple[Vertex, ...]
    """In the order of their words."""
    moved: int
    new_head: int
    note: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)

    def __post_init__(self) -> None:
        check_rule([vertex.head for vertex in self.vertices], self.moved, self.new_head)
        for vertex in self.vertices:
            if vertex.label and (vertex.label == ROOT_LABEL) != (vertex.head == NO_HEAD):
                raise ValueError(
                    f"a label needs a head, unless it is {ROOT_LABEL}, which takes none"
                )

    def describe(self) -> str:
        """In plain words."""
        names = NAMES[: len(self.vertices)]
        facts = [_describe(name, vertex) for name, vertex in zip(names, self.vertices, strict=True)]
        moved, head = names[self.moved], names[self.new_head]
        ancestor = self.new_head
        while ancestor not in (NO_HEAD, self.moved):
            ancestor = self.vertices[ancestor].head
        change = f"make {moved} depend on {head}"
        if ancestor == self.moved:
            change = f"put {head} in the place of {moved}, and {change}"
        conditions = "; ".join(filter(None, facts))
        return f"Among words {', '.join(names)} in that order, if {conditions}: {change}."


def _describe(name: str, vertex: Vertex) -> str:
    facts = []
    if vertex.word:
        facts.append(f'is "{vertex.word}"')
    if vertex.tag:
        facts.append(f"is tagged {vertex.tag}")
    if vertex.label == ROOT_LABEL:
        facts.append("is the root")
    elif vertex.head != NO_HEAD:
        facts.append(f"depends on {NAMES[vertex.head]}" + (vertex.label and f" as {vertex.label}"))
    return f"{name} {' and '.join(facts)}" if facts else ""


def compile_rules(rules: Sequence[Rule], action_labels: Sequence[str]) -> Rewriter:
    """Raises ValueError for a label that the search never gives in that direction."""

    def action(rule: Rule, place: int) -> int:
        head, _, _, label = rule.vertices[place]
        if label in ("", ROOT_LABEL):
            return ROOT_ACTION if label else 0
        side = int(head < place)
        known = action_labels[side::2]
        if label not in known:
            raise ValueError(
                f"line {rule.line}: while it searches, this parser has no label {label!r} for a "
                f"word {'after' if side else 'before'} its head. "
                f"It has {', '.join(filter(None, known))}"
            )
        return FIRST_ARC + 2 * known.index(label) + side

    def vertices(rule: Rule) -> list[tuple[int, int, int, int]]:
        return [
            (v.head, word_key(v.word) if v.word else 0, get_string_id(v.tag), action(rule, place))
            for place, v in enumerate(rule.vertices)
        ]

    return Rewriter([(vertices(rule), rule.moved, rule.new_head) for rule in rules])
