"""A Doc as a JSON object, and a long text's parts as one such object."""

import json
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import repeat, zip_longest
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token

from ...display.sentences import sentence_words
from ...doc.chains import get_chains
from ...doc.chunks import chunks_of, has_noun_chunks
from ...doc.entities import scored_entities
from ...doc.events import get_events
from ...doc.frames import get_frames, span_record
from ...doc.span_groups import find_group
from ...tasks.coreference.mentions import NAME
from ...tasks.layers import SENSES_KEY

# A terminal obeys most of these, and some readers of JSON Lines split at the others.
UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def dumps(value: Any) -> str:
    line = json.dumps(value, ensure_ascii=False)
    return UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def scored(group: SpanGroup | None) -> list[tuple[Span, float | None]]:
    return list(zip_longest(group, group.attrs.get("scores", ())[: len(group)])) if group else []


def doc_object(doc: Doc, id: Any) -> dict[str, Any]:
    return {
        "id": id,
        "text": doc.text,
        "tokens": [_token_object(token) for token in doc],
        "sentences": [_place(words[0], words[-1]) for words in sentence_words(doc)],
        "chunks": [span_record(*pair) for pair in scored(chunks_of(doc))],
        "noun_chunks": list(map(span_record, doc.noun_chunks if has_noun_chunks(doc) else ())),
        "senses": [
            span_record(span, score) | {"sense": span.kb_id_, "synset": span.id_ or None}
            for span, score in scored(find_group(doc, SENSES_KEY))
        ],
        "frames": [frame.to_dict() for frame in get_frames(doc)],
        "entities": [span_record(*pair) for pair in scored_entities(doc)],
        "events": [event.to_dict() for event in get_events(doc)],
        "chains": [
            {
                "name": chain.name,
                "mentions": list(map(span_record, chain, chain.confidences or repeat(None))),
            }
            for chain in get_chains(doc)
        ],
    }


def _token_object(token: Token) -> dict[str, Any]:
    return {
        "text": token.text,
        "start_char": token.idx,
        "end_char": token.idx + len(token),
        "tag": token.tag_,
        "pos": token.pos_,
        "lemma": token.lemma_,
        "morph": str(token.morph),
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


def join_parts(parts: Iterable[bytes]) -> Iterator[bytes]:
    """One object from those of a text's parts. Each key's values wait in a temporary file."""
    n_tokens = n_characters = 0
    spools: dict[str, Any] = {}
    pages: dict[int, dict[str, int]] = {}
    chains: dict[str | int, dict[str, Any]] = {}
    with ExitStack() as stack:
        for part in map(json.loads, parts):
            id = part.pop("id")
            whole = {key: part.pop(key) for key in ("date", "fields") if key in part}
            shifts = dict.fromkeys(("start", "end", "head"), n_tokens)
            _shift(part, shifts | dict.fromkeys(("start_char", "end_char"), n_characters))
            for page in part.pop("pages", ()):
                pages.setdefault(page["number"], page)
            for chain in part.pop("chains"):
                # A name's chain goes on from part to part.
                is_named = (
                    any(one["label"] == NAME for one in chain["mentions"])
                    or chain["name"] in chains
                )
                chains.setdefault(
                    chain["name"] if is_named else len(chains), chain | {"mentions": []}
                )["mentions"] += chain["mentions"]
            for key, value in part.items():
                if key not in spools:
                    spools[key] = stack.enter_context(tempfile.TemporaryFile())
                comma = b", " if key != "text" and value and spools[key].tell() else b""
                spools[key].write(comma + dumps(value)[1:-1].encode())
            n_tokens += len(part["tokens"])
            n_characters += len(part["text"])
            # Otherwise it would be held while the next part is annotated.
            part.clear()
        yield f'{{"id": {dumps(id)}'.encode()
        for key, spool in spools.items():
            opening, closing = '""' if key == "text" else "[]"
            yield f', "{key}": {opening}'.encode()
            spool.seek(0)
            yield from iter(partial(spool.read, 1 << 20), b"")
            yield closing.encode()
        whole = {"chains": list(chains.values())} | whole
        whole |= {"pages": list(pages.values())} if pages else {}
        yield (f", {dumps(whole)[1:]}" if whole else "}").encode()


def _shift(content: dict[str, Any], shifts: dict[str, int]) -> None:
    for key, value in content.items():
        if key in shifts and value is not None:
            content[key] = value + shifts[key]
        elif isinstance(value, dict | list):
            for inner in value if isinstance(value, list) else [value]:
                if isinstance(inner, dict):
                    _shift(inner, shifts)
