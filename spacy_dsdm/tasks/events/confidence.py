"""How likely an event's roleset and core arguments are to be right, all of them."""

from bisect import bisect_right
from collections.abc import Sequence
from math import prod

import numpy as np
from spacy.strings import hash_string

from ...models.fitted import Dsdm, FittedModel
from ...models.interface import ModelSpec
from ...models.sequences import Sequences
from ..parse_view import Parse
from ..roles.frames import CORE_ROLES
from .frames import ScoredFrame

EVENT_COLUMNS = (
    "predicate",
    "product",
    "roleset",
    "roles",
    "longest",
    "farthest",
    "tag",
    "relation",
    "sentence",
    "unclaimed",
)
TEMPLATES = (
    *EVENT_COLUMNS, "product tag", "roles tag", "roles relation", "product longest",
    "roleset roles",
)  # fmt: skip
MODEL = Dsdm(learn_rate=0.02, margin=0, temperature=1, dropout=0.1)
SHARES = (0.3, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98, 0.99, 0.997)
LENGTHS = (1, 2, 4, 7, 12, 20, 35)
CORE_RELATIONS = frozenset(
    ("nsubj", "nsubj:pass", "obj", "iobj", "ccomp", "xcomp", "obl", "nmod", "nmod:poss")
)


def new_model() -> FittedModel:
    """Class 1 is an event that is right."""
    return MODEL.create(ModelSpec(2, False, TEMPLATES, EVENT_COLUMNS))


def extract_features(parse: Parse, frames: Sequence[ScoredFrame]) -> Sequences:
    rows = []
    for frame in frames:
        word, core = frame.word, [one for one in frame.arguments if one.role in CORE_ROLES]
        sentence = parse.sentences[word]
        unclaimed = sum(
            parse.relations[child] in CORE_RELATIONS
            and not any(one.first <= child <= one.last for one in frame.arguments)
            for child in parse.children[word]
        )
        gaps = (max(one.first - word, word - one.last) for one in core)
        rows.append((
            1 + bisect_right(SHARES, frame.score),
            1 + bisect_right(SHARES, prod(one.score for one in core)) if core else 0,
            hash_string(frame.roleset or "-"),
            1 + sum({1 << int(one.role[3]) for one in core}),
            1 + bisect_right(LENGTHS, max((one.last - one.first for one in core), default=0)),
            1 + bisect_right(LENGTHS, max(gaps, default=0)),
            hash_string(parse.tags[word] or "-"),
            hash_string(parse.relations[word] or "-"),
            1 + bisect_right(LENGTHS, parse.bounds[sentence + 1] - parse.bounds[sentence]),
            1 + min(unclaimed, 2),
        ))  # fmt: skip
    columns = np.array(rows, np.uint64).reshape(-1, len(EVENT_COLUMNS))
    return Sequences(columns, np.arange(len(rows) + 1, dtype=np.int32), int)
