"""Templates that pair something about a candidate sense with something around its target.

"hypernym noun_after.lemma" pairs the candidate's hypernym with the lemma of the next noun.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...errors import DsdmError
from ...kernels.core.table import MAX_FEATURES
from ...kernels.senses.contexts import FEATURE_COLUMNS as EXPRESSION_COLUMNS
from ...kernels.senses.contexts import ContextHasher, extract_features
from ...kernels.senses.relatives import COUNTING, find_relatives
from ...models.sequences import Classes, Hashes
from ...models.templates import hash_name, parse_template
from .choices import Choices
from .expressions import WORD_CLASSES
from .inventory import ATTRIBUTES

# A way of counting from the target, and a number of steps: see kernels/senses/relatives.pyx.
Slot = tuple[int, int]

NEAR, FAR = 4, 24


def _bag(counting: str, reach: int) -> list[Slot]:
    return [(COUNTING[counting], steps) for steps in range(-reach, reach + 1) if steps]


RELATIONS: dict[str, list[Slot]] = {
    **{
        f"{name.lower()}_{side}": [(WORD_CLASSES.index(name), steps)]
        for name in ("NOUN", "VERB", "ADJ", "ADP")
        for side, steps in (("before", -1), ("after", 1))
    },
    "near": _bag("content", NEAR),
    "far": _bag("content of doc", FAR),
}
FEATURE_COLUMNS = (
    *ATTRIBUTES,
    *EXPRESSION_COLUMNS,
    *(f"{r}.{column}" for r in RELATIONS for column in EXPRESSION_COLUMNS),
)


class Atom(NamedTuple):
    relation: str
    """Empty for an expression at a fixed offset."""
    slot: Slot
    column: str


class Feature(NamedTuple):
    template: str
    attribute: str
    atoms: list[Atom]


def expand(template: str) -> list[Feature]:
    """One feature, or one for each place in the template's bag of words."""
    parsed = parse_template(template)
    attributes = [name for name, _ in parsed if name in ATTRIBUTES]
    options = []
    for name, offset in parsed:
        relation, _, column = name.rpartition(".")
        if name not in ATTRIBUTES:
            slots = RELATIONS[relation] if relation else [(COUNTING["any"], offset)]
            options.append([Atom(relation, slot, column) for slot in slots])
    if len(attributes) > 1 or len({own[0].relation for own in options if len(own) > 1}) > 1:
        raise DsdmError(
            f"The template {template!r} can name only one of {', '.join(ATTRIBUTES)}, and only "
            "one of near and far."
        )
    return [
        Feature(template, (*attributes, "sense")[0], [own[i % len(own)] for own in options])
        for i in range(max(map(len, options), default=1))
    ]


class SenseFeatures:
    def __init__(self, templates: Sequence[str]) -> None:
        self.features = list(chain.from_iterable(map(expand, templates)))
        if len(self.features) > MAX_FEATURES:
            raise DsdmError(
                f"The templates make {len(self.features)} features; the limit is {MAX_FEATURES}. "
                f"One with near makes {2 * NEAR}, and one with far {2 * FAR}."
            )
        self.kinds = np.array([ATTRIBUTES.index(f.attribute) for f in self.features], np.int32)
        atoms = sorted({atom for feature in self.features for atom in feature.atoms})
        self.slots = sorted({atom.slot for atom in atoms})
        self._slot_array = np.array(self.slots, np.int32).reshape(-1, 2)
        self.contexts = ContextHasher(
            [hash_name(feature.template) for feature in self.features],
            [list(map(self._place, feature.atoms)) for feature in self.features],
        )

    def _place(self, atom: Atom) -> tuple[int, int, bool]:
        is_in_bag = len(RELATIONS.get(atom.relation, ())) > 1
        return self.slots.index(atom.slot), EXPRESSION_COLUMNS.index(atom.column), is_in_bag

    def relatives(self, choices: Choices) -> Classes:
        """Shape (targets, slots): expressions, or the number of expressions where there is none."""
        expressions = choices.expressions
        return find_relatives(
            expressions.classes,
            expressions.sentences,
            expressions.docs,
            choices.targets,
            self._slot_array,
        )


def extract_expression_features(choices: Choices) -> Hashes:
    """Shape (expressions + 1, EXPRESSION_COLUMNS). The last row stands for a missing one."""
    expressions, wordnet = choices.expressions, choices.expressions.wordnet
    words, own = expressions.words, (expressions.first, expressions.classes)
    if not wordnet:
        return extract_features(words.sentences.columns, words.forms, *own)
    known = expressions.wordnet_entries, wordnet.keys, wordnet.starts, wordnet.attributes
    return extract_features(words.sentences.columns, words.lemmas, *(own + known))
