"""The datasets as corpora of Examples, with input as each student will meet it.

Tags come from a tagger that never saw the text. Roles learn on both parsers' trees.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, POS, TAG
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span
from spacy.training import Example

from scripts.weights.datasets import N_HELD_OUT, NLP, SILVER, list_shards
from spacy_dsdm.api.distill.layers import keep_known
from spacy_dsdm.lang.en.tags import ENTITY_TYPES
from spacy_dsdm.tasks.copies import gold_words
from spacy_dsdm.tasks.layers import ROLES_KEY
from spacy_dsdm.tasks.roles.frames import CONTINUATION, PREDICATE
from spacy_dsdm.tasks.roles.gold import COMPLETE
from spacy_dsdm.training.shards import DocShard, ShardedCorpus

PARTICLE = get_string_id("compound:prt")
N_FOLDS = 2
# The gold sentences again, as spaCy tokenizes them.
RETOKENIZED = "treebanks-retokenized"
# The kinds of word whose frames a dataset has, if not all.
FRAMED = {"synthetic": ["verb"], "masc": [], "frame-examples": []}
# Other taggers and parsers make other mistakes, so a student must not come to rely on ours.
GIVEN_TAGS_STEP, PENN_TO_STEP, GIVEN_TREE_STEP = 6, 7, 6
# One Doc in so many has the tags and tree of the tables alone, with a beam too narrow to recall it.
PLAIN_STEP = 3

# From a dataset's name, a shard's fold and its Docs.
Reader = Callable[[str, int, list[Doc]], list[Example]]


def new_pipe(kind: str, **config: Any) -> Any:
    return NLP.create_pipe(f"dsdm_{kind}", config=config)


@dataclass
class Datasets:
    folder: Path
    max_tokens: int | None = None
    """Of the teacher's labels. What is made from them shrinks alike."""

    def shards(self, name: str) -> list[DocShard]:
        found = list_shards(self.folder / name.replace(RETOKENIZED, "treebanks"))
        if name == SILVER:
            found = found[N_HELD_OUT:]
        if self.max_tokens is None or name not in (SILVER, "recased", "joined", "synthetic"):
            return found
        total = sum(shard.n_tokens for shard in list_shards(self.folder / SILVER))
        return found[: round(len(found) * self.max_tokens / total)]

    def corpora(
        self, weights: Mapping[str, float], read: Reader, fold: int | None = None
    ) -> list[ShardedCorpus]:
        corpora = []
        for name, weight in weights.items():
            shards = [
                shard.map(partial(read, name, number % N_FOLDS))
                for number, shard in enumerate(self.shards(name))
                if fold in (None, number % N_FOLDS)
            ]
            corpora += [ShardedCorpus(shards, weight)] if shards else []
        return corpora

    def fold_file(self, fold: int) -> Path:
        return self.folder / f"tagger-{fold}.dsdm"

    @cached_property
    def _taggers(self) -> list[Any]:
        files = map(self.fold_file, range(N_FOLDS))
        return [new_pipe("tagger", context=False).from_bytes(file.read_bytes()) for file in files]

    @cached_property
    def _pipes(self) -> dict[bool, list[Any]]:
        """A tagger and a parser, with the context and without it."""
        return {
            context: [
                new_pipe("tagger", context=context),
                new_pipe("parser", beam_width=1, context=context),
            ]
            for context in (True, False)
        }

    def words(self, name: str, fold: int, references: list[Doc]) -> list[Example]:
        if name == RETOKENIZED:
            return [Example(NLP.make_doc(doc.text), doc) for doc in references]
        return [Example(gold_words(doc.vocab, doc), doc) for doc in references]

    def named(self, name: str, fold: int, references: list[Doc]) -> list[Example]:
        """Where an open corpus's label is coarser than ours, it says nothing."""
        for doc in references if name != SILVER else ():
            if vague := [one for one in doc.ents if one.label_ not in ENTITY_TYPES.names]:
                doc.set_ents([], missing=vague, default="unmodified")
        return self.words(name, fold, references)

    def tagged(self, name: str, fold: int, references: list[Doc]) -> list[Example]:
        examples = self.words(name, fold, references)
        _run(self._taggers[(fold + 1) % N_FOLDS], [example.x for example in examples])
        return examples

    def variously_tagged(self, name: str, fold: int, references: list[Doc]) -> list[Example]:
        examples = self.words(name, fold, references)
        _run(self._pipes[True][0], [example.x for example in examples[2::PLAIN_STEP]])
        _run(self._taggers[(fold + 1) % N_FOLDS], [example.x for example in examples])
        for example in examples[::GIVEN_TAGS_STEP] if name != RETOKENIZED else ():
            example.x.from_array([TAG], example.y.to_array(TAG))
        for doc in (example.x for example in examples[1::PENN_TO_STEP]):
            # Taggers trained on the first Penn Treebank tag even the preposition "to" as TO.
            tags, strings = doc.to_array(TAG), doc.vocab.strings
            tags[doc.to_array("LOWER") == strings["to"]] = strings.add("TO")
            doc.from_array([TAG], tags)
        return examples

    def parsed(self, name: str, fold: int, references: list[Doc]) -> list[Example]:
        examples = self.words(name, fold, [doc for doc in references if ROLES_KEY in doc.spans])
        layers = [TAG, POS, LEMMA, HEAD, DEP]
        for example in examples[::GIVEN_TREE_STEP] if name != RETOKENIZED else ():
            if example.y.has_annotation(DEP) and example.y.has_annotation(LEMMA):
                example.x.from_array(layers, example.y.to_array(layers))
        for context, some in ((False, examples[1::PLAIN_STEP]), (True, examples)):
            for pipe in self._pipes[context]:
                _run(pipe, [example.x for example in some])
        for doc, reference in ((example.x, example.y) for example in examples):
            if name == SILVER:
                continue_verbs(reference)
            reference.spans[ROLES_KEY].attrs[COMPLETE] = FRAMED.get(name)
            # A reference with a tree would be learned from a second time.
            reference.from_array([DEP], np.zeros(len(reference), np.uint64))
            if not reference.has_annotation(TAG):
                reference.from_array([TAG], doc.to_array(TAG))
        return examples


def continue_verbs(doc: Doc) -> None:
    """In "gave it up", the particle of give_up is C-V. The teacher often misses it."""
    rows = doc.to_array([DEP, HEAD])
    distances = rows[:, 1].view(np.int64)
    particles = np.flatnonzero((rows[:, 0] == PARTICLE) & (distances < -1)).tolist()
    if not (apart := {i + distances[i]: doc[i] for i in particles}):
        return
    spans, particle = [], None
    for span in doc.spans[ROLES_KEY]:
        if span.label_ == PREDICATE:
            particle = apart.get(span.start)
            if particle is not None and f"_{particle.lower_}." in span.kb_id_:
                spans += [span, Span(doc, particle.i, particle.i + 1, CONTINUATION + PREDICATE)]
                continue
            particle = None
        if particle is None or not span.start <= particle.i < span.end:
            spans.append(span)
    doc.spans[ROLES_KEY] = spans


def with_labels(kind: str, known: set[str], read: Reader) -> Reader:
    """Leaves out the labels that the student lacks."""

    def read_known(name: str, fold: int, references: list[Doc]) -> list[Example]:
        examples = read(name, fold, references)
        for example in examples:
            keep_known(kind, example.y, known)
        return examples

    return read_known


def _run(pipe: Any, docs: list[Doc]) -> None:
    if docs:
        pipe.set_annotations(docs, pipe.predict(docs))
