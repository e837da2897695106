"""Writes Docs as text, JSON Lines, CoNLL columns or HTML."""

import html
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from spacy import displacy
from spacy.tokens import Doc, Span, Token

from ..chunks.schemes import Chunk, iob2_labels
from ..components.chunk_access import chunks_of, has_noun_chunks

CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f]")
COLOURS = {"NP": "#a8dcf0", "VP": "#fbd38d", "PP": "#d9d2f4", "ADJP": "#b9e8b0", "ADVP": "#f9c6d3"}
PAGE_START = """<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>spacy-dsdm</title></head>
<body style="font: 16px sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem">
"""


@dataclass(frozen=True)
class Format:
    """Each Doc is rendered alone, from it and its id, so that any process can do it."""

    render: Callable[[Doc, Any], str]
    header: str = ""
    separator: str = ""
    footer: str = ""


def _sentences(doc: Doc) -> Iterator[list[Token]]:
    """Each sentence's tokens, without white space."""
    for sentence in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
        if words := [token for token in sentence if not token.is_space]:
            yield words


def as_text(doc: Doc, _: Any) -> str:
    """A sentence a line, with chunks in brackets. Without a chunker, words and their tags."""
    chunks = chunks_of(doc)
    pieces = [CONTROL_CHARACTERS.sub("\ufffd", token.text) for token in doc]
    if chunks is None:
        pieces = [f"{piece}/{token.tag_}" for piece, token in zip(pieces, doc, strict=True)]
    for chunk in chunks or ():
        pieces[chunk.start] = f"[{chunk.label_} {pieces[chunk.start]}"
        pieces[chunk.end - 1] += "]"
    return "".join(" ".join(pieces[token.i] for token in words) + "\n" for words in _sentences(doc))


def as_jsonl(doc: Doc, id: Any) -> str:
    chunks = chunks_of(doc)
    scores = chunks.attrs.get("scores", ()) if chunks else ()
    record: dict[str, Any] = {
        "id": id,
        "text": doc.text,
        "tokens": [_token_record(token) for token in doc],
        "sentences": [_place(doc[words[0].i : words[-1].i + 1]) for words in _sentences(doc)],
        "chunks": [_span_record(chunk) for chunk in chunks or ()],
        "noun_chunks": [_span_record(span) for span in doc.noun_chunks]
        if has_noun_chunks(doc)
        else [],
    }
    for chunk, score in zip(record["chunks"], scores, strict=False):
        chunk["score"] = round(float(score), 4)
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
    }


def _place(span: Span) -> dict[str, Any]:
    return {name: getattr(span, name) for name in ("start", "end", "start_char", "end_char")}


def _span_record(span: Span) -> dict[str, Any]:
    return {"text": span.text, "label": span.label_, **_place(span)}


def as_conll(doc: Doc, _: Any) -> str:
    """Word, tag and IOB2 label, as `train` reads them."""
    chunks = (Chunk(span.start, span.end, span.label_) for span in chunks_of(doc) or ())
    labels = iob2_labels(chunks, len(doc))
    return "".join(
        "".join(f"{t.text}\t{t.tag_ or '_'}\t{labels[t.i]}\n" for t in words) + "\n"
        for words in _sentences(doc)
    )


def as_html(doc: Doc, id: Any) -> str:
    """Part of one self-contained page. displaCy escapes the text, but not labels or titles."""
    spans = [
        {"start": span.start_char, "end": span.end_char, "label": html.escape(span.label_)}
        for span in chunks_of(doc) or ()
    ]
    parsed = {"text": doc.text, "ents": spans, "title": html.escape(str(id))}
    options = {"colors": COLOURS}
    return displacy.render(parsed, style="ent", manual=True, jupyter=False, options=options) + "\n"


TEXT_FORMATS = {
    "text": Format(as_text, separator="\n"),
    "jsonl": Format(as_jsonl),
    "conll": Format(as_conll, separator="-DOCSTART-\t-X-\tO\n\n"),
    "html": Format(as_html, header=PAGE_START, footer="</body></html>\n"),
}
