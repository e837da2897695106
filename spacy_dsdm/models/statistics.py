"""What must be known of a whole corpus before training starts, such as its labels."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from .labels import Labels

# Beyond this, a count forgets its rarest items. Only counts of words ever get so far.
MAX_ITEMS = 1_000_000


class CorpusStatistics:
    """Counts under names, added up a block at a time."""

    def __init__(self) -> None:
        self._counts: dict[str, Counter[Any]] = defaultdict(Counter)

    def add(self, name: str, items: Iterable[Hashable]) -> None:
        """Items one by one, or a mapping to their counts."""
        counts = self._counts[name]
        counts.update(items)
        if len(counts) > MAX_ITEMS:
            self._counts[name] = Counter(dict(counts.most_common(MAX_ITEMS // 2)))

    def labels(self, name: str, extra: Iterable[str] = ()) -> Labels:
        return Labels(sorted({*self._counts[name], *extra}))

    def __getitem__(self, name: str) -> Counter[Any]:
        return self._counts[name]
