"""Texts with spans given by character offsets, as labelling tools export them."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import Any, NamedTuple
from unicodedata import combining, normalize

from spacy.pipeline import Sentencizer
from spacy.tokens import Doc

from ....io.decoding import TextFile
from ....tasks.chunks.iob import Chunk
from ..sentence import Sentence
from .reader import Remarks, require_text
from .samples import tokenizer

# After a data frame or a spreadsheet, 12 may be 12.0 or "12".
OFFSET = re.compile(r"([0-9]{1,15})(?:\.0+)?")


class Marked(NamedTuple):
    """A span as the file gives it, unchecked."""

    start: Any
    end: Any
    label: Any
    quote: Any = None


class OffsetCounting(NamedTuple):
    """How many units an offset counts for each of these. A browser may count an emoji as two, or a
    Windows line end as one. And accents may have been parted from their letters afterwards."""

    emoji: int
    carriage_return: int
    accent: int

    def size(self, character: str) -> int:
        if character > "\uffff":
            return self.emoji
        return (
            self.carriage_return
            if character == "\r"
            else self.accent
            if combining(character)
            else 1
        )

    def convert(self, text: str, marked: Sequence[Marked]) -> Sequence[Marked] | None:
        """The spans in Python's characters, or None if they were not counted in this way."""
        if text.isascii() and "\r" not in text:
            return marked
        places = {count: i for i, count in enumerate(accumulate(map(self.size, text), initial=0))}
        if not all(span.start in places and span.end in places for span in marked):
            return None
        return [span._replace(start=places[span.start], end=places[span.end]) for span in marked]


# Python's own is first.
COUNTINGS = [OffsetCounting(*sizes) for sizes in product((1, 2), (1, 0), (1, 0))]


