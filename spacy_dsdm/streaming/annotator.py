"""Annotates and formats shards, without the pipeline growing."""

import threading
import uuid
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

from spacy.language import Language

from ..formats.texts.docs import make_doc
from ..formats.texts.records import Record
from ..formats.writers.conll import has_own_entities
from ..formats.writers.rows import ROW_FORMATS
from ..formats.writers.writer import Writer
from ..io.messages import Fault
from .shards import Annotated, TextShard, count_characters, part_of

# The tokenizer caches nothing inside a memory zone, and is then several times slower. So this
# much text is annotated outside one, and its words stay.
WARM_UP_CHARACTERS = 1_000_000
PROBE = "The tide turned."

# A pipeline can be in only one memory zone at a time, so each thread has its own.
_thread = threading.local()


class Annotator:
    def __init__(self, nlp: Language, writer: Writer) -> None:
        # A pipeline that works on no text fails here, and not once for each record.
        probe = nlp(nlp.tokenizer(PROBE))
        if writer.rows:
            ROW_FORMATS[writer.rows].require_component(probe)
        self.nlp, self.writer = nlp, replace(writer, has_entities=has_own_entities(probe))
        self._n_characters = 0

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
            bare = (make_doc(self.nlp, record) for record in records)
            docs = list(bare if is_bare else self.nlp.pipe(bare))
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
