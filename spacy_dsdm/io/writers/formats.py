"""Writes Docs as text, JSON Lines, CoNLL columns or HTML."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token

from ...chunks.iob import Chunk, iob2_labels
from ...components.doc.chunks import chunks_of, has_noun_chunks
from ...components.doc.frames import get_frames, span_record
from ...components.doc.keys import SENSES_KEY
from ...components.doc.span_groups import find_group
from ...display.layers import sentence_words
from ...display.pictures import PAGE_END, PAGE_START, as_html
from ...display.terminal import as_text, as_view


@dataclass(frozen=True)
class Format:
    """Each Doc is rendered alone, from it and its id, so that any process can do it."""

    render: Callable[[Doc, Any], str]
    header: str = ""
    separator: str = ""
    footer: str = ""


def _scores(group: SpanGroup | None) -> list[tuple[Span, float | None]]:
    return list(zip_longest(group, group.attrs.get("scores", ())[: len(group)])) if group else []


def as_jsonl(doc: Doc, id: Any) -> str:
    record = {
        "id": id,
        "text": doc.text,
        "tokens": [_token_record(token) for token in doc],
        "sentences": [_place(words[0], words[-1]) for words in sentence_words(doc)],
        "chunks": [span_record(*scored) for scored in _scores(chunks_of(doc))],
        "noun_chunks": list(map(span_record, doc.noun_chunks if has_noun_chunks(doc) else ())),
        "senses": [
            span_record(span, score) | {"sense": span.kb_id_, "synset": span.id_ or None}
            for span, score in _scores(find_group(doc, SENSES_KEY))
        ],
        "frames": [frame.to_dict() for frame in get_frames(doc)],
    }
    # Some readers of JSON Lines also split at these.
    line = json.dumps(record, ensure_ascii=False)
    return re.sub("[\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


def _token_record(token: Token) -> dict[str, Any]:
    return {
        "text": token.text,
        "start_char": token.idx,
        "end_char": token.idx + len(token),
        "tag": token.tag_,
        "pos": token.pos_,
        "lemma": token.lemma_,
        "head": token.head.i if token.dep else None,
        "dep": token.dep_,
    }


def _place(first: Token, last: Token) -> dict[str, int]:
    return {
        "start": first.i,
        "end": last.i + 1,
        "start_char": first.idx,
        "end_char": last.idx + len(last),
    }


def as_conll(doc: Doc, _: Any) -> str:
    """Word, tag and IOB2 label, as `train` reads them."""
    chunks = (Chunk(span.start, span.end, span.label_) for span in chunks_of(doc) or ())
    labels = iob2_labels(chunks, len(doc))
    return "".join(
        "".join(f"{t.text}\t{t.tag_ or '_'}\t{labels[t.i]}\n" for t in words) + "\n"
        for words in sentence_words(doc)
    )


TEXT_FORMATS = {
    "text": Format(as_text, separator="\n"),
    "view": Format(as_view, separator="\n"),
    "jsonl": Format(as_jsonl),
    "conll": Format(as_conll, separator="-DOCSTART-\t-X-\tO\n\n"),
    "html": Format(as_html, header=PAGE_START, footer=PAGE_END),
}
