"""English "'s" is "is" or "has", with one tag for both."""

import numpy as np
from spacy.strings import get_string_id

from ...kernels.core.words import word_key
from ...models.sequences import COLUMN, Classes, Sequences

CLITIC = word_key("'s")
FINITE, ADVERB = map(get_string_id, ("VBZ", "RB"))
PARTICIPLES = frozenset(map(get_string_id, ("VBN", "VBD")))
OPEN_OBJECT = frozenset(map(get_string_id, "DT PRP PRP$ NN NNS NNP NNPS CD JJ VBG".split()))
NEVER_PASSIVE = frozenset(
    map(
        word_key,
        "arrived become been begun come died disappeared fallen got gotten had happened lived "
        "risen slept stayed tried wanted".split(),
    )
)
# These keep an object in the passive: "it's called a fork".
NAMING = frozenset(map(word_key, "called considered named spelled spelt pronounced".split()))
REACH = 6


def find_clitics(words: Sequences) -> Classes:
    """The places where "'s" is tagged as a verb."""
    places = (words.columns[:, COLUMN["word"]] == CLITIC).nonzero()[0].astype(np.int32)
    return places[words.columns[places, COLUMN["tag"]] == FINITE] if len(places) else places


def find_perfects(words: Sequences) -> list[int]:
    """The places of "'s" before a participle that is active, as its object shows.

    For weights without the context, which has learned this.
    """
    found = []
    for i in find_clitics(words).tolist():
        end = words.bounds[words.bounds.searchsorted(i, "right")]
        rows = words.columns[i + 1 : min(end, i + REACH), [COLUMN["word"], COLUMN["tag"]]]
        rest = [*(row for row in rows.tolist() if row[1] != ADVERB), (0, 0), (0, 0)]
        (verb, tag), (_, following) = rest[:2]
        is_active = verb in NEVER_PASSIVE or (following in OPEN_OBJECT and verb not in NAMING)
        found += [i] * (tag in PARTICIPLES and is_active)
    return found
