"""CoNLL-2000 makes "tents, maps and rope" one chunk; spaCy's users expect one for each item."""

from itertools import groupby

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token

from ..kernels.core.table import KeyIndex
from ..lang.en import words
from .noun_phrases import is_noun
from .span_groups import Bounds

COMMA, PLURAL = map(get_string_id, (",", "NNS"))
CONJUNCTIONS = frozenset(map(get_string_id, words.CONJUNCTIONS))
CONJUNCTION_INDEX = KeyIndex(np.array(sorted(CONJUNCTIONS), np.uint64))


def split_lists(doc: Doc, phrases: list[Bounds]) -> list[Bounds]:
    found = []
    for phrase in phrases:
        for i in range(phrase[0] + 1, phrase[1] - 1):
            if doc[i].lower in CONJUNCTIONS:
                found += _items(doc, phrase)
                break
        else:
            found.append(phrase)
    return found


def _separates(token: Token) -> bool:
    return token.orth == COMMA or token.lower in CONJUNCTIONS


def _items(doc: Doc, phrase: Bounds) -> list[Bounds]:
    start, end, label = phrase
    tokens = [token for token in doc[start:end] if not token.is_space]
    items = [list(run) for is_gap, run in groupby(tokens, _separates) if not is_gap]
    if len(items) < 2 or not all(is_noun(item[-1]) for item in items):
        return [phrase]
    # "Research and development costs" is one thing.
    if len(items) == 2 and len(items[1]) > 1 and items[0][-1].tag != PLURAL:
        return [phrase]
    return [(item[0].i, item[-1].i + 1, label) for item in items]
