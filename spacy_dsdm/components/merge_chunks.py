"""The `dsdm_merge_chunks` component."""

from collections.abc import Sequence
from dataclasses import dataclass

from spacy.tokens import Doc, Span

from ..doc.chunk_roots import head_word, is_parsed
from ..doc.chunks import chunks_of
from ..doc.realign import Kept, Packed, realign, unpack
from ..doc.span_groups import find_group, mend_groups, replace_group
from ..errors import DsdmError
from ..pickling import StablePickle
from ..tasks.layers import ROLES_KEY, SENSES_KEY


@dataclass(frozen=True)
class MergeChunks(StablePickle):
    """Makes one token of each chunk, which then has its head word's tag, arc and sense."""

    labels: Sequence[str]

    def __call__(self, doc: Doc) -> Doc:
        chunks = chunks_of(doc)
        if chunks is None:
            raise DsdmError("dsdm_merge_chunks needs chunks: put a dsdm_chunker before it.")
        senses, roles = (find_group(doc, key) for key in (SENSES_KEY, ROLES_KEY))
        edges = {edge for span in roles or () for edge in (span.start, span.end)}
        # A chunk stays as it is if one token could not show what is known of it.
        edges |= {edge for span in doc.ents for edge in (span.start, span.end)}
        whole = {i for span in senses or () for i in range(span.start + 1, span.end)}
        merged = {
            chunk: _head(chunk)
            for chunk in chunks
            if chunk.label_ in self.labels
            and len(chunk) > 1
            and edges.isdisjoint(range(chunk.start + 1, chunk.end))
            and whole.isdisjoint((chunk.start, chunk.end))
        }
        widened = _widen_senses(unpack(senses), merged) if senses else {}
        with doc.retokenize() as retokenizer:
            for chunk, head in merged.items():
                word = doc[head]
                lemma = "".join(
                    (t.lemma_ if t.i == head else t.text) + t.whitespace_ for t in chunk
                )
                attrs = {
                    "TAG": word.tag,
                    "POS": word.pos,
                    "LEMMA": lemma.strip() if word.lemma else "",
                }
                if word.has_morph():
                    attrs["MORPH"] = str(word.morph)
                retokenizer.merge(chunk, attrs)
        if senses:
            kept: Kept = {i: new for i, span in widened.items() if (new := span.exactly(doc))}
            replace_group(doc, senses, kept)
        for group in filter(None, (chunks, roles)):
            replace_group(doc, group, realign(doc, unpack(group)))
        mend_groups(doc)
        return doc


def _head(chunk: Span) -> int:
    return (chunk.root if is_parsed(chunk.doc) else head_word(chunk)).i


def _widen_senses(senses: list[Packed], merged: dict[Span, int]) -> dict[int, Packed]:
    """The head word's sense takes in its chunk. The other words' will no longer align."""
    by_head = {head: chunk for chunk, head in merged.items()}
    widened = dict(enumerate(senses))
    for i, sense in enumerate(senses):
        for chunk in filter(None, map(by_head.get, range(sense.start, sense.end))):
            widened[i] = sense._replace(start_char=chunk.start_char, end_char=chunk.end_char)
    return widened
