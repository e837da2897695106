"""A parser's weights, and how they are learned and applied."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...encoder.heads import ContextHead, head_state
from ...errors import DsdmError
from ...kernels.core.table import KeyIndex
from ...kernels.core.words import word_key
from ...kernels.parsing.arcs import ArcHead
from ...kernels.parsing.beam import FIRST_ARC, ROOT_ACTION
from ...kernels.parsing.labelling import favour
from ...kernels.parsing.state_features import FEATURE_COLUMNS, extract_word_features
from ...lang import ENGLISH, word_keys, word_lists
from ...lang.schemes import ROOT_LABEL
from ...models.fitted import Dsdm, FittedModel
from ...models.interface import ModelSpec
from ...models.labels import Labels
from ...models.sequences import COLUMN, UNKNOWN, Classes, Floats, Hashes, Sequences
from ...models.training import SequenceTrainingSet, TrainingSet, shuffled
from ...models.weight_file import State
from ..tagging.sources import TagSource
from ..tagging.verbs import Verbs
from .constraints import LabelConstraints
from .pieces import cut_into_pieces, join_pieces
from .rule_file import format_rules, parse_rules
from .rules import Rule, compile_rules
from .templates import FEATURE_SETS, LABEL_TEMPLATES
from .transitions import Arcs, Beam, TransitionModel, compile_features
from .trees import lift_crossing_arcs

STOPS = KeyIndex(np.array([word_key(word) for word in ',;:()"-'], np.uint64))
LABEL_MODEL = Dsdm(margin=2, temperature=1.5, dropout=0.2, prune=0.4)
LABEL_EPOCHS = 5
# How much the label that the search chose counts, beside the labeller's log probabilities.
SEARCH_LABEL_BONUS = 3.0


@dataclass
class TreeTrainingSet:
    model: TransitionModel
    words: Sequences
    gold: Arcs
    head: ArcHead | None

    def __len__(self) -> int:
        return len(self.words)

    def count_epochs(self, wanted: int) -> int:
        return wanted

    def train(self) -> float:
        return self.model.update(self.words, self.gold, self.head)

    def train_in_order(self, order: np.ndarray) -> float:
        loss = 0.0
        for items, words in shuffled(self.words, order):
            gold = Arcs(select_heads(self.gold.heads, items), self.gold.actions[items])
            loss += self.model.update(words, gold, self.head)
        return loss


def select_heads(heads: Classes, items: NDArray[np.intp]) -> Classes:
    """The heads of whole sentences' words, renumbered for their new places."""
    return (heads[items] - items + np.arange(len(items))).astype(np.int32)