class OffsetReader:
    """Makes each text a document, with the text unchanged and its spans as chunks."""

    def __init__(self, file: TextFile, lang: str) -> None:
        self._file = file
        self._tokenize = tokenizer(lang)
        self._sentencizer = Sentencizer()
        self.remarks = Remarks(file)
        self._countings = COUNTINGS

    def choose_counting(self, texts: Iterable[tuple[int, Any, Sequence[Marked]]]) -> None:
        """For a tool that quotes no words: all the file's spans decide how its offsets count.

        texts: each text's line, the text and its spans.
        """
        n_fitting = dict.fromkeys(COUNTINGS, 0)
        for line, text, marked in texts:
            text = require_text(self._file, line, text)
            if not marked or (text.isascii() and "\r" not in text):
                continue
            marked = [self._checked(line, span) for span in marked]
            edges = _token_edges(self._tokenize(text))
            for counting in COUNTINGS:
                spans = counting.convert(text, marked)
                fits = (edge in edges for span in spans or () for edge in _trimmed(text, span))
                n_fitting[counting] += -2 * len(marked) if spans is None else sum(fits)
        # In doubt it is UTF-16, which is what the tools' pages count.
        self._countings = [max(COUNTINGS, key=lambda one: (n_fitting[one], one))]

    def read(
        self, line: int, text: Any, marked: Sequence[Marked], words: Sequence[str] = ()
    ) -> Iterator[Sentence]:
        """words: the tool's own tokens, which are used if they spell the text."""
        text = require_text(self._file, line, text)
        doc = self._tokenize(text)
        edges = _word_edges(text, words) or _token_edges(doc)
        spans = self._without_overlaps(line, self._locate(line, text, marked, edges))
        for edge in sorted({edge for span in spans for edge in span[:2]} - edges):
            self.remarks.add(line, "split a word in which a span begins or ends")
            edges.add(edge)
        if not text.strip():
            self.remarks.add(line, "left out a record with no text")
            return
        starts, words, spaces = _cut(text, edges)
        chunks = [Chunk(bisect_left(starts, a), bisect_left(starts, b), x) for a, b, x in spans]
        bounds = self._sentence_starts(Doc(doc.vocab, words, spaces), chunks)
        for first, last in pairwise([*bounds, len(words)]):
            own = chunks[bisect_left(chunks, (first,)) : bisect_left(chunks, (last,))]
            yield Sentence(
                words[first:last],
                spaces[first:last],
                chunks=[Chunk(a - first, b - first, label) for a, b, label in own],
                document=None if first else "",
            )

    def _sentence_starts(self, doc: Doc, chunks: list[Chunk]) -> list[int]:
        """A sentence keeps the white space after it, and no span is cut."""
        opens = self._sentencizer.predict([doc])[0]
        starts = {i + doc[i].is_space for i, is_first in enumerate(opens) if is_first and i}
        inside = {i for start, end, _ in chunks for i in range(start + 1, end)}
        return [0, *sorted(starts - inside - {len(doc)})]

    def _checked(self, line: int, span: Marked) -> Marked:
        offsets = [OFFSET.fullmatch(str(offset)) for offset in span[:2]]
        start, end = (int(offset[1]) if offset else -1 for offset in offsets)
        if not 0 <= start < end:
            raise self._file.error(line, f"{span.start!r} to {span.end!r} are not a span's offsets")
        label = str(span.label) if type(span.label) is int else span.label
        if not (label := require_text(self._file, line, label or "").strip()):
            raise self._file.error(line, f"the span from {start} to {end} has no label")
        return Marked(start, end, label, span.quote)

    def _locate(
        self, line: int, text: str, marked: Sequence[Marked], edges: set[int]
    ) -> list[Chunk]:
        marked = [self._checked(line, span) for span in marked]

        def fits(span: Marked) -> bool:
            if span.end > len(text):
                return False
            if span.quote:
                return is_quoted(text, span)
            return edges.issuperset(_trimmed(text, span))

        ways = (counting.convert(text, marked) for counting in self._countings if marked)
        is_chosen = len(self._countings) == 1
        spans = []
        for span in next((x for x in ways if x and (is_chosen or all(map(fits, x)))), marked):
            if span.end > len(text) or (span.quote and not fits(span)):
                cause = f"are not {span.quote!r:.60}" if span.quote else "are not in the text"
                raise self._file.error(line, f"the characters {span.start} to {span.end} {cause}")
            start, end = _trimmed(text, span)
            if start < end:
                spans.append(Chunk(start, end, span.label))
            else:
                self.remarks.add(line, "left out a span of white space")
        return spans

    def _without_overlaps(self, line: int, spans: list[Chunk]) -> list[Chunk]:
        kept: list[Chunk] = []
        for span in sorted(dict.fromkeys(spans), key=lambda span: span.start - span.end):
            place = bisect_left(kept, span)
            neighbours = kept[max(place - 1, 0) : place + 1]
            if any(span.start < other.end and other.start < span.end for other in neighbours):
                self.remarks.add(line, "left out a span that overlaps a longer or earlier one")
            else:
                kept.insert(place, span)
        return kept


def is_quoted(text: str, span: Marked) -> bool:
    """Tools trim the words that they quote, and escape their line breaks."""
    found, quoted = (
        "".join(normalize("NFC", str(words)).replace("\\n", "").split())
        for words in (text[span.start : span.end], span.quote)
    )
    return found == quoted


def _token_edges(doc: Doc) -> set[int]:
    return {edge for token in doc for edge in (token.idx, token.idx + len(token))}


def _trimmed(text: str, span: Marked) -> tuple[int, int]:
    words = text[span.start : span.end]
    return span.end - len(words.lstrip()), span.start + len(words.rstrip())


def _word_edges(text: str, words: Sequence[str]) -> set[int]:
    edges, end = set(), 0
    for word in filter(None, map(str.strip, words)):
        start = text.find(word, end)
        if start < 0 or text[end:start].strip():
            return set()
        end = start + len(word)
        edges |= {start, end}
    return set() if text[end:].strip() else edges


def _cut(text: str, edges: set[int]) -> tuple[list[int], list[str], list[bool]]:
    """As in spaCy, one space belongs to the word before it, and more make a token."""
    starts: list[int] = []
    words: list[str] = []
    spaces: list[bool] = []
    for start, end in pairwise(sorted({0, *edges, len(text)})):
        if text[start] == " " and words and not spaces[-1] and not words[-1].isspace():
            spaces[-1] = True
            start += 1
        if start < end:
            starts.append(start)
            words.append(text[start:end])
            spaces.append(False)
    return starts, words, spaces
