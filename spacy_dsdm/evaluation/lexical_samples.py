"""The papers' balanced samples of line, interest, serve and hard. Huang 2013, table 7.8."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

# For each word, how many instances to take of its senses, from the commonest.
SIZES = {
    "line": (460, 429, 404, 376, 373, 349),
    "interest": (400, 400, 361),
    "serve": (450, 450, 450, 439),
    "hard": (400, 400, 376),
}


def balanced_sample(word: str, senses: Sequence[str], seed: int = 0) -> list[int]:
    """The instances to keep, given each one's sense. The papers do not say which they kept."""
    ranked = (sense for sense, _ in Counter(senses).most_common())
    wanted = Counter(dict(zip(ranked, SIZES[word], strict=False)))
    kept = []
    for i in np.random.default_rng(seed).permutation(len(senses)).tolist():
        if wanted[senses[i]]:
            wanted[senses[i]] -= 1
            kept.append(i)
    return sorted(kept)