@dataclass
class Parser:
    relations: Labels
    action_labels: tuple[str, ...]
    """The relation of each arc action, alternately to the left and to the right. The rarer ones
    share the first pair, whose name is empty, and the labeller then tells them apart."""
    model: TransitionModel
    labeller: FittedModel
    tags: TagSource
    verbs_of_saying: str
    rules: tuple[Rule, ...] = ()
    context: ContextHead | None = None
    """With it, the table scores actions without labels, and the context labels them."""

    def __post_init__(self) -> None:
        if (
            FIRST_ARC + (2 if self.context else len(self.action_labels))
            != self.model.table.n_classes
        ):
            raise ValueError("its labels do not suit its actions")
        classes = {name: number for number, name in enumerate(self.relations.names)}
        self._action_classes = np.full(ROOT_ACTION + 1, UNKNOWN, np.int32)
        self._actions = np.tile(
            np.array([FIRST_ARC, FIRST_ARC + 1], np.int32), (len(classes) + 1, 1)
        )
        for action, name in enumerate(self.action_labels, FIRST_ARC):
            if name:
                self._action_classes[action] = classes[name]
                self._actions[classes[name], action % 2] = action
        self._rewriter = compile_rules(self.rules, self.action_labels) if self.rules else None
        self.arc_head = None
        if self.context:
            own, ends = self.context.state, self.context.layers["ends"]
            self.arc_head = ArcHead(
                ends, own["sides"], own["labels"], self._actions[:-1], own["weight"]
            )
        self.all_labels = Labels(self.labels)
        self._constraints = LabelConstraints(self.relations.names)
        self._saying = KeyIndex(word_keys(self.verbs_of_saying))
        self._verbs = Verbs(self.tags.known.names)
        self._arc_features = compile_features(self.labeller.spec.columns)

    @classmethod
    def create(
        cls,
        architecture: Beam,
        relations: Labels,
        arcs: Sequence[Counter[str]],
        tags: TagSource,
        lang: str,
    ) -> "Parser":
        """`arcs` counts the relations of the words to the left of their heads, and to the right."""
        sides = []
        for counts in arcs:
            common = [name for name, _ in counts.most_common()]
            sides.append(["", *common, *[""] * architecture.arc_labels][: architecture.arc_labels])
        action_labels = tuple(name for pair in zip(*sides, strict=True) for name in pair)
        templates = architecture.templates or FEATURE_SETS[architecture.features]
        model = TransitionModel(architecture, templates)
        labeller = new_labeller(LABEL_MODEL, len(relations), LABEL_TEMPLATES)
        return cls(
            relations, action_labels, model, labeller, tags, word_lists(lang).verbs_of_saying
        )

    @property
    def architecture(self) -> Beam:
        return self.model.architecture

    @property
    def is_trained(self) -> bool:
        return self.model.is_trained

    @property
    def labels(self) -> tuple[str, ...]:
        return (ROOT_LABEL, *self.relations.names)

    def merged(self, other: "Parser") -> "Parser":
        raise DsdmError("Only counted models merge, and a parser is fitted.")

    def extract_features(self, words: Sequences) -> Sequences:
        """Tagged words as the kernel sees them."""
        tags = COLUMN["suffix2" if self.tags.name == "none" else "tag"]
        columns = extract_word_features(
            words.columns, words.bounds, tags, self._verbs.finite, STOPS, self._saying
        )
        return Sequences(columns, words.bounds, words.lexeme, words.vectors)

    def encode(self, heads: Classes, deps: Hashes) -> Arcs:
        words = np.arange(len(heads))
        actions = self._actions[self.relations.classes(deps), (heads < words).astype(np.intp)]
        actions[heads == words] = ROOT_ACTION
        return Arcs(heads, actions)

    def training_sets(self, words: Sequences, heads: Classes, deps: Hashes) -> list[TrainingSet]:
        """The search learns crossing arcs lifted, and the labeller learns them as they are."""
        seen = self.extract_features(words)
        lifted = self.encode(lift_crossing_arcs(heads), deps)
        arcs = self._arc_columns(seen, self.encode(heads, deps))
        if self.arc_head and words.vectors is not None:
            lifted.actions[:] = np.where(
                lifted.actions == ROOT_ACTION, ROOT_ACTION, FIRST_ARC + lifted.actions % 2
            )
            arcs.offsets = self.arc_head.score_labels(words.vectors, words.bounds, heads)
        return [
            TreeTrainingSet(self.model, seen, lifted, self.arc_head),
            SequenceTrainingSet(self.labeller, arcs, self.relations.classes(deps), LABEL_EPOCHS),
        ]

    def _arc_columns(self, seen: Sequences, arcs: Arcs) -> Sequences:
        columns = self._arc_features.extract_arc_features(seen.columns, seen.bounds, *arcs)
        return Sequences(columns, seen.bounds, seen.lexeme)

    def search(self, words: Sequences, width: int) -> tuple[Sequences, Arcs, Floats | None]:
        """The pieces that were parsed, a tree for each, and the context's scores for its labels."""
        pieces = self.extract_features(
            Sequences(words.columns, cut_into_pieces(words.bounds), words.lexeme, words.vectors)
        )
        shape = len(words.columns), len(self.relations)
        scores = np.empty(shape, np.float32) if self.context else None
        return (
            pieces,
            self.model.parse(pieces, width, self._rewriter, self.arc_head, scores),
            scores,
        )

    def predict(self, words: Sequences, width: int, pos: Hashes) -> tuple[Classes, Classes]:
        """Each word's head, and its place in `labels`. An unknown part of speech is 0."""
        pieces, (heads, actions), scores = self.search(words, width)
        if scores is None or not self.labeller.is_empty:
            arcs = self._arc_columns(pieces, Arcs(heads, actions))
            arcs.offsets = scores
            scores = self.labeller.score(arcs)
        if self.rules or not self.context:
            favour(scores, actions, self._action_classes, SEARCH_LABEL_BONUS)
        labels = self._constraints.choose(scores, heads, pos) + 1
        if len(pieces) > len(words):
            join_pieces(heads, labels, pos, words.bounds, self.labels)
        labels *= heads != np.arange(len(heads), dtype=np.int32)
        return heads, labels

    def __reduce__(self) -> tuple[Any, ...]:
        return Parser.from_state, (self.to_state(),)

    def to_state(self) -> State:
        return {
            "relations": self.relations.names,
            "action_labels": self.action_labels,
            "settings": asdict(self.architecture),
            "templates": self.model.templates,
            "weights": self.model.get_weights(),
            "labeller": self.labeller.to_state(),
            "verbs_of_saying": self.verbs_of_saying,
            "rules": format_rules(self.rules),
            **self.tags.to_state(),
            **head_state(self.context),
        }

    @classmethod
    def from_state(cls, state: State) -> "Parser":
        relations, saved = Labels(state["relations"]), state["labeller"]
        model = TransitionModel(Beam.from_settings(state["settings"]), state["templates"])
        model.set_weights(state["weights"])
        labeller = new_labeller(
            Dsdm.from_settings(saved["settings"]), len(relations), saved["task"]["templates"]
        )
        labeller.set_weights(saved["weights"])
        tags = TagSource.from_state(state)
        rules = parse_rules(state["rules"], "its rules")
        # A parser that was saved without them learned from English's, whatever its language.
        saying = state.get("verbs_of_saying", word_lists(ENGLISH).verbs_of_saying)
        return cls(
            relations,
            tuple(state["action_labels"]),
            model,
            labeller,
            tags,
            saying,
            rules,
            ContextHead.find_in(state),
        )


def new_labeller(settings: Dsdm, n_classes: int, templates: Sequence[str]) -> FittedModel:
    used = {column for template in templates for column in template.split()}
    columns = tuple(column for column in FEATURE_COLUMNS if column in used)
    return settings.create(ModelSpec(n_classes, False, tuple(templates), columns))
