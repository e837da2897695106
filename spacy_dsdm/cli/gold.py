"""The gold Docs that a command reads: the spans that were asked for, and what they amount to."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spacy.tokens import Doc
from spacy.util import filter_spans

from ..errors import CorpusError
from ..tasks.coreference.gold import CHAINS_KEY
from ..tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from ..tasks.roles.frames import PREDICATE
from .options import report, split_labels


@dataclass
class SpanChoice:
    """Leaves as the gold chunks only the spans that were asked for."""

    ents: bool
    labels: str | None
    _seen: set[str] = field(default_factory=set)

    def apply(self, doc: Doc) -> Doc:
        if self.ents:
            _use_entities_as_chunks(doc)
        if self.labels and CHUNKS_KEY in doc.spans:
            wanted, chunks = split_labels(self.labels), doc.spans[CHUNKS_KEY]
            self._seen.update(span.label_ for span in chunks)
            doc.spans[CHUNKS_KEY] = [span for span in chunks if span.label_ in wanted]
            if self.ents:
                doc.set_ents([span for span in doc.ents if span.label_ in wanted])
        return doc

    def require_labels(self) -> None:
        """Once every Doc has been seen."""
        if self.labels and (missing := sorted(split_labels(self.labels) - self._seen)):
            found = ", ".join(sorted(self._seen)) or "none"
            raise CorpusError(f"The corpus has no chunk labelled {missing[0]!r}. It has: {found}.")


def choose_spans(docs: list[Doc], ents: bool, labels: str | None) -> None:
    choice = SpanChoice(ents, labels)
    for doc in docs:
        choice.apply(doc)
    choice.require_labels()


def _use_entities_as_chunks(doc: Doc) -> None:
    """Make the gold chunks and the gold entities the same, whichever the corpus has."""
    if doc.has_annotation("ENT_IOB"):
        doc.spans.pop(CHUNKS_KEY, None)
        if doc.has_annotation("ENT_IOB", require_complete=True):
            doc.spans[CHUNKS_KEY] = list(doc.ents)
    elif CHUNKS_KEY in doc.spans:
        doc.set_ents(filter_spans(doc.spans[CHUNKS_KEY]))


def _count(doc: Doc) -> dict[str, int]:
    return {
        "Docs": 1,
        "tokens": len(doc),
        "chunks": len(doc.spans.get(CHUNKS_KEY, ())),
        "senses": len(doc.spans.get(SENSES_KEY, ())),
        "predicates": sum(span.label_ == PREDICATE for span in doc.spans.get(ROLES_KEY, ())),
        "entities": len(doc.ents),
        "mentions": len(doc.spans.get(CHAINS_KEY, ())),
    }


def _describe(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)


def describe_corpus(docs: Iterable[Doc]) -> str:
    counts: Counter[str] = Counter()
    for doc in docs:
        counts.update(_count(doc))
    return _describe(counts)


@dataclass
class TrainingCorpora:
    """Corpora that are read only as training asks for them, and reported as each one ends."""

    readers: Sequence[tuple[Path, Callable[[], Iterable[Doc]]]]
    choice: SpanChoice
    is_chunker: bool
    were_read: bool = False

    def streams(self) -> list[Iterator[Doc]]:
        return [self._stream(number) for number in range(len(self.readers))]

    def _stream(self, number: int) -> Iterator[Doc]:
        path, read = self.readers[number]
        counts: Counter[str] = Counter()
        for doc in read():
            counts.update(_count(doc))
            yield self.choice.apply(doc)
        report(f"Read {_describe(counts)} from {path}")
        if self.is_chunker and not self.choice.ents and counts["entities"] and counts["chunks"]:
            report("Learning the chunks. To learn the entities instead, add --ents.")
        if number == len(self.readers) - 1:
            self.choice.require_labels()
            self.were_read = True
