"""Phrase-structure trees."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(slots=True, eq=False)
class Tree:
    """A phrase over the words `start` to `end`. A leaf is one word, labelled with its tag."""

    label: str
    start: int
    end: int
    children: list["Tree"] = field(default_factory=list)

    @property
    def is_leaf(self) -> bool:
        return not self.children

    def leaves(self) -> Iterator["Tree"]:
        pending = [self]
        while pending:
            node = pending.pop()
            if node.is_leaf:
                yield node
            pending.extend(reversed(node.children))
