"""CoNLL-U, with the chunks, chains, entities, senses and frames in the last column."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from unicodedata import normalize

from spacy.tokens import Doc, Span, Token

from ...display.sentences import SentenceView, by_sentence, sense_name
from ..texts.records import Record
from .conll import chunk_labels
from .writer import EncodedShard, Writer, id_comment, id_text, one_line

RESERVED = re.compile(r"[%|=,\s]")
RESERVED_IN_ID = re.compile(r"[%/~\s\x00-\x1f\x7f-\x9f]")
SENTENCE_ID = re.compile(rb"^# sent_id = (.*)-(\d+)$", re.MULTILINE)


class ConlluWriter(Writer):
    endings = (".conllu",)

    def render(self, doc: Doc, record: Record) -> str:
        stem = _escape(normalize("NFC", id_text(record.id)), RESERVED_IN_ID)
        if record.part and record.part.number:
            stem += f"~{record.part.number + 1}"
        chunks = chunk_labels(doc)
        sentences = "".join(
            f"# sent_id = {stem}-{number}\n{''.join(_lines(doc, layers, chunks))}\n"
            for number, layers in enumerate(by_sentence(doc), 1)
        )
        # The format allows no comment without a sentence.
        return sentences and normalize("NFC", id_comment(record, "newdoc id") + sentences)

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        """Texts may share an id, as those of two tables do. Sentences may not."""
        n_uses: Counter[bytes] = Counter()

        def tell_apart(match: re.Match[bytes]) -> bytes:
            stem, number = match.groups()
            n_uses[stem] += number == b"1"
            if n_uses[stem] == 1:
                return match[0]
            return b"# sent_id = %s~~%d-%s" % (stem, n_uses[stem], number)

        return (SENTENCE_ID.sub(tell_apart, block) for block in super().join(shards))


def _lines(doc: Doc, layers: SentenceView, chunks: list[str]) -> Iterator[str]:
    words = layers.words
    numbers = {token.i: number for number, token in enumerate(words, 1)}
    notes = _notes(doc, layers, chunks, numbers)
    text = "".join(token.text + " " * _has_space(token) for token in words)
    yield f"# text = {one_line(text)}\n"
    for token, (head, relation) in zip(words, _arcs(words, numbers), strict=True):
        features = "|".join(sorted(str(token.morph).split("|"), key=str.lower))
        fields = (
            *(str(numbers[token.i]), token.text, token.lemma_, token.pos_, token.tag_, features),
            *(head, relation, "", "|".join(notes[token.i])),
        )
        yield "\t".join(one_line(field) or "_" for field in fields) + "\n"


def _arcs(words: list[Token], numbers: dict[int, int]) -> Iterator[tuple[str, str]]:
    """A parser may hang a word on white space or punctuation, or make that the root."""
    can_head = [token for token in words if token.dep and not _is_punctuation(token)]
    heads = {token.i: numbers[token.i] for token in can_head}
    found = [next((heads[t.i] for t in token.ancestors if t.i in heads), None) for token in words]
    loose = [token for token, head in zip(words, found, strict=True) if token.dep and not head]
    root = max(loose, key=lambda token: (token.i in heads, token.head == token), default=None)
    for token, head in zip(words, found, strict=True):
        if not token.dep or root is None:
            yield "", ""
        elif token.i == root.i:
            yield "0", "root"
        elif head:
            yield str(head), token.dep_
        else:
            yield str(numbers[root.i]), "punct" if _is_punctuation(token) else "dep"


def _is_punctuation(token: Token) -> bool:
    return token.pos_ == "PUNCT" or token.dep_ == "punct"


def _has_space(token: Token) -> bool:
    return bool(token.whitespace_) or token.i + 1 == len(token.doc) or token.nbor().is_space


def _notes(
    doc: Doc, layers: SentenceView, chunks: list[str], numbers: dict[int, int]
) -> dict[int, list[str]]:
    """Each word's entries in MISC, in the order of their names."""
    notes: dict[int, list[str]] = {token.i: [] for token in layers.words}

    def extent(span: Span) -> str:
        inside = [numbers[i] for i in range(span.start, span.end) if i in numbers]
        return f"{_escape(span.label_)}:{inside[0]}-{inside[-1]}" if inside else ""

    for frame in layers.frames:
        if arguments := ",".join(filter(None, map(extent, frame.arguments))):
            notes[frame.predicate.start].append(f"Args={arguments}")
    for i in notes if layers.chunks is not None else ():
        notes[i].append(f"Chunk={_escape(chunks[i])}")
    for i, brackets in _chain_brackets(layers).items():
        notes[i].append(f"Entity={brackets}")
    for entity in layers.entities:
        for i in filter(notes.__contains__, range(entity.start, entity.end)):
            notes[i].append(f"NER={'B' if i == entity.start else 'I'}-{_escape(entity.label_)}")
    for frame in layers.frames:
        if frame.roleset:
            notes[frame.predicate.start].append(f"Roleset={_escape(frame.roleset)}")
    for sense in layers.senses:
        for i in filter(notes.__contains__, range(sense.start, sense.end)):
            notes[i].append(f"Sense={_escape(sense_name(sense))}")
    for token in layers.words:
        if not _has_space(token):
            notes[token.i].append("SpaceAfter=No")
    return notes


def _chain_brackets(layers: SentenceView) -> dict[int, str]:
    """As CorefUD has them: inner mentions close first, and outer ones open first."""
    words, brackets = {token.i for token in layers.words}, defaultdict[int, str](str)
    mentions = sorted(
        (one for one in layers.mentions if {one.start, one.end - 1} <= words), key=len
    )
    for one in (one for one in mentions if len(one) > 1):
        brackets[one.start] = f"(e{one.id_}" + brackets[one.start]
    for one in (one for one in mentions if len(one) == 1):
        brackets[one.start] += f"(e{one.id_})"
    for one in (one for one in mentions if len(one) > 1):
        brackets[one.end - 1] += f"e{one.id_})"
    return brackets


def _escape(value: str, reserved: re.Pattern[str] = RESERVED) -> str:
    return reserved.sub(lambda match: "%" + match[0].encode().hex("%").upper(), value)


WRITER = ConlluWriter
