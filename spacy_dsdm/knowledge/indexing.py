"""From records to committed rows. What is there already is not annotated again."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from spacy.tokens import Doc

from ..errors import CorpusError
from ..formats.texts.fields import finite
from ..formats.texts.records import Item, Record
from ..formats.writers.writer import id_text
from ..io.dates import iso_date
from ..io.messages import Fault
from ..streaming.annotator import Job
from ..streaming.fingerprint import fingerprint, load_matching
from ..streaming.progress import Tally
from ..streaming.running import check_workers, open_workers
from ..streaming.shards import Annotated, shard_texts
from .database import storable, transaction
from .rows import DocRows, TextKey, doc_rows
from .store import add_rows, remove_text

Text: TypeAlias = str | Doc | Mapping[str, Any]
DIGEST_BYTES = 12


def _digest(*parts: Any) -> str:
    return hashlib.blake2b(json.dumps(parts).encode(), digest_size=DIGEST_BYTES).hexdigest()


def as_record(given: Text, number: int) -> Record:
    """A text without an id goes by its content, so that adding it again changes nothing."""
    place = f"text {number}"
    if isinstance(given, Doc):
        data = given.user_data
        own = {"text": given.text, "id": data.get("id"), "date": data.get("date")}
        given = {**data.get("fields", {}), **own}
    content = {"text": given} if isinstance(given, str) else given
    if not isinstance(content, Mapping) or not isinstance(text := content.get("text"), str):
        raise CorpusError(
            f'{place}: expected a string, a Doc or a dict with a string under "text"; received '
            f"{given!r:.60}"
        )
    try:
        date = iso_date(content.get("date"))
        others = {str(k): v for k, v in content.items() if k not in ("text", "id", "date")}
        # pandas and NumPy have their own numbers and times.
        id, fields = json.loads(json.dumps([content.get("id"), others], default=_plain))
    except (ValueError, TypeError) as error:
        raise CorpusError(f"{place}: {error}") from None
    id = _digest(text, date, sorted(fields.items())) if finite(id) is None else id
    return Record(place, id, text, fields=fields, date=date)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


class Indexer:
    """One run. It remembers the ids that it has met in a temporary table, not in memory."""

    def __init__(self, db: sqlite3.Connection, tally: Tally) -> None:
        self._db, self._tally = db, tally
        self.n_added = self.n_unchanged = 0
        db.execute("DROP TABLE IF EXISTS temp.seen")
        db.execute("CREATE TEMP TABLE seen (id TEXT PRIMARY KEY, digest TEXT) WITHOUT ROWID")

    def _if_new(self, record: Record) -> Record | None:
        id = storable(id_text(record.id))
        fields = storable(json.dumps(finite(record.fields), ensure_ascii=False))
        digest = _digest(record.text, record.date, fields)
        seen, stored = (
            self._db.execute(f"SELECT digest FROM {table} WHERE id = ?", (id,)).fetchone()
            for table in ("seen", "texts")
        )
        if seen and seen != (digest,):
            self._tally.add_fault(f"{record.place}: an earlier text has the same id, {id!r}")
            return None
        self._db.execute("INSERT OR IGNORE INTO seen VALUES (?, ?)", (id, digest))
        if seen or stored == (digest,):
            self.n_unchanged += 1
            return None
        return record._replace(id=TextKey(id, fields, digest), fields={})

    def _new_items(self, items: Iterable[Item]) -> Iterator[Record]:
        for item in items:
            if isinstance(item, Fault):
                self._tally.add_fault(item.message)
            elif record := self._if_new(item):
                yield record

    def add_doc(self, doc: Doc, record: Record) -> None:
        """For a Doc that has its events."""
        if new := self._if_new(record):
            with transaction(self._db, writes=True):
                add_rows(self._db, [doc_rows(doc, new)])
            self.n_added += 1

    def add(
        self,
        job: Job,
        items: Iterable[Item],
        n_process: int = 1,
        scheduler: str | None = None,
        report: Callable[[str], None] = lambda _: None,
    ) -> None:
        """Commits each shard, or all the parts of a long text together."""
        check_workers(n_process, scheduler)
        if scheduler is not None:
            job = replace(
                job, load=partial(load_matching, job.load, fingerprint(job.annotator.nlp))
            )
        elif n_process > 1:
            job.annotator  # noqa: B018  Forked processes inherit it.
        with open_workers(n_process, scheduler, report) as workers:
            tasks = (partial(job.annotate, shard) for shard in shard_texts(self._new_items(items)))
            shards = self._tally.follow(workers.map(tasks), needs_docs=False)
            for shard in shards:
                with transaction(self._db, writes=True):
                    self._store(shard)
                    while shard.part and not shard.part.is_last:
                        self._store(shard := next(shards))
        if self._tally.n_faults and not (self.n_added or self.n_unchanged):
            raise CorpusError("Nothing could be indexed.")

    def _store(self, shard: Annotated) -> None:
        docs = [DocRows(*rows) for rows in json.loads(shard.content)]
        add_rows(self._db, docs)
        self.n_added += sum(rows.text is not None for rows in docs)

    def prune(self) -> int:
        """Removes the texts that this run has not met. Returns how many."""
        with transaction(self._db, writes=True):
            gone = self._db.execute("SELECT id FROM texts WHERE id NOT IN (SELECT id FROM seen)")
            return sum(remove_text(self._db, id) for (id,) in gone.fetchall())
