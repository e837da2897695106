"""Which labels a tree's arcs may have together, after level 3 of UD's validator."""

from collections.abc import Sequence

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS

from ...kernels.parsing.labelling import TRAITS, choose_labels
from ...lang.schemes import are_universal, without_subtype
from ...models.sequences import Classes, Floats, Hashes

NOT_CASE = {"PROPN", "ADJ", "PRON", "DET", "NUM", "AUX"}
POS = {name for name in POS_IDS if name}
# The parts of speech that a relation takes. Any other takes all but PUNCT.
TAKES = {
    "det": {"DET", "PRON"},
    "nummod": {"NUM", "NOUN", "SYM"},
    "advmod": {"ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"},
    "expl": {"PRON", "DET", "PART"},
    "aux": {"AUX"},
    "cop": {"AUX", "PRON", "DET", "SYM"},
    "case": POS - NOT_CASE,
    "mark": POS - NOT_CASE - {"NOUN", "INTJ"},
    "cc": POS - NOT_CASE - {"NOUN", "INTJ", "VERB"},
    "fixed": POS - {"PROPN"},
}
# A fixed expression, such as "such as", acts as another part of speech than its first word's.
OPEN_TO_EXPRESSIONS = ("det", "nummod", "advmod", "case", "mark", "cc")
SUBJECTS = ("nsubj", "csubj", "nsubjpass", "csubjpass")
FOLLOWERS = ("conj", "fixed", "flat", "goeswith", "appos")


class LabelConstraints:
    """No word has two subjects or two objects. In Universal Dependencies, a label also suits its
    word's part of speech and its side of the head."""

    def __init__(self, names: Sequence[str]) -> None:
        is_universal = are_universal(names)
        self._traits = np.array([_traits(name, is_universal) for name in names], np.uint8)
        # A row for each of spaCy's ids, which are small. The first is for an unknown part.
        self._fits = np.ones((max(POS_IDS.values()) + 1, 2, len(names)), np.uint8)
        relations = list(map(without_subtype, names))
        for part in POS if is_universal else ():
            fits = [_fits(part, relation) for relation in relations]
            may_open = [part != "PUNCT" and name in OPEN_TO_EXPRESSIONS for name in relations]
            self._fits[POS_IDS[part]] = fits, np.logical_or(fits, may_open)

    def choose(self, scores: Floats, heads: Classes, pos: Hashes) -> Classes:
        """Each word's place among the names, from scores of shape (words, labels).

        `pos` has spaCy's ids, or 0 where it is unknown. A root's result means nothing.
        """
        return choose_labels(scores, heads, pos.astype(np.int32), self._fits, self._traits)


def _fits(part: str, relation: str) -> bool:
    if part == "PUNCT" or relation == "punct":
        return part == "PUNCT" and relation == "punct"
    return part in TAKES.get(relation, POS)


def _traits(name: str, is_universal: bool) -> int:
    relation, is_outer = without_subtype(name), name.endswith(":outer")
    holds = {
        "outer subject": relation in SUBJECTS and is_outer,
        "subject": relation in SUBJECTS and not is_outer,
        "object": relation in ("obj", "dobj"),
        "follows its head": relation in FOLLOWERS and is_universal,
        "fixed": relation == "fixed",
        "copula": relation == "cop",
    }
    return sum(holds[trait] << bit for bit, trait in enumerate(TRAITS))
