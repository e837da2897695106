"""The `dsdm_srl` component."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from spacy.attrs import DEP, LEMMA, POS, TAG
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..chunks.iob import Chunk
from ..errors import CorpusError, DsdmError
from ..explanations import Explanation
from ..kernels.roles.frames import interleave
from ..kernels.roles.views import ARGUMENT_VIEWS
from ..models.interface import Architecture
from ..models.labels import Labels, Spelled
from ..models.sequences import COLUMN
from ..models.survey import Survey
from ..models.training import TrainingSet
from ..roles.arguments import Predicates
from ..roles.block_settings import Blocks
from ..roles.frames import PREDICATE
from ..roles.model import KINDS, Frames, RoleLabeller
from ..roles.rolesets import Rolesets, survey_rolesets
from ..roles.syntax import Syntax
from .base import stored
from .base.component import Component
from .base.settings import Setting
from .doc.batch import DEPS, LEMMAS, PARTS, TAGS, Batch
from .doc.frames import Frame, install_getters, read_frames
from .doc.keys import ROLES_KEY
from .doc.span_groups import store_batch, stored_spans
from .fallback.parse import DEFAULT_WIDTH, fill_trees, lacks_trees
from .fallback.tag_source import TagFallback
from .fallback.tags import fill_lemmas
from .gold.alignment import Gold, gold_words
from .gold.roles import gold_frames


@dataclass
class RolePrediction:
    batch: Batch
    frames: Frames
    roles: Labels

    def store(self, docs: Sequence[Doc], key: str) -> None:
        install_getters()
        batch, (predicates, confidences, rolesets, arguments) = self.batch, self.frames
        batch.write_filled(docs)
        labels = _with_predicate(self.roles)
        batch.intern(labels, Spelled(predicates.rolesets, rolesets))
        edges, ids, scores = interleave(predicates, confidences, arguments, labels.ids)
        store_batch(batch, docs, key, ROLES_KEY, (edges[0], edges[1], ids[0], ids[1]), scores)


@lru_cache(maxsize=16)
def _with_predicate(roles: Labels) -> Spelled:
    return Spelled.of([PREDICATE, *roles.names], is_lasting=True)


def check_kinds(kinds: Sequence[str]) -> list[str]:
    if not isinstance(kinds, list | tuple) or not kinds or not set(kinds) <= set(KINDS):
        raise DsdmError(f"`predicates` must list some of {', '.join(KINDS)}; received {kinds!r}.")
    return list(kinds)


class DsdmSrl(Component[RoleLabeller]):
    """Sets `doc.spans[spans_key]`, and the tags, lemmas and parse that it had to fill in."""

    kind = "srl"
    models = ("dsdm", "counted", "revised", "cim", "blocks")
    views = ARGUMENT_VIEWS
    setting_checks = {"predicates": check_kinds}  # noqa: RUF012
    predicates = Setting[list[str]]()
    """The kinds of word that get frames."""

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_srl",
        *,
        model: Architecture,
        spans_key: str = "roles",
        predicates: Sequence[str] = ("verb",),
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(vocab, name, model, scorer, predicates=predicates)
        self.spans_key = spans_key
        install_getters()

    @property
    def cfg(self) -> dict[str, Any]:
        """The settings that spaCy passes to the scorer."""
        return {"spans_key": self.spans_key, "predicates": self.predicates}

    def _trainable_weights(self) -> RoleLabeller:
        """Once a user trains them, their corpus says which frames are valid."""
        weights = super()._trainable_weights()
        weights.inventory = None
        return weights

    def _read_syntax(self, batch: Batch, needs_parse: bool = True) -> Syntax:
        lang = self.vocab.lang
        is_english = lang in (stored.BUNDLED_LANGUAGE, "")
        if not needs_parse:
            if is_english:
                fill_lemmas(batch, lang, with_tags=True)
            tagged = batch.words.views[:, COLUMN["tag"]]
            np.copyto(tagged, batch.column(PARTS), where=tagged == 0)
            return Syntax.unparsed(batch.words, batch.column(LEMMAS), batch.string)
        needs_trees = lacks_trees(batch)
        if not is_english and (needs_trees or batch.lacks(TAGS)):
            raise DsdmError(
                f"{self.name!r} needs tags and a parse, and can supply them only for English. Put "
                f"a tagger and a parser for {lang!r} before it, or train with `--model blocks`."
            )
        if needs_trees:
            tags = TagFallback(self.name, lang, "bundled")
            fill_trees(batch, stored.bundled("parser", lang), tags, DEFAULT_WIDTH)
        if is_english:
            fill_lemmas(batch, lang, with_tags=True)
        lemmas, heads, deps = batch.column(LEMMAS), batch.heads(), batch.column(DEPS)
        return Syntax.read(batch.words, lemmas, heads, deps, batch.word_bounds(), batch.string)

    def predict(self, docs: Sequence[Doc]) -> RolePrediction:
        labeller = self._weights_for(docs)
        batch = Batch(docs, last=DEPS, skip_marks=labeller.architecture.skips_marks)
        syntax = self._read_syntax(batch, labeller.needs_parse)
        frames = labeller.predict(syntax, self._settings.values["predicates"])
        return RolePrediction(batch, frames, labeller.arguments.roles)

    def set_annotations(self, docs: Sequence[Doc], prediction: RolePrediction) -> None:
        prediction.store(docs, self.spans_key)

    def explain(self, span: Span, frame: Frame | None = None) -> Explanation:
        """A predicate's roleset, or an argument's role in `frame`: by default its first."""
        from ..roles.explain import explain_argument, explain_roleset

        doc = span.doc
        frames = [frame] if frame else read_frames(stored_spans(doc, self.spans_key))
        frame = next((f for f in frames if span in (f.predicate, *f.arguments)), None)
        if frame is None:
            raise DsdmError(
                f"{span.text!r} is not the frame's predicate, nor one of its arguments."
            )
        labeller = self._weights_for([doc])
        batch = Batch([doc], last=DEPS, skip_marks=labeller.architecture.skips_marks)
        syntax = self._read_syntax(batch, labeller.needs_parse)
        start, end = batch.word_range(frame.predicate)
        if span == frame.predicate:
            return explain_roleset(labeller, syntax, start, frame.roleset, span.text)
        words, ends = np.array([[start], [end]], np.int32)
        predicate = Predicates(words, ends, np.array([frame.predicate.kb_id], np.uint64))
        argument = Chunk(*batch.word_range(span), span.label_)
        return explain_argument(labeller, syntax, predicate, argument, span.text)

    def _line_up(self, pairs: list[tuple[Doc, Doc]]) -> Gold:
        """Each Doc with its gold parse and with a predicted one, as far as they can be had."""
        if isinstance(self.model, Blocks):
            return super()._line_up([copy for pair in pairs for copy in self._unparsed(*pair)])
        parsed = {
            id(gold): gold for _, gold in pairs if gold.has_annotation(DEP, require_complete=True)
        }
        copies = [(gold, gold) for gold in parsed.values()]
        for doc, gold in pairs:
            if doc is not gold and doc.has_annotation(DEP, require_complete=True):
                copies.append((doc, gold))
            elif self.vocab.lang == stored.BUNDLED_LANGUAGE or id(gold) not in parsed:
                copies.append((gold_words(doc.vocab, doc) if doc is gold else doc, gold))
        return super()._line_up(copies)

    def _unparsed(self, doc: Doc, gold: Doc) -> list[tuple[Doc, Doc]]:
        """In another language than English, it will meet text both with and without tags."""
        if doc is not gold:
            return [(doc, gold)]
        is_tagged = any(map(gold.has_annotation, (TAG, POS, LEMMA)))
        with_tags = is_tagged and self.vocab.lang != stored.BUNDLED_LANGUAGE
        return [(gold_words(doc.vocab, doc), gold)] + [(gold, gold)] * with_tags

    def _is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and self.spans_key in reference.spans

    def _survey(self, gold: Gold, survey: Survey) -> None:
        frames = gold_frames(gold, self.spans_key)
        survey.add("roles", frames.roles)
        if frames.propositions:
            syntax = self._read_syntax(gold.batch, not isinstance(self.model, Blocks))
            kinds = frames.kinds[frames.words]
            survey_rolesets(syntax, frames.words, kinds, frames.rolesets, survey)

    def _create_weights(self, survey: Survey, **settings: Any) -> RoleLabeller:
        if not (roles := set(survey["roles"])):
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no frames with arguments. It "
                f"needs CoNLL-2012 style role columns, or frames in doc.spans[{self.spans_key!r}]."
            )
        labels = Labels(sorted(roles.union(settings.get("labels") or ()) - {PREDICATE}))
        return RoleLabeller.create(self.model, labels, Rolesets.create(survey))

    def _training_sets(self, weights: RoleLabeller, gold: Gold) -> list[TrainingSet]:
        frames = gold_frames(gold, self.spans_key)
        self._require_known(gold, Labels(frames.roles).ids, weights.arguments.roles)
        return weights.training_sets(self._read_syntax(gold.batch, weights.needs_parse), frames)
