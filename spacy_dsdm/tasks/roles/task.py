"""Frames: predicates, their rolesets and their arguments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from spacy.tokens import Doc

from ...errors import CorpusError, DsdmError
from ...kernels.roles.features import ARGUMENT_COLUMNS
from ...kernels.roles.frames import interleave
from ...lang import ENGLISH
from ...lang.en.tags import PENN_TAGS
from ...models.labels import Labels, Spelled
from ...models.statistics import CorpusStatistics
from ...models.training import TrainingSet
from ..copies import gold_words
from ..gold import Gold
from ..layers import LEMMAS, POS, ROLES_KEY, TAGS, TREE, Layers, Spans
from ..need import Need
from ..task import Measures, TrainableTask
from .block_settings import Blocks
from .frames import PREDICATE, PREDICATE_KINDS
from .gold import gold_frames
from .model import Frames, RoleLabeller
from .rolesets import Rolesets, count_rolesets
from .syntax import Syntax

WITHOUT_PARSE = "train with `--model blocks`"
ENGLISH_NEEDS = (Need(TAGS, PENN_TAGS), Need(POS), Need(LEMMAS))
OTHER_NEEDS = (Need(POS, is_optional=True), Need(LEMMAS, is_optional=True))


def check_kinds(kinds: Sequence[str]) -> list[str]:
    if not isinstance(kinds, list | tuple) or not kinds or not set(kinds) <= set(PREDICATE_KINDS):
        raise DsdmError(
            f"`predicates` must list some of {', '.join(PREDICATE_KINDS)}; received {kinds!r}."
        )
    return list(kinds)


@dataclass(frozen=True, kw_only=True)
class RoleLabelling(TrainableTask[RoleLabeller]):
    name, weights_type = "srl", RoleLabeller
    gives = (ROLES_KEY,)
    learns = f"doc.spans[{ROLES_KEY!r}]"
    measures = Measures(
        {
            **{measure: f"roles_{measure}" for measure in "fpr"},
            "predicates_f": "predicates_f",
            "roleset_accuracy": "roleset_acc",
        },
        agreement=("predicates_f", "roles_f"),
        given=("parse",),
    )
    models = ("dsdm", "counted", "revised", "cim", "blocks")
    columns = ARGUMENT_COLUMNS
    checks = {"predicates": check_kinds}  # noqa: RUF012

    spans_key: str = ROLES_KEY
    predicates: Sequence[str] = ("verb",)

    def needs(self, weights: RoleLabeller) -> Sequence[Need]:
        return self._needs(weights.needs_parse)

    def _needs(self, needs_parse: bool) -> Sequence[Need]:
        if self.lang == ENGLISH:
            return (*ENGLISH_NEEDS, Need(TREE)) if needs_parse else ENGLISH_NEEDS
        syntax = (Need(layer, advice=WITHOUT_PARSE) for layer in (TREE, TAGS) if needs_parse)
        return (*OTHER_NEEDS, *syntax)

    def predict(self, weights: RoleLabeller, layers: Layers) -> None:
        frames = weights.predict(read_syntax(layers, weights.needs_parse), self.predicates)
        give_frames(layers, frames, weights.arguments.roles)

    def resume(self, weights: RoleLabeller) -> RoleLabeller:
        """Once a user trains them, their corpus says which frames are valid."""
        return replace(weights, inventory=None) if weights.inventory else weights

    def _gold_syntax(self, gold: Gold, needs_parse: bool) -> Syntax:
        gold.supply(self._needs(needs_parse))
        return read_syntax(gold.layers, needs_parse)

    def pair_up(self, pairs: list[tuple[Doc, Doc]]) -> list[tuple[Doc, Doc]]:
        """Each Doc with its gold parse and with a predicted one, as far as they can be had."""
        if isinstance(self.model, Blocks):
            return [copy for pair in pairs for copy in self._unparsed(*pair)]
        parsed = {
            id(gold): gold for _, gold in pairs if gold.has_annotation("DEP", require_complete=True)
        }
        copies = [(gold, gold) for gold in parsed.values()]
        for doc, gold in pairs:
            if doc is not gold and doc.has_annotation("DEP", require_complete=True):
                copies.append((doc, gold))
            elif self.lang == ENGLISH or id(gold) not in parsed:
                copies.append((gold_words(doc.vocab, doc) if doc is gold else doc, gold))
        return copies

    def _unparsed(self, doc: Doc, gold: Doc) -> list[tuple[Doc, Doc]]:
        """In another language than English, it will meet text both with and without tags."""
        if doc is not gold:
            return [(doc, gold)]
        is_tagged = any(map(gold.has_annotation, ("TAG", "POS", "LEMMA")))
        with_tags = is_tagged and self.lang != ENGLISH
        return [(gold_words(doc.vocab, doc), gold)] + [(gold, gold)] * with_tags

    def is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and self.spans_key in reference.spans

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        frames = gold_frames(gold, self.spans_key)
        statistics.add("roles", frames.roles)
        if frames.propositions:
            syntax = self._gold_syntax(gold, not isinstance(self.model, Blocks))
            kinds = frames.kinds[frames.words]
            count_rolesets(syntax, frames.words, kinds, frames.rolesets, statistics)

    def create(self, statistics: CorpusStatistics, **options: Any) -> RoleLabeller:
        """options: labels, and the rolesets' classes."""
        if not (roles := set(statistics["roles"])):
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no frames with arguments. "
                "It "
                f"needs CoNLL-2012 style role columns, or frames in doc.spans[{self.spans_key!r}]."
            )
        labels = Labels(sorted(roles.union(options.get("labels") or ()) - {PREDICATE}))
        rolesets = Rolesets.create(statistics)
        return RoleLabeller.create(self.model, labels, rolesets, options.get("classes"))

    def training_sets(self, weights: RoleLabeller, gold: Gold) -> list[TrainingSet]:
        frames = gold_frames(gold, self.spans_key)
        self.require_known(gold, Labels(frames.roles).ids, weights.arguments.roles)
        return weights.training_sets(self._gold_syntax(gold, weights.needs_parse), frames)


def read_syntax(layers: Layers, needs_parse: bool = True) -> Syntax:
    return Syntax.read(layers) if needs_parse else Syntax.unparsed(layers)


def give_frames(layers: Layers, frames: Frames, roles: Labels) -> None:
    predicates, confidences, rolesets, arguments = frames
    labels = _with_predicate(roles)
    layers.intern(labels, Spelled(predicates.rolesets, rolesets))
    edges, ids, scores = interleave(predicates, confidences, arguments, labels.ids)
    layers.spans[ROLES_KEY] = Spans(edges[0], edges[1], (ids[0], ids[1]), scores)


@lru_cache(maxsize=16)
def _with_predicate(roles: Labels) -> Spelled:
    return Spelled.of([PREDICATE, *roles.names], is_lasting=True)
