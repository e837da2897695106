"""Sentences to spaCy Docs."""

from collections.abc import Iterable, Iterator

import numpy as np
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ...tasks.coreference.gold import CHAINS_KEY
from ...tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from .common.multiword import MULTIWORD_KEY
from .sentence import Sentence

TOKEN_LAYERS = {"TAG": "tags", "POS": "pos", "LEMMA": "lemmas", "MORPH": "morphs"}


def build_docs(
    vocab: Vocab, sentences: Iterable[Sentence], sentences_per_doc: int | None = None
) -> Iterator[Doc]:
    """A Doc for each marked document; without marks, for each sentence.

    With `sentences_per_doc`, Docs hold that many, and still end where a document does.
    """
    group: list[Sentence] = []
    in_document = False
    for sentence in sentences:
        limit = sentences_per_doc or (None if in_document else 1)
        if group and (
            sentence.document is not None
            or len(group) == limit
            or not _can_share_doc(group[-1], sentence)
        ):
            yield build_doc(vocab, group)
            group = []
        in_document |= sentence.document is not None
        group.append(sentence)
    if group:
        yield build_doc(vocab, group)


def _can_share_doc(first: Sentence, second: Sentence) -> bool:
    """A Doc cannot say that only some of its sentences were chunked or parsed."""
    partly_parsed = any(None in (sentence.heads or ()) for sentence in (first, second))
    return not partly_parsed and all(
        (getattr(first, layer) is None) == (getattr(second, layer) is None)
        for layer in ("heads", "chunks", "entities", "senses", "propositions", "mentions", "spaces")
    )


def build_doc(vocab: Vocab, sentences: list[Sentence]) -> Doc:
    words = [word for sentence in sentences for word in sentence.words]
    spaces = [space for sentence in sentences for space in sentence.spaces or ()]
    doc = Doc(vocab, words=words, spaces=spaces or None)
    # One array is several times quicker than the constructor's keyword arguments.
    columns = {"SENT_START": [-1 if i else 1 for s in sentences for i in range(len(s.words))]}
    for attribute, layer in TOKEN_LAYERS.items():
        if any(getattr(sentence, layer) for sentence in sentences):
            values = [v for s in sentences for v in getattr(s, layer) or [""] * len(s.words)]
            intern = vocab.morphology.add if attribute == "MORPH" else vocab.strings.add
            ids = {value: intern(value) if value else 0 for value in dict.fromkeys(values)}
            columns[attribute] = [ids[value] for value in values]
    if sentences[0].heads:
        columns["HEAD"], columns["DEP"] = _arcs(vocab, sentences)
    unsigned = [[value % 2**64 for value in column] for column in columns.values()]
    array = np.array(unsigned, np.uint64).T
    doc.from_array(list(columns), array)
    # Where arcs cross or are missing, the sentences that spaCy derives from them are wrong.
    doc.from_array(["SENT_START"], array[:, 0])
    if sentences[0].chunks is not None:
        doc.spans[CHUNKS_KEY] = _spans(doc, sentences, "chunks")
    if sentences[0].senses is not None:
        doc.spans[SENSES_KEY] = _spans(doc, sentences, "senses")
    if sentences[0].propositions is not None:
        doc.spans[ROLES_KEY] = _spans(doc, sentences, "roles")
    if sentences[0].mentions is not None:
        doc.spans[CHAINS_KEY] = _spans(doc, sentences, "mentions")
    if sentences[0].entities is not None:
        doc.set_ents(_spans(doc, sentences, "entities"))
    if any(sentence.multiwords for sentence in sentences):
        doc.spans[MULTIWORD_KEY] = _spans(doc, sentences, "multiwords")
    return doc


def _arcs(vocab: Vocab, sentences: list[Sentence]) -> tuple[list[int], list[int]]:
    """Each word's distance to its head, and its label's id."""
    distances, labels = [], []
    for sentence in sentences:
        for i, head in enumerate(sentence.heads or ()):
            # spaCy takes an arc without a label for a missing arc; "dep" is the unspecified one.
            label = "ROOT" if head == i else (sentence.deps and sentence.deps[i]) or "dep"
            distances.append(0 if head is None else head - i)
            labels.append(0 if head is None else vocab.strings.add(label))
    return distances, labels


def _spans(doc: Doc, sentences: list[Sentence], layer: str) -> list[Span]:
    spans = []
    offset = 0
    for sentence in sentences:
        for start, end, label, *ids in getattr(sentence, layer) or ():
            names = dict(zip(("kb_id", "span_id"), ids, strict=False))
            spans.append(Span(doc, offset + start, offset + end, label, **names))
        offset += len(sentence.words)
    return spans
