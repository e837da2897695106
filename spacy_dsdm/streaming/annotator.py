"""Annotates and formats shards, without the pipeline growing."""

import threading
import uuid
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

from spacy.language import Language
from spacy.tokens import Doc

from ..doc.parts import as_doc
from ..formats.texts.docs import make_doc
from ..formats.texts.records import Record
from ..formats.writers.conll import has_own_entities
from ..formats.writers.rows import ROW_FORMATS
from ..formats.writers.writer import Writer
from ..io.messages import Fault
from ..tasks.layers import MENTIONS_KEY
from .shards import Annotated, TextShard, count_characters, part_of

# The tokenizer caches nothing inside a memory zone, and is then several times slower. So this
# much text is annotated outside one, and its words stay.
WARM_UP_CHARACTERS = 1_000_000
PROBE = "The tide turned."

# A pipeline can be in only one memory zone at a time, so each thread has its own.
_thread = threading.local()


def annotate_records(nlp: Language, records: list[Record], reads_leads: bool) -> list[Doc]:
    """reads_leads: annotate a part after its lead, and then cut that off."""
    leads = [
        record.lead if reads_leads and not record.text[:1].isspace() else "" for record in records
    ]
    whole = (
        record._replace(text=lead + record.text)
        for lead, record in zip(leads, records, strict=True)
    )
    docs = list(nlp.pipe(make_doc(nlp, record) for record in whole))
    for number, (doc, lead) in enumerate(zip(docs, leads, strict=True)):
        if lead:
            start = next(token.i for token in doc if token.idx >= len(lead))
            docs[number] = as_doc(doc[start:], copy_user_data=True)
    return docs


class Annotator:
    def __init__(self, nlp: Language, writer: Writer) -> None:
        # A pipeline that works on no text fails here, and not once for each record.
        probe = nlp(nlp.tokenizer(PROBE))
        if writer.rows:
            ROW_FORMATS[writer.rows].require_component(probe)
        self.nlp, self.writer = nlp, replace(writer, has_entities=has_own_entities(probe))
        self._n_characters, self._has_chains = 0, MENTIONS_KEY in probe.spans

    def __call__(self, shard: TextShard) -> Annotated:
        try:
            return self._annotate(shard)
        except Exception:
            tried = [self._try(item) if isinstance(item, Record) else item for item in shard]
        if part_of(shard) and isinstance(tried[0], Fault):
            # The other parts' offsets count on this one's tokens, so it is written bare.
            return self._annotate(shard + tried, is_bare=True)
        return self._annotate(tried)

    def _try(self, record: Record) -> Record | Fault:
        try:
            self._annotate([record])
        except Exception as error:
            where = f", from character {record.part.start_char:,}" if record.part else ""
            cause = f"the pipeline failed: {type(error).__name__}: {error}"
            return Fault(f"{record.place}{where}: {cause}")
        return record

    def _annotate(self, shard: TextShard, is_bare: bool = False) -> Annotated:
        records = [item for item in shard if isinstance(item, Record)]
        self._n_characters += count_characters(records)
        is_warm = self._n_characters > WARM_UP_CHARACTERS
        with self.nlp.memory_zone() if is_warm else nullcontext():
            if is_bare:
                docs = [make_doc(self.nlp, record) for record in records]
            else:
                docs = annotate_records(self.nlp, records, self._has_chains)
            content = self.writer.encode(docs, records)
        faults = [item.message for item in shard if isinstance(item, Fault)]
        return Annotated(content, len(docs), sum(map(len, docs)), faults, part_of(shard))


@dataclass(frozen=True)
class Job:
    """What a worker needs to know. It is small, because it travels with every shard."""

    load: Callable[[], Language]
    writer: Writer
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def annotator(self) -> Annotator:
        """Loaded on first use. A forked process inherits it."""
        if getattr(_thread, "key", None) != self.key:
            _thread.annotator, _thread.key = Annotator(self.load(), self.writer), self.key
        return _thread.annotator

    def annotate(self, shard: TextShard) -> Annotated:
        return self.annotator(shard)
