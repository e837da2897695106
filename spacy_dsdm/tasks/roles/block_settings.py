"""The `blocks` model's settings and templates. Every pipeline imports this, so it stays light."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import ClassVar

from ...models.fitted import Dsdm

# Of a word alone, of the predicate, and of the two together; see block_columns.py.
OWN_COLUMNS = (
    "word", "lemma", "tag", "suffix3", "class", "head", "opener", "previous_class", "next_class",
    "ahead", "behind",
)  # fmt: skip
VERB_COLUMNS = ("verb", "verb_tag", "roleset", "voice", "verb_behind", "verb_ahead", "verb_next")
PAIR_COLUMNS = ("side", "distance", "phrases", "path", "verbs", "stops", "markers")
FEATURE_COLUMNS = (*OWN_COLUMNS, *VERB_COLUMNS, *PAIR_COLUMNS)
BLOCK_TEMPLATES = (
    "distance", "distance tag", "distance word", "distance tag verb_tag voice",
    "side word", "side word[-1]", "side word[1]", "side suffix3", "side word[-1] tag",
    "side tag word[1]", "side tag[-1] word", "side word tag[1]",
    "side tag[-1] tag", "side tag tag[1]", "side tag[-1] tag tag[1]", "side tag tag[1] tag[2]",
    "side tag[-2] tag[-1] tag", "phrases class[-1] class class[1]",
    "path class[-1] class class[1]", "path tag", "path word", "path word[1]", "path word[-1]",
    "path class verb_tag voice", "path class[-1] class class[1] verb_tag voice",
    "path class[-1] class behind", "path class class[1] ahead", "path opener class",
    "side verbs stops class[-1] class", "side verbs stops class class[1]",
    "side verbs stops markers class", "side verbs word", "side verbs word[1]",
    "side verbs stops verb_behind", "side verbs stops verb_ahead",
    "side verb_behind verb_tag phrases class", "side verb_ahead class class[1] verbs",
    "side verb_next verbs stops class[1]", "side verbs class class[1] ahead",
    "side verbs class[-1] class behind", "side word[1] ahead", "side word ahead",
    "side verb verbs stops", "phrases verb class[-1] class", "phrases verb class class[1]",
    "side roleset word", "side roleset word[1]", "side lemma word[1]", "side lemma[-1] word",
    "side head class[-1] class", "side verbs opener class[1]",
)  # fmt: skip
# A block is named from the columns of its first word, and these.
SPAN_COLUMNS = (
    *FEATURE_COLUMNS, "last", "last_tag", "length", "inside", "before", "after_class", "gap",
    "gap_size", "second_head", "inner_verbs",
)  # fmt: skip
ROLE_TEMPLATES = (
    "side", "gap_size class", "gap class voice verb_tag", "gap word", "gap inside",
    "side voice verb_tag inside", "gap verb_behind class", "gap class after_class next_class",
    "word side", "word last", "word second_head", "word next_class inner_verbs", "head",
    "head side", "second_head", "last", "suffix3 tag last_tag", "tag last_tag length side",
    "before tag side", "roleset side", "roleset side voice verb_tag", "roleset gap class",
    "roleset word", "roleset head", "roleset inside side", "roleset side class verb_ahead",
    "roleset side class after_class", "verb side class", "verb word", "gap_size class verb_ahead",
)  # fmt: skip
PREDICATE_TEMPLATES = (
    "tag", "lemma", "word tag", "suffix3 tag", "previous tag", "tag next", "lemma next",
    "lemma next_tag", "previous word", "previous_tag tag next_tag", "lemma next_tag tag[2]",
    "lemma next_tag tag[2] tag[3]", "lemma suffix3[1]", "lemma word[2]", "lemma tag[2]",
    "lemma tag[3]", "previous suffix3", "word[-2] tag", "lemma previous_tag", "suffix3 next",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Blocks(Dsdm):
    """Arguments as blocks of tagged words, with no parse: Huang and Haralick's blocks of C₁ to C₃.

    A sentence is tagged once for each predicate, and then each block is given its role.
    """

    name: ClassVar[str] = "blocks"

    learn_rate: float = 0.06
    margin: float = 2.5
    dropout: float = 0.2
    temperature: float = 2.0

    def check_columns(self, columns: Sequence[str]) -> None:
        super().check_columns(FEATURE_COLUMNS)

    @property
    def tagger(self) -> Dsdm:
        settings = {field.name: getattr(self, field.name) for field in fields(Dsdm)}
        settings["well_formed"] = True
        return Dsdm(**settings)
