"""The `dsdm_parser` component."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..choices import require_choice
from ..errors import CorpusError, CorpusWarning, DsdmError, RuleFileError
from ..io.atomic import replacing
from ..kernels.parsing.beam import MAX_WIDTH
from ..kernels.parsing.state_features import MAX_WORDS
from ..models.interface import Architecture
from ..models.sequences import Classes, Hashes, Sequences
from ..models.survey import Survey
from ..models.training import TrainingSet
from ..parsing.model import Parser, select_heads
from ..parsing.rule_file import format_rules, parse_rules
from ..parsing.rules import ROOT_LABEL, Rule
from ..parsing.schemes import SCHEMES, SPACY, are_universal
from ..parsing.transitions import Beam
from ..parsing.trees import whole_trees
from .base.component import Component
from .base.settings import Setting
from .base.stored import BUNDLED_LANGUAGE
from .doc.batch import DEPS, Batch
from .doc.chunks import install_hook
from .fallback.parse import DEFAULT_WIDTH, fill_trees
from .fallback.tag_source import TagFallback
from .gold.alignment import Gold

RULE_FILE = "rules.txt"
UNSPECIFIED = "dep"


def check_width(width: int) -> int:
    if not (isinstance(width, int | np.integer) and 0 < width <= MAX_WIDTH):
        raise DsdmError(f"The beam width must be from 1 to {MAX_WIDTH}; received {width!r}.")
    return int(width)


class DsdmParser(Component[Parser]):
    """Sets `head` and `dep_`, and the tags and sentence starts that it had to fill in."""

    kind = "parser"
    models = ("beam",)
    bundled_model = "beam"
    setting_checks = {"beam_width": check_width}  # noqa: RUF012
    beam_width = Setting[int]()
    # A tree cannot be learned from a sentence that was split elsewhere.
    needs_gold_sentences = True
    scheme = "ud"

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_parser",
        *,
        model: Architecture,
        beam_width: int = DEFAULT_WIDTH,
        overwrite: bool = False,
        scheme: str = "ud",
        tagger: str = "auto",
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(vocab, name, model, scorer, beam_width=beam_width)
        require_choice("scheme", scheme, SCHEMES)
        self.overwrite = overwrite
        self.scheme = scheme
        self._tags = TagFallback(name, vocab.lang, tagger)
        install_hook(vocab)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(SPACY)) if self.scheme == "spacy" else super().labels

    @property
    def label_data(self) -> list[str]:
        """The labels that it learns, before any conversion."""
        return list(super().labels)

    @property
    def rules(self) -> str:
        """The text of the rule file. Assign to it to change the rules."""
        return format_rules(self._weights.rules if self._weights else ())

    @rules.setter
    def rules(self, text: str) -> None:
        self._set_rules(parse_rules(text, "The rules"), "The rules")

    def _set_rules(self, rules: tuple[Rule, ...], name: str) -> None:
        weights = self._trainable_weights()
        try:
            self._adopt(replace(weights, rules=rules))
        except ValueError as error:
            raise RuleFileError(f"{name}, {error}.") from None

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"tagger": self._tags.setting}

    def predict(self, docs: Sequence[Doc]) -> Batch:
        parser = self._weights_for(docs)
        batch = Batch(docs, last=DEPS, skip_marks=parser.architecture.skip_marks)
        scheme = "spacy" if self.scheme != "ud" and self._must_convert(parser) else "ud"
        fill_trees(batch, parser, self._tags, self.beam_width, self.overwrite, scheme)
        return batch

    def _must_convert(self, parser: Parser) -> bool:
        """False if the parser learned spaCy's scheme itself."""
        require_choice("scheme", self.scheme, SCHEMES)
        if not are_universal(parser.labels) and SPACY.issuperset(parser.labels):
            return False
        is_english = self.vocab.lang == BUNDLED_LANGUAGE and "NN" in parser.tags.known.names
        if not (is_english and are_universal(parser.labels)):
            raise DsdmError(
                f'{self.name!r} cannot give the scheme "spacy": that is converted from English '
                "trees in Universal Dependencies with Penn tags, and this parser learned others."
            )
        return True

    def set_annotations(self, docs: Sequence[Doc], prediction: Batch) -> None:
        prediction.write_filled(docs)

    def _is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and reference.has_annotation("DEP")

    def _survey(self, gold: Gold, survey: Survey) -> None:
        words, heads, deps = gold_trees(gold)
        survey.add("sentences", {"all": len(gold.batch.words), "trees": len(words)})
        survey.add("relations", gold.count(deps))
        places = np.arange(len(heads))
        for side, is_side in (("left", heads > places), ("right", heads < places)):
            counts = Counter(deps[is_side & (deps != 0)].tolist())
            survey.add(side, {gold.string(dep): count for dep, count in counts.items()})
        self._tags.survey(gold, survey)

    def _create_weights(self, survey: Survey, **settings: Any) -> Parser:
        assert isinstance(self.model, Beam)
        n_sentences, n_trees = survey["sentences"]["all"], survey["sentences"]["trees"]
        if not n_trees:
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no dependency trees. It needs "
                "a treebank, such as a CoNLL-U file with its HEAD column filled."
            )
        if left_out := n_sentences - n_trees:
            warnings.warn(
                f"{self.name!r} cannot learn from {left_out:,} of {n_sentences:,} "
                f"sentences: they lack heads, are not one tree, or have over {MAX_WORDS:,} words.",
                CorpusWarning,
                stacklevel=2,
            )
        extra = {*(settings.get("labels") or ())} - {ROOT_LABEL}
        relations = survey.labels(
            "relations", extra if survey["relations"] else {UNSPECIFIED, *extra}
        )
        sides = survey["left"], survey["right"]
        return Parser.create(self.model, relations, sides, self._tags.create_source(survey))

    def _prepare_block(self, weights: Parser, gold: Gold) -> None:
        self._tags.jackknife(weights.tags, gold)

    def _training_sets(self, weights: Parser, gold: Gold) -> list[TrainingSet]:
        tag_training_sets = self._tags.prepare(weights.tags, gold)
        words, heads, deps = gold_trees(gold)
        self._require_known(gold, deps, weights.relations)
        return [*weights.training_sets(words, heads, deps), *tag_training_sets]

    def to_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        super().to_disk(path, exclude=exclude)
        with replacing(Path(path, RULE_FILE)) as draft:
            draft.write_text(self.rules, "utf-8")

    def from_disk(self, path: str | PathLike[str], *, exclude: Iterable[str] = ()) -> "DsdmParser":
        """The rule file, which may have been edited, replaces the rules saved with the weights."""
        from ..io.decoding import TextFile  # Annotating never needs the readers.

        super().from_disk(path, exclude=exclude)
        file = Path(path, RULE_FILE)
        if self._own and file.exists() and "model" not in exclude:
            text = TextFile.decode(str(file), file.read_bytes()).text
            self._set_rules(parse_rules(text, str(file)), str(file))
        return self


def gold_trees(gold: Gold) -> tuple[Sequences, Classes, Hashes]:
    """The sentences that are whole trees, with their heads and labels. A root's label is 0."""
    heads, deps = gold.arcs()
    words = gold.batch.words
    is_usable = whole_trees(heads, words.bounds) & (np.diff(words.bounds) <= MAX_WORDS)
    items, words = words.select(np.flatnonzero(is_usable))
    heads, deps = select_heads(heads, items), deps[items]
    deps[(heads == np.arange(len(heads))) | (deps == get_string_id(ROOT_LABEL))] = 0
    return words, heads, deps
