"""Dependency trees."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ...choices import require_choice
from ...errors import CorpusError, CorpusWarning, DsdmError
from ...kernels.parsing.beam import MAX_WIDTH
from ...kernels.parsing.state_features import MAX_WORDS
from ...lang import ENGLISH
from ...lang.schemes import ROOT_LABEL, SPACY, TREE_SCHEMES, UNIVERSAL_POS, are_universal
from ...models.interface import Architecture
from ...models.labels import Labels
from ...models.sequences import Classes, Hashes, Sequences
from ...models.statistics import CorpusStatistics
from ...models.training import TrainingSet
from ..gold import Gold
from ..layers import POS, TAGS, TREE, Layers
from ..need import Need, context_needs
from ..tagging.reading import TagReadingTask, jackknife, tag_needs
from ..task import Measures
from .model import Parser, select_heads
from .transitions import Beam
from .trees import whole_trees

UNSPECIFIED = "dep"


def check_width(width: int) -> int:
    if not (isinstance(width, int | np.integer) and 0 < width <= MAX_WIDTH):
        raise DsdmError(f"The beam width must be from 1 to {MAX_WIDTH}; received {width!r}.")
    return int(width)


def check_scheme(scheme: str) -> str:
    require_choice("scheme", scheme, TREE_SCHEMES)
    return scheme


@dataclass(frozen=True, kw_only=True)
class Parsing(TagReadingTask[Parser]):
    name, weights_type = "parser", Parser
    gives = (TREE,)
    learns = "a dependency parse"
    measures = Measures({"las": "dep_las", "uas": "dep_uas"}, ("dep_uas", "dep_las"), ("tags",))
    models, bundled_model = ("beam",), "beam"
    checks = {"beam_width": check_width, "scheme": check_scheme}  # noqa: RUF012
    # A tree cannot be learned from a sentence that was split elsewhere.
    needs_gold_sentences = True

    model: Architecture = field(default_factory=Beam)
    beam_width: int = 4
    overwrite: bool = False
    scheme: str = "ud"

    def needs(self, weights: Parser) -> Sequence[Need]:
        return (*tag_needs(weights.tags, POS), *context_needs(weights.context))

    def has_work(self, layers: Layers) -> bool:
        return self.overwrite or not layers.has(TREE)

    def predict(self, weights: Parser, layers: Layers) -> None:
        is_converted = self.scheme == "spacy" and self._must_convert(weights)
        if self.overwrite:
            layers.forget(TREE)
        pos, tags = layers[POS], layers[TAGS]
        if not layers.has(POS):
            # A treebank without fine tags has its parts of speech as tags.
            pos = np.where(pos, pos, tags * UNIVERSAL_POS.contain(tags))
        heads, labels = weights.predict(layers.words, self.beam_width, pos)
        give_tree(
            layers, heads, weights.all_labels.ids.take(labels), weights.all_labels, is_converted
        )

    def _must_convert(self, parser: Parser) -> bool:
        """False if the parser learned spaCy's scheme itself."""
        if not are_universal(parser.labels) and SPACY.issuperset(parser.labels):
            return False
        is_english = self.lang == ENGLISH and "NN" in parser.tags.known.names
        if not (is_english and are_universal(parser.labels)):
            raise DsdmError(
                f'{self.component!r} cannot give the scheme "spacy": that is converted from '
                "English "
                "trees in Universal Dependencies with Penn tags, and this parser learned others."
            )
        return True

    def is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and reference.has_annotation("DEP")

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        words, heads, deps = gold_trees(gold)
        statistics.add("sentences", {"all": len(gold.words), "trees": len(words)})
        statistics.add("relations", gold.count(deps))
        places = np.arange(len(heads))
        for side, is_side in (("left", heads > places), ("right", heads < places)):
            counts = Counter(deps[is_side & (deps != 0)].tolist())
            statistics.add(side, {gold.string(dep): count for dep, count in counts.items()})
        self.count_tags(gold, statistics)

    def create(self, statistics: CorpusStatistics, **options: Any) -> Parser:
        assert isinstance(self.model, Beam)
        n_sentences, n_trees = statistics["sentences"]["all"], statistics["sentences"]["trees"]
        if not n_trees:
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no dependency trees. It "
                "needs a treebank, such as a CoNLL-U file with its HEAD column filled."
            )
        if left_out := n_sentences - n_trees:
            warnings.warn(
                f"{self.component!r} cannot learn from {left_out:,} of {n_sentences:,} "
                f"sentences: they lack heads, are not one tree, or have over {MAX_WORDS:,} words.",
                CorpusWarning,
                stacklevel=2,
            )
        extra = {*(options.get("labels") or ())} - {ROOT_LABEL}
        relations = statistics.labels(
            "relations", extra if statistics["relations"] else {UNSPECIFIED, *extra}
        )
        sides = statistics["left"], statistics["right"]
        return Parser.create(
            self.model, relations, sides, self.create_source(statistics), self.lang
        )

    def prepare(self, weights: Parser, gold: Gold) -> None:
        jackknife(weights.tags, gold)

    def training_sets(self, weights: Parser, gold: Gold) -> list[TrainingSet]:
        tag_training_sets = self.prepare_tags(weights.tags, gold)
        gold.supply(context_needs(weights.context))
        words, heads, deps = gold_trees(gold)
        self.require_known(gold, deps, weights.relations)
        return [*weights.training_sets(words, heads, deps), *tag_training_sets]


def give_tree(
    layers: Layers, heads: Classes, relations: Hashes, labels: Labels, as_spacy: bool
) -> None:
    """as_spacy: convert it from English's Universal Dependencies to spaCy's scheme."""
    if as_spacy:
        from ...lang.en.spacy_scheme import SPACY_LABELS, to_spacy_scheme

        (heads, relations), labels = to_spacy_scheme(layers.words, heads, relations), SPACY_LABELS
    layers.give_tree(heads, relations, labels)


def gold_trees(gold: Gold) -> tuple[Sequences, Classes, Hashes]:
    """The sentences that are whole trees, with their heads and labels. A root's label is 0."""
    heads, deps = gold.arcs()
    words = gold.words
    is_usable = whole_trees(heads, words.bounds) & (np.diff(words.bounds) <= MAX_WORDS)
    items, words = words.select(np.flatnonzero(is_usable))
    heads, deps = select_heads(heads, items), deps[items]
    deps[(heads == np.arange(len(heads))) | (deps == get_string_id(ROOT_LABEL))] = 0
    return words, heads, deps
