"""Annotates and formats shards, without the pipeline growing."""

import threading
import uuid
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field

from spacy.language import Language

from ..io.messages import Fault
from ..io.texts.records import Record
from .outputs import encode
from .shards import Annotated, Shard, count_characters

# The tokenizer caches nothing inside a memory zone, and is then several times slower. So this
# much text is annotated outside one, and its words stay.
WARM_UP_CHARACTERS = 1_000_000
PROBE = "The tide turned."

# A pipeline can be in only one memory zone at a time, so each thread has its own.
_thread = threading.local()


class Annotator:
    def __init__(self, nlp: Language, format: str) -> None:
        # A pipeline that works on no text fails here, and not once for each record.
        nlp(nlp.tokenizer(PROBE))
        self.nlp, self._format = nlp, format
        self._n_characters = 0

    def __call__(self, shard: Shard) -> Annotated:
        try:
            return self._annotate(shard)
        except Exception:
            return self._annotate([self._try(i) if isinstance(i, Record) else i for i in shard])

    def _try(self, record: Record) -> Record | Fault:
        try:
            self._annotate([record])
        except Exception as error:
            return Fault(f"{record.place}: the pipeline failed: {type(error).__name__}: {error}")
        return record

    def _annotate(self, shard: Shard) -> Annotated:
        records = [item for item in shard if isinstance(item, Record)]
        self._n_characters += count_characters(records)
        is_warm = self._n_characters > WARM_UP_CHARACTERS
        with self.nlp.memory_zone() if is_warm else nullcontext():
            docs = list(self.nlp.pipe(record.text for record in records))
            content = encode(self._format, docs, [record.id for record in records])
        faults = [item.message for item in shard if isinstance(item, Fault)]
        return Annotated(content, len(docs), sum(map(len, docs)), faults)


@dataclass(frozen=True)
class Job:
    """What a worker needs to know. It is small, because it travels with every shard."""

    load: Callable[[], Language]
    format: str
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def annotator(self) -> Annotator:
        """Loaded on first use. A forked process inherits it."""
        if getattr(_thread, "key", None) != self.key:
            _thread.annotator, _thread.key = Annotator(self.load(), self.format), self.key
        return _thread.annotator

    def annotate(self, shard: Shard) -> Annotated:
        return self.annotator(shard)
